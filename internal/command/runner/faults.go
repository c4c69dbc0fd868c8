package runner

import (
	"bytes"
	"context"
	"slices"

	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// FaultEffect is what a named fault does to one case.
type FaultEffect struct {
	Changes bool              // some packet differs from those of a correct UE
	Shown   []finding.Finding // the findings that are about the fault
}

// TryFault plays a job's fault in memory, and if no finding shows it, compares the packets with those of a correct UE.
func TryFault(ctx context.Context, job Job) (effect FaultEffect, err error) {
	f, asked := job.Fault, false
	job.Net, job.Progress, job.KeepChecks, job.KeepPackets = Memory, nil, false, false
	job.Hook = func(func() *casefile.Step) faulthook.Hook {
		return fault.Gated([]*fault.Fault{f}, func(*fault.Fault) bool { asked = true; return true })
	}
	faulty, err := Run(ctx, job)
	if err != nil || !asked {
		return effect, err
	}
	effect.Shown = slices.DeleteFunc(faulty.Findings, func(found finding.Finding) bool { return !f.ShownBy(found) })
	if effect.Changes = len(effect.Shown) > 0; effect.Changes {
		return effect, nil
	}
	job.KeepPackets = true
	if faulty, err = Run(ctx, job); err != nil {
		return effect, err
	}
	job.Hook = func(func() *casefile.Step) faulthook.Hook { return nil }
	correct, err := Run(ctx, job)
	if err != nil {
		return effect, err
	}
	effect.Changes = !slices.EqualFunc(faulty.Packets, correct.Packets, func(a, b network.Packet) bool {
		return a.At == b.At && a.From == b.From && a.To == b.To && bytes.Equal(a.Payload, b.Payload)
	})
	return effect, nil
}

// RunAndExplain is Run for a person to read: a pass with a fault that changed nothing says so.
func RunAndExplain(ctx context.Context, job Job) (*trace.Trace, error) {
	t, err := Run(ctx, job)
	if err != nil || job.Fault == nil || t.Verdict != finding.Pass {
		return t, err
	}
	if effect, err := TryFault(ctx, job); err == nil && ctx.Err() == nil && !effect.Changes {
		t.IdleFault = job.Fault.Name
	}
	return t, nil
}
