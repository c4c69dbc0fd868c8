package diff

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// Match is a message of one run beside its counterpart in another.
type Match struct {
	Pair
	Lines []Line // where the two differ, once what a seed changes is masked
}

// Differs reports whether the message changed, came or went.
func (m Match) Differs() bool { return !m.Matched() || len(m.Lines) > 0 }

// Messages lines up the messages of two runs. Retransmissions are left out.
func Messages(old, now []report.Message) []Match { return matchMessages(mask(old), mask(now)) }

func matchMessages(old, now *masked) []Match {
	var matches []Match
	for _, p := range Align(old.keys, now.keys) {
		m := Match{Pair: Pair{Absent, Absent}}
		if p.Old != Absent {
			m.Old = old.indices[p.Old]
		}
		if p.New != Absent {
			m.New = now.indices[p.New]
		}
		if p.Matched() {
			m.Lines = changedLines(old.lines[p.Old], now.lines[p.New])
		}
		matches = append(matches, m)
	}
	return matches
}

// settleRaces orders each unbroken run of the UE's messages by transport.
// On sockets, chance decides whether the one over UDP or the one over TCP arrives first.
func settleRaces(messages []report.Message) {
	for start := 0; start < len(messages); start++ {
		end := start
		for end < len(messages) && messages[end].From == trace.UE {
			end++
		}
		slices.SortStableFunc(messages[start:end], func(a, b report.Message) int { return strings.Compare(a.Transport, b.Transport) })
		start = end
	}
}

// Masked returns the lines of each message with a name in place of what a seed changes; nil for a retransmission.
func Masked(messages []report.Message) [][]string {
	m, all := mask(messages), make([][]string, len(messages))
	for i, lines := range m.lines {
		all[m.indices[i]] = lines
	}
	return all
}
