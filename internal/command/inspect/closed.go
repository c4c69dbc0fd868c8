package inspect

import (
	"cmp"
	"slices"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// closedCalls is what is known of the calls that are over.
type closedCalls struct {
	// foremost holds the calls that a terminal may show: the first of each rank.
	foremost [report.Ranks][]*trace.Trace
	defects  map[report.DefectKey]int // indices of File.Defects
}

func byNumber(a, b *trace.Trace) int { return cmp.Compare(a.Overview.Number, b.Overview.Number) }

// file counts a finished call if it is picked, and keeps as much of it as the options ask for.
func (in *inspection) file(c *call) {
	if !c.isPicked(in.options.Calls) {
		return
	}
	if in.Outcomes[c.Overview.Outcome]++; c.Overview.Outcome == trace.Failed {
		in.Failures[report.Kind(c.Overview)]++
	}
	in.countDefects(c.Trace)
	foremost := &in.closed.foremost[report.Rank(c.Trace)]
	i, _ := slices.BinarySearchFunc(*foremost, c.Trace, byNumber)
	if i < report.MaxRows || !in.options.OnlyShown || in.options.Finished != nil {
		c.Overview.Proxies = c.past.proxies()
	}
	if in.options.Finished != nil {
		in.options.Finished(c.Trace)
	}
	if !in.options.OnlyShown {
		in.Calls = append(in.Calls, c.Trace)
		return
	}
	*foremost = slices.Insert(*foremost, i, drawable(c.Trace))
	for _, listed := range (*foremost)[min(report.MaxLadders, len(*foremost)):] {
		listed.Entries = nil
	}
	if len(*foremost) <= report.MaxRows {
		return
	}
	last := (*foremost)[report.MaxRows]
	*foremost = (*foremost)[:report.MaxRows]
	in.Unlisted++
	for i, w := range last.Waived {
		in.Waived[i].Fired += w.Fired
		if in.Waived[i].First.Rule.ID == "" {
			in.Waived[i].First = w.First
		}
	}
}

// drawable is a copy of a call without what only --out needs.
func drawable(t *trace.Trace) *trace.Trace {
	lean := *t
	lean.Packets, lean.Entries = nil, slices.Clone(t.Entries)
	for i := range lean.Entries {
		lean.Entries[i].Checks = nil
	}
	return &lean
}

// maxDefects is how many different defects of one file are told apart by their wording and sender.
const maxDefects = 1000

// countDefects adds the findings of a call to those of the file.
func (in *inspection) countDefects(t *trace.Trace) {
	if in.closed.defects == nil {
		in.closed.defects = map[report.DefectKey]int{}
	}
	for n, key := range report.DefectKeys(t) {
		f := t.Findings[n]
		i, known := in.closed.defects[key]
		if !known && len(in.Defects) >= maxDefects {
			key = report.DefectKey{Rule: key.Rule, Fails: key.Fails}
			i, known = in.closed.defects[key]
		}
		if !known {
			i, in.closed.defects[key] = len(in.Defects), len(in.Defects)
			in.Defects = append(in.Defects, report.Defect{DefectKey: key, First: f, Call: t.ID})
		}
		in.Defects[i].Calls++
		in.Defects[i].Count += max(f.Count, 1)
	}
}
