package report

import (
	"cmp"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// How much of one file a terminal shows.
const (
	MaxRows    = 50 // of the table of calls
	MaxLadders = 20
	// reserved is how many of each rank are shown however many come before them, so that no flood hides a lone call.
	reserved = 2
)

// Ranks is the number of values of Rank.
const Ranks = 9

// Rank orders the calls of a file, from 0: those that failed or break a rule, those with a warning, and the rest.
// Within each, calls come before registrations, and those before other requests.
func Rank(t *trace.Trace) int {
	o, trouble, kind := t.Overview, 2, 2
	switch {
	case o.Outcome == trace.Failed, o.Ending != nil && o.Ending.Cause != "", t.Verdict == finding.Fail:
		trouble = 0
	case len(t.Findings) > 0:
		trouble = 1
	}
	switch o.Method {
	case sip.Invite:
		kind = 0
	case sip.Register:
		kind = 1
	}
	return 3*trouble + kind
}

// Foremost returns at most n calls of a file, in the order in which to show them.
func Foremost(calls []*trace.Trace, n int) []*trace.Trace {
	var ranks [Ranks][]*trace.Trace
	for _, t := range calls {
		ranks[Rank(t)] = append(ranks[Rank(t)], t)
	}
	var first, rest []*trace.Trace
	for _, rank := range ranks {
		sure := min(len(rank), reserved)
		first, rest = append(first, rank[:sure]...), append(rest, rank[sure:]...)
	}
	shown := append(first, rest...)[:min(n, len(calls))]
	slices.SortFunc(shown, func(a, b *trace.Trace) int {
		return cmp.Or(cmp.Compare(Rank(a), Rank(b)), cmp.Compare(a.Overview.Number, b.Overview.Number))
	})
	return shown
}

// Defect is one mistake of one party, however many calls of a file show it.
type Defect struct {
	DefectKey
	First finding.Finding
	Call  string // the ID of the call that First is from
	Calls int
	Count int
}

// DefectKey is the same for the findings that one defect draws in different calls.
type DefectKey struct {
	Rule, Message string
	Fails         bool
	By            trace.Party
	Nth           int // among those of one call that are otherwise alike
}

// DefectKeys returns the key of each finding of an inspected call.
func DefectKeys(t *trace.Trace) []DefectKey {
	keys := make([]DefectKey, len(t.Findings))
	seen := map[DefectKey]int{}
	for i, f := range t.Findings {
		key := DefectKey{Rule: f.Rule.ID, Message: f.Message, Fails: f.Fails(), By: t.Overview.Senders[i]}
		keys[i], keys[i].Nth = key, seen[key]
		seen[key]++
	}
	return keys
}
