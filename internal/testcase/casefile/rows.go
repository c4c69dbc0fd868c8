package casefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// maxRows bounds one table; the longest default message has under a hundred.
const maxRows = 500

// tableLines returns the lines of a table: a literal block, or for headers also "Name: value" entries.
func tableLines(n *yamlfile.Node) ([]yamlfile.TextLine, error) {
	if n == nil || n.Kind == yamlfile.Empty {
		return nil, nil
	}
	var lines []yamlfile.TextLine
	switch n.Kind {
	case yamlfile.Scalar:
		lines = joinContinued(n.Lines())
	case yamlfile.Map:
		for _, key := range n.Keys {
			if key.Value.Kind > yamlfile.Scalar {
				return nil, key.Value.Errorf("the value of %s must be text", key.Name)
			}
			lines = append(lines, yamlfile.TextLine{Text: key.Name + ": " + key.Value.Text, Line: key.Line})
		}
	default:
		return nil, n.Errorf(`write the rows as a block of lines after "|"`)
	}
	if len(lines) > maxRows {
		return nil, n.Errorf("a table may have at most %d rows", maxRows)
	}
	return lines, nil
}

// joinContinued joins a line that ends in a backslash to the next, as the specification prints long fmtp lines.
// It leaves a backslash that nothing follows but a note or a further SDP line.
func joinContinued(lines []yamlfile.TextLine) []yamlfile.TextLine {
	joined := lines[:0]
	continued := false
	for _, l := range lines {
		switch text := strings.TrimSpace(l.Text); {
		case continued && text == "":
			continue
		case continued && !startsAnew(text):
			last := &joined[len(joined)-1]
			last.Text = strings.TrimSuffix(strings.TrimRight(last.Text, " "), `\`) + text
		default:
			joined = append(joined, l)
		}
		continued = strings.HasSuffix(strings.TrimRight(l.Text, " "), `\`)
	}
	return joined
}

func startsAnew(line string) bool {
	line = strings.TrimLeft(table.WithoutTypography(line), " -\u2022")
	return len(line) > 1 && line[1] == '=' || strings.HasPrefix(line, "Note ") || strings.HasSuffix(line, "description:")
}

// readRows reads each line of a table with read. It returns the rows that it could read, and the mistakes of the rest.
func readRows[R any](file string, lines []yamlfile.TextLine, sent bool, read func(string, finding.Position) ([]R, error)) ([]R, error) {
	all := make([]R, 0, len(lines))
	var errs []error
	for _, l := range lines {
		rows, err := read(l.Text, finding.Position{File: file, Line: l.Line})
		if err != nil {
			errs = append(errs, textfile.Errorf(file, l.Line, "%s", explained(err, l.Text, sent)))
		}
		if all = append(all, rows...); len(all) > maxRows {
			return nil, textfile.Errorf(file, lines[0].Line, "a table may have at most %d rows", maxRows)
		}
	}
	return all, errors.Join(errs...)
}

func explained(err error, line string, sent bool) string {
	if start, _, _ := strings.Cut(line, ":"); !isProse(start) || strings.Contains(line[:min(2, len(line))], "=") {
		return err.Error()
	}
	const quoted = 40
	words := strings.Fields(line)
	for len(strings.Join(words, " ")) > quoted && len(words) > 3 {
		words = words[:len(words)-1]
	}
	return fmt.Sprintf(`"%s ..." is prose, which cannot be executed; %s`, strings.Join(words, " "), adviceOnProse(line, sent))
}

func headerReader(o table.Origin) func(string, finding.Position) ([]*table.HeaderRow, error) {
	return func(line string, at finding.Position) ([]*table.HeaderRow, error) {
		return table.ParseHeaderRows(line, at, o)
	}
}

func readHeaderRows(n *yamlfile.Node, o table.Origin) ([]*table.HeaderRow, error) {
	lines, err := tableLines(n)
	if len(lines) == 0 {
		return nil, err
	}
	return readRows(n.File, lines, o.Sent, headerReader(o))
}

// tables is the rows that one entry of a file gives a step.
type tables struct {
	headers []*table.HeaderRow
	sdp     []*table.SDPRow
}

// readTables reads a step's headers and sdp. In a user's file they may have been pasted from a clause.
func readTables(f *File, s *Step, spec *stepSpec, o table.Origin) (tables, error) {
	headers, errHeaders := tableLines(spec.Headers)
	lines, errSDP := tableLines(spec.SDP)
	if spec.SDP != nil && spec.SDP.Kind > yamlfile.Scalar {
		lines, errSDP = nil, spec.SDP.Errorf(`write the SDP as a block of lines after "|"`)
	}
	if f.own {
		var body []yamlfile.TextLine
		headers, body = unpasteHeaders(headers, o.Sent)
		lines = unpasteSDP(slices.Concat(body, lines), s)
	}
	var t tables
	var errRows, errLines error
	reader := table.SDPReader{Origin: o}
	t.headers, errRows = readRows(f.Name, headers, o.Sent, headerReader(o))
	t.sdp, errLines = readRows(f.Name, lines, o.Sent, reader.Read)
	return t, errors.Join(errHeaders, errSDP, errRows, errLines)
}
