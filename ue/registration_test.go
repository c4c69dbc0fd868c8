package ue

import (
	"encoding/hex"
	"errors"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	securityServer = "ipsec-3gpp;q=0.9;alg=hmac-md5-96;ealg=aes-cbc;spi-c=700;spi-s=701;port-c=5066;port-s=5068"
	testGRUU       = "sip:phone@example.org;gr=urn:uuid:1"
)

// registrar is a peer that runs AKA.
type registrar struct {
	*peer
	subscriber config.Subscriber
	centre     *aka.Network
	expected   digest.Expected
	contact    string
}

func newRegistrar(t *testing.T, options ...option) (*registrar, *handset) {
	t.Helper()
	n, phone := newPeer(t, append([]option{throughPCSCF}, options...)...)
	r := &registrar{peer: n, subscriber: config.Default().Subscriber}
	var err error
	if r.centre, err = aka.NewNetwork(r.subscriber); err != nil {
		t.Fatal(err)
	}
	phone.do("switch-on")
	return r, phone
}

func (r *registrar) challenge(register arrival, flaw aka.Flaw) {
	vector := r.centre.Challenge(r.loop.Rand(register.TopVia().Branch()), flaw)
	challenge := digest.Challenge{Realm: r.subscriber.Domain, Nonce: vector.Nonce, Opaque: "o", Algorithm: digest.AKAv1, QOP: []string{digest.Auth}}
	r.expected = digest.Expected{Challenge: challenge, Username: r.subscriber.IMPI, Vector: vector}
	register.reply(401, "WWW-Authenticate: "+challenge.String(), "Security-Server: "+securityServer)
}

func (r *registrar) verify(request arrival, header string) digest.Credentials {
	r.t.Helper()
	credentials, err := digest.ParseCredentials(request.Get(header))
	r.expected.Method, r.expected.RequestURI = request.Method, request.RequestURIText()
	if err == nil {
		err = digest.Verify(credentials, r.expected)
	}
	if err != nil {
		r.t.Fatalf("%v in\n%s", err, request.Message)
	}
	return credentials
}

func (r *registrar) grant(register arrival, expires int) {
	r.contact = register.Contact().URI.String()
	register.reply(200,
		"Contact: <sip:other@192.0.2.9>;expires=7, "+register.Get("Contact")+`;pub-gruu="`+testGRUU+`";expires=`+strconv.Itoa(expires),
		"Service-Route: <sip:scscf.example.org;lr>", "P-Associated-URI: <"+r.subscriber.IMPUs[0]+">")
}

func ownEnd(t testing.TB, register arrival) secagree.Endpoint {
	t.Helper()
	list, err := secagree.Parse(register.Get("Security-Client"))
	if err != nil {
		t.Fatal(err)
	}
	return list[0].Endpoint
}

// authenticate takes an unprotected REGISTER through to the 200.
func (r *registrar) authenticate(first arrival, expires int) secagree.Endpoint {
	r.t.Helper()
	r.challenge(first, aka.NoFlaw)
	own := ownEnd(r.t, first)
	server := netip.AddrPortFrom(addrA, own.PortS)
	second := r.await("REGISTER", "Security-Verify: "+securityServer, "Security-Client: "+first.Get("Security-Client"), "@"+server.String())
	r.verify(second, "Authorization")
	if second.in.Source.Port() != own.PortC || second.in.Local.Port() != serverPort || second.TopVia().SentBy() != server.String() {
		r.t.Errorf("the REGISTER went from %v to %v with Via %v, after offering %+v", second.in.Source, second.in.Local, second.TopVia(), own)
	}
	r.grant(second, expires)
	r.toPhone = transaction.Hop{LocalPort: clientPort, Remote: server}
	return own
}

func (r *registrar) subscribed() *peerDialog {
	r.t.Helper()
	subscribe := r.await("SUBSCRIBE", "Event: reg", "Expires: 600000", "Contact: <"+testGRUU+">")
	subscribe.reply(200, "Expires: 600000")
	return dialogOf(subscribe)
}

func (r *registrar) notify(d *peerDialog, state, contact string) arrival {
	r.t.Helper()
	body := `<reginfo xmlns="urn:ietf:params:xml:ns:reginfo"><registration aor="` + r.subscriber.IMPUs[0] + `"><contact ` + contact +
		`><uri>` + r.contact + `</uri></contact></registration></reginfo>`
	r.request(d, sip.Notify, "Event: reg", "Subscription-State: "+state, "Content-Type: application/reginfo+xml", "\n"+body)
	return r.await("200", "P-Access-Network-Info")
}

func registered(t *testing.T, options ...option) (*registrar, *handset, *peerDialog) {
	t.Helper()
	r, phone := newRegistrar(t, options...)
	r.authenticate(r.await("REGISTER"), 600000)
	d := r.subscribed()
	r.wantSilence(time.Second)
	phone.wantEvents("registered sip:+12025550100@")
	return r, phone, d
}

func TestAKARegistration(t *testing.T) {
	r, phone := newRegistrar(t)
	phone.do("dial") // it waits
	first := r.await("REGISTER", `nonce="", uri="sip:ims.mnc001.mcc001.3gppnetwork.org", response=""`, "Proxy-Require: sec-agree",
		`+sip.instance="<urn:gsma:imei:00101000-000100-0>"`, "Supported: path, gruu", "Expires: 600000", ";rport",
		"!Security-Verify", "!P-Access-Network-Info", "!Route")
	own := r.authenticate(first, 600000)
	d := r.subscribed()
	invite := r.await("INVITE", "Route: <sip:192.0.2.2:5068;lr>, <sip:scscf.example.org;lr>", "Contact: <"+testGRUU+">;", "Security-Verify")
	invite.reply(100)
	if ok := r.notify(d, "active;expires=600000", `state="active" event="registered"`); ok.in.Source.Port() != own.PortC || ok.in.Local.Port() != serverPort {
		t.Errorf("the response went from %v to %v, want from port-c to port-s", ok.in.Source, ok.in.Local)
	}
	r.toPhone.Remote = phone.Addr()
	r.request(r.newDialog(), sip.Options)
	r.wantSilence(100 * time.Millisecond)
	phone.wantEvents("registered", "error ignored OPTIONS that came to the unprotected port")
}

// The times are those of TS 34.229-1 8.2.
func TestRefresh(t *testing.T) {
	r, _ := newRegistrar(t)
	own := r.authenticate(r.await("REGISTER"), 120)
	r.subscribed()
	for i, step := range []struct {
		within time.Duration
		next   int
	}{{60 * time.Second, 1200}, {600 * time.Second, 1800}, {1200 * time.Second, 600000}} {
		start := r.loop.Now()
		refresh := r.await("REGISTER", "Security-Verify")
		wantWithin(t, "the refresh", refresh.at-start, step.within-5*time.Second, step.within)
		next := ownEnd(t, refresh)
		if next.SPIC == own.SPIC || next.SPIS == own.SPIS || next.PortC == own.PortC || next.PortS != own.PortS || refresh.in.Source.Port() != own.PortC {
			t.Errorf("the refresh from %v offers %+v after %+v", refresh.in.Source, next, own)
		}
		if i == 1 {
			own = r.authenticate(refresh, step.next)
			continue
		}
		if nc := r.verify(refresh, "Authorization").NC; nc != "00000002" {
			t.Errorf("nc is %s on the second use of a nonce", nc)
		}
		r.grant(refresh, step.next)
	}
}

func TestBadChallenges(t *testing.T) {
	r, phone := newRegistrar(t)
	first := r.await("REGISTER")
	r.challenge(first, aka.BadMAC)
	second := r.await("REGISTER", `response=""`, "!auts", "!Security-Verify", "CSeq: 2 ", "Call-ID: "+first.CallID())
	r.challenge(second, aka.BadSQN)
	third := r.await("REGISTER", "!Security-Verify")
	if err := r.centre.Resync(r.expected.Vector, r.verify(third, "Authorization").AUTS); err != nil {
		t.Error(err)
	}
	if a, b, c := ownEnd(t, first), ownEnd(t, second), ownEnd(t, third); a.PortC == b.PortC || b.PortC == c.PortC || a.SPIC == b.SPIC {
		t.Errorf("an offer was repeated: %+v %+v %+v", a, b, c)
	}
	r.authenticate(third, 600000)
	r.subscribed()

	phone.do("switch-on")
	for range 3 {
		r.challenge(r.await("REGISTER"), aka.BadMAC)
	}
	r.wantSilence(time.Minute)
	phone.wantEvents("registered", "error registration failed: the MAC in AUTN is wrong")
}

func TestRESWithAZeroOctet(t *testing.T) {
	raw, err := os.ReadFile(fieldSamples + "401-aka-res-zero.sip")
	if err != nil {
		t.Fatal(err)
	}
	sample, _ := sip.Parse(raw)
	unhex := func(s string) []byte { b, _ := hex.DecodeString(s); return b }
	r, _ := newRegistrar(t, func(s *Setup) {
		card := &s.Config.Subscriber
		card.K, card.OP, card.OPc = unhex("3eb8f89d4cb95b7a3b42b587d32dc645"), nil, unhex("7b1f2be20e35bb15c76e3542a491840a")
	})
	r.await("REGISTER").reply(401, "WWW-Authenticate: "+sample.Get("WWW-Authenticate"), "Security-Server: "+sample.Get("Security-Server"))
	r.expected.Challenge, _ = digest.ParseChallenge(sample.Get("WWW-Authenticate"))
	r.expected.Username, r.expected.Vector.RES = r.subscriber.IMPI, unhex("9186000ec7fd90e3")
	r.verify(r.await("REGISTER", "qop=auth,"), "Authorization")
}

func TestIntervalTooBriefAndRetryAfter(t *testing.T) {
	r, _ := newRegistrar(t)
	r.await("REGISTER").reply(423, "Min-Expires: 800000")
	r.authenticate(r.await("REGISTER", "Expires: 800000"), 800000)
	refused := r.await("SUBSCRIBE")
	refused.reply(503, "Retry-After: 128 (overload)")
	again := r.await("SUBSCRIBE", "!"+refused.CallID())
	wantWithin(t, "the second SUBSCRIBE", again.at-refused.at, 128*time.Second, 129*time.Second)
}

func TestCallAfter503And504(t *testing.T) {
	r, phone, _ := registered(t)
	phone.do("dial")
	r.await("INVITE").reply(503, "Retry-After: 20")
	ack := r.await("ACK")
	phone.do("dial")
	invite := r.await("INVITE")
	wantWithin(t, "the second INVITE", invite.at-ack.at, 20*time.Second, 21*time.Second)
	invite.reply(504, "P-Asserted-Identity: <sip:scscf.example.org;lr>", "Content-Type: application/3gpp-ims+xml",
		"\n<ims-3gpp version=\"1\"><alternative-service><type>restoration</type><reason/><action>initial-registration</action></alternative-service></ims-3gpp>")
	r.await("ACK")
	r.authenticate(r.await("REGISTER", `response=""`, "!Security-Verify"), 600000)
	r.subscribed()
	phone.wantEvents("ended 503", "ended 504", "registered")
}

func TestRedialsOnceAfterRetryAfter(t *testing.T) {
	r, phone, _ := registered(t, with(func(ue *config.UE) { ue.Choices.Redial = true }))
	phone.do("dial sip:bob@example.org")
	r.await("INVITE").reply(503, "Retry-After: 20")
	ack := r.await("ACK")
	invite := r.await("INVITE", "INVITE sip:bob@example.org")
	wantWithin(t, "the second INVITE", invite.at-ack.at, 20*time.Second, 21*time.Second)
	invite.reply(503, "Retry-After: 20")
	r.await("ACK")
	r.wantSilence(time.Minute)
}

func TestSwitchOff(t *testing.T) {
	r, phone, d := registered(t, with(func(ue *config.UE) { ue.Choices.Unsubscribe = true }))
	phone.do("dial")
	r.await("INVITE").reply(200, speech(1))
	r.await("ACK")
	phone.do("switch-off")
	r.await("BYE").reply(200)
	r.await("SUBSCRIBE", "Expires: 0", "tag=net").reply(200, "Expires: 0")
	r.notify(d, "terminated", `state="active" event="registered"`)
	last := r.await("REGISTER", "Expires: 0", "Security-Verify")
	r.verify(last, "Authorization")
	last.reply(200)
	r.wantSilence(time.Minute)
	phone.wantEvents("established", "ended", "switched-off")
	if err := phone.try("dial"); err == nil || !strings.Contains(err.Error(), "switched off") {
		t.Errorf("dialling while switched off: %v", err)
	}
}

func TestNetworkShortensAndEndsTheRegistration(t *testing.T) {
	r, phone, d := registered(t)
	notified := r.notify(d, "active", `state="active" event="shortened" expires="60"`)
	refresh := r.await("REGISTER", "Security-Verify")
	wantWithin(t, "the refresh", refresh.at-notified.at, 25*time.Second, 30*time.Second)
	r.grant(refresh, 600000)
	r.notify(d, "terminated", `state="terminated" event="deactivated"`)
	r.await("REGISTER", "!Security-Verify")
	phone.wantEvents("registered", "deregistered deactivated")
}

func TestDigestBehindAPlainProxy(t *testing.T) {
	r, phone := newRegistrar(t, with(func(ue *config.UE) { ue.Auth, ue.Access = config.Digest, config.Fixed }))
	challenge := func(request arrival, status int, header, nonce string) {
		c := digest.Challenge{Realm: "example.org", Nonce: nonce, QOP: []string{digest.Auth}}
		r.expected = digest.Expected{Challenge: c, Username: r.subscriber.IMPI, Password: r.subscriber.Password}
		request.reply(status, header+": "+c.String())
	}
	challenge(r.await("REGISTER", `nonce=""`, "!sec-agree", "!Security-Client"), 401, "WWW-Authenticate", "one")
	second := r.await("REGISTER", "dsl-location")
	r.verify(second, "Authorization")
	second.reply(200, "Contact: "+second.Get("Contact")+";expires=3600")
	r.await("SUBSCRIBE").reply(489)
	phone.do("dial 5550150")
	challenge(r.await("INVITE", "INVITE tel:5550150;phone-context=ims.", "Route: <sip:192.0.2.2:5060;lr>\r"), 407, "Proxy-Authenticate", "two")
	r.await("ACK")
	invite := r.await("INVITE", "CSeq: 2 ", "@192.0.2.1:5060>")
	r.verify(invite, "Proxy-Authorization")
	invite.reply(200, speech(1), "Record-Route: <sip:far.example.org;lr>, <sip:192.0.2.2;lr>")
	r.await("ACK", "CSeq: 2 ", invite.Get("Proxy-Authorization"), "Route: <sip:192.0.2.2;lr>, <sip:far.example.org;lr>")
	phone.do("hang-up")
	r.verify(r.await("BYE", "nc=00000002"), "Proxy-Authorization")

	phone.events = nil
	phone.do("switch-on")
	challenge(r.await("REGISTER"), 401, "WWW-Authenticate", "three")
	challenge(r.await("REGISTER"), 401, "WWW-Authenticate", "four")
	r.wantSilence(time.Minute)
	phone.wantEvents("error registration failed: the network refused the password")
}

func TestGIBA(t *testing.T) {
	r, _ := newRegistrar(t, with(func(ue *config.UE) { ue.Auth = config.GIBA }))
	r.grant(r.await("REGISTER", "From: <sip:001010123456789@ims.mnc001.mcc001.3gppnetwork.org>", "!Authorization", "!sec-agree"), 600000)
	r.await("SUBSCRIBE", "From: <sip:+12025550100@", "Route: <sip:192.0.2.2:5060;lr>, <sip:scscf.example.org;lr>")
}

func TestRegistrationWithNoAnswer(t *testing.T) {
	r, phone := newRegistrar(t)
	r.await("REGISTER")
	phone.do("dial")
	r.wantSilence(time.Minute)
	phone.wantEvents("error registration failed: 408", "error cannot dial: the phone is not registered")
}

func TestAPhoneThatRegistersAgainAndAgainFreesItsOldestPorts(t *testing.T) {
	r, phone := newRegistrar(t)
	var clientPorts []uint16
	for range 33 { // each leaves two ports behind
		clientPorts = append(clientPorts, ownEnd(t, r.await("REGISTER")).PortC)
		phone.do("switch-on")
	}
	for i, wanted := range []error{nil, network.ErrPortInUse} {
		if _, err := phone.host.ListenUDP(clientPorts[i], func(netip.AddrPort, []byte) {}); !errors.Is(err, wanted) {
			t.Errorf("binding the port of registration %d gives %v, want %v", i+1, err, wanted)
		}
	}
}
