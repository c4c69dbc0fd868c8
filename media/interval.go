package media

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/sim/clock"
)

// The shortest deterministic intervals (RFC 3550 6.2, RFC 4585 3.4). After its first report AVPF has none.
const (
	minInterval          = 5 * time.Second
	minFirstInterval     = minInterval / 2
	minFirstAVPFInterval = time.Second
	// leastInterval keeps an absurd b=RR from flooding the peer.
	leastInterval = 20 * time.Millisecond
)

const (
	members = 2
	// likelySize stands for the mean size of a compound packet, with IP and UDP, until there is one.
	likelySize = 100
	// compensation makes up for the delay that timer reconsideration adds (RFC 3550 6.3.1).
	compensation = math.E - 1.5
)

// reporter is the state of RFC 3550 6.3 and RFC 4585 3.5 for a session of two.
type reporter struct {
	random *rand.Rand
	cname  string
	timer  *clock.Timer

	running  bool
	initial  bool
	previous time.Duration // tp: the last regular report, sent or suppressed
	interval time.Duration // the last one drawn
	meanSize float64
	// The packets sent and received at the last two reports, the later first.
	packetsAt, heardAt [2]uint32
	reported           bool

	quietUntil time.Duration // trr-int suppresses regular reports before this
	earlyUsed  bool          // since the last regular report
	earlyDue   bool          // the timer is set for an early report
	feedback   feedback
}

func (r *reporter) note(size int) { r.meanSize += (float64(size) - r.meanSize) / 16 }

// deterministicInterval is Td, with the shares of RFC 3556 2. It is not on when we have no share.
func (s *Stream) deterministicInterval() (td time.Duration, on bool) {
	r, rs, rr := &s.reports, float64(s.agreed.RS), float64(s.agreed.RR)
	senders := 0.0
	if s.weSent() {
		senders++
	}
	if s.in.received != r.heardAt[1] {
		senders++
	}
	sharers, bandwidth := members-senders, rr
	switch {
	case senders*(rs+rr) > members*rs:
		sharers, bandwidth = members, rs+rr
	case s.weSent():
		sharers, bandwidth = senders, rs
	}
	if bandwidth <= 0 || !reachable(s.agreed.Remote.RTCP) {
		return 0, false
	}
	return max(s.minimumInterval(), time.Duration(sharers*8*r.meanSize/bandwidth*float64(time.Second))), true
}

func (s *Stream) minimumInterval() time.Duration {
	switch {
	case s.agreed.AVPF && s.reports.initial:
		return minFirstAVPFInterval
	case s.agreed.AVPF:
		return leastInterval
	case s.reports.initial:
		return minFirstInterval
	default:
		return minInterval
	}
}

func (r *reporter) randomised(d time.Duration) time.Duration {
	return time.Duration(float64(d) * (0.5 + r.random.Float64()))
}

// drawInterval draws the time from the previous report to the next, or stops RTCP if we have no share.
func (s *Stream) drawInterval() bool {
	r := &s.reports
	if !r.running {
		r.initial, r.previous, r.meanSize = true, s.loop.Now(), likelySize
		r.quietUntil, r.earlyUsed = 0, false
	}
	var td time.Duration
	if td, r.running = s.deterministicInterval(); !r.running {
		r.timer.Stop()
		return false
	}
	r.interval = time.Duration(float64(r.randomised(td)) / compensation)
	return true
}

func (s *Stream) scheduleReport() {
	if r := &s.reports; s.drawInterval() {
		r.earlyDue = false
		r.timer.ResetCoarsely(r.previous+r.interval-s.loop.Now(), payload.FrameTime)
	}
}

func (s *Stream) reportDue() {
	now, r := s.loop.Now(), &s.reports
	if r.earlyDue {
		s.sendEarlyReport()
		return
	}
	if !s.drawInterval() {
		return
	}
	if wait := r.previous + r.interval - now; wait > 0 { // reconsideration (RFC 3550 6.3.6)
		r.timer.ResetCoarsely(wait, payload.FrameTime)
		return
	}
	switch { // RFC 4585 3.5.3
	case now >= r.quietUntil || !s.agreed.AVPF:
		s.sendReport()
		r.quietUntil = now + r.randomised(s.agreed.Feedback.TRRInterval)
	case r.feedback.waiting():
		s.sendReport()
	}
	r.previous, r.initial, r.earlyUsed = now, false, false
	s.scheduleReport()
}

// hurry sends waiting feedback without dither, as two parties may, unless that was already
// done since the last regular report (RFC 4585 3.5.2).
func (s *Stream) hurry() {
	if r := &s.reports; r.running && !r.earlyUsed {
		r.earlyDue = true
		r.timer.Reset(0)
	}
}

// sendEarlyReport pays for the early packet by leaving out the next regular one.
func (s *Stream) sendEarlyReport() {
	r := &s.reports
	if _, on := s.deterministicInterval(); on && r.feedback.waiting() {
		s.sendReport()
		r.previous, r.earlyUsed = r.previous+r.interval, true
	}
	s.scheduleReport()
}
