package record

import (
	"slices"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// Close gives the verdicts, and returns the finished trace.
func (rec *Record) Close() *trace.Trace {
	t := rec.Trace
	t.Duration = rec.ue.Flow.Now()
	rec.settleSuspicion()
	for _, p := range rec.ue.Plan.Purposes {
		verdict := rec.purposeVerdict(p.ID)
		t.Purposes = append(t.Purposes, trace.Purpose{ID: p.ID, Text: p.Text, Verdict: verdict})
		// Judged by the printed rows alone, a purpose may lack its checks by design.
		if verdict == finding.Inconclusive && !rec.ue.Sequence.Aborted() && !rec.failed(finding.Case) {
			rec.unjudged(p.ID)
			rec.undecided = rec.undecided || !rec.ue.Plan.Reading.OwnChecks
		}
	}
	t.Verdict = rec.verdict()
	rec.remarkUnchecked()
	return t
}

func (rec *Record) verdict() finding.Verdict {
	switch q := rec.ue.Sequence; {
	case rec.failed(finding.Case):
		return finding.Error
	case q.AbortedIn == trace.Preamble:
		return finding.Inconclusive
	case rec.failed(finding.UE):
		return finding.Fail
	case q.Aborted() || rec.undecided:
		return finding.Inconclusive
	}
	return finding.Pass
}

// purposeVerdict rests on the purpose's own steps. It passes only if one of them judged the UE, and none was left undone.
func (rec *Record) purposeVerdict(id string) finding.Verdict {
	if rec.failed(finding.Case) {
		return finding.Inconclusive
	}
	judged, undone := false, false
	for _, r := range rec.ue.Sequence.Steps {
		if !slices.Contains(r.Step.Purposes, id) {
			continue
		}
		if r.Failed {
			return finding.Fail
		}
		judged, undone = judged || r.Judged, undone || r.Outstanding() || r.LacksEvidence()
	}
	if !judged || undone {
		return finding.Inconclusive
	}
	return finding.Pass
}
