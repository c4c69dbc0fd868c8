package golden_test

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/output/diff"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/scenarios"
)

var update = flag.Bool("update", false, "rewrite the files in testdata")

var library = runner.NewLibrary(scenarios.Files())

const (
	ladderFile = ".ladder.txt"
	faultsFile = ".faults.txt"
	refresh    = `if the change is meant, run "make golden" and commit the result; do the same after a merge conflict in these files`
)

func TestLadders(t *testing.T) { compareEach(t, ladderFile, ladder) }

func TestVerdictMatrix(t *testing.T) { compareEach(t, faultsFile, verdicts) }

func compareEach(t *testing.T, suffix string, write func(*testing.T, runner.Job) string) {
	for _, id := range library.IDs() {
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			plan, err := runner.Load(library, id, false)
			if err != nil {
				t.Fatal(err)
			}
			got := write(t, runner.Job{Plan: plan, Config: config.Default(), Seed: runner.DefaultSeed})
			name := filepath.Join("testdata", filepath.FromSlash(id)+suffix)
			if *update {
				must(t, os.MkdirAll(filepath.Dir(name), 0o755))
				must(t, os.WriteFile(name, []byte(got), 0o644))
			}
			want, err := os.ReadFile(name)
			if err != nil {
				t.Fatalf("%v; %s", err, refresh)
			}
			if got != string(want) {
				t.Errorf("%s differs (-kept +now); %s\n%s", name, refresh, cmp.Diff(strings.Split(string(want), "\n"), strings.Split(got, "\n")))
			}
		})
	}
}

func TestNoFileOutlivesItsCase(t *testing.T) {
	must(t, fs.WalkDir(os.DirFS("testdata"), ".", func(name string, d fs.DirEntry, err error) error {
		id := strings.TrimSuffix(strings.TrimSuffix(name, ladderFile), faultsFile)
		switch {
		case err != nil || d.IsDir() || slices.Contains(library.IDs(), id):
			return err
		case *update:
			return os.Remove(filepath.Join("testdata", name))
		}
		t.Errorf("%s belongs to no case; %s", name, refresh)
		return nil
	}))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func play(t *testing.T, job runner.Job) *trace.Trace {
	t.Helper()
	played, err := runner.Run(t.Context(), job)
	must(t, err)
	return played
}

// ladder is a plain run: the ladder, then each message of the SS and the rows that each message of the UE was checked by.
// The preamble is left to the cases that it includes.
func ladder(t *testing.T, job runner.Job) string {
	job.KeepChecks = true
	played := play(t, job)
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s\n\n%s", played.ID, played.Verdict, report.Text{}.Ladder(played).Text(report.Text{}.Colour))
	entries := slices.DeleteFunc(slices.Clone(played.Entries), func(e trace.Entry) bool { return e.Kind != trace.Message })
	for i, lines := range diff.Masked(report.NewTranscript(played).Messages) {
		e := entries[i]
		if lines == nil || e.Section == trace.Preamble {
			continue
		}
		mark := "> "
		if e.From == trace.UE {
			mark, lines = "? ", checks(job.Plan, e)
		}
		fmt.Fprintf(&b, "\n== %s from the %s, over %s\n", strings.TrimSpace(e.Step+" "+e.Label), e.From, e.Transport)
		for _, line := range lines {
			b.WriteString(strings.TrimSpace(mark+line) + "\n")
		}
	}
	return b.String()
}

// checks lists rows as they are written, since their values change with the seed.
func checks(plan *casefile.Plan, e trace.Entry) []string {
	type key struct {
		rule string
		at   finding.Position
	}
	texts := map[key]string{}
	for _, s := range plan.Steps {
		for _, f := range s.Forms {
			for _, r := range f.Headers.Rows {
				texts[key{r.Rule.ID, r.At}] = written(r.Text, r.Optional, r.Absent)
			}
		}
		if s.SDP != nil {
			for _, r := range s.SDP.Rows {
				texts[key{r.Rule.ID, r.At}] = strings.TrimSpace(string(r.Section) + " " + written(r.Text, r.Optional, r.Absent))
			}
		}
	}
	var lines []string
	for _, c := range e.Checks {
		if text, isRow := texts[key{c.Rule.ID, c.At}]; isRow {
			lines = append(lines, fmt.Sprintf("%s  [%s, %s]", text, c.Rule.Level, c.Rule.Basis))
		}
	}
	return slices.Compact(lines)
}

func written(text string, optional, absent bool) string {
	switch {
	case optional:
		return text + ", optional"
	case absent:
		return text + ", absent"
	}
	return text
}

// verdicts has a line for each fault that acts in "imsloop run --fault": the verdict, and the first step that
// noticed it, in the preamble and among the case's own, with every rule that did there.
func verdicts(t *testing.T, job runner.Job) string {
	acts, probe := map[*fault.Fault]bool{}, job
	probe.Hook = func(func() *casefile.Step) faulthook.Hook {
		return fault.Gated(fault.All(), func(f *fault.Fault) bool { acts[f] = true; return false })
	}
	var b strings.Builder
	plain := play(t, probe)
	fmt.Fprintf(&b, "%-27s %s\n", "(any other fault, or none)", plain.Verdict)
	// Half an hour of media for each fault would show nothing that the short calls do not.
	if plain.Duration > 10*time.Minute && len(plain.Flows) > 0 {
		job.Config.SS.Media = false
		b.WriteString("(without media, and its faults)\n")
	}
	for _, job.Fault = range fault.All() {
		if !acts[job.Fault] || job.Fault.OfMedia() && !job.Config.SS.Media {
			continue
		}
		played := play(t, job)
		line := fmt.Sprintf("%-27s %-12s %s", job.Fault.Name, played.Verdict, firstNoticed(played, true)+firstNoticed(played, false))
		b.WriteString(strings.TrimSpace(line) + "\n")
	}
	return b.String()
}

func firstNoticed(played *trace.Trace, inPreamble bool) string {
	var step string
	var rules []string
	for _, f := range played.Findings {
		rule := f.Rule.ID
		if !f.Fails() {
			rule += "(warns)"
		}
		if f.Preamble == inPreamble && (rules == nil || f.Step == step) && !slices.Contains(rules, rule) {
			step, rules = f.Step, append(rules, rule)
		}
	}
	if rules == nil {
		return ""
	}
	return fmt.Sprintf(" %s: %s;", step, strings.Join(rules, " "))
}
