//go:build unix && !linux

package network

import (
	"net"
	"net/netip"

	"golang.org/x/sys/unix"
)

// newSender returns a function that sends a datagram at once or drops it.
// Package net would wait for room in the buffer, and hold up the whole loop behind one slow link.
func newSender(conn *net.UDPConn, local netip.Addr) func(netip.AddrPort, []byte) {
	_ = conn.SetWriteBuffer(socketBuffer)
	raw, err := conn.SyscallConn()
	var (
		v4      unix.SockaddrInet4
		v6      unix.SockaddrInet6
		target  unix.Sockaddr
		pending []byte
	)
	send := func(fd uintptr) { _ = unix.Sendto(int(fd), pending, 0, target) }
	return func(to netip.AddrPort, payload []byte) {
		switch {
		case err != nil || !to.IsValid() || to.Addr().Zone() != "" || local.Is4() && !to.Addr().Is4():
			// Package net knows the zones of link-local addresses, and refuses the rest.
			_, _ = conn.WriteToUDPAddrPort(payload, to)
			return
		case local.Is4():
			v4.Addr, v4.Port, target = to.Addr().As4(), int(to.Port()), &v4
		default:
			v6.Addr, v6.Port, target = to.Addr().As16(), int(to.Port()), &v6
		}
		pending = payload
		_ = raw.Control(send)
		pending = nil
	}
}
