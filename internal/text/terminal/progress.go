package terminal

import (
	"fmt"
	"io"
	"sync"
)

// Progress is one line that is written over as work goes on. It shows on a terminal only,
// and may be used from several goroutines.
type Progress struct {
	mu    sync.Mutex
	w     io.Writer // nil off a terminal
	shown bool
}

// NewProgress returns a progress line on w.
func NewProgress(w io.Writer) *Progress {
	if !Attached(w) {
		return &Progress{}
	}
	return &Progress{w: w}
}

// Show replaces the line.
func (p *Progress) Show(text string) {
	if p.w == nil {
		return
	}
	line := []rune(Safe(text))
	// A line that wrapped could not be erased.
	if columns := width(p.w); columns > 0 && len(line) >= columns {
		line = line[:columns-1]
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	_, _ = fmt.Fprint(p.w, "\r", string(line), "\x1b[K")
	p.shown = true
}

// Clear erases the line, and keeps it away while then writes to the terminal.
func (p *Progress) Clear(then func() error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.shown {
		_, _ = fmt.Fprint(p.w, "\r\x1b[K")
		p.shown = false
	}
	return then()
}
