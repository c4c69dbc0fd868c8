package catalogue_test

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

var lossSeeds = flag.Uint64("seeds", 3, "how many seeds each case is played under on a lossy network")

func eachPlan(t *testing.T, test func(*testing.T, *casefile.Plan)) {
	t.Helper()
	for _, id := range library.IDs() {
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			plan, err := runner.Load(library, id, false)
			if err != nil {
				t.Fatal(err)
			}
			test(t, plan)
		})
	}
}

func TestEveryCaseExplainsItself(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan *casefile.Plan) {
		f := plan.File
		if f.Title == f.ID || f.Source == f.ID {
			t.Error("the case needs a title and a source")
		}
		if ours := strings.HasPrefix(f.ID, "extra/"); ours != (f.StepsBasis() == finding.Added) {
			t.Errorf("the steps are %s, and a case is under extra/ exactly when they are added", f.StepsBasis())
		}
		for _, s := range plan.Steps {
			if s.Why == "" {
				t.Errorf("%s:%d: the step has no why", s.At.File, s.At.Line)
			}
		}
		for _, p := range plan.Purposes {
			if !slices.ContainsFunc(plan.Steps, func(s *casefile.Step) bool { return slices.Contains(s.Purposes, p.ID) }) {
				t.Errorf("no step serves %s", p.ID)
			}
		}
	})
}

// Show decides conditions without a run. It must not leave out a row that a run then applies.
func TestShowHasEveryRowThatARunChecks(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan *casefile.Plan) {
		result, err := runner.Run(t.Context(), runner.Job{Plan: plan, Config: config.Default(), KeepChecks: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range result.Entries {
			i := slices.IndexFunc(plan.Steps, func(s *casefile.Step) bool { return s.ID == e.Step })
			if len(e.Checks) == 0 || e.Step == "" {
				continue
			}
			shown, err := catalogue.View{Config: config.Default(), Step: e.Step}.Show(plan)
			if err != nil {
				t.Fatal(err)
			}
			for _, check := range e.Checks {
				if text := rowText(plan.Steps[i], check); !strings.Contains(shown, text) {
					t.Errorf("step %s lacks %q", e.Step, text)
				}
			}
		}
	})
}

// rowText finds the row behind a check; "" for a general rule.
func rowText(s *casefile.Step, check finding.Check) string {
	for _, form := range s.Forms {
		for _, row := range form.Headers.Rows {
			if row.At == check.At && row.Rule == check.Rule {
				return row.Text
			}
		}
	}
	if s.SDP != nil {
		for _, row := range s.SDP.Rows {
			if row.At == check.At && row.Rule == check.Rule {
				return row.Text
			}
		}
	}
	return ""
}

func TestLossNeverFailsACase(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan *casefile.Plan) {
		job := runner.Job{Plan: plan, Config: config.Default(), Impairment: network.Impairment{Loss: 0.1}}
		for job.Seed = range *lossSeeds {
			result, err := runner.Run(t.Context(), job)
			if err != nil {
				t.Fatal(err)
			}
			if result.Verdict != finding.Pass && result.Verdict != finding.Inconclusive {
				t.Fatalf("seed %d\n%s", job.Seed, report.Text{}.Case(result))
			}
		}
	})
}
