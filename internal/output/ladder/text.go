package ladder

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Bounds, in characters, on the distance between two lifelines.
const (
	minGap     = 32
	maxGap     = 48
	arrowParts = 7 // what an arrow needs besides its label: a head, a stroke and a space each side, a lifeline
)

// Text draws the ladder for a terminal.
func (l Ladder) Text(colour terminal.Colour) string {
	gap, stepWidth, callWidth := minGap, len("step"), 0
	for _, r := range l.Rows {
		stepWidth = max(stepWidth, width(r.Step))
		if r.Call != "" {
			callWidth = max(callWidth, len("call"), width(r.Call))
		}
		if r.Kind == trace.Message || r.Kind == trace.Watch {
			gap = max(gap, width(r.Label)+arrowParts)
		}
	}
	for _, p := range l.Parties {
		gap = max(gap, width(p)+2)
	}
	gap = min(gap, maxGap)

	var b strings.Builder
	line := func(at, step, call, rest string) {
		margin := colour.Paint(terminal.Dim, fmt.Sprintf("%8s", at)) + "  " + fmt.Sprintf("%-*s", stepWidth, step)
		if callWidth > 0 {
			margin += fmt.Sprintf("  %-*s", callWidth, call)
		}
		b.WriteString(strings.TrimRight(margin+"  "+rest, " ") + "\n")
	}
	var names strings.Builder
	for _, p := range l.Parties {
		fmt.Fprintf(&names, "%-*s", gap, shorten(p, gap-1))
	}
	line("time/s", "step", "call", colour.Paint(terminal.Bold, strings.TrimRight(names.String(), " ")))
	for _, r := range l.Rows {
		line(seconds(r.At), r.Step, r.Call, l.textRow(r, gap, colour))
	}
	return b.String()
}

func (l Ladder) textRow(r Row, gap int, colour terminal.Colour) string {
	cells := []rune(strings.Repeat("│"+strings.Repeat(" ", gap-1), max(len(l.Parties)-1, 0)) + "│")
	style := terminal.Plain
	switch r.Kind {
	case trace.Message:
		cells = drawArrow(cells, r, gap)
		if r.Retransmission || r.Lost {
			style = terminal.Dim
		}
	case trace.Action:
		cells, style = overwrite(cells, 0, "● "+r.Label+" "), terminal.Cyan
	default:
		cells, style = overwrite(cells, 0, "┆ "+r.Label+" "), terminal.Dim
	}
	parts := []string{colour.Paint(style, strings.TrimRight(string(cells), " "))}
	switch r.Mark {
	case Failed:
		parts = append(parts, colour.Paint(terminal.Red, string(r.Mark)))
	case Warned:
		parts = append(parts, colour.Paint(terminal.Yellow, string(r.Mark)))
	case Clean:
	}
	if remarks := r.remarks(); remarks != "" {
		parts = append(parts, remarks)
	}
	return strings.Join(parts, "  ")
}

func drawArrow(cells []rune, r Row, gap int) []rune {
	left, right := min(r.From, r.To)*gap, max(r.From, r.To)*gap
	if left == right {
		return overwrite(cells, left+1, "<─ "+shorten(r.Label, gap-arrowParts))
	}
	stroke := "─"
	if r.Retransmission {
		stroke = "╌"
	}
	room := right - left - 1
	cells = overwrite(cells, left+1, strings.Repeat(stroke, room))
	text := " " + shorten(r.Label, room+1-arrowParts) + " "
	cells = overwrite(cells, left+1+(room-width(text))/2, text)
	at, head := right-1, '>'
	if r.To < r.From {
		at, head = left+1, '<'
	}
	if r.Lost {
		head = 'x'
	}
	cells[at] = head
	return cells
}

// overwrite puts text into cells from a position on, and lengthens them if it must.
func overwrite(cells []rune, at int, text string) []rune {
	runes := []rune(text)
	n := copy(cells[at:], runes)
	return append(cells, runes[n:]...)
}

func width(s string) int { return utf8.RuneCountInString(s) }
