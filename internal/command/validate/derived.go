package validate

import (
	"bytes"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// The ways of breaking a check.
const (
	drop     = "drop"
	change   = "change"
	boundary = "boundary"
	add      = "add"
)

// mutation is a message that breaks one check. It is made from the row as written, without asking the code that checks.
type mutation struct {
	way  string
	name string   // the same for the same breakage of another sample
	wire [][]byte // goes out in place of the sample
	// untimely, if set, is sent besides, and the sample is left as it is.
	untimely *runner.Injection
}

func mutate(way, name string, b *sip.Builder) mutation {
	return mutation{way: way, name: way + " " + name, wire: [][]byte{b.Bytes()}}
}

func (t *target) mutations(s *sample) []mutation {
	switch {
	case t.row.header != nil:
		return breakHeader(t.row.header, s)
	case t.row.sdp != nil:
		return breakSDP(t.row.sdp, s)
	case t.rule == checkSDPPresent:
		return []mutation{mutate(drop, "the SDP", withoutPart(s.Message, sip.SDPType))}
	case t.step.Kind == casefile.Pause:
		return breakPause(t.step, s)
	case t.rule == checkSequence:
		return []mutation{{way: drop, name: "withhold " + t.step.Label()}}
	case t.rule == checkNotBefore:
		return breakNotBefore(t.step, s)
	case strings.HasPrefix(t.rule, checkEffect):
		return breakEffect(t.step.Effect, s)
	}
	return nil
}

// tryDerived breaks each check in each way, and requires that very check to fire.
func (v *validation) tryDerived(targets []*target) error {
	results, err := each(v, "check", len(targets), func(i int) ([]trace.Mutant, error) { return v.attack(targets[i]) })
	if err != nil {
		return err
	}
	for i, mutants := range results {
		t := targets[i]
		for _, m := range mutants {
			if m.Outcome != trace.Survived {
				continue
			}
			f := defect(ruleSurvivor, inCase(v.plan, t.at, t.step), t.step.ID, "the check "+t.rule+" does not fire on the mutant: "+m.Name)
			if m.Change == "" {
				f.Message = "the check " + t.rule + " cannot fail: " + m.Name + "; give the row a value, make it required, or delete it"
			}
			f.Expected, f.Preamble = t.wanted, t.step.Preamble
			if v.follows(f, t.step) {
				continue
			}
			v.add(f)
		}
		v.result.Mutants = append(v.result.Mutants, mutants...)
	}
	return nil
}

// attack tries the mutations of a check's first sample. Where the check is silent because the mutation also makes the
// row's own condition false, the message is not wrong by that row, and the other samples get their turn.
func (v *validation) attack(t *target) ([]trace.Mutant, error) {
	aim := trace.Mutant{Kind: trace.Derived, Step: t.step.ID, Target: trace.Target{Rule: t.rule, Wanted: t.wanted, At: t.at}}
	var mutants []trace.Mutant
	for _, s := range t.samples {
		for _, m := range t.mutations(s) {
			mutant := aim
			mutant.Name, mutant.Change = m.name, m.way
			applies, err := v.strike(t, s, m, &mutant)
			if err != nil {
				return nil, err
			}
			if applies {
				mutants = append(mutants, mutant)
			}
		}
		if len(mutants) > 0 {
			return mutants, nil
		}
	}
	// A check that no correct UE passes is reported as over-strict.
	if len(t.samples) == 0 || t.row.Row != nil && t.row.servesOthers(rowsOf(t.step)) {
		return nil, nil
	}
	aim.Name, aim.Outcome = "no message breaks "+t.wanted, trace.Survived
	return []trace.Mutant{aim}, nil
}

// strike plays one mutant, and reports whether the check still applied to it.
func (v *validation) strike(t *target, s *sample, m mutation, mutant *trace.Mutant) (applies bool, err error) {
	job, struck := s.run.replay, false
	if job.StopAfter, job.Inject = t.step.ID, m.untimely; m.untimely == nil {
		job.Rewrite = m.rewrite(s, &struck)
		if len(s.run.Findings) == 0 {
			job.Repeats = func() bool { return !struck }
		}
	}
	if t.rule == checkSequence { // no message comes for the step to stop after
		job.StopAt = t.firedBy
	}
	played, err := runner.Run(v.ctx, job)
	if err != nil {
		return false, err
	}
	drawn := slices.DeleteFunc(newFindings(played, s.run.Trace), func(f finding.Finding) bool { return f.Step != t.step.Place })
	if mutant.Fired, mutant.Outcome = ruleIDs(drawn), trace.Killed; slices.ContainsFunc(drawn, t.firedBy) {
		return true, nil
	}
	if mutant.Outcome = trace.Survived; t.row.Row == nil && t.rule != checkSDPPresent {
		return true, nil
	}
	job.KeepChecks, job.Repeats = true, nil
	if played, err = runner.Run(v.ctx, job); err != nil {
		return false, err
	}
	e := run{Trace: played}.entryOf(t.step)
	return e == nil || slices.ContainsFunc(e.Checks, func(c finding.Check) bool { return c.Rule.ID == t.rule && c.At == t.at }), nil
}

// rewrite knows the sample by its bytes, since a run repeats itself up to the first change.
// A message that is withheld stays so when the UE tries again.
func (m mutation) rewrite(s *sample, struck *bool) func([]byte) [][]byte {
	return func(raw []byte) [][]byte {
		if bytes.Equal(raw, s.Raw) {
			*struck = true
			return m.wire
		}
		if *struck && m.wire == nil {
			if again, err := sip.Parse(raw); err == nil && again.Label() == s.Label() {
				return nil
			}
		}
		return [][]byte{raw}
	}
}
