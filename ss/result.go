package ss

import (
	"bytes"
	"errors"
	"strings"
	"time"

	sipgo "github.com/emiago/sipgo/sip"
	pionsdp "github.com/pion/sdp/v3"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// Verdict is the outcome of a case or of a test purpose.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive" // something that the case needs was not judged
	Error        Verdict = "error"        // the case or the tester is at fault
)

// Result is one case played.
type Result struct {
	ID        string
	Verdict   Verdict
	Findings  []Finding // warnings included
	Simulated time.Duration

	Purposes []Purpose
	// Unjudged names what the case should have judged and did not, such as "media" or "TP2".
	Unjudged []string
	Media    []Flow
	// Messages are those that went over the wire, in order. Retransmissions are left out.
	Messages []Message

	trace *trace.Trace
}

// Finding is one breach of a rule. Its fields are the keys of a finding in "imsloop run --json".
type Finding struct {
	Step     string
	Side     string // "ue" or "case"
	Rule     string
	Level    string // "shall" fails, "should" warns
	Basis    string // "read", "derived", "unverified" or "added"
	Source   string
	Message  string
	Expected string
	Actual   string
}

// Purpose is the outcome of one test purpose.
type Purpose struct {
	ID, Text string
	Verdict  Verdict
}

// Flow is what one party sent on one m= line while one agreement stood.
type Flow struct {
	FromUE      bool
	Stream      int    // the m= line, from 0
	Kind, Codec string // such as "audio" and "AMR-WB"
	Phase       string // "waiting", "active", "held", "resumed" or "removed"
	Start, End  time.Duration

	RTP, LostRTP, RTCP int
	Jitter             time.Duration
}

// Message is one SIP message.
type Message struct {
	At     time.Duration
	FromUE bool
	Step   string // empty for one that no numbered step has
	Raw    []byte
}

// SIP parses the message with sipgo. It is a *sip.Request or a *sip.Response.
func (m Message) SIP() (sipgo.Message, error) { return sipgo.ParseMessage(m.Raw) }

// SDP parses the message's session description, also out of a multipart body, with pion/sdp.
func (m Message) SDP() (*pionsdp.SessionDescription, error) {
	parsed, err := sip.Parse(m.Raw)
	if err != nil {
		return nil, err
	}
	part, found := parsed.SDP()
	if !found {
		return nil, errors.New("the message has no SDP")
	}
	var d pionsdp.SessionDescription
	// A part's last line break belongs to the boundary, and pion/sdp wants one.
	if err := d.UnmarshalString(strings.TrimRight(string(part.Body), "\r\n") + "\r\n"); err != nil {
		return nil, err
	}
	return &d, nil
}

// String is the ladder with its findings, as "imsloop run" prints it.
func (r Result) String() string {
	if r.trace == nil {
		return ""
	}
	return report.Text{}.Case(r.trace)
}

// ResultOf draws a Result from the record of a run. It serves package scenarios.
func ResultOf(t *trace.Trace) Result {
	r := Result{ID: t.ID, Verdict: Verdict(t.Verdict), Simulated: t.Duration, Unjudged: t.Unjudged, trace: t}
	for _, f := range report.NewFindings(t.Findings) {
		r.Findings = append(r.Findings, Finding{
			Step: f.Step, Side: string(f.Side), Rule: f.Rule, Level: string(f.Level), Basis: string(f.Basis),
			Source: f.Source, Message: f.Message, Expected: f.Expected, Actual: f.Actual,
		})
	}
	for _, p := range t.Purposes {
		r.Purposes = append(r.Purposes, Purpose{ID: p.ID, Text: p.Text, Verdict: Verdict(p.Verdict)})
	}
	for _, f := range t.Flows {
		for _, p := range f.Phases {
			r.Media = append(r.Media, Flow{
				FromUE: f.From == trace.UE, Stream: f.Stream, Kind: string(f.Kind), Codec: string(f.Codec), Phase: string(p.Name),
				Start: p.From, End: p.To, RTP: p.Packets, LostRTP: p.Lost, RTCP: p.RTCP, Jitter: p.Jitter,
			})
		}
	}
	for _, e := range t.Entries {
		if e.Kind == trace.Message && !e.Retransmission {
			r.Messages = append(r.Messages, Message{At: e.At, FromUE: e.From == trace.UE, Step: e.Step, Raw: bytes.Clone(e.Raw)})
		}
	}
	return r
}
