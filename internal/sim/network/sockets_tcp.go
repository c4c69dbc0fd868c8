package network

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"time"
)

// MaxConnections is how many TCP connections a host on real sockets holds at once. It turns further ones away.
const MaxConnections = 4096

const (
	// maxUnsent is how much a connection may have waiting for a peer that does not read.
	maxUnsent = 8 << 20
	// queuedChunks bounds what one connection has waiting on the loop. Beyond it TCP holds the peer back.
	queuedChunks = 8
	readSize     = 16 << 10
	// dialTimeout leaves a SIP request, which lives for 32 s, time to try UDP.
	dialTimeout = 8 * time.Second
	// flushTimeout is how long a closed connection may take to send what it still holds.
	flushTimeout = 500 * time.Millisecond
	// A connection that was just closed may hold its pair of ports for a moment longer.
	redials    = 10
	retryPause = 20 * time.Millisecond
)

// The limits that end a connection.
var (
	ErrTooManyConnections = fmt.Errorf("the limit of %d TCP connections is reached", MaxConnections)
	ErrPeerNotReading     = fmt.Errorf("the peer has left more than %d MiB unread", maxUnsent>>20)
)

type tcpConn struct {
	host          *socketHost
	place         place
	local, remote netip.AddrPort
	receiver      Receiver
	inbox         inbox
	// flushing ends flushTimeout after Close, and with it whatever the connection still waits for.
	flushing context.Context
	abort    context.CancelFunc
	written  chan struct{}

	mu       sync.Mutex
	unsent   net.Buffers
	backlog  int // bytes
	giveUpAt *time.Timer
}

func (h *socketHost) newConn(local, remote netip.AddrPort) *tcpConn {
	c := &tcpConn{
		host: h, local: local, remote: remote,
		inbox:   newInbox(h.loop, queuedChunks),
		written: make(chan struct{}, 1),
	}
	c.flushing, c.abort = context.WithCancel(context.Background())
	c.place = h.open.add(c)
	h.connections++
	return c
}

func (h *socketHost) DialTCP(localPort uint16, to netip.AddrPort, r Receiver) Conn {
	c := h.newConn(netip.AddrPortFrom(h.Source(to.Addr()), localPort), unmap(to))
	c.receiver = r
	switch {
	case h.closed:
		c.abort()
		c.Close()
	case h.connections > MaxConnections:
		c.abort()
		h.loop.Post(func() { c.end(ErrTooManyConnections) })
	default:
		local := c.local
		h.goroutines.Go(func() { c.dial(local) })
	}
	return c
}

func (c *tcpConn) dial(local netip.AddrPort) {
	dialer := net.Dialer{Timeout: dialTimeout, LocalAddr: net.TCPAddrFromAddrPort(local)}
	if local.Port() != 0 {
		dialer.Control = func(_, _ string, raw syscall.RawConn) error { return sharePort(raw) }
	}
	socket, err := dialer.DialContext(c.flushing, "tcp", c.remote.String())
	for n := 0; n < redials && (errors.Is(err, errnoInUse) || errors.Is(err, errnoNotAvailable)); n++ {
		pause(c.flushing.Done())
		socket, err = dialer.DialContext(c.flushing, "tcp", c.remote.String())
	}
	if err != nil {
		c.finish()
		c.inbox.post(func() { c.end(cause(err)) })
		return
	}
	c.carry(socket)
}

// carry moves bytes both ways until the connection is closed.
func (c *tcpConn) carry(socket net.Conn) {
	context.AfterFunc(c.flushing, func() { _ = socket.SetDeadline(time.Unix(1, 0)) })
	local := addrPortOf(socket.LocalAddr())
	c.inbox.post(func() {
		c.local = local
		c.receiver.Opened()
	})
	c.host.goroutines.Go(func() { c.read(socket) })
	c.write(socket)
	_ = socket.Close()
	c.finish()
}

func (c *tcpConn) read(socket net.Conn) {
	buffer := make([]byte, readSize)
	for {
		n, err := socket.Read(buffer)
		if n > 0 {
			chunk := slices.Clone(buffer[:n])
			c.inbox.post(func() { c.receiver.Data(chunk) })
		}
		if err != nil {
			if err = cause(err); errors.Is(err, io.EOF) {
				err = nil
			}
			c.inbox.post(func() { c.end(err) })
			return
		}
	}
}

// write returns only after Close. A broken connection is left to read, which reports it after the last data.
func (c *tcpConn) write(socket net.Conn) {
	for last := false; !last; {
		select {
		case <-c.written:
		case <-c.inbox.done:
			last = true
		}
		c.mu.Lock()
		batch := c.unsent
		c.unsent, c.backlog = nil, 0
		c.mu.Unlock()
		_, _ = batch.WriteTo(socket)
	}
}

func (c *tcpConn) LocalAddr() netip.AddrPort  { return c.local }
func (c *tcpConn) RemoteAddr() netip.AddrPort { return c.remote }

func (c *tcpConn) Write(data []byte) {
	if c.inbox.closed() || c.flushing.Err() != nil {
		return
	}
	c.mu.Lock()
	c.unsent = append(c.unsent, data)
	c.backlog += len(data)
	overfull := c.backlog > maxUnsent
	c.mu.Unlock()
	if overfull {
		c.host.loop.Post(func() { c.end(ErrPeerNotReading) })
		c.abort()
		return
	}
	c.host.loop.BeforeSleep(c.wakeWriter) // behind the datagrams that were sent before
}

func (c *tcpConn) wakeWriter() {
	select {
	case c.written <- struct{}{}:
	default:
	}
}

func (c *tcpConn) end(err error) {
	if !c.inbox.closed() {
		c.Close()
		c.receiver.Closed(err)
	}
}

func (c *tcpConn) Close() {
	if c.inbox.closed() {
		return
	}
	c.mu.Lock()
	if c.flushing.Err() == nil {
		c.giveUpAt = time.AfterFunc(flushTimeout, c.abort)
	}
	c.mu.Unlock()
	close(c.inbox.done)
	c.host.open.remove(c.place)
	c.host.connections--
}

// finish releases the timer of a connection that has nothing left to wait for.
func (c *tcpConn) finish() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.abort()
	if c.giveUpAt != nil {
		c.giveUpAt.Stop()
	}
}
