package mmi

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/control/uecontrol"
	"github.com/imsloop/imsloop/internal/control/user"
)

var (
	phone = netip.MustParseAddrPort("127.0.0.1:5062")
	dial  = user.Action{Verb: user.Dial, Argument: "sip:a;echo$HOME@example.org"}
	hold  = user.Action{Verb: user.Hold}
)

// TestMain lets the test binary stand in for the user's program.
func TestMain(m *testing.M) {
	if os.Getenv("IMSLOOP_UE") == "" {
		os.Exit(m.Run())
	}
	fmt.Printf("%q %s", os.Args[1:], os.Getenv("IMSLOOP_UE"))
	if os.Args[1] == "hold" {
		os.Exit(3)
	}
}

func open(t *testing.T, text string, c Console) Operator {
	t.Helper()
	o, err := Open(text, c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(o.Close)
	return o
}

func start(o Operator, action user.Action) chan error {
	done := make(chan error, 1)
	o.Do(action, phone, func(err error) { done <- err })
	return done
}

func want(t *testing.T, done chan error, problem string) {
	t.Helper()
	select {
	case err := <-done:
		if (err == nil) != (problem == "") || err != nil && !strings.HasSuffix(err.Error(), problem) {
			t.Errorf("got the error %v, want %q", err, problem)
		}
	case <-time.After(time.Minute):
		t.Fatal("the action never ended")
	}
}

func TestPromptWaitsForEnterWhileThereIsInput(t *testing.T) {
	var out strings.Builder
	in, keys := io.Pipe()
	o := open(t, "prompt", Console{in, &out})
	done := start(o, hold)
	if len(done) > 0 || out.String() != "On the UE at 127.0.0.1:5062, put the call on hold: hold\n" {
		t.Errorf("%d answers after the prompt %q", len(done), &out)
	}
	_, _ = io.WriteString(keys, "\n")
	want(t, done, "")
	_ = keys.Close()
	want(t, start(o, hold), "")
	want(t, start(o, hold), "")
}

func TestEveryActionHasAnInstruction(t *testing.T) {
	for _, verb := range user.Verbs() {
		if instructions[verb] == "" {
			t.Errorf("%s has none", verb)
		}
	}
}

func TestProgramGetsTheActionWithoutAShell(t *testing.T) {
	var out strings.Builder
	o := open(t, "exec:"+os.Args[0], Console{Out: &out})
	want(t, start(o, dial), "")
	if want := `["dial" "sip:a;echo$HOME@example.org"] 127.0.0.1:5062`; !strings.HasPrefix(out.String(), want) {
		t.Errorf("the program printed %s, want %s", &out, want)
	}
	want(t, start(o, hold), "exit status 3")
}

func TestControlPassesOnActionsAndRefusals(t *testing.T) {
	port, err := uecontrol.Listen("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go uecontrol.New(func(action string) error {
		if action != dial.String() {
			return fmt.Errorf("cannot %s", action)
		}
		return nil
	}, io.Discard).Serve(t.Context(), port)
	o := open(t, "control:"+port.Addr().String(), Console{})
	want(t, start(o, dial), "")
	want(t, start(o, hold), "cannot hold")
}

func TestControlGivesUpOnAPortThatNeverAnswers(t *testing.T) {
	port, err := uecontrol.Listen("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer port.Close()
	c, _ := open(t, "control:"+port.Addr().String(), Console{}).(*control)
	c.answerLimit = time.Millisecond
	want(t, start(c, dial), "gave no answer in 1ms")
	if err := c.Reset(t.Context(), nil); !errors.Is(err, ErrUnreachable) {
		t.Errorf("got %v, want an error that ends the campaign", err)
	}
}
