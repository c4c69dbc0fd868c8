package network

import (
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

// Kept is a host for parties that follow each other on one port. The port, and the connections that peers
// have made to it, outlast each party. What arrives between two of them waits for the second.
type Kept struct {
	Host
	loop      *clock.Loop
	newCutter func() Cutter
	socket    Socket
	listener  Listener
	conns     []*keptConn

	receive func(netip.AddrPort, []byte)
	accept  func(Conn) Receiver
	holding bool
	held    []func() // few, because the loop stops for the change
}

// Cutter takes the chunks of one connection in turn, and cuts each wherever a message ends.
// One chunk may hold the last message for one party and the first for the next.
type Cutter func(chunk []byte) (pieces [][]byte)

// Keep binds a port for UDP and TCP, or a free one for 0. Nothing is delivered before Resume.
func Keep(host Host, loop *clock.Loop, port uint16, newCutter func() Cutter) (k *Kept, err error) {
	k = &Kept{Host: host, loop: loop, newCutter: newCutter, holding: true}
	k.socket, k.listener, err = ListenBoth(host, port, k.datagram, k.connection)
	return k, err
}

// Port is the one that is kept.
func (k *Kept) Port() uint16 { return k.socket.LocalAddr().Port() }

// Hold ends a party's turn: it hears no more at the port, and closes nothing there. The loop is to stop next.
func (k *Kept) Hold() { k.holding = true }

// Resume gives the connections and what has waited to the party that now listens, on the loop's next turn.
func (k *Kept) Resume() {
	k.loop.Post(func() {
		held := k.held
		k.holding, k.held = false, nil
		for _, c := range slices.Clone(k.conns) {
			if c.receiver = k.accept(c); c.open {
				c.receiver.Opened()
			}
		}
		for _, event := range held {
			k.deliver(event)
		}
	})
}

func (k *Kept) deliver(event func()) {
	if k.holding {
		k.held = append(k.held, event)
	} else {
		event()
	}
}

func (k *Kept) datagram(from netip.AddrPort, payload []byte) {
	k.deliver(func() { k.receive(from, payload) })
}

func (k *Kept) connection(conn Conn) Receiver {
	c := &keptConn{Conn: conn, host: k, cut: k.newCutter()}
	if k.conns = append(k.conns, c); !k.holding {
		c.receiver = k.accept(c)
	}
	return c
}

// ListenUDP hands out the kept port in place of binding it.
func (k *Kept) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (Socket, error) {
	if port != k.Port() {
		return k.Host.ListenUDP(port, receive)
	}
	k.receive = receive
	return keptSocket{k.socket}, nil
}

// ListenTCP hands out the kept port in place of binding it.
func (k *Kept) ListenTCP(port uint16, accept func(Conn) Receiver) (Listener, error) {
	if port != k.Port() {
		return k.Host.ListenTCP(port, accept)
	}
	k.accept = accept
	return keptListener{k.listener}, nil
}

func (k *Kept) listenESP(receive func(netip.Addr, []byte)) (ESPSocket, error) {
	return ListenESP(k.Host, receive)
}

// Close leaves the wrapped host to its owner. A party closes its other sockets one by one.
func (*Kept) Close() {}

type keptSocket struct{ Socket }

func (keptSocket) Close() {}

type keptListener struct{ Listener }

func (keptListener) Close() {}

// keptConn stands between a connection and its receiver of the moment.
type keptConn struct {
	Conn
	host        *Kept
	cut         Cutter
	receiver    Receiver
	open, ended bool
}

func (c *keptConn) deliver(event func()) {
	c.host.deliver(func() {
		if !c.ended {
			event()
		}
	})
}

func (c *keptConn) Opened() {
	c.deliver(func() {
		c.open = true
		c.receiver.Opened()
	})
}

func (c *keptConn) Data(chunk []byte) {
	for _, piece := range c.cut(chunk) {
		c.deliver(func() { c.receiver.Data(piece) })
	}
}

func (c *keptConn) Closed(err error) {
	c.deliver(func() {
		c.end()
		c.receiver.Closed(err)
	})
}

func (c *keptConn) Close() {
	if !c.host.holding {
		c.end()
		c.Conn.Close()
	}
}

func (c *keptConn) end() {
	c.ended = true
	c.host.conns = slices.DeleteFunc(c.host.conns, func(other *keptConn) bool { return other == c })
}
