package scenarios_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/scenarios"
)

func mediaJob(t *testing.T, name string) runner.Job {
	t.Helper()
	plan, err := runner.Load(runner.NewLibrary(scenarios.Files()), name, false)
	if err != nil {
		t.Fatal(err)
	}
	return runner.Job{Plan: plan, Config: config.Default(), Seed: runner.DefaultSeed}
}

func playFaultless(t *testing.T, job runner.Job) *trace.Trace {
	t.Helper()
	result, err := runner.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	if result.Verdict != finding.Pass || slices.ContainsFunc(result.Findings, isAboutMedia) {
		t.Fatal(report.Text{}.Case(result))
	}
	return result
}

func TestCoreCasesPassUnder200Seeds(t *testing.T) {
	for _, name := range []string{"34.229-1/H.17.1", "34.229-1/H.17.2", "34.229-1/C.11a", "34.229-1/C.24", "34.229-1/C.47", "34.229-5/8.29"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			job := mediaJob(t, name)
			for job.Seed = 1; job.Seed <= 200; job.Seed++ {
				job.IPv6 = job.Seed%2 == 0
				result := playFaultless(t, job)
				if !slices.ContainsFunc(result.Flows, func(f trace.Flow) bool { return f.From == trace.UE && len(f.RTP) > 0 }) {
					t.Fatalf("seed %d: no RTP was judged", job.Seed)
				}
			}
		})
	}
}

func isAboutMedia(f finding.Finding) bool { return strings.HasPrefix(f.Rule.ID, "media.") }

// whatFlowed says which of RTP and RTCP each phase of a flow had, once the call was set up.
func whatFlowed(f trace.Flow) []string {
	var phases []string
	for _, p := range f.Phases {
		text := string(p.Name)
		if p.Packets > 1 { // one may be in flight at a change
			text += " RTP"
		}
		if p.RTCP > 0 {
			text += " RTCP"
		}
		if p.Name != trace.Waiting {
			phases = append(phases, text)
		}
	}
	return phases
}

// Each hold outlasts the UE's inactivity timer, so the call survives only if RTCP keeps it alive.
func TestHoldStopsRTPButNotRTCP(t *testing.T) {
	for _, tc := range []struct {
		file  string
		flows int
		want  []string
	}{
		{"hold-both-ends.yaml", 4, []string{"active RTP RTCP", "held RTCP", "held RTCP", "held RTCP", "resumed RTP RTCP"}},
		{"hold-rtcp-off.yaml", 2, []string{"active RTP", "held RTCP", "resumed RTP"}},
	} {
		result := playFaultless(t, mediaJob(t, "testdata/media/"+tc.file))
		if len(result.Flows) != tc.flows {
			t.Errorf("%s: %d flows, want %d", tc.file, len(result.Flows), tc.flows)
		}
		for _, flow := range result.Flows {
			if diff := cmp.Diff(tc.want, whatFlowed(flow)); diff != "" {
				t.Errorf("%s, %s from the %s (-want +got):\n%s", tc.file, flow.Kind, flow.From, diff)
			}
		}
	}
}
