// Package runner joins an SS to the reference UE on one loop and one network, and plays a case between them.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss"
	"github.com/imsloop/imsloop/ue"
)

// Net is the network between the UE and the SS.
type Net string

// The networks.
const (
	Memory Net = "memory" // virtual time
	UDP    Net = "udp"    // loopback sockets and the wall clock; a request over 1300 bytes still moves to TCP
	TCP    Net = "tcp"    // the same, with all SIP over TCP
)

// ParseNet reads the name of a network; "" is Memory.
func ParseNet(name string) (Net, error) {
	switch n := Net(name); n {
	case "":
		return Memory, nil
	case Memory, UDP, TCP:
		return n, nil
	}
	return "", fmt.Errorf("the network is memory, udp or tcp, not %q", name)
}

// RealTime reports whether a run on this network follows the wall clock.
func (n Net) RealTime() bool { return n == UDP || n == TCP }

// DefaultSeed is the seed of a run in memory unless another is given.
const DefaultSeed = 1

// maxSimulated ends a run whose case would go on for longer.
const maxSimulated = 2 * time.Hour

// Job is one run of one case.
type Job struct {
	Plan *casefile.Plan
	// Config is the user's. The case's pre-test conditions are laid over it.
	Config     config.Config
	Net        Net
	IPv6       bool
	Seed       uint64
	Impairment network.Impairment

	// Fault makes the UE wrong in a named way; nil for a correct one.
	Fault *fault.Fault
	// Hook, if set, makes the UE's hook in place of Fault. awaited is the step that the SS is at, and nil once the case is over.
	Hook func(awaited func() *casefile.Step) faulthook.Hook
	// Rewrite changes the UE's SIP messages on their way out.
	Rewrite func(raw []byte) [][]byte
	// Inject, if set, is sent from the UE's address besides what the UE sends.
	Inject *Injection
	// Nudge, if set, is an action of the user besides those of the case.
	Nudge *Nudge

	KeepChecks, KeepPackets bool
	// StopAfter ends the run once the step with this ID has been judged.
	StopAfter string
	// StopAt, if set, ends the run at the first finding of which it says true.
	StopAt func(finding.Finding) bool
	// Limit, if set, interrupts the run after so long.
	Limit time.Duration
	// Progress is told, on the run's goroutine, what the SS is waiting for.
	Progress func(text string)
	// Repeats is as in ss.Options.
	Repeats func() bool

	configured bool
}

// Configured lays the case's pre-test conditions over Config once and for all, for a job that is run many times.
func (job Job) Configured() (_ Job, err error) {
	job.Config, err = job.effectiveConfig()
	job.configured = true
	return job, err
}

func (job *Job) effectiveConfig() (config.Config, error) {
	if job.configured {
		return job.Config.Clone(), nil
	}
	cfg, err := job.Plan.Configure(job.Config)
	cfg.ESP = cfg.ESP || job.Config.ESP
	return cfg, err
}

// Nudge is an action of the user, and when it is taken. If the UE cannot take it, nothing happens.
type Nudge struct {
	At     time.Duration
	Action user.Action
}

// Injection is a datagram, and when it leaves.
type Injection struct {
	At  time.Duration
	To  netip.AddrPort
	Raw []byte
}

func (in *Injection) schedule(st stage) *clock.Timer {
	return st.loop.After(in.At, func() {
		if socket, err := st.ueHost.ListenUDP(0, func(netip.AddrPort, []byte) {}); err == nil {
			socket.Send(in.To, in.Raw)
		}
	})
}

// Run plays the job. An error is a failure to set it up; whatever happens after that is in the trace.
// When ctx ends, the call is released and the verdict is inconclusive.
func Run(ctx context.Context, job Job) (*trace.Trace, error) { return newStage(job).run(ctx, job) }

func (st stage) run(ctx context.Context, job Job) (*trace.Trace, error) {
	cfg, err := job.effectiveConfig()
	if err != nil {
		return nil, err
	}
	cfg.ESP = cfg.ESP || job.Fault.NeedsESP()
	if job.Net == TCP {
		cfg.UE.Choices.TCP, cfg.SS.TCP = true, true
	}
	defer st.ssHost.Close()
	defer st.ueHost.Close()

	st.ss.Config, st.ss.Impairment = cfg, job.Impairment
	sim, err := ss.Attach(st.loop, st.ssHost, st.ss)
	if err != nil {
		return nil, err
	}
	defer sim.Close()
	if !cfg.SS.Media {
		cfg.UE.Inactivity = 0 // the silence is the tester's
	}
	var session *ss.Session
	wrong := job.Fault.Hook()
	if job.Hook != nil {
		wrong = job.Hook(func() *casefile.Step { return session.Awaited() })
	}
	phone, err := ue.Attach(st.loop, st.ueHost, ue.Setup{Config: cfg, PCSCF: sim.Addr(), Port: st.ss.Port, Rewrite: job.Rewrite, Fault: wrong})
	if err != nil {
		return nil, err
	}
	defer phone.Close()

	var result *trace.Trace
	session = sim.Play(job.Plan, ss.Options{
		User: phone.Do, Driven: true, KeepChecks: job.KeepChecks, KeepPackets: job.KeepPackets, StopAfter: job.StopAfter, StopAt: job.StopAt,
		Progress: job.Progress, Repeats: job.Repeats,
		Done: func(t *trace.Trace) {
			result, t.Seed = t, job.Seed
			st.loop.Stop()
		},
	})
	if job.Inject != nil {
		defer job.Inject.schedule(st).Stop()
	}
	if n := job.Nudge; n != nil {
		defer st.loop.After(n.At, func() { _ = phone.Do(n.Action) }).Stop()
	}
	longest := cmp.Or(job.Limit, maxSimulated)
	limit := st.loop.After(longest, func() { session.Interrupt("the run reached the limit of " + longest.String()) })
	defer limit.Stop()
	if err = st.loop.Run(ctx); ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		st.loop.After(0, func() { session.Interrupt("interrupted") })
		err = st.loop.Run(context.WithoutCancel(ctx))
	}
	return result, err
}

// stage is the loop and the two hosts of a run.
type stage struct {
	loop           *clock.Loop
	ssHost, ueHost network.Host
	ss             ss.Setup
}

func newStage(job Job) stage {
	if job.Net.RealTime() {
		loop, addr := clock.NewWall(job.Seed), netip.AddrFrom4([4]byte{127, 0, 0, 1})
		if job.IPv6 {
			addr = netip.IPv6Loopback()
		}
		ssHost, ueHost := network.NewSocketPair(loop, addr)
		return stage{loop, ssHost, ueHost, ss.Setup{RealTime: true}}
	}
	// These addresses are set aside for documentation (RFC 5737, RFC 3849), and nothing is sent to them.
	ssAddr, ueAddr := "198.51.100.1", "198.51.100.100"
	if job.IPv6 {
		ssAddr, ueAddr = "2001:db8::1", "2001:db8::100"
	}
	loop := clock.NewVirtual(job.Seed)
	memory := network.NewMemory(loop)
	return stage{
		loop, memory.Host(netip.MustParseAddr(ssAddr)), memory.Host(netip.MustParseAddr(ueAddr)),
		ss.Setup{Port: sip.DefaultPort, ProtectedPorts: [2]uint16{5066, 5068}},
	}
}
