package catalogue

import (
	"strings"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/text/terminal"
)

const (
	// widestColumn is the width past which a cell sticks out, rather than widen its column for every row.
	widestColumn = 64
	proseWidth   = 110
)

// align lays cells out in columns, and makes their text safe for a terminal.
func align(rows [][]string) []string {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			if width := utf8.RuneCountInString(terminal.Safe(cell)); width <= widestColumn {
				widths[i] = max(widths[i], width)
			}
		}
	}
	lines := make([]string, len(rows))
	for r, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if cell = terminal.Safe(cell); cell != "" || widths[i] > 0 {
				line.WriteString(cell + strings.Repeat(" ", 2+max(0, widths[i]-utf8.RuneCountInString(cell))))
			}
		}
		lines[r] = strings.TrimRight(line.String(), " ")
	}
	return lines
}

// wrap breaks prose into lines that are safe for a terminal. The first starts with lead, and the rest stand under it.
func wrap(lead, text string) []string {
	lead = terminal.Safe(lead)
	lines := []string{lead}
	for i, word := range strings.Fields(terminal.Safe(text)) {
		last := &lines[len(lines)-1]
		switch {
		case i == 0:
			*last += word
		case len(*last)+1+len(word) > proseWidth:
			lines = append(lines, strings.Repeat(" ", utf8.RuneCountInString(lead))+word)
		default:
			*last += " " + word
		}
	}
	return lines
}
