// Package uecontext is all that the SS knows of one UE, and says which registration, dialog and call a step is about.
package uecontext

import (
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// Policy is what the SS may assume of the UE.
type Policy struct {
	// Driven says that the UE acts only when it is told to, so that acting before then is a fault.
	Driven bool
	// Foreign says that the UE was not set up from the SS's configuration, and may differ from it.
	Foreign bool
}

// Context joins the parts of a session. Each keeps its own state.
type Context struct {
	Plan   *casefile.Plan
	Config *config.Config
	Policy Policy

	Flow      *pcscf.Flow
	Sequence  *sequencer.Sequence
	Registrar *registrar.Registrar
	Dialogs   *dialog.Table
}

// CurrentRegistration is the one that the user's latest action is about.
func (x *Context) CurrentRegistration() *registrar.Registration {
	if x.Sequence.InEmergency() {
		return &x.Registrar.Emergency
	}
	return &x.Registrar.Normal
}

// RegistrationOf is the registration that a message is sent under, or that it makes.
func (x *Context) RegistrationOf(r *sequencer.StepRun) *registrar.Registration {
	request := r.Request()
	switch {
	case r.Dialog != nil:
		return r.Dialog.Registration
	case request.InSequence() || request.Message == nil:
		return x.CurrentRegistration()
	case registrar.IsEmergency(request.Message):
		return &x.Registrar.Emergency
	}
	return &x.Registrar.Normal
}

// CallOf is the call that a step is about: that of its dialog, the one that it names, or the live call. It may be nil.
func (x *Context) CallOf(r *sequencer.StepRun) *dialog.Call {
	for ; r != nil; r = r.Trigger {
		switch {
		case r.Dialog != nil && r.Dialog.Call != nil:
			return r.Dialog.Call
		case r.Step != nil && r.Step.Call != "":
			return x.Dialogs.Call(r.Step.Call)
		}
	}
	return x.Dialogs.Call("")
}

// InviteOf is the step of a call's initial INVITE.
func (x *Context) InviteOf(c *dialog.Call) *sequencer.StepRun {
	return x.Sequence.Find(func(r *sequencer.StepRun) bool { return r.Dialog != nil && r.Dialog.Call == c })
}

// Learn makes a message that was sent or received part of the state.
func (x *Context) Learn(r *sequencer.StepRun, seen rules.Observation) {
	m := dialog.Message{Message: r.Message, Request: r.Message, FromSS: r.FromSS(), Seen: seen}
	if r.IsResponse() && r.Trigger != nil {
		m.Request = r.Trigger.Message
	}
	settle(r)
	if r.Method() == sip.Register {
		if registration := x.RegistrationOf(r); m.IsRequest() {
			registration.LearnRequest(r.Message)
		} else if m.FromSS {
			x.Registrar.LearnResponse(registration, m.Request, r.Message)
		}
	}
	d := r.Dialog
	if d == nil {
		return
	}
	d.Learn(m)
	if dialog.Subscribes(m.Method) {
		event := dialog.EventOf(r.Message)
		if r.InSequence() && r.Step.Event != "" { // the step decides, as it does for the dialog
			event = r.Step.Event
		}
		x.Dialogs.Subscribe(dialog.Subscription{Dialog: d, Event: event, Request: r.Message, SSNotifies: !m.FromSS})
	}
	if d.Call != nil {
		d.Call.Learn(m, d, x.PlaceOf(r))
	}
}

// PlaceOf is the step that a finding about a message names. One outside the sequence counts at the step that is due.
func (x *Context) PlaceOf(r *sequencer.StepRun) string {
	if !r.InSequence() {
		r = x.Sequence.Due()
	}
	return r.Step.Place
}

// settle marks what a final response, an ACK or a PRACK has dealt with.
func settle(r *sequencer.StepRun) {
	m := r.Message
	if r.Trigger == nil || m.Status < 200 && m.Method != sip.Ack && m.Method != sip.Prack {
		return
	}
	r.Trigger.Settled = true
	// A PRACK or ACK counts for what its step says, even if it is too wrong for the transaction to take it.
	if invite := r.Request().Server; invite != nil && m.IsRequest() && (r.Server == nil || r.Server.Invite == nil) {
		invite.StopRetransmitting()
	}
}
