package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// How long a command may go on after Ctrl-C. It may be stuck in a read or a write, which nothing can break off.
const (
	usualGrace  = time.Second
	windUpGrace = 30 * time.Second
)

var windsUp atomic.Bool

// allowWindUp is for a command that has read its input, and from now on has calls to release or reports to write.
func allowWindUp(cmd *cobra.Command) {
	windsUp.Store(true)
	cmd.SetOut(leaveIfUnread(cmd.Context(), cmd.OutOrStdout()))
	cmd.SetErr(leaveIfUnread(cmd.Context(), cmd.ErrOrStderr()))
}

// untilInterrupted ends at the first Ctrl-C. The second meets the default handler, and ends the process at once.
func untilInterrupted() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop()
		if time.Sleep(usualGrace); windsUp.Load() {
			time.Sleep(windUpGrace - usualGrace)
		}
		_, _ = io.WriteString(dropIfUnread(os.Stderr), "imsloop: interrupted\n")
		os.Exit(int(statusUndecided))
	})
	return ctx
}
