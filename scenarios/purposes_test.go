package scenarios_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/output/report"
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
		// A fault of ESP spoils every message, and so would fail any purpose.
		if len(open) == 0 || job.Fault.OfMedia() && !withMedia || job.Fault.NeedsESP() {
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

// Any malformed message fails the purposes of its step. These faults are the very behaviour that a purpose is about.
func TestAPurposeIsFailedByTheFaultThatItIsAbout(t *testing.T) {
	for _, c := range []struct{ name, fault, purpose string }{
		{"34.229-5/6.1", "res-as-hex", "TP2"},
		{"34.229-5/6.1", "ignore-service-route", "TP3"},
		{"34.229-1/11.2", "no-re-register", "TP2"},
		{"H.11.2", "no-re-register", "TP2"},
		{"34.229-1/8.2", "no-re-register", "TP1"},
		{"34.229-1/10.1", "ignore-retry-after", "TP1"},
		{"34.229-5/9.1", "sms-to-recipient", "TP1"},
		{"34.229-5/9.1", "sms-cut-at-zero", "TP1"},
		{"34.229-5/9.1", "refuse-message", "TP2"},
		{"34.229-5/9.1", "no-sms-ack", "TP3"},
		{"34.229-5/9.1", "sms-no-in-reply-to", "TP3"},
		{"extra/sms-concatenated-mo", "sms-new-part-reference", "TP2"},
		{"extra/sms-concatenated-mt", "no-sms-ack", "TP1"},
		{"extra/sms-concatenated-mt", "sms-wrong-ack", "TP2"},
		{"extra/sms-rp-error", "refuse-message", "TP1"},
		{"extra/sms-rp-error", "sms-sent-again", "TP2"},
		{"7.1", "ignore-retry-after", "TP1"},
		{"12.2", "ignore-retry-after", "TP1"},
		{"12.2b", "ignore-retry-after", "TP1"},
		{"H.12.1", "ignore-retry-after", "TP1"},
		{"7.2", "no-re-register", "TP1"},
		{"12.2a", "no-re-register", "TP1"},
		{"7.4a", "no-prack", "TP2"},
		{"7.4a", "no-precondition-update", "TP3"},
		{"7.5", "no-ack", "TP3"},
		{"7.6a", "ignore-prack", "TP2"},
		{"7.6a", "alert-before-preconditions", "TP3"},
		{"7.6a", "ignore-bye", "TP6"},
		{"7.7", "ignore-prack", "TP2"},
		{"7.11", "no-unsupported", "TP1"},
		{"7.14", "one-way-video", "TP1"},
		{"7.16", "one-way-video", "TP2"},
		{"7.24", "no-487", "TP1"},
		{"12.29", "no-release-cause", "TP1"},
		{"J.12.1", "no-bye", "TP3"},
		{"7.27", "no-timer-tag", "TP1"},
		{"7.27", "ignore-min-se", "TP2"},
		{"7.27", "no-session-refresh", "TP5"},
		{"7.27", "one-session-refresh", "TP6"},
		{"7.28", "no-bye", "TP4"},
		{"7.31", "no-session-expires", "TP1"},
		{"7.33", "no-session-refresh", "TP2"},
		{"7.24a", "first-fork-only", "TP1"},
		{"7.24a", "ack-wrong-fork", "TP2"},
		{"7.24b", "first-fork-only", "TP1"},
		{"7.24b", "keep-second-answer", "TP2"},
		{"7.26", "first-fork-only", "TP1"},
		{"7.26", "ack-wrong-fork", "TP2"},
		{"20.1", "first-fork-only", "TP1"},
		{"19.5.1", "no-sos-parameter", "TP1"},
		{"34.229-5/10.1", "no-sos-parameter", "TP1"},
		{"34.229-5/10.1", "no-geolocation", "TP3"},
		{"19.1.1", "emergency-as-number", "TP3"},
		{"19.3.1", "no-location-update", "TP1"},
		{"19.4.1", "not-anonymous", "TP1"},
		{"ecall-test", "test-msd-as-real", "TP2"},
		{"ecall-call-back", "no-msd-update", "TP2"},
		{"7.20", "one-way-video", "TP1"},
		{"7.20", "keep-video", "TP5"},
		{"7.21", "one-way-video", "TP1"},
		{"7.23", "keep-video", "TP4"},
		{"34.229-1/17.2", "one-way-video", "TP2"},
	} {
		job := signallingOnly(planOf(t, c.name))
		var err error
		if job.Fault, err = fault.ByName(c.fault); err != nil {
			t.Fatal(err)
		}
		played := playJob(t, job)
		if !slices.ContainsFunc(played.Findings, func(f finding.Finding) bool {
			return f.Fails() && job.Fault.ShownBy(f) && slices.Contains(strings.Split(f.Purpose, ", "), c.purpose)
		}) {
			t.Errorf("%s does not fail %s\n%s", c.fault, c.purpose, report.Text{}.Case(played))
		}
	}
}
