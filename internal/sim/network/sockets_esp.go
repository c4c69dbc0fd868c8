package network

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
)

// queuedESP bounds what one raw socket has waiting on the loop. The rest waits in the system's buffer.
const queuedESP = 256

var errNoRawSocket = errors.New("ESP needs a raw socket, which needs CAP_NET_RAW: " +
	"run as root, or give it to the program with \"sudo setcap cap_net_raw+ep FILE\"")

// rawESP is a raw socket for each IP version that the host has.
type rawESP struct {
	host   *socketHost
	place  place
	inbox  inbox
	v4, v6 *net.IPConn
}

func (h *socketHost) listenESP(receive func(netip.Addr, []byte)) (ESPSocket, error) {
	if h.closed {
		return nil, ErrClosed
	}
	s := &rawESP{host: h, inbox: newInbox(h.loop, queuedESP)}
	s.place = h.open.add(s)
	var err error
	if h.addr.Is6() {
		s.v6, err = s.open("ip6:50", h.addr, receive)
	}
	switch {
	case h.addr.Is4():
		s.v4, err = s.open("ip4:50", h.addr, receive)
	case err == nil && h.addr.IsUnspecified():
		s.v4, err = s.open("ip4:50", netip.IPv4Unspecified(), receive)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *rawESP) open(family string, addr netip.Addr, receive func(netip.Addr, []byte)) (*net.IPConn, error) {
	conn, err := net.ListenIP(family, ipAddr(addr))
	switch {
	case errors.Is(err, os.ErrPermission):
		return nil, errNoRawSocket
	case err != nil:
		return nil, fmt.Errorf("cannot open a raw socket for ESP on %s: %w", addr, cause(err))
	}
	_ = conn.SetReadBuffer(socketBuffer)
	s.host.goroutines.Go(func() { s.read(conn, receive) })
	return conn, nil
}

func ipAddr(addr netip.Addr) *net.IPAddr { return &net.IPAddr{IP: addr.AsSlice(), Zone: addr.Zone()} }

func (s *rawESP) read(conn *net.IPConn, receive func(netip.Addr, []byte)) {
	buffer := make([]byte, 1<<16)
	for !s.inbox.closed() {
		n, source, err := conn.ReadFromIP(buffer)
		if err != nil {
			continue // closed, or the echo of an ICMP error
		}
		from, _ := netip.AddrFromSlice(source.IP)
		packet := slices.Clone(buffer[:n])
		s.inbox.post(func() { receive(from.Unmap().WithZone(source.Zone), packet) })
	}
}

// Send reports no failure: a packet that cannot leave is as good as lost on the way.
func (s *rawESP) Send(to netip.Addr, packet []byte) {
	conn := s.v6
	if to.Is4() {
		conn = s.v4
	}
	if conn != nil {
		s.host.datagrams.flush() // what was sent before leaves before
		_, _ = conn.WriteToIP(packet, ipAddr(to))
	}
}

func (s *rawESP) Close() {
	if s.inbox.closed() {
		return
	}
	close(s.inbox.done)
	s.host.open.remove(s.place)
	for _, conn := range []*net.IPConn{s.v4, s.v6} {
		if conn != nil {
			_ = conn.Close()
		}
	}
}
