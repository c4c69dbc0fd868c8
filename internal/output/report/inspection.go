package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// File is what inspect made of one file.
type File struct {
	Name     string
	Messages int               // SIP messages
	Findings []finding.Finding // those that belong to none of the calls
	Notes    []string          // what could not be read or checked, and why
	// Unjudged says what keeps the file from passing, such as that it held no SIP message. It is empty if nothing does.
	Unjudged string
	// Waived counts the waived findings that are counted in none of Calls.
	Waived trace.Waivers

	Calls []*trace.Trace // in the order of the file, each with its Overview
	// Unlisted counts the calls that are left out of Calls, because a terminal would not show them.
	// Outcomes, Failures and Defects cover those too.
	Unlisted int
	Outcomes map[trace.CallOutcome]int
	Failures [kinds]int // by Kind
	Defects  []Defect

	Streams []trace.Stream
	Keys    []esp.Row // of the security associations that were opened, when they were asked for
}

// InspectedFile is the JSON form of a File.
type InspectedFile struct {
	File     string          `json:"file"`
	Verdict  finding.Verdict `json:"verdict"`
	Messages int             `json:"messages"`
	Findings []Finding       `json:"findings"` // all of them, those of the calls included
	Notes    []string        `json:"notes"`
	Calls    []InspectedCall `json:"calls"`
	Streams  []Stream        `json:"streams,omitempty"`
	Waived   Waivers         `json:"waived,omitempty"` // the sums, those of the calls included
}

// InspectedCall is a call in the form of a case, and its row in the table of calls.
type InspectedCall struct {
	Case
	Overview
}

// Overview is the JSON form of a trace.Overview.
type Overview struct {
	Number     int               `json:"number"`
	CallID     string            `json:"call_id"`
	Method     string            `json:"method"`
	From       string            `json:"from"`
	To         string            `json:"to"`
	AtMS       *int64            `json:"at_ms,omitempty"` // text has no times
	Outcome    trace.CallOutcome `json:"outcome"`
	DurationMS *int64            `json:"duration_ms,omitempty"` // of a call that was answered
	Codecs     []string          `json:"codecs"`
	Ending     *Ending           `json:"ending,omitempty"`
	Proxies    []Proxy           `json:"proxies,omitempty"`
}

// Ending is the message that refused or ended a call, and what explains it.
type Ending struct {
	Status   int         `json:"status,omitempty"`
	Message  string      `json:"message,omitempty"`
	Step     string      `json:"step,omitempty"`
	By       string      `json:"by,omitempty"`
	Reasons  []string    `json:"reasons"`
	Warnings []string    `json:"warnings"`
	Cause    trace.Cause `json:"cause,omitempty"`
	Evidence string      `json:"evidence,omitempty"`
}

// Proxy is a party that passed messages on.
type Proxy struct {
	Party   string   `json:"party"`
	Changes []Change `json:"changes"`
}

// Change is how some messages differed after a proxy.
type Change struct {
	Messages []string `json:"messages"`
	Added    []string `json:"added"`
	Removed  []string `json:"removed"`
	Changed  []string `json:"changed"`
}

// Stream is RTP that no offer and answer in the capture describes.
type Stream struct {
	From        string  `json:"from"`
	To          string  `json:"to"`
	SSRC        string  `json:"ssrc"`
	PayloadType uint8   `json:"payload_type"`
	ClockRate   int     `json:"clock_rate"`
	FromMS      int64   `json:"from_ms"`
	ToMS        int64   `json:"to_ms"`
	Packets     int     `json:"packets"`
	Lost        int     `json:"lost"`
	JitterMS    float64 `json:"jitter_ms"`
}

// NewFileSummary is the JSON form of a file without its calls and their findings. All of its text is safe to print.
func NewFileSummary(f File) InspectedFile {
	out := InspectedFile{
		File: terminal.Safe(f.Name), Verdict: finding.Pass, Messages: f.Messages, Findings: NewFindings(f.Findings),
		Notes: each(f.Notes, terminal.Safe), Calls: []InspectedCall{}, Streams: each(f.Streams, newStream),
	}
	out.Waived.Add(newWaivers(f.Waived))
	for _, call := range f.Calls {
		out.Waived.Add(newWaivers(call.Waived))
	}
	switch {
	case slices.ContainsFunc(f.Findings, finding.Finding.Fails), slices.ContainsFunc(f.Defects, func(d Defect) bool { return d.Fails }):
		out.Verdict = finding.Fail
	case f.Unjudged != "":
		out.Verdict = finding.Inconclusive
	}
	return out
}

// NewInspectedCall summarises a call, in text that is safe to print.
func NewInspectedCall(t *trace.Trace) InspectedCall {
	return InspectedCall{NewCase(t), NewOverview(t.Overview)}
}

// NewOverview gives a row of the table of calls its JSON form, in text that is safe to print.
func NewOverview(o *trace.Overview) Overview {
	out := Overview{
		Number: o.Number, CallID: terminal.Safe(o.CallID), Method: terminal.Safe(o.Method), From: terminal.Safe(o.From), To: terminal.Safe(o.To),
		Outcome: o.Outcome, Codecs: each(o.Codecs, terminal.Safe), Proxies: each(o.Proxies, newProxy),
	}
	if o.Timed {
		out.AtMS = new(o.At.Milliseconds())
	}
	if o.Timed && (o.Lasted > 0 || o.Outcome == trace.Answered) {
		out.DurationMS = new(o.Lasted.Milliseconds())
	}
	if e := o.Ending; e != nil {
		out.Ending = &Ending{
			Status: e.Status, Message: terminal.Safe(e.Message), Step: e.Step, By: terminal.Safe(string(e.By)),
			Reasons: each(e.Reasons, terminal.Safe), Warnings: each(e.Warnings, terminal.Safe), Cause: e.Cause, Evidence: terminal.Safe(e.Evidence),
		}
	}
	return out
}

func newProxy(p trace.Proxy) Proxy {
	return Proxy{Party: terminal.Safe(string(p.Party)), Changes: each(p.Changes, func(c trace.Change) Change {
		return Change{each(c.Messages, terminal.Safe), each(c.Added, terminal.Safe), each(c.Removed, terminal.Safe), each(c.Changed, terminal.Safe)}
	})}
}

func newStream(s trace.Stream) Stream {
	return Stream{
		From: s.From.String(), To: s.To.String(), SSRC: fmt.Sprintf("0x%08x", s.SSRC), PayloadType: s.PayloadType, ClockRate: s.ClockRate,
		FromMS: s.Span.From.Milliseconds(), ToMS: s.Span.To.Milliseconds(),
		Packets: s.Packets, Lost: s.Lost, JitterMS: float64(s.Jitter/time.Microsecond) / 1000,
	}
}
