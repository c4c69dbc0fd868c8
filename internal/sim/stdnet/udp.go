package stdnet

import (
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// queuedDatagrams is the socket's buffer. What does not fit is dropped, as a system would.
const queuedDatagrams = 1024

type datagram struct {
	from    netip.AddrPort
	payload []byte
}

type packetConn struct {
	host     Host
	socket   network.Socket
	local    netip.AddrPort
	received chan datagram
	closed   chan struct{}
	closing  sync.Once

	mu       sync.Mutex
	deadline time.Time
	moved    chan struct{} // closed when the deadline changes
}

// ListenPacket binds a UDP port, or a free one for 0.
func (h Host) ListenPacket(port uint16) (net.PacketConn, error) {
	c := &packetConn{host: h, received: make(chan datagram, queuedDatagrams), closed: make(chan struct{}), moved: make(chan struct{})}
	err := h.do(func() (err error) {
		if c.socket, err = h.Host.ListenUDP(port, c.receive); err == nil {
			c.local = c.socket.LocalAddr()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (c *packetConn) receive(from netip.AddrPort, payload []byte) {
	select {
	case c.received <- datagram{from, payload}:
	default:
	}
}

func (c *packetConn) ReadFrom(p []byte) (int, net.Addr, error) {
	for {
		c.mu.Lock()
		deadline, moved := c.deadline, c.moved
		c.mu.Unlock()
		var expired <-chan time.Time
		if !deadline.IsZero() {
			expired = time.After(time.Until(deadline)) //nolint:forbidigo // the caller's deadline is wall time
		}
		select {
		case d := <-c.received:
			return copy(p, d.payload), net.UDPAddrFromAddrPort(d.from), nil
		case <-moved:
		case <-expired:
			return 0, nil, os.ErrDeadlineExceeded
		case <-c.closed:
			return 0, nil, net.ErrClosed
		case <-c.host.Stopped:
			return 0, nil, net.ErrClosed
		}
	}
}

func (c *packetConn) WriteTo(p []byte, to net.Addr) (int, error) {
	dest, err := netip.ParseAddrPort(to.String())
	if err != nil {
		return 0, err
	}
	select {
	case <-c.closed:
		return 0, net.ErrClosed
	case <-c.host.Stopped:
		return 0, net.ErrClosed
	default:
	}
	payload := slices.Clone(p)
	c.host.Loop.Post(func() { c.socket.Send(dest, payload) })
	return len(p), nil
}

func (c *packetConn) Close() error {
	c.closing.Do(func() {
		close(c.closed)
		c.host.Loop.Post(c.socket.Close)
	})
	return nil
}

func (c *packetConn) LocalAddr() net.Addr { return net.UDPAddrFromAddrPort(c.local) }

func (c *packetConn) SetDeadline(t time.Time) error { return c.SetReadDeadline(t) }

func (c *packetConn) SetReadDeadline(t time.Time) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	close(c.moved)
	c.deadline, c.moved = t, make(chan struct{})
	return nil
}

// SetWriteDeadline has nothing to do, since a write never waits.
func (*packetConn) SetWriteDeadline(time.Time) error { return nil }
