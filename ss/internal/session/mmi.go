package session

import (
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// User is how the SS reaches the user of the UE. With neither function, the UE is left to act by itself.
type User struct {
	// Do acts on a UE that shares the SS's loop.
	Do func(user.Action) error
	// Ask goes to a person or a program outside the loop. It must not block, and calls done later, on the loop.
	Ask func(action user.Action, ue netip.AddrPort, done func(error))
	// Patience is the time that Ask gets for an action, on top of the SS's timeout.
	Patience time.Duration
}

// mmi plays the user's steps.
type mmi struct{ *Session }

func (m mmi) ask(r *sequencer.StepRun) {
	if m.options.User.Ask != nil {
		m.askOperator(r)
		return
	}
	m.do(r, m.UE.Flow.Now()+m.UE.Config.SS.Timeout)
}

// actionOf is a step's action, with the UE's own number for the call that the step names.
func (m mmi) actionOf(r *sequencer.StepRun) user.Action {
	action := r.Step.Action
	if r.Step.Call != "" {
		if c := m.UE.Dialogs.Call(r.Step.Call); c.Live() {
			action.Call = c.Number
		}
	}
	return action
}

func (m mmi) do(r *sequencer.StepRun, deadline time.Duration) {
	var err error
	if do := m.options.User.Do; do != nil {
		err = do(m.actionOf(r))
	}
	switch flow := m.UE.Flow; {
	case err == nil:
		m.acted(r)
	case flow.Lossy && flow.Now() < deadline:
		// The message that the user is to react to may not have got through yet.
		r.State = sequencer.Running
		m.runFor(r, time.Second, func() { m.do(r, deadline) })
	default:
		// The UE may have brought this about, as by hanging up. Its messages and its media get the time to show that.
		r.State = sequencer.Running
		m.runFor(r, usualWait, func() { m.giveUp(r, err) })
	}
}

// giveUp ends a case that asks of the user what the UE does not allow.
func (m mmi) giveUp(r *sequencer.StepRun, err error) {
	f := finding.Finding{Rule: casefile.DefectRule(ruleUserAction), Message: "the user cannot " + r.Step.Label() + ": " + err.Error()}
	m.Record.Note(f.Message)
	if !m.UE.Flow.Lossy {
		m.Record.SuspectDefect(r, f)
	}
	m.abort()
}

// askOperator starts a user's step. It ends when the operator says so, or when the UE shows that it was done.
func (m mmi) askOperator(r *sequencer.StepRun) {
	m.acted(r)
	r.State = sequencer.Running
	action, operator := m.actionOf(r), m.options.User
	if (action.Verb == user.Dial || action.Verb == user.DialVideo) && action.Argument == "" {
		action.Argument = m.UE.Config.UE.Callee
	}
	if limit := m.UE.Config.SS.Timeout + operator.Patience; !m.vacant {
		m.runFor(r, limit, func() { m.Interrupt("the user did not " + r.Step.Label() + " within " + limit.String()) })
	}
	operator.Ask(action, m.UE.Flow.Peer.Source, func(err error) {
		switch {
		case !m.Playing() || r.State != sequencer.Running:
		case err != nil:
			m.Interrupt("the user cannot " + r.Step.Label() + ": " + err.Error())
		default:
			m.acted(r)
			m.advance()
		}
	})
}

// acted ends a user's step. One that an operator was asked for is on the ladder already.
func (m mmi) acted(r *sequencer.StepRun) {
	asked, now := r.State == sequencer.Running && m.options.User.Ask != nil, m.UE.Flow.Now()
	if r.State, r.At = sequencer.Done, now; asked {
		r.StopTimer()
		return
	}
	action := r.Step.Action
	m.Record.Action(r)
	m.UE.Sequence.UserActed(action)
	switch c := m.UE.CallOf(r); {
	case !c.Live():
	case action.Verb == user.DTMF && c.Media.Unwatchable() == "":
		c.Media.ExpectDigits(now, trace.UE, action.Argument, r.Step.Place)
		m.Record.Watching(r, c)
	case action.Verb == user.SRVCC:
		c.Media.Handover(now)
	}
}

// patienceFor is the further time for a message that the user has just been asked to cause.
func (m mmi) patienceFor(r *sequencer.StepRun) time.Duration {
	if i := r.Step.Index; m.options.User.Ask == nil || i == 0 || m.UE.Plan.Steps[i-1].Kind != casefile.User {
		return 0
	}
	return m.options.User.Patience
}
