package mediacheck

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/record/trace"
)

// FlowsSoFar is a copy of what has flowed in a call that may still go on.
func (c *Call) FlowsSoFar(now time.Duration) (flows []trace.Flow) {
	if c.judge == nil {
		return nil
	}
	for _, f := range c.judge.flows {
		if !f.played() || len(f.record.Phases) == 0 {
			continue
		}
		flow := f.summary()
		if flow.RTCP = slices.Clone(flow.RTCP); !c.judge.ended {
			flow.Phases[len(flow.Phases)-1].To = now
		}
		flows = append(flows, flow)
	}
	return flows
}
