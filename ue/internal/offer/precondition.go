package offer

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/description"
)

const preconditionFailure = 580

// mirrored names a segment of the peer's description as the phone sees it.
var mirrored = map[sdp.Segment]string{sdp.Local: "remote", sdp.Remote: "local", sdp.EndToEnd: "e2e"}

// qos is the segmented status table of one stream (RFC 3312 5.1). Our own segment is always mandatory.
type qos struct {
	used      bool
	local     bool     // we said that our resources are ready
	remote    sdp.Flow // what the peer said of its own
	mandatory bool     // the strength of the remote segment; optional otherwise
	tell      bool     // the peer is to hear when our resources are ready
	asking    bool     // we ask the same of the peer, with a=conf
	// foreign are the peer's own preconditions of unknown types, which it is to confirm (RFC 3312 9).
	foreign []description.ForeignPrecondition
}

func (q qos) unreported() bool { return q.used && q.tell && !q.local }

// propose updates the table for an offer. Who starts a stream always reports its bearer (TS 24.229 5.1.3.1).
func (q *qos) propose(reserved, starts bool) {
	q.local, q.tell = reserved, q.tell || starts
}

func (q *qos) takeAnswer(answer sdp.Preconditions) {
	q.used = q.used && answer.Present()
	table := answer.Reverse()
	q.remote = table[sdp.Remote].Current
	q.mandatory = q.mandatory || table[sdp.Remote].Required() != sdp.FlowNone
	q.tell = q.tell || table[sdp.Local].Confirm != sdp.FlowNone
	q.asking = q.asking && q.mandatory && q.remote != sdp.FlowSendRecv
}

func (q *qos) receive(offer *description.Media) *Refusal {
	q.foreign = offer.ForeignPreconditions()
	for _, p := range q.foreign {
		if p.Segment != sdp.Local {
			return &Refusal{Status: preconditionFailure, Cause: "the mandatory precondition " + p.Type + " is unknown"}
		}
	}
	table := offer.Preconditions().Reverse()
	if !table[sdp.EndToEnd].Met() {
		return &Refusal{Status: preconditionFailure, Cause: "end-to-end preconditions are not supported"}
	}
	q.used = table[sdp.Local].HasDesired || table[sdp.Remote].HasDesired
	q.remote, q.mandatory = table[sdp.Remote].Current, true
	q.tell = q.tell || table[sdp.Local].Confirm != sdp.FlowNone
	return nil
}

func (q *qos) answer(reserved bool) {
	q.local, q.asking = reserved, q.used && q.remote != sdp.FlowSendRecv
}

func (q qos) awaitsForeign() bool {
	return slices.ContainsFunc(q.foreign, func(p description.ForeignPrecondition) bool { return p.Segment == sdp.Local && !p.Met() })
}

func (q qos) foreignAttributes() (attributes []attribute) {
	for _, p := range q.foreign {
		if p.Segment != sdp.Local {
			continue
		}
		desired := "remote " + p.Desired.Reverse().String()
		attributes = append(attributes, attribute{"curr", p.Type + " remote " + p.Current.Reverse().String()}, attribute{"des", p.Type + " mandatory " + desired})
		if !p.Met() {
			attributes = append(attributes, attribute{"conf", p.Type + " " + desired})
		}
	}
	return attributes
}

func (q qos) attributes() []attribute {
	if !q.used {
		return q.foreignAttributes()
	}
	local, strength := sdp.FlowNone, sdp.Optional
	if q.local {
		local = sdp.FlowSendRecv
	}
	if q.mandatory {
		strength = sdp.Mandatory
	}
	attributes := []attribute{
		{"curr", "qos local " + local.String()},
		{"curr", "qos remote " + q.remote.String()},
		{"des", "qos mandatory local sendrecv"},
		{"des", "qos " + strength.String() + " remote sendrecv"},
	}
	if q.asking {
		attributes = append(attributes, attribute{"conf", "qos remote sendrecv"})
	}
	return append(attributes, q.foreignAttributes()...)
}

// latest is the lines of the exchange under way, or else the agreed ones.
func (s *Session) latest() []line {
	if s.pending != nil {
		return s.pending
	}
	return s.lines
}

// UsesPreconditions reports whether the latest description has precondition lines.
func (s *Session) UsesPreconditions() bool {
	return slices.ContainsFunc(s.latest(), func(l line) bool { return l.active() && (l.qos.used || l.qos.foreign != nil) })
}

// NeedsBearer reports whether a stream has preconditions that both sides know of.
func (s *Session) NeedsBearer(slot Slot) bool {
	lines := s.latest()
	if s.ours {
		lines = s.lines
	}
	return carries(lines, slot) && lines[slot.Index].qos.used
}

// Met reports whether every mandatory precondition holds, so that the user may be alerted (RFC 3312 6).
func (s *Session) Met() bool {
	return s.reserved() && !slices.ContainsFunc(s.latest(), func(l line) bool {
		return l.active() && (l.qos.used && l.qos.mandatory && l.qos.remote != sdp.FlowSendRecv || l.qos.awaitsForeign())
	})
}

func (s *Session) reserved() bool {
	return !slices.ContainsFunc(s.latest(), func(l line) bool {
		return l.active() && l.qos.used && !s.setup.Resources.Reserved(l.Slot)
	})
}

// OwesConfirmation reports whether our resources are ready, and the peer waits for an offer that says so (RFC 3312 7),
// or that makes an inactive stream active.
func (s *Session) OwesConfirmation() bool {
	return s.reserved() && slices.ContainsFunc(s.lines, func(l line) bool { return l.active() && (l.qos.unreported() || l.dormant) })
}
