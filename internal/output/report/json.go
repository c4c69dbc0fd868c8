// Package report writes the outcome of runs: for a terminal, as JSON and as JUnit XML.
package report

import (
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Format is the version of the JSON documents. Keys are added without raising it.
const Format = 1

// Document is what --json prints and report.json holds: the cases of a run, or the files of an inspection.
type Document struct {
	Format int             `json:"format"`
	Cases  []Case          `json:"cases,omitzero"`
	Files  []InspectedFile `json:"files,omitzero"`
}

// Case is the outcome of one case, or of one call in a capture.
type Case struct {
	ID          string          `json:"id"`
	Title       string          `json:"title"`
	Verdict     finding.Verdict `json:"verdict"`
	Seed        uint64          `json:"seed"`
	SimulatedMS int64           `json:"simulated_ms"`
	Purposes    []Purpose       `json:"purposes"`
	Findings    []Finding       `json:"findings"`
	Media       []Flow          `json:"media"`
	Notes       []string        `json:"notes"`
	Skipped     string          `json:"skipped,omitempty"` // why the case was not played
	Unjudged    []string        `json:"unjudged,omitempty"`
	Waived      Waivers         `json:"waived,omitempty"`
	IdleFault   string          `json:"idle_fault,omitempty"` // the UE's fault, if it changed nothing

	Mutants    *Mutants    `json:"mutants,omitempty"`
	Variations []Variation `json:"variations,omitzero"`
	Unreached  []Branch    `json:"unreached,omitzero"`
	// PrintedDefects groups the findings of a clause that was validated as printed.
	PrintedDefects []PrintedDefect `json:"printed_defects,omitzero"`

	// Folder, with forward slashes and relative to report.json, holds the Outputs.
	Folder  string   `json:"folder,omitempty"`
	Outputs []string `json:"outputs,omitempty"`
}

// Purpose is the outcome of a test purpose.
type Purpose struct {
	ID      string          `json:"id"`
	Text    string          `json:"text"`
	Verdict finding.Verdict `json:"verdict"`
}

// Place is a line of a case file.
type Place struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

// Finding is one breach of a rule.
type Finding struct {
	Step     string        `json:"step"`
	Side     finding.Side  `json:"side"`
	Rule     string        `json:"rule"`
	Level    finding.Level `json:"level"`
	Basis    finding.Basis `json:"basis"`
	Source   string        `json:"source"`
	Message  string        `json:"message"`
	Expected string        `json:"expected"`
	Actual   string        `json:"actual"`

	Fails       bool   `json:"fails"`
	Setting     string `json:"setting,omitempty"`
	Count       int    `json:"count,omitempty"`
	Subject     string `json:"subject,omitempty"`
	Purpose     string `json:"purpose,omitempty"`
	Preamble    bool   `json:"preamble,omitempty"`
	MessageLine int    `json:"message_line,omitempty"`
	MessageText string `json:"message_text,omitempty"`
	Place
}

// Flow is one direction of one media stream.
type Flow struct {
	Stream    int     `json:"stream"`
	Kind      string  `json:"kind"`
	From      string  `json:"from"`
	To        string  `json:"to"`
	Codec     string  `json:"codec"`
	Synthetic bool    `json:"synthetic"`
	Digits    string  `json:"digits,omitempty"`
	Phases    []Phase `json:"phases"`
}

// Phase counts what flowed while one agreement stood.
type Phase struct {
	Name     trace.PhaseName `json:"name"`
	FromMS   int64           `json:"from_ms"`
	ToMS     int64           `json:"to_ms"`
	Packets  int             `json:"packets"`
	Octets   int             `json:"octets"`
	Lost     int             `json:"lost"`
	JitterMS float64         `json:"jitter_ms"`
	RTCP     int             `json:"rtcp"`
}

// NewCase summarises a trace. All of its text is safe to print.
func NewCase(t *trace.Trace) Case {
	c := Case{
		ID: terminal.Safe(t.ID), Title: terminal.Safe(t.Title), Verdict: t.Verdict, Seed: t.Seed,
		SimulatedMS: t.Duration.Milliseconds(),
		Purposes:    each(t.Purposes, newPurpose),
		Findings:    NewFindings(t.Findings),
		Media:       each(t.Flows, newFlow),
		Notes:       each(t.Notes, terminal.Safe),
		Unjudged:    each(t.Unjudged, terminal.Safe),
		Waived:      newWaivers(t.Waived),
		IdleFault:   t.IdleFault,
	}
	if t.Verdict == finding.Skipped {
		c.Skipped = strings.Join(c.Notes, "; ")
	}
	if v := t.Validation; v != nil {
		c.Mutants, c.Variations, c.Unreached = newMutants(v), each(v.Variations, newVariation), each(v.Unreached, newBranch)
		c.PrintedDefects = newPrintedDefects(v)
	}
	return c
}

// NewFindings gives findings their JSON form, in text that is safe to print.
func NewFindings(findings []finding.Finding) []Finding { return each(findings, newFinding) }

func newFinding(f finding.Finding) Finding {
	return Finding{
		Step: terminal.Safe(f.Step), Side: f.Side,
		Rule: terminal.Safe(f.Rule.ID), Level: f.Rule.Level, Basis: f.Rule.Basis, Source: terminal.Safe(f.Rule.Source),
		Message: terminal.Safe(f.Message), Expected: terminal.Safe(f.Expected), Actual: terminal.Safe(f.Actual),
		Fails: f.Fails(), Count: f.Count, Subject: terminal.Safe(f.Subject), Purpose: terminal.Safe(f.Purpose), Preamble: f.Preamble,
		MessageLine: f.Line, MessageText: terminal.Safe(f.Text), Place: newPlace(f.At), Setting: terminal.Safe(f.Rule.Setting),
	}
}

// newPlace gives a position its JSON form.
func newPlace(at finding.Position) Place { return Place{File: terminal.Safe(at.File), Line: at.Line} }

func newPurpose(p trace.Purpose) Purpose {
	return Purpose{ID: terminal.Safe(p.ID), Text: terminal.Safe(p.Text), Verdict: p.Verdict}
}

func newFlow(f trace.Flow) Flow {
	return Flow{
		Stream: f.Stream, Kind: terminal.Safe(string(f.Kind)),
		From: terminal.Safe(string(f.From)), To: terminal.Safe(string(f.To)),
		Codec: terminal.Safe(string(f.Codec)), Synthetic: f.Synthetic, Digits: terminal.Safe(f.Digits),
		Phases: each(f.Phases, func(p trace.Phase) Phase {
			return Phase{
				Name: p.Name, FromMS: p.From.Milliseconds(), ToMS: p.To.Milliseconds(),
				Packets: p.Packets, Octets: p.Octets, Lost: p.Lost, RTCP: p.RTCP,
				JitterMS: float64(p.Jitter/time.Microsecond) / 1000,
			}
		}),
	}
}

// each converts a list. The result is never nil, so that JSON has [] and not null.
func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}
