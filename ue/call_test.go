package ue

import (
	"net/netip"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
)

var sessionTimers = with(func(ue *config.UE) { ue.SessionTimer = true })

func reliably(rseq string, lines ...string) []string {
	return append(lines, "Require: 100rel", "RSeq: "+rseq)
}

// calledBy has the peer call a phone that answers by itself.
func calledBy(n *peer, lines ...string) (*peerDialog, arrival) {
	n.t.Helper()
	d := n.newDialog()
	n.request(d, sip.Invite, append(lines, speech(1, inactive))...)
	n.await("180", "!RSeq")
	return d, n.await("200", "a=rtpmap:105 AMR-WB")
}

func TestForkedCall(t *testing.T) {
	n, phone := newPeer(t)
	phone.do("dial")
	invite := n.await("INVITE")
	for _, tag := range []string{"one", "two"} {
		invite.replyAs(tag, 183, reliably("1", speech(1))...)
		n.await("PRACK", "tag="+tag, "CSeq: 2 ", "RAck: 1 1 INVITE").reply(200)
	}
	invite.replyAs("two", 180, reliably("3")...) // it has skipped a number
	n.wantSilence(100 * time.Millisecond)
	invite.replyAs("two", 200)
	n.await("ACK", "tag=two")
	invite.replyAs("one", 200)
	n.await("ACK", "tag=one")
	n.await("BYE", "tag=one", "CSeq: 3 ").reply(200)
	phone.do("hold")
	n.await("INVITE", "tag=two", "CSeq: 3 ", "!a=curr", "!EVS")
	phone.wantEvents("established")
}

func TestAnswerThatCrossesCancel(t *testing.T) {
	n, phone := newPeer(t)
	phone.do("dial", "hang-up")
	invite := n.await("INVITE")
	n.wantSilence(time.Second) // no CANCEL before a provisional response
	invite.reply(100)
	cancel := n.await("CANCEL")
	invite.reply(200, speech(1))
	cancel.reply(200)
	n.await("ACK")
	n.await("BYE")
	phone.wantEvents("ended hung up")
}

func TestUnusableAnswerEndsTheCall(t *testing.T) {
	n, phone := newPeer(t)
	phone.do("dial")
	n.await("INVITE").reply(200)
	n.await("ACK")
	n.await("BYE", "cause=488")
	phone.wantEvents("ended no usable SDP answer")
}

func TestInviteWithoutAnOffer(t *testing.T) {
	n, phone := newPeer(t, autoAnswer)
	answer := speech(1)
	d := n.newDialog()
	n.request(d, sip.Invite, "Supported: 100rel")
	n.prack(d, n.await("183", "EVS/16000", "AMR/8000", "!a=curr"), answer)
	n.await("180")
	n.await("200", "Content-Length: 0")
	phone.wantEvents("incoming-call", "established AMR-WB")

	client := n.request(d, sip.Invite)
	ok := n.await("200", "a=sendrecv")
	ack := d.NewRequest(sip.Ack, ok.CSeq().Number).Prepend("Via", n.via())
	client.Ack(ok.Message, complete(ack, []string{speech(2, "a=sendonly")}), n.toPhone)
	n.wantSilence(time.Minute)
	phone.wantEvents("held by the peer")
}

func TestCalleeConfirmsItsBearerOnlyWhenAsked(t *testing.T) {
	ready := []string{"a=curr:qos local sendrecv", "a=curr:qos remote none", "a=des:qos mandatory local sendrecv", "a=des:qos optional remote sendrecv"}
	for _, asked := range []bool{false, true} {
		n, _ := newPeer(t)
		offer, d := speech(1, ready...), n.newDialog()
		if asked {
			offer += "a=conf:qos remote sendrecv\r\n"
		}
		n.request(d, sip.Invite, "Supported: 100rel, precondition", offer)
		progress := n.await("183", "a=curr:qos local none", "a=curr:qos remote sendrecv", "a=des:qos mandatory remote sendrecv", "!a=conf")
		n.prack(d, progress)
		ringing := n.await("180", "Require: precondition")
		wantWithin(t, "the 180", ringing.at-progress.at, 150*time.Millisecond, 160*time.Millisecond)
		if asked {
			n.await("UPDATE", "a=curr:qos local sendrecv", "Require: precondition")
		}
		n.wantSilence(400 * time.Millisecond)
	}
}

func TestRefusals(t *testing.T) {
	n, _ := newPeer(t, autoAnswer, sessionTimers, with(func(ue *config.UE) { ue.Preconditions = false }))
	const pcmu = "v=0\r\no=- 1 2 IN IP4 192.0.2.2\r\ns=-\r\nc=IN IP4 192.0.2.2\r\nt=0 0\r\nm=audio 40000 RTP/AVP 0\r\n"
	for _, tc := range []struct {
		method string
		lines  []string
		status string
		text   string
	}{
		{sip.Options, nil, "200", "Allow: INVITE"},
		{"PUBLISH", nil, "405", "Allow: INVITE"},
		{sip.Bye, nil, "481", ""},
		{sip.Cancel, nil, "481", ""},
		{sip.Notify, []string{"Event: reg"}, "481", ""},
		{sip.Options, []string{"Call-ID: "}, "400", ""},
		{sip.Invite, []string{"Require: precondition, odd", speech(1)}, "420", "Unsupported: precondition, odd"},
		{sip.Invite, []string{"Content-Type: text/plain", "\nhello"}, "415", "Accept: application/sdp"},
		{sip.Invite, []string{pcmu}, "488", ""},
		{sip.Invite, []string{"Supported: timer", "Session-Expires: 30", speech(1)}, "422", "Min-SE: 90"},
	} {
		n.judged[rules.A] = tc.status != "400" // it can only repeat the fault
		n.request(n.newDialog(), tc.method, tc.lines...)
		n.await(tc.status, tc.text)
	}
	d := n.newDialog()
	n.layer.Request(d.NewRequest(sip.Options, d.Next()).Prepend("Via", n.via()).ForceContentLength("9"), n.toPhone,
		func(in transaction.Incoming) { n.keep(nil, in) }, nil)
	n.await("400")
	d, _ = calledBy(n)
	stale := *d
	n.request(n.newDialog(), sip.Invite, speech(1))
	n.await("486")
	n.request(d, sip.Invite, pcmu)
	n.await("488")
	n.request(d, sip.Info, "Info-Package: EmergencyCallData.eCall.MSD")
	n.await("469", "Recv-Info:")
	n.request(&stale, sip.Bye)
	n.await("500")
	n.request(d, sip.Bye)
	n.await("200")
}

func TestRefusedChangeLeavesTheCallAsItWas(t *testing.T) {
	n, phone := newPeer(t, autoAnswer)
	calledBy(n)
	n.wantSilence(time.Second)
	phone.events = nil
	phone.do("add-video")
	n.await("INVITE").reply(500, "Retry-After: 3")
	n.await("ACK")
	n.await("INVITE", "m=video").reply(488)
	n.await("ACK")
	phone.do("hold")
	n.await("INVITE", "!m=video").reply(481)
	n.await("ACK")
	n.await("BYE")
	phone.wantEvents("error the peer refused a change to the call: 488", "ended the peer no longer knows the call")
}

func TestHangUpWaitsForTheAck(t *testing.T) {
	n, phone := newPeer(t, autoAnswer)
	n.request(n.newDialog(), sip.Invite)
	n.await("180")
	ok := n.await("200")
	phone.do("hang-up")
	wantWithin(t, "the BYE", n.await("BYE").at-ok.at, 32*time.Second, 33*time.Second)
}

func TestSessionTimerAsCaller(t *testing.T) {
	n, phone := newPeer(t, sessionTimers)
	phone.do("dial")
	n.await("INVITE", ", timer", "Session-Expires: 1800\r").reply(422, "Min-SE: 1920")
	n.await("ACK")
	n.await("INVITE", "Session-Expires: 1920", "Min-SE: 1920", "CSeq: 2 ").reply(200, speech(1, inactive), "Require: timer", "Session-Expires: 1920;refresher=uac")
	ack := n.await("ACK")
	refresh := n.await("UPDATE", "Session-Expires: 1920;refresher=uac", "Content-Length: 0")
	wantWithin(t, "the refresh", refresh.at-ack.at, 959*time.Second, 961*time.Second)
	refresh.reply(405)
	refresh = n.await("INVITE", "Session-Expires: 1920;refresher=uac")
	refresh.reply(200, speech(1, inactive), "Require: timer", "Session-Expires: 1920;refresher=uas")
	ack = n.await("ACK")
	wantWithin(t, "the BYE", n.await("BYE").at-ack.at, 1887*time.Second, 1889*time.Second)
}

func TestSessionTimerAsCallee(t *testing.T) {
	n, _ := newPeer(t, autoAnswer, sessionTimers)
	d, ok := calledBy(n, "Supported: timer", "Session-Expires: 90")
	wantText(t, ok.Message, "Session-Expires: 90;refresher=uac", "Require: timer")
	n.wantSilence(45 * time.Second)
	n.request(d, sip.Update, "Supported: timer", "Session-Expires: 90;refresher=uac")
	ok = n.await("200", "Session-Expires: 90;refresher=uac")
	bye := n.await("BYE")
	wantWithin(t, "the BYE", bye.at-ok.at, 60*time.Second, 61*time.Second)
	bye.reply(200)

	_, ok = calledBy(n)
	wantText(t, ok.Message, "Session-Expires: 1800;refresher=uas", "!Require: timer")
	wantWithin(t, "the refresh", n.await("UPDATE", "refresher=uac").at-ok.at, 899*time.Second, 901*time.Second)
}

func TestFieldProgressAsksForConfirmation(t *testing.T) {
	raw, err := os.ReadFile(fieldSamples + "183-joined-via.sip")
	if err != nil {
		t.Fatal(err)
	}
	sample, _ := sip.Parse(raw)
	n, phone := newPeer(t, throughPCSCF, with(func(ue *config.UE) { ue.Auth = config.GIBA }))
	phone.do("switch-on", "dial")
	n.await("REGISTER").reply(200, "Expires: 3600")
	n.await("SUBSCRIBE").reply(200)
	invite := n.await("INVITE")
	invite.tx.Respond(sip.NewResponse(invite.Message, 183, "").SetToTag("net").
		Copy(sample, "Record-Route", "Require", "RSeq", "Contact").SetBody(sip.SDPType, sample.Body))
	n.await("PRACK", "RAck: 1 1 INVITE",
		"Route: <sip:term@127.0.0.3;lr>, <sip:127.0.0.1:5060;lr;r2=on>, <sip:127.0.0.1:5068;transport=tcp;lr;r2=on>").reply(200)
	n.await("UPDATE", "a=curr:qos local sendrecv", "a=sendrecv", "AMR-WB", "!EVS")
}

// FuzzPeer sends the phone arbitrary bytes: outside a call, and dressed as a request and as a response within one.
func FuzzPeer(f *testing.F) {
	files, _ := filepath.Glob(fieldSamples + "*.sip")
	for _, file := range files {
		raw, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		n, phone := newPeer(t, autoAnswer, sessionTimers)
		n.judged[rules.A] = false
		socket, err := n.net.Host(addrB).ListenUDP(0, func(netip.AddrPort, []byte) {})
		if err != nil {
			t.Fatal(err)
		}
		phone.do("ecall manual")
		invite := n.await("INVITE")
		if m, err := sip.Parse(raw); err == nil {
			b, d := sip.Edit(m), dialogOf(invite)
			source := sip.NewResponse(invite.Message, 200, "").SetToTag("net")
			if m.IsRequest() {
				invite.reply(200, speech(1))
				source = d.NewRequest(m.Method, 1).Add("Via", n.via())
			}
			for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
				b.Set(name, source.Get(name))
			}
			n.loop.After(time.Millisecond, func() { socket.Send(phone.Addr(), b.Bytes()) })
		}
		for _, next := range []string{"add-video", "switch-on", "hold", "switch-off"} {
			for end := n.loop.Now() + 100*time.Millisecond; n.loop.Now() < end; {
				n.run(end - n.loop.Now())
			}
			_ = phone.try(next)
			socket.Send(phone.Addr(), raw)
		}
		phone.Close()
		n.layer.Close()
		if n.run(time.Second); n.loop.Pending() > 0 {
			t.Errorf("%d timers outlive the phone", n.loop.Pending())
		}
	})
}
