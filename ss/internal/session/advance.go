package session

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/vocabulary"
)

// The IDs of the rules on the order of the steps, and on what the case asks of the SS and the user.
const (
	ruleTimeout     = "sequence.timeout"
	ruleUnexpected  = "sequence.unexpected"
	ruleResponse    = "sequence.response"
	ruleMissing     = "sequence.missing"
	ruleOrder       = "sequence.order"
	ruleTooEarly    = "sequence.too-early"
	ruleUnbuildable = "case.unbuildable"
	ruleUserAction  = "case.user-action"
)

const (
	// usualWait is how long the SS waits for optional steps before it goes on, unless a step says otherwise.
	usualWait = 2 * time.Second
	// subscriptionWait is how long the preamble waits for the reg subscription before the case goes on beside it.
	subscriptionWait = 5 * time.Second
)

func sequenceFinding(r *sequencer.StepRun, id, message string) finding.Finding {
	f := finding.Finding{Rule: r.Step.Rule, Message: message}
	f.Rule.ID = id
	return f
}

// observer is the session as its sequencer sees it.
type observer struct{ *Session }

func (o observer) Holds(r *sequencer.StepRun) bool {
	return r.Step.If.Decide(vocabulary.NewScope(o.UE, r)) == table.True
}

// Skipped shows a step of the case that has its own reason not to happen, or on which a purpose rests.
func (o observer) Skipped(r *sequencer.StepRun) {
	switch {
	case r.Step.Preamble:
	case r.Step.If != nil && !o.Holds(r):
		o.Record.Skipped(r, `the condition "`+o.conditionOf(r)+`" does not hold`)
	case len(r.Step.Purposes) == 0:
	case r.Trigger.State == sequencer.Done:
		o.Record.Skipped(r, r.Trigger.String()+" was not sent reliably")
	default:
		o.Record.Skipped(r, r.Trigger.String()+" did not happen")
	}
}

// conditionOf is a step's condition with the numbers that the ladder shows, which an include may have changed.
func (o observer) conditionOf(r *sequencer.StepRun) string {
	words := strings.Fields(r.Step.If.String())
	for i := 1; i < len(words); i++ {
		label := strings.TrimRight(words[i], ",)")
		if strings.TrimLeft(words[i-1], "(") != "step" {
			continue
		}
		if earlier := o.UE.Sequence.Refer(r, label); earlier != nil {
			words[i] = earlier.Step.Place + words[i][len(label):]
		}
	}
	return strings.Join(words, " ")
}

// advance does all that the SS can do now, and then waits.
func (s *Session) advance() {
	if q := s.UE.Sequence; s.awaitsSubscription && s.Playing() && q.LeftAside() == nil {
		watcher{s}.end(q.End)
	}
	for s.Playing() {
		next := s.UE.Sequence.Review()
		if s.vacant && (next == nil || next.Step.Kind != casefile.User) {
			return // there is no limit to the wait for a UE
		}
		if next == nil {
			s.await()
			return
		}
		if !next.Aside() {
			s.timed = nil
			s.timer.Stop()
		}
		s.perform(next)
	}
	if s.UE.Sequence.Phase == sequencer.Postamble {
		postamble{s}.carryOn()
	}
}

// perform carries out a step that the SS starts.
func (s *Session) perform(r *sequencer.StepRun) {
	switch r.Step.Kind {
	case casefile.Send:
		s.send(r)
	case casefile.User:
		mmi{s}.ask(r)
	case casefile.Pause:
		watcher{s}.pause(r)
	default:
		watcher{s}.watch(r)
	}
}

// send sends the message of a step, or ends the case if that cannot be.
func (s *Session) send(r *sequencer.StepRun) {
	if r.IsResponse() && r.Method() == sip.Register {
		if objection := s.UE.Registrar.Objection(s.UE.RegistrationOf(r), r.Status()); objection != nil {
			s.forbid(r.Trigger, objection)
			return
		}
	}
	switch err := s.sender.Send(r); {
	case err == nil:
	case errors.Is(err.Err, table.ErrUnacceptableOffer):
		s.refuseOffer(r, err.Err)
	default:
		message := "the SS cannot build its " + r.Step.Label() + ": " + err.Error()
		s.Record.Note(message)
		s.Record.ReportDefect(r, finding.Finding{Rule: casefile.DefectRule(ruleUnbuildable), Message: message, At: err.Row.At})
		s.abort()
	}
}

// refuseOffer ends a case whose answer the UE's offer does not allow. Whether that is the UE's fault, its tables have said.
func (s *Session) refuseOffer(r *sequencer.StepRun, why error) {
	text := "the SS cannot go on with step " + r.Step.Place + ": " + why.Error()
	s.Record.Note(text)
	s.Record.Remark(text)
	if r.IsResponse() && !r.Trigger.Settled {
		s.sender.Reply(r.Trigger, 488)
	}
	s.abort()
}

// forbid refuses a REGISTER for good, and ends the case.
func (s *Session) forbid(register *sequencer.StepRun, why *finding.Finding) {
	s.Record.Report(register, *why)
	s.sender.Reply(register, 403)
	s.abort()
}

// await starts the timer for what the sequence is stuck at, unless it already runs for that.
func (s *Session) await() {
	q := s.UE.Sequence
	r := q.Due()
	if s.options.Progress != nil {
		s.options.Progress("waiting for " + r.String())
	}
	if r == s.timed {
		return
	}
	switch s.timed = r; {
	case r.State == sequencer.Running:
		s.timer.Stop()
	case q.MayGoOnWithout(r):
		s.after(subscriptionWait, func() {
			q.SetSubscriptionAside(q.End)
			s.advance()
		})
	case r.Step.Kind == casefile.Receive:
		limit := cmp.Or(r.Step.Timeout, r.Step.NotBefore+s.UE.Config.SS.Timeout) + mmi{s}.patienceFor(r)
		s.after(limit, func() { s.timeOut(r, "within "+limit.String()) })
	default:
		s.after(cmp.Or(r.Step.Wait, usualWait), func() {
			q.LapseBefore(r)
			s.advance()
		})
	}
}

// runFor gives a running step a timer of its own, since other steps may be played in the meantime.
func (s *Session) runFor(r *sequencer.StepRun, d time.Duration, then func()) {
	r.Timer = s.UE.Flow.Loop.After(d, func() {
		if s.Playing() {
			then()
			s.advance()
		}
	})
}

// overtake lets a UE that acts by itself go ahead of the user's steps and the watches before r.
func (s *Session) overtake(r *sequencer.StepRun) {
	for _, behind := range s.UE.Sequence.Overtake(r) {
		if behind.Step.Kind == casefile.User {
			mmi{s}.acted(behind)
		} else {
			watcher{s}.cutShort(behind)
		}
	}
}

// timeOut ends the case for want of a message, and says what came instead.
func (s *Session) timeOut(r *sequencer.StepRun, when string) {
	label := r.Step.Label()
	f := sequenceFinding(r, ruleTimeout, "no "+label+" came "+when+"; the UE sent nothing")
	f.Expected, f.Actual = label, "nothing"
	strays, last := s.Record.HeardSincePrompt()
	if last = cmp.Or(last, s.lastProvisional(r)); len(strays) > 0 {
		if i := slices.IndexFunc(strays, r.Step.Has); i >= 0 {
			strays[i] += " for another purpose" // such as another event, or a refresh
		}
		f.Actual = strings.Join(strays, ", ")
		f.Message = "no " + label + " came " + when + "; instead the UE sent " + f.Actual
	} else if last != "" {
		f.Actual = "no more after " + last
		f.Message = "no " + label + " came " + when + "; the UE's last message was " + last
	}
	s.Record.Note("no " + label)
	s.Record.Entry().Step = r.Step.ID
	s.Record.ReportUnlessLost(r, f)
	s.abort()
}

// lastProvisional names what the UE has already sent in the transaction of an overdue response; "" if nothing.
func (s *Session) lastProvisional(due *sequencer.StepRun) string {
	for _, r := range slices.Backward(s.UE.Sequence.Steps) {
		if due.IsResponse() && r.Trigger == due.Trigger && r.Message != nil && !r.FromSS() {
			return r.Message.Label()
		}
	}
	return ""
}
