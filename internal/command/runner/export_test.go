package runner

import (
	"context"
	"time"

	"github.com/imsloop/imsloop/internal/record/trace"
)

// RunAndCountTimers is Run, and also says how many timers outlive it.
func RunAndCountTimers(ctx context.Context, job Job) (*trace.Trace, int, error) {
	st := newStage(job)
	result, err := st.run(ctx, job)
	if !job.Net.RealTime() {
		// A packet in flight in memory is a timer of the network, and has arrived by then.
		_ = st.loop.RunFor(ctx, 10*time.Millisecond)
	}
	return result, st.loop.Pending(), err
}
