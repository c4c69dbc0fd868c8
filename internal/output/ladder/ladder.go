// Package ladder draws the call flow of a trace: as text, as SVG and as Mermaid.
package ladder

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Folded is the kind of the row that stands for a whole preamble.
const Folded trace.Kind = "folded"

// Mark is the worst that was found on a row.
type Mark string

// The marks.
const (
	Clean  Mark = ""
	Warned Mark = "WARN"
	Failed Mark = "FAIL"
)

// Ladder is a trace laid out in rows. All of its text is safe to print.
type Ladder struct {
	Title   string
	Parties []string
	Rows    []Row
	Width   int // the columns that Text may fill; 0 for terminal.DefaultWidth
}

// Row is one line of a ladder.
type Row struct {
	At             time.Duration
	Kind           trace.Kind
	Step           string
	Call           string // empty unless the run has several
	Label          string // as it is drawn: "re-INVITE"
	Name           string // as reports give it: "INVITE"
	From, To       int    // indices of Ladder.Parties
	Summary        string // of the bodies
	Retransmission bool
	Lost           bool
	Mark           Mark
}

// New lays a trace out, with a row for each entry.
func New(t *trace.Trace) Ladder {
	l := Ladder{Title: terminal.Safe(strings.TrimSpace(t.ID + "  " + t.Title))}
	parties := slices.Clone(t.Parties)
	column := func(p trace.Party) int {
		if !slices.Contains(parties, p) {
			parties = append(parties, p)
		}
		return slices.Index(parties, p)
	}
	inDialog := reinvites{}
	for _, e := range t.Entries {
		r := Row{At: e.At, Kind: e.Kind, Step: terminal.Safe(e.Step), Call: terminal.Safe(e.Call), Label: terminal.Safe(label(e)), Mark: markOf(e.Findings)}
		if r.Name = r.Label; e.Kind == trace.Message {
			r.From, r.To = column(e.From), column(e.To)
			r.Retransmission, r.Lost = e.Retransmission, e.Lost
			if m, err := sip.Parse(e.Raw); err == nil {
				if r.Label = inDialog.relabel(r.Label, m); !e.Retransmission {
					r.Summary = terminal.Safe(summarise(m, e.SDP))
				}
			}
		}
		l.Rows = append(l.Rows, r)
	}
	for _, p := range parties {
		l.Parties = append(l.Parties, terminal.Safe(string(p)))
	}
	return l
}

// NewFolded is New with the preamble as one row, unless something was found in it.
func NewFolded(t *trace.Trace) Ladder {
	l := New(t)
	if n, text := Fold(t); n > 0 && !PreambleHasFinding(t) {
		l.Rows = slices.Replace(l.Rows, 0, n, Row{At: l.Rows[0].At, Kind: Folded, Label: text})
	}
	return l
}

// Fold returns how many leading entries are the preamble, and the line that stands for them.
func Fold(t *trace.Trace) (entries int, text string) {
	messages := 0
	for _, e := range t.Entries {
		if e.Section != trace.Preamble {
			break
		}
		entries++
		if e.Kind == trace.Message && !e.Retransmission {
			messages++
		}
	}
	name := strings.TrimSpace("preamble " + strings.Join(t.Preambles, ", "))
	return entries, terminal.Safe(name) + ": " + terminal.Count(messages, "message")
}

// PreambleHasFinding reports whether folding the preamble would hide a finding.
func PreambleHasFinding(t *trace.Trace) bool {
	return slices.ContainsFunc(t.Findings, func(f finding.Finding) bool { return f.Preamble }) ||
		slices.ContainsFunc(t.Entries, func(e trace.Entry) bool { return e.Section == trace.Preamble && len(e.Findings) > 0 })
}

func label(e trace.Entry) string {
	switch {
	case e.Kind == trace.Action:
		return "user: " + e.Label
	case e.Kind == trace.Skipped:
		return "skipped: " + e.Label
	case e.Kind == trace.Watch && e.Lasts > 0:
		return fmt.Sprintf("%s (%s s)", e.Label, strconv.FormatFloat(e.Lasts.Round(100*time.Millisecond).Seconds(), 'f', -1, 64))
	default:
		return e.Label
	}
}

func markOf(findings []finding.Finding) Mark {
	switch {
	case slices.ContainsFunc(findings, finding.Finding.Fails):
		return Failed
	case len(findings) > 0:
		return Warned
	default:
		return Clean
	}
}

// remarks is what stands beside an arrow, the mark aside.
func (r Row) remarks() string {
	var words []string
	if r.Retransmission {
		words = append(words, "retransmitted")
	}
	if r.Lost {
		words = append(words, "lost")
	}
	if r.Summary != "" {
		words = append(words, r.Summary)
	}
	return strings.Join(words, "; ")
}

// stepAndCall reads "3", or "3 [B]" in a run with several calls.
func (r Row) stepAndCall() string {
	if r.Call == "" {
		return r.Step
	}
	return strings.TrimSpace(r.Step + " [" + r.Call + "]")
}

func seconds(d time.Duration) string { return strconv.FormatFloat(d.Seconds(), 'f', 3, 64) }

// shorten cuts s to at most n characters.
func shorten(s string, n int) string {
	if runes := []rune(s); len(runes) > n {
		return string(runes[:n-1]) + "…"
	}
	return s
}
