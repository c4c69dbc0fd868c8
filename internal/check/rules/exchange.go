package rules

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// End is one of the two parties on a hop. In a run, A is the UE and B the SS.
type End uint8

// The ends.
const (
	A End = iota
	B
)

// Other is the opposite end.
func (e End) Other() End { return e ^ 1 }

// Options say what an Exchange is shown, and what it keeps.
type Options struct {
	// KeepChecks fills Observation.Checks.
	KeepChecks bool
	// Capture says that a third party saw the messages, and may have missed any. Without it they are seen at B:
	// all that B sends, and all that reaches it, in that order.
	Capture bool
	// Whole says of a Capture that it shows no sign of a missing message.
	Whole bool
	// Sound may be shared by the exchanges of one capture, and Descriptions by those of one SS.
	Sound        *SoundLines
	Descriptions *SoundDescriptions
}

// The states of a call's dialog.
const (
	Calling   = "calling"
	Early     = "early"
	Confirmed = "confirmed"
	Ended     = "ended"
)

// Observation is what one message showed. Lines count in the whole message.
type Observation struct {
	Findings []finding.Finding
	Checks   []finding.Check // that passed, on a line

	SDP  *sdp.Description // nil if there is none
	Role trace.SDPRole
	// Streams are what is now agreed, with A as Local; nil unless this message changed the agreement.
	Streams []sdp.Stream
	// Refused says that the message is a failure response that takes an offer back.
	Refused bool
	// Dialog is the state of the call's dialog after the message; empty if the message belongs to no call.
	Dialog string
}

// What an Exchange remembers. Past a limit it forgets the oldest, and no longer judges by what it has not seen.
const (
	maxCalls        = 256 // Call-IDs
	maxDialogs      = 64  // for one Call-ID
	maxTransactions = 64  // for one Call-ID; finished ones make room first
	maxAcks         = 16  // for one Call-ID
)

// Exchange follows the messages between two parties on one hop.
type Exchange struct {
	options Options
	calls   []*call // the oldest first
	count   int     // of transactions so far
	forgot  bool    // something that was still alive
	warnedA []*Rule // those that bind a case, and that A has broken
}

// NewExchange starts with nothing seen.
func NewExchange(options Options) *Exchange { return &Exchange{options: options} }

// whole reports whether a message that was not seen cannot have been acted on.
func (x *Exchange) whole() bool { return !x.forgot && (!x.options.Capture || x.options.Whole) }

// observer is the work on one message.
type observer struct {
	judge
	Observation
	x         *Exchange
	call      *call
	m         *sip.Message
	from      End
	transport network.Transport
}

// Observe judges the next message. Retransmissions need not be shown. The transport is empty if it is not known.
func (x *Exchange) Observe(m *sip.Message, from End, transport network.Transport) Observation {
	o := x.observer(m, from, transport)
	o.SDP = o.message(m, transport)
	if x.options.Capture {
		o.headerNames(m)
		if o.SDP != nil {
			o.sdpNames(o.SDP)
		}
	}
	return o.relate()
}

// ObserveSound is Observe for a message that is known to break no rule by itself.
func (x *Exchange) ObserveSound(m *sip.Message, from End, transport network.Transport) Observation {
	o := x.observer(m, from, transport)
	if p, ok := sessionPart(m.Parts()); ok {
		o.SDP, _ = sdp.ParseAt(p.Text(), p.Line)
	}
	return o.relate()
}

func (x *Exchange) observer(m *sip.Message, from End, transport network.Transport) observer {
	j := judge{lines: m, sound: x.options.Sound, descriptions: x.options.Descriptions, keepChecks: x.options.KeepChecks}
	return observer{judge: j, x: x, m: m, from: from, transport: transport}
}

// relate applies the rules that need the messages before, and makes this one of them.
func (o *observer) relate() Observation {
	x, m := o.x, o.m
	if m.CallID() != "" && m.CSeq().Method != "" {
		o.call = x.callFor(m.CallID())
		if x.options.Capture {
			o.noteForGaps()
		}
		if m.IsRequest() {
			o.request()
		} else {
			o.response()
		}
	}
	if !x.options.Capture {
		x.bindCase(o.findings, o.from)
	}
	o.Findings, o.Checks = o.findings, o.checks
	return o.Observation
}

// bindCase turns B's warnings into failures where the rule binds a case. Once A has broken such a rule,
// B may only be copying from it.
func (x *Exchange) bindCase(findings []finding.Finding, from End) {
	for i := range findings {
		f := &findings[i]
		at := slices.IndexFunc(catalogue, func(r *Rule) bool { return r.BindsCase && r.ID == f.Rule.ID })
		switch {
		case at < 0 || slices.Contains(x.warnedA, catalogue[at]):
		case from == A:
			x.warnedA = append(x.warnedA, catalogue[at])
		default:
			f.Rule.Level = finding.Shall
		}
	}
}

// call is all that shares a Call-ID.
type call struct {
	id            string
	transactions  []*transaction
	acks          []*transaction // the latest; they get no response, and so are kept apart
	dialogs       []*dialog
	subscriptions []*subscription
	continuity    continuity
}

// findCall returns nil for a Call-ID that has not been seen.
func (x *Exchange) findCall(id string) *call {
	for _, c := range slices.Backward(x.calls) {
		if c.id == id {
			return c
		}
	}
	return nil
}

func (x *Exchange) callFor(id string) *call {
	if c := x.findCall(id); c != nil {
		return c
	}
	c := &call{id: id}
	x.calls = append(makeRoom(x, x.calls, maxCalls, (*call).finished), c)
	return c
}

func (c *call) finished() bool {
	return !slices.ContainsFunc(c.dialogs, func(d *dialog) bool { return !d.ended() }) &&
		!slices.ContainsFunc(c.transactions, func(t *transaction) bool { return !t.finished() })
}

// makeRoom drops one item from a full list: the oldest that is finished, or else the oldest.
func makeRoom[T any](x *Exchange, items []T, limit int, finished func(T) bool) []T {
	if len(items) < limit {
		return items
	}
	i := slices.IndexFunc(items, finished)
	if i < 0 {
		i, x.forgot = 0, true
	}
	return slices.Delete(items, i, i+1)
}
