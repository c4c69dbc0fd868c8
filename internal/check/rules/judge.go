// Package rules holds the general rules: what the RFCs and TS 26.114 ask of any SIP exchange, whoever sends.
//
// They judge a sender only by what it can be shown to have seen, so lost, late and crossing messages
// draw no finding.
package rules

import (
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// Rule is a general rule, with what it asks in one line.
type Rule struct {
	finding.Rule
	Summary string
	// BindsCase is set for a rule with no MUST behind it that only a misprint breaks.
	// It warns a UE, and fails a case's own message.
	BindsCase bool
}

// catalogue is filled by shall, should and shouldButBindsCase while the package starts.
var catalogue []*Rule

func shall(id string, basis finding.Basis, source, summary string) *Rule {
	r := &Rule{Rule: finding.Rule{ID: id, Level: finding.Shall, Basis: basis, Source: source}, Summary: summary}
	catalogue = append(catalogue, r)
	return r
}

func should(id string, basis finding.Basis, source, summary string) *Rule {
	r := shall(id, basis, source, summary)
	r.Level = finding.Should
	return r
}

func shouldButBindsCase(id string, basis finding.Basis, source, summary string) *Rule {
	r := should(id, basis, source, summary)
	r.BindsCase = true
	return r
}

// SDP judges one description by the rules that need no other.
func SDP(d *sdp.Description) []finding.Finding {
	j := judge{lines: sdpText(d.Lines)}
	j.description(d)
	j.sdpNames(d)
	return j.findings
}

// Unreadable is the finding for bytes that sip.Parse refused with this error.
func Unreadable(raw []byte, err error) finding.Finding {
	first, _, _ := strings.Cut(string(raw[:min(len(raw), maxQuoted)]), "\n")
	return finding.Finding{Rule: syntaxStartLine.Rule, Message: err.Error(), Line: 1, Text: strings.TrimSuffix(first, "\r")}
}

const (
	// MaxFindings is how many findings one message can draw; further ones are dropped.
	MaxFindings = 100
	// maxQuoted is how many bytes of a peer's text one field of a finding holds.
	maxQuoted = 500
	// usualChecks is how many passed checks most messages have at most.
	usualChecks = 8
)

// judge gathers what the rules say of one message.
type judge struct {
	sound        *SoundLines
	descriptions *SoundDescriptions
	lines        numberedText
	keepChecks   bool
	findings     []finding.Finding
	checks       []finding.Check
}

// numberedText is what a finding quotes its line from.
type numberedText interface{ LineText(number int) string }

type sdpText sdp.Lines

func (t sdpText) LineText(number int) string { return t[number-t[0].Number].String() }

// breach is a finding that still lacks its words.
type breach finding.Finding

// check applies a rule to a line. It returns nil if the rule holds, so that words are only made for a breach.
func (j *judge) check(r *Rule, line int, holds bool) *breach {
	if !holds {
		return j.fail(r, line)
	}
	if j.keepChecks && line > 0 {
		passed := finding.Check{Rule: r.Rule, Line: line, Wanted: r.Summary, Passed: true}
		if n := len(j.checks); n == 0 || j.checks[n-1] != passed {
			if j.checks == nil {
				j.checks = make([]finding.Check, 0, usualChecks)
			}
			j.checks = append(j.checks, passed)
		}
	}
	return nil
}

func (j *judge) fail(r *Rule, line int) *breach {
	if len(j.findings) == MaxFindings {
		return new(breach)
	}
	f := finding.Finding{Rule: r.Rule, Line: line}
	if line > 0 {
		f.Text = clip(j.lines.LineText(line))
	}
	j.findings = append(j.findings, f)
	return (*breach)(&j.findings[len(j.findings)-1])
}

func (b *breach) say(message string) *breach {
	b.Message = clip(message)
	return b
}

func (b *breach) want(expected, actual string) {
	b.Expected, b.Actual = clip(expected), clip(actual)
}

func clip(s string) string {
	if len(s) <= maxQuoted {
		return s
	}
	return strings.ToValidUTF8(s[:maxQuoted], "") + "..."
}

// absent is the Actual of something that is not there.
const absent = "absent"

func orAbsent(s string) string {
	if s == "" {
		return absent
	}
	return s
}

func lineOf(m *sip.Message, header string) int {
	h, _ := m.Find(header)
	return h.Line
}
