package stdnet

import (
	"net"
	"net/netip"
	"slices"
	"sync"

	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	// queuedChunks is how far the peer may be ahead of the reader. Past it the connection ends.
	queuedChunks = 4096
	backlog      = 64
)

// conn is the caller's end of a pipe. Two goroutines join the other end to a connection on the loop.
type conn struct {
	net.Conn
	local, remote netip.AddrPort
}

func (c conn) LocalAddr() net.Addr  { return net.TCPAddrFromAddrPort(c.local) }
func (c conn) RemoteAddr() net.Addr { return net.TCPAddrFromAddrPort(c.remote) }

// bridge is the network.Receiver of one connection.
type bridge struct {
	host   Host
	inner  network.Conn
	chunks chan []byte
	ended  bool
	// opened gets the caller's end, or else why there is none.
	opened func(net.Conn, error)
}

func (b *bridge) Opened() {
	near, far := net.Pipe()
	go b.deliver(far)
	go b.forward(far)
	opened := b.opened
	b.opened = nil
	opened(conn{near, b.inner.LocalAddr(), b.inner.RemoteAddr()}, nil)
}

func (b *bridge) Data(chunk []byte) {
	select {
	case b.chunks <- chunk:
	default:
		b.close()
	}
}

func (b *bridge) Closed(err error) {
	if b.close(); b.opened != nil {
		b.opened(nil, err)
	}
}

func (b *bridge) close() {
	if !b.ended {
		b.ended = true
		close(b.chunks)
		b.inner.Close()
	}
}

// deliver hands the peer's bytes to the reader, and then the end of the connection.
func (b *bridge) deliver(far net.Conn) {
	finished := make(chan struct{})
	defer close(finished)
	go func() {
		select {
		case <-b.host.Stopped:
		case <-finished:
		}
		_ = far.Close()
	}()
	for {
		select {
		case chunk, open := <-b.chunks:
			if !open {
				return
			}
			_, _ = far.Write(chunk) // it fails once the caller has closed, which forward deals with
		case <-b.host.Stopped:
			return
		}
	}
}

func (b *bridge) forward(far net.Conn) {
	defer b.host.Loop.Post(b.close)
	buffer := make([]byte, 16<<10)
	for {
		n, err := far.Read(buffer)
		if err != nil {
			return
		}
		data := slices.Clone(buffer[:n])
		b.host.Loop.Post(func() { b.inner.Write(data) })
	}
}

// Dial connects over TCP from a local port, or a free one for 0.
func (h Host) Dial(localPort uint16, to netip.AddrPort) (net.Conn, error) {
	var c net.Conn
	outcome := make(chan error, 1)
	b := &bridge{host: h, chunks: make(chan []byte, queuedChunks), opened: func(opened net.Conn, err error) { c = opened; outcome <- err }}
	h.Loop.Post(func() { b.inner = h.Host.DialTCP(localPort, to, b) })
	select {
	case err := <-outcome:
		return c, err
	case <-h.Stopped:
		return nil, net.ErrClosed
	}
}

type listener struct {
	host     Host
	inner    network.Listener
	local    netip.AddrPort
	accepted chan net.Conn
	closed   chan struct{}
	closing  sync.Once
}

// Listen binds a TCP port, or a free one for 0.
func (h Host) Listen(port uint16) (net.Listener, error) {
	l := &listener{host: h, accepted: make(chan net.Conn, backlog), closed: make(chan struct{})}
	err := h.do(func() (err error) {
		if l.inner, err = h.Host.ListenTCP(port, l.admit); err == nil {
			l.local = l.inner.LocalAddr()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (l *listener) admit(inner network.Conn) network.Receiver {
	return &bridge{host: l.host, inner: inner, chunks: make(chan []byte, queuedChunks), opened: func(c net.Conn, _ error) {
		if c == nil {
			return
		}
		select {
		case l.accepted <- c:
		default:
			_ = c.Close()
		}
	}}
}

func (l *listener) Accept() (net.Conn, error) {
	select {
	case c := <-l.accepted:
		return c, nil
	case <-l.closed:
	case <-l.host.Stopped:
	}
	return nil, net.ErrClosed
}

func (l *listener) Close() error {
	l.closing.Do(func() {
		close(l.closed)
		l.host.Loop.Post(l.inner.Close)
	})
	return nil
}

func (l *listener) Addr() net.Addr { return net.TCPAddrFromAddrPort(l.local) }
