package validate

import (
	"cmp"
	"errors"
	"slices"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// follows reports whether a finding of a run is likely to be a mere consequence of one that needed no run.
func (v *validation) follows(f finding.Finding, step *casefile.Step) bool {
	return slices.ContainsFunc(v.causes, func(cause finding.Finding) bool {
		origin := stepOf(v.plan, cause.Step)
		switch {
		case origin == nil:
			return false
		case step == nil:
			return breaksSequence(cause)
		case step.Index < origin.Index: // with no call, the user cannot ask for the re-INVITE either
			return cause.Rule.ID == ruleReInvite && f.Rule.ID == ruleUserAction
		case breaksSequence(cause):
			return step.Index > origin.Index || cause.Rule.ID == ruleReInvite
		case cause.At == f.At:
			return true
		case origin.Kind != casefile.Send && cause.At != origin.At: // a wrong check changes nothing that is sent
			return false
		}
		isReply := step.Trigger != nil && step.Trigger.Index == origin.Index
		return derails(f) || isReply || step.Index == origin.Index && inCase(v.plan, f.At, step) == origin.At
	})
}

// failsAlready reports whether a finding that needed no run fails the case.
func (v *validation) failsAlready() bool { return len(v.causes) > 0 }

// has reports whether a defect is already among the findings.
func (v *validation) has(f finding.Finding) bool {
	return slices.ContainsFunc(v.findings, func(g finding.Finding) bool { return sameDefect(f, g) })
}

// add records findings against the case, each once.
func (v *validation) add(findings ...finding.Finding) {
	for _, f := range findings {
		if f.Side = finding.Case; !v.has(f) {
			v.findings = append(v.findings, f)
		}
	}
}

func sameDefect(a, b finding.Finding) bool {
	if !sameCheck(a, b) {
		return false
	}
	switch a.Rule.ID { // one line may hold several checks, and several names
	case ruleOverStrict:
		return a.Subject == b.Subject
	case ruleSurvivor, ruleReInvite, "case.misprint", "case.unknown-name":
		return a.Message == b.Message
	}
	return true
}

// inOwnFiles moves each finding in a built-in file to the line of the user's that brought that file in.
func inOwnFiles(plan *casefile.Plan, findings []finding.Finding) {
	for i := range findings {
		f := &findings[i]
		step := cmp.Or(stepOf(plan, f.Step), plan.Steps[len(plan.Steps)-1])
		f.At, f.Message = plan.AtOwnLine(f.At, f.Message, step.OwnPosition())
	}
}

// withStaticFindings adds to the mistakes of a case what else can be found in as much of it as could be read.
func withStaticFindings(err error) error {
	mistakes, ok := errors.AsType[*casefile.Mistakes](err)
	if !ok || mistakes.Draft == nil {
		return err
	}
	found := staticFindings(mistakes.Draft)
	inOwnFiles(mistakes.Draft, found)
	for _, f := range found {
		if f.Fails() && (mistakes.Whole || !needsEveryStep(f)) {
			mistakes.Add(f.At, f.Message)
		}
	}
	return mistakes
}
