package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
)

// someCalls have every other number, as after --call, and findings that differ.
func someCalls(n int, level finding.Level) (calls []InspectedCall) {
	for i := range n {
		tr := tracetest.Hold(1)
		tr.Overview, tr.Findings = &trace.Overview{Number: 2*i + 1}, tr.Findings[:i%3]
		for j := range tr.Findings {
			tr.Findings[j].Message, tr.Findings[j].Rule.Level = fmt.Sprint(`<"calls": [> `, findingsMark, i), level
		}
		calls = append(calls, NewInspectedCall(tr))
	}
	return calls
}

func TestSpooledCallsGiveTheReportsOfAFileInMemory(t *testing.T) {
	own := []finding.Finding{{Rule: finding.Rule{ID: "syntax.header", Level: finding.Should}, Message: "odd"}}
	failing := []Defect{{DefectKey: DefectKey{Fails: true}}}
	for name, c := range map[string]struct {
		file  File
		calls []InspectedCall
	}{
		"nothing":       {File{Name: "f", Unjudged: "empty"}, nil},
		"no call":       {File{Name: "f", Findings: own}, nil},
		"no finding":    {File{Name: "f"}, someCalls(1, finding.Should)},
		"inconclusive":  {File{Name: ">" + findingsMark, Unjudged: "cut", Notes: []string{"cut"}}, someCalls(5, finding.Should)},
		"beyond memory": {File{Name: "f", Findings: own, Defects: failing}, someCalls(600, finding.Shall)},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			useTemporaryFolder(t, folder)
			var spool CallSpool
			for _, call := range slices.Backward(c.calls) {
				must(t, spool.Add(call))
			}
			if onDisk := spool.text.file != nil; onDisk != (name == "beyond memory") {
				t.Errorf("on disk: %t", onDisk)
			}
			var gotJSON, gotXML, wantJSON strings.Builder
			stream, junit := NewJSONStream(&gotJSON), NewJUnitStream(&gotXML)
			must(t, errors.Join(stream.AddFile(c.file, &spool), junit.AddFile(c.file, &spool)))
			spool.Close()

			whole := NewFileSummary(c.file)
			for _, call := range c.calls {
				whole.Calls, whole.Findings = append(whole.Calls, call), append(whole.Findings, call.Findings...)
			}
			encoder := json.NewEncoder(&wantJSON)
			encoder.SetEscapeHTML(false)
			encoder.SetIndent("", "  ")
			must(t, encoder.Encode(Document{Format: Format, Files: []InspectedFile{whole}}))
			wantXML := junitOf(t, Case{ID: whole.File, Verdict: whole.Verdict, Findings: whole.Findings})
			if diff := cmp.Diff(wantJSON.String(), gotJSON.String()+stream.Ending()); diff != "" {
				t.Error(diff)
			}
			if diff := cmp.Diff(strings.Replace(wantXML, `classname="imsloop"`, `classname="inspect"`, 1), junit.Opening()+gotXML.String()+junit.Ending()); diff != "" {
				t.Error(diff)
			}
			if left, _ := os.ReadDir(folder); len(left) > 0 {
				t.Errorf("left behind: %v", left)
			}
		})
	}
}

func TestOnlyALargeSpoolNeedsATemporaryFolder(t *testing.T) {
	useTemporaryFolder(t, filepath.Join(t.TempDir(), "missing"))
	var spool CallSpool
	defer spool.Close()
	errs := each(someCalls(600, finding.Shall), spool.Add)
	must(t, errs[0])
	contains(t, fmt.Sprint(errs[len(errs)-1]), "cannot keep the calls in a temporary file", "missing")
}

func useTemporaryFolder(t *testing.T, name string) {
	t.Setenv("TMPDIR", name)
	t.Setenv("TMP", name)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
