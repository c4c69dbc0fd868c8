package inspect

import (
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// maxRequests is how many of a hop's latest requests are remembered.
const maxRequests = 64

// ledger pairs the messages of a hop, and so notices when the capture lacks one.
type ledger struct {
	requests    []*request
	lastCSeq    [2]uint32
	counting    [2]bool  // lastCSeq holds
	tags        []string // that responses have given to dialogs
	startedLate bool
	gaps        int
	unanswered  int
	// doubt is set while a PRACK or UPDATE of this end could be missing with no gap to show it yet.
	doubt [2]bool
}

type request struct {
	from     rules.End
	cseq     sip.CSeq
	branch   string
	vias     int
	port     uint16 // that it went to
	answered bool

	// The rest is for an INVITE.
	opens, allowsReliable bool
	alerted, reliableSDP  bool
	reliables             []uint32 // RSeq numbers that await their PRACK
}

// find returns the request of a message's transaction. A CANCEL, and the ACK for a failure, share the INVITE's branch.
func (l *ledger) find(m *sip.Message, requester rules.End) *request {
	var invite *request
	for _, r := range slices.Backward(l.requests) {
		if r.from != requester || r.cseq.Number != m.CSeq().Number || r.branch != m.TopVia().Branch() {
			continue
		}
		if r.cseq == m.CSeq() {
			return r
		}
		invite = r
	}
	return invite
}

// isForwarded reports whether a message belongs to a copy of one of this hop's requests, further on or on another fork.
func (l *ledger) isForwarded(m *sip.Message, requester rules.End, port uint16) bool {
	return slices.ContainsFunc(l.requests, func(r *request) bool {
		return r.from == requester && r.cseq == m.CSeq() && (r.vias != len(m.List("Via")) || m.IsRequest() && r.port != port)
	})
}

func (l *ledger) invite(from rules.End, number uint32) *request {
	for _, r := range slices.Backward(l.requests) {
		if r.from == from && r.cseq == (sip.CSeq{Number: number, Method: sip.Invite}) {
			return r
		}
	}
	return nil
}

func (l *ledger) lacksMessage() bool { return l.startedLate || l.gaps > 0 }

// isWhole holds if no message is missing, and nothing is left open that a missing one could explain.
func (l *ledger) isWhole() bool {
	return !l.lacksMessage() && l.unanswered == 0 && l.doubt == [2]bool{}
}

func (l *ledger) gapUnless(ok bool) {
	if !ok {
		l.gaps++
	}
}

func (l *ledger) note(m *sip.Message, from rules.End, p network.Packet) {
	if len(l.requests) == 0 && (!m.IsRequest() || m.To().Tag() != "" || m.Method == sip.Cancel) {
		l.startedLate = true
	}
	if m.IsRequest() {
		l.noteRequest(m, from, p.To.Port())
	} else if r := l.find(m, from.Other()); r != nil && r.cseq == m.CSeq() {
		l.noteResponse(m, r)
	} else {
		l.gaps++
	}
}

func (l *ledger) noteRequest(m *sip.Message, from rules.End, port uint16) {
	cseq := m.CSeq()
	switch m.Method {
	case sip.Ack:
		invite := l.invite(from, cseq.Number)
		l.gapUnless(invite != nil && invite.answered)
	case sip.Cancel:
		l.gapUnless(l.invite(from, cseq.Number) != nil)
	default:
		l.gapUnless(!l.counting[from] || cseq.Number == l.lastCSeq[from]+1 || cseq.Number == l.lastCSeq[from])
		l.lastCSeq[from], l.counting[from], l.doubt[from] = cseq.Number, true, false
	}
	// With a tag that no response gave, this is a mistake, or a fork whose responses were missed.
	if tag := m.To().Tag(); tag != "" && !l.startedLate && m.Method != sip.Notify {
		l.gapUnless(slices.Contains(l.tags, tag) || slices.Contains(l.tags, m.From().Tag()))
	}
	if rack, ok := m.RAck(); ok {
		invite := l.invite(from, rack.CSeq.Number)
		if l.gapUnless(invite != nil && slices.Contains(invite.reliables, rack.RSeq)); invite != nil {
			invite.reliables = slices.DeleteFunc(invite.reliables, func(n uint32) bool { return n == rack.RSeq })
		}
	}
	r := &request{
		from: from, cseq: cseq, branch: m.TopVia().Branch(), vias: len(m.List("Via")), port: port, answered: m.Method == sip.Ack,
		opens: m.To().Tag() == "", allowsReliable: m.HasToken("Supported", "100rel") || m.HasToken("Require", "100rel"),
	}
	if !r.answered {
		l.unanswered++
	}
	l.requests = append(l.requests[max(len(l.requests)-maxRequests, 0):], r)
}

func (l *ledger) noteResponse(m *sip.Message, r *request) {
	if m.Status >= 200 && !r.answered {
		r.answered = true
		l.unanswered--
	}
	if tag := m.To().Tag(); r.opens && m.Status > 100 && !slices.Contains(l.tags, tag) {
		l.tags = append(l.tags[max(len(l.tags)-maxTags, 0):], tag)
	}
	if r.cseq.Method != sip.Invite || !r.allowsReliable || m.Status >= 300 {
		return
	}
	_, hasSDP := m.SDP()
	if rseq, ok := m.RSeq(); ok && len(r.reliables) < maxRequests {
		r.reliables, r.reliableSDP = append(r.reliables, rseq), r.reliableSDP || hasSDP
	}
	alerts := r.opens && !r.alerted && (m.Status == 180 || m.Status >= 200)
	r.alerted = r.alerted || alerts
	if alerts || m.Status >= 200 && (len(r.reliables) > 0 || !hasSDP && !r.reliableSDP) {
		l.doubt[r.from] = true
	}
}
