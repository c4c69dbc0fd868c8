package runner_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// A mutant is known by the bytes of its sample, so leaving the checks out must not move a run by one byte.
func TestARunThatIsNotJudgedAgainTakesTheSameCourse(t *testing.T) {
	for _, name := range library.IDs() {
		job := newJob(t, name)
		job.Config.SS.Media = false
		judged := play(t, job)
		job.Repeats = func() bool { return true }
		if !slices.EqualFunc(judged.Entries, play(t, job).Entries, func(a, b trace.Entry) bool {
			return a.At == b.At && a.Step == b.Step && a.SDP == b.SDP && bytes.Equal(a.Raw, b.Raw)
		}) {
			t.Errorf("%s takes another course", name)
		}
	}
}

func TestJudgingStartsWhereARunNoLongerRepeats(t *testing.T) {
	job, sent := newJob(t, "C.21"), 0
	job.Rewrite = func(raw []byte) [][]byte {
		if bytes.HasPrefix(raw, []byte("INVITE ")) {
			sent++
		}
		return [][]byte{bytes.Replace(raw, []byte("Max-Forwards: 70"), []byte("Max-Forwards: x"), 1)}
	}
	job.Repeats = func() bool { return sent == 0 }
	findings := play(t, job).Findings
	if len(findings) == 0 || slices.ContainsFunc(findings, func(f finding.Finding) bool { return f.Preamble }) {
		t.Errorf("got %v, want findings from the INVITE on", findings)
	}
}
