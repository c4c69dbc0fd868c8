package network

import (
	"net"
	"net/netip"
	"sync"
	"time"
)

type tcpListener struct {
	host     *socketHost
	place    place
	listener *net.TCPListener
	local    netip.AddrPort
	inbox    inbox

	mu      sync.Mutex
	waiting []net.Conn // accepted, and not yet seen by the loop
}

func (h *socketHost) ListenTCP(port uint16, accept func(Conn) Receiver) (Listener, error) {
	local := netip.AddrPortFrom(h.addr, port)
	if h.closed {
		return nil, listenError(TCP, local, ErrClosed)
	}
	listener, err := net.ListenTCP(h.family("tcp"), net.TCPAddrFromAddrPort(local))
	if err != nil {
		return nil, listenError(TCP, local, cause(err))
	}
	// Only now that it is bound: we may dial from this port, but a second listener is still refused.
	if raw, err := listener.SyscallConn(); err == nil {
		_ = sharePort(raw)
	}
	l := &tcpListener{
		host:     h,
		listener: listener,
		local:    netip.AddrPortFrom(h.addr, addrPortOf(listener.Addr()).Port()),
		inbox:    newInbox(h.loop, queuedChunks),
	}
	l.place = h.open.add(l)
	h.goroutines.Go(func() { l.serve(accept) })
	return l, nil
}

func (l *tcpListener) LocalAddr() netip.AddrPort { return l.local }

func (l *tcpListener) Close() {
	if !l.inbox.closed() {
		close(l.inbox.done)
		l.host.open.remove(l.place)
		_ = l.listener.Close()
	}
}

func (l *tcpListener) serve(accept func(Conn) Receiver) {
	for !l.inbox.closed() {
		socket, err := l.listener.Accept()
		if err != nil {
			pause(l.inbox.done) // closed, or out of file descriptors
			continue
		}
		l.mu.Lock()
		l.waiting = append(l.waiting, socket)
		l.mu.Unlock()
		l.inbox.post(func() { l.admit(accept) })
	}
	for _, socket := range l.takeWaiting() {
		_ = socket.Close()
	}
}

func (l *tcpListener) takeWaiting() []net.Conn {
	l.mu.Lock()
	defer l.mu.Unlock()
	sockets := l.waiting
	l.waiting = nil
	return sockets
}

func (l *tcpListener) admit(accept func(Conn) Receiver) {
	for _, socket := range l.takeWaiting() {
		if l.inbox.closed() {
			_ = socket.Close()
			continue
		}
		c := l.host.newConn(addrPortOf(socket.LocalAddr()), addrPortOf(socket.RemoteAddr()))
		l.host.noteReached(c.remote, c.local.Addr())
		l.host.goroutines.Go(func() { c.carry(socket) })
		if c.receiver = accept(c); l.host.connections > MaxConnections {
			c.end(ErrTooManyConnections)
		}
	}
}

func pause(done <-chan struct{}) {
	select {
	case <-time.After(retryPause):
	case <-done:
	}
}
