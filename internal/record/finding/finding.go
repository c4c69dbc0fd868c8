// Package finding is the vocabulary of judgement: rules, their breaches and verdicts.
package finding

// Level says what a breach costs: Shall fails, Should warns.
type Level string

// The levels.
const (
	Shall  Level = "shall"
	Should Level = "should"
)

// Basis says how far a rule can be trusted to be its source's word.
type Basis string

// The bases.
const (
	Read       Basis = "read"       // read in the source
	Derived    Basis = "derived"    // our conclusion from what was read
	Unverified Basis = "unverified" // from memory; may only warn
	Added      Basis = "added"      // ours, beyond the clause
)

// Side names the party at fault.
type Side string

// The sides. In a capture that has no SS, every party counts as UE.
const (
	UE   Side = "ue"
	Case Side = "case"
)

// Verdict is the outcome of a case.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive" // the preamble or the network kept the case from being judged
	Error        Verdict = "error"        // the case or the tester is at fault
	Skipped      Verdict = "skipped"      // a campaign left the case out, and its notes say why
)

// Rule is one thing that is checked. Its ID is stable across releases.
type Rule struct {
	ID     string
	Level  Level
	Basis  Basis
	Source string // document and clause, such as "RFC 3264 6.1"
	// Setting is the key in the configuration that makes the rule apply or gives the value it wants; "" if there is none.
	Setting string
}

// AtMost returns the rule with no more claim to be its source's word than limit has. An unverified rule only warns.
// Added makes no such claim, and so neither lowers another basis nor is lowered.
func (r Rule) AtMost(limit Basis) Rule {
	if r.Basis == Read && limit == Derived || r.Basis != Added && limit == Unverified {
		r.Basis = limit
	}
	if r.Basis == Unverified {
		r.Level = Should
	}
	return r
}

// Position is a line of a file that a user wrote.
type Position struct {
	File string
	Line int
}

// Finding is one breach of a rule. A rule fills Rule to Text; whoever applied it fills the rest.
type Finding struct {
	Rule     Rule
	Message  string
	Expected string
	Actual   string
	Line     int    // of the judged message, from 1; 0 when no one line is at fault
	Text     string // that line

	Side     Side
	Step     string   // "3"; in a preamble, the procedure and its step: "C.2/4"
	Subject  string   // "200 OK from the UE"
	Purpose  string   // "TP1"
	Count    int      // how often the defect was seen in a capture, if more than once
	Preamble bool     // found before the case's own steps
	At       Position // the line of the case file that holds the check or the defect
}

// Fails reports whether the finding decides a verdict rather than warns.
func (f Finding) Fails() bool { return f.Rule.Level == Shall && f.Rule.Basis != Unverified }

// Check is one rule applied to one line of a message, kept so that a report can mark what passed too.
type Check struct {
	Rule   Rule
	Line   int    // of the judged message, from 1; 0 for something that is, rightly or not, absent
	Wanted string // the row, with its placeholders filled in
	Passed bool
	At     Position
}
