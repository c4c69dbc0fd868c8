package sequencer

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// StepFor finds the step of a request from the UE; nil if it is not the UE's turn to send one.
// isOther reports whether the request, though it has a step's method, is plainly about something else.
func (q *Sequence) StepFor(m *sip.Message, isOther func(*StepRun, *sip.Message) bool) *StepRun {
	var lapsed *StepRun
	for _, r := range q.Steps {
		if r.State != Pending || r.Step.Kind != casefile.Receive || !r.Step.Has(m.Method) || !q.applies(r) {
			continue
		}
		switch {
		case isOther(r, m), q.acknowledgesAnother(r, m):
			continue
		case q.Obstacle(r) != nil:
			return lapsed
		case !r.lapsed:
			return r
		}
		lapsed = r
	}
	return lapsed
}

// acknowledgesAnother reports whether an ACK, PRACK or CANCEL cannot be a step's: what the step belongs to has not
// happened, or the ACK is for an earlier final response. Some phones give each repeat of an ACK a new branch.
func (q *Sequence) acknowledgesAnother(r *StepRun, m *sip.Message) bool {
	if r.Trigger == nil || r.Trigger.State != Done {
		return r.Trigger != nil
	}
	isFor := func(response *StepRun) bool {
		sent := response.Message
		return response.FromSS() && sent != nil && sent.Status >= 200 && response.Method() == sip.Invite &&
			sent.CSeq().Number == m.CSeq().Number && sent.CallID() == m.CallID()
	}
	return m.Method == sip.Ack && !isFor(r.Trigger) && q.Find(isFor) != nil
}

// ResponseStep finds the pending step of a response to one of the SS's requests.
func (q *Sequence) ResponseStep(request *StepRun, status int) *StepRun {
	return q.responseStep(request, func(f casefile.Form) bool { return f.Status == status })
}

// FinalStep finds the pending step of the final response to one of the SS's requests.
func (q *Sequence) FinalStep(request *StepRun) *StepRun {
	return q.responseStep(request, func(f casefile.Form) bool { return f.Status >= 200 })
}

func (q *Sequence) responseStep(request *StepRun, fits func(casefile.Form) bool) *StepRun {
	for _, r := range q.Steps {
		if r.State == Pending && r.Trigger == request && r.Step.Kind == casefile.Receive &&
			slices.ContainsFunc(r.Step.Forms, fits) && q.applies(r) {
			return r
		}
	}
	return nil
}

// Obstacle returns a step that must come before the UE may send r's message; nil if the UE is in its turn.
func (q *Sequence) Obstacle(r *StepRun) *StepRun {
	var missing *StepRun // a request that the UE had to start, and that a network can delay only so far
	for _, earlier := range q.open {
		switch {
		case earlier.Step.Index >= r.Step.Index:
			return nil
		case !earlier.Outstanding() || !r.waitsFor(earlier):
		case !q.mayBeOvertaken(earlier):
			return earlier
		case missing != nil && earlier.Step.Kind == casefile.User:
			return missing
		case missing == nil && earlier.Step.Kind == casefile.Receive && earlier.Trigger == nil && !earlier.inRegSubscription():
			missing = earlier
		}
	}
	return nil
}

func (q *Sequence) mayBeOvertaken(r *StepRun) bool {
	if q.MayGoOnWithout(r) {
		return true
	}
	switch r.Step.Kind {
	case casefile.Receive:
		return true
	case casefile.Send: // a reaction to a message that was overtaken itself
		return r.Trigger != nil && r.Trigger.State == Pending && !r.Trigger.FromSS()
	case casefile.User, casefile.Watch:
		return !q.driven
	default:
		return false
	}
}

// Overtake lets the UE's message for r go ahead. It returns the user's steps and the watches before r,
// which a UE that acts by itself has thereby left behind.
func (q *Sequence) Overtake(r *StepRun) []*StepRun {
	q.LapseBefore(r)
	if q.driven {
		return nil
	}
	if !r.inRegSubscription() {
		q.SetSubscriptionAside(r)
	}
	var behind []*StepRun
	for _, earlier := range q.Steps[:r.Step.Index] {
		if kind := earlier.Step.Kind; earlier.Outstanding() && r.waitsFor(earlier) && (kind == casefile.User || kind == casefile.Watch) {
			behind = append(behind, earlier)
		}
	}
	return behind
}

// MayGoOnWithout reports whether a step need not hold up the case: a phone may call as soon as it is registered.
func (q *Sequence) MayGoOnWithout(r *StepRun) bool { return !q.driven && r.inRegSubscription() }

// SetSubscriptionAside lets the steps of the reg subscription before r happen when they will.
func (q *Sequence) SetSubscriptionAside(r *StepRun) {
	for _, earlier := range q.Steps[:r.Step.Index] {
		earlier.aside = earlier.aside || earlier.State == Pending && earlier.inRegSubscription()
	}
}

// LeftAside is the first message of the reg subscription that the case went on without, and that has not come since; nil if none.
func (q *Sequence) LeftAside() *StepRun {
	return q.Find(func(r *StepRun) bool { return r.aside && r.Outstanding() && !r.FromSS() })
}

// CloseProvisionals gives up the provisional responses that a final one has made impossible, and returns the required ones.
func (q *Sequence) CloseProvisionals(final *StepRun) []*StepRun {
	var missing []*StepRun
	for _, r := range q.Steps {
		if r.State != Pending || r.Trigger != final.Trigger || !r.Step.IsProvisional() {
			continue
		}
		if r.State = Skipped; r.required {
			missing = append(missing, r)
		}
	}
	return missing
}

// CameEarlier finds a provisional response that the case has after r's, and that the UE has already sent.
// A 100 goes only one hop, and may come at any time.
func (q *Sequence) CameEarlier(r *StepRun) *StepRun {
	if !r.Step.IsProvisional() || r.Status() == 100 {
		return nil
	}
	for _, later := range q.Steps[r.Step.Index+1:] {
		if later.State == Done && later.Trigger == r.Trigger && later.Step.IsProvisional() && later.Status() != 100 && later.waitsFor(r) {
			return later
		}
	}
	return nil
}

// OutOfOrder reports whether a request from the UE overtook another, or was overtaken.
func (q *Sequence) OutOfOrder(r *StepRun) bool {
	return r.InSequence() && slices.ContainsFunc(q.Steps, func(other *StepRun) bool {
		if other == r || other.Step.Kind != casefile.Receive || !other.Step.IsRequest() || other.Step.Has(sip.Ack) {
			return false
		}
		if other.Step.Index < r.Step.Index {
			return other.State == Pending && other.required
		}
		return other.State == Done
	})
}

// SinceLastSent is the time from the SS's last step before r to r.
func (q *Sequence) SinceLastSent(r *StepRun) time.Duration {
	var last time.Duration
	for _, earlier := range q.Steps[:r.Step.Index] {
		if earlier.State == Done && earlier.FromSS() {
			last = max(last, earlier.At)
		}
	}
	return r.At - last
}

// HoldsUp reports whether a reply of the UE's is due before a step that fits. While that reply keeps being lost,
// the SS cannot go on, and a correct UE may act on a timer of its own.
func (q *Sequence) HoldsUp(fits func(*StepRun) bool) bool {
	due := q.Due()
	return due.Step.Kind == casefile.Receive && due.Trigger != nil && slices.ContainsFunc(q.Steps[due.Step.Index+1:], fits)
}

// IsLastMessage reports whether nothing but watching is required after r.
func (q *Sequence) IsLastMessage(r *StepRun) bool {
	return !slices.ContainsFunc(q.Steps[r.Step.Index+1:], func(later *StepRun) bool { return later.required && later.Step.Kind != casefile.Watch })
}

// Unacknowledged finds the SS's final response that an ACK outside the sequence is for.
// If no call has its Call-ID, the CSeq alone decides, and the general rules say what is wrong.
func (q *Sequence) Unacknowledged(ack *sip.Message) *StepRun {
	byCSeq := func(r *StepRun) bool {
		return r.FromSS() && r.NeedsAck() && r.Message.CSeq().Number == ack.CSeq().Number
	}
	sameCall := func(r *StepRun) bool { return r.FromSS() && r.Message != nil && r.Message.CallID() == ack.CallID() }
	if q.Find(sameCall) == nil {
		return q.Find(byCSeq)
	}
	return q.Find(func(r *StepRun) bool { return byCSeq(r) && sameCall(r) })
}

// MeantFor finds the open request of the SS that a response was meant for, although it matches no transaction:
// the one with which it shares most, and at least two things.
func (q *Sequence) MeantFor(response *sip.Message) *StepRun {
	var best *StepRun
	bestScore := 1
	for _, r := range slices.Concat(q.Steps, q.Extras) {
		if score := likeness(r, response); score > bestScore {
			best, bestScore = r, score
		}
	}
	return best
}

func likeness(r *StepRun, m *sip.Message) int {
	if r.Client == nil || r.Settled || r.Message == nil {
		return 0
	}
	score := 0
	for _, same := range []bool{
		r.Message.Branch() == m.Branch(), r.Message.CallID() == m.CallID(),
		r.Message.CSeq().Number == m.CSeq().Number, r.Message.CSeq().Method == m.CSeq().Method,
	} {
		if same {
			score++
		}
	}
	return score
}
