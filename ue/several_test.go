package ue

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

func (h *handset) wantRefusal(action, cause string) {
	h.t.Helper()
	if err := h.try(action); err == nil || !strings.Contains(err.Error(), cause) {
		h.t.Errorf("%s: got %v, want %q", action, err, cause)
	}
}

func TestHoldOneCallAndDialAnother(t *testing.T) {
	w, b, a := inCall(t, "dial")
	addrC := netip.MustParseAddr("192.0.2.3")
	c := w.attach(w.net.Host(addrC), autoAnswer)
	wantMedia := func(to netip.Addr, wantRTP int) {
		t.Helper()
		w.traffic(addrB, 10*time.Second)
		var count [2]int // RTP and RTCP
		for _, p := range w.media {
			if p.To.Addr() == to {
				count[p.From.Port()%2]++
			}
		}
		if count[0] != wantRTP || count[1] == 0 {
			t.Errorf("%d RTP and %d RTCP packets to %v, want %d and some", count[0], count[1], to, wantRTP)
		}
	}
	a.do("hold", "dial sip:c@"+addrC.String())
	w.run(time.Second)
	a.wantEvents("held by the user", "ringing call=2", "established call=2 EVS")
	wantMedia(addrA, 0)
	wantMedia(addrC, 500)

	a.wantRefusal("resume", "another call is active")
	a.wantRefusal("hold call=3", "there is no call 3")
	a.do("dtmf 5")
	w.run(time.Second)
	a.do("hold", "resume call=1")
	w.run(time.Second)
	wantMedia(addrA, 500)
	wantMedia(addrC, 0)
	a.events = nil
	a.do("hang-up") // the active call, not the latest
	w.run(time.Second)
	a.do("resume", "switch-off")
	w.run(time.Second)
	a.wantEvents("ended call=1 hung up", "resumed call=2", "ended call=2", "switched-off")
	b.wantEvents("held by the peer", "resumed by the peer", "ended released")
	c.wantEvents("incoming-call", "established", "dtmf 5", "held", "resumed", "ended")
}

func TestSecondCallFailsWithTheHold(t *testing.T) {
	n, phone := newPeer(t, autoAnswer)
	calledBy(n)
	n.wantSilence(time.Second)
	phone.events = nil
	phone.do("hold", "dial")
	hold := n.await("INVITE", "tag=net")
	n.wantSilence(400 * time.Millisecond)
	hold.reply(488)
	n.await("ACK")
	n.wantSilence(time.Minute)
	phone.wantEvents("error the peer refused", "error cannot dial: the other call is not on hold")
}

func TestRefusedCallsAreCounted(t *testing.T) {
	n, phone := newPeer(t, autoAnswer)
	first := n.newDialog()
	n.request(first, sip.Invite, "Require: odd", speech(1))
	n.await("420")
	n.request(first, sip.Invite, speech(1, inactive)) // the same call again
	n.await("180")
	n.await("200")
	phone.do("hold call=1")
	n.await("INVITE").reply(200, speech(2, inactive))
	n.await("ACK")
	n.request(n.newDialog(), sip.Invite, speech(1))
	n.await("486")
	phone.do("dial")
	third := n.await("INVITE")
	third.reply(180)
	phone.wantRefusal("hang-up call=2", "there is no call 2")
	phone.do("hang-up call=3")
	n.await("CANCEL", third.CallID())

	phone.do("switch-on", "dial", "hang-up call=1")
}

func TestEmergencyCallEndsEveryOther(t *testing.T) {
	n, phone := newPeer(t, autoAnswer)
	calledBy(n)
	phone.do("hold", "dial")
	n.await("INVITE").reply(200, speech(2, inactive))
	n.await("ACK")
	n.await("INVITE").reply(200, speech(1, inactive))
	n.await("ACK")
	phone.do("dial-emergency")
	if a, b := n.await("BYE"), n.await("BYE"); a.CallID() == b.CallID() {
		t.Error("one call was released twice")
	}
	n.await("INVITE", "INVITE urn:service:sos ")
}

// RFC 3264 8.1 lets speech come back on a new m= line.
func TestStreamOnAnotherLine(t *testing.T) {
	n, _ := newPeer(t, autoAnswer)
	if _, err := n.hostB(network.Impairment{}).ListenUDP(40000, func(netip.AddrPort, []byte) {}); err != nil {
		t.Fatal(err)
	}
	d, _ := calledBy(n)
	moved := strings.Replace(speech(2), "m=audio", "m=audio 0 RTP/AVP 105\r\nm=image 9 udptl t38\r\nm=audio", 1)
	n.request(d, sip.Invite, moved)
	n.await("200", "m=audio 0 RTP/AVP 105", "m=image 0 udptl t38", "a=sendrecv")
	if rtp, _ := n.traffic(addrA, time.Second); rtp < 49 || rtp > 50 {
		t.Errorf("%d RTP packets in a second, want those of one stream", rtp)
	}
}

func TestSubscriptionsThatShareADialog(t *testing.T) {
	n, phone := newPeer(t)
	d := n.newDialog()
	d.RemoteTag, d.to = "ours", d.to+";tag=ours"
	shared := dialog.Dialog{CallID: d.CallID, LocalTag: "ours", RemoteTag: "net"}
	var notified []string
	for _, id := range []string{"1", "2"} {
		phone.subscriptions.Expect(subscription.Options{
			Link: ua.Link{Agent: phone.agent}, Event: "refer", ID: id, Dialog: &shared,
			OnNotify: func(*message.Message) { notified = append(notified, id) },
		})
	}
	n.judged = [2]bool{} // the judge has not seen the dialog begin
	for _, step := range [][3]string{
		{"refer;id=2", "terminated", "200"}, {"refer;id=2", "active", "481"}, {"reg", "active", "489"}, {"refer ; id = 1", "active", "200"},
	} {
		n.request(d, sip.Notify, "Event: "+step[0], "Subscription-State: "+step[1])
		n.await(step[2])
	}
	if got := strings.Join(notified, " "); got != "2 1" {
		t.Errorf("notified %q, want 2 and then 1", got)
	}
}

func TestUnreadableRequestIsNamed(t *testing.T) {
	n, phone := newPeer(t)
	n.judged = [2]bool{}
	d := n.newDialog()
	n.request(d, sip.Options, "From: <sip:a@h;tag=1")
	n.await("400", d.CallID)
	phone.wantEvents("error cannot read what came from 192.0.2.2:5060: it has no From with a URI")
}

// TS 24.229 5.1.3.1 requires the extension only of a peer that has shown it.
func TestOfferInPRACKToAPeerWithoutPreconditions(t *testing.T) {
	n, phone := newPeer(t, with(func(ue *config.UE) {
		ue.BearerDelay, ue.Choices.OfferInPRACK, ue.Choices.InactiveUntilReserved = 0, true, true
	}))
	phone.do("dial")
	n.await("INVITE", inactive).reply(183, reliably("1", speech(1, inactive))...)
	n.await("PRACK", "a=sendrecv", "!precondition")
}
