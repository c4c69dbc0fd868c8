package ue

import (
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
)

// These tests have a registrar with the habits of real IMS cores.

const (
	barred   = "sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org"
	telFirst = "P-Associated-URI: <tel:+15550101>, <sip:+15550101@example.org>"
	path     = "<sip:term@pcscf.example.org;lr>"
)

// onCore starts a phone that has only the identity of its IMSI, and registers with no challenge.
func onCore(t *testing.T, options ...option) (*peer, *handset) {
	t.Helper()
	imsiOnly := func(s *Setup) { s.Config.UE.Auth, s.Config.Subscriber.IMPUs = config.GIBA, []string{barred} }
	n, phone := newPeer(t, append([]option{throughPCSCF, imsiOnly}, options...)...)
	phone.do("switch-on")
	return n, phone
}

func grantFor(register arrival, seconds string, lines ...string) {
	register.reply(200, append(lines, "Contact: "+register.Get("Contact")+";expires="+seconds, "Path: "+path, "Service-Route: <sip:orig@scscf.example.org;lr>")...)
}

// registeredOnCore returns the REGISTER and the SUBSCRIBE too.
func registeredOnCore(t *testing.T, options ...option) (n *peer, phone *handset, register, subscribe arrival) {
	t.Helper()
	n, phone = onCore(t, options...)
	register = n.await("REGISTER")
	grantFor(register, "600000", telFirst)
	subscribe = n.await("SUBSCRIBE")
	subscribe.reply(200, "Expires: 600000")
	n.wantSilence(time.Second)
	phone.wantEvents("registered sip:+15550101@example.org")
	return n, phone, register, subscribe
}

func TestNeverUsesABarredIdentity(t *testing.T) {
	for associated, want := range map[string]string{telFirst: "sip:+15550101@example.org", "P-Associated-URI: <tel:+15550101>": "tel:+15550101"} {
		n, phone := onCore(t, with(func(ue *config.UE) { ue.Location = true }))
		grantFor(n.await("REGISTER", "From: <"+barred), "600000", associated)
		n.await("SUBSCRIBE", "SUBSCRIBE "+want+" ", "From: <"+want+">", "!"+barred).reply(200, "Expires: 600000")
		phone.do("dial")
		n.await("INVITE", "From: <"+want+">", "P-Preferred-Identity: <"+want+">", "!"+barred).reply(486)
		n.await("ACK")
		phone.do("dial-emergency")
		grantFor(n.await("REGISTER", ";sos>", "From: <"+want+">"), "3600", associated)
		n.await("INVITE", "From: <"+want+">", "P-Preferred-Identity: <"+want+">", "!"+barred)
		phone.wantEvents("registered "+want, "ended 486", "emergency-registered "+want)
	}
}

func TestEmergencyRegistrationLearnsThatItsIdentityIsBarred(t *testing.T) {
	n, phone := onCore(t)
	n.await("REGISTER").reply(403)
	phone.do("dial-emergency")
	grantFor(n.await("REGISTER", ";sos>", "From: <"+barred), "3600", telFirst)
	n.await("INVITE", "From: <sip:+15550101@example.org>", "!"+barred)
}

func TestFollowsNoticesForEveryIdentity(t *testing.T) {
	const gone, stays = `state="terminated" event="rejected"`, `state="active" event="registered"`
	for name, c := range map[string]struct {
		contacts map[string]string
		events   []string
	}{
		"the tel URI":        {map[string]string{"tel:+15550101": gone}, []string{"deregistered rejected"}},
		"the SIP URI":        {map[string]string{"sip:+15550101@EXAMPLE.org;user=phone": gone}, []string{"deregistered rejected"}},
		"the registered one": {map[string]string{barred: gone}, []string{"deregistered rejected"}},
		"one of two":         {map[string]string{"tel:+15550101": gone, "sip:+15550101@example.org": stays}, nil},
		"another user's":     {map[string]string{"sip:other@example.org": gone}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			n, phone, register, subscribe := registeredOnCore(t)
			body := `<reginfo xmlns="urn:ietf:params:xml:ns:reginfo">`
			for aor, state := range c.contacts {
				body += `<registration aor="` + aor + `"><contact ` + state + `><uri>` + register.Contact().URI.String() + `</uri></contact></registration>`
			}
			n.request(dialogOf(subscribe), sip.Notify, "Event: reg", "Subscription-State: active", "Content-Type: application/reginfo+xml", "\n"+body+"</reginfo>")
			n.await("200")
			n.wantSilence(time.Hour)
			phone.wantEvents(c.events...)
		})
	}
}

func TestRefreshesByTheShortestTimeWithoutItsContact(t *testing.T) {
	for _, lines := range [][]string{
		{"Contact: <sip:203.0.113.9:40000>;expires=120"},
		{"Contact: <sip:a@203.0.113.9>;expires=3600, <sip:b@203.0.113.9>;expires=120, <sip:old@203.0.113.9>;expires=0"},
		{"Contact: <sip:a@203.0.113.9>;expires=3600", "Expires: 120"},
		{"Expires: 120"},
	} {
		n, _ := onCore(t)
		first := n.await("REGISTER")
		first.reply(200, lines...)
		n.await("SUBSCRIBE").reply(200, "Expires: 600000")
		wantWithin(t, "the refresh", n.await("REGISTER").at-first.at, 55*time.Second, 60*time.Second)
	}
}

func TestReportsA200WithNoBinding(t *testing.T) {
	n, phone := onCore(t)
	n.await("REGISTER").reply(200, "Contact: ")
	n.wantSilence(time.Second)
	phone.wantEvents("error registration failed: the 200 lists no binding")
}

// The times are those of RFC 5626 4.5.
func TestBacksOffAfterFailures(t *testing.T) {
	n, phone := onCore(t)
	last := n.await("REGISTER")
	for _, longest := range []time.Duration{time.Minute, 2 * time.Minute, 4 * time.Minute, 8 * time.Minute, 16 * time.Minute, 30 * time.Minute, 30 * time.Minute} {
		last.reply(503)
		next := n.await("REGISTER")
		wantWithin(t, "the next try", next.at-last.at, longest/2, longest)
		phone.wantEvents("error registration failed: 503 Service Unavailable; the next try is in ")
		last = next
	}
	grantFor(last, "120")
	n.await("SUBSCRIBE").reply(200, "Expires: 600000")
	refresh := n.await("REGISTER", "Call-ID: "+last.CallID())
	refresh.reply(403)
	afresh := n.await("REGISTER", "!"+last.CallID())
	wantWithin(t, "the initial registration", afresh.at-refresh.at, 0, time.Second)
	phone.wantEvents("registered", "error the refresh of the registration failed: 403")
	afresh.reply(403)
	wantWithin(t, "the first try after a success", n.await("REGISTER").at-afresh.at, 30*time.Second, 60*time.Second)
}

// The reasons are those of RFC 6665 4.1.3.
func TestSubscribesAnewIfTheReasonInvitesIt(t *testing.T) {
	for reason, least := range map[string]time.Duration{
		"deactivated": 0, "timeout": 0, "probation;retry-after=90": 90 * time.Second, "giveup": 30 * time.Second, "rejected": -1, "noresource": -1,
	} {
		n, _, _, first := registeredOnCore(t)
		n.request(dialogOf(first), sip.Notify, "Event: reg", "Subscription-State: terminated;reason="+reason)
		ended := n.await("200")
		if least < 0 {
			n.wantSilence(time.Hour)
			continue
		}
		again := n.await("SUBSCRIBE", "!"+first.CallID(), "Expires: 600000")
		wantWithin(t, "the SUBSCRIBE after "+reason, again.at-ended.at, least, least+time.Second)
	}
}

func (r *registrar) challengeWithoutAgreement(register arrival) {
	vector := r.centre.Challenge(r.loop.Rand(register.TopVia().Branch()), aka.NoFlaw)
	challenge := digest.Challenge{Realm: r.subscriber.Domain, Nonce: vector.Nonce, Algorithm: digest.AKAv1, QOP: []string{digest.Auth}}
	r.expected = digest.Expected{Challenge: challenge, Username: r.subscriber.IMPI, Vector: vector}
	register.reply(401, "WWW-Authenticate: "+challenge.String())
}

func secAgreeOptional(s *Setup) { s.Config.UE.SecAgreeOptional = true }

func TestChallengeWithoutSecurityServer(t *testing.T) {
	for cause, options := range map[string][]option{
		" (ue.sec-agree-optional allows":     nil,
		", and the phone does not fall back": {secAgreeOptional, func(s *Setup) { s.Config.ESP = true }},
	} {
		r, phone := newRegistrar(t, options...)
		first := r.await("REGISTER")
		r.challengeWithoutAgreement(first)
		second := r.await("REGISTER", `response=""`, "!"+first.CallID())
		r.challengeWithoutAgreement(second)
		wantWithin(t, "the third REGISTER", r.await("REGISTER", `response=""`).at-second.at, 30*time.Second, 60*time.Second)
		phone.wantEvents("error registration failed: the 401 has no Security-Server" + cause)
	}
}

func TestAKAWithoutASecurityAgreement(t *testing.T) {
	r, phone := newRegistrar(t, secAgreeOptional)
	r.challengeWithoutAgreement(r.await("REGISTER", "Security-Client"))
	second := r.await("REGISTER", "!sec-agree", "!Security-", "@192.0.2.1:5060>")
	r.verify(second, "Authorization")
	r.grant(second, 600000)
	r.subscribed()
	r.request(r.newDialog(), sip.Options)
	r.await("200")
	phone.wantEvents("registered")

	phone.do("switch-on")
	r.await("REGISTER").reply(420, "Unsupported: sec-agree")
	r.await("REGISTER", "!sec-agree")
}

func alternativeService(kind, action string) []string {
	return []string{
		"Content-Type: application/3gpp-ims+xml",
		"\n<ims-3gpp version=\"1\"><alternative-service><type>" + kind + "</type><reason/><action>" + action + "</action></alternative-service></ims-3gpp>",
	}
}

func TestOnlyTheNetworkCanAskForRestoration(t *testing.T) {
	for asserted, obeyed := range map[string]bool{path: true, "<sip:orig@scscf.example.org>": true, "<sip:callee@example.org>": false} {
		n, phone, _, _ := registeredOnCore(t)
		phone.do("dial")
		n.await("INVITE").reply(504, append(alternativeService("restoration", "initial-registration"), "P-Asserted-Identity: "+asserted)...)
		if n.await("ACK"); obeyed {
			n.await("REGISTER")
			continue
		}
		n.wantSilence(time.Minute)
		phone.wantEvents("ended 504", "error ignored a 504")
	}
}

func TestNamesItselfAsRealPhonesDo(t *testing.T) {
	const product = ": PRD-IR92/13 term-imsloop/"
	n, phone, register, subscribe := registeredOnCore(t, with(func(ue *config.UE) { ue.GRUU = false }))
	wantText(t, register.Message, "User-Agent"+product, "Allow: INVITE, ACK", `+sip.instance="<urn:gsma:imei:`, "!gruu")
	user := register.Contact().URI.User
	if !regexp.MustCompile(`^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`).MatchString(user) {
		t.Errorf("the Contact's user %q is no UUID", user)
	}
	wantText(t, subscribe.Message, "User-Agent"+product, "Contact: <sip:"+user+"@")
	phone.do("dial")
	invite := n.await("INVITE", "User-Agent"+product, "P-Early-Media: supported", ", 199")
	invite.reply(180)
	phone.do("hang-up")
	n.await("CANCEL", "User-Agent"+product, "Reason: RELEASE_CAUSE;cause=1;").reply(200)
	invite.reply(487)
	n.await("ACK", "User-Agent"+product)
	n.request(n.newDialog(), sip.Options)
	n.await("200", "Server"+product)
}

func TestFollowsTheTransportOfARoute(t *testing.T) {
	for param, transport := range map[string]string{";transport=tcp": "TCP", "": "UDP"} {
		n, phone, _, _ := registeredOnCore(t)
		phone.do("dial")
		n.await("INVITE").reply(200, speech(1, inactive), "Record-Route: <sip:far.example.org;transport=tcp;lr>, <sip:192.0.2.2"+param+";lr>")
		ack := n.await("ACK")
		phone.do("hang-up")
		for _, request := range []arrival{ack, n.await("BYE")} {
			if !strings.EqualFold(string(request.in.Transport), transport) {
				t.Errorf("%s came over %s, want %s", request.Method, request.in.Transport, transport)
			}
		}
	}
}

func TestRegistersAfreshFromANewAddress(t *testing.T) {
	n, _ := newPeer(t)
	phone := n.attach(n.net.Host(netip.MustParseAddr("192.0.2.10")), throughPCSCF, with(func(ue *config.UE) { ue.Auth = config.GIBA }))
	phone.do("switch-on", "register-emergency", "change-address") // each waits for the one before
	grantFor(n.await("REGISTER", "@192.0.2.10:5060>"), "3600")
	n.await("SUBSCRIBE").reply(200)
	grantFor(n.await("REGISTER", "@192.0.2.10:5060;sos>"), "3600")
	grantFor(n.await("REGISTER", "@192.0.2.11:5060;sos>", "CSeq: 1 "), "3600")
	if normal := n.await("REGISTER", "@192.0.2.11:5060>", "CSeq: 1 "); normal.in.Source.Addr().String() != "192.0.2.11" {
		t.Errorf("the REGISTER came from %v", normal.in.Source)
	}
}
