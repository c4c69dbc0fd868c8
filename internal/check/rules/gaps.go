package rules

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// Gap is what a message of a capture shows to be missing before it.
type Gap uint8

// The gaps.
const (
	NoGap          Gap = iota
	LateStart          // the capture began after the first request with this Call-ID
	MissingMessage     // it answers, acknowledges or follows a message that was not seen
)

// maxTags is how many To tags of one Call-ID are remembered.
const maxTags = 16

// continuity is what it takes, beside the transactions, to notice that a capture lacks a message. Arrays are indexed by End.
type continuity struct {
	lastCSeq    [2]uint32
	counting    [2]bool  // lastCSeq holds
	tags        []string // that responses have given to dialogs
	startedLate bool
	// doubt is set while a PRACK or UPDATE of this end could be missing with no gap to show it yet.
	doubt [2]bool
}

// Gap says whether the next message of a Capture shows that another is missing. Ask before it is observed.
func (x *Exchange) Gap(m *sip.Message, from End) Gap {
	c := x.findCall(m.CallID())
	switch {
	case c == nil || len(c.transactions)+len(c.acks) == 0:
		if !opensCall(m) {
			return LateStart
		}
	case m.IsRequest() && !c.inSequence(m, from), !m.IsRequest() && c.answeredBy(m, from) == nil:
		return MissingMessage
	}
	return NoGap
}

// Settled reports whether nothing in a Capture is left open that a missing message could explain.
func (x *Exchange) Settled() bool {
	return !x.Waiting() && !slices.ContainsFunc(x.calls, func(c *call) bool { return c.continuity.doubt != [2]bool{} })
}

func opensCall(m *sip.Message) bool {
	return m.IsRequest() && m.ToTag() == "" && m.Method != sip.Cancel && m.Method != sip.Ack
}

func (c *call) answeredBy(response *sip.Message, from End) *transaction {
	if t := c.transactionOf(response, from.Other()); t != nil && t.request.CSeq() == response.CSeq() {
		return t
	}
	return nil
}

// inSequence reports whether all that a request builds on has been seen.
func (c *call) inSequence(m *sip.Message, from End) bool {
	seen, number := &c.continuity, m.CSeq().Number
	// With a tag that no response gave, this is a mistake, or a fork whose responses were missed.
	if tag := m.ToTag(); tag != "" && !seen.startedLate && m.Method != sip.Notify &&
		!slices.Contains(seen.tags, tag) && !slices.Contains(seen.tags, m.FromTag()) {
		return false
	}
	if rack, ok := m.RAck(); ok {
		invite := c.invite(from, rack.CSeq.Number, "")
		if invite == nil || !invite.awaitsPrack(func(r *reliable) bool { return r.rseq == rack.RSeq }) {
			return false
		}
	}
	if m.Method == sip.Ack || m.Method == sip.Cancel {
		invite := c.invite(from, number, "")
		return invite != nil && (m.Method == sip.Cancel || invite.finished())
	}
	return !seen.counting[from] || number == seen.lastCSeq[from] || number == seen.lastCSeq[from]+1
}

func (t *transaction) awaitsPrack(match func(*reliable) bool) bool {
	return slices.ContainsFunc(t.invitations, func(inv *invitation) bool {
		return slices.ContainsFunc(inv.reliables, func(r *reliable) bool { return !r.acknowledged && match(r) })
	})
}

// noteForGaps comes before the message has changed its transaction.
func (o *observer) noteForGaps() {
	m, c := o.m, o.call
	seen := &c.continuity
	seen.startedLate = seen.startedLate || len(c.transactions)+len(c.acks) == 0 && !opensCall(m)
	if m.IsRequest() {
		if m.Method != sip.Ack && m.Method != sip.Cancel {
			seen.lastCSeq[o.from], seen.counting[o.from], seen.doubt[o.from] = m.CSeq().Number, true, false
		}
		return
	}
	t := c.answeredBy(m, o.from)
	if t == nil {
		return
	}
	opens := t.request.ToTag() == ""
	if tag := m.ToTag(); opens && m.Status > 100 && !slices.Contains(seen.tags, tag) {
		seen.tags = append(seen.tags[max(len(seen.tags)-maxTags, 0):], tag)
	}
	if t.request.Method != sip.Invite || !allowsReliable(t.request) || m.Status >= 300 {
		return
	}
	alerts := opens && !t.alerted && (m.Status == 180 || isSuccess(m))
	t.alerted = t.alerted || alerts
	described := o.SDP != nil || slices.ContainsFunc(t.invitations, func(inv *invitation) bool { return inv.delivered })
	if alerts || isSuccess(m) && (!described || t.awaitsPrack(func(*reliable) bool { return true })) {
		seen.doubt[t.from] = true
	}
}
