package ss

import "time"

// overflowSampling is how often a busy SS asks the system what it has dropped.
const overflowSampling = 100 * time.Millisecond

// overflowCount is how many datagrams the SS had lost by reading too slowly, when it last asked.
type overflowCount struct {
	datagrams  uint32
	freshUntil time.Duration
}

// overflowsOfLate may be a little old, so that a call rather counts a loss from just before it than misses one.
func (sim *Simulator) overflowsOfLate() uint32 {
	if now := sim.loop.Now(); now >= sim.overflows.freshUntil {
		sim.overflows = overflowCount{sim.layer.Overflows(), now + overflowSampling}
	}
	return sim.overflows.datagrams
}

// overloaded reports whether the SS has lost datagrams during this call. Any of them may have been the UE's,
// even if it has only been heard over TCP: a phone sends its large INVITE that way, and the rest over UDP.
func (s *Session) overloaded() bool { return s.sim.layer.Overflows() != s.overflowsBefore }
