package validate

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"sync"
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
	rehearsal := v.faultyJob(v.plan, all, func(f *fault.Fault, awaited *casefile.Step) bool {
		if strikes[f] == nil {
			strikes[f] = awaited
		}
		return false
	})
	rehearsed, err := runner.Run(v.ctx, rehearsal)
	if err != nil {
		return err
	}
	// Most faults are killed without a look at the packets, of which a long call has hundreds of thousands.
	correct := correctRun{rehearsed, sync.OnceValues(func() (*trace.Trace, error) {
		job := v.faultyJob(v.plan, nil, always)
		job.KeepPackets = true
		return runner.Run(v.ctx, job)
	})}
	trials, err := each(v, "fault", len(all), func(i int) (trial, error) {
		t := trial{fault: all[i], Mutant: trace.Mutant{Name: all[i].Name, Kind: trace.Fault, Outcome: trace.NotApplicable}}
		if t.strikes = strikes[all[i]]; t.strikes == nil {
			return t, nil
		}
		t.Step = t.strikes.Place
		if t.fault.NeedsCMR() && !slices.ContainsFunc(v.plan.Steps, func(s *casefile.Step) bool { return s.CMR != 0 }) {
			return t, nil
		}
		err := v.tryFault(&t, correct)
		return t, err
	})
	if err != nil {
		return err
	}
	for _, t := range trials {
		v.result.Mutants = append(v.result.Mutants, t.Mutant)
	}
	v.reportSurvivors(slices.DeleteFunc(trials, func(t trial) bool { return t.Outcome != trace.Survived }))
	return nil
}

// correctRun is the case played without a fault.
type correctRun struct {
	*trace.Trace
	withPackets func() (*trace.Trace, error)
}

// trial is what became of one named fault.
type trial struct {
	trace.Mutant
	fault   *fault.Fault
	strikes *casefile.Step // the step that the SS awaited when it first acted
	remedy  string         // what the case lacks, if it survived
}

// reportSurvivors makes one finding of the faults that one addition to the case would kill.
func (v *validation) reportSurvivors(survivors []trial) {
	for len(survivors) > 0 {
		first := survivors[0]
		step := cmp.Or(stepOf(v.plan, first.Step), first.strikes)
		f := defect(ruleSurvivor, step.At, first.Step, "no check notices the fault "+first.Name+": "+first.fault.Description)
		var others []string
		survivors = slices.DeleteFunc(survivors[1:], func(t trial) bool {
			alike := t.Step == first.Step && t.remedy == first.remedy && !v.options.AsPrinted
			if alike {
				others = append(others, t.Name)
			}
			return alike
		})
		if len(others) > 0 {
			f.Message += " The same goes for " + strings.Join(others, ", ") + "."
		}
		if !v.options.AsPrinted {
			f.Expected = first.remedy
		}
		// A row that is mistyped is likely to be the one that should have noticed.
		if !slices.ContainsFunc(v.causes, func(cause finding.Finding) bool { return cause.Step == f.Step }) || v.options.AsPrinted {
			v.survivors[f.Message] = first.fault
			v.add(f)
		}
	}
}

func (v *validation) faultyJob(plan *casefile.Plan, faults []*fault.Fault, acts func(*fault.Fault, *casefile.Step) bool) runner.Job {
	job := v.job(plan)
	job.Hook = func(awaited func() *casefile.Step) faulthook.Hook {
		return fault.Gated(faults, func(f *fault.Fault) bool {
			step := awaited()
			if step == nil || slices.ContainsFunc(step.Tolerates, f.Withholds) { // what a pause tolerates, a UE may leave out
				return false
			}
			return (!step.Preamble || step.Kind == casefile.Receive && isOwn(plan, step)) && acts(f, step)
		})
	}
	return job
}

func always(*fault.Fault, *casefile.Step) bool { return true }

// tryFault plays a fault in ever more costly ways until it is killed. The last shows whether it changed anything at all.
func (v *validation) tryFault(m *trial, correct correctRun) (err error) {
	f := m.fault
	acted := false
	job := v.faultyJob(v.plan, []*fault.Fault{f}, func(*fault.Fault, *casefile.Step) bool { acted = true; return true })
	job.StopAt = func(found finding.Finding) bool {
		return f.ShownBy(found) && !slices.ContainsFunc(correct.Findings, func(g finding.Finding) bool { return sameCheck(found, g) })
	}
	recorded := job
	recorded.KeepPackets = true
	switch {
	case v.plain.twin != nil && !f.OfMedia():
		if job = withoutMedia(job); len(v.plain.twin.Findings) == 0 {
			job.Repeats = func() bool { return !acted }
		}
	case v.plain.isLong(): // wrong media is reported only when the call ends
		job.Limit = time.Minute
	}
	var t *trace.Trace
	for _, attempt := range []runner.Job{job, recorded} {
		if t, err = runner.Run(v.ctx, attempt); err != nil {
			return err
		}
		drawn := newFindings(t, correct.Trace)
		m.Fired = ruleIDs(drawn)
		if i := slices.IndexFunc(drawn, f.ShownBy); i >= 0 {
			m.Outcome, m.Step = trace.Killed, drawn[i].Step
			return nil
		}
	}
	right, err := correct.withPackets()
	if err != nil {
		return err
	}
	if at, differs := firstDifference(t, right); differs {
		m.Outcome, m.Step = trace.Survived, cmp.Or(stepBehind(t, right, at), m.Step)
		m.remedy = remedy(t, right)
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
	end := len(t.Packets)
	for end > 0 && t.Packets[end-1].At > over {
		end--
	}
	return t.Packets[:end]
}
