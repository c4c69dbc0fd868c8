// Package diff compares two runs by verdict, finding and message, and ignores what a seed changes.
package diff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Kind is what a difference concerns.
type Kind string

// The kinds of difference.
const (
	OfCase    Kind = "case" // only one folder has it
	OfVerdict Kind = "verdict"
	OfFinding Kind = "finding"
	OfMessage Kind = "message"
)

// Difference is one thing that changed. All of its text is safe to print.
type Difference struct {
	Case  string `json:"case"`
	Kind  Kind   `json:"kind"`
	Text  string `json:"text"`
	Lines []Line `json:"lines,omitempty"`
}

// Result is the comparison of two folders.
type Result struct {
	Format      int          `json:"format"`
	Compared    int          `json:"compared"` // cases that both folders have
	Differences []Difference `json:"differences"`
}

// Folders compares two --out folders.
func Folders(oldDir, newDir string) (Result, error) {
	result := Result{Format: report.Format, Differences: []Difference{}}
	olds, err := load(oldDir)
	if err != nil {
		return result, err
	}
	news, err := load(newDir)
	if err != nil {
		return result, err
	}
	unmatched := make(map[string]saved, len(news))
	for _, c := range news {
		unmatched[c.name] = c
	}
	for _, old := range olds {
		now, ok := unmatched[old.name]
		if !ok {
			result.add(old.name, Difference{Kind: OfCase, Text: "only in " + oldDir})
			continue
		}
		delete(unmatched, old.name)
		differences, err := compare(old, now)
		if err != nil {
			return result, err
		}
		result.Compared++
		result.add(old.name, differences...)
	}
	for _, c := range news {
		if _, ok := unmatched[c.name]; ok {
			result.add(c.name, Difference{Kind: OfCase, Text: "only in " + newDir})
		}
	}
	return result, nil
}

func (r *Result) add(name string, differences ...Difference) {
	for _, d := range differences {
		d.Case, d.Text = terminal.Safe(name), terminal.Safe(d.Text)
		for i := range d.Lines {
			d.Lines[i].Text = terminal.Safe(d.Lines[i].Text)
		}
		r.Differences = append(r.Differences, d)
	}
}

func compare(old, now saved) ([]Difference, error) {
	oldMessages, err := old.messages()
	if err != nil {
		return nil, err
	}
	newMessages, err := now.messages()
	if err != nil {
		return nil, err
	}
	settleRaces(oldMessages)
	settleRaces(newMessages)
	oldMasked, newMasked := mask(oldMessages), mask(newMessages)

	var differences []Difference
	if old.Verdict != now.Verdict {
		differences = append(differences, Difference{Kind: OfVerdict, Text: fmt.Sprintf("%s, was %s", now.Verdict, old.Verdict)})
	}
	if lines := changedLines(outcomes(old.Case), outcomes(now.Case)); lines != nil {
		differences = append(differences, Difference{Kind: OfVerdict, Text: "in detail", Lines: lines})
	}
	if lines := changedLines(findingLines(old.Findings, oldMasked), findingLines(now.Findings, newMasked)); lines != nil {
		differences = append(differences, Difference{Kind: OfFinding, Text: "changed", Lines: lines})
	}
	for _, m := range matchMessages(oldMasked, newMasked) {
		switch {
		case m.Old == Absent:
			differences = append(differences, Difference{Kind: OfMessage, Text: describe(newMessages[m.New]) + ": new"})
		case m.New == Absent:
			differences = append(differences, Difference{Kind: OfMessage, Text: describe(oldMessages[m.Old]) + ": gone"})
		case m.Differs():
			differences = append(differences, Difference{Kind: OfMessage, Text: describe(newMessages[m.New]) + ": changed", Lines: m.Lines})
		}
	}
	return differences, nil
}

// outcomes lists the verdicts beneath a case's own: of its test purposes and of its validation.
func outcomes(c report.Case) []string {
	var lines []string
	for _, p := range c.Purposes {
		lines = append(lines, fmt.Sprintf("%s: %s", p.ID, p.Verdict))
	}
	for _, v := range c.Variations {
		lines = append(lines, fmt.Sprintf("variation %s: %s", v.Name, v.Verdict))
	}
	if m := c.Mutants; m != nil {
		lines = append(lines, fmt.Sprintf("mutants killed: %d of %d", m.Killed, m.Total))
		for _, mutant := range slices.Concat(m.Survivors, m.Faults) {
			lines = append(lines, fmt.Sprintf("%s %s: %s", mutant.Kind, mutant.Name, mutant.Outcome))
		}
	}
	return lines
}

// findingLines puts each finding on a line. They are sorted, because the order of those on media goes by chance.
func findingLines(findings []report.Finding, m *masked) []string {
	var lines []string
	for _, f := range findings {
		text := f.Message
		if f.Expected != "" || f.Actual != "" {
			text += "; expected " + f.Expected + "; actual " + f.Actual
		}
		lines = append(lines, fmt.Sprintf("step %s, %s: %s (%s, %s, %s): %s", cmp.Or(f.Step, "none"), f.Side, f.Rule,
			f.Level, f.Basis, f.Source, m.prose(text, f.Basis == finding.Added)))
	}
	slices.Sort(lines)
	return lines
}

func describe(m report.Message) string {
	text := fmt.Sprintf("%s from the %s", m.Label, m.From)
	if m.Step != "" {
		text = "step " + m.Step + ", " + text
	}
	return text
}

// Text shows the result to a person.
func (r Result) Text(colour terminal.Colour) string {
	var b strings.Builder
	last := ""
	for _, d := range r.Differences {
		if d.Case != last {
			b.WriteString(colour.Paint(terminal.Bold, d.Case) + "\n")
			last = d.Case
		}
		fmt.Fprintf(&b, "  %-8s %s\n", d.Kind, d.Text)
		for _, l := range d.Lines {
			style, sign := terminal.Red, "- "
			if l.Added {
				style, sign = terminal.Green, "+ "
			}
			b.WriteString("    " + colour.Paint(style, sign+l.Text) + "\n")
		}
	}
	if len(r.Differences) == 0 {
		return fmt.Sprintf("no difference in %s\n", terminal.Count(r.Compared, "case"))
	}
	return fmt.Sprintf("%s\n%s; %s compared\n", b.String(), terminal.Count(len(r.Differences), "difference"), terminal.Count(r.Compared, "case"))
}
