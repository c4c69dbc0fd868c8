package uecontrol

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
)

func onlyHold(action string) error {
	if action != "hold" {
		return errors.New("cannot " + action)
	}
	return nil
}

func TestEachLineGetsOneAnswer(t *testing.T) {
	var out strings.Builder
	c := New(onlyHold, &out)
	c.Read(strings.NewReader("\uFEFFhold\r\n\n  fly \n"+strings.Repeat("x", 3*maxLine)+"\nhold"), &out)
	c.Event("ended 486 Busy\r\nok\x1b[2J")
	lines := strings.Split(out.String(), "\n")
	if got, want := strings.Join(lines[:4], "|"), "ok|error: cannot fly|error: the line is over the limit of 4096 bytes|ok"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if len(lines) != 6 || !strings.HasPrefix(lines[4], "event ended 486 Busy") || strings.ContainsAny(lines[4], "\r\x1b") {
		t.Errorf("the peer's text did not stay on its line: %q", lines[4:])
	}
}

func TestAWebPageCannotAct(t *testing.T) {
	var out strings.Builder
	New(onlyHold, &out).Read(strings.NewReader("POST / HTTP/1.1\r\nHost: localhost\r\n\r\nhold\n"), &out)
	if out.Len() > 0 {
		t.Errorf("an HTTP request was answered with %q", out.String())
	}
}

func TestControlPort(t *testing.T) {
	if _, err := Listen("example:0"); err == nil || !strings.Contains(err.Error(), "must be on loopback") {
		t.Errorf("a control port with a name: %v", err)
	}
	listener, err := Listen(":0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c, served := New(onlyHold, io.Discard), make(chan struct{})
	go func() {
		c.Serve(ctx, listener)
		close(served)
	}()
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	lines := bufio.NewReader(conn)
	want := func(text string) {
		t.Helper()
		if got, _ := lines.ReadString('\n'); got != text {
			t.Fatalf("got %q, want %q", got, text)
		}
	}
	if _, err := io.WriteString(conn, "hold\n"); err != nil {
		t.Fatal(err)
	}
	want("ok\n")
	c.Event("held")
	want("event held\n")
	cancel()
	<-served
	want("")
}
