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
	row     *row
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
	if l.packets++; l.ended() {
		return
	}
	p := it.Packet
	p.At -= l.row.Overview.At
	l.stepped = l.stepped || it.Epoch != l.epoch
	if l.row.count(p); l.row.keepsAll {
		kept := p
		kept.Payload = bytes.Clone(p.Payload)
		l.row.Packets = append(l.row.Packets, kept)
	}
	if !l.recent.seenBeforeNAT(p) {
		l.learn(p, port)
		p.To = port
		l.Packet(p)
	}
}

// callMedia is the legs of a row.
type callMedia struct {
	row   *row
	ports portMap
	legs  []*leg
}

// signal tells the media what a message means for them.
func (cm *callMedia) signal(s *sighting, o rules.Observation, e *trace.Entry, hops []*hop) {
	h := s.hop
	if s.m.Method == sip.Bye && h.startedLate && h != hops[0] { // it bypasses the hops that the legs follow
		for _, l := range cm.legs {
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
			h.leg = cm.legFor(h, s.epoch, hops)
		}
	}
	l := h.leg
	if l == nil || l.hop != h || l.ended() {
		return
	}
	l.stepped = l.stepped || s.epoch != l.epoch
	if l.Observe(e.At, s.m, s.from, o, e.Step); o.Streams != nil {
		l.agree(o.Streams)
		cm.ports.claim(l)
	}
}

func (cm *callMedia) legFor(h *hop, epoch int, hops []*hop) *leg {
	if i := slices.IndexFunc(cm.legs, func(l *leg) bool { return !l.ended() && l.hop.media == h.media }); i >= 0 {
		l := cm.legs[i]
		if h.startedLate && !l.hop.startedLate { // the dialog has taken a shorter way
			l.hop, l.gaps = h, h.gaps
		}
		return l
	}
	l := &leg{row: cm.row, hop: h, gaps: h.gaps, epoch: epoch}
	for end := range l.parties {
		// The first hop to carry an endpoint's address lies next to it.
		nearest := hops[slices.IndexFunc(hops, func(other *hop) bool { return other.media[end] == h.media[end] })]
		l.parties[end], l.hosts[end] = nearest.parties[end], nearest.addrs[end]
	}
	cm.addLeg(l)
	return l
}

func (cm *callMedia) addLeg(l *leg) {
	l.Call = mediacheck.NewCall(mediacheck.New(mediacheck.Options{Parties: l.parties, Judged: [2]bool{true, true}, Lossy: true, RealTime: true}))
	cm.legs = append(cm.legs, l)
}

// continueFrom takes over the hops from the legs of the row before, with the agreement and the ways through a NAT that hold.
func (cm *callMedia) continueFrom(before *callMedia, hops []*hop) {
	for _, old := range before.legs {
		var l *leg
		if !old.ended() {
			l = &leg{row: cm.row, hop: old.hop, gaps: old.gaps, parties: old.parties, hosts: old.hosts, epoch: old.epoch, continued: true}
			for _, p := range old.paths {
				l.paths = append(l.paths, path{declared: p.declared, source: p.source})
			}
			cm.addLeg(l)
			// To the judge, an ACK says that both parties hold the agreement.
			l.Observe(0, &sip.Message{Method: sip.Ack}, rules.A, rules.Observation{Dialog: old.State(), Streams: old.Streams()}, "")
		}
		for _, h := range hops {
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

// finish adds the flows and the notes to the row.
func (cm *callMedia) finish() (findings []mediaFinding) {
	for _, l := range cm.legs {
		// The call may have ended unseen, so the silence up to the end of the file says nothing.
		result := l.End(cm.row.Duration)
		if cm.ports.release(l); l.packets > 0 {
			findings = append(findings, cm.addResult(l, result)...)
		}
	}
	if len(cm.legs) > 0 && len(cm.row.Flows) == 0 && cm.row.Overview.Timed {
		cm.row.note("no RTP or RTCP of this call is in the capture")
	}
	return findings
}

// oneWay is the evidence, once the media are finished, that audio flowed in one direction only.
func (cm *callMedia) oneWay() string {
	for _, l := range cm.legs {
		if l.oneWay != "" {
			return l.oneWay
		}
	}
	return ""
}

func (cm *callMedia) addResult(l *leg, r mediacheck.Result) (findings []mediaFinding) {
	cm.row.Flows = append(cm.row.Flows, r.Flows...)
	for _, text := range slices.Concat(r.Notes, l.natNotes()) {
		cm.row.note(text)
	}
	if l.hop.gaps > l.gaps {
		cm.row.note("the media are counted but not judged: a missing message may have changed what was agreed")
		return nil
	}
	if l.stepped {
		cm.row.note("the capture's time steps backwards during this call, so the timing of its media was not judged")
	}
	if l.continued {
		cm.row.note("the media began in an earlier row, and are not judged here by " + strings.Join(historyRules, ", "))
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
