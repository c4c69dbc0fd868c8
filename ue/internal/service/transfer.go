package service

import (
	"errors"
	"slices"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// transfer asks the peer of a call to call somebody else, and leaves the call once they speak (TS 24.629 4.5.2.1).
func (s *Services) transfer(a user.Action) error {
	if s.Calls.Any((*call.Call).IsEmergency) {
		return errors.New("an emergency call is never transferred")
	}
	if a.Argument != "" {
		return s.transferBlindly(a)
	}
	calls := s.calls((*call.Call).Confirmed)
	if len(calls) != 2 {
		return errors.New("it takes two answered calls, or a number or a URI to transfer to")
	}
	switch a.Call {
	case 0, calls[0].Number():
	case calls[1].Number():
		slices.Reverse(calls)
	default:
		return errors.New("that is neither of the two calls")
	}
	transferee, target := calls[0], calls[1]
	return s.afterHolding(a.Verb, nil, func() error {
		if target.Ending() {
			return errCallEnded
		}
		return s.referPeer(transferee, s.replacing(target)+"&Require=replaces", s.peerOf(target), func() { s.releaseSoon(target) })
	})
}

func (s *Services) transferBlindly(a user.Action) error {
	c, err := s.Calls.Choose(a.Call)
	if err != nil {
		return err
	}
	target, err := s.Callee(a.Argument)
	if err != nil {
		return err
	}
	if c.Active() {
		if err := s.act(user.Hold, c); err != nil {
			return err
		}
	}
	s.when(func() bool { return c.Settled() || c.Ending() }, func() {
		s.report(a.Verb, s.referPeer(c, target.String(), target.String(), func() {}))
	})
	return nil
}

// referPeer sends the REFER of a transfer: outside the call's dialog if the peer has a GRUU (RFC 7647 4).
// If the transfer fails, the calls stay on hold.
func (s *Services) referPeer(c *call.Call, referTo, shown string, transferred func()) error {
	if c.Ending() {
		return errCallEnded
	}
	d, link := c.Usage()
	ref := reference{link: link, dialog: d, referTo: referTo}
	if message.HasParam(d.Target().UriParams, "gr") {
		ref.dialog, ref.about = startDialog(link, d.Target()), d
	}
	ref.done = func(err error) {
		if s.report(user.Transfer, err); err == nil {
			s.Calls.Tell(c, event.Transferred, shown)
			_ = s.act(user.HangUp, c) // the peer may have been first
			transferred()
		}
	}
	return s.refer(ref)
}
