//go:build interop

package interop

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/output/report"
)

const (
	loopback = "127.0.0.1"
	// eventLimit bounds the wait for one thing that a process does. It suits a machine that is busy with others.
	eventLimit = 90 * time.Second
)

var portsTaken atomic.Int32

// freePorts returns the first of ten ports in a row, for tools that cannot pick their own. They lie below
// the range that the system hands out, so nothing else takes one before the tool has bound it.
func freePorts(tb testing.TB) int {
	tb.Helper()
	const lowest, blocks, block = 12000, 2000, 10
	for range blocks {
		first := lowest + (os.Getpid()*97+int(portsTaken.Add(1)))%blocks*block
		free := true
		for port := first; port < first+block; port++ {
			free = free && isFree(port)
		}
		if free {
			return first
		}
	}
	tb.Fatal("no ports are free")
	return 0
}

func isFree(port int) bool {
	udp, err := net.ListenPacket("udp", local(port))
	if err != nil {
		return false
	}
	defer udp.Close()
	tcp, err := net.Listen("tcp", local(port))
	return err == nil && tcp.Close() == nil
}

func local(port int) string { return fmt.Sprintf("%s:%d", loopback, port) }

// process is a program that runs beside the test. All that it prints is shown if the test fails.
type process struct {
	tb    testing.TB
	cmd   *exec.Cmd
	stdin io.Writer
	ended chan struct{}

	mu   sync.Mutex
	text string
	read int // how much of it await has passed
}

func start(tb testing.TB, dir, path string, args ...string) *process {
	tb.Helper()
	p := &process{tb: tb, cmd: command(tb, path, args...), ended: make(chan struct{})}
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = dir, p, p
	// Kamailio takes its children down only if it gets the chance.
	p.cmd.Cancel, p.cmd.WaitDelay = func() error { return p.cmd.Process.Signal(syscall.SIGTERM) }, 10*time.Second
	var err error
	p.stdin, err = p.cmd.StdinPipe()
	must(tb, err)
	must(tb, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait()
		close(p.ended)
	}()
	tb.Cleanup(func() {
		if <-p.ended; tb.Failed() {
			tb.Logf("%s %s\n%s", filepath.Base(path), strings.Join(args, " "), p.text)
		}
	})
	return p
}

func (p *process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.text += string(data)
	return len(data), nil
}

// await waits for the next whole line that holds a text, and returns what follows it there.
func (p *process) await(text string) (rest string) {
	p.tb.Helper()
	p.until("a line with "+text, func() bool {
		p.mu.Lock()
		defer p.mu.Unlock()
		_, after, found := strings.Cut(p.text[p.read:], text)
		line, unread, whole := strings.Cut(after, "\n")
		if found && whole {
			rest, p.read = strings.TrimSpace(line), len(p.text)-len(unread)
		}
		return found && whole
	})
	return rest
}

// until waits for something that the process is to bring about.
func (p *process) until(what string, happened func() bool) {
	p.tb.Helper()
	for deadline := time.Now().Add(eventLimit); ; time.Sleep(10 * time.Millisecond) {
		over := time.Now().After(deadline)
		select {
		case <-p.ended:
			over = true
		default:
		}
		if happened() {
			return
		}
		if over {
			p.tb.Fatalf("waited in vain for %s from %s", what, filepath.Base(p.cmd.Path))
		}
	}
}

// wantExit waits for the end, which commandLimit bounds.
func (p *process) wantExit(status int) {
	p.tb.Helper()
	if <-p.ended; p.cmd.ProcessState.ExitCode() != status {
		p.tb.Fatalf("%s ended with %v, want exit status %d", filepath.Base(p.cmd.Path), p.cmd.ProcessState, status)
	}
}

// simulator is "imsloop ss" on a free port.
type simulator struct {
	*process
	addr, out string
	expects   string // the UE's configuration
}

func startSS(tb testing.TB, args ...string) simulator {
	tb.Helper()
	out := tb.TempDir()
	p := start(tb, "", imsloop(tb), append([]string{"ss", "--listen", local(0), "--out", out}, args...)...)
	addr, _, _ := strings.Cut(p.await("listening on "), " ")
	return simulator{p, addr, out, p.await("the case expects ")}
}

// results waits for the SS to end with an exit status, and reads its report.
func (s simulator) results(status int) []report.Case {
	s.tb.Helper()
	s.wantExit(status)
	data, err := os.ReadFile(filepath.Join(s.out, report.DocumentFile))
	must(s.tb, err)
	var document report.Document
	must(s.tb, json.Unmarshal(data, &document))
	return document.Cases
}

// wantFindings checks that the only call has exactly these findings and warnings, each as "STEP RULE".
func (s simulator) wantFindings(status int, want ...string) report.Case {
	s.tb.Helper()
	result := s.results(status)[0]
	var got []string
	for _, f := range result.Findings {
		got = append(got, f.Step+" "+f.Rule)
	}
	slices.Sort(got)
	slices.Sort(want)
	if got = slices.Compact(got); !slices.Equal(got, want) {
		s.tb.Errorf("the findings are\n  %s\nwant\n  %s", strings.Join(got, "\n  "), strings.Join(want, "\n  "))
	}
	return result
}

// phone is "imsloop ue" on a free port.
type phone struct {
	*process
	addr string
}

func startUE(tb testing.TB, configuration string, args ...string) phone {
	tb.Helper()
	file := writeTemp(tb, "ue.yaml", []byte("format: 1\n"+configuration+"\n"))
	p := start(tb, "", imsloop(tb), append([]string{"ue", "--listen", local(0), "--config", file}, args...)...)
	return phone{p, p.await("event listening ")}
}

func (p phone) say(action string) {
	p.tb.Helper()
	_, err := fmt.Fprintln(p.stdin, action)
	must(p.tb, err)
}

// do has the user act, and waits for the event that follows.
func (p phone) do(action, event string) {
	p.tb.Helper()
	p.say(action)
	p.await("event " + event)
}
