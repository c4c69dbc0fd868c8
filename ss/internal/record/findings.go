package record

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// unchecked is a row that was passed over for want of a value.
type unchecked struct {
	run *sequencer.StepRun
	row *table.Row
}

// Report records a finding against the UE at a step. One about a message outside the sequence counts at the step that is due.
func (rec *Record) Report(r *sequencer.StepRun, f finding.Finding) {
	if rec.ue.Sequence.Aborted() {
		return // the call is already broken, and how it ends says nothing new
	}
	f.Side = finding.UE
	rec.place(r, f)
}

// ReportUnlessLost lowers a finding to a warning where a lossy network or an overloaded SS explains it. The case is then undecided.
func (rec *Record) ReportUnlessLost(r *sequencer.StepRun, f finding.Finding) {
	switch flow := rec.ue.Flow; {
	case flow.Lossy:
		f.Message += " (packet loss can explain this)"
	case flow.Overloaded():
		f.Message += " (the SS was overloaded and lost datagrams, which can explain this)"
	default:
		rec.Report(r, f)
		return
	}
	f.Rule.Level, rec.undecided = finding.Should, true
	rec.Report(r, f)
}

// ReportUndecided warns of something that keeps the case from a pass, also once that has been given up.
func (rec *Record) ReportUndecided(r *sequencer.StepRun, f finding.Finding) {
	f.Rule.Level, f.Side, rec.undecided = finding.Should, finding.UE, true
	rec.place(r, f)
}

// ReportDefect records a finding against the case. Once the UE has failed, the SS builds on what the UE got wrong,
// so that what follows says nothing about the case.
func (rec *Record) ReportDefect(r *sequencer.StepRun, f finding.Finding) {
	if rec.ueErred() && !rec.ue.Plan.Reading.OwnChecks || rec.ue.Sequence.Aborted() || !r.InSequence() {
		return
	}
	repeats := func(g finding.Finding) bool {
		switch {
		case g.Rule.ID != f.Rule.ID:
			return false
		case g.Side == finding.UE: // the SS has copied a value that the UE was only warned of
			return !f.Fails()
		}
		// A later description inherits the wrong lines of an earlier one.
		return f.Text != "" && f.At == r.Step.At && g.Text == f.Text && g.Expected == f.Expected
	}
	if !slices.ContainsFunc(rec.Trace.Findings, repeats) {
		f.Side = finding.Case
		rec.place(r, f)
	}
}

// suspicion is a defect of the case unless the UE turns out to have erred.
type suspicion struct {
	run     *sequencer.StepRun
	finding finding.Finding
	entry   int
}

// SuspectDefect is ReportDefect for what ends the case. It waits for the verdict on the media, which comes with the release.
func (rec *Record) SuspectDefect(r *sequencer.StepRun, f finding.Finding) {
	rec.suspicion = &suspicion{r, f, rec.current}
}

func (rec *Record) settleSuspicion() {
	if s := rec.suspicion; s != nil && (!rec.ueErred() || rec.ue.Plan.Reading.OwnChecks) {
		rec.current, s.finding.Side = s.entry, finding.Case
		rec.place(s.run, s.finding)
	}
}

// ueErred reports whether the UE has broken a shall, even one that is waived.
func (rec *Record) ueErred() bool {
	for _, w := range rec.Trace.Waived {
		if w.Fired > 0 && w.First.Fails() {
			return true
		}
	}
	return rec.failed(finding.UE)
}

// UEHasFailed reports whether the UE has broken a requirement so far.
func (rec *Record) UEHasFailed() bool { return rec.failed(finding.UE) }

func (rec *Record) failed(side finding.Side) bool {
	return slices.ContainsFunc(rec.Trace.Findings, func(f finding.Finding) bool { return f.Side == side && f.Fails() })
}

func (rec *Record) place(r *sequencer.StepRun, f finding.Finding) {
	if f.Subject == "" {
		f.Subject = Subject(r)
	}
	if f.Line > 0 && f.Text == "" && r.Message != nil {
		f.Text = r.Message.LineText(f.Line)
	}
	if !r.InSequence() {
		r = rec.ue.Sequence.Due()
	}
	f.Step, f.Preamble, f.Purpose = r.Step.Place, r.Step.Preamble, strings.Join(r.Step.Purposes, ", ")
	f.At = cmp.Or(f.At, r.Step.At)
	if rec.keep(f, rec.current) && f.Fails() && f.Side == finding.UE {
		r.Failed = true
	}
}

// keep adds a finding to the trace and to one row of the ladder, unless it is waived.
func (rec *Record) keep(f finding.Finding, entry int) bool {
	t := rec.Trace
	if t.Waived.Accept(f) {
		return false
	}
	if t.Findings = append(t.Findings, f); entry < len(t.Entries) {
		t.Entries[entry].Findings = append(t.Entries[entry].Findings, f)
	}
	if rec.Found != nil {
		rec.Found(f)
	}
	return true
}

// Subject names the message or step that a finding is about.
func Subject(r *sequencer.StepRun) string {
	sender := " from the UE"
	if r.FromSS() {
		sender = " from the SS"
	}
	switch m := r.Message; {
	case m != nil && m.IsRequest():
		return m.Method + sender
	case m != nil:
		return strconv.Itoa(m.Status) + " " + m.Reason + sender
	case r.Step.Kind == casefile.Send || r.Step.Kind == casefile.Receive:
		return r.Step.Label() + sender
	}
	return r.Step.Label()
}

// Results records the rows of a step's tables as they were applied to the UE's message. So many further checks are to follow.
func (rec *Record) Results(r *sequencer.StepRun, results []table.Result, further int) {
	if e := rec.Entry(); rec.KeepChecks {
		e.Checks = slices.Grow(e.Checks, len(results)+further)
	}
	for _, result := range results {
		rec.result(r, result)
	}
}

func (rec *Record) result(r *sequencer.StepRun, result table.Result) {
	row := result.Row
	if result.Unknown {
		const usual = 12
		if rec.unchecked == nil {
			rec.unchecked = make([]unchecked, 0, usual)
		}
		rec.unchecked = append(rec.unchecked, unchecked{r, row})
		return
	}
	if rec.KeepChecks {
		rec.Entry().Checks = append(rec.Entry().Checks,
			finding.Check{Rule: row.Rule, Line: result.Line, Wanted: result.Wanted, Passed: result.Problem == "", At: row.At})
	}
	if result.Problem != "" {
		rec.Report(r, finding.Finding{Rule: row.Rule, Message: result.Problem, Expected: result.Wanted, Actual: result.Actual, Line: result.Line, At: row.At})
	}
}

// remarkUnchecked lists the rows that the run had no way to apply, apart from those that only lack an earlier message.
func (rec *Record) remarkUnchecked() {
	parts := append(make([]string, 0, 32), "not checked, since the SS did not know the expected value")
	if rec.ue.Registrar.Normal.Assumed {
		parts[0] = "not checked, since the registration was not seen"
	}
	var last *sequencer.StepRun
	separator := ": "
	for i, u := range rec.unchecked {
		same := func(other unchecked) bool { return other.run == u.run && other.row.Rule.ID == u.row.Rule.ID }
		switch {
		case u.row.Rule.ID == "header.cseq.number" || slices.ContainsFunc(rec.unchecked[:i], same):
		case u.run == last:
			parts = append(parts, ", ", u.row.Rule.ID)
		default:
			parts = append(parts, separator, "step ", u.run.Step.Place, ": ", u.row.Rule.ID)
			last, separator = u.run, "; "
		}
	}
	if last != nil {
		rec.Remark(strings.Join(parts, ""))
	}
}
