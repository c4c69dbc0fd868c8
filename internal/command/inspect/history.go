package inspect

import (
	"bytes"
	"hash/maphash"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// history is the messages of a row, and which of them repeats or forwards which.
type history struct {
	entries    []trace.Entry
	sightings  []sighting      // one for each entry
	seen       map[copyKey]int // the first of a message's sightings
	seenBefore map[copyKey]int // in the row before
}

// sighting is a message on one hop.
type sighting struct {
	m         *sip.Message // nil for a retransmission
	hop       *hop
	from      rules.End
	frame     int
	epoch     int
	transport network.Transport // empty if it is not known
	source    int               // the sighting that this one forwards, or none
	repeats   int               // how often it was retransmitted
	// unreachable says that it came back in an ICMP error.
	unreachable bool
	// own are the findings that do not come from the general rules.
	own []finding.Finding
}

// none stands for no sighting.
const none = -1

// copyKey is the same for a message and its retransmissions.
type copyKey struct {
	hop  *hop
	hash uint64
}

var copySeed = maphash.MakeSeed()

func newHistory(room int) history {
	return history{entries: make([]trace.Entry, 0, room), sightings: make([]sighting, 0, room), seen: make(map[copyKey]int, room)}
}

// isRepeat counts a message that is about to be added, and reports whether its hop has had it already.
func (y *history) isRepeat(m *sip.Message, h *hop) bool {
	key := copyKey{h, maphash.Bytes(copySeed, m.Raw)}
	if first, repeated := y.seen[key]; repeated {
		y.sightings[first].repeats++
		return true
	}
	y.seen[key] = len(y.sightings)
	_, repeated := y.seenBefore[key]
	return repeated
}

func (y *history) add(e trace.Entry, s sighting) {
	y.entries, y.sightings = append(y.entries, e), append(y.sightings, s)
}

// markUnreachable reports whether an ICMP error quotes one of the latest messages.
func (y *history) markUnreachable(it capture.Item, latest int) bool {
	for i := len(y.entries) - 1; i >= max(len(y.entries)-latest, 0); i-- {
		if e := &y.entries[i]; !e.Retransmission && e.Source == it.From && e.Dest == it.To && bytes.HasPrefix(e.Raw, it.Payload) {
			y.sightings[i].unreachable = true
			return true
		}
	}
	return false
}

// first returns the first sighting, from one on, whose message passes a test.
func (y *history) first(from int, test func(*sip.Message) bool) int {
	for i := from; i < len(y.sightings); i++ {
		if m := y.sightings[i].m; m != nil && test(m) {
			return i
		}
	}
	return none
}

// maxLookBack is how many messages may lie between one that a proxy gets and the one that it sends on.
const maxLookBack = 256

// sourceOf finds the sighting that a message forwards, or none if its sender made it.
func (y *history) sourceOf(m *sip.Message, h *hop, from rules.End) int {
	if m.Status == 100 {
		return none
	}
	if source := y.sourceByVia(m, from); source != none {
		return source
	}
	// CANCEL and the ACK for a failure go hop by hop, and a proxy may hide the Via values before its own.
	return y.latestLike(m, from, func(i int) bool {
		return y.entries[i].To == h.parties[from] && y.sightings[i].hop != h && (m.IsRequest() || m.CSeq().Method != sip.Cancel)
	})
}

// sourceByVia goes by the Via that each proxy adds to a request and takes off its responses (RFC 3261 16.6, 16.7).
func (y *history) sourceByVia(m *sip.Message, from rules.End) int {
	return y.latestLike(m, from, func(i int) bool {
		longer, shorter := m, y.sightings[i].m
		if !m.IsRequest() {
			longer, shorter = shorter, longer
		}
		vias := longer.List("Via")
		added := len(vias) - len(shorter.List("Via"))
		if added <= 0 || added == len(vias) {
			return false
		}
		via, _ := sip.ParseVia(vias[added].Value)
		return via.Branch() == shorter.Branch()
	})
}

// latestLike returns the last sighting that may be the same message on another hop, and that passes a test.
func (y *history) latestLike(m *sip.Message, from rules.End, test func(int) bool) int {
	for i := len(y.sightings) - 1; i >= max(len(y.sightings)-maxLookBack, 0); i-- {
		s := &y.sightings[i]
		if s.m != nil && s.from == from && s.m.Status == m.Status && s.m.CSeq() == m.CSeq() &&
			s.m.ToTag() == m.ToTag() && s.m.Get("RSeq") == m.Get("RSeq") && test(i) {
			return i
		}
	}
	return none
}

// origin is the sighting in which a message was first seen, before any proxy passed it on.
func (y *history) origin(i int) int {
	for y.sightings[i].source != none {
		i = y.sightings[i].source
	}
	return i
}

func (y *history) isProxy(party trace.Party) bool {
	for i := range y.sightings {
		if y.sightings[i].source != none && y.entries[i].From == party {
			return true
		}
	}
	return false
}

// madeIn follows a finding back along the way of its message, to the first sighting that draws it.
func (y *history) madeIn(i int, f finding.Finding) int {
	for source := y.sightings[i].source; source != none; source = y.sightings[source].source {
		if slices.ContainsFunc(y.entries[source].Findings, readAlike(f)) {
			i = source
		}
	}
	return i
}

// lastSDP returns the last description that a user agent at one end made, and the party.
func (y *history) lastSDP(end rules.End) (*sdp.Description, trace.Party) {
	for i, s := range slices.Backward(y.sightings) {
		if s.m == nil || s.from != end || s.source != none || s.m.Status >= 300 {
			continue
		}
		if part, ok := s.m.SDP(); ok {
			if d, err := sdp.Parse(part.Body); err == nil {
				return d, y.entries[i].From
			}
		}
	}
	return nil, ""
}
