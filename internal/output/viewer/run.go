package viewer

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/output/ladder"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// none is the index of what is not there.
const none = -1

// run is a trace as the page wants it. What repeats is listed once and referred to by index.
type run struct {
	report.Case
	Seed       string      `json:"seed"` // as text, since a script's numbers stop at 53 bits
	Parties    []string    `json:"parties"`
	Fold       fold        `json:"fold"`
	Entries    []entry     `json:"entries"`
	Rules      []rule      `json:"rules"`
	Files      []string    `json:"files"`
	States     []state     `json:"states"`
	Lanes      []lane      `json:"lanes"`
	SVG        string      `json:"svg"`
	Mermaid    string      `json:"mermaid"`
	Capture    string      `json:"capture,omitempty"`
	Audio      []string    `json:"audio,omitempty"` // the names of the recordings
	Videos     []video     `json:"videos,omitempty"`
	Pictures   [][]byte    `json:"pictures,omitempty"` // a saved page has them once for all its runs
	Validation *validation `json:"validation,omitempty"`

	number int // of an inspected call in its file
}

type fold struct {
	Entries int    `json:"entries"`
	Text    string `json:"text"`
	Open    bool   `json:"open"`
}

type entry struct {
	At      float64       `json:"at"` // seconds, as all times here
	Lasts   float64       `json:"lasts,omitempty"`
	Kind    trace.Kind    `json:"kind"`
	Section trace.Section `json:"section"`
	Step    string        `json:"step"`
	Call    string        `json:"call,omitempty"`
	Label   string        `json:"label"`
	Caption string        `json:"caption,omitempty"` // what the ladder shows, where that is not Label
	Why     string        `json:"why,omitempty"`
	Mark    ladder.Mark   `json:"mark,omitempty"`
	State   int           `json:"state"`

	From           int              `json:"from"`
	To             int              `json:"to"`
	Route          string           `json:"route,omitempty"`
	Summary        string           `json:"summary,omitempty"`
	Retransmission bool             `json:"retransmission,omitempty"`
	Lost           bool             `json:"lost,omitempty"`
	Checks         []check          `json:"checks,omitempty"`
	Findings       []report.Finding `json:"findings,omitempty"`
	content
}

type rule struct {
	ID      string        `json:"id"`
	Level   finding.Level `json:"level"`
	Basis   finding.Basis `json:"basis"`
	Source  string        `json:"source"`
	Setting string        `json:"setting,omitempty"`
}

// check has short keys because a page holds tens of thousands.
type check struct {
	Rule     int    `json:"r"`
	Line     int    `json:"l,omitempty"`
	Wanted   string `json:"w,omitempty"`
	Failed   bool   `json:"x,omitempty"`
	File     int    `json:"f,omitempty"`
	FileLine int    `json:"n,omitempty"`
}

func newRun(t *trace.Trace) run {
	full, folded := ladder.New(t), ladder.NewFolded(t)
	r := run{
		Case: report.NewCase(t), Seed: strconv.FormatUint(t.Seed, 10), Parties: append([]string{}, full.Parties...),
		Entries: []entry{}, SVG: folded.SVG(), Mermaid: folded.Mermaid(),
		Lanes: newLanes(t), Validation: newValidation(t.Validation),
	}
	r.Fold.Entries, r.Fold.Text = ladder.Fold(t)
	r.Fold.Open = ladder.PreambleHasFinding(t)

	var (
		rules  table[rule]
		files  table[string]
		states table[*trace.State]
		bodies history
	)
	for i, e := range t.Entries {
		out := newEntry(e, full.Rows[i])
		out.content = bodies.read(i, e)
		if e.State != nil {
			if out.State = states.index(e.State); out.State == len(r.States) {
				r.States = append(r.States, newState(e.State, bodies.declared))
			}
		}
		for _, c := range e.Checks {
			out.Checks = append(out.Checks, check{
				Rule: rules.index(rule(c.Rule)), Line: c.Line, Wanted: terminal.Safe(c.Wanted), Failed: !c.Passed,
				File: files.index(c.At.File), FileLine: c.At.Line,
			})
		}
		r.Entries = append(r.Entries, out)
	}
	r.Rules, r.Files = rules.items, files.items
	return r
}

func newEntry(e trace.Entry, row ladder.Row) entry {
	out := entry{
		At: seconds(e.At), Lasts: seconds(e.Lasts), Kind: e.Kind, Section: e.Section, Step: row.Step, Call: row.Call, Label: row.Name,
		Why: terminal.Safe(strings.Join(strings.Fields(e.Why), " ")), Mark: row.Mark, State: none,
		From: row.From, To: row.To, Summary: row.Summary, Retransmission: row.Retransmission, Lost: row.Lost,
		Findings: report.NewFindings(e.Findings),
	}
	if row.Label != row.Name {
		out.Caption = row.Label
	}
	if e.Source.IsValid() && e.Dest.IsValid() {
		out.Route = fmt.Sprintf("%s %s → %s", e.Transport, e.Source, e.Dest)
	}
	return out
}

func safeLines(text string) []string {
	lines := []string{}
	for line := range strings.Lines(text) {
		lines = append(lines, terminal.Safe(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r")))
	}
	return lines
}

func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1000 }

// table lists values once each, in the order in which they were first seen.
type table[T comparable] struct {
	items   []T
	indices map[T]int
}

func (t *table[T]) index(item T) int {
	i, ok := t.indices[item]
	if !ok {
		if t.indices == nil {
			t.indices = map[T]int{}
		}
		i, t.indices[item] = len(t.items), len(t.items)
		t.items = append(t.items, item)
	}
	return i
}
