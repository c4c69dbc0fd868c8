package service

import (
	"errors"
	"slices"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/call"
)

func isOnHold(c *call.Call) bool { return c.Confirmed() && !c.Active() }

func (s *Services) waitingCall() *call.Call {
	if waiting := s.calls((*call.Call).Waiting); len(waiting) > 0 {
		return waiting[0]
	}
	return nil
}

// holdOthers puts every call but one on hold, and calls then once the peers have agreed or one has refused. keep may be nil.
func (s *Services) holdOthers(keep *call.Call, then func(error)) error {
	others := s.calls(func(c *call.Call) bool { return c != keep && !c.Ending() })
	switch {
	case s.holding:
		return errors.New("an earlier action still waits for a call to be put on hold")
	case slices.ContainsFunc(others, func(c *call.Call) bool { return !c.Confirmed() }):
		return errors.New("another call has not been answered")
	}
	for _, c := range others {
		if c.Active() {
			if err := s.act(user.Hold, c); err != nil {
				return err
			}
		}
	}
	unsettled := func(c *call.Call) bool { return !c.Ending() && !c.Settled() }
	if !slices.ContainsFunc(others, unsettled) {
		then(nil)
		return nil
	}
	s.holding = true
	s.when(func() bool { return !slices.ContainsFunc(others, unsettled) }, func() {
		if s.holding = false; slices.ContainsFunc(others, (*call.Call).Active) {
			then(errors.New("the other call is not on hold"))
		} else {
			then(nil)
		}
	})
	return nil
}

// afterHolding is holdOthers for an action of the user, whose later failure is an event.
func (s *Services) afterHolding(verb user.Verb, keep *call.Call, next func() error) error {
	return s.holdOthers(keep, func(err error) {
		if err == nil {
			err = next()
		}
		s.report(verb, err)
	})
}

// switchTo holds the active call, and then accepts or resumes another.
func (s *Services) switchTo(c *call.Call, verb user.Verb) error {
	return s.afterHolding(verb, c, func() error { return s.act(verb, c) })
}

func (s *Services) swap(user.Action) error {
	if c := s.waitingCall(); c != nil {
		return s.switchTo(c, user.Accept)
	}
	held := s.calls(isOnHold)
	if len(held) == 0 {
		return errors.New("no call is on hold or waiting")
	}
	return s.switchTo(held[len(held)-1], user.Resume)
}

// releaseSoon ends a call that another has replaced, unless its peer does so first, as RFC 3891 3 has it.
func (s *Services) releaseSoon(c *call.Call) {
	s.after(func() { _ = s.act(user.HangUp, c) }) // it fails only if the call has ended
}

// after runs then when a message that is on its way has had time to come.
func (s *Services) after(then func()) {
	s.timers = slices.DeleteFunc(s.timers, func(t *clock.Timer) bool { return !t.Pending() })
	s.timers = append(s.timers, s.agent.Loop.After(transaction.T2, then))
}
