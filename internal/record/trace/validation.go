package trace

import "github.com/imsloop/imsloop/internal/record/finding"

// Validation is what was learnt about a case by judging the case itself. The Trace that holds it is the
// case's plain run, with the verdict and the findings of the whole validation in place of its own.
type Validation struct {
	Variations []Variation
	Mutants    []Mutant
	Unreached  []Branch
	// PrintedDefects are the findings again, by their cause in the print. It is nil unless the clause was judged as printed.
	PrintedDefects []PrintedDefect
	Files          []File // the case file first, then those that findings and mutants point into
}

// Variation is a run with a correct UE that made other legal choices.
type Variation struct {
	Name    string
	Verdict finding.Verdict
}

// Branch is a part of a case that no variation reached.
type Branch struct {
	Step string
	Text string // "step 2A absent"
	At   finding.Position
}

// PrintedDefect is one thing that is wrong in a printed clause, and the findings that show it.
type PrintedDefect struct {
	Kind   PrintedKind
	Name   string // of its erratum; empty if the case file records none
	Clause string // the source that prints it
	Step   string
	// Printed, Run and Reason are the erratum's own words.
	Printed, Run, Reason string
	Breaches             []Breach
}

// PrintedKind says where a printed defect lies.
type PrintedKind string

// The kinds of printed defect, in the order of a report.
const (
	InClause  PrintedKind = "clause"
	InOther   PrintedKind = "included"  // in a clause that this one refers to
	Omission  PrintedKind = "omission"  // a wrong UE passes, and no erratum says why
	Editorial PrintedKind = "editorial" // nothing that is executed shows it
)

// Breach is one finding of a printed defect.
type Breach struct {
	Step    string
	Row     string       // as printed; empty where the clause has none
	Rule    finding.Rule // for a survivor, the rule that a wrong UE may break unnoticed
	Message string
	At      finding.Position
}

// File is the text of a case file, under the name that a finding.Position gives it.
type File struct{ Name, Text string }

// MutantKind says where a mutant comes from.
type MutantKind string

// The kinds of mutant.
const (
	Derived MutantKind = "derived" // breaks just what one check asks for
	Fault   MutantKind = "fault"   // a named fault of the UE, which knows no case
)

// Outcome is what became of a mutant.
type Outcome string

// The outcomes.
const (
	Killed        Outcome = "killed"
	Survived      Outcome = "survived"
	NotApplicable Outcome = "not-applicable" // it changed nothing on the wire
)

// Mutant is a run with a UE that is wrong in one way.
type Mutant struct {
	Name    string // a fault's name, or what was broken: "drop b=RR"
	Kind    MutantKind
	Change  string // how a derived mutant breaks its row, in one word: "drop", "change", "boundary"
	Step    string // where it strikes, or where it was caught; may be empty for a fault
	Target  Target // zero for a fault
	Outcome Outcome
	Fired   []string // the IDs of the rules that it broke
}

// Target is the check that a derived mutant aims at.
type Target struct {
	Rule   string // its ID
	Wanted string // the row
	At     finding.Position
}

// Having returns the mutants with an outcome, in order.
func (v *Validation) Having(outcome Outcome) []Mutant {
	var mutants []Mutant
	for _, m := range v.Mutants {
		if m.Outcome == outcome {
			mutants = append(mutants, m)
		}
	}
	return mutants
}
