package validate

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// The rules that only a validation applies. What they find does not keep a case from being run.
const (
	ruleUnreachable      = "case.unreachable-step"
	ruleUncheckedPurpose = "case.unchecked-purpose"
	ruleUnusedErratum    = "case.unused-erratum"
	ruleIncomplete       = "case.incomplete"
	ruleOverStrict       = "case.over-strict"
	ruleSurvivor         = "case.survivor"
)

// The rules of the SS that a validation must tell apart.
const (
	ruleUnbuildable = "case.unbuildable"
	ruleUserAction  = "case.user-action"
	ruleResponse    = "sequence.response"
	ruleTimeout     = "sequence.timeout"
)

func defect(rule string, at finding.Position, step, message string) finding.Finding {
	f := finding.Finding{Rule: casefile.DefectRule(rule), Side: finding.Case, At: at, Step: step, Message: message}
	f.Rule.Source = "docs/validation.md"
	return f
}

// staticPasses find the defects that show without a run.
var staticPasses = []func(*casefile.Plan) []finding.Finding{
	planDefects,
	nameFindings,
	unreachableSteps,
	uncheckedPurposes,
	unusedErrata,
	mistakenInvites,
	missingSequels,
	peersAddresses,
	brokenParameterSets,
	erratumSteps,
}

// runPasses find the defects that show in what the SS sent in the plain run.
var runPasses = []func(*casefile.Plan, *trace.Trace) []finding.Finding{shortWatches, idleAction, valueFindings}

// staticFindings leaves out a missing sequel where the step itself is wrong: a mistyped request is owed no response.
func staticFindings(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, pass := range staticPasses {
		all = append(all, pass(plan)...)
	}
	return slices.DeleteFunc(slices.Clone(all), func(f finding.Finding) bool {
		return f.Rule.ID == ruleNoResponse && slices.ContainsFunc(all, func(g finding.Finding) bool { return g.At == f.At && g.Fails() && !breaksSequence(g) })
	})
}

// isPlayable reports whether the defects of a plan leave its sequence as the author meant it.
func isPlayable(plan *casefile.Plan) bool {
	return !slices.ContainsFunc(plan.Defects, func(d casefile.Defect) bool {
		return !d.Printed && d.Rule.ID != "case.unusable-row" && d.Rule.ID != "case.undefined-purpose"
	})
}

func planDefects(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, d := range plan.Defects {
		all = append(all, d.Finding)
	}
	return append(all, plan.Doubts...)
}

func unreachableSteps(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, s := range plan.Steps {
		if isOwn(plan, s) && neverHolds(s) && plan.Err() == nil {
			all = append(all, defect(ruleUnreachable, s.At, s.ID, "the step can never happen: its condition, "+s.If.String()+", cannot hold"))
		}
	}
	return all
}

func uncheckedPurposes(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, p := range plan.Purposes {
		if !slices.ContainsFunc(plan.Steps, func(s *casefile.Step) bool { return judgesUE(s) && slices.Contains(s.Purposes, p.ID) }) {
			f := defect(ruleUncheckedPurpose, p.At, "", "nothing checks the test purpose "+p.ID+": name it in a step of the UE, a watch or a pause")
			f.Purpose = p.ID
			all = append(all, f)
		}
	}
	for _, s := range plan.Steps {
		if s.Kind == casefile.User && len(s.Purposes) > 0 && len(all) == 0 {
			f := defect(ruleUncheckedPurpose, s.At, s.Place, "a step of the user checks nothing, and so cannot serve "+s.Purposes[0]+"; is another step meant?")
			f.Rule.Level = finding.Should
			all = append(all, f)
		}
	}
	return all
}

func unusedErrata(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, e := range plan.Errata {
		if e.File == plan.File && !e.Sent && !e.Checked && !e.Remark {
			f := defect(ruleUnusedErratum, e.At, e.Step,
				"no row or step is tagged with the erratum "+e.ID+", so --as-printed cannot show it; tag one, or give it remark: true")
			f.Rule.Level = finding.Should
			all = append(all, f)
		}
	}
	return all
}

// erratumSteps finds an erratum that names a step which the case does not have.
func erratumSteps(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, e := range plan.Errata {
		if e.File != plan.File || e.Step == "" {
			continue
		}
		for label := range strings.FieldsFuncSeq(strings.ReplaceAll(e.Step, ",", " ,"), func(r rune) bool { return r == ',' || r == '-' }) {
			if label = strings.TrimSpace(label); stepOf(plan, label) == nil && label != "preamble" {
				f := defect("case.undefined-step", e.At, "", fmt.Sprintf("the erratum %s names step %q, which the case does not have", e.ID, label))
				f.Rule.Level = finding.Should
				all = append(all, f)
			}
		}
	}
	return all
}

// judgeSwitches checks the rows and steps that only a switch brings in, as far as that needs no run:
// what they need before them is known only to the file that includes them.
func (v *validation) judgeSwitches() error {
	for _, name := range v.file.SwitchNames() {
		found, err := v.findingsWith(name)
		if err != nil {
			return err
		}
		for _, f := range found {
			if !needsEveryStep(f) && f.Rule.ID != ruleUnusedErratum && f.Rule.ID != "case.undefined-step" && !v.hasFindingAt(f.At) {
				f.Message += " (with the switch " + name + ")"
				v.add(f)
			}
		}
	}
	return nil
}

func (v *validation) findingsWith(name string) ([]finding.Finding, error) {
	plan, err := v.library.Resolve(v.file, casefile.Reading{Switches: []string{name}})
	if err == nil {
		return staticFindings(plan), nil
	}
	mistakes, ok := errors.AsType[*casefile.Mistakes](err)
	if !ok {
		return nil, err
	}
	if !mistakes.Whole { // its steps may belong to those of the including file
		return nil, nil
	}
	found := staticFindings(mistakes.Draft)
	for _, one := range mistakes.Unwrap() {
		if e, ok := errors.AsType[*textfile.Error](one); ok {
			found = append(found, defect("case.unusable-step", finding.Position{File: e.File, Line: e.Line}, "", e.Cause))
		}
	}
	return found, nil
}

func needsEveryStep(f finding.Finding) bool {
	return breaksSequence(f) || f.Rule.ID == ruleUncheckedPurpose || f.Rule.ID == ruleUnreachable
}

func judgesUE(s *casefile.Step) bool { return s.Kind != casefile.Send && s.Kind != casefile.User }

// isOwn is false of a step that the preamble includes, which belongs to a case of its own.
func isOwn(plan *casefile.Plan, s *casefile.Step) bool {
	return !s.Preamble || s.At.File == plan.File.Name
}

// neverHolds reports whether a step's condition is false however a run turns out.
func neverHolds(s *casefile.Step) bool {
	const maxOpenTerms = 12 // beyond this, the variations alone tell
	w := world{step: s}
	for t := range s.If.Terms {
		if _, settled := w.settled(t); !settled && !slices.Contains(w.open, t) {
			w.open = append(w.open, t)
		}
	}
	if len(w.open) > maxOpenTerms {
		return false
	}
	for w.holding = range 1 << len(w.open) {
		if s.If.Decide(w) != table.False {
			return false
		}
	}
	return true
}

// world is one way that a run could turn out: each open term is a bit of holding.
type world struct {
	step    *casefile.Step
	open    []table.Term
	holding int
}

func (w world) Holds(t table.Term) table.Truth {
	if holds, settled := w.settled(t); settled {
		return table.TruthOf(holds)
	}
	return table.TruthOf(w.holding>>slices.Index(w.open, t)&1 == 1)
}

// settled decides a term that the files alone decide.
func (w world) settled(t table.Term) (holds, settled bool) {
	if t.Step == "" {
		on, isSwitch := w.step.Named(t.Name, nil, nil)
		return on == table.True, isSwitch
	}
	earlier := w.step.Refer(t.Step)
	switch {
	case earlier == nil || earlier.Index < 0:
		return false, true
	case t.Name == "":
		return true, alwaysHappens(earlier) && !slices.Contains(w.step.Parallel, earlier)
	case t.Name == "reliable":
		return false, !earlier.IsProvisional()
	case t.Name == "sdp":
		return false, !earlier.IsMessage()
	}
	return false, !slices.ContainsFunc(earlier.Forms, func(f casefile.Form) bool {
		return f.Status == 0 && f.Method == t.Name || strconv.Itoa(f.Status) == t.Name
	})
}

func alwaysHappens(s *casefile.Step) bool {
	return !s.Optional && s.If == nil && !s.Has("PRACK") && (s.Trigger == nil || alwaysHappens(s.Trigger))
}
