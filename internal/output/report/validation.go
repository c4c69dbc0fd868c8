package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Mutants is how sharp a case is. Total leaves out those that did not apply.
type Mutants struct {
	Total         int      `json:"total"`
	Killed        int      `json:"killed"`
	Survivors     []Mutant `json:"survivors"`
	NotApplicable int      `json:"not_applicable"`
	Faults        []Mutant `json:"faults"` // every named fault, whatever became of it
}

// Mutant is a run with a UE that is wrong in one way.
type Mutant struct {
	Name    string           `json:"name"`
	Kind    trace.MutantKind `json:"kind"`
	Change  string           `json:"change,omitempty"`
	Step    string           `json:"step"`
	Rule    string           `json:"rule,omitempty"`
	Wanted  string           `json:"wanted,omitempty"`
	Outcome trace.Outcome    `json:"outcome"`
	Fired   []string         `json:"fired"`
	Place
}

// Variation is a run with a correct UE that made other legal choices.
type Variation struct {
	Name    string          `json:"name"`
	Verdict finding.Verdict `json:"verdict"`
}

// Branch is a part of a case that no variation reached.
type Branch struct {
	Step string `json:"step"`
	Text string `json:"text"`
	Place
}

// NewMutants gives mutants their JSON form.
func NewMutants(mutants []trace.Mutant) []Mutant { return each(mutants, newMutant) }

func newMutants(v *trace.Validation) *Mutants {
	m := &Mutants{
		Killed: len(v.Having(trace.Killed)), Survivors: NewMutants(v.Having(trace.Survived)),
		NotApplicable: len(v.Having(trace.NotApplicable)), Faults: []Mutant{},
	}
	m.Total = m.Killed + len(m.Survivors)
	for _, mutant := range v.Mutants {
		if mutant.Kind == trace.Fault {
			m.Faults = append(m.Faults, newMutant(mutant))
		}
	}
	return m
}

func newMutant(m trace.Mutant) Mutant {
	return Mutant{
		Name: terminal.Safe(m.Name), Kind: m.Kind, Change: m.Change, Step: terminal.Safe(m.Step),
		Rule: terminal.Safe(m.Target.Rule), Wanted: terminal.Safe(m.Target.Wanted), Place: newPlace(m.Target.At),
		Outcome: m.Outcome, Fired: each(m.Fired, terminal.Safe),
	}
}

func newVariation(v trace.Variation) Variation {
	return Variation{Name: terminal.Safe(v.Name), Verdict: v.Verdict}
}

func newBranch(b trace.Branch) Branch {
	return Branch{Step: terminal.Safe(b.Step), Text: terminal.Safe(b.Text), Place: newPlace(b.At)}
}

func (c Case) passedVariations() int {
	passed := 0
	for _, v := range c.Variations {
		if v.Verdict == finding.Pass {
			passed++
		}
	}
	return passed
}

// named is how many variations or survivors are listed. The findings have said what is behind the rest.
const named = 4

// validation lists what the variations and the mutants showed.
func (t Text) validation(c Case) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s  %d of %s of a correct UE pass\n",
		t.heading("Passable"), c.passedVariations(), terminal.Count(len(c.Variations), "variation"))
	b.WriteString(t.failedVariations(c.Variations))
	for _, u := range c.Unreached {
		fmt.Fprintf(&b, "  %s %s\n", t.Colour.Paint(terminal.Yellow, "NOT REACHED"), join("   ", u.Text, u.location()))
	}
	m := c.Mutants
	fmt.Fprintf(&b, "%s     %d of %s killed; %d more did not apply\n",
		t.heading("Sharp"), m.Killed, terminal.Count(m.Total, "mutant"), m.NotApplicable)
	for i, s := range m.Survivors {
		if c.PrintedDefects != nil {
			break // they stand under their defects
		}
		if i == named && len(m.Survivors) > named+1 {
			fmt.Fprintf(&b, "  and %d more, which --json lists\n", len(m.Survivors)-i)
			break
		}
		what := join(", ", prefixed("step ", s.Step), string(s.Kind)+" "+s.Name)
		fmt.Fprintf(&b, "  %s %s\n", t.Colour.Paint(terminal.Red, "SURVIVED"), join("   ", what, s.location()))
	}
	return b.String() + t.notes(slices.DeleteFunc(slices.Clone(c.Notes), func(note string) bool { return !strings.Contains(note, " wait until ") }))
}

// isAdded reports whether a finding is of a check that we added. In a user's own case, its rows and purposes are not.
func (f Finding) isAdded(c Case) bool {
	inOwnFile := f.File != "" && !strings.HasPrefix(f.File, "scenarios/")
	return f.Basis == finding.Added && f.Source != c.ID && (!inOwnFile || f.Purpose == "" && strings.HasPrefix(f.Rule, "media."))
}

// failedVariations names the first few. One cause fails many, and the findings have named each cause.
func (t Text) failedVariations(all []Variation) string {
	failed := slices.DeleteFunc(slices.Clone(all), func(v Variation) bool { return v.Verdict == finding.Pass })
	var b strings.Builder
	for i, v := range failed {
		if i == named-1 && len(failed) > named {
			fmt.Fprintf(&b, "  and %d more, which --json lists\n", len(failed)-i)
			break
		}
		fmt.Fprintf(&b, "  %s %s\n", t.verdict(v.Verdict, 0), v.Name)
	}
	return b.String()
}
