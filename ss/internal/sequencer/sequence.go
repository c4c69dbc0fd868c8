// Package sequencer knows where a session stands among the steps of its case: what is due, what may be overtaken,
// and which step a message from the UE belongs to. It sends nothing, judges nothing and keeps no time.
package sequencer

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// Phase is the part of its life that a session is in.
type Phase uint8

// The phases, in order.
const (
	Playing   Phase = iota
	Postamble       // the verdict stands, and what is still up is being released
	Over
)

// Observer is the session, as far as the sequence needs it.
type Observer interface {
	// Holds decides a step's own condition, as things stand.
	Holds(*StepRun) bool
	// Skipped is told of a step that can no longer happen.
	Skipped(*StepRun)
}

// Sequence is the steps of one session. A step follows all steps before it, except those that it runs parallel to;
// the UE's messages may overtake each other, as they can on a network.
type Sequence struct {
	Steps []*StepRun
	// End stands after the last step, so that it waits as a step does.
	End *StepRun
	// Extras are the messages outside the sequence: strays, their answers and the postamble.
	Extras []*StepRun

	Phase Phase
	// AbortedIn is the section in which the case was given up; empty if it was not.
	AbortedIn trace.Section
	// Intent is the user's latest action that starts or ends a registration, or starts a call.
	Intent user.Action
	// Moved says that the UE has been given another IP address.
	Moved bool

	driven   bool
	observer Observer
	open     []*StepRun // those that are required, awaited or running, in order
}

// New lays out the steps. A driven UE acts only when it is told to.
func New(plan *casefile.Plan, driven bool, observer Observer) Sequence {
	room := make([]StepRun, len(plan.Steps)+1)
	q := Sequence{
		Steps: make([]*StepRun, len(plan.Steps)), End: &room[len(plan.Steps)],
		driven: driven, observer: observer, open: make([]*StepRun, 0, len(room)),
	}
	for i, step := range plan.Steps {
		room[i].Step, q.Steps[i] = step, &room[i]
		if step.Trigger != nil {
			room[i].Trigger = q.Steps[step.Trigger.Index]
		}
	}
	q.End.Step = plan.End
	return q
}

// Review brings each pending step up to date, and returns one that the SS can perform now, or nil.
func (q *Sequence) Review() *StepRun {
	q.open = q.open[:0]
	var next *StepRun
	for _, r := range q.Steps {
		if r.State > Running {
			continue
		}
		applies := r.State == Running || q.applies(r)
		r.required, r.awaited = applies && !r.Step.Optional, applies && r.Step.Optional && !r.lapsed
		unblocked := !slices.ContainsFunc(q.open, r.waitsFor)
		if !applies && unblocked && !q.mayApplyLater(r) {
			r.State = Skipped
			q.observer.Skipped(r)
		}
		if next == nil && r.required && unblocked && r.State == Pending && r.Step.Kind != casefile.Receive {
			next = r
		}
		if r.required || r.awaited {
			q.open = append(q.open, r)
		}
	}
	if next == nil && q.End.State != Running && !slices.ContainsFunc(q.open, q.End.waitsFor) {
		return q.End
	}
	return next
}

// applies reports whether a step is to happen, as things stand.
func (q *Sequence) applies(r *StepRun) bool {
	if trigger := r.Trigger; trigger != nil {
		if trigger.State != Done && (trigger.State == Skipped || !trigger.required) {
			return false
		}
		if r.FromSS() && trigger.State == Done && r.Step.Has(sip.Prack) && !trigger.Message.IsReliable() {
			return false
		}
	}
	return r.Step.If == nil || q.observer.Holds(r)
}

// mayApplyLater reports whether a step hangs on an optional one that has lapsed but may still come.
func (q *Sequence) mayApplyLater(r *StepRun) bool {
	if r.Trigger != nil && r.Trigger.State == Pending {
		return true
	}
	return r.Step.If.Asks(func(term table.Term) bool {
		earlier := q.Refer(r, term.Step)
		return earlier != nil && earlier.State == Pending
	})
}

// Refer finds the step that a number means in r's own file; nil if there is none.
func (q *Sequence) Refer(r *StepRun, label string) *StepRun {
	if label == "" {
		return nil
	}
	if step := r.Step.Refer(label); step != nil && step.Index >= 0 {
		return q.Steps[step.Index]
	}
	return nil
}

// Due is the first step that must still happen, or End.
func (q *Sequence) Due() *StepRun {
	if i := slices.IndexFunc(q.Steps, func(r *StepRun) bool { return r.Outstanding() && !r.aside }); i >= 0 {
		return q.Steps[i]
	}
	return q.End
}

// Section is the part of the case that a step is in, or for any other run the part that the session is in.
func (q *Sequence) Section(r *StepRun) trace.Section {
	if r == nil || !r.InSequence() {
		if q.Phase != Playing {
			return trace.Postamble
		}
		r = q.Due()
	}
	if r.Step.Preamble {
		return trace.Preamble
	}
	return trace.Body
}

// Aborted reports whether the case was given up before its end.
func (q *Sequence) Aborted() bool { return q.AbortedIn != "" }

// Find returns the first step, or else the first extra, that fits; nil if none does.
func (q *Sequence) Find(fits func(*StepRun) bool) *StepRun {
	for _, runs := range [...][]*StepRun{q.Steps, q.Extras} {
		if i := slices.IndexFunc(runs, fits); i >= 0 {
			return runs[i]
		}
	}
	return nil
}

// LapseBefore stops waiting for the optional steps before r.
func (q *Sequence) LapseBefore(r *StepRun) {
	for _, earlier := range q.Steps[:r.Step.Index] {
		if earlier.Step.Optional && r.waitsFor(earlier) {
			earlier.lapsed = true
		}
	}
}

// Pause is the pause that is running, or that lacks only the UE's replies to begin; nil if there is none.
// What the UE starts just ahead of its last reply is in the pause too.
func (q *Sequence) Pause() *StepRun {
	imminent := true
	for _, r := range q.open {
		switch {
		case !r.Outstanding() || r.aside:
		case r.Step.Kind == casefile.Pause && (imminent || r.State == Running):
			return r
		case r.Step.Kind != casefile.Receive || r.Trigger == nil || r.Trigger.State != Done:
			imminent = false
		}
	}
	return nil
}

// UserActed takes note of what the user has done.
func (q *Sequence) UserActed(action user.Action) {
	switch action.Verb {
	case user.SwitchOn, user.SwitchOff, user.Reregister, user.RegisterEmergency, user.Dial, user.DialVideo, user.DialEmergency, user.ECall,
		user.Conference, user.ConferenceVideo:
		q.Intent = action
	case user.ChangeAddress:
		q.Moved = true
	default:
	}
}

// InEmergency reports whether the user's intent is an emergency registration or call.
func (q *Sequence) InEmergency() bool { return IsEmergency(q.Intent) }

// IsEmergency reports whether an action makes the UE register for an emergency.
func IsEmergency(action user.Action) bool {
	switch action.Verb {
	case user.Dial, user.DialVideo:
		number := strings.TrimPrefix(action.Argument, "tel:")
		return number == "112" || number == "911" || strings.HasPrefix(number, "urn:service:sos")
	case user.ECall:
		return action.Argument != "test"
	default:
		return action.Verb == user.RegisterEmergency || action.Verb == user.DialEmergency
	}
}

// Close stops every timer and transaction of the steps.
func (q *Sequence) Close() {
	q.Phase = Over
	q.End.StopTimer()
	q.Find(func(r *StepRun) bool {
		r.StopTimer()
		if r.Client != nil {
			r.Client.Close()
		}
		if r.Server != nil {
			r.Server.Close()
		}
		return false
	})
}
