package ue

import (
	"errors"
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/control/user"
)

// maxWaiting is how many actions may wait for their turn.
const maxWaiting = 64

var (
	errNoCall        = errors.New("there is no call")
	errBusy          = errors.New("there is a call already")
	errNoPCSCF       = errors.New("there is no P-CSCF to register with")
	errNotRegistered = errors.New("the phone is not registered")
)

// Do carries out a user's action. One that must wait, as for an open transaction, is done as soon as it can be,
// and a failure after that is an Error event. One that is impossible returns an error.
func (p *Phone) Do(a user.Action) error {
	if p.closed {
		return errClosed
	}
	if err := p.do(a); err != nil {
		return fmt.Errorf("cannot %s: %w", a.Verb, err)
	}
	p.advance()
	return nil
}

func (p *Phone) do(a user.Action) error {
	switch a.Verb {
	case user.SwitchOn:
		return p.switchOn()
	case user.SwitchOff:
		p.waiting, p.switchingOff = nil, true
		p.hangUp()
		return nil
	case user.DialEmergency, user.ECall:
		return p.callForHelp(a)
	case user.Dial, user.DialVideo, user.Reregister, user.RegisterEmergency:
		return p.startOrQueue(a)
	default:
		return p.doInCall(a)
	}
}

func (p *Phone) doInCall(a user.Action) error {
	if a.Verb == user.HangUp && slices.ContainsFunc(p.waiting, dials) {
		p.waiting, p.redialling = slices.DeleteFunc(p.waiting, dials), false
		p.emit(Ended, "hung up before the call was made")
		return nil
	}
	c := p.call
	if c == nil || c.farewell != nil {
		return errNoCall
	}
	err := c.do(a)
	c.advance()
	return err
}

func (p *Phone) hangUp() {
	if c := p.call; c != nil {
		c.hangUp(hungUp)
		c.advance()
	}
}

func dials(a user.Action) bool { return a.Verb != user.Reregister && a.Verb != user.RegisterEmergency }

// switchOn starts afresh, whatever went before.
func (p *Phone) switchOn() error {
	p.forgetAll()
	if !p.setup.PCSCF.IsValid() {
		return nil
	}
	if err := p.insertCard(); err != nil {
		return err
	}
	p.normal = p.newRegistration(false)
	p.normal.start()
	return nil
}

// callForHelp goes ahead of any other call.
func (p *Phone) callForHelp(a user.Action) error {
	if p.call != nil && p.call.emergency != nil && p.call.farewell == nil {
		return errBusy
	}
	p.waiting, p.switchingOff, p.off = nil, false, false
	p.hangUp()
	if p.setup.PCSCF.IsValid() {
		p.waiting = append(p.waiting, user.Action{Verb: user.RegisterEmergency})
	}
	return p.startOrQueue(a)
}

func (p *Phone) startOrQueue(a user.Action) error {
	if err := p.check(a); err != nil {
		return err
	}
	if len(p.waiting) == 0 && !p.mustWait(a) {
		return p.start(a)
	}
	if len(p.waiting) == maxWaiting {
		return fmt.Errorf("the limit of %d waiting actions is reached", maxWaiting)
	}
	p.waiting = append(p.waiting, a)
	return nil
}

// check finds what waiting cannot cure.
func (p *Phone) check(a user.Action) error {
	switch {
	case p.switchingOff || p.off:
		return errors.New("the phone is switched off")
	case !dials(a) && !p.setup.PCSCF.IsValid():
		return errNoPCSCF
	case !dials(a):
		return nil
	case p.call != nil && p.call.farewell == nil || slices.ContainsFunc(p.waiting, dials):
		return errBusy
	case a.Verb == user.DialVideo && !p.ue.Video:
		return errNoVideo
	}
	_, _, err := p.destination(a)
	return err
}

func (p *Phone) mustWait(a user.Action) bool {
	ordinaryCall := a.Verb == user.Dial || a.Verb == user.DialVideo
	return p.normal.busy() || p.emergency.busy() || dials(a) && p.call != nil || ordinaryCall && p.barred.Pending()
}

func (p *Phone) start(a user.Action) error {
	switch a.Verb {
	case user.Reregister:
		if !p.normal.registered() {
			return errNotRegistered
		}
		p.normal.renew()
	case user.RegisterEmergency:
		if !p.emergency.registered() {
			p.emergency.stop()
			p.emergency = p.newRegistration(true)
			p.emergency.start()
		}
	default:
		return p.dial(a)
	}
	return nil
}

// advance does whatever the phone was waiting to do, and now can.
func (p *Phone) advance() {
	if p.switchingOff {
		p.switchOff()
	}
	for len(p.waiting) > 0 && !p.mustWait(p.waiting[0]) {
		a := p.waiting[0]
		p.waiting = p.waiting[1:]
		if err := p.start(a); err != nil {
			p.emit(Error, "cannot "+string(a.Verb)+": "+err.Error())
		}
	}
}

// switchOff takes the next step: calls end first. An emergency registration just lapses (TS 24.229 5.1.6.6).
func (p *Phone) switchOff() {
	switch {
	case len(p.calls) > 0 || p.normal.busy():
	case p.normal.registered():
		p.normal.leave()
	default:
		p.forgetAll()
		p.off = true
		p.emit(SwitchedOff, "")
	}
}
