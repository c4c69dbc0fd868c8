package record

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// watch is a step that was to judge one agreement of one call.
type watch struct {
	run       *sequencer.StepRun
	call      *dialog.Call
	agreement string
}

// Watching says that a step judges the agreement in force of a call. The step's purposes rest on those checks.
func (rec *Record) Watching(r *sequencer.StepRun, c *dialog.Call) {
	r.Judged = !rec.ue.Plan.Reading.OwnChecks
	rec.watches = append(rec.watches, watch{r, c, c.Media.Agreement})
}

// MediaUnjudged has the verdict say that media was due to be judged, and was not.
func (rec *Record) MediaUnjudged() { rec.unjudged("media") }

func (rec *Record) unjudged(what string) {
	if !slices.Contains(rec.Trace.Unjudged, what) {
		rec.Trace.Unjudged = append(rec.Trace.Unjudged, what)
	}
}

// EndCall stops a call's media, and records what the judge made of the UE's.
func (rec *Record) EndCall(c *dialog.Call) {
	result, first := c.Media.Close()
	if !first {
		return
	}
	rec.Trace.Flows = append(rec.Trace.Flows, rec.ofCall(c, result.Flows)...)
	for _, note := range result.Notes {
		rec.Remark(note)
	}
	for _, u := range result.Unjudged {
		rec.undecided = true
		rec.MediaUnjudged()
		for _, r := range rec.stepsThatWatched(c, u.Step) {
			r.Judged = false
		}
	}
	for _, f := range result.Findings {
		rec.reportMedia(c, f)
	}
	for _, f := range result.Undecided {
		f.Rule.Level, rec.undecided = finding.Should, true
		rec.reportMedia(c, f)
		for _, r := range rec.stepsThatWatched(c, f.Step) {
			r.Judged = false
		}
	}
}

// ofCall names the call in its flows, if the case has several.
func (rec *Record) ofCall(c *dialog.Call, flows []trace.Flow) []trace.Flow {
	if len(rec.ue.Plan.Calls) > 1 {
		for i := range flows {
			flows[i].Call = c.Name
		}
	}
	return flows
}

// stepsThatWatched finds the watches of a call's agreement, or the user's action or the CMR that the media should have followed.
func (rec *Record) stepsThatWatched(c *dialog.Call, step string) []*sequencer.StepRun {
	var runs []*sequencer.StepRun
	for _, w := range rec.watches {
		if s := w.run.Step; w.call == c && w.agreement == step || s.Place == step && (s.Kind == casefile.User || s.CMR != 0) {
			runs = append(runs, w.run)
		}
	}
	return runs
}

// reportMedia places a media finding at the step of the agreement in force, and on the watch that follows it.
func (rec *Record) reportMedia(c *dialog.Call, f finding.Finding) {
	q := rec.ue.Sequence
	if f.Side = finding.UE; f.Subject == "" {
		f.Subject = "media from the UE"
	}
	if len(rec.ue.Plan.Calls) > 1 {
		f.Subject += " in call " + c.Name
	}
	at := q.Find(func(r *sequencer.StepRun) bool {
		return r.InSequence() && r.Step.Place == f.Step && r.State == sequencer.Done && (r.Step.CMR != 0 || r.Step.Kind != casefile.Watch)
	})
	if at == nil {
		at = rec.ue.InviteOf(c)
	}
	if f.At, f.Preamble = at.Step.At, at.Step.Preamble; f.Step == "" {
		f.Step = at.Step.Place
	}
	entry := at.Entry
	if i := slices.IndexFunc(rec.watches, func(w watch) bool { return w.call == c && w.run.Step.Kind == casefile.Watch && w.run.Entry >= entry }); i >= 0 {
		entry = rec.watches[i].run.Entry
	}
	watchers := rec.stepsThatWatched(c, f.Step)
	var purposes []string
	for _, r := range watchers {
		purposes = append(purposes, r.Step.Purposes...)
	}
	f.Purpose = strings.Join(slices.Compact(purposes), ", ")
	if rec.keep(f, entry) && f.Fails() {
		for _, r := range watchers {
			r.Failed = true
		}
	}
}
