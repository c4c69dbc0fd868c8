package network

import (
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"
)

// slotSize holds any datagram.
const slotSize = 1 << 16

// mmsghdr is one datagram of recvmmsg or sendmmsg.
type mmsghdr struct {
	unix.Msghdr
	size uint32
}

// slots are the room for the datagrams of one system call. All sockets of a host share them.
type slots struct {
	headers []mmsghdr
}

type slot struct {
	from    sockaddr
	payload unix.Iovec
	control [controlSize]byte
}

func (s *slots) take(n int) []mmsghdr {
	for len(s.headers) < n {
		room := &slot{payload: unix.Iovec{Base: &new([slotSize]byte)[0], Len: slotSize}}
		s.headers = append(s.headers, mmsghdr{Msghdr: unix.Msghdr{Name: &room.from[0], Iov: &room.payload, Iovlen: 1, Control: &room.control[0]}})
	}
	for i := range n {
		s.headers[i].Namelen = uint32(len(sockaddr{}))
		s.headers[i].SetControllen(controlSize)
	}
	return s.headers[:n]
}

// read hands over up to limit datagrams, and returns how many there were.
func (s *udpSocket) read(limit int) int {
	if s.fd < 0 {
		return 0
	}
	headers := s.host.datagrams.slots.take(limit)
	n, _, errno := unix.RawSyscall6(unix.SYS_RECVMMSG, uintptr(s.fd), uintptr(unsafe.Pointer(&headers[0])), uintptr(limit), 0, 0, 0)
	if errno != 0 {
		return 0
	}
	s.load.datagrams += int(n)
	for _, h := range headers[:n] {
		if s.fd >= 0 { // the receiver may close it
			from := unmap((*sockaddr)(unsafe.Pointer(h.Name)).addrPort())
			s.host.noteReached(from, destinationIn(unsafe.Slice(h.Control, h.Controllen)))
			s.receive(from, slices.Clone(unsafe.Slice(h.Iov.Base, h.size)))
		}
	}
	return int(n)
}

func (s *udpSocket) Overflows() uint32 {
	var counters [unix.SK_MEMINFO_VARS]uint32 // left at zero by a failure
	size := uint32(unsafe.Sizeof(counters))
	_, _, _ = unix.RawSyscall6(unix.SYS_GETSOCKOPT, uintptr(s.fd), unix.SOL_SOCKET, unix.SO_MEMINFO,
		uintptr(unsafe.Pointer(&counters)), uintptr(unsafe.Pointer(&size)), 0)
	return counters[unix.SK_MEMINFO_DROPS]
}
