package network

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

// Latency is how long a packet takes through a Memory network, one way.
const Latency = 5 * time.Millisecond

// The dynamic ports of RFC 6335, from which a Memory network hands out free ones in turn.
const (
	firstFreePort = 49152
	freePorts     = 1<<16 - firstFreePort
)

// maxDatagram is the largest UDP payload that IPv4 can carry.
const maxDatagram = 65507

// Memory is a network without sockets. It loses nothing and keeps packets in order.
type Memory struct {
	loop      *clock.Loop
	sockets   map[netip.AddrPort]*memorySocket
	listeners map[netip.AddrPort]*memoryListener
	esp       []*memoryESP

	// Every packet takes the same time, so one queue and one timer serve them all.
	inFlight []flight
	head     int
	arrival  *clock.Timer
}

// flight is a datagram, or a TCP event if segment is set.
type flight struct {
	due      time.Duration
	from, to netip.AddrPort
	payload  []byte
	segment  func()
}

// NewMemory returns an empty network that runs on loop.
func NewMemory(loop *clock.Loop) *Memory {
	m := &Memory{
		loop:      loop,
		sockets:   map[netip.AddrPort]*memorySocket{},
		listeners: map[netip.AddrPort]*memoryListener{},
	}
	m.arrival = loop.NewTimer(m.arrive)
	return m
}

// Host puts a host on the network. Hosts with one address share its ports, as programs on one machine do.
func (m *Memory) Host(addr netip.Addr) Host {
	return &memoryHost{net: m, addr: addr}
}

func (m *Memory) launch(f flight) {
	f.due = m.loop.Now() + Latency
	if m.head > len(m.inFlight)/2 {
		n := copy(m.inFlight, m.inFlight[m.head:])
		clear(m.inFlight[n:])
		m.inFlight, m.head = m.inFlight[:n], 0
	}
	m.inFlight = append(m.inFlight, f)
	if !m.arrival.Pending() {
		m.arrival.Reset(Latency)
	}
}

func (m *Memory) arrive() {
	f := m.inFlight[m.head]
	m.inFlight[m.head] = flight{}
	m.head++
	if m.head < len(m.inFlight) {
		m.arrival.Reset(m.inFlight[m.head].due - m.loop.Now())
	}
	if f.segment != nil {
		f.segment()
	} else if s := m.sockets[f.to]; s != nil {
		s.receive(f.from, f.payload)
	}
}

type memoryHost struct {
	net      *Memory
	addr     netip.Addr
	nextPort int
	open     openSet
	closed   bool
}

func (h *memoryHost) Addr() netip.Addr { return h.addr }

func (h *memoryHost) Source(netip.Addr) netip.Addr { return h.addr }

func (h *memoryHost) Close() {
	h.closed = true
	h.open.closeAll()
}

// claim returns the address to bind for port, which may be 0 for a free one.
func (h *memoryHost) claim(transport Transport, port uint16) (netip.AddrPort, error) {
	local := netip.AddrPortFrom(h.addr, port)
	switch {
	case h.closed:
		return local, listenError(transport, local, ErrClosed)
	case port == 0:
		return h.freePort(transport)
	case transport == UDP && h.net.sockets[local] != nil, transport == TCP && h.net.listeners[local] != nil:
		return local, listenError(transport, local, ErrPortInUse)
	}
	return local, nil
}

func (h *memoryHost) freePort(transport Transport) (netip.AddrPort, error) {
	for range freePorts {
		local := netip.AddrPortFrom(h.addr, uint16(firstFreePort+h.nextPort))
		h.nextPort = (h.nextPort + 1) % freePorts
		if h.net.sockets[local] == nil && h.net.listeners[local] == nil {
			return local, nil
		}
	}
	local := netip.AddrPortFrom(h.addr, 0)
	return local, listenError(transport, local, fmt.Errorf("all %d free ports are taken", freePorts))
}

func listenError(transport Transport, local netip.AddrPort, cause error) error {
	return fmt.Errorf("cannot listen on %s %s: %w", transport, local, cause)
}

func (h *memoryHost) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (Socket, error) {
	local, err := h.claim(UDP, port)
	if err != nil {
		return nil, err
	}
	s := &memorySocket{host: h, local: local, receive: receive}
	h.net.sockets[local] = s
	s.place = h.open.add(s)
	return s, nil
}

type memorySocket struct {
	host    *memoryHost
	place   place
	local   netip.AddrPort
	receive func(netip.AddrPort, []byte)
	closed  bool
}

func (s *memorySocket) LocalAddr() netip.AddrPort { return s.local }

func (*memorySocket) Overflows() uint32 { return 0 }

func (s *memorySocket) Send(to netip.AddrPort, payload []byte) {
	if !s.closed && len(payload) <= maxDatagram {
		s.host.net.launch(flight{from: s.local, to: to, payload: payload})
	}
}

func (s *memorySocket) Close() {
	if !s.closed {
		s.closed = true
		delete(s.host.net.sockets, s.local)
		s.host.open.remove(s.place)
	}
}
