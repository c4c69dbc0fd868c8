package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/terminal"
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
func (s *JUnitStream) AddCase(c Case) error {
	message := c.figures()
	if i := slices.IndexFunc(c.Findings, fails); i >= 0 {
		message = c.Findings[i].headline()
	}
	text, err := s.next(newJUnitCase(c, Text{}.findings(c, c.Findings), message))
	if err == nil {
		_, err = s.w.Write(text)
	}
	return err
}

func fails(f Finding) bool { return f.Fails }

// findingsMark holds the place of a file's findings, which may be too many for memory.
const findingsMark = "{findings}"

// AddFile writes one inspected file, whose calls are in the spool.
func (s *JUnitStream) AddFile(f File, calls *CallSpool) error {
	summary := NewFileSummary(f)
	c := Case{ID: summary.File, Verdict: summary.Verdict, Waived: summary.Waived}
	count, message, mark := 0, "", ""
	if err := calls.eachFinding(summary.Findings, func(findings []Finding) error {
		if i := slices.IndexFunc(findings, fails); i >= 0 && message == "" {
			message = findings[i].headline()
		}
		count += len(findings)
		return nil
	}); err != nil {
		return err
	}
	if count > 0 {
		mark, message = findingsMark, cmp.Or(message, join(", ", c.figures(), terminal.Count(count, "warning")))
	}
	test := newJUnitCase(c, mark, cmp.Or(message, c.figures()))
	test.Class = "inspect"
	text, err := s.next(test)
	if err != nil {
		return err
	}
	// Only a tag can end in a bare >, so no name or message is taken for the mark.
	before, after, marked := bytes.Cut(text, []byte(">"+findingsMark))
	w := bufio.NewWriter(s.w) // which keeps its first error for Flush
	_, _ = w.Write(before)
	if marked {
		_ = w.WriteByte('>')
		err = writeFindings(w, c, summary.Findings, calls)
	}
	_, _ = w.Write(after)
	return cmp.Or(err, w.Flush())
}

func writeFindings(w io.Writer, c Case, own []Finding, calls *CallSpool) error {
	separator := ""
	return calls.eachFinding(own, func(findings []Finding) error {
		if len(findings) == 0 {
			return nil
		}
		text := separator + Text{}.findings(c, findings)
		separator = "\n"
		return xml.EscapeText(w, []byte(text))
	})
}

// next counts a test case, and returns its text.
func (s *JUnitStream) next(c junitCase) ([]byte, error) {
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
	return append(text, '\n'), err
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

func newJUnitCase(c Case, findings, message string) junitCase {
	out := junitCase{Name: c.ID, Class: "imsloop", Time: fmt.Sprintf("%.3f", float64(c.SimulatedMS)/1000)}
	if group := path.Dir(c.ID); group != "." {
		out.Class = group
	}
	text := paragraphs(findings, Text{}.Waivers(c.Waived), enclosed("not judged: ", strings.Join(c.Unjudged, " and "), "\n"))
	if c.Mutants != nil {
		text = paragraphs(text, Text{}.validation(c))
	}
	problem := &junitProblem{Type: c.Verdict, Message: message, Text: text}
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
