//go:build unix

package main

import (
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/term"
)

// whileInForeground is for the input of a command that must go on without it. A shell stops a background job
// that reads its terminal; with the signal for that ignored, the read fails instead, and is tried again.
func whileInForeground(stdin io.Reader) io.Reader {
	if f, ok := stdin.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return foregroundReader{f}
	}
	return stdin
}

type foregroundReader struct{ terminal *os.File }

func (r foregroundReader) Read(into []byte) (int, error) {
	const pause = 200 * time.Millisecond
	signal.Ignore(syscall.SIGTTIN) // only now, since a program of --mmi exec: would inherit that
	for {
		if n, err := r.terminal.Read(into); !errors.Is(err, syscall.EIO) || !term.IsTerminal(int(r.terminal.Fd())) {
			return n, err
		}
		time.Sleep(pause)
	}
}
