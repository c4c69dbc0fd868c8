package ladder

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Distances in a text ladder, in characters.
const (
	timeWidth  = 8
	usualGap   = 32 // between two lifelines
	maxGap     = 48
	tightGap   = 22 // below this, lifelines take the room of the remarks
	arrowParts = 7  // what an arrow needs besides its label: a head, a stroke and a space each side, a lifeline
	// minRemarks is the room for a mark and a few words beside the last lifeline.
	minRemarks = 24
)

// layout is how a text ladder shares out the width of a terminal.
type layout struct {
	stepWidth, callWidth int
	room                 int // right of the margin
	gap                  int
}

func (l Ladder) layout() layout {
	y := layout{stepWidth: len("step"), gap: usualGap}
	remarks := 0
	for _, r := range l.Rows {
		y.stepWidth = max(y.stepWidth, width(r.Step))
		if r.Call != "" {
			y.callWidth = max(y.callWidth, len("call"), width(r.Call))
		}
		if r.Kind == trace.Message || r.Kind == trace.Watch {
			y.gap = max(y.gap, width(r.Label)+arrowParts)
		}
		remarks = max(remarks, width(r.remarks())+len(r.Mark)+len("│    "))
	}
	for _, p := range l.Parties {
		y.gap = max(y.gap, width(p)+2)
	}
	y.room = max(cmp.Or(l.Width, terminal.DefaultWidth)-width(y.margin("", "", "")), 2*minRemarks)
	gaps := max(len(l.Parties)-1, 1)
	y.gap = min(y.gap, maxGap, max((y.room-remarks)/gaps, usualGap), max((y.room-minRemarks)/gaps, tightGap), (y.room-minRemarks/2)/gaps)
	y.gap = max(y.gap, 1)
	return y
}

func (y layout) margin(at, step, call string) string {
	margin := strings.Repeat(" ", max(timeWidth-len(at), 0)) + at + "  " + padded(step, y.stepWidth) + "  "
	if y.callWidth > 0 {
		margin += padded(call, y.callWidth) + "  "
	}
	return margin
}

func padded(s string, to int) string { return s + strings.Repeat(" ", max(to-width(s), 0)) }

// heading puts each name over its lifeline, on the first line that has room for it.
func (y layout) heading(parties []string) []string {
	lines := []string{""}
	for i, name := range parties {
		name = shorten(name, y.room)
		at := min(i*y.gap, y.room-width(name))
		n := slices.IndexFunc(lines, func(line string) bool { return line == "" || width(line) < at })
		if n < 0 {
			n, lines = len(lines), append(lines, "")
		}
		lines[n] = padded(lines[n], at) + name
	}
	return lines
}

// fitLabel shortens a label to n characters. Of a response it gives up the reason phrase first, and then the method.
func fitLabel(label string, n int) string {
	const codeSize = len("200")
	method := strings.LastIndex(label, " (")
	switch {
	case width(label) <= n:
		return label
	case method < codeSize || label[codeSize] != ' ':
		return shorten(label, n)
	case n-width(label[method:]) > codeSize+2:
		return shorten(label[:method], n-width(label[method:])) + label[method:]
	case n-width(label[method:]) >= codeSize:
		return label[:codeSize] + label[method:]
	default:
		return label[:codeSize]
	}
}
