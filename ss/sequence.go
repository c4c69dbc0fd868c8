package ss

import (
	"cmp"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// usualWait is how long the SS waits for optional steps before it goes on, unless a step says otherwise.
const usualWait = 2 * time.Second

// sequence is where a session stands among its steps. A step follows all steps before it, except those
// that it runs parallel to; the UE's messages may overtake each other, as they can on a network.
type sequence struct {
	turns []*turn
	// open is the steps that are owed, hoped for or running, in order.
	open []*turn
	// timed is the step that the session's timer runs for.
	timed *turn
	// end stands after the last step, so that it waits as a step does.
	end turn
}

func (s *Session) layOutTurns() {
	room := make([]turn, len(s.plan.Steps))
	s.turns = make([]*turn, len(room))
	for i, step := range s.plan.Steps {
		room[i].step, s.turns[i] = step, &room[i]
		if step.Trigger != nil {
			room[i].trigger = s.turns[step.Trigger.Index]
		}
	}
	s.open, s.end.step = make([]*turn, 0, len(room)), s.plan.End
}

// advance does all that the SS can do now, and then waits.
func (s *Session) advance() {
	for s.phase == playing {
		next := s.review()
		if s.vacant && (next == nil || next.step.Kind != casefile.User) {
			return // there is no limit to the wait for a UE
		}
		if next == nil {
			s.await()
			return
		}
		if !next.aside {
			s.timed = nil
			s.timer.Stop()
		}
		s.perform(next)
	}
	if s.phase == releasing {
		s.release()
	}
}

// review brings each pending step up to date, and returns one that the SS can perform now, or nil.
func (s *Session) review() *turn {
	s.open = s.open[:0]
	var next *turn
	for _, t := range s.turns {
		if t.state > running {
			continue
		}
		applies := t.state == running || s.applies(t)
		t.owed, t.hoped = applies && !t.step.Optional, applies && t.step.Optional && !t.lapsed
		unblocked := !slices.ContainsFunc(s.open, t.waitsFor)
		if !applies && unblocked && !s.mayApplyLater(t) {
			t.state = skipped
		}
		if next == nil && t.owed && unblocked && t.state == pending && t.step.Kind != casefile.Receive {
			next = t
		}
		if t.owed || t.hoped {
			s.open = append(s.open, t)
		}
	}
	if next == nil && s.end.state != running && !slices.ContainsFunc(s.open, s.end.waitsFor) {
		return &s.end
	}
	return next
}

// applies reports whether a step is to happen, as things stand.
func (s *Session) applies(t *turn) bool {
	if trigger := t.trigger; trigger != nil {
		if trigger.state != done && (trigger.state == skipped || !trigger.owed) {
			return false
		}
		if t.fromSS() && trigger.state == done && t.step.Has(sip.Prack) && !trigger.message.IsReliable() {
			return false
		}
	}
	return t.step.If == nil || t.step.If.Decide(&scope{Session: s, turn: t}) == table.True
}

// mayApplyLater reports whether a step hangs on an optional one that has lapsed but may still come.
func (s *Session) mayApplyLater(t *turn) bool {
	if t.trigger != nil && t.trigger.state == pending {
		return true
	}
	return slices.ContainsFunc(t.step.If.Terms(), func(term table.Term) bool {
		earlier := s.referredTo(t, term.Step)
		return earlier != nil && earlier.state == pending
	})
}

func (s *Session) referredTo(t *turn, label string) *turn {
	if label == "" {
		return nil
	}
	if step := t.step.Refer(label); step != nil && step.Index >= 0 {
		return s.turns[step.Index]
	}
	return nil
}

// awaited is the first step that must still happen, or the end.
func (s *Session) awaited() *turn {
	if i := slices.IndexFunc(s.turns, func(t *turn) bool { return t.owed && t.state <= running && !t.aside }); i >= 0 {
		return s.turns[i]
	}
	return &s.end
}

// await starts the timer for what the sequence is stuck at, unless it already runs for that.
func (s *Session) await() {
	t := s.awaited()
	if s.options.Progress != nil {
		s.options.Progress("waiting for " + describe(t))
	}
	if t == s.timed {
		return
	}
	s.timed, s.waitingSince = t, len(s.trace.Entries)
	if t.state == running {
		s.timer.Stop()
		return
	}
	if s.mayGoOnWithout(t) {
		s.after(subscriptionWait, func() {
			s.setSubscriptionAside(&s.end)
			s.advance()
		})
		return
	}
	if t.step.Kind == casefile.Receive {
		limit := cmp.Or(t.step.Timeout, t.step.NotBefore+s.config.SS.Timeout) + s.patienceFor(t)
		s.after(limit, func() { s.timeOut(t, "within "+limit.String()) })
		return
	}
	s.after(cmp.Or(t.step.Wait, usualWait), func() {
		s.lapseBefore(t)
		s.advance()
	})
}

// lapseBefore stops waiting for the optional steps before t.
func (s *Session) lapseBefore(t *turn) {
	for _, earlier := range s.turns[:t.step.Index] {
		if earlier.step.Optional && t.waitsFor(earlier) {
			earlier.lapsed = true
		}
	}
}

// obstacle returns a step that must come before the UE may send t's message; nil if the UE is in its turn.
func (s *Session) obstacle(t *turn) *turn {
	var missing *turn // a request that the UE had to start, and that a network can delay only so far
	for _, earlier := range s.open {
		switch {
		case earlier.step.Index >= t.step.Index:
			return nil
		case !earlier.owed || earlier.state > running || !t.waitsFor(earlier):
		case !s.mayBeOvertaken(earlier):
			return earlier
		case missing != nil && earlier.step.Kind == casefile.User:
			return missing
		case missing == nil && earlier.step.Kind == casefile.Receive && earlier.trigger == nil && !earlier.inSubscription():
			missing = earlier
		}
	}
	return nil
}

func (s *Session) mayBeOvertaken(t *turn) bool {
	if s.mayGoOnWithout(t) {
		return true
	}
	switch t.step.Kind {
	case casefile.Receive:
		return true
	case casefile.Send: // a reaction to a message that was overtaken itself
		return t.trigger != nil && t.trigger.state == pending && !t.trigger.fromSS()
	case casefile.User, casefile.Watch:
		return !s.options.Driven
	default:
		return false
	}
}

// overtake lets a UE that acts by itself go ahead of the user's steps and the watching before t.
func (s *Session) overtake(t *turn) {
	s.lapseBefore(t)
	if s.options.Driven {
		return
	}
	if !t.inSubscription() {
		s.setSubscriptionAside(t)
	}
	for _, earlier := range s.turns[:t.step.Index] {
		if !earlier.owed || earlier.state > running || !t.waitsFor(earlier) {
			continue
		}
		switch earlier.step.Kind {
		case casefile.User:
			s.userActed(earlier)
		case casefile.Watch:
			s.endWatch(earlier)
		default:
		}
	}
}

// stepFor finds the step of a request from the UE; nil if it is not the UE's turn to send one.
func (s *Session) stepFor(m *sip.Message) *turn {
	var lapsed *turn
	for _, t := range s.turns {
		if t.state != pending || t.step.Kind != casefile.Receive || !t.step.Has(m.Method) || !s.applies(t) {
			continue
		}
		switch {
		case s.isBesideTheCase(t, m), s.acknowledgesAnother(t, m):
			continue
		case s.obstacle(t) != nil:
			return lapsed
		case !t.lapsed:
			return t
		}
		lapsed = t
	}
	return lapsed
}

// acknowledgesAnother reports whether an ACK, PRACK or CANCEL cannot be a step's: what the step belongs to has not
// happened, or the ACK is for an earlier final response. Some phones give each repeat of an ACK a new branch.
func (s *Session) acknowledgesAnother(t *turn, m *sip.Message) bool {
	if t.trigger == nil || t.trigger.state != done {
		return t.trigger != nil
	}
	isFor := func(response *turn) bool {
		r := response.message
		return response.fromSS() && r != nil && r.Status >= 200 && response.method() == sip.Invite &&
			r.CSeq().Number == m.CSeq().Number && r.CallID() == m.CallID()
	}
	return m.Method == sip.Ack && !isFor(t.trigger) && s.findTurn(isFor) != nil
}

// responseStep finds the pending step of a response to one of the SS's requests.
func (s *Session) responseStep(request *turn, fits func(casefile.Form) bool) *turn {
	for _, t := range s.turns {
		if t.state == pending && t.trigger == request && t.step.Kind == casefile.Receive &&
			slices.ContainsFunc(t.step.Forms, fits) && s.applies(t) {
			return t
		}
	}
	return nil
}

// outOfOrder reports whether a request from the UE overtook another, or was overtaken.
func (s *Session) outOfOrder(t *turn) bool {
	return t.inSequence() && slices.ContainsFunc(s.turns, func(other *turn) bool {
		if other == t || other.step.Kind != casefile.Receive || !other.step.IsRequest() || other.step.Has(sip.Ack) {
			return false
		}
		if other.step.Index < t.step.Index {
			return other.state == pending && other.owed
		}
		return other.state == done
	})
}
