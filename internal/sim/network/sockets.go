package network

import (
	"errors"
	"net"
	"net/netip"
	"os"
	"sync"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

const (
	// socketBuffer is asked of the system for each UDP socket, to ride out a burst. It may grant less.
	socketBuffer = 4 << 20
	// maxRoutes bounds the cache behind Source.
	maxRoutes = 4096
)

// socketHost is a Host on the sockets of the operating system.
// Its goroutines only move bytes and Post; all state belongs to the loop.
type socketHost struct {
	loop        *clock.Loop
	addr        netip.Addr
	open        openSet
	closed      bool
	routes      map[netip.Addr]netip.Addr
	reached     map[netip.AddrPort]netip.Addr // on every address: the one that each peer last sent to
	partners    map[uint16]bool               // if set, the only UDP ports that are heard: see NewSocketPair
	connections int
	datagrams   datagramPoller
	goroutines  sync.WaitGroup
}

// NewSockets returns a host on real sockets, for a loop that follows the wall clock.
// With 0.0.0.0 it listens on every IPv4 address, and with :: on every address.
func NewSockets(loop *clock.Loop, addr netip.Addr) Host {
	return &socketHost{loop: loop, addr: addr.Unmap()}
}

// NewSocketPair returns two hosts on one loop that hear no datagrams but each other's. The system may give them a port
// that another run has just closed, and what is still sent there must not be taken for the peer's.
func NewSocketPair(loop *clock.Loop, addr netip.Addr) (a, b Host) {
	partners := map[uint16]bool{}
	return &socketHost{loop: loop, addr: addr.Unmap(), partners: partners}, &socketHost{loop: loop, addr: addr.Unmap(), partners: partners}
}

func (h *socketHost) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (Socket, error) {
	if h.partners == nil {
		return h.listenUDP(port, receive)
	}
	s, err := h.listenUDP(port, func(from netip.AddrPort, payload []byte) {
		if h.partners[from.Port()] {
			receive(from, payload)
		}
	})
	if err == nil {
		h.partners[s.LocalAddr().Port()] = true
	}
	return s, err
}

func (h *socketHost) Addr() netip.Addr { return h.addr }

func (h *socketHost) Source(peer netip.Addr) netip.Addr {
	if !h.addr.IsUnspecified() {
		return h.addr
	}
	source, known := h.routes[peer]
	if !known {
		source = h.route(peer)
		remember(&h.routes, peer, source)
	}
	return source
}

// noteReached makes the address that a peer sent to the one that it is answered from, and that Source gives for it.
func (h *socketHost) noteReached(peer netip.AddrPort, own netip.Addr) {
	if h.addr.IsUnspecified() && own.IsValid() && !own.IsMulticast() && !own.IsLinkLocalUnicast() {
		remember(&h.reached, peer, own)
		remember(&h.routes, peer.Addr(), own)
	}
}

// sourceFor tells apart the ports of one peer, which may know the host by different addresses.
func (h *socketHost) sourceFor(peer netip.AddrPort) netip.Addr {
	if own, known := h.reached[peer]; known {
		return own
	}
	return h.Source(peer.Addr())
}

// remember keeps a cache within maxRoutes by starting it afresh.
func remember[K comparable](cache *map[K]netip.Addr, key K, own netip.Addr) {
	if *cache == nil || len(*cache) == maxRoutes {
		*cache = map[K]netip.Addr{}
	}
	(*cache)[key] = own
}

// route asks the routing table, by connecting a UDP socket. That sends nothing.
func (h *socketHost) route(peer netip.Addr) netip.Addr {
	const discardPort = 9
	probe, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(peer, discardPort)))
	if err != nil {
		return h.addr
	}
	defer func() { _ = probe.Close() }()
	return addrPortOf(probe.LocalAddr()).Addr()
}

func (h *socketHost) Close() {
	h.closed = true
	h.open.closeAll()
	h.datagrams.close()
	h.goroutines.Wait()
}

// family returns the name that package net knows the host's kind of "udp" or "tcp" by.
func (h *socketHost) family(protocol string) string {
	if h.addr.Is4() {
		return protocol + "4"
	}
	return protocol
}

func addrPortOf(addr net.Addr) netip.AddrPort {
	if a, ok := addr.(interface{ AddrPort() netip.AddrPort }); ok {
		return unmap(a.AddrPort())
	}
	return netip.AddrPort{}
}

func unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

// cause strips the wrapping of package net, and names the failures that both networks share.
func cause(err error) error {
	switch {
	case errors.Is(err, errnoInUse):
		return ErrPortInUse
	case errors.Is(err, errnoRefused):
		return ErrRefused
	}
	if call, ok := errors.AsType[*os.SyscallError](err); ok {
		return call.Err
	}
	return err
}

// inbox carries work from one goroutine to the loop, and makes that goroutine wait while too much is pending.
type inbox struct {
	loop    *clock.Loop
	pending chan struct{}
	done    chan struct{}
}

func newInbox(loop *clock.Loop, size int) inbox {
	return inbox{loop: loop, pending: make(chan struct{}, size), done: make(chan struct{})}
}

// post runs f on the loop, unless the inbox is closed first.
func (b *inbox) post(f func()) {
	select {
	case b.pending <- struct{}{}:
		b.loop.Post(func() {
			<-b.pending
			if !b.closed() {
				f()
			}
		})
	case <-b.done:
	}
}

func (b *inbox) closed() bool {
	select {
	case <-b.done:
		return true
	default:
		return false
	}
}
