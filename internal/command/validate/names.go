package validate

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/known"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// The rules about the names and values that a case uses.
const (
	ruleMisprint    = "case.misprint"
	ruleUnknownName = "case.unknown-name"
	ruleValue       = "case.value"
)

// nameCheck looks up the words of a plan in the table of known names.
type nameCheck struct {
	plan     *casefile.Plan
	step     *casefile.Step
	findings []finding.Finding
}

func nameFindings(plan *casefile.Plan) []finding.Finding {
	c := nameCheck{plan: plan}
	seen := map[*table.Row]bool{}
	for _, s := range plan.Steps {
		c.step = s
		c.startLines()
		c.condition(s.If, s.At)
		c.condition(s.SDPIf, s.At)
		for _, r := range rowsOf(s) {
			if !seen[r.Row] && !r.Printed && !r.Extension {
				seen[r.Row] = true
				c.row(r)
			}
		}
	}
	return c.findings
}

func (c *nameCheck) report(at finding.Position, problems []known.Problem) {
	for _, p := range problems {
		f := defect(ruleMisprint, at, c.step.Place, p.String())
		f.Rule.Source, f.Preamble = p.Source, c.step.Preamble
		switch p.Kind {
		case known.Illegal:
			f.Rule.ID = ruleValue
		case known.Unknown:
			f.Rule.ID, f.Rule.Level, f.Rule.Source = ruleUnknownName, finding.Should, "docs/rules.md"
			if at != c.step.At {
				f.Message += "; if it is a true extension, tag the row [extension]"
			}
		default:
		}
		if !slices.ContainsFunc(c.findings, func(g finding.Finding) bool { return g.At == f.At && g.Message == f.Message }) {
			c.findings = append(c.findings, f)
		}
	}
}

func (c *nameCheck) startLines() {
	for _, method := range c.step.Tolerates {
		c.report(c.step.At, known.Method(method))
	}
	for _, f := range c.step.Forms {
		if f.Status == 0 {
			c.report(c.step.At, known.Method(f.Method))
		} else {
			c.report(c.step.At, known.Status(f.Status))
		}
	}
}

func (c *nameCheck) condition(condition *table.Condition, at finding.Position) {
	for t := range condition.Terms {
		c.report(at, known.Header(t.Header, ""))
	}
}

func (c *nameCheck) row(r row) {
	c.condition(r.If, r.At)
	if r.header != nil {
		for _, value := range alternatives(r.header.Want) {
			c.report(r.At, fieldProblems(r.header.Field, value))
		}
		return
	}
	c.section(r.sdp)
	for _, line := range sdpAlternatives(r.sdp) {
		for _, codec := range c.codecsOf(r.sdp) {
			c.report(r.At, known.SDPLine(line, codec))
		}
	}
}

func fieldProblems(f table.Field, value string) []known.Problem {
	switch {
	case f.Header == table.ReasonPhrase:
		return nil
	case f.Header == table.Body:
		return append(known.MediaType(f.MediaType), known.Header(f.Param, value)...)
	case f.Part == table.Whole && f.Param == "":
		return known.Header(f.Header, value)
	case f.Part == table.Whole:
		return known.HeaderParameter(f.Header, f.Param, value)
	}
	var problems []known.Problem
	if f.Header != table.RequestURI {
		problems = known.Header(f.Header, "")
	}
	switch {
	case f.Part == table.URI && f.Param != "":
		return append(problems, known.URIParameter(f.Param, value)...)
	case f.Part == table.URI:
		return append(problems, known.URI(value)...)
	case f.Part == table.Transport:
		return append(problems, known.Transport(value)...)
	case f.Part == table.AccessType:
		return known.Header(f.Header, value)
	}
	return problems
}

// alternatives spells a value out so that each of its choices appears once, with a wildcard for any other placeholder.
func alternatives(w table.Want) []string {
	if w.Kind != table.Like {
		return []string{""}
	}
	count := 1
	for _, piece := range w.Pattern {
		count = max(count, len(piece.Choices))
	}
	texts := make([]string, count)
	for i := range texts {
		for _, piece := range w.Pattern {
			switch piece.Kind {
			case table.Literal:
				texts[i] += piece.Text
			case table.Choice:
				texts[i] += piece.Choices[min(i, len(piece.Choices)-1)]
			default:
				texts[i] += known.Wildcard
			}
		}
	}
	return texts
}

func sdpAlternatives(r *table.SDPRow) []string {
	if r.Absent && r.Text == r.Key { // "a=des:qos local [absent]" names a line, and leaves out its values
		name, _, _ := strings.Cut(r.Key, ":")
		return []string{name}
	}
	texts := alternatives(r.Want)
	if r.Param == "" {
		return texts
	}
	if strings.HasPrefix(r.Param, "(") { // a named test of the whole line
		return nil
	}
	for i, value := range texts {
		texts[i] = "a=fmtp:0 " + r.Param + "=" + value
	}
	return texts
}

// codecsOf names the codecs that an fmtp row may be about. It is one empty name if the table does not say.
func (c *nameCheck) codecsOf(r *table.SDPRow) []string {
	rtpmap := r.Codec
	if _, arg, _ := strings.Cut(r.Text, ":"); c.step.Kind == casefile.Send && !strings.HasPrefix(arg, "(") {
		payloadType, _, _ := strings.Cut(arg, " ")
		rtpmap = nil
		for _, other := range c.step.SDP.Rows {
			if other.Section == r.Section && strings.HasPrefix(other.Text, table.KeyRTPMap+":"+payloadType+" ") {
				rtpmap = other
			}
		}
	}
	if r.Key != table.KeyFMTP || rtpmap == nil {
		return []string{""}
	}
	codecs := alternatives(rtpmap.Want)
	for i, line := range codecs {
		_, encoding, _ := strings.Cut(line, " ")
		codecs[i], _, _ = strings.Cut(encoding, "/")
	}
	return codecs
}

// section judges the m= line that a row stands under. One that only names a stream is no row, and is looked for in the file.
func (c *nameCheck) section(r *table.SDPRow) {
	if r.Section == table.Session || r.Section == table.EveryStream || r.Key == table.KeyMedia {
		return
	}
	if problems := known.Media(string(r.Section)); len(problems) > 0 {
		c.report(c.sectionStart(r.At, r.Section), problems)
	}
}

func (c *nameCheck) sectionStart(row finding.Position, kind sdp.Kind) finding.Position {
	for _, f := range c.plan.Files {
		if f.Name != row.File {
			continue
		}
		lines := strings.Split(f.Text, "\n")
		for i, line := range slices.Backward(lines[:min(row.Line, len(lines))]) {
			if strings.Contains(line, "m="+string(kind)) {
				return finding.Position{File: row.File, Line: i + 1}
			}
		}
	}
	return row
}
