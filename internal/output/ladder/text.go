package ladder

import (
	"strings"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Text draws the ladder for a terminal. Remarks that do not fit beside a row go on below it.
func (l Ladder) Text(colour terminal.Colour) string {
	y := l.layout()
	var b strings.Builder
	line := func(at, step, call, rest string) {
		margin := y.margin(at, step, call)
		end := max(timeWidth, len(at))
		b.WriteString(strings.TrimRight(colour.Paint(terminal.Dim, margin[:end])+margin[end:]+rest, " ") + "\n")
	}
	heading := y.heading(l.Parties)
	line("time/s", "step", "call", colour.Paint(terminal.Bold, heading[0]))
	for _, names := range heading[1:] {
		line("", "", "", colour.Paint(terminal.Bold, names))
	}
	below := l.lifelines(y.gap) + "  "
	isCramped := y.room-width(below) < minRemarks-len("│  ")
	if isCramped {
		below = "│  "
	}
	for _, r := range l.Rows {
		at, drawing := seconds(r.At), l.textRow(r, y.gap, colour)
		room := y.room - max(len(at)-timeWidth, 0)
		head, rest := terminal.Cut(strings.TrimRight(drawing+"  "+r.remarks(), " "), room)
		if isCramped && rest != "" {
			head, rest = terminal.Cut(drawing, room)
			rest = strings.TrimSpace(rest + "  " + r.remarks())
		}
		for line(at, r.Step, r.Call, head); rest != ""; line("", "", "", below+head) {
			head, rest = terminal.Cut(rest, y.room-width(below))
		}
	}
	return b.String()
}

func (l Ladder) lifelines(gap int) string {
	return strings.Repeat("│"+strings.Repeat(" ", gap-1), max(len(l.Parties)-1, 0)) + "│"
}

func (l Ladder) textRow(r Row, gap int, colour terminal.Colour) string {
	cells := []rune(l.lifelines(gap))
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
	return strings.Join(parts, "  ")
}

func drawArrow(cells []rune, r Row, gap int) []rune {
	left, right := min(r.From, r.To)*gap, max(r.From, r.To)*gap
	if left == right {
		return overwrite(cells, left+1, "<─ "+fitLabel(r.Label, max(gap-arrowParts, len("INVITE"))))
	}
	stroke := "─"
	if r.Retransmission {
		stroke = "╌"
	}
	room := right - left - 1
	cells = overwrite(cells, left+1, strings.Repeat(stroke, room))
	if fits := room + 1 - arrowParts; fits >= len("INVITE") {
		text := " " + fitLabel(r.Label, fits) + " "
		cells = overwrite(cells, left+1+(room-width(text))/2, text)
	} else {
		cells = append(cells, []rune("  "+r.Label)...)
	}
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
