package inspect

import (
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// What is remembered of one Call-ID, for telling its hops apart.
const (
	maxHops  = 64 // further ones share the last
	maxTags  = 16
	maxPorts = 16 // of one end of a hop
	maxSent  = 64 // requests of a hop
)

// hop is two neighbours on the path of a call. End A lies towards the party that sent the first request,
// so a call that passes between two hosts twice, once each way, has two hops there. Arrays are indexed by End.
type hop struct {
	addrs   [2]netip.Addr
	ports   [2][]uint16 // a party has several with IPsec or TCP
	parties [2]trace.Party

	exchange *rules.Exchange
	options  rules.Options // of a lenient exchange
	lenient  bool          // the exchange allows for missing messages
	// behind is a lenient exchange that has seen the earlier rows of the call, if there are any.
	behind   *rules.Exchange
	dialog   string
	media    [2]netip.AddrPort // where each end last said it receives its first stream
	leg      *leg
	agreed   []sdp.Stream // by its last offer and answer
	hadMedia bool         // some agreement had a stream that could be used

	startedLate bool
	gaps        int           // signs of a missing message
	sent        []sentRequest // the latest
}

// sentRequest is where a request went. A fork sends the same request to another port.
type sentRequest struct {
	from rules.End
	cseq sip.CSeq
	port uint16
}

func (h *hop) noteGap(gap rules.Gap) {
	switch gap {
	case rules.LateStart:
		h.startedLate = true
	case rules.MissingMessage:
		h.gaps++
	case rules.NoGap:
	}
}

func (h *hop) lacksMessage() bool { return h.startedLate || h.gaps > 0 }

// isForwarded reports whether a message belongs to a copy of one of this hop's requests, further on or on another fork.
func (h *hop) isForwarded(m *sip.Message, requester rules.End, port uint16) bool {
	if m.IsRequest() && slices.ContainsFunc(h.sent, func(r sentRequest) bool { return r.from == requester && r.cseq == m.CSeq() && r.port != port }) {
		return true
	}
	return slices.ContainsFunc(h.exchange.Siblings(m, requester), func(sibling *sip.Message) bool {
		return len(sibling.List("Via")) != len(m.List("Via"))
	})
}

func (h *hop) learnPort(of rules.End, port uint16) {
	if known := h.ports[of]; !slices.Contains(known, port) {
		h.ports[of] = append(known[max(len(known)-maxPorts, 0):], port)
	}
}

// judgeAgain goes over the hop's messages once more, without the rules that need every message.
// Most hops lack none, so they start out judged by all.
func (h *hop) judgeAgain(past *history) {
	h.exchange, h.lenient = h.replay(past, true), true
	h.behind = nil
}

// replay shows the hop's messages to its lenient exchange, whose judgement may replace what they have drawn.
func (h *hop) replay(past *history, replaces bool) *rules.Exchange {
	x := h.behind
	if x == nil {
		x = rules.NewExchange(h.options)
	}
	for i := range past.sightings {
		if s := &past.sightings[i]; s.hop == h && s.m != nil {
			if o := x.Observe(s.m, s.from, s.transport); replaces {
				s.record(&past.entries[i], o)
			}
		}
	}
	return x
}
