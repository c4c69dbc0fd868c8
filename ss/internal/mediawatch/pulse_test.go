package mediawatch

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

func TestOnlyALongStallIsNoticed(t *testing.T) {
	for stall, want := range map[time.Duration]bool{time.Second: false, 2100 * time.Millisecond: true} {
		synctest.Test(t, func(t *testing.T) {
			loop := clock.NewWall(1)
			p := newPulse(loop)
			loop.After(time.Second, func() { time.Sleep(stall) })
			if err := loop.RunFor(t.Context(), time.Minute); err != nil || p.stop() != want || loop.Pending() > 0 {
				t.Errorf("a stall of %v: noticed %t, %v", stall, p.stalled, err)
			}
		})
	}
}
