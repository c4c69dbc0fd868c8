package ss

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/netip"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/sim/stdnet"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// Settings are those of "imsloop ss". The zero value waits on a free port of 127.0.0.1 for a UE that acts by itself.
type Settings struct {
	// Address is where the SS listens, as "IP:port".
	Address string
	// Memory puts the SS on a network in memory. The UE then gets its sockets from the Tester.
	Memory bool
	// Config is the path of a configuration file, which says who the UE is and what it supports.
	Config string
	// AssumeRegistered leaves out the registration of the preamble, and SignallingOnly all RTP and RTCP.
	AssumeRegistered, SignallingOnly bool
	// UE is the Contact URI, with an IP address, at which the SS calls a UE that is assumed to be registered.
	UE string
	// User, if set, does what the case asks of the user, such as "dial sip:bob@example.org" or "hold".
	// Each call has a goroutine of its own. An error ends the case as inconclusive.
	User func(action string) error
}

// Tester is an SS that plays one case against one UE. Its methods may be called from any goroutine.
type Tester struct {
	sim  *Simulator
	addr netip.AddrPort
	ue   stdnet.Host
	stop context.CancelFunc

	result           Result
	decided, stopped chan struct{}
}

// Listen starts a case. It is named by its ID or its clause in cases, which is scenarios.Files(), or by the path of a case file.
func Listen(cases fs.FS, name string, settings Settings) (*Tester, error) {
	plan, err := casefile.NewLibrary(cases, Vocabulary()).Load(name, casefile.Reading{})
	if err != nil {
		return nil, err
	}
	cfg, err := settings.configure(plan)
	if err != nil {
		return nil, err
	}
	addr, err := netip.ParseAddrPort(cmp.Or(settings.Address, "127.0.0.1:0"))
	if err != nil {
		return nil, fmt.Errorf("the address %q is not an IP address and a port", settings.Address)
	}
	seed := clock.RandomSeed()
	loop := clock.NewWall(seed)
	t := &Tester{decided: make(chan struct{}), stopped: make(chan struct{})}
	service, err := settings.service(loop)
	if err != nil {
		return nil, err
	}
	ssHost, ueHost := settings.hosts(loop, addr.Addr())
	t.ue = stdnet.Host{Loop: loop, Host: ueHost, Stopped: t.stopped}
	if t.sim, err = Attach(loop, ssHost, Setup{Config: cfg, Port: addr.Port(), RealTime: true}); err != nil {
		ssHost.Close()
		return nil, err
	}
	done := func(played *trace.Trace) {
		played.Seed = seed
		t.result = ResultOf(played)
		close(t.decided)
	}
	if err := t.sim.Serve(plan, Options{Done: done}, service); err != nil {
		t.sim.Close()
		return nil, err
	}
	var ctx context.Context
	ctx, t.stop = context.WithCancel(context.Background())
	t.addr = t.sim.Addr()
	go t.run(ctx)
	return t, nil
}

func (s Settings) configure(plan *casefile.Plan) (cfg config.Config, err error) {
	if cfg = config.Default(); s.Config != "" {
		if cfg, err = config.Load(s.Config); err != nil {
			return cfg, err
		}
	}
	cfg, err = plan.Configure(cfg)
	cfg.SS.Media = cfg.SS.Media && !s.SignallingOnly
	return cfg, err
}

func (s Settings) service(loop *clock.Loop) (Service, error) {
	service := Service{Calls: 1, AssumeRegistered: s.AssumeRegistered, Finished: func() {}}
	if s.UE != "" {
		service.UE, _ = sip.ParseURI(s.UE)
		if _, isAddress := service.UE.AddrPort(); !isAddress {
			return service, fmt.Errorf("the UE %q is no SIP URI with an IP address", s.UE)
		}
	}
	if s.User != nil {
		service.Ask = func(action user.Action, _ netip.AddrPort, done func(error)) {
			go func() {
				err := s.User(action.String())
				loop.Post(func() { done(err) })
			}()
		}
	}
	return service, nil
}

// hosts puts the UE at the SS's own address, so that nothing which mistakes memory for the real network leaves the machine.
func (s Settings) hosts(loop *clock.Loop, addr netip.Addr) (ss, ue network.Host) {
	if s.Memory {
		host := network.NewMemory(loop).Host(addr)
		return host, host
	}
	return network.NewSockets(loop, addr), network.NewSockets(loop, addr)
}

func (t *Tester) run(ctx context.Context) {
	defer close(t.stopped)
	_ = t.ue.Loop.Run(ctx) // it ends only with ctx
	t.sim.Close()
	t.ue.Host.Close()
}

// Addr is the UE's P-CSCF address, for UDP and TCP.
func (t *Tester) Addr() netip.AddrPort { return t.addr }

// ListenUDP gives the UE a UDP socket on the Tester's network, at a port or for 0 a free one.
// On real sockets, one from package net does as well.
func (t *Tester) ListenUDP(port uint16) (net.PacketConn, error) { return t.ue.ListenPacket(port) }

// ListenTCP is ListenUDP for the connections that the SS opens.
func (t *Tester) ListenTCP(port uint16) (net.Listener, error) { return t.ue.Listen(port) }

// DialTCP connects the UE to a port of the SS, from a local port or for 0 a free one.
func (t *Tester) DialTCP(localPort, port uint16) (net.Conn, error) {
	return t.ue.Dial(localPort, netip.AddrPortFrom(t.addr.Addr(), port))
}

// Wait returns the result once the case is over. If ctx ends first, the call is released and the verdict is inconclusive.
// A UE that fails is a Result; the error says that the Tester was closed before it had one.
func (t *Tester) Wait(ctx context.Context) (Result, error) {
	defer context.AfterFunc(ctx, func() { t.ue.Loop.Post(func() { t.sim.Interrupt("interrupted") }) })()
	select {
	case <-t.decided:
	case <-t.stopped:
	}
	select {
	case <-t.decided:
		return t.result, nil
	default:
		return Result{}, errors.New("the tester was closed before the case was over")
	}
}

// Close stops the SS at once, and closes the sockets that it gave out.
func (t *Tester) Close() {
	t.stop()
	<-t.stopped
}
