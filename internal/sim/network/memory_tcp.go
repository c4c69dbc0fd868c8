package network

import (
	"net/netip"
	"slices"
)

// segmentSize is the TCP payload that fits an Ethernet frame under IPv4 and IPv6 alike.
const segmentSize = 1440

type memoryListener struct {
	host   *memoryHost
	place  place
	local  netip.AddrPort
	accept func(Conn) Receiver
}

func (h *memoryHost) ListenTCP(port uint16, accept func(Conn) Receiver) (Listener, error) {
	local, err := h.claim(TCP, port)
	if err != nil {
		return nil, err
	}
	l := &memoryListener{host: h, local: local, accept: accept}
	h.net.listeners[local] = l
	l.place = h.open.add(l)
	return l, nil
}

func (l *memoryListener) LocalAddr() netip.AddrPort { return l.local }

func (l *memoryListener) Close() {
	if l.host.net.listeners[l.local] == l {
		delete(l.host.net.listeners, l.local)
		l.host.open.remove(l.place)
	}
}

// memoryConn is one end of a connection. The handshake takes no time of its own: data follows the SYN at once.
// So a large request on a new connection is not overtaken by a datagram that was sent after it.
type memoryConn struct {
	host          *memoryHost
	place         place
	local, remote netip.AddrPort
	receiver      Receiver
	peer          *memoryConn
	closed        bool
}

func (h *memoryHost) DialTCP(localPort uint16, to netip.AddrPort, r Receiver) Conn {
	local, err := netip.AddrPortFrom(h.addr, localPort), error(nil)
	if h.closed {
		return &memoryConn{local: local, remote: to, closed: true}
	}
	if localPort == 0 {
		local, err = h.freePort(TCP)
	}
	c := h.newConn(local, to)
	c.receiver = r
	if err != nil {
		c.later(func() { c.end(err) })
	} else {
		c.later(c.connect)
	}
	return c
}

func (h *memoryHost) newConn(local, remote netip.AddrPort) *memoryConn {
	c := &memoryConn{host: h, local: local, remote: remote}
	c.place = h.open.add(c)
	return c
}

func (c *memoryConn) later(segment func()) { c.host.net.launch(flight{segment: segment}) }

func (c *memoryConn) connect() {
	l := c.host.net.listeners[c.remote]
	if l == nil {
		c.end(ErrRefused)
		return
	}
	peer := l.host.newConn(c.remote, c.local)
	c.peer, peer.peer = peer, c
	peer.receiver = l.accept(peer)
	if !peer.closed {
		peer.receiver.Opened()
	}
	if !c.closed {
		c.receiver.Opened()
	}
}

func (c *memoryConn) LocalAddr() netip.AddrPort  { return c.local }
func (c *memoryConn) RemoteAddr() netip.AddrPort { return c.remote }

func (c *memoryConn) Write(data []byte) {
	if c.closed {
		return
	}
	for piece := range slices.Chunk(data, segmentSize) {
		c.later(func() {
			if c.peer != nil && !c.peer.closed {
				c.peer.receiver.Data(piece)
			}
		})
	}
}

func (c *memoryConn) Close() {
	if c.closed {
		return
	}
	c.release()
	c.later(func() {
		if c.peer != nil {
			c.peer.end(nil)
		}
	})
}

func (c *memoryConn) end(err error) {
	if !c.closed {
		c.release()
		c.receiver.Closed(err)
	}
}

func (c *memoryConn) release() {
	c.closed = true
	c.host.open.remove(c.place)
}
