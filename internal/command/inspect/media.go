package inspect

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// leg is the media between two endpoints. The hops of a proxy share one; a relay makes one on each side.
type leg struct {
	*mediacheck.Judge
	call    *call
	hop     *hop // whose signalling it follows
	gaps    int  // that the hop had when the leg began
	ports   []netip.AddrPort
	packets int
	ended   bool
}

// maxSharers is how many legs may listen on one port, as the two sides of a B2BUA do.
const maxSharers = 4

// portMap finds the legs that receive on an address.
type portMap map[netip.AddrPort][]*leg

func (pm portMap) claim(l *leg, streams []sdp.Stream) {
	for _, s := range streams {
		for _, port := range [...]netip.AddrPort{s.Local.RTP, s.Local.RTCP, s.Remote.RTP, s.Remote.RTCP} {
			if !port.IsValid() || slices.Contains(pm[port], l) {
				continue
			}
			others := slices.DeleteFunc(pm[port], func(other *leg) bool { return other.ended })
			pm[port], l.ports = append(others[max(len(others)-maxSharers+1, 0):], l), append(l.ports, port)
		}
	}
}

func (pm portMap) release(l *leg) {
	for _, port := range l.ports {
		if pm[port] = slices.DeleteFunc(pm[port], func(other *leg) bool { return other == l }); len(pm[port]) == 0 {
			delete(pm, port)
		}
	}
}

// deliver reports whether the datagram is media of a call. Where legs share a port, its source decides.
func (pm portMap) deliver(p network.Packet) (taken bool) {
	legs := pm[p.To]
	for _, l := range legs {
		if len(legs) == 1 || slices.Contains(l.ports, p.From) {
			l.take(p)
			taken = true
		}
	}
	return taken
}

func (l *leg) take(p network.Packet) {
	c := l.call
	p.At -= c.began
	l.packets++
	l.Packet(p)
	if l.ended {
		return
	}
	c.Duration = p.At
	if c.keepsAll {
		p.Payload = bytes.Clone(p.Payload)
		c.Packets = append(c.Packets, p)
	}
}

// signal tells a hop's leg what a message means for the media.
func (c *call) signal(h *hop, from rules.End, m *sip.Message, o rules.Observation, e trace.Entry) {
	if o.SDP != nil && len(o.SDP.Media) > 0 {
		h.media[from] = o.SDP.Media[0].RTP()
	}
	if o.Streams != nil && (h.leg == nil || h.leg.ended) {
		h.leg = c.legFor(h)
	}
	l := h.leg
	if l == nil || l.hop != h || l.ended {
		return
	}
	answersInvite := !m.IsRequest() && m.CSeq().Method == sip.Invite
	if o.Role == trace.Offer {
		l.Offered(e.At)
	}
	if o.Streams != nil {
		l.Agree(e.At, o.Streams, e.Step)
		c.ports.claim(l, o.Streams)
	}
	if o.Dialog == rules.Confirmed {
		l.Answered(e.At)
	}
	switch {
	case o.Dialog == rules.Ended:
		l.end(e.At)
	case o.Refused, o.Streams != nil && !answersInvite, o.Role != trace.Offer && (m.Method == sip.Ack || m.Method == sip.Prack):
		l.Confirmed(e.At)
	}
}

func (l *leg) end(at time.Duration) {
	l.End(at)
	l.ended = true
}

func (c *call) legFor(h *hop) *leg {
	if i := slices.IndexFunc(c.legs, func(l *leg) bool { return !l.ended && l.hop.media == h.media }); i >= 0 {
		return c.legs[i]
	}
	// The first hop to carry an endpoint's address lies next to it.
	parties := h.parties
	for end := range parties {
		i := slices.IndexFunc(c.hops, func(other *hop) bool { return other.media[end] == h.media[end] })
		parties[end] = c.hops[i].parties[end]
	}
	judge := mediacheck.New(mediacheck.Options{Parties: parties, Judged: [2]bool{true, true}, Lossy: true, RealTime: true})
	l := &leg{Judge: judge, call: c, hop: h, gaps: h.gaps}
	c.legs = append(c.legs, l)
	return l
}

func (c *call) finishMedia() {
	for _, l := range c.legs {
		if !l.ended {
			// The call may have ended unseen, so the silence up to the end of the file says nothing.
			l.end(c.Duration)
		}
		c.ports.release(l)
		if l.packets > 0 {
			c.addResult(l)
		}
	}
	if len(c.legs) > 0 && len(c.Flows) == 0 && c.Entries[0].Source.IsValid() {
		c.Notes = append(c.Notes, "no RTP or RTCP of this call is in the capture")
	}
}

func (c *call) addResult(l *leg) {
	r := l.Result()
	c.Flows, c.Notes = append(c.Flows, r.Flows...), append(c.Notes, r.Notes...)
	if l.hop.gaps > l.gaps {
		c.Notes = append(c.Notes, "the media are counted but not judged: a missing message may have changed what was agreed")
		return
	}
	c.Findings = append(c.Findings, r.Findings...)
	for _, f := range r.Undecided {
		f.Rule.Level = finding.Should
		f.Message += " (unless the capture missed packets)"
		c.Findings = append(c.Findings, f)
	}
}
