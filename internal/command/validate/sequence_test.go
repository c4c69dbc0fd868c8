package validate

import (
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/scenarios"
)

// This is the cheap part of "make validate": what needs no run, and one run without media.
func TestEveryBuiltInSequenceIsWhole(t *testing.T) {
	library := runner.NewLibrary(scenarios.Files())
	for _, id := range library.IDs() {
		file, err := library.Open(id)
		if err != nil {
			t.Fatal(err)
		}
		plan, err := resolve(library, file, casefile.Reading{})
		if err != nil {
			t.Fatal(err)
		}
		v := &validation{ctx: t.Context(), plan: plan, options: Options{Config: config.Default()}}
		r, err := v.play(variation{name: plainName, job: v.job(plan), silent: true})
		if err != nil {
			t.Fatal(err)
		}
		found := staticFindings(plan)
		if loose, isLoose := r.looseEnd(); isLoose {
			found = append(found, loose)
		}
		if !r.derailed() {
			found = append(found, r.unansweredOffers()...)
		}
		for _, f := range found {
			t.Errorf("%s: %s: %s", id, casefile.Cite(f.At), f.Message)
		}
	}
}

func TestTheCoveringArrayHasEveryPairInFewRows(t *testing.T) {
	sizes := []int{5, 4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2}
	rows := coveringArray(sizes)
	for a := range sizes {
		for b := range a {
			met := map[[2]int]bool{}
			for _, row := range rows {
				met[[2]int{row[a], row[b]}] = true
			}
			if len(met) != sizes[a]*sizes[b] {
				t.Errorf("factors %d and %d meet in %d ways, not %d", a, b, len(met), sizes[a]*sizes[b])
			}
		}
	}
	if least := 5 * 4; len(rows) > least+4 {
		t.Errorf("%d rows, where %d may do", len(rows), least)
	}
}
