package session

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// uac takes what becomes of the SS's requests.
type uac struct{ *Session }

func (u uac) OnResponse(request *sequencer.StepRun, in transaction.Incoming) {
	if u.Over() {
		return
	}
	var r *sequencer.StepRun
	if u.Playing() && !request.Settled {
		r = u.UE.Sequence.ResponseStep(request, in.Message.Status)
	}
	if r == nil {
		u.onUnlisted(request, in)
	} else {
		u.take(r, in)
	}
	u.advance()
}

// OnFailure ends the case when a request that a step awaits the answer to has timed out or could not be sent.
func (u uac) OnFailure(request *sequencer.StepRun, err error) {
	if u.Over() || request.Settled {
		return
	}
	request.Settled = true
	if r := u.UE.Sequence.FinalStep(request); u.Playing() && r != nil && !r.Step.Optional {
		u.timeOut(u.dueFromUE(r), "("+err.Error()+")")
	}
	u.advance()
}

// dueFromUE is the message that the sequence is stuck at, or else r.
func (u uac) dueFromUE(r *sequencer.StepRun) *sequencer.StepRun {
	if due := u.UE.Sequence.Due(); due.Step.Kind == casefile.Receive {
		return due
	}
	return r
}

// onUnlisted deals with a response that no pending step has.
func (u uac) onUnlisted(request *sequencer.StepRun, in transaction.Incoming) {
	m, q := in.Message, u.UE.Sequence
	var expected *sequencer.StepRun
	if u.Playing() && !request.Settled {
		expected = q.FinalStep(request)
	}
	repeated := q.Find(func(r *sequencer.StepRun) bool {
		return r.Trigger == request && r.Message != nil && r.Message.Status == m.Status
	})
	r := u.takeExtra(request, nil, in)
	if m.IsReliable() && request.Method() == sip.Invite {
		u.sender.Follow(r, sip.Prack)
	}
	if r.NeedsAck() {
		u.sender.Follow(r, sip.Ack)
	}
	switch u.Record.Return(r); {
	case expected == nil, m.Status == 100, m.Status < 200 && repeated != nil:
	case m.Status < 200:
		due := u.dueFromUE(expected)
		u.Record.Report(due, u.unexpected(due, r))
	case m.Status == 491 && u.wasCrossed(request):
		u.Interrupt("a request of the UE crossed the " + request.Step.Label() + " of step " + request.Step.Place + ", and each side refused the other's")
	default:
		u.reportWrongResponse(request, expected, m)
		u.abort()
	}
}

// wasCrossed reports whether the SS has refused a request of the UE with 491 since it sent its own.
func (u uac) wasCrossed(request *sequencer.StepRun) bool {
	return slices.ContainsFunc(u.UE.Sequence.Extras, func(r *sequencer.StepRun) bool {
		return r.FromSS() && r.Message != nil && r.Message.Status == 491 && r.Dialog == request.Dialog && r.At >= request.At
	})
}

func (u uac) reportWrongResponse(request, expected *sequencer.StepRun, m *sip.Message) {
	if due := u.dueFromUE(expected); due.Trigger == request { // it came in place of a provisional response
		expected = due
	}
	f := sequenceFinding(expected, ruleResponse, fmt.Sprintf("the UE answered the %s with %d %s", request.Step.Label(), m.Status, m.Reason))
	f.Expected, f.Actual, f.Line, f.Text = expected.Step.Label(), m.Label(), m.FirstLine, m.StartLine
	// A correct UE gives these when it has missed a message.
	if slices.Contains([]int{408, 481, 491, 500}, m.Status) {
		u.Record.ReportUnlessLost(expected, f)
	} else {
		u.Record.Report(expected, f)
	}
}
