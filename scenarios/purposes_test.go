package scenarios_test

import (
	"slices"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// A purpose that no wrong UE fails proves nothing by passing. With -v, the test says which fault fails which.
func TestEveryPurposeIsFailedByANamedFault(t *testing.T) {
	for _, id := range builtIn.IDs() {
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			plan := planOf(t, id)
			var open []string
			for _, p := range plan.Purposes {
				open = append(open, p.ID)
			}
			// A purpose about an optional message may need a UE that chooses to send it.
			plans := []*casefile.Plan{plan}
			for _, variation := range plan.Variations {
				plans = append(plans, plan.With(variation))
			}
			for _, withMedia := range []bool{false, true} {
				for _, plan := range plans {
					open = purposesThatSurvive(t, plan, open, withMedia)
				}
			}
			for _, purpose := range open {
				t.Errorf("no named fault fails %s", purpose)
			}
		})
	}
}

// purposesThatSurvive plays a case with one fault after another, as `imsloop run --fault` does, until every purpose has failed.
func purposesThatSurvive(t *testing.T, plan *casefile.Plan, open []string, withMedia bool) []string {
	t.Helper()
	job := runner.Job{Plan: plan, Config: config.Default(), Seed: runner.DefaultSeed}
	job.Config.SS.Media = withMedia
	for _, job.Fault = range fault.All() {
		if len(open) == 0 || job.Fault.OfMedia() && !withMedia {
			continue
		}
		for _, p := range playJob(t, job).Purposes {
			if i := slices.Index(open, p.ID); i >= 0 && p.Verdict == finding.Fail {
				t.Logf("%s fails %s", job.Fault.Name, p.ID)
				open = slices.Delete(open, i, i+1)
			}
		}
	}
	return open
}
