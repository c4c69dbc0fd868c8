package ss

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// perform carries out a step that the SS starts.
func (s *Session) perform(t *turn) {
	switch t.step.Kind {
	case casefile.Send:
		s.sendStep(t)
	case casefile.User:
		if s.operated() {
			s.askOperator(t)
			return
		}
		s.askUser(t, s.now()+s.config.SS.Timeout)
	default:
		s.watch(t)
	}
}

// runFor gives a running step a timer of its own, since other steps may be played in the meantime.
func (s *Session) runFor(t *turn, d time.Duration, then func()) {
	t.timer = s.sim.loop.After(d, func() {
		if s.phase == playing {
			then()
			s.advance()
		}
	})
}

func (t *turn) stopTimer() {
	if t.timer != nil {
		t.timer.Stop()
	}
}

func (s *Session) askUser(t *turn, deadline time.Duration) {
	var err error
	if s.options.User != nil {
		err = s.options.User(t.step.Action)
	}
	switch {
	case err == nil:
		s.userActed(t)
	case s.sim.lossy() && s.now() < deadline:
		// The message that the user is to react to may not have got through yet.
		t.state = running
		s.runFor(t, time.Second, func() { s.askUser(t, deadline) })
	default:
		f := finding.Finding{Rule: casefile.DefectRule(ruleUserAction), Message: "the user cannot " + t.step.Label() + ": " + err.Error()}
		s.note(f.Message)
		if !s.sim.lossy() {
			s.reportDefect(t, f)
		}
		s.abort()
	}
}

func (s *Session) userActed(t *turn) {
	asked := t.state == running && s.operated()
	if t.state, t.at = done, s.now(); asked {
		t.stopTimer()
		return
	}
	s.addEntry(trace.Entry{Kind: trace.Action, Label: t.step.Label()}, t)
	action := t.step.Action
	if setsIntent(action.Verb) {
		s.intent = action
	}
	switch {
	case s.call == nil || s.call.judge == nil:
	case action.Verb == user.DTMF:
		s.call.judge.ExpectDigits(s.now(), trace.UE, action.Argument, t.step.ID)
	case action.Verb == user.SRVCC: // the speech leaves before any offer says so
		s.call.judge.Offered(s.now())
	}
}

// setsIntent reports whether an action starts or ends a registration, or starts a call.
func setsIntent(verb user.Verb) bool {
	return slices.Contains([]user.Verb{
		user.SwitchOn, user.SwitchOff, user.Reregister, user.RegisterEmergency, user.Dial, user.DialVideo, user.DialEmergency, user.ECall,
	}, verb)
}

// watch lets time pass. The end of a case is a watch too, if the call's last change has not had one.
func (s *Session) watch(t *turn) {
	lasts := t.step.Lasts
	if t.step.Kind == casefile.Watch {
		if t == &s.end && s.lingers() {
			s.beginWatch(t, "wait for the UE to hang up", usualWait)
			return
		}
		if !s.hasMedia() || t == &s.end && s.call.watched {
			s.endWatch(t)
			return
		}
		if s.call.watched = true; lasts == 0 {
			lasts = s.call.judge.Needs(s.call.agreed)
		}
	}
	s.beginWatch(t, t.step.Label(), lasts)
}

func (s *Session) beginWatch(t *turn, label string, lasts time.Duration) {
	t.state, t.at = running, s.now()
	t.entry = s.addEntry(trace.Entry{Kind: trace.Watch, Label: label, Lasts: lasts}, t)
	s.runFor(t, lasts, func() { s.endWatch(t) })
}

func (s *Session) endWatch(t *turn) {
	if t.state == running {
		s.trace.Entries[t.entry].Lasts = s.now() - t.at
		t.stopTimer()
	}
	t.state, t.at = done, s.now()
	if t == &s.end {
		s.beginRelease()
	}
}
