package mediacheck

import (
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// breach is a finding that later events may still withdraw.
type breach struct {
	flow     *flow
	phase    int
	rule     rule
	at       time.Duration
	doubtful bool // loss could explain it
	finding  finding.Finding
}

// awaitsConfirmation reports whether the breach falls away if the sender turns out to have got the answer late.
func (b breach) awaitsConfirmation() bool {
	return ruleTable[b.rule].doubt == lostAnswer || b.rule == rtpMissing || b.rule == rtcpMissing
}

// wants reports whether a breach of the rule would be news: the sender is judged, and has not broken it in this phase.
func (f *flow) wants(r rule) bool {
	return f.judge.options.Judged[f.sender] && !slices.ContainsFunc(f.judge.breaches, f.breachOf(r))
}

func (f *flow) breachOf(r rule) func(breach) bool {
	return func(b breach) bool { return b.flow == f && b.rule == r && b.phase == len(f.record.Phases) }
}

func (f *flow) withdraw(r rule) {
	f.judge.breaches = slices.DeleteFunc(f.judge.breaches, f.breachOf(r))
}

// report records a breach, in the words "problem: expected ..., saw ...".
func (f *flow) report(r rule, at time.Duration, problem, expected, actual string) {
	f.reportAt(f.judge.step, r, at, problem, expected, actual)
}

// reportAt is report for what a step of its own asked for, and not the agreement.
func (f *flow) reportAt(step string, r rule, at time.Duration, problem, expected, actual string) {
	if !f.wants(r) {
		return
	}
	j, side := f.judge, finding.UE
	if f.record.From == trace.SS {
		side = finding.Case
	}
	doubt := ruleTable[r].doubt
	j.breaches = append(j.breaches, breach{
		flow: f, phase: len(f.record.Phases), rule: r, at: at,
		doubtful: j.options.Lossy && (doubt == lostMedia || doubt == lostAnswer && !j.confirmed),
		finding: finding.Finding{
			Rule: r.describe(), Message: string(f.agreed.Kind) + ": " + problem, Expected: expected, Actual: actual,
			Side: side, Step: step, Subject: fmt.Sprintf("%s from %s", f.agreed.Kind, named(f.record.From)),
		},
	})
}

func named(party trace.Party) string {
	if party == trace.UE || party == trace.SS {
		return "the " + string(party)
	}
	return string(party)
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }
