package runner_test

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss"
	"github.com/imsloop/imsloop/ue"
)

// lab is the SS as "imsloop ss" uses it, but in memory, with a reference UE for each change to the configuration.
type lab struct {
	service ss.Service
	phones  []func(*config.Config)
	// meanwhile is done to the first phone after a second, beside the steps of the case.
	meanwhile user.Verb
	// early is a step of the user that is taken before it is asked for, as the phone sends a datagram with this text in it.
	early     user.Action
	overtakes string
}

func asConfigured(*config.Config) {}

func (l lab) play(t *testing.T, name string) []*trace.Trace {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	plan, err := runner.Load(library, name, false)
	check(err)
	cfg, err := plan.Configure(config.Default())
	check(err)
	loop := clock.NewVirtual(1)
	memory, addr := network.NewMemory(loop), netip.MustParseAddr("198.51.100.1")
	sim, err := ss.Attach(loop, memory.Host(addr), ss.Setup{Config: cfg})
	check(err)
	defer sim.Close()

	phones := map[netip.Addr]*ue.Phone{}
	for i, change := range l.phones {
		own := cfg
		change(&own)
		addr = addr.Next()
		host := memory.Host(addr)
		if l.overtakes != "" {
			host = &overtaken{Host: host, loop: loop, text: l.overtakes, onHold: func() { check(phones[netip.Addr{}].Do(l.early)) }}
		}
		phone, err := ue.Attach(loop, host, ue.Setup{Config: own, PCSCF: sim.Addr()})
		check(err)
		defer phone.Close()
		phones[addr] = phone
		if i == 0 {
			phones[netip.Addr{}] = phone
		}
		if i > 0 || l.service.AssumeRegistered {
			loop.After(time.Duration(i)*time.Second, func() { check(phone.Do(user.Action{Verb: user.SwitchOn})) })
		}
	}
	if l.meanwhile != "" {
		loop.After(time.Second, func() { check(phones[netip.Addr{}].Do(user.Action{Verb: l.meanwhile})) })
	}
	var traces []*trace.Trace
	l.service.Calls, l.service.Finished = max(l.service.Calls, len(l.phones)), loop.Stop
	l.service.Ask = func(action user.Action, at netip.AddrPort, done func(error)) {
		loop.After(100*time.Millisecond, func() { done(phones[at.Addr()].Do(action)) })
	}
	check(sim.Serve(plan, ss.Options{Done: func(tr *trace.Trace) { traces = append(traces, tr) }}, l.service))
	check(loop.RunFor(t.Context(), 3*time.Hour))
	if len(traces) != l.service.Calls {
		t.Fatalf("%d of %d calls ended", len(traces), l.service.Calls)
	}
	return traces
}

func wantClean(t *testing.T, traces []*trace.Trace) {
	t.Helper()
	for _, tr := range traces {
		if tr.Verdict != finding.Pass || len(tr.Findings) > 0 {
			t.Error(report.Text{Preamble: true}.Case(tr))
		}
	}
}

func TestEveryCaseCanBeServed(t *testing.T) {
	for _, id := range library.IDs() {
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			wantClean(t, lab{phones: []func(*config.Config){asConfigured}}.play(t, id))
		})
	}
}

func TestPhonesAreServedSideBySideWithTheirMedia(t *testing.T) {
	for _, name := range coreCases {
		traces := lab{phones: []func(*config.Config){asConfigured, asConfigured}}.play(t, name)
		wantClean(t, traces)
		for _, tr := range traces {
			if len(tr.Flows) == 0 || !slices.ContainsFunc(tr.Flows[0].Phases, func(p trace.Phase) bool { return p.Packets > 0 }) {
				t.Errorf("%s: no media was counted for %s", name, tr.Title)
			}
		}
	}
}

func TestCoreCasesWithTheRegistrationAssumed(t *testing.T) {
	for _, name := range coreCases {
		wantClean(t, lab{service: ss.Service{AssumeRegistered: true}, phones: []func(*config.Config){asConfigured}}.play(t, name))
	}
}

func TestAPhoneMayRefreshItsRegistrationInMidCall(t *testing.T) {
	for _, name := range coreCases {
		traces := lab{phones: []func(*config.Config){asConfigured}, meanwhile: user.Reregister}.play(t, name)
		wantClean(t, traces)
		if !slices.ContainsFunc(traces[0].Entries, func(e trace.Entry) bool { return e.Label == "200 OK (REGISTER)" && e.Step == "" }) {
			t.Errorf("%s: no refresh was accepted", name)
		}
	}
}

func TestACardThatIsAheadIsResynchronisedOnce(t *testing.T) {
	ahead := func(c *config.Config) { c.Subscriber.SQN = 1 << 20 }
	traces := lab{service: ss.Service{Calls: 2}, phones: []func(*config.Config){ahead}}.play(t, "C.2")
	wantClean(t, traces)
	for i, want := range []int{2, 1} {
		if text := (report.Text{}).Case(traces[i]); strings.Count(text, "401") != want {
			t.Errorf("want %d challenges:\n%s", want, text)
		}
	}
}

func TestMixingUpOPAndOPcIsExplained(t *testing.T) {
	mixed := func(c *config.Config) { c.Subscriber.OP, c.Subscriber.OPc = nil, c.Subscriber.OP }
	tr := lab{phones: []func(*config.Config){mixed}}.play(t, "C.2")[0]
	if text := (report.Text{}).Case(tr); tr.Verdict != finding.Fail || len(tr.Findings) != 1 || !strings.Contains(text, "K, OP or OPc") {
		t.Error(text)
	}
}
