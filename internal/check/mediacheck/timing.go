package mediacheck

import (
	"fmt"
	"time"
)

// exactSpread is how unevenly packets may come where the network adds no jitter.
const exactSpread = 60 * time.Millisecond

// mediaClock sets a source's timestamps beside its arrival times. Their difference is the lag.
type mediaClock struct {
	rate    int
	stamp   uint32        // of the last packet in order
	at      time.Duration // its arrival
	elapsed time.Duration // by timestamps, since the first packet

	// The stretch of packets whose pacing is being measured.
	measuring         bool
	startAt, startLag time.Duration
	leastLag, mostLag time.Duration
}

func stampTime(units int32, rate int) time.Duration {
	if rate <= 0 {
		return 0
	}
	return time.Duration(units) * time.Second / time.Duration(rate)
}

func (f *flow) checkTiming(a *arrival) {
	s, c, rate := &f.source, &f.source.clock, f.agreed.Remote.Format.ClockRate
	if a.order == late {
		return
	}
	// Around a change of codec, a payload type may stand for either clock rate.
	if c.rate != rate || !a.settled && !s.mayPause {
		*c = mediaClock{rate: rate, stamp: a.Timestamp, at: a.at, elapsed: c.elapsed}
	}
	byArrival, byStamp := a.at-c.at, stampTime(int32(a.Timestamp-c.stamp), rate)
	if s.mayPause && byArrival > rtpWindow(f.agreed) {
		f.resumed(a, byArrival, byStamp)
	} else {
		s.jitter += ((byArrival - byStamp).Abs() - s.jitter) / 16 // RFC 3550 6.4.1
	}
	c.stamp, c.at, c.elapsed = a.Timestamp, a.at, c.elapsed+byStamp
	if a.settled && f.owesRTP() {
		s.mayPause = false
	}
	c.measure(a.settled)
}

func (f *flow) resumed(a *arrival, byArrival, byStamp time.Duration) {
	f.source.mayPause, f.source.clock.measuring, f.speech.previous = false, false, spoken{}
	f.video.awaited = max(f.video.awaited, awaitsResume)
	const longestStampGap = 6 * time.Hour // at 90 kHz the difference wraps soon after
	if (byArrival-byStamp).Abs() > 2*f.judge.inFlight && byArrival < longestStampGap {
		f.report(timestampPause, a.at, "the timestamp must keep running while no RTP is sent",
			"an advance of about "+seconds(byArrival), "an advance of "+seconds(byStamp))
	}
}

func (c *mediaClock) measure(settled bool) {
	lag := c.at - c.elapsed
	if !c.measuring || !settled {
		c.measuring, c.startAt, c.startLag, c.leastLag, c.mostLag = true, c.at, lag, lag, lag
	}
	c.leastLag, c.mostLag = min(c.leastLag, lag), max(c.mostLag, lag)
}

// checkDrift judges the pacing of the stretch that has been measured, and starts another.
func (f *flow) checkDrift() {
	c := &f.source.clock
	if !c.measuring {
		return
	}
	c.measuring = false
	byArrival, drift := c.at-c.startAt, c.at-c.elapsed-c.startLag
	if drift.Abs() > f.judge.inFlight+byArrival/10+f.speech.longestPacket {
		f.report(pacing, c.at, "timestamps and the sending of packets run at different speeds",
			fmt.Sprintf("%s of media in %[1]s, at %d Hz", seconds(byArrival), c.rate), seconds(byArrival-drift)+" of media")
	} else if limit := exactSpread + f.speech.longestPacket; f.judge.exact && c.mostLag-c.leastLag > limit {
		f.report(pacing, c.at, "packets are not sent at the pace of their timestamps",
			"each within "+seconds(limit)+" of its turn", "a spread of "+seconds(c.mostLag-c.leastLag))
	}
}
