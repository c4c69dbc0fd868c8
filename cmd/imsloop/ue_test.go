package main

import (
	"bufio"
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"time"
)

// runningUE is "imsloop ue" with nothing more to come on standard input.
type runningUE struct {
	t         *testing.T
	out       io.Reader // the phone waits in a line until all of it has been read
	lines     *bufio.Scanner
	interrupt context.CancelFunc
}

func startUE(t *testing.T, stdin string, args ...string) runningUE {
	t.Helper()
	ctx, interrupt := context.WithTimeout(t.Context(), 30*time.Second)
	out, in := io.Pipe()
	root := newRootCommand()
	root.SetArgs(append([]string{"ue"}, args...))
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(in)
	result := make(chan error, 1)
	go func() {
		result <- root.ExecuteContext(ctx)
		_ = in.Close()
	}()
	t.Cleanup(func() {
		interrupt()
		_, _ = io.Copy(io.Discard, out)
		if err := <-result; err != nil {
			t.Error(err)
		}
	})
	return runningUE{t, out, bufio.NewScanner(out), interrupt}
}

// next returns the rest of the next line, which must start with prefix.
func (u runningUE) next(prefix string) string {
	u.t.Helper()
	u.lines.Scan()
	rest, found := strings.CutPrefix(u.lines.Text(), prefix)
	if !found {
		u.t.Fatalf("got the line %q, want %q", u.lines.Text(), prefix)
	}
	return rest
}

// ignoreTheRest keeps the phone from waiting for its lines to be read.
func (u runningUE) ignoreTheRest() {
	for u.lines.Scan() {
	}
}

func TestUETakesActionsOnInputAndControlPort(t *testing.T) {
	callee := startUE(t, "", "--control", "127.0.0.1:0")
	addr := callee.next("event listening ")
	control, err := new(net.Dialer).DialContext(t.Context(), "tcp", callee.next("event control "))
	if err != nil {
		t.Fatal(err)
	}
	defer control.Close()

	caller := startUE(t, "hold\ndial sip:"+addr+"\n")
	caller.next("event listening ")
	caller.next("error: cannot hold: there is no call")
	caller.next("ok")
	caller.next("event ringing")
	callee.next("event incoming-call sip:+12025550100@")
	if _, err := io.WriteString(control, "accept\n"); err != nil {
		t.Fatal(err)
	}
	caller.next("event established EVS")
	callee.next("event established EVS")

	caller.interrupt()
	caller.next("event ended hung up")
	caller.next("event switched-off")
	callee.next("event ended released by the peer")
	callee.interrupt()
	callee.next("event switched-off")
	const want = "ok\nevent established EVS\nevent ended released by the peer\nevent switched-off\n"
	if heard, _ := io.ReadAll(control); !strings.HasSuffix(string(heard), want) {
		t.Errorf("the control port said %q, want it to end with %q", heard, want)
	}
}

func TestUEKeepsACallThatComesAsSoonAsItListens(t *testing.T) {
	callee := startUE(t, "", "--auto-answer")
	allButTheNewline := make([]byte, len("event listening 127.0.0.1:49152")) // so the callee stands still, as on a busy machine
	if _, err := io.ReadFull(callee.out, allButTheNewline); err != nil {
		t.Fatal(err)
	}
	caller := startUE(t, "dial sip:"+strings.TrimPrefix(string(allButTheNewline), "event listening ")+"\n")
	for caller.lines.Scan() && !strings.HasPrefix(caller.lines.Text(), "event established") {
	}
	callee.next("")
	callee.next("event incoming-call")
	callee.next("event established")
	caller.interrupt()
	caller.ignoreTheRest()
	callee.next("event ended released by the peer")
}
