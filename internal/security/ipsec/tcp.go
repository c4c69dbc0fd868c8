package ipsec

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/soypat/lneto/tcp"
	"github.com/soypat/lneto/tcp/rto"

	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	// maxSegment leaves room in an Ethernet frame for IPv6 and for ESP with any suite.
	maxSegment = 1360
	// bufferSize is the window in each direction, and maxUnsent what may wait for room in it.
	bufferSize = 16 << 10
	maxUnsent  = 1 << 20
	// maxInFlight is how many segments may be unacknowledged.
	maxInFlight = 32
	// firstSYNWait doubles with each repetition of a SYN.
	firstSYNWait = time.Second
	// patience is how long a peer may acknowledge nothing.
	patience = 20 * time.Second
)

var (
	errNoAssociation = errors.New("no security association joins the two ports")
	errSilent        = errors.New("the peer did not answer inside ESP")
	errReset         = errors.New("the peer reset the connection")
)

// conn is a TCP connection inside ESP. The protocol is lneto's; this gives it packets, time and a queue.
type conn struct {
	host     *Host
	pair     pair
	receiver network.Receiver
	handler  tcp.Handler
	rto      rto.Timer
	timer    *clock.Timer
	unsent   []byte

	peerISN         tcp.Value
	synWait, synDue time.Duration
	acknowledged    tcp.Value
	waitingSince    time.Duration // for the peer to acknowledge more

	accepted, opened bool
	closed           bool // the receiver hears no more
	finishing        bool // the handler has been told to close
	gone             bool
}

func (h *Host) connAt(p pair) *conn {
	if i := slices.IndexFunc(h.conns, func(c *conn) bool { return c.pair == p && !c.gone }); i >= 0 {
		return h.conns[i]
	}
	return nil
}

// newConn replaces any connection between the same ports. With these sizes lneto's setters cannot fail.
func (h *Host) newConn(p pair) *conn {
	if old := h.connAt(p); old != nil {
		old.end(errReset)
	}
	now := h.loop.Now()
	c := &conn{host: h, pair: p, synWait: firstSYNWait, synDue: now + firstSYNWait, waitingSince: now}
	c.timer = h.loop.NewTimer(c.timeUp)
	_ = c.handler.SetBuffers(make([]byte, bufferSize), make([]byte, bufferSize), maxInFlight)
	_ = c.rto.Configure(func() int64 { return int64(h.loop.Now()) })
	c.handler.SetPolicy(&c.rto)
	h.conns = append(h.conns, c)
	return c
}

func (h *Host) dial(p pair, r network.Receiver) *conn {
	c := h.newConn(p)
	c.receiver = r
	if h.setFor(p) == nil || c.handler.OpenActive(p.local, p.remote.Port(), tcp.Value(h.random.Uint32())) != nil {
		c.end(errNoAssociation)
	}
	c.flush()
	return c
}

func (h *Host) receiveTCP(in segment) {
	frame, err := tcp.NewFrame(in.whole)
	if err != nil {
		return
	}
	s, c := frame.Segment(len(in.payload)), h.connAt(in.pair)
	// The ports are fixed, so a new SYN is how a peer starts again.
	opening := s.Flags&(tcp.FlagSYN|tcp.FlagACK|tcp.FlagRST) == tcp.FlagSYN && (c == nil || !c.accepted || c.peerISN != s.SEQ)
	switch {
	case opening && h.listeners[in.pair.local] != nil && h.setFor(in.pair) != nil:
		c = h.newConn(in.pair)
		c.accepted, c.peerISN = true, s.SEQ
		_ = c.handler.OpenListen(in.pair.local, tcp.Value(h.random.Uint32()))
		c.receive(in.whole)
	case c != nil:
		c.receive(in.whole)
	case s.Flags.HasAny(tcp.FlagRST):
	case s.Flags.HasAny(tcp.FlagACK): // RFC 9293 3.10.7.1
		h.sendReset(in.pair, tcp.Segment{SEQ: s.ACK, Flags: tcp.FlagRST})
	default:
		h.sendReset(in.pair, tcp.Segment{ACK: tcp.Add(s.SEQ, s.LEN()), Flags: tcp.FlagRST | tcp.FlagACK})
	}
}

func (h *Host) sendReset(p pair, s tcp.Segment) {
	raw := make([]byte, tcpHeaderSize)
	frame, _ := tcp.NewFrame(raw)
	frame.SetSourcePort(p.local)
	frame.SetDestinationPort(p.remote.Port())
	frame.SetSegment(s, tcpHeaderSize/4)
	h.send(p, esp.TCP, raw)
}

func (c *conn) LocalAddr() netip.AddrPort  { return c.host.localAddr(c.pair) }
func (c *conn) RemoteAddr() netip.AddrPort { return c.pair.remote }

func (c *conn) Write(data []byte) {
	if !c.host.divert(network.TCP, c.pair, data) {
		c.write(data)
	}
}

func (c *conn) write(data []byte) {
	switch {
	case c.closed || c.gone:
	case len(c.unsent)+len(data) > maxUnsent:
		c.abort(network.ErrPeerNotReading)
	default:
		c.touch()
		c.unsent = append(c.unsent, data...)
		c.flush()
	}
}

func (c *conn) Close() {
	if !c.closed {
		c.touch()
		c.closed = true
		c.flush()
	}
}

// waiting reports whether the peer owes an answer.
func (c *conn) waiting() bool {
	block := c.handler.ControlBlock()
	return !c.opened || c.closed || len(c.unsent) > 0 || block.SendUNA() != block.SendNext()
}

// touch starts the wait for the peer, unless there is one.
func (c *conn) touch() {
	if !c.waiting() {
		c.waitingSince = c.host.loop.Now()
	}
}

func (c *conn) receive(raw []byte) {
	_ = c.handler.Recv(raw) // a segment that it refuses is as good as lost
	if una := c.handler.ControlBlock().SendUNA(); una != c.acknowledged {
		c.acknowledged, c.waitingSince = una, c.host.loop.Now()
	}
	switch state := c.handler.State(); {
	case state == tcp.StateClosed && !c.opened:
		c.end(network.ErrRefused)
	case state == tcp.StateClosed, state == tcp.StateListen:
		c.end(errReset)
	case !c.opened && !state.IsPreestablished():
		c.open()
	}
	for !c.gone && c.handler.BufferedInput() > 0 {
		chunk := make([]byte, c.handler.BufferedInput())
		n, _ := c.handler.Read(chunk)
		if n == 0 {
			break
		}
		if !c.closed {
			c.receiver.Data(chunk[:n])
		}
	}
	if c.handler.State() == tcp.StateCloseWait && !c.closed && !c.gone {
		c.Close()
		c.receiver.Closed(nil)
	}
	c.flush()
}

func (c *conn) open() {
	c.opened = true
	if c.accepted {
		l := c.host.listeners[c.pair.local]
		if l == nil {
			c.abort(nil)
			return
		}
		c.receiver = l.accept(c)
	}
	if !c.closed {
		c.receiver.Opened()
	}
}

// flush sends all that the handler has to send, and sets the timer for what it waits for.
func (c *conn) flush() {
	for !c.gone {
		if c.opened && len(c.unsent) > 0 {
			n, _ := c.handler.Write(c.unsent[:min(len(c.unsent), c.handler.FreeOutput())])
			c.unsent = c.unsent[n:]
		}
		if c.opened && c.closed && !c.finishing && len(c.unsent) == 0 {
			c.finishing = true
			_ = c.handler.Close()
		}
		var buffer [tcpHeaderSize + maxSegment]byte
		n, err := c.handler.Send(buffer[:])
		if n == 0 || err != nil {
			c.schedule()
			return
		}
		c.host.send(c.pair, esp.TCP, buffer[:n])
	}
}

func (c *conn) schedule() {
	if c.handler.IsTxOver() {
		c.end(errReset)
		return
	}
	if !c.waiting() {
		c.timer.Stop()
		return
	}
	now, due := c.host.loop.Now(), c.waitingSince+patience
	if resend := time.Duration(c.rto.NextDeadline()); resend > now {
		due = min(due, resend)
	}
	if !c.opened {
		due = min(due, c.synDue)
	}
	c.timer.Reset(due - now)
}

func (c *conn) timeUp() {
	now := c.host.loop.Now()
	if now >= c.waitingSince+patience {
		c.abort(errSilent)
		return
	}
	if !c.opened && now >= c.synDue {
		c.synWait *= 2
		c.synDue = now + c.synWait
		c.handler.RequeueControl() // its timer covers data only
	}
	c.flush()
}

// abort resets the connection.
func (c *conn) abort(err error) {
	if c.opened && !c.gone {
		c.host.sendReset(c.pair, tcp.Segment{SEQ: c.handler.ControlBlock().SendNext(), Flags: tcp.FlagRST})
	}
	c.end(err)
}

// end forgets the connection. The receiver hears of that in an event of its own.
func (c *conn) end(err error) {
	forget := func() { c.host.conns = slices.DeleteFunc(c.host.conns, func(other *conn) bool { return other == c }) }
	c.gone = true
	c.timer.Stop()
	if c.closed || c.receiver == nil {
		forget()
		return
	}
	c.timer = c.host.loop.After(0, func() {
		if forget(); !c.closed {
			c.closed = true
			c.receiver.Closed(err)
		}
	})
}
