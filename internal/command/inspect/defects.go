package inspect

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// orderRules judge when a user agent sent a message. A proxy may let one message overtake another, and is not held to them.
var orderRules = []string{
	"precondition.alerting", "offer-answer.pending", "100rel.overlap", "100rel.early-success", "100rel.rseq", "dialog.cseq", "dialog.ended",
}

// echoedHeaders are copied from message to message, and so is what is wrong with them.
var echoedHeaders = []string{"Via", "From", "To", "Call-ID", "CSeq", "Record-Route"}

// findingList is the findings of a row: one for each defect.
type findingList struct {
	all       []finding.Finding
	senders   []trace.Party // one for each
	waived    trace.Waivers
	unchecked []string // the starts of the IDs of rules that the file cannot support
}

// defect is the same for all the findings that one mistake draws.
type defect struct {
	rule, message string
	by            trace.Party
	nth           int // among those that read alike in one message
}

func readAlike(a finding.Finding) func(finding.Finding) bool {
	return func(b finding.Finding) bool { return a.Rule.ID == b.Rule.ID && a.Message == b.Message }
}

// gather makes one finding of each defect, at the party that made it. Only that party's messages keep their marks.
func (l *findingList) gather(past *history) {
	known := map[defect]int{} // indices of l.all
	kept := make([][]finding.Finding, len(past.entries))
	for i, e := range past.entries {
		for n, f := range e.Findings {
			d := defect{rule: f.Rule.ID, message: f.Message, by: past.entries[past.madeIn(i, f)].From}
			if d.by == e.From && past.sightings[i].source != none && slices.Contains(orderRules, d.rule) || l.isUnchecked(f) || l.waived.Accept(f) {
				continue
			}
			for _, earlier := range e.Findings[:n] {
				if readAlike(f)(earlier) {
					d.nth++
				}
			}
			if header, _, _ := strings.Cut(f.Message, ":"); d.rule == "syntax.header" && slices.Contains(echoedHeaders, header) {
				d.by = ""
			}
			at, repeated := known[d]
			if repeated {
				l.countAgain(at)
			} else {
				at, known[d] = len(l.all), len(l.all)
				l.add(f, e.From)
			}
			if l.senders[at] == e.From {
				kept[i] = append(kept[i], f)
			}
		}
	}
	for i := range past.entries {
		past.entries[i].Findings = kept[i]
	}
}

func (l *findingList) isUnchecked(f finding.Finding) bool {
	return slices.ContainsFunc(l.unchecked, func(start string) bool { return strings.HasPrefix(f.Rule.ID, start) })
}

func (l *findingList) add(f finding.Finding, by trace.Party) {
	l.all, l.senders = append(l.all, f), append(l.senders, by)
}

func (l *findingList) countAgain(i int) { l.all[i].Count = max(l.all[i].Count, 1) + 1 }

// addOfMedia counts a finding with one that reads alike, if it has the same sender or a relay only passed it on.
// The legs next to the user agents must come first.
func (l *findingList) addOfMedia(f finding.Finding, by trace.Party, relayed bool) {
	if l.waived.Accept(f) {
		return
	}
	for i, earlier := range l.all {
		if readAlike(f)(earlier) && (l.senders[i] == by || relayed) {
			l.countAgain(i)
			return
		}
	}
	l.add(f, by)
}
