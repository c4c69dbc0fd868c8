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
	return strings.HasPrefix(f.Rule.ID, "sequence.") || f.Rule.ID == ruleUnbuildable || f.Rule.ID == ruleUserAction ||
		f.Rule.ID == "registration.credentials"
}

func (r run) derailed() bool { return r.brokeOff() || slices.ContainsFunc(r.Findings, derails) }

// brokeOff tells a run that did not get to its end from one that only left a test purpose unjudged.
func (r run) brokeOff() bool {
	last := r.job.Plan.Steps[len(r.job.Plan.Steps)-1]
	unjudged := slices.ContainsFunc(r.Purposes, func(p trace.Purpose) bool { return p.Verdict == finding.Inconclusive })
	return r.Verdict == finding.Inconclusive && (!unjudged || last.IsMessage() && alwaysHappens(last) && r.entryOf(last) == nil)
}

// defects returns what a run with a correct UE says against the case, without the mere consequences:
// once the SS has broken a rule the UE is not judged, and once the sequence has gone wrong nothing is.
func (v *validation) defects(r run) []finding.Finding {
	plan := r.job.Plan
	var all []finding.Finding
	loose, isLoose := r.looseEnd()
	ssIsWrong := false
	for _, f := range r.Findings {
		step := stepOf(plan, f.Step)
		if isLoose && (step == nil || step.Index > stepOf(plan, loose.Step).Index) {
			break
		}
		switch {
		case slices.ContainsFunc(plan.Defects, func(d casefile.Defect) bool { return sameCheck(d.Finding, f) }), v.follows(f, step):
		case f.Side == finding.Case:
			ssIsWrong = ssIsWrong || f.Fails()
			all = append(all, r.ofTheSS(f, step))
		case !ssIsWrong:
			all = append(all, r.ofTheUE(f, step))
		}
		if derails(f) {
			return all
		}
	}
	switch refused, isRefused := r.refusal(); {
	case ssIsWrong:
	case isLoose:
		all = append(all, r.ofTheSS(loose, nil))
	case isRefused && !v.follows(refused, stepOf(plan, refused.Step)):
		all = append(all, refused)
	case len(all) > 0 || v.failsAlready():
	case r.brokeOff():
		last := plan.Steps[len(plan.Steps)-1]
		all = append(all, defect(ruleIncomplete, last.At, last.Place, "a correct UE ("+r.name+") does not get to the end: "+strings.Join(r.Notes, "; ")))
	default:
		for _, f := range r.unansweredOffers() {
			all = append(all, r.ofTheSS(f, nil))
		}
	}
	return all
}

func (r run) ofTheSS(f finding.Finding, step *casefile.Step) finding.Finding {
	if r.name != plainName {
		f.Message += " (with the variation " + r.name + ")"
	}
	f.At = inCase(r.job.Plan, f.At, step)
	return f
}

// ofTheUE turns a finding against a correct UE into one against the case.
func (r run) ofTheUE(f finding.Finding, step *casefile.Step) finding.Finding {
	if refused, isRefused := r.refusal(); isRefused && f.Rule.ID == ruleResponse {
		return refused
	}
	verb, level := "fails", finding.Shall
	if !f.Fails() {
		verb, level = "is warned by", finding.Should
	}
	over := defect(ruleOverStrict, inCase(r.job.Plan, f.At, step), f.Step, "a correct UE ("+r.name+") "+verb+" "+f.Rule.ID+": "+f.Message)
	over.Rule.Setting = f.Rule.Setting
	over.Rule.Level, over.Subject, over.Purpose, over.Preamble = level, f.Subject, f.Purpose, f.Preamble
	over.Expected, over.Actual, over.Line, over.Text = f.Expected, f.Actual, f.Line, f.Text
	return over
}

func (v *validation) judgeRuns(runs []run) {
	for _, r := range runs {
		defects := v.defects(r)
		verdict := finding.Pass
		// As printed, a row that cannot be executed is passed over, and does not count against every UE.
		spoilt := r.Verdict == finding.Fail || r.Verdict == finding.Error && !v.options.AsPrinted
		if spoilt || r.derailed() && r.Verdict != finding.Pass || slices.ContainsFunc(defects, finding.Finding.Fails) {
			verdict = finding.Fail
		}
		v.add(defects...)
		v.result.Variations = append(v.result.Variations, trace.Variation{Name: r.name, Verdict: verdict})
	}
	v.runs = append(v.runs, runs...)
}

// unjudgedPurposes finds the test purposes that no correct UE's run had the evidence for.
func (v *validation) unjudgedPurposes() []finding.Finding {
	var all []finding.Finding
	for i, p := range v.plan.Purposes {
		serving := slices.DeleteFunc(slices.Clone(v.plan.Steps), func(s *casefile.Step) bool { return !judgesUE(s) || !slices.Contains(s.Purposes, p.ID) })
		isJudged := func(r run) bool { return !r.silent && r.Purposes[i].Verdict != finding.Inconclusive }
		report := func(s *casefile.Step, why string) {
			f := defect(ruleUncheckedPurpose, s.At, s.Place, "the test purpose "+p.ID+" is always inconclusive, because a check of it never runs: "+why)
			f.Purpose = p.ID
			all = append(all, f)
		}
		switch idle := slices.IndexFunc(serving, func(s *casefile.Step) bool { return whyNeverWatched(v.runs, s) != "" }); {
		case idle >= 0:
			report(serving[idle], "the SS skips this watch, as "+whyNeverWatched(v.runs, serving[idle])+"; move the watch, or take the purpose off it")
		case len(serving) > 0 && v.plain.Verdict != finding.Error && !slices.ContainsFunc(v.runs, isJudged):
			s := serving[max(0, slices.IndexFunc(serving, func(s *casefile.Step) bool { return v.plain.entryOf(s) == nil }))]
			report(s, "with no correct UE is there anything to judge at this "+s.Label())
		}
	}
	return all
}

// whyNeverWatched is the SS's reason for skipping a watch in every run; "" if it played it, or the step is no watch.
func whyNeverWatched(runs []run, s *casefile.Step) string {
	i := slices.IndexFunc(runs[0].Entries, func(e trace.Entry) bool { return e.Kind == trace.Skipped && e.Step == s.ID })
	if s.Kind != casefile.Watch || s.ID == "" || i < 0 || slices.ContainsFunc(runs, func(r run) bool { return r.entryOf(s) != nil }) {
		return ""
	}
	return strings.TrimPrefix(runs[0].Entries[i].Label, s.Label()+": ")
}
