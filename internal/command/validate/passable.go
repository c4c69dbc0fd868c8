package validate

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// derails reports whether the run cannot be trusted to follow the case after a finding.
func derails(f finding.Finding) bool {
	return strings.HasPrefix(f.Rule.ID, "sequence.") || f.Rule.ID == "case.unbuildable" || f.Rule.ID == "case.user-action" ||
		f.Rule.ID == "registration.credentials"
}

func (r run) derailed() bool {
	return r.Verdict == finding.Inconclusive || slices.ContainsFunc(r.Findings, derails)
}

// defects returns what a run with a correct UE says against the case, without the mere consequences:
// once the SS has broken a rule the UE is not judged, and once the sequence has gone wrong nothing is.
func (r run) defects() []finding.Finding {
	plan := r.job.Plan
	var all []finding.Finding
	ssIsWrong := false
	for _, f := range r.Findings[len(plan.Defects):] {
		switch {
		case f.Side == finding.Case:
			ssIsWrong = ssIsWrong || f.Fails()
			if r.name != plainName {
				f.Message += " (with the variation " + r.name + ")"
			}
			f.At = inCase(plan, f.At, stepOf(plan, f.Step))
			all = append(all, f)
		case !ssIsWrong:
			all = append(all, r.overStrict(f))
		}
		if derails(f) {
			return all
		}
	}
	if r.Verdict == finding.Inconclusive && len(all) == 0 {
		first := plan.Steps[len(plan.Steps)-1]
		all = append(all, defect(ruleIncomplete, first.At, first.ID, "a correct UE ("+r.name+") does not get to the end: "+strings.Join(r.Notes, "; ")))
	}
	return all
}

// overStrict turns a finding against a correct UE into one against the case.
func (r run) overStrict(f finding.Finding) finding.Finding {
	verb, level := "fails", finding.Shall
	if !f.Fails() {
		verb, level = "is warned by", finding.Should
	}
	plan := r.job.Plan
	over := defect(ruleOverStrict, inCase(plan, f.At, stepOf(plan, f.Step)), f.Step,
		"a correct UE ("+r.name+") "+verb+" "+f.Rule.ID+": "+f.Message)
	over.Rule.Level, over.Subject, over.Purpose, over.Preamble = level, f.Subject, f.Purpose, f.Preamble
	over.Expected, over.Actual, over.Line, over.Text = f.Expected, f.Actual, f.Line, f.Text
	return over
}

func (v *validation) judgeVariations(runs []run) {
	for _, r := range runs {
		defects := r.defects()
		verdict := finding.Pass
		if slices.ContainsFunc(defects, finding.Finding.Fails) {
			verdict = finding.Fail
		}
		v.add(defects...)
		v.result.Variations = append(v.result.Variations, trace.Variation{Name: r.name, Verdict: verdict})
	}
}

// entryOf finds the message or the pause of a step; nil if the step did not happen.
func (r run) entryOf(s *casefile.Step) *trace.Entry {
	for i := range r.Entries {
		if e := &r.Entries[i]; e.Step == s.ID && e.Kind != trace.Note && !e.Retransmission {
			return e
		}
	}
	return nil
}
