package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// File is what inspect made of one file.
type File struct {
	Name     string
	Messages int               // SIP messages
	Findings []finding.Finding // those that belong to none of the calls
	Notes    []string          // what could not be read or checked, and why
	Calls    []*trace.Trace
	// Waived counts the waived findings that are counted in none of Calls.
	Waived trace.Waivers
	// Unlisted counts the calls that are left out of Calls, because a terminal would show nothing of them.
	Unlisted int
	// PastLimit says that a message was too large to judge, so that the file cannot pass.
	PastLimit bool
	// NothingJudged says that a capture held no SIP message that could be read, so that it cannot pass either.
	NothingJudged bool
}

// InspectedFile is the JSON form of a File.
type InspectedFile struct {
	File     string          `json:"file"`
	Verdict  finding.Verdict `json:"verdict"`
	Messages int             `json:"messages"`
	Findings []Finding       `json:"findings"` // all of them, those of the calls included
	Notes    []string        `json:"notes"`
	Calls    []Case          `json:"calls"`
	Waived   Waivers         `json:"waived,omitempty"` // the sums, those of the calls included
}

// NewInspectedFile summarises a file. All of its text is safe to print.
func NewInspectedFile(f File) InspectedFile {
	out := InspectedFile{
		File: terminal.Safe(f.Name), Verdict: finding.Pass, Messages: f.Messages,
		Findings: NewFindings(f.Findings), Notes: each(f.Notes, terminal.Safe), Calls: each(f.Calls, NewCase),
	}
	if f.PastLimit || f.NothingJudged {
		out.Verdict = finding.Inconclusive
	}
	out.Waived.Add(newWaivers(f.Waived))
	for _, call := range out.Calls {
		out.Waived.Add(call.Waived)
		out.Findings = append(out.Findings, call.Findings...)
	}
	if slices.ContainsFunc(out.Findings, func(f Finding) bool { return f.Fails }) {
		out.Verdict = finding.Fail
	}
	return out
}

// MaxLadders is the most calls of one file that are drawn on a terminal. Further calls show their findings only.
const MaxLadders = 20

// File shows an inspected file: its calls, and then what concerns the file as a whole.
func (t Text) File(f File) string {
	summary := NewInspectedFile(f)
	var blocks []string
	for i, call := range f.Calls {
		if c := summary.Calls[i]; i < MaxLadders {
			c.Waived = slices.DeleteFunc(slices.Clone(c.Waived), func(w Waiver) bool { return w.Fired == 0 })
			blocks = append(blocks, t.details(call, c)...)
		} else {
			blocks = append(blocks, t.findings(c, c.Findings))
		}
	}
	notes := summary.Notes
	if calls := len(f.Calls) + f.Unlisted; calls > MaxLadders {
		notes = append(notes, fmt.Sprintf("only the first %d of %d calls are drawn; --json and --out report on all", MaxLadders, calls))
	}
	whole := Case{ID: summary.File, Verdict: summary.Verdict}
	counts := join(", ", terminal.Count(f.Messages, "SIP message"), countFindings(summary.Findings), summary.Waived.count())
	return paragraphs(append(blocks,
		t.findings(whole, summary.Findings[:len(f.Findings)]),
		t.Waivers(summary.Waived),
		t.notes(notes),
		strings.Join([]string{t.verdict(summary.Verdict, 0), summary.File + ":", counts}, " ")+"\n")...)
}
