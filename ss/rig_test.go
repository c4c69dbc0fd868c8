package ss_test

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss"
)

var (
	library = casefile.NewLibrary(os.DirFS("../scenarios"), ss.Vocabulary())
	ssAddr  = netip.MustParseAddrPort("127.0.0.1:5060") // in memory, as is every address here
)

// rig is an SS that serves a case on a virtual network.
type rig struct {
	t       testing.TB
	loop    *clock.Loop
	memory  *network.Memory
	sim     *ss.Simulator
	config  config.Config
	traces  []*trace.Trace
	notices []string
	over    bool
	// overflows is what each of the SS's sockets says that it has lost.
	overflows uint32
}

type overflowing struct {
	network.Host
	rig *rig
}

type overflowingSocket struct {
	network.Socket
	rig *rig
}

func (h overflowing) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (network.Socket, error) {
	socket, err := h.Host.ListenUDP(port, receive)
	return overflowingSocket{socket, h.rig}, err
}

func (s overflowingSocket) Overflows() uint32 { return s.rig.overflows }

// load takes a clause, or the text of a case file.
func load(t testing.TB, name string) *casefile.Plan {
	t.Helper()
	if strings.Contains(name, "\n") {
		path := filepath.Join(t.TempDir(), "case.yaml")
		must(t, os.WriteFile(path, []byte(name), 0o600))
		name = path
	}
	file, err := library.Open(name)
	must(t, err)
	plan, err := library.Resolve(file, casefile.Reading{})
	must(t, err)
	must(t, plan.Err())
	return plan
}

// serve starts an SS for signalling only. settings is a configuration file's text.
func serve(t testing.TB, name, settings string, service ss.Service) *rig {
	t.Helper()
	r, err := tryServe(t, name, settings, service)
	must(t, err)
	return r
}

func tryServe(t testing.TB, name, settings string, service ss.Service) (*rig, error) {
	t.Helper()
	plan := load(t, name)
	r := &rig{t: t, loop: clock.NewVirtual(1)}
	r.memory = network.NewMemory(r.loop)
	users, err := config.Parse("settings", []byte("format: 1\n"+settings))
	must(t, err)
	r.config, err = plan.Configure(users)
	must(t, err)
	r.config.SS.Media = false
	r.sim, err = ss.Attach(r.loop, overflowing{r.memory.Host(ssAddr.Addr()), r}, ss.Setup{Config: r.config, Port: ssAddr.Port(), ProtectedPorts: [2]uint16{5066, 5068}})
	must(t, err)
	t.Cleanup(r.sim.Close)
	service.Calls = max(service.Calls, 1)
	service.Finished = func() { r.over = true }
	service.Notice = func(text string) { r.notices = append(r.notices, text) }
	return r, r.sim.Serve(plan, ss.Options{Done: func(tr *trace.Trace) { r.traces = append(r.traces, tr) }}, service)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (r *rig) pass(d time.Duration) { must(r.t, r.loop.RunFor(r.t.Context(), d)) }

// until lets time pass until something holds, for two minutes at most.
func (r *rig) until(holds func() bool) bool {
	for deadline := r.loop.Now() + 2*time.Minute; !holds() && r.loop.Now() < deadline; {
		r.pass(10 * time.Millisecond)
	}
	return holds()
}

func (r *rig) reports() string {
	var all strings.Builder
	for _, tr := range r.traces {
		all.WriteString(report.Text{Preamble: true}.Case(tr))
	}
	return all.String()
}

// want waits for the end, and checks each call's verdict and findings, as in "fail 5:header.rack".
func (r *rig) want(outcomes ...string) {
	r.t.Helper()
	r.until(func() bool { return r.over })
	var got []string
	for _, tr := range r.traces {
		outcome := string(tr.Verdict)
		for _, f := range tr.Findings {
			outcome += fmt.Sprintf(" %s:%s", f.Step, f.Rule.ID)
		}
		got = append(got, outcome)
	}
	if !slices.Equal(got, outcomes) || !r.over {
		r.t.Fatalf("got %q (over: %t), want %q\n%s", got, r.over, outcomes, r.reports())
	}
}

// wantText checks what the reports say.
func (r *rig) wantText(parts ...string) {
	r.t.Helper()
	wantIn(r.t, r.reports(), parts...)
}

func wantIn(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// findings are those of the only call whose rule starts with prefix.
func (r *rig) findings(prefix string) []finding.Finding {
	r.t.Helper()
	if !r.until(func() bool { return r.over }) {
		r.t.Fatal("the case did not end")
	}
	return slices.DeleteFunc(slices.Clone(r.traces[0].Findings), func(f finding.Finding) bool { return !strings.HasPrefix(f.Rule.ID, prefix) })
}
