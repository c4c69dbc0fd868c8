package transaction_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
)

func (r *rig) respond(s *transaction.Server, status int) {
	s.Respond(reply(s.Request.Message, status, "b"))
}

func (r *rig) watch(s *transaction.Server) {
	start := r.loop.Now()
	s.OnTimeout = func(m *sip.Message) {
		r.up = append(r.up, fmt.Sprintf("gave up %d after %v", m.Status, r.loop.Now()-start))
	}
}

func TestServerTimers(t *testing.T) {
	for _, c := range []struct {
		name   string
		status int
		tcp    bool
		times  []float64
	}{
		{"G and H", 486, false, cappedAtT2},
		{"H alone on TCP", 486, true, once},
		{"2xx", 200, false, cappedAtT2},
		{"2xx on TCP too", 200, true, cappedAtT2},
		{"reliable provisional", 183, false, doubling},
		{"reliable provisional on TCP too", 183, true, doubling},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t, transaction.Options{})
			if c.tcp {
				r.write(r.dial(), text(theirs(sip.Invite)))
			} else {
				r.say(text(theirs(sip.Invite)))
			}
			s := r.servers[0]
			r.watch(s)
			s.Respond(reliable(reply(s.Request.Message, c.status, "b"), "1"))
			r.wait(time.Hour)
			equal(t, "sent at", r.times("SIP/2.0"), c.times)
			r.wantUp(sip.Invite, fmt.Sprintf("gave up %d after 32s", c.status))
		})
	}
}

func TestRepeatedRequestGetsTheLatestResponse(t *testing.T) {
	for _, c := range []struct {
		method string
		final  int
		want   string
	}{
		{sip.Bye, 200, "100 100 200 200"},
		{sip.Invite, 486, "100 100 486 486"},
		{sip.Invite, 200, "100 100 200"}, // RFC 6026 7.1
	} {
		r, request := newRig(t, transaction.Options{}), text(theirs(c.method))
		r.say(request, request)
		r.respond(r.servers[0], 100)
		r.say(request)
		r.respond(r.servers[0], c.final)
		r.say(request)
		var got []string
		for _, a := range r.wire {
			got = append(got, a.raw[8:11])
		}
		equal(t, "responses to "+c.method, strings.Join(got, " "), c.want)
		r.wantUp(c.method)
	}
}

func TestTimerJ(t *testing.T) {
	r, bye := newRig(t, transaction.Options{}), text(theirs(sip.Bye))
	r.say(bye)
	r.respond(r.servers[0], 200)
	r.wait(32*time.Second - step)
	r.say(bye)
	r.wantUp(sip.Bye)
	r.say(bye)
	r.wantUp(sip.Bye, sip.Bye)
}

func TestFirstAckIsPassedUpAndEndsRetransmission(t *testing.T) {
	for status, branch := range map[int]string{200: "new", 486: sip.Invite} {
		r := newRig(t, transaction.Options{})
		r.say(text(theirs(sip.Invite)))
		r.watch(r.servers[0])
		r.respond(r.servers[0], status)
		r.wait(time.Second)
		ack := text(newRequest(sip.Ack, peerAddr.String(), branch).SetToTag("b"))
		r.say(ack, ack, text(newRequest(sip.Ack, peerAddr.String(), "newer").SetToTag("b")), text(theirs(sip.Invite)))
		r.wait(time.Hour)
		r.wantUp(sip.Invite, sip.Ack)
		equal(t, "sent at", r.times("SIP/2.0"), []float64{0, 0.5})
		equal(t, "the ACK came with its INVITE", r.servers[1] == r.servers[0], true)
		equal(t, "timers left", r.loop.Pending(), 0)
	}
}

func TestEachForkAwaitsItsOwnAck(t *testing.T) {
	r := newRig(t, transaction.Options{})
	r.say(text(theirs(sip.Invite)))
	s := r.servers[0]
	s.Respond(reply(s.Request.Message, 200, "b"))
	s.Respond(reply(s.Request.Message, 202, "fork"))
	r.say(text(theirs(sip.Ack).SetToTag("b")))
	r.wait(time.Second)
	r.say(text(theirs(sip.Ack).SetToTag("fork")))
	r.wait(time.Minute)
	equal(t, "sent at", [][]float64{r.times("SIP/2.0 200"), r.times("SIP/2.0 202")}, [][]float64{{0}, {0, 0.5}})
	r.wantUp(sip.Invite, sip.Ack, sip.Ack)
}

func TestWrongAckIsPassedUpAndLeftToTheUser(t *testing.T) {
	r := newRig(t, transaction.Options{})
	r.say(text(theirs(sip.Invite)))
	r.respond(r.servers[0], 200)
	wrong := text(theirs(sip.Ack).Set("CSeq", "2 ACK"))
	r.say(wrong, wrong)
	r.wait(time.Second)
	r.servers[0].StopRetransmitting()
	r.wait(time.Minute)
	r.wantUp(sip.Invite, sip.Ack)
	equal(t, "it has no transaction", r.servers[1] == nil, true)
	equal(t, "sent at", r.times("SIP/2.0"), []float64{0, 0.5})
}

func TestWhatEndsAReliableProvisional(t *testing.T) {
	prack := func(rack string) func(*rig) {
		return func(r *rig) { r.say(text(theirs(sip.Prack).SetToTag("b").Set("CSeq", "2 PRACK").Add("RAck", rack))) }
	}
	for name, c := range map[string]struct {
		act  func(*rig)
		want []float64
	}{
		"its PRACK":        {prack("7 1 INVITE"), once},
		"another RSeq":     {prack("8 1 INVITE"), doubling},
		"another CSeq":     {prack("7 2 INVITE"), doubling},
		"another method":   {prack("7 1 UPDATE"), doubling},
		"a final response": {func(r *rig) { r.respond(r.servers[0], 486) }, once},
		"the user":         {func(r *rig) { r.servers[0].StopRetransmitting() }, once},
	} {
		r := newRig(t, transaction.Options{})
		r.say(text(theirs(sip.Invite)))
		r.servers[0].Respond(reliable(reply(r.servers[0].Request.Message, 183, "b"), "7"))
		c.act(r)
		r.wait(time.Minute)
		equal(t, "after "+name, r.times("SIP/2.0 183"), c.want)
	}
}

func TestCancelFindsItsInviteByBranch(t *testing.T) {
	r := newRig(t, transaction.Options{})
	r.say(text(theirs(sip.Invite)), text(newRequest(sip.Invite, peerAddr.String(), "merged")),
		text(newRequest(sip.Cancel, peerAddr.String(), sip.Invite)), text(theirs(sip.Cancel)))
	r.wantUp(sip.Invite, sip.Invite, sip.Cancel, sip.Cancel)
	if r.servers[2].Invite != r.servers[0] || r.servers[3].Invite != nil {
		t.Errorf("the CANCELs found %p and %p, want %p and none", r.servers[2].Invite, r.servers[3].Invite, r.servers[0])
	}
}

func TestNoDistinctRequestIsLost(t *testing.T) {
	r := newRig(t, transaction.Options{})
	register := func() *sip.Builder { return theirs(sip.Register) }
	for i, b := range []*sip.Builder{
		register(),
		register().Set("CSeq", "2 REGISTER"),
		register().Add("Authorization", "Digest x=y"),
		register().SetBody("text/plain", []byte("1")),
		register().SetBody("text/plain", []byte("2")),
		register().Set("Via", "SIP/2.0/UDP 192.0.2.2"),
		register().Set("Via", "SIP/2.0/UDP 192.0.2.2;branch=1"),
		register().Remove("Via"),
		register().Remove("Call-ID"),
		register().Remove("CSeq"),
		sip.NewRequest(sip.Register, "sip:ims.example"),
	} {
		r.say(text(b), text(b))
		if len(r.servers) != i+1 {
			t.Fatalf("passed up %d times:\n%s", len(r.servers)-i, text(b))
		}
		r.respond(r.servers[i], 400)
		r.say(text(b.Add("Timestamp", "2")))
		if len(r.wire) != 2*(i+1) {
			t.Fatalf("not answered twice:\n%s", text(b))
		}
	}
}

func TestLimitOfOpenTransactionsIsNamed(t *testing.T) {
	r := newRig(t, transaction.Options{})
	for n := range transaction.MaxServers + 1 {
		r.socket.Send(layerAddr, fmt.Appendf(nil, "INFO sip:%d SIP/2.0\r\n\r\n", n))
	}
	r.wait(transaction.Timeout + step) // those that got no answer are forgotten
	r.say(text(theirs(sip.Bye)))
	equal(t, "passed up last", r.up[transaction.MaxServers:],
		[]string{"garbage: the limit of 100000 open server transactions is reached", sip.Bye})
}
