package ue

import (
	"errors"
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// maxQueued is how many actions may wait for their turn.
const maxQueued = 64

var (
	errNoPCSCF       = errors.New("there is no P-CSCF to register with")
	errNotRegistered = errors.New("the phone is not registered")
	errOvertaken     = errors.New("another action came before the call was made")
)

// queued is an action that starts a registration or a call, and so may have to wait.
type queued struct {
	user.Action
	redial     bool // it is the phone's own second try
	besideHeld bool // the user had another call, on hold, when asking for this one
	// made, if set, hears of the call that the action makes, or why there is none.
	made func(*call.Call, error)
	// fill and refused, if set, are those of a service.Invitation.
	fill, refused func(*message.Message)
}

func (q queued) dials() bool {
	return !slices.Contains([]user.Verb{user.SwitchOn, user.Reregister, user.RegisterEmergency, user.ChangeAddress}, q.Verb)
}

// Do carries out a user's action. One that must wait, as for an open transaction, is done as soon as it can be,
// and a failure after that is an Error event. One that is impossible returns an error.
func (p *Phone) Do(a user.Action) error { return p.do(queued{Action: a}) }

func (p *Phone) do(q queued) (err error) {
	if p.closed {
		return errClosed
	}
	switch q.Verb {
	case user.SwitchOn:
		err = p.switchOn()
	case user.SwitchOff:
		p.dropQueued(func(queued) bool { return true })
		p.switchingOff = true
		p.services.EndUSSD()
		p.calls.HangUpAll()
	case user.Privacy:
		p.setPrivacy(q.Action)
	case user.SendSMS:
		err = p.sendSMS(q.Action)
	case user.Dial, user.DialVideo, user.DialEmergency, user.ECall:
		if p.emergencyService(q.Action).IsSOS() {
			err = p.callForHelp(q)
		} else {
			err = p.startOrQueue(q)
		}
	case user.Reregister, user.RegisterEmergency, user.ChangeAddress:
		err = p.startOrQueue(q)
	default:
		err = p.doInCall(q.Action)
	}
	if err != nil {
		return fmt.Errorf("cannot %s: %w", q.Verb, err)
	}
	p.advance()
	return nil
}

func (p *Phone) doInCall(a user.Action) error {
	if a.Verb == user.HangUp && a.Call == 0 && slices.ContainsFunc(p.queue, queued.dials) {
		p.dropQueued(queued.dials)
		p.agent.Emit(event.Ended, "hung up before the call was made")
		return nil
	}
	return p.services.Do(a)
}

// switchOn starts afresh, whatever went before.
func (p *Phone) switchOn() error {
	if p.forgetAll(); !p.agent.PCSCF.IsValid() || p.agent.UE.NoUSIM {
		return nil
	}
	return p.registrations.Register()
}

// continueSwitchOff takes the next step: calls end first. An emergency registration just lapses (TS 24.229 5.1.6.6).
func (p *Phone) continueSwitchOff() {
	switch normal := p.registrations.Normal; {
	case !p.calls.Empty() || normal.Busy():
	case normal.Registered():
		normal.Deregister()
	default:
		p.forgetAll()
		p.off = true
		p.agent.Emit(event.SwitchedOff, "")
	}
}

func (p *Phone) startOrQueue(q queued) error {
	switch {
	case p.switchingOff || p.off:
		return errors.New("the phone is switched off")
	case p.agent.UE.NoUSIM && p.agent.PCSCF.IsValid() && !p.emergencyService(q.Action).IsSOS():
		return errors.New("without a USIM the phone makes only emergency calls")
	case q.dials():
		if err := p.checkDial(q.Action); err != nil {
			return err
		}
		q.besideHeld = p.calls.Any(func(c *call.Call) bool { return !c.Ending() })
	case !p.agent.PCSCF.IsValid():
		return errNoPCSCF
	}
	if len(p.queue) == 0 && !p.mustWait(q) {
		return p.start(q)
	}
	if len(p.queue) == maxQueued {
		return fmt.Errorf("the limit of %d waiting actions is reached", maxQueued)
	}
	p.queue = append(p.queue, q)
	return nil
}

func (p *Phone) mustWait(q queued) bool {
	// A new call waits for the others to end or to be on hold. If the hold fails, so does the new call.
	inTheWay := func(c *call.Call) bool { return !q.besideHeld || !c.Active() && !c.Settled() }
	ordinaryCall := q.dials() && !p.emergencyService(q.Action).IsSOS()
	return p.registrations.Busy() || q.dials() && p.calls.Any(inTheWay) || ordinaryCall && p.retryAfter.Pending()
}

func (p *Phone) start(q queued) error {
	switch q.Verb {
	case user.ChangeAddress:
		return p.changeAddress()
	case user.SwitchOn: // after a change of address
		return p.registrations.Register()
	case user.Reregister:
		if !p.registrations.Normal.Registered() {
			return errNotRegistered
		}
		p.registrations.Normal.Renew()
	case user.RegisterEmergency:
		p.registrations.RegisterEmergency()
	default:
		c, err := p.dial(q)
		if q.made != nil {
			q.made(c, err)
		}
		return err
	}
	return nil
}

func (p *Phone) dropQueued(unwanted func(queued) bool) {
	for _, q := range p.queue {
		if unwanted(q) && q.made != nil {
			q.made(nil, errOvertaken)
		}
	}
	p.queue = slices.DeleteFunc(p.queue, unwanted)
}

// advance does whatever the phone was waiting to do, and now can.
func (p *Phone) advance() {
	if p.switchingOff {
		p.continueSwitchOff()
	}
	p.services.Advance()
	p.shortMessages.Advance()
	for len(p.queue) > 0 && !p.mustWait(p.queue[0]) {
		q := p.queue[0]
		p.queue = p.queue[1:]
		if err := p.start(q); err != nil {
			p.agent.Emit(event.Error, "cannot "+string(q.Verb)+": "+err.Error())
		}
	}
}
