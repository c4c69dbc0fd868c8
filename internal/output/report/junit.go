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

type junitCase struct {
	XMLName xml.Name      `xml:"testcase"`
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitSkip    `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Type    finding.Verdict `xml:"type,attr"`
	Message string          `xml:"message,attr"`
	Text    string          `xml:",chardata"`
}

type junitSkip struct {
	Message string `xml:"message,attr"`
}

// JUnitStream writes a test case for each case or inspected file, as it comes. Between Opening and Ending they make a document.
// Only the verdict fail is a <failure>; inconclusive and error, which say nothing of the UE, are an <error>.
type JUnitStream struct {
	w                                io.Writer
	names                            map[string]int
	tests, failures, errors, skipped int
}

// NewJUnitStream returns a stream that has written nothing yet.
func NewJUnitStream(w io.Writer) *JUnitStream { return &JUnitStream{w: w, names: map[string]int{}} }

// AddCase writes one case.
func (s *JUnitStream) AddCase(c Case) error { return s.add(newJUnitCase(c)) }

// AddFile writes one inspected file.
func (s *JUnitStream) AddFile(f InspectedFile) error {
	c := newJUnitCase(Case{ID: f.File, Verdict: f.Verdict, Findings: f.Findings, Waived: f.Waived})
	c.Class = "inspect"
	return s.add(c)
}

func (s *JUnitStream) add(c junitCase) error {
	// CI servers merge the tests that share a name.
	if s.names[c.Name]++; s.names[c.Name] > 1 {
		c.Name = fmt.Sprintf("%s #%d", c.Name, s.names[c.Name])
	}
	switch s.tests++; {
	case c.Failure != nil:
		s.failures++
	case c.Error != nil:
		s.errors++
	case c.Skipped != nil:
		s.skipped++
	}
	text, err := xml.MarshalIndent(c, "    ", "  ")
	if err == nil {
		_, err = s.w.Write(append(text, '\n'))
	}
	return err
}

// Opening is the text that goes before the test cases written so far, and counts them.
func (s *JUnitStream) Opening() string {
	counts := fmt.Sprintf(`name="imsloop" tests="%d" failures="%d" errors="%d"`, s.tests, s.failures, s.errors)
	if s.skipped > 0 {
		counts += fmt.Sprintf(` skipped="%d"`, s.skipped)
	}
	return xml.Header + "<testsuites " + counts + ">\n  <testsuite " + counts + ">\n"
}

// Ending is the text that goes after the test cases.
func (*JUnitStream) Ending() string { return "  </testsuite>\n</testsuites>\n" }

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
	case finding.Skipped:
		out.Skipped = &junitSkip{c.figures()}
	default:
		problem.Text = paragraphs(text, Text{}.notes(c.Notes))
		out.Error = problem
	}
	return out
}
