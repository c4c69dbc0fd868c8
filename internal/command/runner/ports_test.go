package runner_test

import (
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss"
	"github.com/imsloop/imsloop/ue"
)

// misdirected is a host whose connections all go to one port of the peer.
type misdirected struct {
	network.Host
	port uint16
}

func (h misdirected) DialTCP(local uint16, to netip.AddrPort, r network.Receiver) network.Conn {
	return h.Host.DialTCP(local, netip.AddrPortFrom(to.Addr(), h.port), r)
}

func TestTheSSWatchesWhichPortsAreUsed(t *testing.T) {
	const unprotected, protectedClient, protectedServer = 5060, 5066, 5068
	for _, c := range []struct {
		name          string
		port          uint16
		step, message string
	}{
		{"C.2", unprotected, "6", "did not use the security associations"},
		{"9.1", protectedServer, "3", "a challenge that it had to refuse"},
	} {
		job := newJob(t, c.name)
		cfg, err := job.Plan.Configure(job.Config)
		if err != nil {
			t.Fatal(err)
		}
		cfg.UE.Choices.TCP = true
		loop := clock.NewVirtual(1)
		memory := network.NewMemory(loop)
		sim, err := ss.Attach(loop, memory.Host(netip.MustParseAddr("127.0.0.1")),
			ss.Setup{Config: cfg, Port: unprotected, ProtectedPorts: [2]uint16{protectedClient, protectedServer}})
		if err != nil {
			t.Fatal(err)
		}
		phone, err := ue.Attach(loop, misdirected{memory.Host(netip.MustParseAddr("127.0.0.2")), c.port}, ue.Setup{Config: cfg, PCSCF: sim.Addr()})
		if err != nil {
			t.Fatal(err)
		}
		var result *trace.Trace
		sim.Play(job.Plan, ss.Options{User: phone.Do, Driven: true, Done: func(done *trace.Trace) { result = done; loop.Stop() }})
		if err := loop.Run(t.Context()); err != nil {
			t.Fatal(err)
		}
		if result.Verdict != finding.Fail || !slices.ContainsFunc(result.Findings, func(f finding.Finding) bool {
			return f.Rule.ID == "registration.protected-ports" && f.Step == c.step && strings.Contains(f.Message, c.message)
		}) {
			t.Errorf("want %q at step %s:\n%s", c.message, c.step, report.Text{}.Case(result))
		}
	}
}
