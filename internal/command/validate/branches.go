package validate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// unreached lists the ways through a case's own steps that no correct UE took.
func unreached(plan *casefile.Plan, runs []run, targets []*target) []trace.Branch {
	runs = slices.DeleteFunc(slices.Clone(runs), run.derailed) // the plain one stays, or there would be no targets
	var branches []trace.Branch
	for _, s := range plan.Steps {
		if why := whyNeverWatched(runs, s); why != "" && isOwn(plan, s) {
			branches = append(branches, trace.Branch{Step: s.ID, Text: "the watch at step " + s.ID + ": " + why, At: s.At})
		}
		if !isOwn(plan, s) || !s.IsMessage() || neverHolds(s) {
			continue
		}
		var labels []string
		for _, r := range runs {
			if e := r.entryOf(s); e != nil {
				word, _, _ := strings.Cut(e.Label, " ")
				labels = append(labels, word)
			}
		}
		for _, text := range missedWays(s, labels, len(runs)) {
			branches = append(branches, trace.Branch{Step: s.ID, Text: "step " + s.ID + " " + text, At: s.At})
		}
		if len(labels) > 0 && s.Kind == casefile.Receive {
			branches = append(branches, idleRows(plan, s, targets)...)
		}
	}
	return branches
}

// missedWays takes the method or status that a step had in each run in which it happened.
func missedWays(s *casefile.Step, labels []string, runs int) []string {
	switch {
	case len(labels) == 0 && s.Trigger != nil && !s.Optional && s.If == nil && !s.Has("PRACK"):
		return nil // the step that it answers says so
	case len(labels) == 0:
		return []string{"present"}
	}
	var missed []string
	if len(labels) == runs && (s.Optional || dependsOnRun(s)) {
		missed = append(missed, "absent")
	}
	for _, f := range s.Forms {
		label := f.Method
		if f.Status != 0 {
			label = strconv.Itoa(f.Status)
		}
		if len(s.Forms) > 1 && !slices.Contains(labels, label) {
			missed = append(missed, "as "+label)
		}
	}
	return missed
}

// dependsOnRun reports whether a step's condition asks what an earlier step was like.
// Switches and most facts are the same in every run of a case.
func dependsOnRun(s *casefile.Step) bool {
	return s.If.Asks(func(t table.Term) bool { return t.Step != "" })
}

// idleRows lists the checks that the case file itself gives a step, and that no run applied.
// Those of a default message or of an included file have conditions that are meant for other cases.
func idleRows(plan *casefile.Plan, s *casefile.Step, targets []*target) []trace.Branch {
	var branches []trace.Branch
	rows := rowsOf(s)
	for i, r := range rows {
		applied := slices.ContainsFunc(targets, func(t *target) bool { return t.step == s && t.at == r.At && t.rule == r.Rule.ID })
		replaced := slices.ContainsFunc(rows[i+1:], func(later row) bool { return later.Rule.ID == r.Rule.ID })
		defective := slices.ContainsFunc(plan.Defects, func(d casefile.Defect) bool { return d.At == r.At })
		branch := trace.Branch{Step: s.ID, Text: "step " + s.ID + " row " + r.Text, At: r.At}
		if r.At.File == plan.File.Name && !applied && !replaced && !defective && r.want().Kind != table.Unchecked && !slices.Contains(branches, branch) {
			branches = append(branches, branch)
		}
	}
	return branches
}

// row is a row of either table of a step.
type row struct {
	*table.Row
	header *table.HeaderRow
	sdp    *table.SDPRow
}

func rowsOf(s *casefile.Step) []row {
	var rows []row
	for _, f := range s.Forms {
		for _, r := range f.Headers.Rows {
			if !slices.ContainsFunc(rows, func(seen row) bool { return seen.header == r }) {
				rows = append(rows, row{Row: &r.Row, header: r})
			}
		}
	}
	for _, r := range cmp.Or(s.SDP, &table.SDP{}).Rows {
		rows = append(rows, row{Row: &r.Row, sdp: r})
	}
	return rows
}

func (r row) want() table.Want {
	if r.header != nil {
		return r.header.Want
	}
	return r.sdp.Want
}

// servesOthers is true of an optional row that lifts an earlier one, or names the codec for the fmtp rows after it.
// It has a use even if nothing can breach it.
func (r row) servesOthers(rows []row) bool {
	return r.Optional && slices.ContainsFunc(rows, func(other row) bool {
		return other.Row != r.Row && (other.Rule.ID == r.Rule.ID || other.sdp != nil && r.sdp != nil && other.sdp.Codec == r.sdp)
	})
}
