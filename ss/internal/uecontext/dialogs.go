package uecontext

import (
	"strings"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// DialogOfReceived finds or starts the dialog of a message from the UE. Within the sequence the step decides,
// so that a message with a wrong tag or Call-ID is judged against the dialog that it should have been in.
func (x *Context) DialogOfReceived(r *sequencer.StepRun) *dialog.Dialog {
	m := r.Message
	switch {
	case r.Trigger != nil:
		return r.Trigger.Dialog
	case m.Method == sip.Register || !m.IsRequest():
		return nil
	case !r.InSequence():
		if x.IsRegSubscription(m) && m.ToTag() == "" {
			return x.Dialogs.OpenAsUAS(m, &x.Registrar.Normal)
		}
		return x.Dialogs.Of(m)
	case m.Method == sip.Invite && !r.Step.ReInvite:
		d := x.Dialogs.OpenAsUAS(m, x.CurrentRegistration())
		x.Dialogs.BeginCall(d, r.Step.Call, true)
		return d
	case m.Method == sip.Subscribe && r.Step.Call == "":
		if d := x.Dialogs.Of(m); d != nil && m.ToTag() != "" {
			return d
		}
		if x.IsRegSubscription(m) { // an emergency registration may have overtaken it
			return x.Dialogs.OpenAsUAS(m, &x.Registrar.Normal)
		}
		return x.Dialogs.OpenAsUAS(m, x.CurrentRegistration())
	case r.Step.Standalone && dialog.Subscribes(m.Method):
		return x.Dialogs.OpenAsUAS(m, x.CurrentRegistration())
	case r.Step.Standalone:
		return nil
	}
	return x.existingDialog(r, m.ToTag())
}

// DialogToSend finds or starts the dialog of a message from the SS.
func (x *Context) DialogToSend(r *sequencer.StepRun) *dialog.Dialog {
	switch {
	case r.Dialog != nil:
		return r.Dialog
	case r.Trigger != nil:
		if d := r.Trigger.Dialog; r.Step.Fork && d != nil && d.Call != nil && r.Trigger == x.InviteOf(d.Call) {
			return x.Dialogs.ForkOf(d.Call)
		}
		return r.Trigger.Dialog
	case r.Step.OpensCall():
		x.Sequence.Intent.Verb = ""
		d := x.Dialogs.OpenAsUAC(x.Registrar.Subscriber.IMPUs[0], x.CurrentRegistration())
		x.Dialogs.BeginCall(d, r.Step.Call, false)
		return d
	case r.Step.Standalone:
		return x.Dialogs.OpenAsUAC(x.Registrar.Subscriber.IMPUs[0], x.CurrentRegistration())
	}
	return x.existingDialog(r, "")
}

// existingDialog is that of a step's request within a dialog: its subscription's for a NOTIFY, and else its call's.
func (x *Context) existingDialog(r *sequencer.StepRun, ssTag string) *dialog.Dialog {
	if r.Step.Has(sip.Notify) {
		if s := x.SubscriptionOf(r); s != nil {
			return s.Dialog
		}
	}
	return x.CallOf(r).DialogWithTag(ssTag)
}

// SubscriptionOf is the subscription that a NOTIFY step belongs to: the latest to the package in its Event row,
// or else the latest, so that a case can send a wrong Event. It is nil if there is none.
func (x *Context) SubscriptionOf(notify *sequencer.StepRun) *dialog.Subscription {
	step := notify.Step
	candidate := func(s *dialog.Subscription) bool {
		switch {
		case s.SSNotifies != notify.FromSS():
			return false
		case notify.Dialog != nil:
			return s.Dialog == notify.Dialog
		}
		return step.Call == "" || s.Dialog.Call != nil && s.Dialog.Call.Name == step.Call
	}
	if s := x.Dialogs.Subscription(func(s *dialog.Subscription) bool { return candidate(s) && strings.EqualFold(s.Event, step.Event) }); s != nil {
		return s
	}
	return x.Dialogs.Subscription(candidate)
}

// IsRegSubscription reports whether a request subscribes to the state of a registration that the SS holds.
func (x *Context) IsRegSubscription(m *sip.Message) bool {
	return m.Method == sip.Subscribe && dialog.EventOf(m) == dialog.RegEvent && x.Registrar.Normal.Active
}

// IsAboutSomethingElse reports whether a request has the method of a step, but plainly is not the step's.
func (x *Context) IsAboutSomethingElse(r *sequencer.StepRun, m *sip.Message) bool {
	if x.isOfAnotherCall(r, m) {
		return true
	}
	switch {
	case m.Method == sip.Subscribe:
		event := dialog.EventOf(m)
		return event != "" && r.Step.Event != "" && !strings.EqualFold(event, r.Step.Event) && (!x.Policy.Driven || x.hasStepFor(event))
	case x.Policy.Driven:
		return false
	case m.Method == sip.Register:
		normal := &x.Registrar.Normal
		refreshes := normal.Active && m.CallID() == normal.Last.CallID() && !registrar.IsEmergency(m)
		return refreshes && x.Sequence.InEmergency() ||
			registrar.IsDeregistration(m) && x.Sequence.Intent.Verb != user.SwitchOff && r.Step.Preamble
	}
	// A session refresh may come at any time, and so also ahead of a step that is to change the session.
	_, hasSDP := m.SDP()
	changes := r.Step.Effect != "" || r.Step.OpensCall() || !hasSDP && r.Step.SDP != nil && r.Step.SDPIf == nil
	return changes && x.Dialogs.Of(m).IsRefreshedBy(m)
}

// isOfAnotherCall reports whether a request names, by Call-ID and tag, a live call other than the step's.
func (x *Context) isOfAnotherCall(r *sequencer.StepRun, m *sip.Message) bool {
	if len(x.Dialogs.Calls) < 2 || r.Step.Standalone || r.Step.OpensCall() || m.Method == sip.Subscribe || m.Method == sip.Notify {
		return false
	}
	d := x.Dialogs.Of(m)
	return d != nil && d.Call.Live() && d.Call != x.CallOf(r) && d.SS.Tag == m.ToTag()
}

func (x *Context) hasStepFor(event string) bool {
	return x.Sequence.Find(func(r *sequencer.StepRun) bool {
		return r.InSequence() && r.Step.Kind == casefile.Receive && strings.EqualFold(r.Step.Event, event)
	}) != nil
}

// StepFor finds the step of a request from the UE; nil if it has none now.
func (x *Context) StepFor(m *sip.Message) *sequencer.StepRun {
	if x.Sequence.Phase != sequencer.Playing {
		return nil
	}
	return x.Sequence.StepFor(m, x.IsAboutSomethingElse)
}
