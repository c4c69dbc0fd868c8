package sequencer

import (
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/dialog"
)

// StepRun is one step as a session plays it, or one message outside the sequence.
type StepRun struct {
	Step    *casefile.Step // nil for a message of the UE that no step has
	Form    *casefile.Form
	Trigger *StepRun // what it answers or acknowledges
	At      time.Duration
	State   State

	// Judged says that the step's checks ran, and Failed that the UE broke one.
	Judged, Failed bool
	// Settled marks a request that has its final response, or a response that has its PRACK or ACK.
	Settled bool

	// required marks a pending step that must still happen, and awaited an optional one that is still waited for.
	required, awaited bool
	// lapsed marks an optional step that is no longer waited for, but is taken if it comes.
	lapsed bool
	// aside marks a step of the reg subscription that the rest of the case has gone on without.
	aside bool

	// Timer ends a running step, and Entry is its row on the ladder.
	Timer *clock.Timer
	Entry int

	Message   *sip.Message
	Transport network.Transport
	Dialog    *dialog.Dialog
	Server    *transaction.Server // of a request from the UE
	Client    *transaction.Client // of a request from the SS
	// Built is the SDP of a message from the SS, with the rows behind its lines; nil if it has none.
	Built *table.Built
}

// State is how far a step has come.
type State uint8

// The states, in order.
const (
	Pending State = iota
	Running       // a watch, a pause or a user's action
	Done
	Skipped
)

// Request is the request that a message belongs to: for a response the one it answers,
// and for ACK, PRACK and CANCEL their INVITE. It is r itself for any other request.
func (r *StepRun) Request() *StepRun {
	switch {
	case r.Trigger == nil:
		return r
	case r.IsResponse():
		return r.Trigger
	}
	return r.Trigger.Request()
}

// IsResponse reports whether the message is, or is to be, a response.
func (r *StepRun) IsResponse() bool { return r.Status() != 0 }

// Status is 0 for anything but a response.
func (r *StepRun) Status() int {
	switch {
	case r.Message != nil:
		return r.Message.Status
	case r.Step.IsMessage():
		return r.Step.Forms[0].Status
	}
	return 0
}

// Method is that of a request, or of the request that a response answers.
func (r *StepRun) Method() string {
	switch {
	case r.IsResponse() && r.Trigger != nil:
		return r.Trigger.Method()
	case r.Message != nil && r.Message.IsRequest():
		return r.Message.Method
	case r.Message != nil:
		return r.Message.CSeq().Method
	case r.Step.IsMessage():
		return r.Step.Forms[0].Method
	}
	return ""
}

// FromSS reports whether the SS sends the message.
func (r *StepRun) FromSS() bool { return r.Step != nil && r.Step.Kind == casefile.Send }

// InSequence reports whether the run is a step of the case.
func (r *StepRun) InSequence() bool { return r.Step != nil && r.Step.Index >= 0 }

// Outstanding reports whether the step must happen, and is not over.
func (r *StepRun) Outstanding() bool { return r.required && r.State <= Running }

// LacksEvidence reports whether the step had to judge the UE, and is over without having done so.
func (r *StepRun) LacksEvidence() bool {
	return r.required && !r.Judged && (r.Step.Kind == casefile.Watch || r.Step.Kind == casefile.Receive)
}

// Aside reports whether the case has gone on without this step of the reg subscription.
func (r *StepRun) Aside() bool { return r.aside }

// IsReInvite reports whether the message belongs to an INVITE within a dialog.
func (r *StepRun) IsReInvite() bool {
	request := r.Request()
	if request.InSequence() {
		return request.Step.ReInvite && request.Method() == sip.Invite
	}
	return request.Message != nil && request.Message.Method == sip.Invite && request.Message.ToTag() != ""
}

// NeedsAck reports whether the message is a final response to an INVITE, and has had no ACK.
func (r *StepRun) NeedsAck() bool {
	return r.Message != nil && r.Message.Status >= 200 && r.Trigger != nil && r.Method() == sip.Invite && !r.Settled
}

// StopTimer stops the timer of a running step, if it has one.
func (r *StepRun) StopTimer() {
	if r.Timer != nil {
		r.Timer.Stop()
	}
}

// String names a step in a sentence.
func (r *StepRun) String() string {
	what := r.Step.Label()
	switch r.Step.Kind {
	case casefile.Send:
		what = "the SS's " + what
	case casefile.User:
		what = "the user's " + what
	case casefile.Watch, casefile.Pause:
		what = "the end of the wait"
	default:
	}
	if r.Step.ID == "" {
		return what
	}
	return fmt.Sprintf("%s (step %s)", what, r.Step.ID)
}

// waitsFor reports whether r comes after an earlier step. No step runs parallel to the one that it answers.
func (r *StepRun) waitsFor(earlier *StepRun) bool {
	return r.Trigger == earlier || r.aside == earlier.aside && !slices.Contains(r.Step.Parallel, earlier.Step)
}

// inRegSubscription reports whether a step belongs to the preamble's subscription to the reg event.
func (r *StepRun) inRegSubscription() bool {
	return r.Step.Preamble && r.Step.Root().Event == dialog.RegEvent
}
