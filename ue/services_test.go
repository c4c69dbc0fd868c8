package ue

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

var (
	addrThird   = netip.MustParseAddr("192.0.2.3")
	callWaiting = with(func(ue *config.UE) { ue.CallWaiting = true })
)

const focusContact = "Contact: <sip:room@192.0.2.2>;isfocus"

func TestAWaitingCallIsTakenAndSwapped(t *testing.T) {
	w, b, a := inCall(t, "dial", callWaiting)
	c := w.attach(w.net.Host(addrThird))
	c.do("dial sip:a@" + addrB.String())
	w.run(time.Second)
	a.wantEvents("incoming-call call=2", "call-waiting call=2")
	a.do("dtmf 1") // the call in which the user speaks
	w.run(time.Second)
	a.do("accept")
	a.wantRefusal("swap", "an earlier action still waits")
	w.run(time.Second)
	a.wantEvents("held call=1", "established call=2")
	a.do("swap")
	w.run(time.Second)
	a.wantEvents("held call=2", "resumed call=1")
	b.wantEvents("dtmf 1", "held by the peer", "resumed by the peer")
	c.wantEvents("ringing", "established", "held by the peer")
}

func TestAWaitingCallIsNeverAnsweredByItself(t *testing.T) {
	n, phone := newPeer(t, autoAnswer, callWaiting)
	calledBy(n)
	n.request(n.newDialog(), sip.Invite, speech(1, inactive))
	n.await("180", "Alert-Info: <urn:alert:service:call-waiting>")
	n.wantSilence(time.Minute)
	n.request(n.newDialog(), sip.Invite, speech(1, inactive))
	n.await("486") // only one call waits at a time
	phone.do("accept")
	n.await("INVITE").reply(488)
	n.await("ACK")
	n.wantSilence(time.Second) // the hold has failed, so it still waits
	phone.do("reject")
	n.await("486")
}

func TestTransferBetweenThreePhones(t *testing.T) {
	third := "sip:c@" + addrThird.String()
	t.Run("consultative", func(t *testing.T) {
		w, b, a := inCall(t, "dial")
		c := w.attach(w.net.Host(addrThird))
		a.wantRefusal("transfer", "two answered calls")
		a.do("hold", "dial "+third)
		w.run(time.Second)
		c.do("accept")
		w.run(time.Second)
		a.events, b.events, c.events = nil, nil, nil
		a.do("transfer")
		w.run(10 * time.Second)
		a.wantEvents("held call=2", "held call=1 by the peer", "ended call=2 released by the peer", "transferred call=1 sip:", "ended call=1 hung up")
		b.wantEvents("referred sip:", "held by the user", "ringing call=2", "established call=2", "ended call=1 released")
		c.wantEvents("held by the peer", "incoming-call call=2", "established call=2", "ended call=1 replaced")
		b.do("dtmf 7")
		w.run(time.Second)
		c.wantEvents("dtmf call=2 7")
	})
	t.Run("blind, and refused", func(t *testing.T) {
		w, _, a := inCall(t, "dial")
		c := w.attach(w.net.Host(addrThird))
		a.do("transfer " + third)
		w.run(time.Second)
		c.do("reject")
		w.run(time.Second)
		a.wantEvents("held by the user", "held by the peer", "error cannot transfer: the call that was asked for got 486")
		a.do("transfer " + third)
		w.run(time.Second)
		c.do("accept")
		w.run(time.Second)
		a.wantEvents("transferred "+third, "ended")
	})
}

func TestTransferOfAPeerWithAGRUU(t *testing.T) {
	n, phone := newPeer(t)
	phone.do("dial")
	invite, gruu := n.await("INVITE"), "Contact: <sip:peer@192.0.2.2;gr=x>"
	invite.reply(200, gruu, speech(1))
	n.await("ACK")
	phone.do("transfer +12025550102")
	n.await("INVITE").reply(200, gruu, speech(2, inactive))
	n.await("ACK")
	n.await("REFER", "REFER sip:peer@192.0.2.2;gr=x ", "Refer-To: <tel:+12025550102>", "Require: tdialog", "!Call-ID: "+invite.CallID(),
		"Target-Dialog: "+invite.CallID()+";local-tag=net;remote-tag="+invite.From().Tag()).reply(202)
	phone.events = nil
	n.wantSilence(4 * time.Minute)
	phone.wantEvents("error cannot transfer: the peer never told")
}

func TestAREFERThatIsNotFollowed(t *testing.T) {
	const target = "Refer-To: <sip:c@192.0.2.2"
	n, _ := newPeer(t)
	n.request(n.newDialog(), sip.Refer, target+">")
	n.await("403") // from a stranger

	n, phone := newPeer(t, autoAnswer)
	for _, c := range []struct{ status, line string }{
		{"400", "Subject: no Refer-To"},
		{"400", target + ">, <sip:d@192.0.2.2>"},
		{"400", target + "?Replaces=a%0D%0AX:y%3Bto-tag%3D1%3Bfrom-tag%3D2>"},
		{"416", "Refer-To: <http://example.org>"},
		{"403", target + ";method=BYE>"},
		{"403", "Refer-To: <tel:112>"},
		{"481", "Target-Dialog: a;local-tag=1;remote-tag=2"},
	} {
		n.request(n.newDialog(), sip.Refer, c.line)
		n.await(c.status)
	}
	n.request(n.newDialog(), sip.Invite, "Replaces: a;to-tag=1;from-tag=2", speech(1))
	n.await("481")
	n.wantSilence(time.Second)
	phone.wantEvents()
}

func TestConferenceWithAFocusThatWantsTheSubscriptionInTheDialog(t *testing.T) {
	n, phone := newPeer(t, with(func(ue *config.UE) { ue.ConferenceFactoryURI = "sip:factory@192.0.2.2" }))
	phone.wantRefusal("conference-add 123", "there is no conference")
	phone.do("conference")
	invite := n.await("INVITE", "INVITE sip:factory@")
	invite.reply(200, focusContact, speech(1, inactive))
	n.await("ACK")
	n.await("SUBSCRIBE", "SUBSCRIBE sip:room@", "Event: conference", "!"+invite.CallID()).reply(403)
	n.await("SUBSCRIBE", invite.CallID()).reply(200, focusContact, "Expires: 3600")
	d, version := dialogOf(invite), 0
	announce := func(user string) {
		version++
		n.request(d, sip.Notify, focusContact, "Event: conference", "Subscription-State: active", "Content-Type: application/conference-info+xml",
			"\n"+`<conference-info xmlns="urn:ietf:params:xml:ns:conference-info" state="partial" version="`+strings.Repeat("1", version)+`">`+
				`<users><user entity="`+user+`"><endpoint><status>connected</status></endpoint></user></users></conference-info>`)
		n.await("200")
	}
	announce("sip:me@x")

	phone.do("conference-add sip:one@x", "conference-add sip:two@x")
	n.await("REFER", "Refer-To: <sip:one@x>").reply(200)
	n.request(d, sip.Notify, focusContact, "Event: refer", "Subscription-State: terminated", "Content-Type: message/sipfrag", "\nSIP/2.0 200 OK")
	n.await("200")
	n.wantSilence(time.Second) // until the focus has announced the first (GSMA IR.92 2.3.3)
	announce("sip:one@x")
	n.await("REFER", "Refer-To: <sip:two@x>").reply(403)
	n.wantSilence(time.Second)
	phone.wantEvents("established", "held", "conference sip:room@", "participants 1 sip:me@x", "invited sip:one@x",
		"participants 2 sip:me@x sip:one@x", "error cannot conference-add: the REFER got 403")

	phone.do("hang-up")
	n.await("BYE").reply(200)
	n.await("SUBSCRIBE", "Expires: 0").reply(200, "Expires: 0") // the focus has not ended it
	n.wantSilence(2 * time.Hour)
}

func TestPrivacyLeavesTheIdentityOnlyForTheNetwork(t *testing.T) {
	r, phone, _ := registered(t)
	phone.do("privacy on", "dial")
	invite := r.await("INVITE", `From: "Anonymous" <sip:anonymous@anonymous.invalid>;tag=`, "Privacy: id", "P-Preferred-Identity: <sip:+12025550100@")
	if strings.Count(invite.String(), "12025550100") != 1 {
		t.Errorf("the number is in more than P-Preferred-Identity:\n%s", invite.Message)
	}
	invite.reply(181, "History-Info: <sip:a@x>;index=1, <sip:b@x;cause=486?Privacy=none>;index=1.1, <sip:c@x>;index=1.1.1")
	invite.reply(486)
	r.await("ACK")
	phone.do("privacy off", "dial")
	r.await("INVITE", "!Anonymous", "!Privacy")
	phone.wantEvents("privacy on", "forwarded sip:b@x;cause=486", "ended", "privacy off")
}

func TestMessagesAreCheckedOnRequest(t *testing.T) {
	r, phone, _ := registered(t)
	phone.do("check-messages")
	subscribe := r.await("SUBSCRIBE", "Event: message-summary", "Accept: application/simple-message-summary")
	subscribe.reply(200, "Expires: 3600")
	d := dialogOf(subscribe)
	for _, body := range []string{"Messages-Waiting: yes\r\nVoice-Message: 2/8 (0/2)\r\n", "nonsense"} {
		r.request(d, sip.Notify, "Event: message-summary", "Subscription-State: active", "Content-Type: application/simple-message-summary", "\n"+body)
		r.await("200")
	}
	phone.do("check-messages")
	r.await("SUBSCRIBE", subscribe.CallID(), "CSeq: 2 ")
	phone.wantEvents("messages yes voice-message 2/8", "error cannot read the message summary")
}

func TestUSSDMenu(t *testing.T) {
	const ussdType = "Content-Type: application/vnd.3gpp.ussd+xml"
	r, phone, _ := registered(t)
	phone.wantRefusal("ussd hello", "no menu is open")
	phone.do("ussd *135#")
	invite := r.await("INVITE", "INVITE sip:*135%23;phone-context=", ";user=dialstring", "Recv-Info: g.3gpp.ussd", "m=audio 0 ", "<ussd-string>*135#<")
	phone.wantRefusal("ussd 1", "the network's turn")
	noMedia := strings.Replace(speech(1), "40000 RTP/AVP 105", "0 RTP/AVP 97", 1)
	invite.reply(183, reliably("1", noMedia)...)
	r.await("PRACK").reply(200)
	invite.reply(200, "Recv-Info: g.3gpp.ussd")
	r.await("ACK")
	d := dialogOf(invite)
	r.request(d, sip.Info, "Info-Package: g.3gpp.ussd", ussdType, "\n<ussd-data>")
	r.await("400")
	r.request(d, sip.Info, "Info-Package: g.3gpp.ussd", ussdType, "\n<ussd-data><ussd-string>Your name?</ussd-string></ussd-data>")
	r.await("200")
	phone.do("ussd Tom & <Jo>")
	r.await("INFO", "Info-Package: g.3gpp.ussd", "<ussd-string>Tom &amp; &lt;Jo&gt;<", "CSeq: 3 ").reply(200)
	r.request(d, sip.Bye, ussdType, "\n<ussd-data><ussd-string>Thanks</ussd-string></ussd-data>")
	r.await("200")
	phone.wantEvents("ussd Your name?", "ussd Thanks", "ussd-ended released")

	phone.do("ussd *1#")
	r.await("INVITE").reply(404)
	r.await("ACK")
	phone.do("ussd *2#")
	late := r.await("INVITE")
	phone.do("ussd-end")
	late.reply(200, noMedia)
	r.await("ACK")
	r.await("BYE")
	phone.wantEvents("ussd-ended 404", "ussd-ended ended by the user")
}

// Whatever three users do, in whatever order, every call ends when the phones are switched off.
func TestRandomServicesAmongThreePhones(t *testing.T) {
	addrs := []netip.Addr{addrA, addrB, addrThird}
	for seed := range uint64(60) {
		w := newWorld(t, seed)
		random := w.loop.Rand("users")
		var phones []*handset
		for _, addr := range addrs {
			phones = append(phones, w.attach(w.net.Host(addr), callWaiting, with(func(ue *config.UE) { ue.ConferenceFactoryURI = "sip:f@" + addrB.String() })))
		}
		for range 80 {
			who := random.IntN(len(phones))
			other := " sip:x@" + addrs[(who+1+random.IntN(2))%len(addrs)].String()
			actions := []string{
				"dial" + other, "accept", "accept", "accept", "swap", "hold", "resume", "transfer", "transfer" + other, "conference", "hang-up", "privacy on",
			}
			_ = phones[who].try(actions[random.IntN(len(actions))]) // many are impossible at the moment
			w.run(time.Duration(random.IntN(3)*random.IntN(200)) * time.Millisecond)
		}
		for _, phone := range phones {
			phone.do("switch-off")
		}
		w.run(time.Minute)
		for i, phone := range phones {
			if !phone.off || !phone.calls.Empty() {
				t.Fatalf("seed %d: phone %d is still on after %q", seed, i, phone.events)
			}
		}
	}
}
