package transaction

import (
	"container/list"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// connection is one TCP connection. Whatever goes wrong on it ends it alone.
type connection struct {
	port   *port
	place  *list.Element
	conn   network.Conn
	remote netip.AddrPort
	open   bool
	closed bool
	// unconfirmed was written before the connection stood, and needs another way if it never does.
	unconfirmed []*outgoing
	// waiting has the requests that a reset would end. Some may have been answered since.
	waiting []*Client

	rank       *list.Element // in the layer's byIdleness
	idle       *clock.Timer  // nil if we opened the connection
	registered bool
	calls      map[string]bool // by Call-ID, whether it has been answered

	framer    sip.Framer
	lastChunk []byte       // of a message that is not whole yet
	stall     *clock.Timer // runs while a message is not whole
}

func (p *port) newConnection(remote netip.AddrPort) *connection {
	p.layer.makeRoom()
	c := &connection{port: p, remote: remote}
	c.place, c.rank = p.connections.PushBack(c), p.layer.byIdleness.PushBack(c)
	c.stall = p.layer.loop.NewTimer(func() {
		c.abort(fmt.Errorf("a message was still not whole after %v and %d bytes", p.layer.timeout(), c.framer.Buffered()))
	})
	p.byRemote[remote] = c
	return c
}

func (p *port) accept(conn network.Conn) network.Receiver {
	c := p.newConnection(conn.RemoteAddr())
	c.conn, c.open = conn, true
	c.closeWhenIdle()
	return c
}

func (p *port) connectionTo(remote netip.AddrPort) *connection {
	c := p.byRemote[remote]
	if c == nil {
		c = p.newConnection(remote)
		c.conn = p.layer.host.DialTCP(p.number, remote, c)
	}
	return c
}

func (c *connection) write(o *outgoing) {
	c.touch()
	if !c.open {
		c.unconfirmed = append(c.unconfirmed, o)
	}
	if o.client != nil && c.port.layer.options.FailOnReset {
		c.waiting = append(slices.DeleteFunc(c.waiting, (*Client).wasReceived), o.client)
	}
	for _, raw := range o.wire {
		c.conn.Write(raw)
	}
}

func (c *connection) incoming() Incoming {
	return Incoming{Transport: network.TCP, Source: c.remote, Local: c.conn.LocalAddr()}
}

func (c *connection) Opened() { c.open, c.unconfirmed = true, nil }

func (c *connection) Data(chunk []byte) {
	c.touch()
	c.framer.Take(chunk)
	c.lastChunk = chunk
	for !c.closed {
		raw, err := c.framer.Next()
		for range c.framer.TakePings() {
			c.conn.Write([]byte(pong))
		}
		switch {
		case err != nil:
			c.abort(err)
		case raw != nil:
			c.stall.Stop()
			c.port.layer.receive(raw, c.incoming(), c)
		case c.framer.Buffered() == 0:
			c.lastChunk = nil
			return
		default:
			if !c.stall.Pending() {
				c.stall.Reset(c.port.layer.timeout())
			}
			return
		}
	}
}

// Closed leaves a transaction to its timers if the peer may have the request: a response may come on another connection.
func (c *connection) Closed(err error) {
	if c.open && err != nil {
		defer c.failWaiting(err)
	}
	if c.open && (errors.Is(err, network.ErrTooManyConnections) || errors.Is(err, network.ErrPeerNotReading)) {
		c.abort(err)
		return
	}
	if n := c.framer.Buffered(); n > 0 {
		c.abort(fmt.Errorf("the connection ended %d bytes into a message", n))
		return
	}
	c.close()
	for _, o := range c.unconfirmed {
		c.port.layer.reroute(o, err)
	}
}

func (c *connection) failWaiting(err error) {
	for _, client := range c.waiting {
		if !client.wasReceived() {
			client.fail(fmt.Errorf("the TCP connection to %s was lost: %w", c.remote, err))
		}
	}
}

func (c *connection) abort(err error) {
	c.close()
	c.port.layer.refuse(c.lastChunk, c.incoming(), err)
}

func (c *connection) close() {
	c.closed = true
	c.stall.Stop()
	if c.idle != nil {
		c.idle.Stop()
	}
	for callID := range c.calls {
		delete(c.port.layer.callsOver, callID)
	}
	c.calls = nil
	c.conn.Close()
	c.port.layer.byIdleness.Remove(c.rank)
	c.port.connections.Remove(c.place)
	if c.port.byRemote[c.remote] == c {
		delete(c.port.byRemote, c.remote)
	}
}
