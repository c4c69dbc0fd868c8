package ue

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const home = "ims.mnc001.mcc001.3gppnetwork.org"

func TestWhatIsDialled(t *testing.T) {
	for dialled, uri := range map[string]string{
		"112":                           "urn:service:sos",
		"911":                           "urn:service:sos",
		"110":                           "urn:service:sos", // on the card
		"tel:112":                       "urn:service:sos",
		"sip:112@" + home:               "urn:service:sos",
		"urn:service:sos.fire":          "urn:service:sos.fire",
		"999":                           "tel:999;phone-context=" + home,
		"1120":                          "tel:1120;phone-context=" + home,
		"sip:112@example.org":           "sip:112@example.org",
		"+1-202-555-0123":               "tel:+12025550123",
		"*21#":                          "sip:*21%23;phone-context=" + home + "@" + home + ";user=dialstring",
		"**21*+15550101#":               "sip:**21*+15550101%23;phone-context=" + home + "@" + home + ";user=dialstring",
		"tel:#31#5;phone-context=a.org": "tel:%2331%235;phone-context=a.org",
	} {
		n, phone, _, _ := registeredOnCore(t, with(func(ue *config.UE) { ue.EmergencyNumbers = []string{"110"} }))
		if phone.do("dial " + dialled); strings.HasPrefix(uri, "urn:") {
			grantFor(n.await("REGISTER", ";sos>"), "3600")
		}
		n.await("INVITE", "INVITE "+uri+" SIP", "To: <"+uri+">")
	}
}

func TestWithoutAUSIM(t *testing.T) {
	n, phone := onCore(t, with(func(ue *config.UE) { ue.NoUSIM = true }))
	if err := phone.try("dial 5550150"); err == nil || !strings.Contains(err.Error(), "only emergency calls") {
		t.Errorf("an ordinary call: %v", err)
	}
	phone.do("dial 999")
	n.await("INVITE", "INVITE urn:service:sos ", `From: "Anonymous"`, "+sip.instance")
}

func TestAlternativeService(t *testing.T) {
	for _, c := range []struct{ asserted, kind, contact, urn string }{
		{path, "emergency", peerContact, "urn:service:sos"},
		{path, "<emergency/>", "<urn:service:sos.police>", "urn:service:sos.police"},
		{"<sip:callee@example.org>", "emergency", peerContact, ""},
		{path, "restoration", peerContact, ""},
	} {
		n, phone, _, _ := registeredOnCore(t)
		phone.do("dial 5550150")
		n.await("INVITE").reply(380, append(alternativeService(c.kind, "emergency-registration"), "P-Asserted-Identity: "+c.asserted, "Contact: "+c.contact)...)
		if n.await("ACK"); c.urn == "" {
			n.wantSilence(time.Minute)
			continue
		}
		grantFor(n.await("REGISTER", ";sos>"), "3600")
		n.await("INVITE", "INVITE "+c.urn+" ").reply(380, append(alternativeService(c.kind, ""), "P-Asserted-Identity: "+path)...)
		n.await("ACK")
		n.wantSilence(time.Minute) // no loop
	}
}

func TestA200ShowsAnEmergencyCall(t *testing.T) {
	for _, knows := range []bool{true, false} {
		n, phone, _, _ := registeredOnCore(t, with(func(ue *config.UE) { ue.Location = knows }))
		phone.do("dial")
		n.await("INVITE", "!Geolocation").reply(200, speech(1, inactive), "P-Asserted-Identity: <tel:911;phone-context=example.org>")
		if n.await("ACK"); knows {
			update := n.await("UPDATE", "P-Access-Network-Info", "Contact")
			namedPart(t, update, "Geolocation")
			update.reply(200)
		}
		if n.wantSilence(time.Second); phone.try("hold") == nil {
			t.Error("an emergency call was held")
		}
	}
}

func TestTestECallAndCallBack(t *testing.T) {
	n, phone, _, _ := registeredOnCore(t, autoAnswer)
	wantMSD := func(m arrival, identifier uint8) {
		if data, err := msd.Decode(namedPart(t, m, "Call-Info").Body); err != nil || !data.Test || data.Identifier != identifier {
			t.Errorf("MSD %d is %+v, %v", identifier, data, err)
		}
	}
	phone.do("ecall test")
	invite := n.await("INVITE", "INVITE sip:callee@example.org ", "orig@scscf")
	wantMSD(invite, 1)
	invite.reply(486)
	n.await("ACK")
	for _, c := range []struct {
		lines  []string
		status string
	}{{nil, "469"}, {[]string{"Priority: psap-callback", "Recv-Info: " + ecall.InfoPackage}, "200"}} {
		d := n.newDialog()
		n.request(d, sip.Invite, append(c.lines, speech(1, inactive))...)
		n.await("180")
		n.await("200")
		n.request(d, sip.Info, append(withControl(ecall.RequestMSD()), "Info-Package: "+ecall.InfoPackage)...)
		if n.await(c.status); c.status == "200" {
			wantMSD(n.await("INFO"), 2)
		}
		n.request(d, sip.Bye)
		n.await("200")
	}
}

func TestFollowsARedirection(t *testing.T) {
	n, phone, _, _ := registeredOnCore(t)
	phone.do("dial")
	first := n.await("INVITE")
	first.reply(302, "Contact: <sip:second@example.org>;q=0.5, <mailto:a@example.org>, <tel:+15550102>;q=0.9")
	n.await("ACK")
	n.await("INVITE", "INVITE tel:+15550102 ", "To: <sip:callee@example.org>\r", "Call-ID: "+first.CallID(), "CSeq: 2 ").reply(480)
	n.await("ACK")
	n.await("INVITE", "INVITE sip:second@example.org ").reply(302, "Contact: <sip:callee@example.org>")
	n.await("ACK")
	n.wantSilence(time.Minute)
	phone.wantEvents("ended 302")
}

// earlyCall is an outgoing call of a phone that waits for no bearer.
func earlyCall(t *testing.T) (*peer, *handset, arrival) {
	t.Helper()
	n, phone := newPeer(t, with(func(ue *config.UE) { ue.Preconditions = false }))
	for _, port := range []uint16{40000, 41000} {
		if _, err := n.hostB(network.Impairment{}).ListenUDP(port, func(netip.AddrPort, []byte) {}); err != nil {
			t.Fatal(err)
		}
	}
	phone.do("dial")
	return n, phone, n.await("INVITE")
}

// The directions are those of RFC 5009 8.
func TestEarlyMedia(t *testing.T) {
	for header, want := range map[string]struct{ hears, speaks bool }{
		"sendrecv": {true, true}, "sendonly, gated": {true, false}, "recvonly": {false, true}, "inactive": {}, "gated": {},
	} {
		n, phone, invite := earlyCall(t)
		invite.reply(183, speech(1), "P-Early-Media: "+header)
		if rtp, _ := n.traffic(addrA, time.Second); rtp > 0 != want.speaks {
			t.Errorf("%s: %d RTP packets", header, rtp)
		}
		if hears := len(phone.events) == 1 && phone.events[0] == "early-media AMR-WB"; hears != want.hears {
			t.Errorf("%s: the events are %q", header, phone.events)
		}
		invite.reply(180, "P-Early-Media: inactive")
		n.run(time.Second)
		if rtp, _ := n.traffic(addrA, time.Second); rtp > 0 {
			t.Errorf("%s: RTP goes on after the authorisation has ended", header)
		}
	}
}

func TestA199EndsOneEarlyDialog(t *testing.T) {
	n, phone, invite := earlyCall(t)
	invite.replyAs("tone", 183, strings.Replace(speech(1, "a=rtpmap:101 telephone-event/16000"), "40000 RTP/AVP 105", "41000 RTP/AVP 105 101", 1),
		"Require: 100rel", "RSeq: 1", "P-Early-Media: sendrecv")
	n.await("PRACK", "tag=tone").reply(200)
	phone.do("dtmf 1")
	invite.reply(183, speech(1))
	wantRTP := func(port uint16) {
		t.Helper()
		n.run(time.Second)
		rtp, _ := n.traffic(addrA, time.Second)
		if rtp > 0 != (port != 0) || rtp > 0 && n.media[0].To != netip.AddrPortFrom(addrB, port) {
			t.Errorf("%d RTP packets, want them at port %d", rtp, port)
		}
	}
	wantRTP(41000)
	invite.replyAs("tone", 199, "Require: 100rel", "RSeq: 2", "Reason: SIP;cause=480")
	n.await("PRACK", "tag=tone", "RAck: 2 ").reply(481)
	wantRTP(0)
	invite.reply(200) // its answer came only in the unreliable 183
	n.await("ACK", "tag=net")
	wantRTP(40000)
	n.wantSilence(time.Second)
	phone.wantEvents("early-media", "established AMR-WB")
}

func TestALate200IsReleased(t *testing.T) {
	n, phone, invite := earlyCall(t)
	invite.reply(200, speech(1, inactive))
	n.await("ACK")
	phone.do("hang-up")
	n.await("BYE").reply(200)
	n.wantSilence(20 * time.Second)
	late := sip.NewResponse(invite.Message, 200, "").SetToTag("late").Add("Contact", peerContact).SetBody(sip.SDPType, []byte(speech(1)))
	invite.tx.Respond(late)
	n.await("ACK", "tag=late")
	n.await("BYE", "tag=late", "Reason: SIP;cause=200").reply(200)
}

// The causes are those that IANA lists for RELEASE_CAUSE.
func TestEveryReleaseHasAReason(t *testing.T) {
	n, _, invite := earlyCall(t)
	invite.reply(180)
	n.await("CANCEL", "Reason: RELEASE_CAUSE;cause=6;")

	for status, reason := range map[int]string{408: "RELEASE_CAUSE;cause=5;", 481: "SIP;cause=481"} {
		n, phone, invite := earlyCall(t)
		invite.reply(200, speech(1))
		n.await("ACK")
		phone.do("hold")
		n.await("INVITE").reply(status)
		n.await("ACK")
		n.await("BYE", "Reason: "+reason)
	}

	n, phone := newPeer(t, with(func(ue *config.UE) { ue.Inactivity = 2 * time.Second }))
	phone.do("dial")
	n.await("INVITE").reply(200, speech(1))
	n.await("ACK")
	n.await("BYE", "Reason: RELEASE_CAUSE;cause=2;")

	n, _ = newPeer(t, autoAnswer)
	n.request(n.newDialog(), sip.Invite) // the ACK would need an answer, and is not sent
	n.await("180")
	n.await("200")
	n.await("BYE", "Reason: RELEASE_CAUSE;cause=4;")
}
