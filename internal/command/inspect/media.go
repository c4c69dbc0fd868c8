package inspect

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// leg is the media between two endpoints. The hops of a proxy share one; a relay makes one on each side.
// Arrays are indexed by rules.End.
type leg struct {
	*mediacheck.Call
	call    *call
	hop     *hop // whose signalling it follows
	gaps    int  // that the hop had when the leg began
	parties [2]trace.Party
	hosts   [2]netip.Addr // from which the parties signal

	ports     []netip.AddrPort // all that it has claimed
	paths     []path
	recent    recentPackets
	packets   int
	epoch     int
	stepped   bool   // the capture's time stepped while it lasted
	continued bool   // from the row before
	oneWay    string // the evidence that its audio flowed in one direction only
}

func (l *leg) ended() bool { return l.State() == rules.Ended }

// take counts a packet that was meant for a port of the leg's SDP.
func (l *leg) take(it capture.Item, port netip.AddrPort) {
	c, p := l.call, it.Packet
	p.At -= c.Overview.At
	l.packets++
	if l.ended() {
		return
	}
	l.stepped, c.Duration = l.stepped || it.Epoch != l.epoch, p.At
	c.size += len(p.Payload) + packetOverhead
	if c.keepsAll {
		kept := p
		kept.Payload = bytes.Clone(p.Payload)
		c.Packets = append(c.Packets, kept)
	}
	if !l.recent.seenBeforeNAT(p) {
		l.learn(p, port)
		p.To = port
		l.Packet(p)
	}
}

// signal tells the media what a message means for them.
func (c *call) signal(s *sighting, o rules.Observation, e *trace.Entry) {
	h := s.hop
	if s.m.Method == sip.Bye && h.startedLate && h != c.hops[0] { // it bypasses the hops that the legs follow
		for _, l := range c.legs {
			l.Observe(e.At, s.m, s.from, o, e.Step)
		}
	}
	if o.Dialog == "" {
		return
	}
	if o.SDP != nil && len(o.SDP.Media) > 0 {
		h.media[s.from] = o.SDP.Media[0].RTP()
	}
	if o.Streams != nil {
		h.agreed = o.Streams
		h.hadMedia = h.hadMedia || slices.ContainsFunc(o.Streams, func(s sdp.Stream) bool { return !s.Removed && (s.Local.Format.Codec != "" || s.Kind != sdp.Audio) })
		if h.leg == nil || h.leg.ended() {
			h.leg = c.legFor(h, s.epoch)
		}
	}
	l := h.leg
	if l == nil || l.hop != h || l.ended() {
		return
	}
	l.stepped = l.stepped || s.epoch != l.epoch
	if l.Observe(e.At, s.m, s.from, o, e.Step); o.Streams != nil {
		l.agree(o.Streams)
		c.ports.claim(l)
	}
}

func (c *call) legFor(h *hop, epoch int) *leg {
	if i := slices.IndexFunc(c.legs, func(l *leg) bool { return !l.ended() && l.hop.media == h.media }); i >= 0 {
		l := c.legs[i]
		if h.startedLate && !l.hop.startedLate { // the dialog has taken a shorter way
			l.hop, l.gaps = h, h.gaps
		}
		return l
	}
	l := &leg{call: c, hop: h, gaps: h.gaps, epoch: epoch}
	for end := range l.parties {
		// The first hop to carry an endpoint's address lies next to it.
		nearest := c.hops[slices.IndexFunc(c.hops, func(other *hop) bool { return other.media[end] == h.media[end] })]
		l.parties[end], l.hosts[end] = nearest.parties[end], nearest.addrs[end]
	}
	c.addLeg(l)
	return l
}

func (c *call) addLeg(l *leg) {
	l.Call = mediacheck.NewCall(mediacheck.New(mediacheck.Options{Parties: l.parties, Judged: [2]bool{true, true}, Lossy: true, RealTime: true}))
	c.legs = append(c.legs, l)
}

// continueMedia takes over the hops from the legs of the row before, with the agreement and the ways through a NAT that hold.
func (c *call) continueMedia(before *call) {
	for _, old := range before.legs {
		var l *leg
		if !old.ended() {
			l = &leg{call: c, hop: old.hop, gaps: old.gaps, parties: old.parties, hosts: old.hosts, epoch: old.epoch, continued: true}
			for _, p := range old.paths {
				l.paths = append(l.paths, path{declared: p.declared, source: p.source})
			}
			c.addLeg(l)
			// To the judge, an ACK says that both parties hold the agreement.
			l.Observe(0, &sip.Message{Method: sip.Ack}, rules.A, rules.Observation{Dialog: old.State(), Streams: old.Streams()}, "")
		}
		for _, h := range c.hops {
			if h.leg == old {
				h.leg = l
			}
		}
	}
}

// timedRules are the media checks that rest on when packets were seen.
var timedRules = []string{
	"media.rtp-missing", "media.rtcp-missing", "media.pacing", "media.timestamp-over-hold", "media.bandwidth", "media.sequence",
	"media.rtp-on-hold", "media.before-preconditions", "media.on-removed-stream",
	"media.rtcp-interval", "media.rtcp-bandwidth", "media.rtcp-counts", "media.rtcp-sender-report", "media.rtcp-when-off",
}

// historyRules are the media checks that need a stream from its start.
var historyRules = []string{"media.idr-at-start", "media.rtcp-counts", "media.evs-mode"}

// mediaFinding is a finding with the party whose packets drew it.
type mediaFinding struct {
	finding.Finding
	by trace.Party
}

func (c *call) finishMedia() {
	var findings []mediaFinding
	for _, l := range c.legs {
		// The call may have ended unseen, so the silence up to the end of the file says nothing.
		result := l.End(c.Duration)
		if c.ports.release(l); l.packets > 0 {
			findings = append(findings, c.addResult(l, result)...)
		}
	}
	for _, relayed := range [...]bool{false, true} {
		for _, f := range findings {
			if c.isProxy(f.by) == relayed {
				c.addMediaFinding(f.Finding, f.by)
			}
		}
	}
	if len(c.legs) > 0 && len(c.Flows) == 0 && c.Overview.Timed {
		c.note("no RTP or RTCP of this call is in the capture")
	}
}

func (c *call) note(text string) {
	if !slices.Contains(c.Notes, text) {
		c.Notes = append(c.Notes, text)
	}
}

func (c *call) addResult(l *leg, r mediacheck.Result) (findings []mediaFinding) {
	c.Flows = append(c.Flows, r.Flows...)
	for _, text := range slices.Concat(r.Notes, l.natNotes()) {
		c.note(text)
	}
	if l.hop.gaps > l.gaps {
		c.note("the media are counted but not judged: a missing message may have changed what was agreed")
		return nil
	}
	if l.stepped {
		c.note("the capture's time steps backwards during this call, so the timing of its media was not judged")
	}
	if l.continued {
		c.note("the media began in an earlier row, and are not judged here by " + strings.Join(historyRules, ", "))
	}
	for i, f := range slices.Concat(r.Findings, r.Undecided) {
		if l.stepped && slices.Contains(timedRules, f.Rule.ID) || l.continued && slices.Contains(historyRules, f.Rule.ID) {
			continue
		}
		sender := rules.A
		if strings.HasSuffix(f.Subject, " "+string(l.parties[rules.B])) {
			sender = rules.B
		}
		if i >= len(r.Findings) {
			f.Rule.Level = finding.Should
			f.Message += " (unless the capture missed packets)"
		}
		if f.Rule.ID == "media.rtp-missing" && strings.HasPrefix(f.Subject, string(sdp.Audio)) && l.oneWay == "" {
			l.oneWay = l.oneWayEvidence(r.Flows, sender)
		}
		f.Subject += l.elsewhere(sender)
		findings = append(findings, mediaFinding{f, l.parties[sender]})
	}
	return findings
}

// oneWayEvidence is empty unless an end that owed audio sent next to none, while it was sent plenty.
func (l *leg) oneWayEvidence(flows []trace.Flow, silent rules.End) string {
	const plenty, imbalance = 25, 20
	var sent, received int
	for _, f := range flows {
		for _, phase := range f.Phases {
			switch {
			case f.Kind != sdp.Audio || phase.Name != trace.Active && phase.Name != trace.Resumed:
			case f.From == l.parties[silent]:
				sent += phase.Packets
			default:
				received += phase.Packets
			}
		}
	}
	if received < plenty || sent*imbalance > received {
		return ""
	}
	name := func(end rules.End) string { return string(l.parties[end]) + l.elsewhere(end) }
	return fmt.Sprintf("the capture has %d RTP packets of audio from %s and %d from %s", received, name(silent.Other()), sent, name(silent))
}
