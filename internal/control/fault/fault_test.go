package fault_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/scenarios"
)

func TestThePromisedNamesExist(t *testing.T) {
	for name := range strings.FieldsSeq(`ignore-hold rtp-on-hold no-rtcp-on-hold rr-zero stale-sdp-version drop-fmtp no-prack
		alert-before-preconditions keep-video wrong-amr-framing msd-cut-at-zero no-msd-update res-cut-at-zero wrong-route`) {
		if _, err := fault.ByName(name); err != nil {
			t.Error(err)
		}
	}
	if names := slices.Sorted(slices.Values(fault.Names())); len(slices.Compact(names)) != len(fault.All()) {
		t.Error("two faults share a name")
	}
}

// A fault that no case brings out would pass every validation as "does not apply".
func TestEveryFaultIsShownBySomeCase(t *testing.T) {
	library := runner.NewLibrary(scenarios.Files())
	var plans []*casefile.Plan
	for _, name := range []string{"8.29", "C.47", "C.24", "H.17.1", "16.4", "12.26", "12.27", "cmr", "re-authentication", "7.1", "7.2", "7.11", "7.24", "12.29", "7.24a", "7.24b", "7.26", "19.3.1", "19.4.1", "ecall-test", "34.229-5/9.1", "sms-concatenated-mo", "7.27", "7.32",
		"34.229-5/8.3", "8.41", "8.37", "8.30", "8.40", "8.34", "15.21"} {
		plan, err := runner.Load(library, name, false)
		if err != nil {
			t.Fatal(err)
		}
		plans = append(plans, plan)
	}
	for _, f := range fault.All() {
		if !slices.ContainsFunc(plans, func(plan *casefile.Plan) bool {
			played, err := runner.Run(t.Context(), runner.Job{Plan: plan, Config: config.Default(), Seed: 1, Fault: f})
			return err == nil && slices.ContainsFunc(played.Findings, f.ShownBy)
		}) {
			t.Errorf("%s draws no finding that is about it", f.Name)
		}
	}
}

func TestOnlyARelatedFindingShowsAFault(t *testing.T) {
	for _, c := range []struct {
		fault, rule, expected string
		side                  finding.Side
		shown                 bool
	}{
		{"no-prack", "sequence.timeout", "PRACK", finding.UE, true},
		{"no-prack", "sequence.timeout", "UPDATE", finding.UE, false},
		{"no-prack", "media.rtp-missing", "PRACK", finding.UE, false},
		{"ignore-hold", "sdp.audio.direction", "", finding.UE, true},
		{"ignore-hold", "offer-answer.version", "", finding.UE, false},
		{"ignore-hold", "effect.held", "", finding.Case, false},
	} {
		f, _ := fault.ByName(c.fault)
		if got := f.ShownBy(finding.Finding{Rule: finding.Rule{ID: c.rule}, Expected: c.expected, Side: c.side}); got != c.shown {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
