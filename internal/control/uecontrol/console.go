// Package uecontrol is the line protocol of a phone that runs alone, on standard input or a control port.
//
// Each line is an action, and is answered by "ok" or "error: cause". Every listener also gets each event,
// as "event NAME details".
package uecontrol

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/text/terminal"
)

// maxLine is the longest action, in bytes.
const maxLine = 4096

// Console joins any number of users to one phone. Its methods may be called from any goroutine.
type Console struct {
	do func(action string) error
	// mu is held from an action to its answer, so that the answer comes before the events that the action causes.
	mu        sync.Mutex
	listeners []io.Writer
}

// New returns a console that hands actions to do and writes events to out.
func New(do func(action string) error, out io.Writer) *Console {
	return &Console{do: do, listeners: []io.Writer{out}}
}

// Event tells every listener.
func (c *Console) Event(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, w := range c.listeners {
		writeLine(w, "event "+text)
	}
}

// writeLine keeps text from a peer on its one line. A listener that has gone just misses it.
func writeLine(w io.Writer, text string) { _, _ = io.WriteString(w, terminal.Safe(text)+"\n") }

func (c *Console) listen(w io.Writer) (stop func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.listeners = append(c.listeners, w)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.listeners = slices.DeleteFunc(c.listeners, func(other io.Writer) bool { return other == w })
	}
}

// Read carries out the actions from r until it ends, and answers on w. Empty lines are passed over.
func (c *Console) Read(r io.Reader, w io.Writer) {
	lines := bufio.NewReaderSize(r, maxLine)
	for {
		raw, err := lines.ReadSlice('\n')
		line := strings.TrimSpace(strings.TrimPrefix(string(raw), "\uFEFF"))
		switch {
		case isHTTP(line):
			return // a web page can post to a loopback port, and must not be able to dial
		case errors.Is(err, bufio.ErrBufferFull):
			c.answer(w, func() error { return fmt.Errorf("the line is over the limit of %d bytes", maxLine) })
			for errors.Is(err, bufio.ErrBufferFull) {
				_, err = lines.ReadSlice('\n')
			}
		case line != "":
			c.answer(w, func() error { return c.do(line) })
		}
		if err != nil {
			return
		}
	}
}

func isHTTP(line string) bool {
	return strings.HasPrefix(line, "POST /") || strings.HasPrefix(strings.ToLower(line), "host:")
}

func (c *Console) answer(w io.Writer, act func() error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := act(); err != nil {
		writeLine(w, "error: "+err.Error())
		return
	}
	writeLine(w, "ok")
}
