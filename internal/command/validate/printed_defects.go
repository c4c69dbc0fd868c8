package validate

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// attribution is a finding of a clause as printed, and the erratum behind it, if there is one.
type attribution struct {
	finding finding.Finding
	breach  trace.Breach
	erratum *casefile.Erratum
}

// groupByPrintedDefect gathers the findings by their cause, and puts them in that order.
func (v *validation) groupByPrintedDefect() error {
	all, err := each(v, "finding", len(v.findings), func(i int) (attribution, error) { return v.attribute(v.findings[i]) })
	if err != nil {
		return err
	}
	type group struct {
		trace.PrintedDefect
		findings []finding.Finding
	}
	var groups []group
	gather := func(d trace.PrintedDefect, belongs func(attribution) bool) group {
		g := group{PrintedDefect: d}
		for _, a := range all {
			if belongs(a) {
				g.Breaches, g.findings = append(g.Breaches, a.breach), append(g.findings, a.finding)
			}
		}
		return g
	}
	for _, e := range v.ours.Errata {
		d := trace.PrintedDefect{Kind: trace.InClause, Name: e.ID, Clause: e.File.Source, Step: e.Step, Printed: e.Printed, Run: e.Run, Reason: e.Reason}
		g := gather(d, func(a attribution) bool { return a.erratum == e })
		if e.File != v.file {
			g.Kind = trace.InOther
		}
		if e.Remark && len(g.Breaches) == 0 {
			g.Kind = trace.Editorial
		}
		groups = append(groups, g)
	}
	for _, kind := range []trace.PrintedKind{trace.InClause, trace.Omission} {
		g := gather(trace.PrintedDefect{Kind: kind, Clause: v.file.Source}, func(a attribution) bool {
			return a.erratum == nil && (a.finding.Rule.ID == ruleSurvivor) == (kind == trace.Omission)
		})
		if len(g.Breaches) > 0 {
			groups = append(groups, g)
		}
	}
	kinds := []trace.PrintedKind{trace.InClause, trace.InOther, trace.Omission, trace.Editorial}
	slices.SortStableFunc(groups, func(a, b group) int { return slices.Index(kinds, a.Kind) - slices.Index(kinds, b.Kind) })
	v.findings, v.result.PrintedDefects = nil, []trace.PrintedDefect{}
	for _, g := range groups {
		v.findings, v.result.PrintedDefects = append(v.findings, g.findings...), append(v.result.PrintedDefects, g.PrintedDefect)
	}
	return nil
}

func (v *validation) attribute(f finding.Finding) (attribution, error) {
	a := attribution{finding: f, breach: trace.Breach{Step: f.Step, Rule: f.Rule, Message: f.Message, At: f.At}, erratum: v.blamed[f.At]}
	if i := slices.IndexFunc(v.ours.Errata, func(e *casefile.Erratum) bool { return slices.Contains(e.PrintedAt, f.At) }); i >= 0 {
		a.erratum = v.ours.Errata[i]
	}
	if strings.HasPrefix(f.Rule.Source, "docs/") { // the clause is at odds with itself, or with a correct UE
		a.breach.Rule.Source = v.file.Source
	}
	survivor := v.survivors[f.Message]
	if survivor == nil {
		a.breach.Row = v.rowAt(f.At)
		return a, nil
	}
	// Our reading has the check that the print lacks.
	a.erratum, a.breach.Message = nil, "a UE with the fault "+survivor.Name+" passes: "+survivor.Description
	t, err := runner.Run(v.ctx, v.faultyJob(v.ours, []*fault.Fault{survivor}, always))
	if err != nil {
		return a, err
	}
	for _, killer := range slices.Backward(t.Findings) {
		if e := v.erratumAdding(killer); survivor.ShownBy(killer) && (e != nil || a.erratum == nil) {
			a.breach.Rule, a.erratum = killer.Rule, e
		}
	}
	return a, nil
}

// erratumAdding finds the erratum that gave our reading a check: as that very row, or as one for the same requirement.
func (v *validation) erratumAdding(check finding.Finding) *casefile.Erratum {
	for _, s := range v.ours.Steps {
		for _, r := range rowsOf(s) {
			sameSource := strings.HasPrefix(check.Rule.ID, "media.") && slices.Contains(strings.Split(check.Rule.Source, "; "), r.Rule.Source)
			if r.Erratum == "" || r.At != check.At && !sameSource {
				continue
			}
			if i := slices.IndexFunc(v.ours.Errata, func(e *casefile.Erratum) bool { return e.ID == r.Erratum && e.File.Name == r.At.File }); i >= 0 {
				return v.ours.Errata[i]
			}
		}
	}
	return nil
}

// rowAt is the row at a position, without its tags; "" if a step starts there.
func (v *validation) rowAt(at finding.Position) string {
	i := slices.IndexFunc(v.ours.Files, func(f *casefile.File) bool { return f.Name == at.File })
	if i < 0 || at.Line < 1 {
		return ""
	}
	lines := strings.Split(v.ours.Files[i].Text, "\n")
	row, _, _ := strings.Cut(strings.TrimSpace(lines[min(at.Line, len(lines))-1]), " [")
	if strings.HasPrefix(row, "- ") {
		return ""
	}
	return strings.TrimSpace(row)
}
