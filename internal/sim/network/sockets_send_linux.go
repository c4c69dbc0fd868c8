package network

import (
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"
)

// maxOutbox datagrams leave at once at most. SIPp's socket holds few more, unless it is told otherwise.
const maxOutbox = 40

// outbox is what the sockets of a host send while the loop is awake. It leaves together, so that the peer
// seldom wakes, and the processor's caches are not lost to the system after each datagram.
type outbox struct {
	datagrams []outgoing
	headers   []mmsghdr
	rooms     [maxOutbox][]byte // one for each place in datagrams
}

type outgoing struct {
	fd       int
	name     sockaddr
	nameSize uint32
	payload  unix.Iovec
}

func (s *udpSocket) room(size int) []byte {
	o := &s.host.datagrams.outbox
	room := &o.rooms[len(o.datagrams)]
	*room = slices.Grow(*room, size)
	return *room
}

func (p *datagramPoller) send(fd int, name sockaddr, nameSize uint32, payload []byte) {
	d := outgoing{fd, name, nameSize, unix.Iovec{Base: unsafe.SliceData(payload)}}
	d.payload.SetLen(len(payload))
	switch p.outbox.datagrams = append(p.outbox.datagrams, d); len(p.outbox.datagrams) {
	case 1:
		p.host.loop.BeforeSleep(p.flush)
	case maxOutbox:
		p.flush()
	}
}

func (p *datagramPoller) flush() {
	o := &p.outbox
	for rest := o.datagrams; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].fd == rest[0].fd {
			n++
		}
		rest = rest[o.sendRun(rest[:n]):]
	}
	clear(o.datagrams)
	o.datagrams = o.datagrams[:0]
}

// sendRun sends datagrams of one socket, and returns how many it has dealt with. One that cannot leave is as good as lost on the way.
func (o *outbox) sendRun(run []outgoing) int {
	if d := &run[0]; len(run) == 1 {
		_, _, _ = unix.RawSyscall6(unix.SYS_SENDTO, uintptr(d.fd), uintptr(unsafe.Pointer(d.payload.Base)), uintptr(d.payload.Len),
			0, uintptr(unsafe.Pointer(&d.name)), uintptr(d.nameSize))
		return 1
	}
	o.headers = o.headers[:0]
	for i := range run {
		d := &run[i]
		o.headers = append(o.headers, mmsghdr{Msghdr: unix.Msghdr{Name: &d.name[0], Namelen: d.nameSize, Iov: &d.payload, Iovlen: 1}})
	}
	sent, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(run[0].fd), uintptr(unsafe.Pointer(&o.headers[0])), uintptr(len(run)), 0, 0, 0)
	if errno != 0 {
		return 1
	}
	return int(sent)
}
