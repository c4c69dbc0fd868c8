package main

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// A misprint that gives another legal value is left out. That is decided from the text alone, before validate has seen it,
// so that those which it would have found are left out with those which it would have missed.

// freedom is a place in a line where any number is as legal as another. The pattern's group is that place.
type freedom struct {
	reason  string
	pattern *regexp.Regexp
	sent    bool // only in what the SS sends: in a check, another value is another demand
}

var freedoms = []freedom{
	{reason: "another time", pattern: regexp.MustCompile(`(?:watch|pause|wait|timeout|not-before|delay|inactivity): ([\d.hms]+)`)},
	{reason: "other digits or another rate for the user", pattern: regexp.MustCompile(`user: \S+ (.*)`)},
	{reason: "another RTCP bandwidth or interval", pattern: regexp.MustCompile(`(?:b=R[RS]:|trr-int )(\d+)`), sent: true},
	{reason: "another session ID or first version", pattern: regexp.MustCompile(`o=\S+ (\d+ \d*)`), sent: true},
	{reason: "another number of seconds", pattern: regexp.MustCompile(`(?i)(?:^\s*(?:Min-)?Expires: |Retry-After: |expires[=:] ?)(\d+)`), sent: true},
}

func (m misprint) whyLegal() string {
	switch m.kind {
	case stepDeleted:
		return m.whyNotMissed()
	case sidesExchanged:
		return ""
	default:
	}
	if m.in.isSent(m.line) && wholeFrames.MatchString(m.changedLine()) && m.kind == digitDropped {
		return "another maxptime of whole frames"
	}
	line := m.in.lines[m.line]
	if m.in.section(m.line) == "errata" && indentOf(line) == 2 && !m.in.refersTo(strings.Trim(line, " :")) {
		return "another name for an erratum that nothing refers to"
	}
	for _, f := range freedoms {
		if f.sent && !m.in.isSent(m.line) || m.kind != digitDropped {
			continue
		}
		for _, at := range f.pattern.FindAllStringSubmatchIndex(line, -1) {
			if at[2] <= m.from && m.to <= at[3] && m.leavesANumber() {
				return f.reason
			}
		}
	}
	return ""
}

var wholeFrames = regexp.MustCompile(`^\s*a=maxptime:\d*[2468]0\b`)

// whyNotMissed tells the steps without which the very same case is played.
func (m misprint) whyNotMissed() string {
	entry := strings.Join(withoutFreeText(m.in.lines)[m.from:m.to], " ")
	switch isLast := m.to == len(m.in.lines) || m.in.section(m.to) != m.in.section(m.from); {
	case strings.Contains(entry, " printed: "):
		return "a step that only the print has, and that is not played"
	case isLast && strings.TrimSuffix(strings.Join(strings.Fields(entry), " "), " why:") == "- watch: rtcp":
		return "a last watch: rtcp, which the SS makes by itself"
	}
	return ""
}

// leavesANumber is false where the only digit of a number is dropped.
func (m misprint) leavesANumber() bool {
	line := " " + m.in.lines[m.line] + " "
	before, after := line[m.from], line[m.to+1]
	return isDigit(before) || isDigit(after) || before == '.' || after == '.'
}

func (o *original) refersTo(erratum string) bool {
	reference := regexp.MustCompile(`(erratum|printed):? ` + regexp.QuoteMeta(erratum) + `\b`)
	return slices.ContainsFunc(o.lines, reference.MatchString)
}

// isSent reports whether a line is a row of a message of the SS.
func (o *original) isSent(line int) bool {
	here := o.plan.File.Name + ":" + strconv.Itoa(line+1)
	for _, s := range o.plan.Steps {
		if s.Kind != casefile.Send {
			continue
		}
		for _, r := range s.Forms[0].Headers.Rows {
			if casefile.Cite(r.At) == here {
				return true
			}
		}
		for i := 0; s.SDP != nil && i < len(s.SDP.Rows); i++ {
			if casefile.Cite(s.SDP.Rows[i].At) == here {
				return true
			}
		}
	}
	return false
}
