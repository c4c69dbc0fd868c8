package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// The columns of the table of calls that need more than their text.
const (
	fromColumn    = 3
	toColumn      = 4
	outcomeColumn = 5
)

// callTable has a row for each call, and under it why the call failed.
func (t Text) callTable(f File) string {
	calls := Foremost(f.Calls, MaxRows)
	if len(calls) == 0 {
		return ""
	}
	rows := [][]string{{"call", "time/s", "request", "from", "to", "outcome", "lasted/s", "codec", "findings"}}
	overviews := each(calls, func(c *trace.Trace) Overview { return NewOverview(c.Overview) })
	for i, o := range overviews {
		rows = append(rows, []string{
			strconv.Itoa(o.Number), inSeconds(o.AtMS, 3), clip(o.Method, len("SUBSCRIBE")), shortURI(o.From), shortURI(o.To), string(o.Outcome),
			o.lasted(), clip(cmp.Or(strings.Join(o.Codecs, ", "), "-"), 20), cmp.Or(countFindings(NewFindings(calls[i].Findings)), "none"),
		})
	}
	widths := t.columnWidths(rows)
	text := t.heading("Calls") + " in " + terminal.Safe(f.Name) + ": " + outcomeCounts(f) + "\n" + tableRow(rows[0], widths, "") + "\n"
	for i, o := range overviews {
		outcome := ""
		if o.Outcome == trace.Failed {
			outcome = t.Colour.Paint(terminal.Red, string(o.Outcome))
		}
		text += tableRow(rows[i+1], widths, outcome) + "\n"
		for _, line := range o.explanation() {
			text += strings.Repeat(" ", widths[0]+4) + line + "\n"
		}
	}
	return text
}

// columnWidths narrows the two parties, if it must, until the table fits.
func (t Text) columnWidths(rows [][]string) []int {
	const narrowest = 10
	widths, total := make([]int, len(rows[0])), 0
	for column := range widths {
		for _, row := range rows {
			widths[column] = max(widths[column], utf8.RuneCountInString(row[column]))
		}
		total += widths[column] + 2
	}
	for ; total > t.width() && max(widths[fromColumn], widths[toColumn]) > narrowest; total-- {
		if widths[fromColumn] > widths[toColumn] {
			widths[fromColumn]--
		} else {
			widths[toColumn]--
		}
	}
	return widths
}

func (t Text) width() int { return cmp.Or(t.Width, terminal.DefaultWidth) }

func tableRow(cells []string, widths []int, paintedOutcome string) string {
	var b strings.Builder
	for column, cell := range cells {
		cell = clip(cell, widths[column])
		padding := strings.Repeat(" ", widths[column]-utf8.RuneCountInString(cell))
		if column == outcomeColumn {
			cell = cmp.Or(paintedOutcome, cell)
		}
		if isNumber := column < 2 || column == outcomeColumn+1; isNumber {
			cell, padding = padding, cell
		}
		b.WriteString("  " + cell + padding)
	}
	return strings.TrimRight(b.String(), " ")
}

func outcomeCounts(f File) string {
	var counts []string
	for _, outcome := range []trace.CallOutcome{
		trace.Failed, trace.Answered, trace.Cancelled, trace.Registered, trace.Deregistered, trace.Accepted, trace.Redirected, trace.Challenged, trace.Incomplete,
	} {
		if n := f.Outcomes[outcome]; n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", outcome))
		}
	}
	return strings.Join(counts, ", ")
}

// explanation says how a call ended, unless that was a BYE with nothing to tell.
func (o Overview) explanation() (lines []string) {
	e := o.Ending
	if e == nil || o.Outcome == trace.Answered && len(e.Reasons)+len(e.Warnings) == 0 {
		return nil
	}
	if e.Message != "" {
		lines = append(lines, fmt.Sprintf("%s from %s, in step %s", e.Message, e.By, e.Step))
	}
	lines = slices.Concat(lines,
		each(e.Reasons, func(value string) string { return "Reason: " + value }),
		each(e.Warnings, func(value string) string { return "Warning: " + value }))
	if e.Cause != "" {
		lines = append(lines, "cause: "+join("; ", string(e.Cause), e.Evidence))
	}
	return lines
}

// lasted has a plus sign for a call whose end is not in the file.
func (o Overview) lasted() string {
	if o.DurationMS != nil && (o.Ending == nil || o.Ending.Message == "") {
		return inSeconds(o.DurationMS, 1) + "+"
	}
	return inSeconds(o.DurationMS, 1)
}

func inSeconds(ms *int64, decimals int) string {
	if ms == nil {
		return "-"
	}
	return strconv.FormatFloat(float64(*ms)/1000, 'f', decimals, 64)
}

// shortURI leaves out the scheme and the parameters.
func shortURI(uri string) string {
	for _, scheme := range [...]string{"sip:", "sips:", "tel:"} {
		uri = strings.TrimPrefix(uri, scheme)
	}
	uri, _, _ = strings.Cut(uri, ";")
	return cmp.Or(uri, "-")
}

func clip(s string, n int) string {
	if runes := []rune(s); len(runes) > n {
		return string(runes[:n-1]) + "…"
	}
	return s
}
