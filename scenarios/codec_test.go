package scenarios_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
)

func TestACMRDecidesThePurposeOfItsWatch(t *testing.T) {
	for _, tc := range []struct {
		rate, fault string
		want        finding.Verdict
	}{
		{"8.85", "", finding.Pass},
		{"8.85", "ignore-cmr", finding.Fail},
		{"12.2", "", finding.Inconclusive}, // a mode of AMR, in an AMR-WB call
	} {
		path := filepath.Join(t.TempDir(), "cmr.yaml")
		text := "title: t\npurposes: {TP1: obeys}\npreamble: [C.2c, C.11a]\nsteps:\n  - {watch: 1s, purpose: TP1, cmr: " + tc.rate + "}\n"
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		job := mediaJob(t, path)
		job.Fault, _ = fault.ByName(tc.fault)
		result, err := runner.Run(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		if result.Verdict != tc.want || result.Purposes[0].Verdict != tc.want {
			t.Errorf("%+v:\n%s", tc, report.Text{}.Case(result))
		}
	}
}
