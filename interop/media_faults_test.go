//go:build interop

package interop

import (
	"cmp"
	"slices"
	"sync"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/scenarios"
)

// socketRunsAtOnce is what two cores carry with ease: a run mostly waits.
const socketRunsAtOnce = 64

func TestEveryFaultFailsOnSocketsAsInMemory(t *testing.T) {
	type failure struct {
		job      runner.Job
		inMemory *trace.Trace
	}
	var failing []failure
	library := runner.NewLibrary(scenarios.Files())
	for _, id := range []string{"34.229-5/8.29", "34.229-1/H.17.1", "34.229-1/H.17.2", "34.229-1/C.11a", "34.229-1/C.24", "34.229-1/C.47"} {
		plan, err := runner.Load(library, id, false)
		must(t, err)
		for _, f := range fault.All() {
			job := runner.Job{Plan: plan, Config: config.Default(), Seed: runner.DefaultSeed, Fault: f}
			played, err := runner.Run(t.Context(), job)
			if must(t, err); played.Verdict == finding.Fail {
				failing = append(failing, failure{job, played})
			}
		}
	}
	if len(failing) < len(fault.All()) {
		t.Fatalf("only %d runs fail in memory", len(failing))
	}
	// The longest start first, so that none is left to run alone.
	slices.SortStableFunc(failing, func(a, b failure) int { return cmp.Compare(b.inMemory.Duration, a.inMemory.Duration) })

	var runs sync.WaitGroup
	slots := make(chan struct{}, socketRunsAtOnce)
	for _, f := range failing {
		slots <- struct{}{}
		runs.Go(func() {
			defer func() { <-slots }()
			wantSameFailure(t, f.job, f.inMemory)
		})
	}
	runs.Wait()
	t.Logf("%d runs compared", len(failing))
}

// wantSameFailure plays a job on sockets. It must fail, and for the fault itself if it does so in memory.
func wantSameFailure(t *testing.T, job runner.Job, inMemory *trace.Trace) {
	job.Net = runner.UDP
	onSockets, err := runner.Run(t.Context(), job)
	if err != nil {
		t.Errorf("%s --fault %s: %v", job.Plan.File.ID, job.Fault.Name, err)
		return
	}
	shows := func(played *trace.Trace) bool {
		return slices.ContainsFunc(played.Findings, func(f finding.Finding) bool { return f.Fails() && job.Fault.ShownBy(f) })
	}
	if onSockets.Verdict != finding.Fail || shows(inMemory) && !shows(onSockets) {
		t.Errorf("%s --fault %s\n  in memory:  %s %v\n  on sockets: %s %v", job.Plan.File.ID, job.Fault.Name,
			inMemory.Verdict, brokenRules(inMemory), onSockets.Verdict, brokenRules(onSockets))
	}
}

func brokenRules(played *trace.Trace) []string {
	var rules []string
	for _, f := range played.Findings {
		rules = append(rules, f.Step+": "+f.Rule.ID)
	}
	return rules
}
