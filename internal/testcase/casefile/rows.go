package casefile

import (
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
func joinContinued(lines []yamlfile.TextLine) []yamlfile.TextLine {
	joined := lines[:0]
	continued := false
	for _, l := range lines {
		if continued {
			last := &joined[len(joined)-1]
			last.Text = last.Text[:len(last.Text)-1] + strings.TrimLeft(l.Text, " ")
		} else {
			joined = append(joined, l)
		}
		continued = len(l.Text) > 0 && l.Text[len(l.Text)-1] == '\\'
	}
	return joined
}

// readRows reads each line of a table with read, and places its errors.
func readRows[R any](n *yamlfile.Node, read func(string, finding.Position) ([]R, error)) ([]R, error) {
	lines, err := tableLines(n)
	var all []R
	for _, l := range lines {
		rows, err := read(l.Text, finding.Position{File: n.File, Line: l.Line})
		if err != nil {
			return nil, textfile.Errorf(n.File, l.Line, "%v", err)
		}
		if all = append(all, rows...); len(all) > maxRows {
			return nil, n.Errorf("a table may have at most %d rows", maxRows)
		}
	}
	return all, err
}

func readHeaderRows(n *yamlfile.Node, o table.Origin) ([]*table.HeaderRow, error) {
	return readRows(n, func(line string, at finding.Position) ([]*table.HeaderRow, error) {
		return table.ParseHeaderRows(line, at, o)
	})
}

func readSDPRows(n *yamlfile.Node, o table.Origin) ([]*table.SDPRow, error) {
	if n != nil && n.Kind > yamlfile.Scalar {
		return nil, n.Errorf(`write the SDP as a block of lines after "|"`)
	}
	reader := table.SDPReader{Origin: o}
	return readRows(n, reader.Read)
}
