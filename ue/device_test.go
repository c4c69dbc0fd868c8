package ue

import (
	"context"
	"errors"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"
)

func TestOptionsThatCannotWork(t *testing.T) {
	for _, tc := range []struct {
		options Options
		cause   string
	}{
		{Options{Listen: "here:5060"}, "write an IP address and a port"},
		{Options{Listen: ":70000"}, "write an IP address and a port"},
		{Options{PCSCF: ":5060"}, "needs a host and a port"},
		{Options{Listen: "127.0.0.1", PCSCF: "::1"}, "cannot reach the P-CSCF at ::1"},
		{Options{PCSCF: "192.0.2.2"}, "a phone on 127.0.0.1 cannot reach"},
		{Options{Fault: "ignore-hld"}, "ignore-hold"},
		{Options{Config: "testdata/missing.yaml"}, "missing.yaml"},
	} {
		if _, _, err := tc.options.setup(); err == nil || !strings.Contains(err.Error(), tc.cause) {
			t.Errorf("%+v: got %v, want %q", tc.options, err, tc.cause)
		}
	}
}

func TestCloseHangsUp(t *testing.T) {
	caller, callee := startDevice(t, Options{}), startDevice(t, Options{AutoAnswer: true})
	if _, err := Start(Options{Listen: callee.Addr().String()}); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second phone on one port: %v", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	if err := caller.Do("dial sip:" + callee.Addr().String()); err != nil {
		t.Fatal(err)
	}
	if _, err := caller.Await(ctx, Established); err != nil {
		t.Fatal(err)
	}
	caller.Close()
	if _, err := callee.Await(ctx, Ended); err != nil {
		t.Error(err)
	}
	if _, err := caller.Await(ctx, Held); !errors.Is(err, errClosed) || !strings.Contains(err.Error(), `["ended hung up" "switched-off"]`) {
		t.Errorf("waiting on a closed phone: %v", err)
	}
	if err := caller.Do("hold"); !errors.Is(err, errClosed) {
		t.Errorf("an action on a closed phone: %v", err)
	}
}

func startDevice(t *testing.T, options Options) *Device {
	t.Helper()
	d, err := Start(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

func TestCallThatIsOver(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	callee := startDevice(t, Options{Listen: "[::1]:0"})
	caller := startDevice(t, Options{Listen: "[::1]:0"})
	sent := make(chan string, 64)
	caller.EditOutgoing(func(m sip.Message) { sent <- string(m.CSeq().MethodName) })
	ring := func() (outgoing, incoming *Call) {
		outgoing, err := caller.Dial(ctx, "sip:"+callee.Addr().String())
		if err == nil {
			incoming, err = callee.Incoming(ctx)
		}
		if err != nil {
			t.Fatal(err)
		}
		return outgoing, incoming
	}
	first, incoming := ring()
	if err := incoming.Reject(); err != nil {
		t.Fatal(err)
	}
	if _, err := first.Await(ctx, Established); !errors.Is(err, errEnded) || !strings.Contains(err.Error(), "ended 486") {
		t.Errorf("waiting on a refused call: %v", err)
	}
	var methods []string
	for len(sent) > 0 {
		methods = append(methods, <-sent)
	}
	if got := strings.Join(methods, " "); got != "INVITE PRACK UPDATE ACK" {
		t.Errorf("the hook saw %s", got)
	}
	if err := caller.SwitchOn(); err != nil {
		t.Fatal(err)
	}
	second, _ := ring()
	if err := first.HangUp(); second.Number() != first.Number() || !errors.Is(err, errEnded) {
		t.Errorf("an old call %d beside a new call %d: %v", first.Number(), second.Number(), err)
	}
	if err := second.Do("switch-off"); err == nil {
		t.Error("a call took an action of the phone")
	}
}

func TestDialGivesUpWithItsContext(t *testing.T) {
	silent, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	phone := startDevice(t, Options{PCSCF: silent.LocalAddr().String()})
	if err := phone.SwitchOn(); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for range 2 { // the first leaves nothing waiting
		if _, err := phone.Dial(ctx, "5550150"); !errors.Is(err, context.Canceled) {
			t.Errorf("dialling before the registration: %v", err)
		}
	}
	phone.loop.Post(phone.loop.Stop) // Close would wait for the registrar
}

// A program that knows only Name and Detail may compare whole events.
func TestEventsOfALoneCallHaveNoNumber(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	caller, bob, carol := startDevice(t, Options{}), startDevice(t, Options{AutoAnswer: true}), startDevice(t, Options{AutoAnswer: true})
	want := func(action string, want Event) {
		t.Helper()
		if err := caller.Do(action); err != nil {
			t.Fatal(err)
		}
		if got, err := caller.Await(ctx, want.Name); got != want {
			t.Fatalf("after %s: got %#v, %v, want %#v", action, got, err, want)
		}
	}
	want("dial sip:"+bob.Addr().String(), Event{Name: Ringing})
	if _, err := caller.Await(ctx, Established); err != nil {
		t.Fatal(err)
	}
	want("hold", Event{Name: Held, Detail: "by the user"})
	want("dial sip:"+carol.Addr().String(), Event{Name: Ringing, Call: 2})
	want("hang-up call=1", Event{Name: Ended, Detail: "hung up", Call: 1})
}

func TestEachTypedActionReachesThePeer(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	caller, callee := startDevice(t, Options{}), startDevice(t, Options{AutoAnswer: true})
	call, err := caller.DialVideo(ctx, "sip:"+callee.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		act   func() error
		event EventName
	}{
		{func() error { return nil }, Established},
		{call.RemoveVideo, VideoRemoved}, {call.AddVideo, VideoAdded}, {call.Hold, Held}, {call.Resume, Resumed},
		{func() error { return call.SendDTMF("5") }, DTMF},
		{caller.SwitchOff, Ended},
	} {
		if err := step.act(); err != nil {
			t.Fatalf("before %s: %v", step.event, err)
		}
		if _, err := callee.Await(ctx, step.event); err != nil {
			t.Fatal(err)
		}
		if step.event == DTMF { // only the receiver reports it
			continue
		}
		if _, err := caller.Await(ctx, step.event); err != nil { // the callee's 200 may still be on its way
			t.Fatal(err)
		}
	}
}
