package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
)

func connect(t *testing.T, transport, addr string) net.Conn {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), transport, addr)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	must(t, conn.SetDeadline(time.Now().Add(30*time.Second)))
	return conn
}

// inviteOver sends an INVITE with a caller's name that would steer a terminal, and waits for the first response.
func inviteOver(t *testing.T, conn net.Conn) {
	t.Helper()
	const offer = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 9 RTP/AVP 97\r\n" +
		"b=RS:0\r\nb=RR:0\r\na=rtpmap:97 AMR/8000\r\na=inactive\r\n"
	own := conn.LocalAddr()
	_, port, _ := net.SplitHostPort(own.String())
	_, err := fmt.Fprintf(conn, "INVITE sip:callee@3gpp.org SIP/2.0\r\nVia: SIP/2.0/%s %s;branch=z9hG4bK%s\r\nMax-Forwards: 70\r\n"+
		"From: <sip:\x1bc\u009b@example.org>;tag=1\r\nTo: <sip:callee@3gpp.org>\r\nCall-ID: %[3]s\r\nCSeq: 1 INVITE\r\nContact: <sip:%[2]s>\r\n"+
		"Content-Type: application/sdp\r\nContent-Length: %[4]d\r\n\r\n%s", strings.ToUpper(own.Network()), own, port, len(offer), offer)
	must(t, err)
	_, err = conn.Read(make([]byte, 4096))
	must(t, err)
}

func resetInMidMessage(t *testing.T, conn net.Conn) {
	t.Helper()
	// The pong of the keep-alive shows that what came with it has been read.
	_, err := io.WriteString(conn, "\r\n\r\nBYE sip:callee@3gpp.org SIP/2.0\r\nVia: ")
	must(t, err)
	_, err = conn.Read(make([]byte, 4096))
	tcp, _ := conn.(*net.TCPConn)
	must(t, errors.Join(err, tcp.SetLinger(0), tcp.Close()))
}

// drip sends a byte a second for as long as the test lasts.
func drip(conn net.Conn) {
	for _, b := range []byte("OPTIONS sip:callee@3gpp.org SIP/2.0\r\nSubject: " + strings.Repeat("z", 60)) {
		if _, err := conn.Write([]byte{b}); err != nil {
			return
		}
		time.Sleep(time.Second)
	}
}

func TestBadPeersCostTheSSOneCallEach(t *testing.T) {
	t.Parallel()
	config := save(t, "config.yaml", "ue: {auth: digest, access: fixed, preconditions: false}\nss: {timeout: 3s}")
	s := startSS(t, "C.21c", "--assume-registered", "--signalling-only", "--mmi", "none", "--calls", "4", "--config", config, "--json")
	vanishing, resetting, slow := connect(t, "udp", s.addr), connect(t, "tcp", s.addr), connect(t, "tcp", s.addr)
	for _, conn := range []net.Conn{vanishing, resetting, slow} {
		inviteOver(t, conn)
	}
	resetInMidMessage(t, resetting)
	go drip(slow)
	phone := startUE(t, "", "--pcscf", s.addr, "--config", config, "--control", "127.0.0.1:0")
	good := phone.next("event listening ")
	control := connect(t, "tcp", phone.next("event control "))
	_, err := io.WriteString(control, "switch-on\n")
	must(t, err)
	phone.next("event registered")
	go phone.ignoreTheRest()
	_, err = io.WriteString(control, "dial\n")
	must(t, err)

	var got report.Document
	if err := <-s.result; !errors.Is(err, statusFail) || json.Unmarshal([]byte(s.stdout.String()), &got) != nil {
		t.Fatalf("got %v and:\n%s", err, &s.stdout)
	}
	wantHarmless(t, "ss", s.stdout.String())
	if len(got.Cases) != 4 || strings.Contains(s.stdout.String(), "interrupted") {
		t.Errorf("want four verdicts by the SS's own timers:\n%s", &s.stdout)
	}
	for _, c := range got.Cases {
		if strings.Contains(c.Title, good) != (c.Verdict == finding.Pass) {
			t.Errorf("only the phone at %s should pass, and %s", good, report.Text{}.Line(c))
		}
	}
}

func TestBadPeersDoNotStopTheUE(t *testing.T) {
	t.Parallel()
	phone := startUE(t, "", "--auto-answer")
	addr := phone.next("event listening ")
	go drip(connect(t, "tcp", addr))
	resetInMidMessage(t, connect(t, "tcp", addr))
	if said := phone.next("event error cannot read what came from "); !strings.Contains(said, "38 bytes into a message") {
		t.Error(said)
	}
	_, _ = io.WriteString(connect(t, "tcp", addr), "OPTIONS sip:a@b SIP/2.0\r\nContent-Length: 300000\r\n\r\n")
	if said := phone.next("event error cannot read what came from "); !strings.Contains(said, "over the limit of 262144 bytes") {
		t.Error(said)
	}
	inviteOver(t, connect(t, "udp", addr))
	wantHarmless(t, "ue", phone.next("event incoming-call "))
	phone.next("event established AMR")
}

func TestBusyPortsAreNamed(t *testing.T) {
	taken, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	defer taken.Close()
	addr := taken.Addr().String()
	for _, command := range []string{"ss C.2 --listen", "ue --listen", "ue --control", "serve --listen"} {
		if out, exit := imsloop(t, append(strings.Fields(command), addr)...); exit != statusBadInput || !strings.Contains(out, addr) || !strings.Contains(out, "in use") {
			t.Errorf("%s: %v: %s", command, exit, out)
		}
	}
}

func TestClosedOutputLosesNoReport(t *testing.T) {
	dir := t.TempDir()
	for _, args := range [][]string{{"run", "C.2", "C.2b", "--out", dir}, {"ue"}} {
		r, w, err := os.Pipe()
		must(t, errors.Join(err, r.Close()))
		var stderr strings.Builder
		cmd := exec.CommandContext(t.Context(), "imsloop", args...) // TestMain puts it on the path
		cmd.Stdout, cmd.Stderr = w, &stderr
		if err := errors.Join(cmd.Run(), w.Close()); cmd.ProcessState.ExitCode() != int(statusBadInput) || stderr.Len() > 0 {
			t.Errorf("%v: %v: %s", args, err, &stderr)
		}
	}
	if got := filesUnder(t, dir)["report.json"]; strings.Count(got, `"verdict": "pass"`) != 2 {
		t.Errorf("report.json holds %q", got)
	}
}
