package network

import (
	"time"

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
	for n := busyRead; s.read(busyRead) == busyRead; n += busyRead {
		if n == busyBatch && s.fd >= 0 {
			s.timer.Reset(time.Nanosecond)
			break
		}
	}
	s.gauge()
}
