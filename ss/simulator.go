// Package ss is the System Simulator. It plays a case against a UE of which it knows only the bytes:
// it builds its own messages from the case's tables, judges the UE's, and gives the verdict.
//
// Its arguments are types of this module's internal packages. Other programs run cases through package scenarios.
package ss

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strconv"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/media"
)

// Setup is how a Simulator stands on its network.
type Setup struct {
	Config config.Config
	// Port is the unprotected SIP port, for UDP and TCP; 0 for a free one.
	Port uint16
	// ProtectedPorts are the client and the server port of the security associations; 0 for free ones.
	ProtectedPorts [2]uint16
	// Impairment is what the network between the SS and the UE does to datagrams.
	Impairment network.Impairment
	// RealTime says that the loop follows the wall clock, so that times are less exact.
	RealTime bool
}

// Simulator is the SS's ports and transactions. Its methods are called on the loop.
type Simulator struct {
	loop   *clock.Loop
	host   network.Host
	layer  *transaction.Layer
	setup  Setup
	random *rand.Rand
	clip   *media.Clip
	// builder, scope and results serve every message in turn: each is done with before the next is begun.
	builder sip.Builder
	scope   scope
	results []table.Result

	// The calls of one run have these texts alike, and share them.
	ownText, peerText addressText
	uncheckedNote     string

	port, protectedClient, protectedServer uint16
	overflows                              overflowCount

	// centres hold each subscriber's AKA sequence number, which outlasts a session.
	centres map[*config.Subscriber]*aka.Network
	// sole is the session of Play, which gets everything. service is that of Serve. One of the two is set.
	sole    *Session
	service *service
	router
}

// Attach opens the SS's ports on a host.
func Attach(loop *clock.Loop, host network.Host, setup Setup) (*Simulator, error) {
	sim := &Simulator{loop: loop, setup: setup, random: loop.Rand("ss"), centres: map[*config.Subscriber]*aka.Network{}}
	if file := setup.Config.SS.AudioFile; file != "" {
		var err error
		if sim.clip, err = media.ReadClip(file); err != nil {
			return nil, err
		}
	}
	sim.host = network.Tap(host, loop, setup.Impairment, sim.onPacket)
	sim.layer = transaction.New(loop, sim.host, transaction.Options{
		Observe:   sim.onEvent,
		OnRequest: sim.onRequest,
		OnStray:   sim.onStrayResponse,
		OnGarbage: sim.onGarbage,
		Redirect:  sim.redirect,
		ManualAck: true,
	})
	ports := []*uint16{&sim.port, &sim.protectedClient, &sim.protectedServer}
	for i, wanted := range []uint16{setup.Port, setup.ProtectedPorts[0], setup.ProtectedPorts[1]} {
		var err error
		if *ports[i], err = sim.layer.Listen(wanted); err != nil {
			sim.layer.Close()
			return nil, fmt.Errorf("the SS cannot listen: %w", err)
		}
	}
	return sim, nil
}

// Addr is where a UE finds the SS: its P-CSCF address.
func (sim *Simulator) Addr() netip.AddrPort { return netip.AddrPortFrom(sim.host.Addr(), sim.port) }

// Close stops the SS at once, and closes its host. A session that is still playing gives no verdict.
func (sim *Simulator) Close() {
	for _, s := range sim.sessions() {
		s.stop()
	}
	sim.layer.Close()
	sim.host.Close()
}

// Interrupt gives up every case that is being played, as Session.Interrupt does, and starts no more.
func (sim *Simulator) Interrupt(why string) {
	if sim.service != nil {
		sim.service.left = 0
	}
	for _, s := range sim.sessions() {
		s.Interrupt(why)
	}
}

// redirect sends a response to a protected request over UDP from the protected client port
// to the UE's protected server port (TS 33.203 7.1).
func (sim *Simulator) redirect(request transaction.Incoming, usual transaction.Hop) transaction.Hop {
	if request.Transport != network.UDP || request.Local.Port() != sim.protectedServer {
		return usual
	}
	usual.LocalPort = sim.protectedClient
	if s := sim.sessionOf(request.Message, request.Source); s != nil {
		if ends, ok := s.associationFrom(request.Source.Port()); ok {
			usual.Remote = netip.AddrPortFrom(request.Source.Addr(), ends.PortS)
		}
	}
	return usual
}

func (sim *Simulator) lossy() bool { return sim.setup.Impairment != network.Impairment{} }

// token returns a fresh value for a tag, a branch or a Call-ID.
func (sim *Simulator) token() string {
	const leadingBit = 1 << 63 // keeps the length fixed
	return strconv.FormatUint(sim.random.Uint64()|leadingBit, 36)
}
