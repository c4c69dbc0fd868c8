package validate

import (
	"bytes"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// The checks that a step has beside its rows.
const (
	checkSequence   = "sequence"
	checkNotBefore  = "sequence.too-early"
	checkSDPPresent = "sdp.present"
	checkEffect     = "effect."
)

// target is one check of one step.
type target struct {
	step   *casefile.Step
	rule   string
	at     finding.Position
	wanted string
	row    row // zero for a check that is no row
	// samples are the different messages that passed it, the plain run's first.
	samples []*sample
}

// sample is a correct message in the run that made it.
type sample struct {
	run          run
	entry        *trace.Entry
	*sip.Message // nil for a pause
}

// findTargets lists every check that some correct UE was put to, in the case's own steps.
func findTargets(runs []run) []*target {
	plan := runs[0].job.Plan
	var targets []*target
	for _, s := range plan.Steps {
		set := targetSet{plan: plan, step: s}
		for _, r := range runs {
			if r.twin != nil {
				r = *r.twin
			}
			switch e := r.entryOf(s); {
			case e == nil || r.respelt:
			case s.Kind == casefile.Receive:
				set.addChecks(r, e)
			case s.Kind == casefile.Pause && isOwn(plan, s):
				set.target(checkSequence, s.At, "the UE starts nothing").add(&sample{run: r, entry: e})
			}
		}
		targets = append(targets, set.targets...)
	}
	return targets
}

// targetSet is the targets of one step.
type targetSet struct {
	plan    *casefile.Plan
	step    *casefile.Step
	rows    []row
	targets []*target
}

func (set *targetSet) addChecks(r run, e *trace.Entry) {
	s := set.step
	at := &sample{run: r, entry: e}
	for _, c := range e.Checks {
		if c.At.File == "" || !isOwn(set.plan, s) && c.At.File != set.plan.File.Name {
			continue // a general rule, or a row of the preamble
		}
		if t := set.target(c.Rule.ID, c.At, c.Wanted); c.Passed {
			t.add(at)
		}
	}
	if !isOwn(set.plan, s) || r.derailed() {
		return
	}
	if !s.Optional {
		set.target(checkSequence, s.At, "the UE sends "+s.Label()).add(at)
	}
	if s.NotBefore > 0 {
		set.target(checkNotBefore, s.At, "not-before: "+s.NotBefore.String()).add(at)
	}
	if rule := checkEffect + string(s.Effect); s.Effect != "" && !set.plan.Reading.OwnChecks {
		if t := set.target(rule, s.EffectAt, "effect: "+string(s.Effect)); !slices.Contains(ruleIDs(e.Findings), rule) {
			t.add(at)
		}
	}
}

func (set *targetSet) target(rule string, at finding.Position, wanted string) *target {
	for _, t := range set.targets {
		if t.at == at && t.rule == rule {
			return t
		}
	}
	t := &target{step: set.step, rule: rule, at: at, wanted: wanted}
	if set.rows == nil {
		set.rows = rowsOf(set.step)
	}
	if i := slices.IndexFunc(set.rows, func(r row) bool { return r.At == at && r.Rule.ID == rule }); i >= 0 {
		t.row, t.wanted = set.rows[i], set.rows[i].Text
	}
	set.targets = append(set.targets, t)
	return t
}

func (t *target) add(s *sample) {
	if slices.ContainsFunc(t.samples, func(seen *sample) bool { return bytes.Equal(seen.entry.Raw, s.entry.Raw) }) {
		return
	}
	if s.Message == nil && s.entry.Kind == trace.Message {
		s.Message, _ = sip.Parse(s.entry.Raw) // the SS has read it
	}
	t.samples = append(t.samples, s)
}

// earlier is the entries before the sample's.
func (s *sample) earlier() []trace.Entry {
	for i := range s.run.Entries {
		if &s.run.Entries[i] == s.entry {
			return s.run.Entries[:i]
		}
	}
	return nil
}

// before returns the latest of the UE's earlier messages that fits, or nil.
func (s *sample) before(fits func(*sip.Message) bool) *sip.Message {
	for _, e := range slices.Backward(s.earlier()) {
		if e.From != trace.UE || e.Retransmission {
			continue
		}
		if m, err := sip.Parse(e.Raw); err == nil && fits(m) {
			return m
		}
	}
	return nil
}

// firedBy reports whether a finding is this very check's, at this step.
func (t *target) firedBy(f finding.Finding) bool {
	if f.Side != finding.UE || f.Step != t.step.Place {
		return false
	}
	if t.rule == checkSequence {
		return strings.HasPrefix(f.Rule.ID, checkSequence+".")
	}
	return f.Rule.ID == t.rule && f.At == t.at
}
