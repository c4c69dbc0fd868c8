package main

import (
	"context"
	"errors"
	"fmt"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/text/terminal"
)

// status is an exit status. Returned as an error it ends the process without a further word:
// the command has already printed its report. Any other error is printed and counts as bad input.
type status int

const (
	statusPass      status = 0
	statusFail      status = 1
	statusBadInput  status = 2
	statusUndecided status = 3 // inconclusive or error
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// usageError is a mistake in the command line itself, which --help can put right.
type usageError struct{ error }

// explain prints what a command's error has to say and returns the exit status.
func explain(cmd *cobra.Command, err error) status {
	var s status
	switch {
	case err == nil:
		return statusPass
	case errors.As(err, &s):
		return s
	case errors.Is(err, errUnread):
		cmd.PrintErrln("imsloop: interrupted;", errUnread)
		return statusUndecided
	case errors.Is(err, context.Canceled):
		cmd.PrintErrln("imsloop: interrupted")
		return statusUndecided
	case errors.Is(err, syscall.EPIPE): // the reader, such as head, has had enough
		return statusBadInput
	}
	cmd.PrintErrln("imsloop:", terminal.SafeLines(err.Error()))
	if errors.As(err, &usageError{}) {
		cmd.PrintErrf("Usage: %s\nRun '%s --help' for more.\n", cmd.UseLine(), cmd.CommandPath())
	}
	return statusBadInput
}

// markUsageErrors makes a usageError of every complaint about flags and arguments under cmd.
func markUsageErrors(cmd *cobra.Command) {
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usageError{err} })
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if err := check(cmd, args); err != nil {
				return usageError{err}
			}
			return nil
		}
	}
	for _, sub := range cmd.Commands() {
		markUsageErrors(sub)
	}
}
