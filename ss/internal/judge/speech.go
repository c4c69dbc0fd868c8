package judge

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

const ruleConnected = "effect.connected"

// judgeSpeech holds a call that has just been set up to what no table says, because every table means it:
// speech flows both ways. Otherwise a UE could escape the media checks by agreeing to send nothing.
func (j *Judge) judgeSpeech(r *sequencer.StepRun) {
	if r.Dialog == nil || j.ue.Plan.Reading.OwnChecks {
		return
	}
	c := r.Dialog.Call
	if !c.Confirmed() || c.SetUp || len(c.Streams()) == 0 {
		return
	}
	c.SetUp = true
	speech := slices.IndexFunc(c.Streams(), func(s sdp.Stream) bool { return s.Kind == sdp.Audio && !s.Removed })
	author, ues := j.lastDescriptionFromUE(c), c.Dialog.UE.Agreed
	if speech < 0 || author == nil || author.Failed || ues == nil || speech >= len(ues.Media) || allowsOneWay(author) {
		return
	}
	m := &ues.Media[speech]
	if m.Flows() == sdp.SendRecv {
		return
	}
	f := finding.Finding{
		Rule:     finding.Rule{ID: ruleConnected, Level: finding.Shall, Basis: finding.Added, Source: "RFC 3264 6.1"},
		Message:  "the call is set up, but speech does not flow both ways: the UE's audio is " + string(m.Flows()),
		Expected: string(sdp.SendRecv), Actual: string(m.Flows()), Line: lineOfEffect("", m),
	}
	defer j.record.Return(r)
	switch j.record.Return(author); {
	case j.record.RoleOf(author) == trace.Answer:
		if offered := c.Dialog.SS.Agreed.Media; speech < len(offered) && offered[speech].Flows() == sdp.SendRecv {
			j.record.Report(author, f)
		}
	case m.Flows() == sdp.Inactive && !m.Preconditions()[sdp.Local].Met(): // another offer is to follow (TS 24.229 6.1.2)
	case m.Flows() == sdp.Inactive:
		j.record.ReportUndecided(author, f)
		j.record.MediaUnjudged()
	default: // the tables leave the direction of an offer to the UE
		f.Rule.Level = finding.Should
		j.record.Report(author, f)
	}
}

// lastDescriptionFromUE is the step that brought the UE's SDP of the agreement in force; nil if no step did.
func (j *Judge) lastDescriptionFromUE(c *dialog.Call) *sequencer.StepRun {
	for _, r := range slices.Backward(j.ue.Sequence.Steps) {
		if r.Dialog != c.Dialog || r.Message == nil || r.FromSS() {
			continue
		}
		if role := j.record.RoleOf(r); role == trace.Offer || role == trace.Answer {
			return r
		}
	}
	return nil
}

// allowsOneWay reports whether a step has its own word on the direction, other than sendrecv.
func allowsOneWay(r *sequencer.StepRun) bool {
	return r.Step.Effect != "" || r.Step.SDP != nil && slices.ContainsFunc(r.Step.SDP.Rows, func(row *table.SDPRow) bool {
		return row.Key == table.KeyDirection && row.Text != "a=sendrecv"
	})
}
