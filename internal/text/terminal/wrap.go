package terminal

import (
	"cmp"
	"io"
	"strings"
	"unicode/utf8"
)

// DefaultWidth is the number of columns that text for a file or a pipe keeps to.
const DefaultWidth = 132

// WidthFor is the number of columns of the terminal w, or DefaultWidth when w is none.
func WidthFor(w io.Writer) int { return cmp.Or(width(w), DefaultWidth) }

// Cut splits a line into what fits in so many columns and the rest: at a space, unless that would leave
// more than half of them empty. Styles take no room.
func Cut(line string, columns int) (head, rest string) {
	space, used, styled := 0, 0, false
	for i, r := range line {
		switch {
		case r == '\x1b' || styled:
			styled = r != 'm'
			continue
		case r == ' ' && used > columns/2:
			space = i
		}
		if used++; used > max(columns, 1) {
			at := cmp.Or(space, i)
			return strings.TrimRight(line[:at], " "), strings.TrimLeft(line[at:], " ")
		}
	}
	return line, ""
}

// Wrap breaks each line of a text that is wider than so many columns, and indents what it carries over.
func Wrap(text string, columns int) string {
	var b strings.Builder
	for line := range strings.Lines(text) {
		if utf8.RuneCountInString(line) <= columns {
			b.WriteString(line)
			continue
		}
		indent := strings.Repeat(" ", min(len(line)-len(strings.TrimLeft(line, " "))+4, columns/2))
		head, rest := Cut(strings.TrimSuffix(line, "\n"), columns)
		for b.WriteString(head + "\n"); rest != ""; b.WriteString(indent + head + "\n") {
			head, rest = Cut(rest, columns-len(indent))
		}
	}
	return b.String()
}
