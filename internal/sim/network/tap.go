package network

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

// reorderHold is how long a reordered datagram is held back: long enough for the next speech packet to pass it.
const reorderHold = 30 * time.Millisecond

// Impairment is what a bad network does to each datagram. The zero value does nothing. TCP is never impaired.
type Impairment struct {
	Loss      float64       // chance of being dropped, from 0 to 1
	Duplicate float64       // chance of arriving twice
	Reorder   float64       // chance of being held back 30 ms
	Delay     time.Duration // added to every datagram
	Jitter    time.Duration // the most that is added to Delay, at random
}

// Tap wraps a host so that its UDP is impaired both ways and all its packets go to record, which may be nil.
// Packets are recorded as the host sees them, so in order of time: on sending, and on delivery.
// A dropped datagram is recorded as Lost.
func Tap(host Host, loop *clock.Loop, impairment Impairment, record func(Packet)) Host {
	return &tap{Host: host, loop: loop, impairment: impairment, random: loop.Rand("network"), onPacket: record}
}

type tap struct {
	Host
	loop       *clock.Loop
	impairment Impairment
	random     *rand.Rand
	onPacket   func(Packet)
	delayed    []*delayedDatagram
	spare      []*delayedDatagram // those of them that have been released
}

func (t *tap) Close() {
	for _, d := range t.delayed {
		d.timer.Stop()
	}
	t.Host.Close()
}

func (t *tap) record(p Packet) {
	if t.onPacket != nil {
		p.At = t.loop.Now()
		t.onPacket(p)
	}
}

func (t *tap) chance(p float64) bool { return p > 0 && t.random.Float64() < p }

// copies draws how often a datagram arrives: never, once or twice.
func (t *tap) copies() int {
	switch {
	case t.chance(t.impairment.Loss):
		return 0
	case t.chance(t.impairment.Duplicate):
		return 2
	}
	return 1
}

func (t *tap) delay() time.Duration {
	d := t.impairment.Delay
	if t.impairment.Jitter > 0 {
		d += time.Duration(t.random.Int64N(int64(t.impairment.Jitter)))
	}
	if t.chance(t.impairment.Reorder) {
		d += reorderHold
	}
	return d
}

// delayedDatagram is on its way to or from a peer. It is used again, since a call delays fifty a second.
type delayedDatagram struct {
	timer    *clock.Timer
	socket   *tapSocket
	peer     netip.AddrPort
	payload  []byte
	outbound bool
}

func (d *delayedDatagram) release() {
	if d.outbound {
		d.socket.Socket.Send(d.peer, d.payload)
	} else {
		d.socket.deliver(d.peer, d.payload)
	}
}

// pass lets a datagram through, after whatever delay it draws.
func (t *tap) pass(datagram delayedDatagram) {
	delay := t.delay()
	if delay == 0 {
		datagram.release()
		return
	}
	if len(t.spare) == 0 {
		d := &delayedDatagram{}
		d.timer = t.loop.NewTimer(func() {
			d.release()
			d.socket, d.payload, t.spare = nil, nil, append(t.spare, d)
		})
		t.delayed, t.spare = append(t.delayed, d), append(t.spare, d)
	}
	last := len(t.spare) - 1
	d := t.spare[last]
	datagram.timer = d.timer
	*d, t.spare = datagram, t.spare[:last]
	d.timer.Reset(delay)
}

func (t *tap) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (Socket, error) {
	s := &tapSocket{tap: t, receive: receive}
	inner, err := t.Host.ListenUDP(port, s.arrive)
	if err != nil {
		return nil, err
	}
	s.Socket, s.local = inner, inner.LocalAddr()
	return s, nil
}

type tapSocket struct {
	Socket
	tap     *tap
	local   netip.AddrPort
	receive func(netip.AddrPort, []byte)
	closed  bool
}

func (s *tapSocket) Close() {
	s.closed = true
	s.Socket.Close()
}

func (s *tapSocket) localFor(peer netip.AddrPort) netip.AddrPort {
	if !s.local.Addr().IsUnspecified() {
		return s.local
	}
	return netip.AddrPortFrom(s.tap.Source(peer.Addr()), s.local.Port())
}

func (s *tapSocket) Send(to netip.AddrPort, payload []byte) {
	if s.closed {
		return
	}
	copies := s.tap.copies()
	s.tap.record(Packet{Transport: UDP, From: s.localFor(to), To: to, Payload: payload, Lost: copies == 0})
	for range copies {
		s.tap.pass(delayedDatagram{socket: s, peer: to, payload: payload, outbound: true})
	}
}

func (s *tapSocket) arrive(from netip.AddrPort, payload []byte) {
	copies := s.tap.copies()
	if copies == 0 {
		s.tap.record(Packet{Transport: UDP, From: from, To: s.localFor(from), Payload: payload, Lost: true})
	}
	for range copies {
		s.tap.pass(delayedDatagram{socket: s, peer: from, payload: payload})
	}
}

func (s *tapSocket) deliver(from netip.AddrPort, payload []byte) {
	if !s.closed {
		s.tap.record(Packet{Transport: UDP, From: from, To: s.localFor(from), Payload: payload})
		s.receive(from, payload)
	}
}

func (t *tap) ListenTCP(port uint16, accept func(Conn) Receiver) (Listener, error) {
	return t.Host.ListenTCP(port, func(inner Conn) Receiver {
		c := &tapConn{Conn: inner, tap: t}
		c.Receiver = accept(c)
		return c
	})
}

func (t *tap) DialTCP(localPort uint16, to netip.AddrPort, r Receiver) Conn {
	c := &tapConn{Receiver: r, tap: t}
	c.Conn = t.Host.DialTCP(localPort, to, c)
	return c
}

// tapConn stands between a connection and its receiver.
type tapConn struct {
	Conn
	Receiver
	tap  *tap
	open bool
	// early holds what was written before the connection stood: if it is refused, none of it was on the wire.
	early [][]byte
}

func (c *tapConn) Write(data []byte) {
	if c.open {
		c.recordSent(data)
	} else {
		c.early = append(c.early, data)
	}
	c.Conn.Write(data)
}

func (c *tapConn) recordSent(data []byte) {
	c.tap.record(Packet{Transport: TCP, From: c.LocalAddr(), To: c.RemoteAddr(), Payload: data})
}

func (c *tapConn) Opened() {
	for _, data := range c.early {
		c.recordSent(data)
	}
	c.open, c.early = true, nil
	c.Receiver.Opened()
}

func (c *tapConn) Data(chunk []byte) {
	c.tap.record(Packet{Transport: TCP, From: c.RemoteAddr(), To: c.LocalAddr(), Payload: chunk})
	c.Receiver.Data(chunk)
}
