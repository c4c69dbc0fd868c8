package inspect

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// orderRules judge when a user agent sent a message. A proxy may let one message overtake another, and is not held to them.
var orderRules = []string{
	"precondition.alerting", "offer-answer.pending", "100rel.overlap", "100rel.early-success", "100rel.rseq", "dialog.cseq", "dialog.ended",
}

// echoedHeaders are copied from message to message, and so is what is wrong with them.
var echoedHeaders = []string{"Via", "From", "To", "Call-ID", "CSeq", "Record-Route"}

// defect is the same for all the findings that one mistake draws.
type defect struct {
	rule, message string
	by            trace.Party
	nth           int // among those that read alike in one message
}

func readAlike(a finding.Finding) func(finding.Finding) bool {
	return func(b finding.Finding) bool { return a.Rule.ID == b.Rule.ID && a.Message == b.Message }
}

// gatherFindings makes one finding of each defect, at the party that made it. Only that party's messages keep their marks.
func (c *call) gatherFindings() {
	known := map[defect]int{} // indices of c.Findings
	kept := make([][]finding.Finding, len(c.Entries))
	for i, e := range c.Entries {
		for n, f := range e.Findings {
			d := defect{rule: f.Rule.ID, message: f.Message, by: c.Entries[c.madeIn(i, f)].From}
			if d.by == e.From && c.sightings[i].source != none && slices.Contains(orderRules, d.rule) || c.isUnchecked(f) || c.Waived.Accept(f) {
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
				c.countAgain(at)
			} else {
				at, known[d] = len(c.Findings), len(c.Findings)
				c.addFinding(f, e.From)
			}
			if c.Overview.Senders[at] == e.From {
				kept[i] = append(kept[i], f)
			}
		}
	}
	for i := range c.Entries {
		c.Entries[i].Findings = kept[i]
	}
}

// madeIn follows a finding back along the way of its message, to the first sighting that draws it.
func (c *call) madeIn(i int, f finding.Finding) int {
	for source := c.sightings[i].source; source != none; source = c.sightings[source].source {
		if slices.ContainsFunc(c.Entries[source].Findings, readAlike(f)) {
			i = source
		}
	}
	return i
}

func (c *call) isUnchecked(f finding.Finding) bool {
	return slices.ContainsFunc(c.unchecked, func(start string) bool { return strings.HasPrefix(f.Rule.ID, start) })
}

func (c *call) addFinding(f finding.Finding, by trace.Party) {
	c.Findings, c.Overview.Senders = append(c.Findings, f), append(c.Overview.Senders, by)
}

func (c *call) countAgain(i int) { c.Findings[i].Count = max(c.Findings[i].Count, 1) + 1 }

// addMediaFinding counts a finding with one that reads alike, if it has the same sender or a relay only passed it on.
// The legs next to the user agents must come first.
func (c *call) addMediaFinding(f finding.Finding, by trace.Party) {
	if c.Waived.Accept(f) {
		return
	}
	for i, earlier := range c.Findings {
		if readAlike(f)(earlier) && (c.Overview.Senders[i] == by || c.isProxy(by)) {
			c.countAgain(i)
			return
		}
	}
	c.addFinding(f, by)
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
