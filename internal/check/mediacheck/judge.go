// Package mediacheck judges the RTP and RTCP of one call against what offer and answer agreed.
//
// It sees only packets and agreements, so it serves a run and a capture alike, and it keeps nothing per packet.
// Tell it of events in order of time. Where loss, delay or a short phase leaves room for doubt, it does not fail.
package mediacheck

import (
	"cmp"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Options say who is judged, and how far the network and the clock can be trusted.
type Options struct {
	Parties  [2]trace.Party
	Judged   [2]bool
	Lossy    bool // packets, SIP included, may be lost, repeated, delayed or reordered
	RealTime bool // times come from a wall clock
}

// Judge follows the media of one call.
type Judge struct {
	options Options
	allowance
	flows []*flow // two for each m= line, the first party's first

	step         string
	negotiating  bool          // an offer is outstanding
	confirmed    bool          // both parties are known to hold the agreement
	changedAt    time.Duration // the last offer, answer or confirmation
	answered     bool
	watchedEarly bool
	ended        bool
	overloaded   bool
	unplaced     int // RTP and RTCP that belonged to no stream, as when it came before its answer

	expected []expectation
	breaches []breach
	unjudged []Unjudged
	notes    []string
}

// Result is the judgement so far. It is complete after End.
type Result struct {
	Findings []finding.Finding
	// Undecided holds what would fail on a sound network, but Options.Lossy or an overload can explain.
	Undecided []finding.Finding
	// Unjudged holds what a watch or an action asked for, and could not be judged.
	Unjudged []Unjudged
	Flows    []trace.Flow
	Notes    []string // a sentence for each of Unjudged, for what else went unjudged, and for what is synthetic
}

// New returns the judge of a call that has no agreement yet.
func New(options Options) *Judge { return &Judge{options: options, allowance: allowanceFor(options)} }

// Offered marks an offer. Until Agree or Confirmed, media may follow the old agreement or the coming one.
func (j *Judge) Offered(at time.Duration) {
	if !j.ended {
		j.closeWindows(at)
		j.negotiating = true
		j.changed(at)
	}
}

// Agree puts an answer into force. The streams' Local is the first party, and step goes into findings.
func (j *Judge) Agree(at time.Duration, streams []sdp.Stream, step string) {
	if j.ended {
		return
	}
	j.closeWindows(at)
	for _, f := range j.flows {
		f.endEarlyWatch()
	}
	for i, s := range streams {
		if 2*i == len(j.flows) {
			out, back := &flow{judge: j, sender: 0}, &flow{judge: j, sender: 1}
			out.reverse, back.reverse = back, out
			j.flows = append(j.flows, out, back)
		}
		j.flows[2*i].agree(at, s)
		j.flows[2*i+1].agree(at, s.Reverse())
	}
	j.step, j.negotiating = step, false
	j.changed(at)
}

// Answered marks the 2xx to the first INVITE. It shows that preconditions are met, and media is required from then on.
func (j *Judge) Answered(at time.Duration) {
	if j.ended || j.answered {
		return
	}
	j.closeWindows(at)
	for _, f := range j.flows {
		f.endEarlyWatch()
		f.stopWaiting(at)
	}
	j.answered = true
	j.changed(at)
}

// Confirmed marks that both parties hold the agreement: its answer arrived or was acknowledged, or the offer was refused.
func (j *Judge) Confirmed(at time.Duration) {
	if j.ended || j.confirmed {
		return
	}
	if !j.exact {
		j.breaches = slices.DeleteFunc(j.breaches, func(b breach) bool { return b.at > j.changedAt && b.awaitsConfirmation() })
		for _, f := range j.flows {
			if f.graceUntil > j.changedAt { // the sender may have changed over only now
				f.graceUntil = at + j.inFlight
			}
		}
	}
	j.changed(at)
	j.negotiating, j.confirmed = false, true
}

// End marks the first BYE, CANCEL or failure. Later packets are neither judged nor counted.
func (j *Judge) End(at time.Duration) {
	if j.ended {
		return
	}
	j.closeWindows(at)
	for _, f := range j.flows {
		f.endEarlyWatch()
		f.closePhase(at)
		f.noteUnsure()
		f.endRequest()
	}
	j.checkDigits(at)
	j.ended = true
}

// Overloaded marks that whoever shows the judge its packets has dropped some, or read them late, at any time in the call.
// Only what neither can explain still fails.
func (j *Judge) Overloaded() { j.overloaded = true }

func (j *Judge) note(text string) {
	if !slices.Contains(j.notes, text) {
		j.notes = append(j.notes, text)
	}
}

func (j *Judge) changed(at time.Duration) {
	j.changedAt, j.confirmed = at, false
	for _, f := range j.flows {
		f.openWindow(at)
	}
}

// closeWindows judges what should have come by now, and forgives what only just overtook the signalling.
func (j *Judge) closeWindows(at time.Duration) {
	j.breaches = slices.DeleteFunc(j.breaches, func(b breach) bool {
		return ruleTable[b.rule].doubt == lostAnswer && b.rule != pacing && b.at > at-overtaking
	})
	for _, f := range j.flows {
		f.closeWindow(at)
	}
}

// Packet takes a packet. It ignores those that were lost, and those for no port of the call.
func (j *Judge) Packet(p network.Packet) {
	if j.ended || p.Lost || p.Transport != network.UDP || isKeepAlive(p.Payload) {
		return
	}
	f, toRTCP := j.flowTo(p)
	switch {
	case f == nil:
		if isVersion2 := p.Payload[0]>>6 == 2; isVersion2 {
			j.unplaced++
		}
	case toRTCP || isMultiplexedRTCP(p.Payload):
		f.rtcpPacket(p)
	default:
		f.rtpPacket(p)
	}
}

// flowTo prefers the ports in use to those that a stream has left, which another may have taken over.
func (j *Judge) flowTo(p network.Packet) (f *flow, toRTCP bool) {
	for _, f := range j.flows {
		if p.To == f.agreed.Remote.RTP || p.To == f.agreed.Remote.RTCP {
			return f, p.To != f.agreed.Remote.RTP
		}
	}
	for _, f := range j.flows {
		if p.To == f.formerRTP || p.To == f.formerRTCP {
			return f, p.To != f.formerRTP
		}
	}
	return nil, false
}

// isKeepAlive knows an empty datagram and STUN (RFC 6263 4, RFC 7983 7).
func isKeepAlive(datagram []byte) bool { return len(datagram) == 0 || datagram[0] < 4 }

// isMultiplexedRTCP knows RTCP on the RTP port by its packet type (RFC 5761 4).
func isMultiplexedRTCP(datagram []byte) bool {
	return len(datagram) > 1 && datagram[1] >= 192 && datagram[1] <= 223
}

// Result returns the findings in order of time, and what flowed.
func (j *Judge) Result() Result {
	r := Result{Notes: slices.Clone(j.notes), Unjudged: slices.Clone(j.unjudged)}
	for _, u := range j.unjudged {
		r.Notes = append(r.Notes, u.String())
	}
	slices.SortStableFunc(j.breaches, func(a, b breach) int { return cmp.Compare(a.at, b.at) })
	for _, b := range j.breaches {
		switch {
		case j.overloaded && b.finding.Fails() && (ruleTable[b.rule].doubt != certain || b.rule == timestampPause):
			b.finding.Message += " (the SS was overloaded, and dropped packets or read them late, which can explain this)"
			r.Undecided = append(r.Undecided, b.finding)
		case !b.doubtful:
			r.Findings = append(r.Findings, b.finding)
		case b.finding.Fails():
			r.Undecided = append(r.Undecided, b.finding)
		}
	}
	for _, f := range j.flows {
		if f.played() {
			r.Flows = append(r.Flows, f.summary())
		}
	}
	if slices.ContainsFunc(r.Flows, func(f trace.Flow) bool { return f.Synthetic }) {
		r.Notes = append(r.Notes, "EVS payloads are synthetic: framing, sizes and timing are real, but the frames are filler, not speech.")
		if slices.ContainsFunc(j.flows, func(f *flow) bool { return f.speech.sawIO }) {
			r.Notes = append(r.Notes, "That holds for the EVS Primary mode only: in the AMR-WB IO mode the frames are coded audio.")
		}
	}
	return r
}
