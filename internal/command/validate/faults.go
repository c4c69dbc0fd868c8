package validate

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// tryFaults plays the case with each named fault. A fault acts only during the case's own steps:
// otherwise the preamble would catch it, and hide that those steps do not.
func (v *validation) tryFaults() error {
	all := fault.All()
	// One run, in which no fault is let through, shows which of them have anything to change, and where.
	strikes := map[*fault.Fault]*casefile.Step{}
	rehearsal := v.faultyJob(all, func(f *fault.Fault, awaited *casefile.Step) bool {
		if strikes[f] == nil {
			strikes[f] = awaited
		}
		return false
	})
	rehearsal.KeepPackets = true
	correct, err := runner.Run(v.ctx, rehearsal)
	if err != nil {
		return err
	}
	mutants, err := each(v, "fault", len(all), func(i int) (trace.Mutant, error) {
		m := trace.Mutant{Name: all[i].Name, Kind: trace.Fault, Outcome: trace.NotApplicable}
		if step := strikes[all[i]]; step != nil {
			m.Step = step.ID
			err := v.tryFault(all[i], correct, &m)
			return m, err
		}
		return m, nil
	})
	if err != nil {
		return err
	}
	for i, m := range mutants {
		if m.Outcome == trace.Survived {
			step := cmp.Or(stepOf(v.plan, m.Step), strikes[all[i]])
			f := defect(ruleSurvivor, step.At, m.Step, "no check notices the fault "+m.Name+": "+all[i].Description)
			if all[i].OfMedia() && !v.plan.Reading.OwnChecks {
				f.Expected = "watch: rtcp, before the call changes again"
			}
			v.add(f)
		}
	}
	v.result.Mutants = append(v.result.Mutants, mutants...)
	return nil
}

func (v *validation) faultyJob(faults []*fault.Fault, acts func(*fault.Fault, *casefile.Step) bool) runner.Job {
	job := v.job(v.plan)
	job.Seam = func(awaited func() *casefile.Step) faulthook.Seam {
		return fault.Gated(faults, func(f *fault.Fault) bool {
			step := awaited()
			return step != nil && (!step.Preamble || step.Kind == casefile.Receive && isOwn(v.plan, step)) && acts(f, step)
		})
	}
	return job
}

// tryFault plays a fault in ever more costly ways until it is killed. The last shows whether it changed anything at all.
func (v *validation) tryFault(f *fault.Fault, correct *trace.Trace, m *trace.Mutant) (err error) {
	job := v.faultyJob([]*fault.Fault{f}, func(*fault.Fault, *casefile.Step) bool { return true })
	recorded := job
	recorded.KeepPackets = true
	if v.plain.twin != nil && !f.OfMedia() {
		job = withoutMedia(job)
	}
	var t *trace.Trace
	for _, attempt := range []runner.Job{job, recorded} {
		if t, err = runner.Run(v.ctx, attempt); err != nil {
			return err
		}
		drawn := newFindings(t, correct)
		m.Fired = ruleIDs(drawn)
		if i := slices.IndexFunc(drawn, f.ShownBy); i >= 0 {
			m.Outcome, m.Step = trace.Killed, drawn[i].Step
			return nil
		}
	}
	if at, differs := firstDifference(t, correct); differs {
		m.Outcome, m.Step = trace.Survived, cmp.Or(stepBehind(t, correct, at), m.Step)
	}
	return nil
}

// newFindings are those against the UE that a correct one does not draw too.
func newFindings(t, correct *trace.Trace) []finding.Finding {
	return slices.DeleteFunc(slices.Clone(t.Findings), func(f finding.Finding) bool {
		return f.Side != finding.UE || slices.ContainsFunc(correct.Findings, func(g finding.Finding) bool { return sameCheck(f, g) })
	})
}

func ruleIDs(findings []finding.Finding) []string {
	var ids []string
	for _, f := range findings {
		if !slices.Contains(ids, f.Rule.ID) {
			ids = append(ids, f.Rule.ID)
		}
	}
	return ids
}

// firstDifference compares every packet that the SS saw before the case was over.
func firstDifference(a, b *trace.Trace) (at time.Duration, differs bool) {
	p, q := judged(a), judged(b)
	if len(p) < len(q) {
		p, q = q, p
	}
	for i := range p {
		if i == len(q) {
			return p[i].At, true
		}
		if p[i].At != q[i].At || p[i].To != q[i].To || !bytes.Equal(p[i].Payload, q[i].Payload) {
			return min(p[i].At, q[i].At), true
		}
	}
	return 0, false
}

// stepBehind is the step of the first message that a fault changed or withheld. For a change in the media at some time,
// it is the step of the SDP answer then in force, and empty if that lies in the preamble.
func stepBehind(t, correct *trace.Trace, at time.Duration) string {
	answered := ""
	for i, e := range correct.Entries {
		switch {
		case e.At > at:
			return answered
		case i == len(t.Entries) || !bytes.Equal(e.Raw, t.Entries[i].Raw):
			return e.Step
		case e.SDP == trace.Answer && e.Section == trace.Body:
			answered = e.Step
		}
	}
	return answered
}

func judged(t *trace.Trace) []network.Packet {
	over := t.Duration
	if i := slices.IndexFunc(t.Entries, func(e trace.Entry) bool { return e.Section == trace.Postamble }); i >= 0 {
		over = t.Entries[i].At
	}
	return slices.DeleteFunc(slices.Clone(t.Packets), func(p network.Packet) bool { return p.At > over })
}
