package network

import (
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A socket that gets 1000 datagrams a second or more is busy. It is then read at intervals, as a network card
// is under load: to wake up for each datagram costs more than to deal with it. No RTP stream comes near that rate.
const (
	busyGap      = time.Millisecond       // between datagrams, on average
	busyWindow   = 100 * time.Millisecond // over which that average is taken
	busyInterval = 20 * time.Millisecond  // the most delay that this can add; SIP's shortest timer is 500 ms
	busyRead     = 8                      // datagrams in one system call
	// busyBacklog datagrams fit the 416 KiB that Linux grants a socket by default. More than that shorten the interval.
	busyBacklog = 128
	// busyReplies leave at once at most. SIPp's socket holds few more, unless it is told otherwise.
	busyReplies = 40
	// busyBatch bounds how many datagrams are handed over before timers get their turn.
	busyBatch = 32 * busyRead
)

// load is how much a socket has received of late.
type load struct {
	since     time.Duration
	datagrams int
	interval  time.Duration // at which the socket is read; 0 unless it is busy
}

// gauge moves the socket between the epoll set and its timer, as its load asks.
func (s *udpSocket) gauge() {
	now := s.host.loop.Now()
	elapsed := now - s.load.since
	if elapsed < busyWindow || s.fd < 0 {
		return
	}
	wasBusy := s.load.interval > 0
	s.load = load{since: now, interval: readInterval(s.load.datagrams, elapsed)}
	isBusy := s.load.interval > 0
	if isBusy == wasBusy {
		return
	}
	event := unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(s.fd)}
	if isBusy {
		event.Events = 0
		s.timer.Reset(s.load.interval)
	} else {
		s.timer.Stop()
	}
	_ = unix.EpollCtl(s.host.datagrams.fd, unix.EPOLL_CTL_MOD, s.fd, &event) // it cannot fail for a socket in the set
}

func readInterval(datagrams int, in time.Duration) time.Duration {
	if time.Duration(datagrams)*busyGap < in {
		return 0
	}
	return min(busyInterval, busyBacklog*in/time.Duration(datagrams))
}

// readBatch is what the timer of a busy socket does.
func (s *udpSocket) readBatch() {
	s.timer.Reset(s.load.interval)
	s.replies.open = true
	for n := busyRead; s.read(busyRead) == busyRead; n += busyRead {
		if n == busyBatch && s.fd >= 0 {
			s.timer.Reset(time.Nanosecond)
			break
		}
	}
	s.sendReplies()
	s.replies.open = false
	s.gauge()
}

// replies are what a socket sends while it reads a batch. They leave together, so that the peer seldom wakes.
type replies struct {
	open      bool
	datagrams []datagramTo
	headers   []mmsghdr
}

type datagramTo struct {
	name     sockaddr
	nameSize uint32
	payload  unix.Iovec
}

func (r *replies) add(name sockaddr, nameSize uint32, payload []byte) {
	d := datagramTo{name, nameSize, unix.Iovec{Base: unsafe.SliceData(payload)}}
	d.payload.SetLen(len(payload))
	r.datagrams = append(r.datagrams, d)
}

func (s *udpSocket) sendReplies() {
	r := &s.replies
	for i := range r.datagrams {
		d := &r.datagrams[i]
		r.headers = append(r.headers, mmsghdr{Msghdr: unix.Msghdr{Name: &d.name[0], Namelen: d.nameSize, Iov: &d.payload, Iovlen: 1}})
	}
	for rest := r.headers; len(rest) > 0; {
		sent, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(s.fd), uintptr(unsafe.Pointer(&rest[0])), uintptr(len(rest)), 0, 0, 0)
		if errno != 0 {
			sent = 1 // as good as lost on the way
		}
		rest = rest[sent:]
	}
	clear(r.datagrams)
	*r = replies{open: r.open, datagrams: r.datagrams[:0], headers: r.headers[:0]}
}
