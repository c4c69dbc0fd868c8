//go:build !linux

package network

import (
	"net"
	"net/netip"
	"slices"
)

// queuedDatagrams bounds what one socket has waiting on the loop. The rest waits in the system's buffer.
const queuedDatagrams = 256

// datagramPoller has nothing to do here: each socket has a goroutine of its own.
type datagramPoller struct{}

func (datagramPoller) close() {}

func (datagramPoller) flush() {}

func (h *socketHost) listenUDP(port uint16, receive func(netip.AddrPort, []byte)) (Socket, error) {
	local := netip.AddrPortFrom(h.addr, port)
	if h.closed {
		return nil, listenError(UDP, local, ErrClosed)
	}
	conn, err := net.ListenUDP(h.family("udp"), net.UDPAddrFromAddrPort(local))
	if err != nil {
		return nil, listenError(UDP, local, cause(err))
	}
	_ = conn.SetReadBuffer(socketBuffer)
	s := &udpSocket{
		host:   h,
		conn:   conn,
		local:  netip.AddrPortFrom(h.addr, addrPortOf(conn.LocalAddr()).Port()),
		inbox:  newInbox(h.loop, queuedDatagrams),
		sendTo: newSender(conn, h.addr),
	}
	s.place = h.open.add(s)
	h.goroutines.Go(func() { s.read(receive) })
	return s, nil
}

type udpSocket struct {
	host   *socketHost
	place  place
	conn   *net.UDPConn
	local  netip.AddrPort
	inbox  inbox
	sendTo func(netip.AddrPort, []byte)
}

func (s *udpSocket) LocalAddr() netip.AddrPort { return s.local }

// Send reports no failure: a datagram that cannot leave is as good as lost on the way.
func (s *udpSocket) Send(to netip.AddrPort, payload []byte) { s.sendTo(unmap(to), payload) }

func (*udpSocket) Overflows() uint32 { return 0 }

func (s *udpSocket) Close() {
	if !s.inbox.closed() {
		close(s.inbox.done)
		s.host.open.remove(s.place)
		_ = s.conn.Close()
	}
}

func (s *udpSocket) read(receive func(netip.AddrPort, []byte)) {
	buffer := make([]byte, 1<<16)
	for !s.inbox.closed() {
		n, from, err := s.conn.ReadFromUDPAddrPort(buffer)
		if err != nil {
			continue // closed, or the echo of an ICMP error
		}
		payload := slices.Clone(buffer[:n])
		s.inbox.post(func() { receive(unmap(from), payload) })
	}
}
