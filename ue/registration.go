package ue

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
)

const (
	// longExpiry is what a UE asks for, in REGISTER and SUBSCRIBE alike (TS 24.229 5.1.1.2.1, 5.1.1.3).
	longExpiry = 600000 * time.Second
	// maxRegisters is how many requests one attempt to register may take.
	maxRegisters = 8
	// maxInvalidChallenges in a row are answered (TS 24.229 5.1.1.5.12).
	maxInvalidChallenges = 2
)

// registration is the normal or the emergency registration (TS 24.229 5.1.1, 5.1.6.2).
type registration struct {
	phone     *Phone
	emergency bool
	identity  string
	dialog    dialog.Dialog
	security  security
	expiry    time.Duration // that we ask for
	timer     *clock.Timer  // for the refresh, or for a new attempt

	pending     *request
	leaving     bool
	sent        int // requests in this attempt
	invalid     int // challenges in a row
	answered    bool
	credentials *credentials
	refused     digest.Challenge // the last challenge, if its MAC was wrong

	// What the network granted.
	active          bool
	defaultIdentity string
	gruu            string
	serviceRoute    []string
	subscription    *subscription
}

func (p *Phone) newRegistration(emergency bool) *registration {
	subscriber := &p.setup.Config.Subscriber
	r := &registration{phone: p, emergency: emergency, identity: subscriber.IMPUs[0], security: security{phone: p}, expiry: longExpiry}
	r.defaultIdentity = r.identity
	if p.ue.Auth == config.GIBA && !emergency {
		r.identity = temporaryIdentity(subscriber)
	}
	r.timer = p.loop.NewTimer(r.timeUp)
	return r
}

func (r *registration) registered() bool { return r != nil && r.active }

func (r *registration) busy() bool { return r != nil && (r.pending != nil || r.leaving) }

func (r *registration) link() link { return link{phone: r.phone, registration: r} }

// start makes an initial registration, in place of any that there is.
func (r *registration) start() {
	r.stop()
	r.newCallID()
	r.renew()
}

func (r *registration) newCallID() {
	p, identity := r.phone, "<"+r.identity+">"
	r.dialog = dialog.Start(p.token(), identity, p.token(), identity, sip.URI{Scheme: "sip", Host: p.setup.Config.Subscriber.Domain})
}

// stop forgets the registration, with no signalling. It does nothing on nil.
func (r *registration) stop() {
	if r == nil {
		return
	}
	r.pending.close()
	r.timer.Stop()
	r.subscription.stop()
	r.security.release()
	r.pending, r.subscription, r.credentials, r.refused = nil, nil, nil, digest.Challenge{}
	r.active, r.leaving, r.gruu, r.serviceRoute = false, false, "", nil
}

func (r *registration) timeUp() {
	switch call := r.phone.call; {
	case r.busy():
	case !r.active:
		r.start()
	case r.emergency && (call == nil || call.link.registration != r):
		r.stop() // it is refreshed only for a call in progress (TS 24.229 5.1.6.4)
	default:
		r.renew()
	}
}

// renew begins an attempt: to register, to refresh or, when leaving, to de-register.
func (r *registration) renew() {
	r.sent, r.invalid, r.answered = 0, 0, false
	r.sendWithNewPorts()
}

func (r *registration) sendWithNewPorts() {
	if r.phone.ue.Auth == config.AKA {
		if err := r.security.propose(); err != nil {
			r.fail(err)
			return
		}
	}
	r.send()
}

// leave de-registers, after ending the subscription if the phone is set to.
func (r *registration) leave() {
	r.leaving = true
	if r.phone.ue.Choices.Unsubscribe && r.subscription.end(r.renew) {
		return
	}
	r.renew()
}

func (r *registration) send() {
	r.sent++
	l := link{phone: r.phone, registration: r, registering: true}
	r.pending = &request{link: l, dialog: &r.dialog, method: sip.Register, fill: r.fill, onResponse: r.receive}
	r.pending.send()
}

func (r *registration) contactURI() string {
	uri := "sip:" + link{phone: r.phone, registration: r, registering: true}.sentBy()
	if r.emergency {
		uri += ";sos"
	}
	return uri
}

func (r *registration) fill(b *sip.Builder) {
	p := r.phone
	contact, supported, expiry := "<"+r.contactURI()+">"+p.featureTags(), "path", r.expiry
	if p.ue.GRUU {
		contact, supported = contact+p.instanceTag(), "path, gruu"
	}
	if r.leaving {
		expiry = 0
	}
	b.Add("Contact", contact).Add("Expires", inSeconds(expiry)).Add("Supported", supported)
	if p.ue.Auth == config.AKA {
		b.Set("Require", "sec-agree").Set("Proxy-Require", "sec-agree").Add("Security-Client", r.security.client())
		if r.security.inUse(true) == nil {
			b.Remove("P-Access-Network-Info") // the cell is not for the clear (TS 24.229 5.1.1.2.1)
		}
	}
	switch subscriber := &p.setup.Config.Subscriber; {
	case r.credentials != nil:
		r.credentials.sign(p, b, "Authorization")
	case p.ue.Auth != config.GIBA:
		b.Add("Authorization", digest.Credentials{
			Username: subscriber.IMPI, Realm: cmp.Or(r.refused.Realm, subscriber.Domain), URI: "sip:" + subscriber.Domain,
			Nonce: r.refused.Nonce, Opaque: r.refused.Opaque, Algorithm: r.refused.Algorithm,
		}.String())
	}
}

func (r *registration) receive(m *sip.Message) {
	if m.Status < 200 {
		return
	}
	r.pending = nil
	least, _ := seconds(m.Get("Min-Expires"))
	switch {
	case succeeded(m) && r.leaving:
		r.stop()
	case succeeded(m):
		r.granted(m)
	case r.sent == maxRegisters:
		r.fail(fmt.Errorf("%s, after the limit of %d requests", outcome(m), maxRegisters))
	case m.Status == 401:
		if err := r.challenged(m); err != nil {
			r.fail(err)
		}
	case m.Status == 423 && !r.leaving:
		r.expiry, r.answered = max(r.expiry, least), false
		r.send()
	default:
		r.refusedWith(m)
	}
	r.phone.advance()
}

func (r *registration) refusedWith(m *sip.Message) {
	if r.active && !r.leaving && (m.Status == 408 || m.Status == 500 || m.Status == 504) {
		r.start() // TS 24.229 5.1.1.4.1
		return
	}
	wait, retry := seconds(m.Get("Retry-After"))
	retry = retry && !r.leaving && !r.emergency
	r.fail(errors.New(outcome(m)))
	if retry {
		r.timer.Reset(max(wait, time.Second))
	}
}

func (r *registration) fail(err error) {
	what := "registration"
	if r.leaving {
		what = "de-registration"
	} else if r.emergency {
		what = "emergency registration"
	}
	r.phone.emit(Error, what+" failed: "+err.Error())
	r.stop()
}

func (r *registration) challenged(m *sip.Message) error {
	p, algorithm := r.phone, digest.MD5
	if p.ue.Auth == config.AKA {
		algorithm = digest.AKAv1
	}
	challenge, found := findChallenge(m, "WWW-Authenticate", algorithm)
	switch {
	case !found || p.ue.Auth == config.GIBA:
		return fmt.Errorf("the 401 has no challenge that suits ue.auth: %s", p.ue.Auth)
	case p.ue.Auth == config.AKA:
		return r.authenticate(challenge, m)
	case r.answered && !challenge.Stale:
		return errors.New("the network refused the password")
	}
	r.answered = true
	r.credentials = &credentials{challenge: challenge, password: []byte(p.setup.Config.Subscriber.Password)}
	r.send()
	return nil
}

// authenticate answers an AKA challenge, or says what is wrong with it (TS 24.229 5.1.1.5.1, 5.1.1.5.3).
func (r *registration) authenticate(challenge digest.Challenge, m *sip.Message) error {
	answer, err := r.phone.usim.Authenticate(challenge.Nonce)
	if err != nil && !errors.Is(err, aka.ErrMAC) {
		return err
	}
	r.credentials, r.refused = &credentials{challenge: challenge, password: r.phone.setup.Fault.RES(answer.RES), auts: answer.AUTS}, digest.Challenge{}
	if err == nil && answer.AUTS == "" {
		r.invalid = 0
		r.secure(m)
		return nil
	}
	if r.invalid++; r.invalid > maxInvalidChallenges {
		return cmp.Or(err, errors.New("the network's sequence number stays out of range"))
	}
	if err != nil {
		r.credentials, r.refused = nil, challenge
	}
	r.sendWithNewPorts()
	return nil
}

// secure answers over a temporary association. Without one, it starts again under a new Call-ID.
func (r *registration) secure(challenge *sip.Message) {
	if err := r.security.agree(challenge); err != nil {
		r.phone.emit(Error, err.Error())
		r.credentials = nil
		r.newCallID()
		r.sendWithNewPorts()
		return
	}
	r.send()
}

func (r *registration) granted(m *sip.Message) {
	p, binding := r.phone, r.binding(m)
	expiry, found := seconds(cmp.Or(binding.Params.Get("expires"), m.Get("Expires")))
	if !found {
		expiry = r.expiry
	}
	if expiry == 0 {
		r.fail(errors.New("the network granted no time"))
		return
	}
	r.security.establish()
	r.timer.Reset(refreshTime(expiry))
	r.gruu, r.serviceRoute = "", nil
	if gruu, err := sip.ParseURI(binding.Params.Get("pub-gruu")); err == nil && p.ue.GRUU {
		r.gruu = gruu.String()
	}
	for _, h := range m.List("Service-Route") {
		r.serviceRoute = append(r.serviceRoute, h.Value)
	}
	if associated := m.Addresses("P-Associated-URI"); len(associated) > 0 && associated[0].URI.IsSIP() && !r.emergency {
		r.defaultIdentity = associated[0].URI.String()
	}
	first := !r.active
	r.active = true
	if r.emergency {
		p.emit(EmergencyRegistered, r.defaultIdentity)
		return
	}
	p.emit(Registered, r.defaultIdentity)
	if first {
		r.subscription = r.subscribe()
	}
}

// binding finds our own among the contacts of a 2xx.
func (r *registration) binding(m *sip.Message) sip.Address {
	for _, contact := range m.Addresses("Contact") {
		if r.isOwnContact(contact.URI) {
			return contact
		}
	}
	return sip.Address{}
}

func (r *registration) isOwnContact(uri sip.URI) bool {
	own, _ := sip.ParseURI(r.contactURI())
	return uri.Equal(own) && uri.Params.Has("sos") == r.emergency
}

// refreshTime is 600 s before the end, or half way through a short period (TS 24.229 5.1.1.4.1).
// It is a little early, so that the request arrives by then.
func refreshTime(expiry time.Duration) time.Duration {
	due := max(expiry/2, expiry-600*time.Second)
	return due - min(due/10, 2*time.Second)
}

// restoreAfter registers afresh when a 504 says that the network has lost the registration (TS 24.229 5.1.2A.1.6).
func (r *registration) restoreAfter(m *sip.Message) {
	if m.Status != 504 || !r.registered() || r.busy() || r.emergency {
		return
	}
	part, _ := m.Part(imsType)
	if body := string(part.Body); strings.Contains(body, "restoration") && strings.Contains(body, "initial-registration") {
		r.start()
	}
}
