package inspect

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// A Call-ID that goes on and on is cut into rows, so that each can be reported and forgotten.
// The limits do not depend on what is kept, since --call must find the same number in every report.
const (
	longRow = 1000 // messages, after which a row ends between two transactions
	maxRow  = 2000 // messages, after which it ends anywhere
	// maxRowSize counts messages and media, each with the packetOverhead that keeping it costs.
	maxRowSize     = 256 << 20
	packetOverhead = 128
	// sizeInterval is how many packets of media pass between two looks at the sizes.
	sizeInterval = 4096
)

// endsBefore reports whether a message belongs in a new row.
func (c *call) endsBefore(m *sip.Message) bool {
	if len(c.past.sightings) >= maxRow || c.size >= maxRowSize {
		return true
	}
	if len(c.past.sightings) < longRow || !m.IsRequest() || m.Method == sip.Ack || m.Method == sip.Cancel {
		return false
	}
	last := c.past.sightings[len(c.past.sightings)-1].m
	return last != nil && (last.Status/100 == 2 || last.Method == sip.Ack) &&
		!slices.ContainsFunc(c.way.hops, func(h *hop) bool { return !h.exchange.Settled() })
}

// cutLargeRows is for media, which may flow for ever without a message.
func (in *inspection) cutLargeRows() {
	if in.mediaPackets++; in.mediaPackets%sizeInterval != 0 {
		return
	}
	for _, c := range slices.Clone(in.inOrder) {
		if c.size >= maxRowSize {
			in.nextRow(c)
		}
	}
}

// nextRow files a call's row and opens the one that goes on from it. That inherits what the general rules know,
// so its messages are judged as if there were no cut.
func (in *inspection) nextRow(c *call) *call {
	next := in.newCall(c.opening, c.Start.Add(in.now-c.Overview.At), in.now, c.Overview.Timed)
	next.way, next.auth, next.state, next.released = c.way, c.auth, c.state, c.released
	next.way.parties, next.past.seenBefore, next.findings.unchecked = slices.Clone(c.way.parties), c.past.seen, c.findings.unchecked
	next.note(fmt.Sprintf("this goes on from call %d, which has the same Call-ID", c.Overview.Number))
	c.note(fmt.Sprintf("this Call-ID is too long for one row, and goes on as call %d", next.Overview.Number))
	for _, h := range c.way.hops {
		if !h.lenient {
			h.behind = h.replay(&c.past, !h.exchange.Settled())
		}
	}
	next.media.continueFrom(&c.media, c.way.hops)
	c.conclude(in.now)
	in.inOrder = slices.DeleteFunc(in.inOrder, func(other *call) bool { return other == c })
	in.file(c)
	next.inherited = lastingOutcome(c)
	for _, l := range next.media.legs {
		in.ports.claim(l)
	}
	return next
}

// lastingOutcome is what holds for a later row that has no attempt of its own.
func lastingOutcome(c *call) trace.CallOutcome {
	switch outcome := c.Overview.Outcome; {
	case c.state != nil && c.state.Dialog == rules.Confirmed:
		return trace.Answered
	case outcome == trace.Answered, outcome == trace.Registered, outcome == trace.Deregistered, outcome == trace.Accepted:
		return outcome
	default:
		return ""
	}
}
