package mediacheck

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/dtmf"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const (
	// maxMarks is the most RTP spans, RTCP times or digits that a flow lists. Counts go on past it.
	maxMarks = 4096
	// spanBreak is the silence that ends a span of RTP.
	spanBreak = 500 * time.Millisecond
)

// flow is one direction of one stream.
type flow struct {
	judge   *Judge
	sender  int
	reverse *flow

	agreed                sdp.Stream // Local is the sender
	formerRTP, formerRTCP netip.AddrPort
	// graceUntil ends the time in which packets of the agreement before may still arrive.
	graceUntil time.Duration
	// unsure is set while the sender may have met its preconditions without a word, and changed over.
	unsure bool

	record trace.Flow

	presence presence
	evidence evidence
	early    earlyWatch
	source   source
	speech   speech
	modes    modes
	video    video
	reports  reports
	presses  dtmf.Presses
}

// played reports whether the stream is of a kind that is followed.
func (f *flow) played() bool { return f.agreed.Kind == sdp.Audio || f.agreed.Kind == sdp.Video }

func (f *flow) phase() *trace.Phase { return &f.record.Phases[len(f.record.Phases)-1] }

func (f *flow) live() bool { return len(f.record.Phases) > 0 && !f.agreed.Removed && !f.agreed.Waiting }

// settled reports whether a packet that arrives now must keep to the agreement.
func (f *flow) settled(at time.Duration) bool {
	return !f.judge.negotiating && !f.unsure && at >= f.graceUntil
}

func (f *flow) agree(at time.Duration, s sdp.Stream) {
	f.endRequest()
	if s.Waiting && !s.Removed && f.live() {
		f.unsure = true // the old parameters stay in use for now (RFC 3312 6)
		return
	}
	f.unsure = s.Waiting && !mustSignalReadiness(s)
	s.Local.Preconditions, s.Remote.Preconditions = nil, nil
	if s.Waiting && f.agreed.Waiting || s.Equal(&f.agreed) {
		f.agreed = s
		return
	}
	f.startPhase(at, s)
}

// mustSignalReadiness reports whether the sender's wait can only end with another offer and answer: the peer
// is not ready, or has asked to be told (RFC 3312 7).
func mustSignalReadiness(s sdp.Stream) bool {
	peerIsReady := false
	for _, line := range s.Remote.Preconditions {
		line = strings.ToLower(line)
		if strings.HasPrefix(line, "conf:") {
			return true
		}
		peerIsReady = peerIsReady || strings.HasPrefix(line, "curr:") && strings.HasSuffix(line, "local sendrecv")
	}
	return !peerIsReady
}

func (f *flow) stopWaiting(at time.Duration) {
	if s := f.agreed; s.Waiting {
		s.Waiting, f.unsure = false, false
		f.startPhase(at, s)
	}
}

func (f *flow) startPhase(at time.Duration, s sdp.Stream) {
	name, next := trace.Active, evidence{}
	if len(f.record.Phases) > 0 {
		j, open := f.judge, len(f.judge.unjudged)
		// What a watch has still to see can be seen as well after a change of detail, such as a session refresh makes.
		if f.closePhase(at); len(j.unjudged) > open && differsInDetail(f.agreed, s) {
			j.unjudged, next = j.unjudged[:open], evidence{watched: true, step: f.evidence.step}
		}
		if before := f.phase().Name; before == trace.Held || before == trace.Resumed {
			name = trace.Resumed
		}
	}
	switch {
	case s.Removed:
		name = trace.Removed
	case s.Waiting:
		name = trace.Waiting
	case s.Direction != sdp.SendRecv:
		name = trace.Held
	}
	f.evidence = next
	if f.live() {
		f.graceUntil, f.evidence.former = at+f.judge.inFlight, f.agreed
	}
	if peer := f.agreed.Remote; peer.RTP.IsValid() && peer.RTP != s.Remote.RTP {
		f.formerRTP, f.formerRTCP = peer.RTP, peer.RTCP
		f.source.tally.broken = true // what is still on its way to a closed port is never seen
	}
	f.source.mayPause = f.source.mayPause || name == trace.Held || name == trace.Removed
	f.agreed = s
	f.speech.configure(s)
	f.modes.startsInIO, f.modes.started = payload.EVSStartsInIO(s), false
	f.video.sent, f.reports.sent, f.reports.regular = bucket{}, bucket{}, bucket{}
	f.presence.seen, f.presence.stalls = seen{}, 0

	parties := f.judge.options.Parties
	f.record.Stream, f.record.Kind, f.record.From, f.record.To = s.Index, s.Kind, parties[f.sender], parties[1-f.sender]
	if !s.Removed {
		f.record.Codec = s.Remote.Format.Codec
	}
	f.record.Phases = append(f.record.Phases, trace.Phase{Name: name, Span: trace.Span{From: at, To: at}})
}

// differsInDetail reports whether two agreements ask for the same RTP and RTCP to flow, or not to.
func differsInDetail(a, b sdp.Stream) bool {
	return !a.Removed && !b.Removed && a.Waiting == b.Waiting && a.Direction == b.Direction &&
		a.RS == b.RS && a.RR == b.RR && a.Remote.Format.Codec == b.Remote.Format.Codec
}

func (f *flow) closePhase(at time.Duration) {
	f.phase().To = at
	f.noteUnjudged()
	f.noteShortHold()
}

// markRTP counts a packet of media.
func (f *flow) markRTP(at time.Duration, octets int) {
	phase, spans := f.phase(), f.record.RTP
	phase.Packets++
	phase.Octets += octets
	phase.To, phase.Jitter = at, f.source.jitter
	if n := len(spans); n == maxMarks || n > 0 && at-spans[n-1].To <= spanBreak {
		spans[n-1].To = at
	} else {
		f.record.RTP = append(f.record.RTP, trace.Span{From: at, To: at})
	}
}

func (f *flow) markRTCP(at time.Duration) {
	f.phase().RTCP++
	f.phase().To = at
	if len(f.record.RTCP) < maxMarks {
		f.record.RTCP = append(f.record.RTCP, at)
	}
}

func (f *flow) summary() trace.Flow {
	record := f.record
	record.Phases, record.RTP = slices.Clone(record.Phases), slices.Clone(record.RTP)
	record.Synthetic = f.speech.sawFiller && !f.speech.sawPrimary
	for _, b := range f.judge.breaches {
		if b.flow == f && !b.doubtful {
			record.Findings = append(record.Findings, trace.FlowFinding{Finding: b.finding, At: b.at, Phase: max(b.phase-1, 0)})
		}
	}
	return record
}
