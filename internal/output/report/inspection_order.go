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

// kindNames are the kinds of Call-ID, in the order of Kind.
var kindNames = [kinds]string{"call", "registration", "other request"}

const (
	kinds = 3
	// Ranks is the number of values of Rank.
	Ranks = 3 * kinds
)

// Kind is 0 for a call, 1 for a registration and 2 for any other request.
func Kind(o *trace.Overview) int {
	switch o.Method {
	case sip.Invite:
		return 0
	case sip.Register:
		return 1
	default:
		return 2
	}
}

// Rank orders the calls of a file, from 0: those that failed or break a rule, those with a warning, and the rest;
// and within each of these by Kind.
func Rank(t *trace.Trace) int {
	switch o := t.Overview; {
	case o.Outcome == trace.Failed, o.Ending != nil && o.Ending.Cause != "", t.Verdict == finding.Fail:
		return Kind(o)
	case len(t.Findings) > 0:
		return kinds + Kind(o)
	default:
		return 2*kinds + Kind(o)
	}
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
