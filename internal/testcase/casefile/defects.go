package casefile

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/suggest"
)

// The defects that resolving finds.
const (
	undefinedStep      = "case.undefined-step"
	undefinedCondition = "case.undefined-condition"
	undefinedPurpose   = "case.undefined-purpose"
	unusableRow        = "case.unusable-row"
)

// DefectRule is a rule that a case file itself must keep.
func DefectRule(id string) finding.Rule {
	return finding.Rule{ID: id, Level: finding.Shall, Basis: finding.Added, Source: "docs/case-files.md"}
}

func (r *resolver) defect(s *Step, id string, at finding.Position, printed bool, message string) {
	if id == undefinedStep && r.lacksSteps {
		return
	}
	if slices.ContainsFunc(r.plan.Defects, func(d Defect) bool { return d.At == at && d.Message == message }) {
		return
	}
	r.plan.Defects = append(r.plan.Defects, Defect{
		Finding: finding.Finding{Rule: DefectRule(id), Message: message, Side: finding.Case, Step: s.Place, Preamble: s.Preamble, At: at},
		Printed: printed || s.draft.printed, step: s,
	})
}

// findDefects checks that every name that a step uses means something.
func (r *resolver) findDefects() {
	for _, s := range r.plan.Steps {
		if s.draft.unread {
			continue
		}
		r.checkCondition(s, s.If, s.At, false)
		r.checkCondition(s, s.SDPIf, s.At, false)
		for _, h := range s.draft.headers {
			r.checkRow(s, &h.Row, h.Want)
		}
		_, lines := s.draft.sdpTable()
		for _, l := range lines {
			r.checkRow(s, &l.Row, l.Want)
		}
		for _, name := range s.Conditions {
			if !s.hasCondition(name) {
				r.defect(s, undefinedCondition, s.At, false, s.Forms[0].Default.ID+" has no condition "+name+`; "imsloop show `+s.Forms[0].Default.ID+`" lists them`)
			}
		}
		for _, id := range s.Purposes {
			if r.plan.File.Purposes.Get(id) == nil {
				r.defect(s, undefinedPurpose, s.At, false, "there is no test purpose "+id+" under purposes")
			}
		}
	}
}

func (s *Step) hasCondition(name string) bool {
	return slices.ContainsFunc(s.Forms, func(f Form) bool {
		_, ok := f.Default.Condition(name)
		return ok
	})
}

func (r *resolver) checkRow(s *Step, row *table.Row, want table.Want) {
	if row.Defect != "" {
		r.defect(s, unusableRow, row.At, row.Printed, "the row cannot be executed: "+row.Defect)
	}
	r.checkCondition(s, row.If, row.At, row.Printed)
	if label := want.Reference.Step; label != "" && !s.follows(label) {
		r.defect(s, undefinedStep, row.At, row.Printed, "the row cannot be executed: it copies from "+label+", and no such step comes before it")
	}
}

// follows reports whether a label names a step that is not later than s. One that an include left out counts.
func (s *Step) follows(label string) bool {
	earlier := s.Refer(label)
	return earlier != nil && earlier.Index < s.Index
}

func (r *resolver) checkCondition(s *Step, c *table.Condition, at finding.Position, printed bool) {
	for t := range c.Terms {
		switch {
		case t.Step != "" && !s.follows(t.Step):
			r.defect(s, undefinedStep, at, printed, "the condition names step "+t.Step+", which does not come before")
		case t.Step != "" && !isStepProperty(t.Name):
			r.defect(s, undefinedCondition, at, printed, "after a step's number come reliable, sdp, a method or a status code, not "+t.Name)
		case t.Step == "" && t.Header == "" && !r.isDefined(s, t.Name):
			known := slices.Concat(slices.Sorted(maps.Keys(r.library.words.Facts)), slices.Sorted(maps.Keys(s.scope.switches)))
			r.defect(s, undefinedCondition, at, printed, "undefined condition "+t.Name+"; "+suggest.Hint(t.Name, known))
		}
	}
}

func isStepProperty(name string) bool {
	_, err := strconv.Atoi(name)
	return name == "reliable" || name == "sdp" || err == nil || name == strings.ToUpper(name)
}

func (r *resolver) isDefined(s *Step, name string) bool {
	_, isSwitch := s.Named(name, nil, nil)
	return isSwitch || s.hasCondition(name) || r.library.words.Facts[name] != ""
}
