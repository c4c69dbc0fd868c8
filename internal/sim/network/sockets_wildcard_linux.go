package network

import (
	"net/netip"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A socket that listens on every address learns from the system which one each datagram came to, and
// sends from that one. Left to the routing table, a response could come from an address that the peer never used.

// controlSize holds the packet information of either IP version.
const controlSize = 64

func (s *udpSocket) isWildcard() bool { return s.local.Addr().IsUnspecified() }

func (s *udpSocket) askForDestinations() error {
	if s.local.Addr().Is4() {
		return unix.SetsockoptInt(s.fd, unix.IPPROTO_IP, unix.IP_PKTINFO, 1)
	}
	return unix.SetsockoptInt(s.fd, unix.IPPROTO_IPV6, unix.IPV6_RECVPKTINFO, 1)
}

// destinationIn reads the address that a datagram came to out of its control message.
func destinationIn(control []byte) netip.Addr {
	if len(control) < unix.SizeofCmsghdr {
		return netip.Addr{}
	}
	header, data, _, err := unix.ParseOneSocketControlMessage(control)
	switch {
	case err != nil:
	case header.Level == unix.IPPROTO_IP && len(data) >= unix.SizeofInet4Pktinfo:
		return netip.AddrFrom4((*unix.Inet4Pktinfo)(unsafe.Pointer(&data[0])).Spec_dst)
	case header.Level == unix.IPPROTO_IPV6 && len(data) >= unix.SizeofInet6Pktinfo:
		return netip.AddrFrom16([16]byte(data)).Unmap()
	}
	return netip.Addr{}
}

func (s *udpSocket) sendFrom(source netip.Addr, name *sockaddr, nameSize uint32, payload []byte) {
	var control []byte
	if s.local.Addr().Is4() {
		control = unix.PktInfo4(&unix.Inet4Pktinfo{Spec_dst: source.As4()})
	} else {
		control = unix.PktInfo6(&unix.Inet6Pktinfo{Addr: source.As16()})
	}
	vector := unix.Iovec{Base: unsafe.SliceData(payload)}
	vector.SetLen(len(payload))
	header := unix.Msghdr{Name: &name[0], Namelen: nameSize, Iov: &vector, Iovlen: 1, Control: &control[0]}
	header.SetControllen(len(control))
	_, _, _ = unix.RawSyscall(unix.SYS_SENDMSG, uintptr(s.fd), uintptr(unsafe.Pointer(&header)), 0)
}
