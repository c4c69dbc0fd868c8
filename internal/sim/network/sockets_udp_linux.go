package network

import (
	"encoding/binary"
	"net"
	"net/netip"
	"os"
	"strconv"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

// readRounds bounds how many datagrams one socket hands over before timers get their turn.
const readRounds = 64

// datagramPoller watches all UDP sockets of a host with one epoll set, and reads them on the loop.
//
// Package net also watches each socket for room to write, so every datagram sent wakes a thread for nothing.
// With many RTP streams that, and a goroutine and buffer for each socket, costs more than half as much as the sending.
type datagramPoller struct {
	host    *socketHost
	set     *os.File // nil until the first socket, and after close
	fd      int
	sockets map[int32]*udpSocket
	posted  atomic.Bool
	events  []unix.EpollEvent
	slots   slots
	outbox  outbox
}

func (p *datagramPoller) start(h *socketHost) error {
	fd, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return err
	}
	_ = unix.SetNonblock(fd, true) // so that the runtime polls it
	set := os.NewFile(uintptr(fd), "epoll")
	raw, err := set.SyscallConn()
	if err != nil {
		_ = set.Close()
		return err
	}
	p.host, p.set, p.fd, p.sockets = h, set, fd, map[int32]*udpSocket{}
	p.events = make([]unix.EpollEvent, 256)
	h.goroutines.Go(func() {
		_ = raw.Read(func(uintptr) (done bool) { // returns when the set is closed
			p.wake()
			return false
		})
	})
	return nil
}

func (p *datagramPoller) close() {
	if p.set != nil {
		_ = p.set.Close()
		p.set = nil
	}
}

func (p *datagramPoller) wake() {
	if !p.posted.Swap(true) {
		p.host.loop.Post(p.drain)
	}
}

func (p *datagramPoller) drain() {
	p.posted.Store(false)
	for range readRounds {
		if p.set == nil {
			return
		}
		ready, _, errno := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT, uintptr(p.fd), uintptr(unsafe.Pointer(&p.events[0])), uintptr(len(p.events)), 0, 0, 0)
		if errno != 0 {
			continue // interrupted
		}
		if ready == 0 {
			return
		}
		for _, event := range p.events[:ready] {
			if s := p.sockets[event.Fd]; s != nil { // an earlier callback may have closed it
				s.read(1)
				s.gauge()
			}
		}
	}
	p.wake()
}

// udpSocket never blocks, so its calls need not tell the scheduler.
type udpSocket struct {
	host    *socketHost
	place   place
	fd      int // -1 once closed
	local   netip.AddrPort
	receive func(netip.AddrPort, []byte)
	load    load
	timer   *clock.Timer // reads the socket while it is busy
}

func (h *socketHost) listenUDP(port uint16, receive func(netip.AddrPort, []byte)) (Socket, error) {
	s := &udpSocket{host: h, fd: -1, local: netip.AddrPortFrom(h.addr, port), receive: receive}
	if err := s.open(); err != nil {
		if s.fd >= 0 {
			_ = unix.Close(s.fd)
		}
		return nil, listenError(UDP, s.local, cause(err))
	}
	s.load.since, s.timer = h.loop.Now(), h.loop.NewTimer(s.readBatch)
	h.datagrams.sockets[int32(s.fd)] = s
	s.place = h.open.add(s)
	return s, nil
}

func (s *udpSocket) open() (err error) {
	h, poller := s.host, &s.host.datagrams
	if h.closed {
		return ErrClosed
	}
	if poller.set == nil {
		if err := poller.start(h); err != nil {
			return err
		}
	}
	family := unix.AF_INET6
	if h.addr.Is4() {
		family = unix.AF_INET
	}
	if s.fd, err = unix.Socket(family, unix.SOCK_DGRAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0); err != nil {
		return err
	}
	_ = unix.SetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_RCVBUF, socketBuffer)
	_ = unix.SetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_SNDBUF, socketBuffer)
	if h.addr == netip.IPv6Unspecified() {
		_ = unix.SetsockoptInt(s.fd, unix.IPPROTO_IPV6, unix.IPV6_V6ONLY, 0)
	}
	if s.isWildcard() {
		if err := s.askForDestinations(); err != nil {
			return err
		}
	}
	var name sockaddr
	size := name.set(s.local, h.addr.Is4())
	if _, _, errno := unix.RawSyscall(unix.SYS_BIND, uintptr(s.fd), uintptr(unsafe.Pointer(&name)), uintptr(size)); errno != 0 {
		return errno
	}
	if _, _, errno := unix.RawSyscall(unix.SYS_GETSOCKNAME, uintptr(s.fd), uintptr(unsafe.Pointer(&name)), uintptr(unsafe.Pointer(&size))); errno != 0 {
		return errno
	}
	s.local = netip.AddrPortFrom(h.addr, name.addrPort().Port())
	return unix.EpollCtl(poller.fd, unix.EPOLL_CTL_ADD, s.fd, &unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(s.fd)})
}

func (s *udpSocket) LocalAddr() netip.AddrPort { return s.local }

// Send reports no failure: a datagram that cannot leave at once is as good as lost on the way.
func (s *udpSocket) Send(to netip.AddrPort, payload []byte) {
	ipv4 := s.local.Addr().Is4()
	if to = unmap(to); s.fd < 0 || !to.IsValid() || ipv4 && !to.Addr().Is4() {
		return
	}
	var name sockaddr
	size := name.set(to, ipv4)
	if s.isWildcard() {
		if source := s.host.sourceFor(to); !source.IsUnspecified() && !source.IsLinkLocalUnicast() {
			s.sendFrom(source, new(name), size, payload)
			return
		}
	}
	s.host.datagrams.send(s.fd, name, size, payload)
}

func (s *udpSocket) Close() {
	if s.fd < 0 {
		return
	}
	s.host.datagrams.flush()
	s.timer.Stop()
	// Closing alone would leave it in the set while a child process that is starting holds a copy.
	_ = unix.EpollCtl(s.host.datagrams.fd, unix.EPOLL_CTL_DEL, s.fd, nil)
	_, _, _ = unix.RawSyscall(unix.SYS_CLOSE, uintptr(s.fd), 0, 0) // unix.Close would wake the runtime's monitor thread
	delete(s.host.datagrams.sockets, int32(s.fd))
	s.host.open.remove(s.place)
	s.fd = -1
}

// sockaddr is a sockaddr_in or sockaddr_in6: the family, the port, and then what the offsets below say.
type sockaddr [unix.SizeofSockaddrInet6]byte

const (
	offsetIPv4  = 4
	offsetIPv6  = 8
	offsetScope = 24
)

func (a *sockaddr) set(to netip.AddrPort, ipv4 bool) (size uint32) {
	binary.BigEndian.PutUint16(a[2:], to.Port())
	if ipv4 {
		binary.NativeEndian.PutUint16(a[:], unix.AF_INET)
		*(*[4]byte)(a[offsetIPv4:]) = to.Addr().As4()
		return unix.SizeofSockaddrInet4
	}
	binary.NativeEndian.PutUint16(a[:], unix.AF_INET6)
	*(*[16]byte)(a[offsetIPv6:]) = to.Addr().As16()
	binary.NativeEndian.PutUint32(a[offsetScope:], scopeOf(to.Addr().Zone()))
	return unix.SizeofSockaddrInet6
}

func (a *sockaddr) addrPort() netip.AddrPort {
	port := binary.BigEndian.Uint16(a[2:])
	if binary.NativeEndian.Uint16(a[:]) == unix.AF_INET {
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte(a[offsetIPv4:])), port)
	}
	addr := netip.AddrFrom16([16]byte(a[offsetIPv6:]))
	if scope := binary.NativeEndian.Uint32(a[offsetScope:]); scope != 0 {
		addr = addr.WithZone(strconv.FormatUint(uint64(scope), 10))
	}
	return netip.AddrPortFrom(addr, port)
}

// scopeOf returns the index of the interface that the zone of a link-local address names, or 0.
func scopeOf(zone string) uint32 {
	if zone == "" {
		return 0
	}
	if index, err := strconv.ParseUint(zone, 10, 32); err == nil {
		return uint32(index)
	}
	if link, err := net.InterfaceByName(zone); err == nil {
		return uint32(link.Index)
	}
	return 0
}
