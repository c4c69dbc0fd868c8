package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suite junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Type    finding.Verdict `xml:"type,attr"`
	Message string          `xml:"message,attr"`
	Text    string          `xml:",chardata"`
}

// WriteJUnit writes a test case for each case or inspected file. Only the verdict fail is a
// <failure>; inconclusive and error, which say nothing of the UE, are an <error>.
func (d Document) WriteJUnit(w io.Writer) error {
	suite := junitSuite{junitCounts: junitCounts{Name: "imsloop"}, Cases: each(d.Cases, newJUnitCase)}
	for _, f := range d.Files {
		c := newJUnitCase(Case{ID: f.File, Verdict: f.Verdict, Findings: f.Findings, Waived: f.Waived})
		c.Class = "inspect"
		suite.Cases = append(suite.Cases, c)
	}
	for _, c := range suite.Cases {
		suite.Tests++
		if c.Failure != nil {
			suite.Failures++
		}
		if c.Error != nil {
			suite.Errors++
		}
	}
	body, err := xml.MarshalIndent(junitSuites{junitCounts: suite.junitCounts, Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, body)
	return err
}

func newJUnitCase(c Case) junitCase {
	out := junitCase{Name: c.ID, Class: "imsloop", Time: fmt.Sprintf("%.3f", float64(c.SimulatedMS)/1000)}
	if group := path.Dir(c.ID); group != "." {
		out.Class = group
	}
	text := paragraphs(Text{}.findings(c, c.Findings), Text{}.Waivers(c.Waived), enclosed("not judged: ", strings.Join(c.Unjudged, " and "), "\n"))
	if c.Mutants != nil {
		text = paragraphs(text, Text{}.validation(c))
	}
	problem := &junitProblem{Type: c.Verdict, Message: c.figures(), Text: text}
	if i := slices.IndexFunc(c.Findings, func(f Finding) bool { return f.Fails }); i >= 0 {
		problem.Message = join(": ", c.Findings[i].where(), c.Findings[i].Message)
	}
	switch c.Verdict {
	case finding.Pass:
		out.Output = text
	case finding.Fail:
		out.Failure = problem
	default:
		out.Error = problem
	}
	return out
}
