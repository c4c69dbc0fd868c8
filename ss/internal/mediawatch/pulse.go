package mediawatch

import (
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

// Together these are the 2 s by which the judge lets a packet be late on sockets.
const (
	pulseInterval = 500 * time.Millisecond
	longestStall  = 1500 * time.Millisecond
)

// pulse notices that the SS has stood still, so that packets waited unread and seem to have come late.
type pulse struct {
	loop    *clock.Loop
	timer   *clock.Timer
	due     time.Duration
	stalled bool
}

func newPulse(loop *clock.Loop) *pulse {
	p := &pulse{loop: loop, due: loop.Now()}
	p.timer = loop.NewTimer(p.beat)
	p.beat()
	return p
}

func (p *pulse) beat() {
	now := p.loop.Now()
	p.stalled, p.due = p.stalled || now-p.due > longestStall, now+pulseInterval
	p.timer.Reset(pulseInterval)
}

// stop reports whether there was a stall, up to this moment.
func (p *pulse) stop() (stalled bool) {
	p.beat()
	p.timer.Stop()
	return p.stalled
}
