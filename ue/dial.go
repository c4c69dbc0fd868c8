package ue

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

var errBusy = errors.New("there is a call already")

// checkDial finds what waiting cannot cure.
func (p *Phone) checkDial(a user.Action) error {
	switch {
	case slices.ContainsFunc(p.queue, queued.dials):
		return errBusy
	case p.calls.Any((*call.Call).Active):
		return fmt.Errorf("%w, and it is not on hold", errBusy)
	case len(p.calls.Live()) >= call.MaxCalls && !p.emergencyService(a).IsSOS():
		return fmt.Errorf("the limit of %d calls is reached", call.MaxCalls)
	case a.Verb == user.DialVideo && !p.agent.UE.Video:
		return call.ErrNoVideo
	}
	_, _, err := p.destination(a)
	return err
}

// callForHelp goes ahead of any other call.
func (p *Phone) callForHelp(q queued) error {
	if p.calls.Any(func(c *call.Call) bool { return c.IsEmergency() && !c.Ending() }) {
		return errBusy
	}
	p.dropQueued(func(queued) bool { return true })
	p.switchingOff, p.off = false, false
	p.calls.HangUpAll()
	if p.agent.PCSCF.IsValid() {
		p.queue = append(p.queue, queued{Action: user.Action{Verb: user.RegisterEmergency}})
	}
	return p.startOrQueue(q)
}

// destination works out whom an action calls and, in a direct call, where the INVITE goes.
func (p *Phone) destination(a user.Action) (target sip.Uri, peer netip.AddrPort, err error) {
	text, service := p.agent.UE.Callee, p.emergencyService(a)
	if service == "" {
		text = cmp.Or(a.Argument, text)
	}
	if service.IsSOS() && p.agent.PCSCF.IsValid() {
		target, err = message.ParseURI(string(service))
		return target, peer, err
	}
	if target, err = p.parseCallee(text); err != nil {
		return target, peer, err
	}
	if !p.agent.PCSCF.IsValid() {
		var literal bool
		if peer, literal = message.AddrPort(target); !literal {
			return target, peer, fmt.Errorf("without a P-CSCF the callee needs an IP address, and %s has none", &target)
		}
	}
	if service.IsSOS() {
		target, err = message.ParseURI(string(service))
	}
	return target, peer, err
}

// dial starts an outgoing call.
func (p *Phone) dial(q queued) (*call.Call, error) {
	if p.calls.Any((*call.Call).Active) {
		return nil, errors.New("the other call is not on hold")
	}
	target, peer, err := p.destination(q.Action)
	if err != nil {
		return nil, err
	}
	o := call.Outgoing{
		Link:   ua.Link{Agent: p.agent, Peer: transaction.Hop{LocalPort: p.agent.Port, Remote: peer}},
		Target: target, Video: q.Verb == user.DialVideo, Service: p.emergencyService(q.Action), Fill: q.fill,
	}
	o.OnRefused = func(m *message.Message) {
		if m.Status == 380 && !o.Service.IsSOS() {
			p.takeAlternativeService(o.Link, m)
		}
		p.callRefused(q, m)
	}
	o.Link.Anonymous = p.anonymous && o.Service == ""
	r := p.registrations.Normal
	if o.Service.IsSOS() {
		r = p.registrations.Emergency
	}
	if r.Registered() {
		o.Link.Registration = r
	}
	switch {
	case r.Registered() || !p.agent.PCSCF.IsValid():
		o.From = o.Link.From()
	case o.Service.IsSOS():
		o.From = `"Anonymous" <sip:anonymous@anonymous.invalid>` // TS 24.229 5.1.6.8.2
	default:
		return nil, errNotRegistered
	}
	return p.calls.Dial(o)
}

// takeAlternativeService follows a 380 by which the P-CSCF says that the user has dialled an emergency number
// (TS 24.229 5.1.3.1). Its Contact may name the service.
func (p *Phone) takeAlternativeService(link ua.Link, m *message.Message) {
	if ua.ReadAlternativeService(m).Type != "emergency" {
		return
	}
	service := call.SOS
	for _, contact := range m.Addresses("Contact") {
		if named := call.Service(contact.URI.String()); named.IsSOS() {
			service = named
		}
	}
	if !link.IsFromPCSCF(m) {
		p.agent.Emit(event.Error, "ignored a 380 that asks for an emergency call: its P-Asserted-Identity is not the P-CSCF's")
	} else if err := p.do(queued{Action: user.Action{Verb: user.Dial, Argument: string(service)}}); err != nil {
		p.agent.Emit(event.Error, "after a 380: "+err.Error())
	}
}

// callRefused follows a 503 with Retry-After: the phone makes no new call for that time, and then tries this one
// once more if it is set to (TS 24.229 5.1.3.1).
func (p *Phone) callRefused(q queued, m *message.Message) {
	if q.refused != nil {
		q.refused(m)
	}
	wait, stated := m.Seconds("Retry-After")
	if !stated || m.Status != 503 {
		return
	}
	redials := p.agent.UE.Choices.Redial
	if faulthook.IgnoresRetryAfter(p.agent.Fault) {
		wait, redials = 0, true
	}
	p.retryAfter.Reset(wait + transaction.T1) // counted from the arrival of our ACK, which may need repeating
	if redials && p.emergencyService(q.Action) == "" && !q.redial && q.fill == nil && len(p.queue) == 0 && !p.switchingOff {
		p.queue = append(p.queue, queued{Action: q.Action, redial: true, besideHeld: q.besideHeld})
	}
}
