package mediacheck

import (
	"fmt"
	"time"
)

// order is how a packet's sequence number relates to those before it.
type order uint8

const (
	first    order = iota // of its source, or after a restart
	next                  // one above the highest
	afterGap              // further above it
	late                  // below it, and new
	repeated
)

const (
	// memory is how many sequence numbers back a late or repeated packet is recognised.
	memory = 512
	// mostPerSecond bounds the packets that can have been lost in a silence.
	mostPerSecond = 1000
	// maxDropout is the jump that RFC 3550 A.1 still takes for loss.
	maxDropout = 3000
)

// source follows the sequence numbers and timestamps of one SSRC.
type source struct {
	known   bool
	ssrc    uint32
	highest uint16
	// highestAt and highestStamp are the arrival and timestamp of that packet.
	highestAt    time.Duration
	highestStamp uint32
	arrived      [memory / 64]uint64

	tally    tally
	clock    mediaClock
	jitter   time.Duration
	mayPause bool // a hold has begun since the last packet of an active phase
}

func (s *source) has(n uint16) bool { return s.arrived[n%memory/64]>>(n%64)&1 == 1 }

func (s *source) set(n uint16) { s.arrived[n%memory/64] |= 1 << (n % 64) }

func (s *source) clear(n uint16) { s.arrived[n%memory/64] &^= 1 << (n % 64) }

// number places a packet by its sequence number, and counts loss.
func (f *flow) number(a *arrival) order {
	s := &f.source
	ahead := int(int16(a.SequenceNumber - s.highest))
	result := next
	switch {
	case !s.known || a.SSRC != s.ssrc:
		f.source, result = source{known: true, ssrc: a.SSRC}, first
		f.video.awaited = awaitsStart
	case f.restarted(a, ahead):
		f.report(sequence, a.at, "sequence numbers must go up by one, over a hold too",
			fmt.Sprint(s.highest+1), fmt.Sprint(a.SequenceNumber))
		clear(s.arrived[:])
		s.tally.broken, result = true, first
	case ahead <= 0 && s.has(a.SequenceNumber):
		return repeated
	case ahead < 0:
		s.set(a.SequenceNumber)
		s.tally.add(a, 0)
		f.phase().Lost = max(f.phase().Lost-1, 0)
		return late
	case ahead > 1:
		for back := 1; back < min(ahead, memory); back++ {
			s.clear(a.SequenceNumber - uint16(back))
		}
		f.phase().Lost += ahead - 1
		result = afterGap
	}
	if result == first {
		ahead = 1
	}
	s.set(a.SequenceNumber)
	s.tally.age(a.at, f.judge.inFlight)
	s.tally.add(a, ahead)
	s.highest, s.highestAt, s.highestStamp = a.SequenceNumber, a.at, a.Timestamp
	return result
}

// restarted reports whether neither loss nor delay can explain a sequence number.
func (f *flow) restarted(a *arrival, ahead int) bool {
	s := &f.source
	silence := a.at - s.highestAt
	switch {
	case f.judge.exact && ahead > 0 && !s.tally.broken:
		return ahead > 1
	case ahead > 0:
		return ahead > maxDropout+int(silence/time.Second)*mostPerSecond
	default:
		// A late packet is neither long in coming, nor newer than those that overtook it.
		newer := stampTime(int32(a.Timestamp-s.highestStamp), s.clock.rate) > time.Second
		return -ahead >= memory || newer || silence > 3*f.judge.inFlight
	}
}
