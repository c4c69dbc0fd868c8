package session

import (
	"slices"

	"github.com/imsloop/imsloop/internal/check/known"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// uas answers the requests that no step awaits. What a phone may do at any time draws no finding, except in a pause.
type uas struct{ *Session }

func (u uas) answer(server *transaction.Server, in transaction.Incoming) {
	m, q := in.Message, u.UE.Sequence
	if m.Method == sip.Ack {
		u.takeExtra(q.Unacknowledged(m), nil, in)
		return
	}
	due, refreshes := q.Due(), u.UE.Dialogs.Of(m).IsRefreshedBy(m)
	pause := q.Pause()
	breached := pause != nil && pause.Failed // by an earlier request
	r := u.takeExtra(nil, server, in)
	status, allowed := u.statusFor(r)
	if u.Playing() && !u.overtakesLastAck(due, r) {
		u.judgeTiming(due, r, allowed || refreshes, breached)
	}
	switch {
	case u.crossesOffer(r):
		u.sender.Reply(r, 491)
	case refreshes:
		u.sender.AcceptRefresh(r)
	case m.Method == sip.Register:
		u.register(due, r)
	default:
		u.sender.Reply(r, status)
		u.followUp(due, r, status)
	}
}

// crossesOffer reports whether the UE's re-INVITE or offer comes while one of the SS's is open (RFC 3261 14.2, RFC 3311 5.2).
func (u uas) crossesOffer(r *sequencer.StepRun) bool {
	return r.Dialog != nil && r.Message.ToTag() != "" && changesSession(r.Message) && u.UE.Sequence.Find(func(ours *sequencer.StepRun) bool {
		return ours.Client != nil && !ours.Settled && ours.Dialog == r.Dialog && ours.Message.ToTag() != "" && changesSession(ours.Message)
	}) != nil
}

func changesSession(request *sip.Message) bool {
	_, hasOffer := request.SDP()
	return request.Method == sip.Invite || request.Method == sip.Update && hasOffer
}

// judgeTiming reports a request that the UE may not start now.
func (u uas) judgeTiming(due, r *sequencer.StepRun, allowedAtAnyTime, pauseBreached bool) {
	method := r.Message.Method
	if pause := u.UE.Sequence.Pause(); pause != nil {
		// What follows from a first breach, such as the second REGISTER, is no further one.
		if slices.Contains(pause.Step.Tolerates, method) || allowedAtAnyTime && pauseBreached {
			return
		}
		f := u.unexpected(pause, r)
		f.Message = "the UE sent " + method + " during the pause, in which it must start nothing"
		u.Record.ReportUnlessLost(pause, f) // a pause starts late if the message before it was lost
		return
	}
	isItsStep := func(later *sequencer.StepRun) bool {
		return later.State == sequencer.Pending && later.Step.Kind == casefile.Receive && later.Step.Has(method)
	}
	switch {
	case allowedAtAnyTime:
	case method == sip.Bye || method == sip.Cancel: // a correct UE gives a call up when its own timers run out
		u.Record.ReportUnlessLost(due, u.unexpected(due, r))
	case u.UE.Sequence.HoldsUp(isItsStep):
		u.Record.ReportUnlessLost(due, u.unexpected(due, r))
	default:
		u.Record.Report(due, u.unexpected(due, r))
	}
}

func (u uas) statusFor(r *sequencer.StepRun) (status int, allowedAtAnyTime bool) {
	m, d := r.Message, r.Dialog
	switch m.Method {
	case sip.Register, sip.Options, "PUBLISH", "MESSAGE":
		return 200, true
	case sip.Subscribe:
		return u.statusForSubscribe(r), true
	case sip.Notify: // of how a reference is getting on (RFC 3515 2.4.4)
		if u.UE.Dialogs.Subscription(func(s *dialog.Subscription) bool { return s.Dialog == d && !s.SSNotifies }) != nil {
			return 200, true
		}
	case sip.Invite:
		return 488, false
	case sip.Bye, sip.Cancel, sip.Prack, sip.Update:
	default:
		if len(known.Method(m.Method)) > 0 {
			return 501, false
		}
	}
	switch {
	case d == nil || d.Call == nil, m.Method == sip.Prack && r.Server.Invite == nil: // RFC 3262 3
		return 481, false
	case m.Method == sip.Update:
		return 488, false
	case m.Method == sip.Bye: // once the case is through, a UE that acts by itself may be the one to hang up
		return 200, u.UE.Sequence.Due() == u.UE.Sequence.End && !u.UE.Policy.Driven
	}
	return 200, false
}

// statusForSubscribe accepts a subscription to the reg event, and the refresh of one that a step has made (RFC 6665 4.2.1).
func (u uas) statusForSubscribe(r *sequencer.StepRun) int {
	m := r.Message
	made := func(step *sequencer.StepRun) bool {
		return step.InSequence() && step.Dialog == r.Dialog && step.Message != nil &&
			dialog.Subscribes(step.Message.Method) && dialog.EventOf(step.Message) == dialog.EventOf(m)
	}
	switch inDialog := m.ToTag() != ""; {
	case inDialog && r.Dialog == nil:
		return 481
	case inDialog && r.Dialog.Call == nil, u.UE.IsRegSubscription(m), inDialog && u.UE.Sequence.Find(made) != nil:
		return 200
	}
	return 489
}

// followUp does what a request that the SS has accepted leads to.
func (u uas) followUp(due, r *sequencer.StepRun, status int) {
	switch m := r.Message; {
	case status != 200 || !u.Playing():
	case u.UE.IsRegSubscription(m) && r.Dialog != nil:
		u.sender.Within(r.Dialog, sip.Notify)
	case m.Method != sip.Bye && m.Method != sip.Cancel:
	case u.overtakesLastAck(due, r):
		u.awaitOvertakenAck(due)
	case due == u.UE.Sequence.End:
		watcher(u).end(due)
	case due.Step.Kind != casefile.Pause || !slices.Contains(due.Step.Tolerates, m.Method):
		u.abort()
	}
}

// register answers a REGISTER that no step awaits: a refresh, a new registration, a resynchronisation, or the UE's leaving.
func (u uas) register(due, r *sequencer.StepRun) {
	registration := u.UE.RegistrationOf(r)
	leaves := registration == &u.UE.Registrar.Normal && registration.IsEndedBy(r.Message)
	switch {
	case registration.BadResync() != nil:
		u.forbid(r, registration.BadResync())
	case registration.Refusal != nil:
		u.sender.Reply(r, 401)
	case !leaves || u.UE.Policy.Driven || !u.Playing():
		u.sender.Reply(r, 200)
	case due == u.UE.Sequence.End:
		u.sender.Reply(r, 200)
		watcher(u).end(due)
	default:
		f := u.unexpected(due, r)
		f.Message, f.Actual = "the UE de-registered in the middle of the case", "REGISTER with an expiry of 0"
		u.Record.Report(due, f)
		u.sender.Reply(r, 200)
		u.abort()
	}
}

// overtakesLastAck reports whether a BYE ends a case that lacks only its ACK, so soon that the network can explain it.
func (u uas) overtakesLastAck(ack, bye *sequencer.StepRun) bool {
	flow := u.UE.Flow
	return !u.UE.Policy.Driven && !flow.OnlyTCP && bye.Message.Method == sip.Bye && bye.Dialog != nil &&
		ack.Step.Kind == casefile.Receive && ack.Step.Has(sip.Ack) && flow.Now()-ack.Trigger.At <= transaction.T2 &&
		u.UE.Sequence.IsLastMessage(ack)
}

func (u uas) awaitOvertakenAck(ack *sequencer.StepRun) {
	u.after(usualWait, func() {
		f := sequenceFinding(ack, ruleMissing, "the UE hung up, and its ACK never came (packet loss can explain this)")
		f.Rule.Level = finding.Should
		u.Record.Note("no ACK")
		u.Record.Report(ack, f)
		u.abort()
	})
}
