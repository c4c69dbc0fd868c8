package ss

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// turn is one step as this session plays it, or one message outside the sequence.
type turn struct {
	step    *casefile.Step // nil for a message of the UE that no step has
	form    *casefile.Form
	trigger *turn
	at      time.Duration
	state   turnState
	failed  bool

	// owed marks a pending step that must still happen, and hoped an optional one that is still waited for.
	owed, hoped bool
	// lapsed marks an optional step that is no longer waited for, but is taken if it comes.
	lapsed bool
	// aside marks a step of a subscription that the rest of the case has gone on without.
	aside bool
	// settled marks a request that has its final response, or a response that has its PRACK or ACK.
	settled bool

	// timer ends a running step, and entry is the row that a watch has on the ladder.
	timer *clock.Timer
	entry int

	message   *sip.Message
	transport network.Transport
	dialog    *dialog
	server    *transaction.Server // of a request from the UE
	client    *transaction.Client // of a request from the SS
	// built is the SDP of a message from the SS, with the rows behind its lines; nil if it has none.
	built *table.Built
}

type turnState uint8

const (
	pending turnState = iota
	running           // a watch or a pause
	done
	skipped
)

// request is the request that a message belongs to: for a response the one it answers,
// and for ACK, PRACK and CANCEL their INVITE. It is the turn itself for any other request.
func (t *turn) request() *turn {
	switch {
	case t.trigger == nil:
		return t
	case t.isResponse():
		return t.trigger
	}
	return t.trigger.request()
}

func (t *turn) isResponse() bool { return t.status() != 0 }

func (t *turn) status() int {
	switch {
	case t.message != nil:
		return t.message.Status
	case t.step.IsMessage():
		return t.step.Forms[0].Status
	}
	return 0
}

// method is that of a request, or of the request that a response answers.
func (t *turn) method() string {
	switch {
	case t.isResponse() && t.trigger != nil:
		return t.trigger.method()
	case t.message != nil && t.message.IsRequest():
		return t.message.Method
	case t.message != nil:
		return t.message.CSeq().Method
	case t.step.IsMessage():
		return t.step.Forms[0].Method
	}
	return ""
}

func (t *turn) fromSS() bool { return t.step != nil && t.step.Kind == casefile.Send }

func (t *turn) inSequence() bool { return t.step != nil && t.step.Index >= 0 }

func (t *turn) stepID() string {
	if t.step == nil {
		return ""
	}
	return t.step.ID
}

// isReInvite reports whether the turn belongs to an INVITE within a dialog.
func (t *turn) isReInvite() bool {
	r := t.request()
	if r.inSequence() {
		return r.step.ReInvite && r.method() == sip.Invite
	}
	return r.message != nil && r.message.Method == sip.Invite && r.message.To().Tag() != ""
}

// waitsFor reports whether t comes after an earlier step. No step runs parallel to the one that it answers.
func (t *turn) waitsFor(earlier *turn) bool {
	return t.trigger == earlier || t.aside == earlier.aside && !slices.Contains(t.step.Parallel, earlier.step)
}
