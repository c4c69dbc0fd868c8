package scenarios_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/scenarios"
)

// Each list has, for TP1, TP2 and so on, the fault that is the very behaviour which that purpose is about.
func TestEachPurposeOfAServiceIsFailedByItsOwnFault(t *testing.T) {
	for name, faults := range map[string]string{
		"34.229-5/8.3": "named-from",
		"G.15.2":       "no-privacy",
		"H.15.2":       "named-from",
		"34.229-5/8.6": "no-privacy",
		"8.8":          "no-prack",
		"8.41":         "stop-at-second-callee",
		"8.37":         "no-waiting-alert no-bye no-answer-to-waiting",
		"8.38":         "no-waiting-alert no-487",
		"8.30":         "no-mwi-subscribe ignore-mwi-notify ignore-mwi-update forget-reg-subscription",
		"8.40":         "escaped-ussd-string no-ack ignore-bye",
		"15.17":        "wrong-conference-factory keep-early-target",
		"15.18":        "refer-to-self ignore-refer-notify",
		"15.19":        "refer-to-self ignore-refer-outcome no-bye",
		"15.21":        "no-refer-outcome no-referred-by ignore-bye",
		"8.31":         "wrong-conference-factory keep-early-target",
		"8.33":         "wrong-conference-factory refer-to-self ignore-refer-notify keep-early-target",
		"8.34": "hold-as-sendrecv no-second-call hold-as-sendrecv wrong-conference-factory no-replaces ignore-refer-notify " +
			"swapped-replaces-tags ignore-second-refer",
		"8.36": "no-replaces ignore-refer-notify ignore-hold ignore-bye ignore-refer-outcome",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			job, names := signallingOnly(planOf(t, name)), strings.Fields(faults)
			if len(names) != len(job.Plan.Purposes) {
				t.Fatalf("%d faults for %d purposes", len(names), len(job.Plan.Purposes))
			}
			for i, purpose := range job.Plan.Purposes {
				var err error
				if job.Fault, err = fault.ByName(names[i]); err != nil {
					t.Fatal(err)
				}
				played := playJob(t, job)
				if !slices.ContainsFunc(played.Findings, func(f finding.Finding) bool { return f.Fails() && job.Fault.ShownBy(f) && f.Purpose == purpose.ID }) {
					t.Errorf("%s does not fail %s\n%s", names[i], purpose.ID, report.Text{}.Case(played))
				}
			}
		})
	}
}

func TestAHeldCallMustKeepItsRTCPWhileAnotherIsActive(t *testing.T) {
	for _, name := range []string{"8.34", "8.36", "call-swap"} {
		result, err := scenarios.Run(t.Context(), name, scenarios.Options{Fault: "no-rtcp-on-hold"})
		if err != nil || result.Verdict != scenarios.Fail ||
			!slices.ContainsFunc(result.Findings, func(f scenarios.Finding) bool { return f.Rule == "media.rtcp-missing" }) {
			t.Errorf("%s: %v\n%s", name, err, result)
		}
	}
}

func TestAnotherEventHasNoneOfTheRowsOfReg(t *testing.T) {
	result, err := scenarios.Run(t.Context(), "testdata/other-events.yaml", scenarios.Options{})
	if err != nil || result.Verdict != scenarios.Pass {
		t.Fatalf("%v\n%s", err, result)
	}
	for _, f := range result.Findings {
		if f.Rule != "notify.unsolicited" {
			t.Errorf("%s at step %s", f.Rule, f.Step)
		}
	}
}
