// Package ipsec is a network.Host that applies the security associations of TS 33.203 7.1 in user space:
// ESP in transport mode, for UDP and TCP.
//
// A party listens and sends as on any host, and calls Install when a security agreement is made. From then on nothing
// leaves the two protected ports of that agreement except in ESP. Every other port is left alone.
package ipsec

import (
	"math/rand/v2"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Options are the settings of a Host.
type Options struct {
	// Lenient delivers, after reporting the breach, what came in the clear or on the wrong association.
	// An SS needs that to judge the rest of the message. A phone discards it.
	Lenient bool
	// Faults make the host wrong on purpose.
	Faults Faults
}

// Host wraps another host. It keeps that host's sockets open on the protected ports, to reserve them and to see
// what arrives in the clear.
type Host struct {
	network.Host
	loop    *clock.Loop
	options Options
	random  *rand.Rand
	raw     network.ESPSocket
	closed  bool

	sockets   map[uint16]*socket
	listeners map[uint16]*listener
	conns     []*conn

	sets map[netip.Addr][]*Set // by peer, the oldest first
	spis uint32                // counts the SPIs handed out
}

// pair is the two ends of a datagram or a connection.
type pair struct {
	local  uint16
	remote netip.AddrPort
}

// Wrap fails when inner cannot carry ESP, as on sockets without CAP_NET_RAW. name tells the parties of one loop apart.
func Wrap(loop *clock.Loop, inner network.Host, name string, options Options) (*Host, error) {
	h := &Host{
		Host: inner, loop: loop, options: options, random: loop.Rand(name + " ipsec"),
		sockets: map[uint16]*socket{}, listeners: map[uint16]*listener{}, sets: map[netip.Addr][]*Set{},
	}
	h.spis = h.random.Uint32()
	var err error
	if h.raw, err = network.ListenESP(inner, h.receive); err != nil {
		return nil, err
	}
	return h, nil
}

// NewSPI returns an SPI on which to receive at a port. All programs at one address see each other's ESP,
// so the port, which only this host has, is part of the SPI.
func (h *Host) NewSPI(port uint16) uint32 {
	const serials = 1<<15 - 1 // some peers read an SPI as a signed number
	h.spis++
	return (h.spis%serials+1)<<16 | uint32(port)
}

// Detach ends the connections inside ESP and all ESP, and leaves the wrapped host open. It does nothing on nil.
func (h *Host) Detach() {
	if h == nil {
		return
	}
	for _, c := range slices.Clone(h.conns) {
		c.closed = true
		c.abort(nil)
	}
	h.closed = true
	h.raw.Close()
}

// Close closes the wrapped host too.
func (h *Host) Close() {
	h.Detach()
	h.Host.Close()
}

// Protect lets nothing leave an open port except in ESP, even before it has any associations.
func (h *Host) Protect(port uint16) { h.sockets[port].protected = true }

func (h *Host) protects(port uint16) bool { return h.sockets[port] != nil && h.sockets[port].protected }

func (h *Host) localAddr(p pair) netip.AddrPort {
	return netip.AddrPortFrom(h.Source(p.remote.Addr()), p.local)
}

// Carries reports whether a packet, as seen above this host, is one whose form on the wire goes to an Observer.
// It is false on a nil Host.
func (h *Host) Carries(p network.Packet) bool {
	return h != nil && (h.setNear(pair{p.From.Port(), p.To}) != nil || h.setNear(pair{p.To.Port(), p.From}) != nil)
}

type socket struct {
	network.Socket
	host      *Host
	port      uint16
	receive   func(netip.AddrPort, []byte)
	protected bool
}

// ListenUDP binds a port. Closing it deletes the sets that use the port.
func (h *Host) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (network.Socket, error) {
	s := &socket{host: h, receive: receive}
	var err error
	if s.Socket, err = h.Host.ListenUDP(port, s.receiveClear); err != nil {
		return nil, err
	}
	s.port = s.LocalAddr().Port()
	h.sockets[s.port] = s
	return s, nil
}

func (s *socket) receiveClear(from netip.AddrPort, payload []byte) {
	if !s.protected || s.host.admitClear(network.UDP, pair{s.port, from}, payload) {
		s.receive(from, payload)
	}
}

// Send drops a datagram from a protected port that no association covers.
func (s *socket) Send(to netip.AddrPort, payload []byte) {
	switch p := (pair{s.port, to}); {
	case !s.protected:
		s.Socket.Send(to, payload)
	case !s.host.divert(network.UDP, p, payload):
		s.host.sendDatagram(p, payload)
	}
}

func (s *socket) Close() {
	if h := s.host; h.sockets[s.port] == s {
		if s.protected {
			h.deleteSetsAt(s.port)
		}
		delete(h.sockets, s.port)
	}
	s.Socket.Close()
}

type listener struct {
	network.Listener
	host   *Host
	accept func(network.Conn) network.Receiver
}

// ListenTCP binds a port, for connections in the clear and inside ESP.
func (h *Host) ListenTCP(port uint16, accept func(network.Conn) network.Receiver) (network.Listener, error) {
	l := &listener{host: h, accept: accept}
	var err error
	if l.Listener, err = h.Host.ListenTCP(port, l.acceptClear); err != nil {
		return nil, err
	}
	h.listeners[l.LocalAddr().Port()] = l
	return l, nil
}

func (l *listener) Close() {
	if port := l.LocalAddr().Port(); l.host.listeners[port] == l {
		delete(l.host.listeners, port)
	}
	l.Listener.Close()
}

func (l *listener) acceptClear(inner network.Conn) network.Receiver {
	if !l.host.protects(l.LocalAddr().Port()) {
		return l.accept(inner)
	}
	c := &clearConn{Conn: inner, host: l.host}
	if l.host.options.Lenient {
		c.receiver = l.accept(c)
	}
	return c
}

// clearConn is a connection in the clear to a protected port. It is read, and never written to.
type clearConn struct {
	network.Conn
	host     *Host
	receiver network.Receiver // nil unless the host is lenient
}

func (*clearConn) Write([]byte) {}

func (c *clearConn) Opened() {
	if c.receiver != nil {
		c.receiver.Opened()
	}
}

func (c *clearConn) Data(chunk []byte) {
	if c.host.admitClear(network.TCP, pair{c.LocalAddr().Port(), c.RemoteAddr()}, chunk) {
		c.receiver.Data(chunk)
	} else {
		c.Close()
	}
}

func (c *clearConn) Closed(err error) {
	if c.receiver != nil {
		c.receiver.Closed(err)
	}
}

// DialTCP connects inside ESP if the local port is a protected one.
func (h *Host) DialTCP(localPort uint16, to netip.AddrPort, r network.Receiver) network.Conn {
	if !h.protects(localPort) {
		return h.Host.DialTCP(localPort, to, r)
	}
	return h.dial(pair{localPort, to}, r)
}
