package transaction_test

import (
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
)

const timedOut = ": no final response came before the transaction timed out"

func TestClientTimers(t *testing.T) {
	for _, c := range []struct {
		name, method string
		hop          transaction.Hop
		options      transaction.Options
		status       int
		times        []float64
		up           []string
	}{
		{name: "A and B", method: sip.Invite, hop: overUDP, times: doubling, up: []string{"at 32s" + timedOut}},
		{name: "E and F", method: sip.Bye, hop: overUDP, times: cappedAtT2, up: []string{"at 32s" + timedOut}},
		{name: "B alone on TCP", method: sip.Invite, hop: overTCP, times: once, up: []string{"at 32s" + timedOut}},
		{name: "F alone on TCP", method: sip.Bye, hop: overTCP, times: once, up: []string{"at 32s" + timedOut}},
		{name: "a provisional ends A and B", method: sip.Invite, hop: overUDP, status: 100, times: once, up: []string{"100 Trying (INVITE)"}},
		{
			name: "a provisional sets E to T2", method: sip.Bye, hop: overUDP, status: 100,
			times: []float64{0, 0.5, 4.5, 8.5, 12.5, 16.5, 20.5, 24.5, 28.5}, up: []string{"100 Trying (BYE)", "at 32s" + timedOut},
		},
		{name: "a final ends E and F", method: sip.Bye, hop: overUDP, status: 200, times: once, up: []string{"200 OK (BYE)"}},
		{
			name: "other timers", method: sip.Bye, hop: overUDP, options: transaction.Options{T1: 2 * time.Second, T2: 16 * time.Second},
			times: []float64{0, 2, 6, 14, 30, 46, 62, 78, 94, 110, 126}, up: []string{"at 2m8s" + timedOut},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t, c.options)
			client := r.request(ours(c.method), c.hop)
			if c.status != 0 {
				r.say(text(reply(client.Request, c.status, "b")))
			}
			r.wait(time.Hour)
			equal(t, "sent at", r.times(c.method), c.times)
			r.wantUp(c.up...)
			equal(t, "timers left", r.loop.Pending(), 0)
		})
	}
}

func TestEveryDistinctResponseIsPassedUpOnce(t *testing.T) {
	r := newRig(t, transaction.Options{})
	invite := r.request(ours(sip.Invite), overUDP).Request
	progress := text(reliable(reply(invite, 183, "b"), "1"))
	ringing, ok := text(reply(invite, 180, "b")), text(reply(invite, 200, "b"))
	r.say(progress, progress,
		text(reliable(reply(invite, 183, "b"), "1").Add("Server", "same RSeq, so a repeat")),
		text(reliable(reply(invite, 183, "fork"), "1")),
		text(reliable(reply(invite, 183, "b"), "2")),
		text(reliable(reply(invite, 181, "b"), "2")),
		ringing, ringing, ok, ok, ringing,
		text(reply(invite, 200, "fork")),
		text(reply(invite, 182, "b")))
	const p = "183 Session Progress (INVITE)"
	r.wantUp(p, p, p, "181 Call Is Being Forwarded (INVITE)", "180 Ringing (INVITE)", "200 OK (INVITE)", "200 OK (INVITE)", "stray 182, late true")
	var repeats []bool
	for _, e := range r.events[1:] {
		repeats = append(repeats, e.Retransmission)
	}
	equal(t, "flagged as repeats", repeats, []bool{false, true, true, false, false, false, false, true, false, true, true, false, false})
}

func TestAckForSuccessFollowsItsOwnFork(t *testing.T) {
	r := newRig(t, transaction.Options{})
	client := r.request(ours(sip.Invite), overUDP)
	first, second := text(reply(client.Request, 200, "b")), text(reply(client.Request, 200, "fork"))
	r.say(first, second, first)
	equal(t, "ACKs before the user's", len(r.sent(sip.Ack)), 0)
	client.Ack(r.parse(first), ours(sip.Ack).SetToTag("b"), overUDP)
	r.say(second)
	client.Close()
	r.wait(30 * time.Second)
	r.say(first, second)
	acks := r.sent(sip.Ack)
	if len(acks) != 2 || acks[0].raw != acks[1].raw {
		t.Errorf("ACKs: %v, want the same one twice", acks)
	}
	r.wantUp("200 OK (INVITE)", "200 OK (INVITE)")
}

func TestAckForFailure(t *testing.T) {
	r := newRig(t, transaction.Options{})
	client := r.request(ours(sip.Invite).Add("Route", "<sip:p.example;lr>").Add("Supported", "100rel"), overUDP)
	busy := text(reply(client.Request, 486, "b"))
	r.say(busy)
	r.wait(31 * time.Second)
	r.say(busy)
	want := "ACK sip:bob@ims.example SIP/2.0\r\nVia: SIP/2.0/UDP 192.0.2.1:5060;branch=z9hG4bKINVITE\r\nMax-Forwards: 70\r\n" +
		"Route: <sip:p.example;lr>\r\nFrom: <sip:alice@ims.example>;tag=a\r\nTo: <sip:bob@ims.example>;tag=b\r\n" +
		"Call-ID: call\r\nCSeq: 1 ACK\r\nContent-Length: 0\r\n\r\n"
	acks := r.sent(sip.Ack)
	if len(acks) != 2 || acks[0].raw != want || acks[1].raw != want {
		t.Errorf("ACKs: %v\nwant twice: %s", acks, want)
	}
	r.wait(time.Second)
	r.say(busy)
	r.wantUp("486 Busy Here (INVITE)", "stray 486, late false") // timer D has fired
}

func TestManualAck(t *testing.T) {
	r := newRig(t, transaction.Options{ManualAck: true})
	client := r.request(ours(sip.Invite), overUDP)
	busy := text(reply(client.Request, 486, "b"))
	r.say(busy, busy)
	equal(t, "ACKs before the user's", len(r.sent(sip.Ack)), 0)
	client.Ack(r.parse(busy), ours(sip.Ack), overTCP)
	r.say(busy)
	if acks := r.sent(sip.Ack); len(acks) != 2 || acks[1].raw != text(ours(sip.Ack)) || len(r.conns) != 0 {
		t.Errorf("ACKs: %v, want the user's twice, on the INVITE's UDP", acks)
	}
	r.wantUp("486 Busy Here (INVITE)")
}

func TestCancelWaitsForAProvisional(t *testing.T) {
	r := newRig(t, transaction.Options{})
	client := r.request(ours(sip.Invite), overUDP)
	client.Cancel(client.NewCancel(), r.onResponse, r.onFailure)
	r.wait(995 * time.Millisecond)
	equal(t, "CANCELs too early", len(r.sent(sip.Cancel)), 0)
	r.say(text(reply(client.Request, 180, "b")))
	cancel := r.parse(r.sent(sip.Cancel)[0].raw)
	equal(t, "CANCEL", []string{cancel.Get("Via"), cancel.Get("To"), cancel.Get("CSeq")},
		[]string{client.Request.Get("Via"), "<sip:bob@ims.example>", "1 CANCEL"})
	r.say(text(reply(cancel, 200, "b")))
	r.wait(time.Minute)
	r.wantUp("180 Ringing (INVITE)", "200 OK (CANCEL)", "at 33s"+timedOut)
}

func TestNoCancelAfterAFinal(t *testing.T) {
	for _, status := range []int{200, 486} {
		r := newRig(t, transaction.Options{})
		client := r.request(ours(sip.Invite), overUDP)
		client.Cancel(client.NewCancel(), nil, nil)
		r.say(text(reply(client.Request, status, "b")), text(reply(client.Request, 180, "b")))
		client.Cancel(client.NewCancel(), nil, nil)
		r.wait(time.Minute)
		equal(t, "CANCELs", len(r.sent(sip.Cancel)), 0)
	}
}

func TestStrayResponsesArePassedUpOnce(t *testing.T) {
	for name, spoil := range map[string]func(*sip.Builder) *sip.Builder{
		"branch": func(b *sip.Builder) *sip.Builder { return b.Set("Via", "SIP/2.0/UDP 192.0.2.1;branch=z9hG4bKother") },
		"no Via": func(b *sip.Builder) *sip.Builder { return b.Remove("Via") },
		"number": func(b *sip.Builder) *sip.Builder { return b.Set("CSeq", "2 BYE") },
		"method": func(b *sip.Builder) *sip.Builder { return b.Set("CSeq", "1 INFO") },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, transaction.Options{})
			bye := r.request(ours(sip.Bye), overUDP).Request
			wrong, right := text(spoil(reply(bye, 200, "b"))), text(reply(bye, 200, "b"))
			r.say(wrong, wrong, strings.Replace(right, "z9hG4bKBYE", "Z9HG4BKbye", 1), right, text(reply(bye, 500, "b")))
			r.wantUp("stray 200, late false", "200 OK (BYE)", "stray 500, late true")
		})
	}
}

func TestRequestThatCannotLeave(t *testing.T) {
	r := newRig(t, transaction.Options{})
	r.listener.Close()
	r.request(ours(sip.Bye), transaction.Hop{LocalPort: 7000, Remote: peerAddr})
	r.request(ours(sip.Bye), transaction.Hop{})
	r.request(&sip.Builder{StartLine: "BYE"}, overUDP)
	r.request(ours(sip.Bye), overTCP)
	r.wantUp()
	r.wait(time.Minute)
	r.wantUp("at 0s: cannot send from port 7000: it is not open",
		"at 0s: cannot send a request: there is no address to send it to",
		`at 0s: cannot send "BYE": `+sip.ErrNotSIP.Error(),
		"at 5ms: cannot connect to TCP 192.0.2.2:5060: the connection was refused")
}

func TestAResponseThatIsCutShort(t *testing.T) {
	for drop, want := range map[bool]string{true: "at 32s" + timedOut, false: "200 OK (BYE)"} {
		r := newRig(t, transaction.Options{DropCutShort: drop})
		bye := r.request(ours(sip.Bye), overUDP).Request
		r.say(strings.Replace(text(reply(bye, 200, "b")), "Content-Length: 0", "Content-Length: 9", 1))
		r.wait(time.Minute)
		r.wantUp(want)
	}
}
