package registration

import (
	"fmt"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

const (
	// longExpiry is what a UE asks for, in REGISTER and SUBSCRIBE alike (TS 24.229 5.1.1.2.1, 5.1.1.3).
	longExpiry = 600000 * time.Second
	// maxRegisters is how many requests one procedure may take.
	maxRegisters = 8
)

// Registration is the normal or the emergency registration.
type Registration struct {
	table     *Table
	agent     *ua.Agent
	emergency bool
	identity  string // that is registered
	dialog    dialog.Dialog
	security  security
	auth      authentication
	expiry    time.Duration // that we ask for
	timer     *clock.Timer  // for the refresh, or for a new try

	pending *ua.Request
	leaving bool
	sent    int // requests in this procedure
	// failures counts the procedures that have failed since the last that succeeded.
	failures int

	active       bool
	binding      ua.Binding
	identities   []sip.Uri                  // that the network has associated with it, the default first
	contact      sip.Uri                    // as the network has it
	subscription *subscription.Subscription // to the reg event package
}

func (t *Table) newRegistration(emergency bool) *Registration {
	a := t.agent
	r := &Registration{table: t, agent: a, emergency: emergency, identity: a.Subscriber.IMPUs[0], security: security{table: t}, expiry: longExpiry}
	if emergency && t.Normal != nil && t.Normal.bars(r.identity) {
		r.identity = t.Normal.binding.Identity
	}
	r.binding.Identity = r.identity
	if a.UE.Auth == config.GIBA && !emergency {
		r.identity = a.TemporaryIdentity()
	}
	r.timer = a.Loop.NewTimer(r.timeUp)
	return r
}

// Registered reports whether the network has granted the registration. It is false on nil.
func (r *Registration) Registered() bool { return r != nil && r.active }

// Busy reports whether a procedure is under way. It is false on nil.
func (r *Registration) Busy() bool { return r != nil && (r.pending != nil || r.leaving) }

// Binding is what the network granted.
func (r *Registration) Binding() ua.Binding { return r.binding }

// Association is the security association for a REGISTER or for any other request, or nil.
func (r *Registration) Association(registering bool) *ua.Association {
	return r.security.inUse(registering)
}

// Link is the way of requests under the registration.
func (r *Registration) Link() ua.Link { return ua.Link{Agent: r.agent, Registration: r} }

func (r *Registration) registerLink() ua.Link {
	return ua.Link{Agent: r.agent, Registration: r, Registering: true}
}

// start makes an initial registration, in place of any that there is.
func (r *Registration) start() {
	r.stop()
	r.newCallID()
	r.Renew()
}

func (r *Registration) newCallID() {
	a, identity := r.agent, "<"+r.identity+">"
	r.dialog = dialog.Start(a.Token(), identity, a.Token(), identity, sip.Uri{Scheme: "sip", Host: a.Subscriber.Domain})
}

// stop forgets the registration, with no signalling. It does nothing on nil.
func (r *Registration) stop() {
	if r == nil {
		return
	}
	r.pending.Close()
	r.timer.Stop()
	r.subscription.Stop()
	r.security.release()
	r.pending, r.subscription, r.auth = nil, nil, authentication{}
	r.active, r.leaving, r.binding = false, false, ua.Binding{Identity: r.binding.Identity}
}

func (r *Registration) timeUp() {
	switch {
	case r.Busy():
	case !r.active:
		r.start()
	case r.emergency && !r.table.options.HasCall(r):
		r.stop() // it is refreshed only for a call in progress (TS 24.229 5.1.6.4)
	default:
		r.Renew()
	}
}

// Renew begins a procedure: to register, to refresh or, when leaving, to de-register.
func (r *Registration) Renew() {
	r.sent, r.auth.invalid, r.auth.answered, r.auth.restarted = 0, 0, false, false
	r.sendWithNewPorts()
}

// Deregister ends the registration, after ending the subscription if the phone is set to.
func (r *Registration) Deregister() {
	r.leaving = true
	if r.agent.UE.Choices.Unsubscribe && r.subscription.End(r.Renew) {
		return
	}
	r.Renew()
}

func (r *Registration) sendWithNewPorts() {
	if r.security.wanted() {
		if err := r.security.propose(); err != nil {
			r.fail(err)
			return
		}
	}
	r.send()
}

func (r *Registration) send() {
	r.sent++
	r.pending = &ua.Request{Link: r.registerLink(), Dialog: &r.dialog, Method: sip.REGISTER, Fill: r.fill, OnResponse: r.receive}
	r.pending.Send()
}

func (r *Registration) contactURI() *sip.Uri {
	uri := r.registerLink().ContactURI()
	if r.emergency {
		uri.UriParams.Add("sos", "")
	}
	return &uri
}

func (r *Registration) fill(m *message.Message) {
	a := r.agent
	contact, supported, expiry := "<"+r.contactURI().String()+">"+a.FeatureTags()+a.RegistrationTags(r.emergency), "path", r.expiry
	if a.UE.GRUU {
		supported = "path, gruu"
	}
	if r.leaving {
		expiry = 0
	}
	m.Add("Contact", contact+a.InstanceTag()).Add("Expires", message.FormatSeconds(expiry)).Add("Supported", supported).Add("Allow", a.Allow())
	if r.security.wanted() {
		m.Set("Require", "sec-agree").Set("Proxy-Require", "sec-agree").Add("Security-Client", r.security.client())
	}
	if a.UE.Auth == config.AKA && r.security.inUse(true) == nil {
		m.Remove("P-Access-Network-Info") // the cell is not for the clear (TS 24.229 5.1.1.2.1)
	}
	r.auth.authorize(a, m)
}

func (r *Registration) receive(m *message.Message) {
	if m.Status < 200 {
		return
	}
	r.pending = nil
	switch {
	case m.Succeeded() && r.leaving:
		r.stop()
	case m.Succeeded():
		r.granted(m)
	case r.sent == maxRegisters:
		r.failAndRetry(fmt.Errorf("%s, after the limit of %d requests", m.Outcome(), maxRegisters), r.backOff())
	case m.Status == 401:
		if err := r.challenged(m); err != nil {
			r.fail(err)
		}
	case m.Status == 423 && !r.leaving:
		least, _ := m.Seconds("Min-Expires")
		r.expiry, r.auth.answered = max(r.expiry, least), false
		r.send()
	case m.Status == 420 && m.HasToken("Unsupported", "sec-agree") && r.security.waive():
		r.send()
	default:
		r.refused(m)
	}
	r.table.options.OnChange()
}
