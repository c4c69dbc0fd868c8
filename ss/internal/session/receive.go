package session

import (
	"cmp"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/record"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// OnRequest takes a request from the UE.
func (s *Session) OnRequest(server *transaction.Server, in transaction.Incoming) {
	if s.UE.Sequence.Moved && in.Message.Method == sip.Register && in.Source.Addr() != s.UE.Flow.UE() {
		s.UE.Registrar.UEMoved()
	}
	s.UE.Flow.Peer, s.UE.Flow.FirstUE = in, cmp.Or(s.UE.Flow.FirstUE, in.Source.Addr())
	var r *sequencer.StepRun
	if s.Playing() && !s.UE.CurrentRegistration().AllowsResync(in.Message) {
		r = s.UE.StepFor(in.Message)
	}
	if r == nil {
		uas{s}.answer(server, in)
	} else {
		if in.Message.Method != sip.Ack {
			r.Server = server
		}
		s.take(r, in)
	}
	s.advance()
}

// OnStrayResponse takes a response that matches no transaction. If the UE only spoiled what a transaction is known by,
// it is judged as the response that it was meant to be.
func (s *Session) OnStrayResponse(in transaction.Incoming) {
	if request := s.UE.Sequence.MeantFor(in.Message); request != nil && !in.Late {
		uac{s}.OnResponse(request, in)
		return
	}
	s.takeExtra(nil, nil, in)
	s.advance()
}

// OnGarbage takes bytes that are no SIP message.
func (s *Session) OnGarbage(g transaction.Garbage) {
	if ue := s.UE.Flow.UE(); ue.IsValid() && g.Source.Addr() != ue {
		return
	}
	s.Record.Unreadable(g)
	f := rules.Unreadable(g.Raw, g.Err)
	f.Subject = "bytes from the UE"
	s.Record.Report(s.UE.Sequence.Due(), f)
}

// take plays a step with the message that came for it.
func (s *Session) take(r *sequencer.StepRun, in transaction.Incoming) {
	m, obstacle := in.Message, s.UE.Sequence.Obstacle(r)
	s.overtake(r)
	r.Message, r.Transport, r.State, r.At = m, in.Transport, sequencer.Done, s.UE.Flow.Now()
	r.Form = &r.Step.Forms[slices.IndexFunc(r.Step.Forms, func(f casefile.Form) bool {
		return f.Status == m.Status && (f.Status != 0 || f.Method == m.Method)
	})]
	r.Dialog = s.UE.DialogOfReceived(r)
	s.Record.Assign(r)
	s.checkOrder(r, obstacle)
	s.judge.Received(r, in)
	if r.Step.ID == s.options.StopAfter && r.Step.ID != "" {
		s.cutShort()
	}
}

// checkOrder judges when a step's message came. obstacle is a step that had to come before it, or nil.
func (s *Session) checkOrder(r, obstacle *sequencer.StepRun) {
	q, label := s.UE.Sequence, r.Message.Label()
	if obstacle != nil {
		report := s.Record.Report
		if q.HoldsUp(func(later *sequencer.StepRun) bool { return later == obstacle }) {
			report = s.Record.ReportUnlessLost
		}
		report(r, sequenceFinding(r, ruleOrder, label+" came before "+obstacle.String()))
	}
	if later := q.CameEarlier(r); later != nil {
		s.Record.ReportUnlessLost(r, sequenceFinding(r, ruleOrder, label+" came after "+later.String()+", and must come before it"))
	}
	if least := r.Step.NotBefore; least > 0 && q.SinceLastSent(r) < least {
		f := sequenceFinding(r, ruleTooEarly, label+" came too early")
		f.Expected, f.Actual = "at least "+least.String()+" after the SS's last message", q.SinceLastSent(r).Round(time.Millisecond).String()
		s.Record.Report(r, f)
	}
	if r.Status() < 200 {
		return
	}
	for _, missing := range q.CloseProvisionals(r) {
		// A network that is set to lose datagrams loses these all the time, so that is not worth a warning.
		if !s.UE.Flow.Lossy {
			s.Record.ReportUnlessLost(missing, sequenceFinding(missing, ruleMissing, "the UE sent its final response without "+missing.Step.Label()))
		}
	}
}

// takeExtra records and judges a message from the UE that belongs to no step.
func (s *Session) takeExtra(trigger *sequencer.StepRun, server *transaction.Server, in transaction.Incoming) *sequencer.StepRun {
	r := &sequencer.StepRun{Trigger: trigger, Server: server, Message: in.Message, Transport: in.Transport, State: sequencer.Done, At: s.UE.Flow.Now()}
	s.UE.Sequence.Extras = append(s.UE.Sequence.Extras, r)
	r.Dialog = s.UE.DialogOfReceived(r)
	s.Record.Assign(r)
	s.judge.Received(r, in)
	return r
}

// unexpected is the finding on a message that the case does not have at the step that is due.
func (s *Session) unexpected(due, r *sequencer.StepRun) finding.Finding {
	m := r.Message
	f := sequenceFinding(due, ruleUnexpected, "the UE sent "+m.Label()+", which the case does not have here")
	f.Expected, f.Actual, f.Subject = due.String(), m.Label(), record.Subject(r)
	if due == s.UE.Sequence.End {
		f.Expected = "nothing more"
	}
	f.Line, f.Text = m.FirstLine, m.StartLine
	return f
}
