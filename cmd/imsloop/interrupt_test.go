//go:build unix

package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// startProcess runs the program with pipes for its input and output, which the test neither fills nor empties.
func startProcess(t *testing.T, args ...string) (cmd *exec.Cmd, stdout io.Reader) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), windUpGrace-5*time.Second)
	t.Cleanup(cancel)
	cmd = exec.CommandContext(ctx, "imsloop", args...)
	_, err := cmd.StdinPipe()
	must(t, err)
	stdout, err = cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	return cmd, stdout
}

func wantEndOnSignal(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	must(t, cmd.Process.Signal(syscall.SIGTERM))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != int(statusUndecided) {
		t.Errorf("got %v, want exit status 3", err)
	}
}

func TestOneSignalEndsACommandThatWaitsForItsInput(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"inspect", "validate", "ue --config"} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			name := filepath.Join(t.TempDir(), "fifo.yaml")
			must(t, syscall.Mkfifo(name, 0o600))
			cmd, _ := startProcess(t, append(strings.Fields(command), name)...)
			fifo, err := os.OpenFile(name, os.O_WRONLY, 0) // returns once the command has opened it
			must(t, err)
			defer fifo.Close()
			wantEndOnSignal(t, cmd)
		})
	}
}

func TestOneSignalEndsARunWhoseOutputNobodyReads(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cmd, stdout := startProcess(t, "run", "--all", "--ladder", "text", "--out", dir)
	_, err := stdout.Read(make([]byte, 1))
	must(t, err)
	time.Sleep(time.Second) // for the pipe to fill
	wantEndOnSignal(t, cmd)
	if len(savedVerdicts(t, dir)) == 0 {
		t.Error("the report lacks the cases that were played")
	}
}

func TestOutputThatNobodyReadsIsDroppedUntilSomebodyDoes(t *testing.T) {
	t.Parallel()
	reader, pipe := io.Pipe()
	w := dropIfUnread(pipe)
	for _, line := range []string{"1", "2"} {
		if _, err := io.WriteString(w, line); !errors.Is(err, errUnread) {
			t.Fatalf("got %v for line %s", err, line)
		}
	}
	go func() {
		for err := errUnread; errors.Is(err, errUnread); {
			_, err = io.WriteString(w, "3")
		}
		_ = pipe.Close()
	}()
	if got, _ := io.ReadAll(reader); string(got) != "13" {
		t.Errorf("got %q, want the line that waited and then the latest", got)
	}
}
