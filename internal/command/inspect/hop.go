package inspect

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// What is remembered of one Call-ID, for telling its hops apart.
const (
	maxHops  = 64 // further ones share the last
	maxTags  = 16
	maxPorts = 16 // of one end of a hop
)

// hop is two neighbours on the path of a call. End A lies towards the party that sent the first request,
// so a call that passes between two hosts twice, once each way, has two hops there. Arrays are indexed by End.
type hop struct {
	addrs   [2]netip.Addr
	ports   [2][]uint16 // a party has several with IPsec or TCP
	parties [2]trace.Party

	exchange *rules.Exchange
	lenient  bool // the exchange allows for missing messages
	dialog   string
	media    [2]netip.AddrPort // where each end last said it receives its first stream
	leg      *leg
	ledger
}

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
		h = c.addHop(r)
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
		if fit := h.fit(m, r); fit > bestFit {
			best, bestFit = h, fit
		}
	}
	if best == nil && len(c.hops) == maxHops {
		return c.hops[maxHops-1]
	}
	return best
}

// fit says how well a message fits the hop; 0 if it cannot belong to it.
func (h *hop) fit(m *sip.Message, r route) int {
	const certain = 10
	if h.addrs != [2]netip.Addr{r.addrs[rules.A].Addr(), r.addrs[rules.B].Addr()} {
		return 0
	}
	asker, answerer := r.requester, r.requester.Other()
	if h.find(m, asker) != nil {
		return certain
	}
	if h.isForwarded(m, asker, r.addrs[answerer].Port()) {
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

func (h *hop) learnPort(of rules.End, port uint16) {
	if known := h.ports[of]; !slices.Contains(known, port) {
		h.ports[of] = append(known[max(len(known)-maxPorts, 0):], port)
	}
}

func (c *call) addHop(r route) *hop {
	h := &hop{exchange: rules.NewExchange(rules.Options{KeepChecks: c.keepsAll, Capture: true, Whole: true})}
	for end, a := range r.addrs {
		h.addrs[end] = a.Addr()
		name := a.Addr().String()
		switch {
		case !a.IsValid():
			name = [...]string{"A", "B"}[end]
		case a.Addr() != r.addrs[end^1].Addr():
		case rules.End(end) == r.requester:
			name = netip.AddrPortFrom(a.Addr(), r.sentBy).String()
		default:
			name = a.String()
		}
		if h.parties[end] = trace.Party(name); !slices.Contains(c.Parties, h.parties[end]) {
			c.Parties = append(c.Parties, h.parties[end])
		}
	}
	c.hops = append(c.hops, h)
	return h
}
