package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// outliveClosedPipes makes a write to a closed standard output an error like any other. Otherwise it would
// kill the process, with calls still up and reports unwritten. Ignoring the signal would pass that on to children.
func outliveClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

// vitalWriter ends a command once its output cannot be written.
type vitalWriter struct {
	w    io.Writer
	fail context.CancelCauseFunc
}

func (v vitalWriter) Write(text []byte) (int, error) {
	n, err := v.w.Write(text)
	if err != nil && !errors.Is(err, errUnread) {
		v.fail(err)
	}
	return n, err
}

var errUnread = errors.New("the output is cut short, since nobody was reading it")

// leaveIfUnread keeps a pipe that nobody reads from holding up a command that has been interrupted.
func leaveIfUnread(interrupted context.Context, w io.Writer) io.Writer {
	if f, ok := w.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0 {
			return &impatientWriter{w: w, hurry: interrupted.Done(), patience: 5 * time.Second}
		}
	}
	return w
}

// dropIfUnread is for output that the user also gets by another way.
func dropIfUnread(w io.Writer) io.Writer {
	always := make(chan struct{})
	close(always)
	return &impatientWriter{w: w, hurry: always, patience: time.Second}
}

// impatientWriter gives up on a write once hurry is closed and its patience is over.
// It then refuses further ones until that write is through.
type impatientWriter struct {
	w        io.Writer
	hurry    <-chan struct{}
	patience time.Duration

	mu      sync.Mutex
	pending chan error // the outcome of the write that was given up
}

func (w *impatientWriter) Write(text []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.pending != nil && len(w.pending) == 0 {
		return 0, errUnread
	}
	outcome, kept := make(chan error, 1), bytes.Clone(text)
	go func() {
		_, err := w.w.Write(kept)
		outcome <- err
	}()
	w.pending = nil
	var err error
	select {
	case err = <-outcome:
	case <-w.hurry:
		select {
		case err = <-outcome:
		case <-time.After(w.patience):
			w.pending, err = outcome, errUnread
		}
	}
	if err != nil {
		return 0, err
	}
	return len(text), nil
}
