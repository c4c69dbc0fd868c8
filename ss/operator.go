package ss

import (
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// operated reports whether the user's steps go to a person or a program outside the loop.
func (s *Session) operated() bool { return s.sim.service != nil && s.sim.service.Ask != nil }

// askOperator starts a user's step. It ends when the operator says so, or when the UE shows that it was done.
func (s *Session) askOperator(t *turn) {
	v := s.sim.service
	s.userActed(t)
	t.state = running
	action := t.step.Action
	if (action.Verb == user.Dial || action.Verb == user.DialVideo) && action.Argument == "" {
		action.Argument = s.config.UE.Callee
	}
	if limit := s.config.SS.Timeout + v.Patience; !s.vacant {
		s.runFor(t, limit, func() { s.Interrupt("the user did not " + t.step.Label() + " within " + limit.String()) })
	}
	v.Ask(action, s.peer.Source, func(err error) {
		if s.phase != playing || t.state != running {
			return
		}
		if err != nil {
			s.Interrupt("the user cannot " + t.step.Label() + ": " + err.Error())
			return
		}
		s.userActed(t)
		s.advance()
	})
}

// patienceFor is the further time for a message that the user has just been asked to cause.
func (s *Session) patienceFor(t *turn) time.Duration {
	if i := t.step.Index; !s.operated() || i == 0 || s.turns[i-1].step.Kind != casefile.User {
		return 0
	}
	return s.sim.service.Patience
}
