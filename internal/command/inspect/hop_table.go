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

// hopTable is the hops of one Call-ID, and finds that of each message.
type hopTable struct {
	options   rules.Options
	firstTags []string // of the party that sent the first request, who is end A on every hop
	hops      []*hop
	parties   []trace.Party
}

// route is a message's way between the two ends of a hop.
type route struct {
	requester rules.End
	addrs     [2]netip.AddrPort
	sentBy    uint16 // the port on which the requester listens
}

// place finds the hop of a message, and the end that sent it.
func (t *hopTable) place(m *sip.Message, p network.Packet, past *history) (*hop, rules.End) {
	r := route{requester: t.requester(m, p), sentBy: uint16(cmp.Or(m.TopVia().Port, sip.DefaultPort))}
	from := r.requester
	if !m.IsRequest() {
		from = from.Other()
	}
	r.addrs[from], r.addrs[from.Other()] = p.From, p.To
	h := t.bestHop(m, r)
	if h == nil {
		h = t.addHop(m, r, past)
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
func (t *hopTable) requester(m *sip.Message, p network.Packet) rules.End {
	from, to := m.FromTag(), m.ToTag()
	requesterAddr := p.From.Addr()
	if !m.IsRequest() {
		requesterAddr = p.To.Addr()
	}
	switch {
	case slices.Contains(t.firstTags, from):
		return rules.A
	case slices.Contains(t.firstTags, to):
		return rules.B
	case len(t.hops) > 0 && t.hops[0].addrs[rules.B] == requesterAddr && t.hops[0].addrs[rules.A] != requesterAddr:
		return rules.B
	}
	t.firstTags = append(t.firstTags[max(len(t.firstTags)-maxTags, 0):], from)
	return rules.A
}

func (t *hopTable) bestHop(m *sip.Message, r route) *hop {
	var best *hop
	bestFit := 0
	for _, h := range t.hops {
		// Of hops that fit alike, a request first crosses the one next to its sender.
		if fit := t.fit(h, m, r); fit > bestFit || fit == bestFit && fit > 0 && r.requester == rules.B {
			best, bestFit = h, fit
		}
	}
	if best == nil && len(t.hops) == maxHops {
		return t.hops[maxHops-1]
	}
	return best
}

// fit says how well a message fits the hop; 0 if it cannot belong to it.
func (t *hopTable) fit(h *hop, m *sip.Message, r route) int {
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
	if listener := t.partyAt(r.addrs[answerer]); listener != "" && listener != h.parties[answerer] && !slices.Contains(h.ports[answerer], r.addrs[answerer].Port()) {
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

func (t *hopTable) addHop(m *sip.Message, r route, past *history) *hop {
	strict := t.options
	strict.Whole = true
	h := &hop{exchange: rules.NewExchange(strict), options: t.options}
	for end, a := range r.addrs {
		h.addrs[end] = a.Addr()
	}
	// A request comes from the party that it was last sent to, whichever port that uses to send it on.
	if source := past.sourceByVia(m, r.requester); m.IsRequest() && source != none && past.entries[source].Dest.Addr() == h.addrs[r.requester] {
		h.parties[r.requester] = past.entries[source].To
	}
	for end, a := range r.addrs {
		if rules.End(end) == r.requester && a.IsValid() && t.partyAt(a) == "" {
			a = netip.AddrPortFrom(a.Addr(), r.sentBy)
		}
		if h.parties[end] == "" {
			h.parties[end] = cmp.Or(t.partyAt(a), t.newParty(a, rules.End(end), h.addrs[rules.A] == h.addrs[rules.B]))
		}
		if !slices.Contains(t.parties, h.parties[end]) {
			t.parties = append(t.parties, h.parties[end])
		}
	}
	t.hops = append(t.hops, h)
	return h
}

// partyAt is the party that has been seen to use an address and port, if any.
func (t *hopTable) partyAt(a netip.AddrPort) trace.Party {
	for _, h := range t.hops {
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
func (t *hopTable) newParty(a netip.AddrPort, end rules.End, sharesHost bool) trace.Party {
	const letters = 26
	switch host := trace.Party(a.Addr().String()); {
	case !a.IsValid() && end == rules.A && len(t.parties) > 0:
		return t.parties[len(t.parties)-1]
	case !a.IsValid():
		return trace.Party('A' + rune(min(len(t.parties), letters-1)))
	case sharesHost || slices.ContainsFunc(t.hops, func(h *hop) bool { return slices.Contains(h.addrs[:], a.Addr()) }):
		return trace.Party(a.String())
	default:
		return host
	}
}
