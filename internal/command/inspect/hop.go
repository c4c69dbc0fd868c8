package inspect

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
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
	lenient  bool // the exchange allows for missing messages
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

// route is a message's way between the two ends of a hop.
type route struct {
	requester rules.End
	addrs     [2]netip.AddrPort
	sentBy    uint16 // the port on which the requester listens
}

// place finds the hop of a message, and the end that sent it.
func (c *call) place(m *sip.Message, p network.Packet) (*hop, rules.End) {
	r := route{requester: c.requester(m, p), sentBy: uint16(cmp.Or(m.TopVia().Port, sip.DefaultPort))}
	from := r.requester
	if !m.IsRequest() {
		from = from.Other()
	}
	r.addrs[from], r.addrs[from.Other()] = p.From, p.To
	h := c.bestHop(m, r)
	if h == nil {
		h = c.addHop(m, r)
	}
	if m.IsRequest() {
		h.sent = append(h.sent[max(len(h.sent)-maxSent, 0):], sentRequest{from, m.CSeq(), p.To.Port()})
	}
	for end, a := range r.addrs {
		h.learnPort(rules.End(end), a.Port())
	}
	h.learnPort(r.requester, r.sentBy)
	return h, from
}

// requester is the end that sent a message's request, known by its tag or failing that by its address.
func (c *call) requester(m *sip.Message, p network.Packet) rules.End {
	from, to := m.From().Tag(), m.To().Tag()
	requesterAddr := p.From.Addr()
	if !m.IsRequest() {
		requesterAddr = p.To.Addr()
	}
	switch {
	case slices.Contains(c.firstTags, from):
		return rules.A
	case slices.Contains(c.firstTags, to):
		return rules.B
	case len(c.hops) > 0 && c.hops[0].addrs[rules.B] == requesterAddr && c.hops[0].addrs[rules.A] != requesterAddr:
		return rules.B
	}
	c.firstTags = append(c.firstTags[max(len(c.firstTags)-maxTags, 0):], from)
	return rules.A
}

func (c *call) bestHop(m *sip.Message, r route) *hop {
	var best *hop
	bestFit := 0
	for _, h := range c.hops {
		// Of hops that fit alike, a request first crosses the one next to its sender.
		if fit := c.fit(h, m, r); fit > bestFit || fit == bestFit && fit > 0 && r.requester == rules.B {
			best, bestFit = h, fit
		}
	}
	if best == nil && len(c.hops) == maxHops {
		return c.hops[maxHops-1]
	}
	return best
}

// fit says how well a message fits the hop; 0 if it cannot belong to it.
func (c *call) fit(h *hop, m *sip.Message, r route) int {
	const certain = 10
	if h.addrs != [2]netip.Addr{r.addrs[rules.A].Addr(), r.addrs[rules.B].Addr()} {
		return 0
	}
	asker, answerer := r.requester, r.requester.Other()
	if h.exchange.RequestOf(m, asker) != nil {
		return certain
	}
	if h.isForwarded(m, asker, r.addrs[answerer].Port()) {
		return 0
	}
	if listener := c.partyAt(r.addrs[answerer]); listener != "" && listener != h.parties[answerer] && !slices.Contains(h.ports[answerer], r.addrs[answerer].Port()) {
		return 0
	}
	fit := 0
	if h.addrs[rules.A] != h.addrs[rules.B] {
		fit++
	}
	if slices.Contains(h.ports[asker], r.sentBy) || slices.Contains(h.ports[asker], r.addrs[asker].Port()) {
		fit++
	}
	if slices.Contains(h.ports[answerer], r.addrs[answerer].Port()) {
		fit++
	}
	return fit
}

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

func (c *call) addHop(m *sip.Message, r route) *hop {
	h := &hop{exchange: rules.NewExchange(rules.Options{KeepChecks: c.keepsAll, Capture: true, Whole: true, Sound: c.sound})}
	for end, a := range r.addrs {
		h.addrs[end] = a.Addr()
	}
	// A request comes from the party that it was last sent to, whichever port that uses to send it on.
	if source := c.sourceByVia(m, r.requester); m.IsRequest() && source != none && c.Entries[source].Dest.Addr() == h.addrs[r.requester] {
		h.parties[r.requester] = c.Entries[source].To
	}
	for end, a := range r.addrs {
		if rules.End(end) == r.requester && a.IsValid() && c.partyAt(a) == "" {
			a = netip.AddrPortFrom(a.Addr(), r.sentBy)
		}
		if h.parties[end] == "" {
			h.parties[end] = cmp.Or(c.partyAt(a), c.newParty(a, rules.End(end), h.addrs[rules.A] == h.addrs[rules.B]))
		}
		if !slices.Contains(c.Parties, h.parties[end]) {
			c.Parties = append(c.Parties, h.parties[end])
		}
	}
	c.hops = append(c.hops, h)
	return h
}

// partyAt is the party that has been seen to use an address and port, if any.
func (c *call) partyAt(a netip.AddrPort) trace.Party {
	for _, h := range c.hops {
		for end, addr := range h.addrs {
			if a.IsValid() && addr == a.Addr() && slices.Contains(h.ports[end], a.Port()) {
				return h.parties[end]
			}
		}
	}
	return ""
}

// newParty names a party by its address, and by its port too where several share that.
// Text has no addresses, so there each hop leads to the next letter.
func (c *call) newParty(a netip.AddrPort, end rules.End, sharesHost bool) trace.Party {
	const letters = 26
	switch host := trace.Party(a.Addr().String()); {
	case !a.IsValid() && end == rules.A && len(c.Parties) > 0:
		return c.Parties[len(c.Parties)-1]
	case !a.IsValid():
		return trace.Party('A' + rune(min(len(c.Parties), letters-1)))
	case sharesHost || slices.ContainsFunc(c.hops, func(h *hop) bool { return slices.Contains(h.addrs[:], a.Addr()) }):
		return trace.Party(a.String())
	default:
		return host
	}
}
