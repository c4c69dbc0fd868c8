package transaction

import (
	"math"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

// forever is an interval that never ends, or a ceiling that is never reached.
const forever = time.Duration(math.MaxInt64 / 4)

// repeater retransmits at doubling intervals up to a ceiling, and gives up after 64*T1.
// It is timers A and B, E and F, G and H, and those of RFC 3261 13.3.1.4 and RFC 3262 3.
type repeater struct {
	loop              *clock.Loop
	timer             *clock.Timer
	interval, ceiling time.Duration
	deadline          time.Duration
}

// repeat starts a repeater. With a first interval of forever it only gives up.
func (l *Layer) repeat(first, ceiling time.Duration, again, giveUp func()) *repeater {
	r := &repeater{loop: l.loop, interval: first, ceiling: ceiling, deadline: l.loop.Now() + l.timeout()}
	r.timer = l.loop.NewTimer(func() {
		if r.loop.Now() >= r.deadline {
			giveUp()
			return
		}
		r.interval = min(2*r.interval, r.ceiling)
		r.arm()
		again()
	})
	r.arm()
	return r
}

func (r *repeater) arm() { r.timer.Reset(min(r.interval, r.deadline-r.loop.Now())) }

func (r *repeater) stop() {
	if r != nil {
		r.timer.Stop()
	}
}
