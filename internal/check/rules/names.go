package rules

import (
	"github.com/imsloop/imsloop/internal/check/known"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var nameNearMiss = should("name.near-miss", finding.Added, "docs/rules.md",
	"No name is a slip of the finger away from a known one, since a receiver ignores what it does not know. Only inspect applies it.")

// maxNamedLines is how many header fields, and how many SDP lines, of one message are looked up.
const maxNamedLines = 500

func (j *judge) nearMisses(line int, problems []known.Problem) {
	for _, p := range problems {
		if p.Kind == known.Misprint {
			j.fail(nameNearMiss, line).say(p.String()).want(p.Wanted, p.Word)
		}
	}
}

func (j *judge) headerNames(m *sip.Message) {
	if m.IsRequest() {
		j.nearMisses(m.FirstLine, known.Method(m.Method))
		j.nearMisses(m.FirstLine, known.URI(m.RequestURI.String()))
	}
	j.fieldNames(m.Headers)
	if isMultipart(m) {
		for _, p := range m.Parts() {
			j.fieldNames(p.Headers)
		}
	}
}

func (j *judge) fieldNames(headers sip.Headers) {
	for _, h := range headers[:min(len(headers), maxNamedLines)] {
		if h.Name != "CSeq" { // its method is judged in the request line
			j.nearMisses(h.Line, known.Header(h.Name, h.Value))
		}
	}
}

func (j *judge) sdpNames(d *sdp.Description) {
	budget := maxNamedLines
	judgeLines := func(lines sdp.Lines, m *sdp.Media) {
		for _, l := range lines[:min(len(lines), budget)] {
			var format sdp.Format
			if pt, _, ok := sdp.CutPayloadType(l.Arg()); ok && m != nil && l.Is('a', "fmtp") {
				format, _ = m.Format(pt)
			}
			j.nearMisses(l.Number, known.SDPLine(l.String(), string(format.Codec)))
			budget--
		}
	}
	judgeLines(d.Session, nil)
	for i := range d.Media {
		judgeLines(d.Media[i].Lines, &d.Media[i])
	}
}
