package uecontrol

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	maxConnections = 64
	// patience is how long a client that does not read may hold up the others. Then it is dropped.
	patience = 2 * time.Second
)

// ParseAddr reads the "IP:port" or ":port" of a control port. Whoever reaches it can dial, so it must be on loopback.
func ParseAddr(text string) (netip.AddrPort, error) {
	addr, err := network.ParseAddrPort(text)
	if err != nil || !addr.Addr().IsLoopback() {
		return addr, fmt.Errorf("the control port must be on loopback, such as 127.0.0.1:5070, and %q is not", text)
	}
	return addr, nil
}

// Listen opens a control port.
func Listen(text string) (net.Listener, error) {
	addr, err := ParseAddr(text)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return nil, fmt.Errorf("cannot open the control port: %w", err)
	}
	return listener, nil
}

// Serve takes clients until ctx ends, and then closes the port and their connections.
func (c *Console) Serve(ctx context.Context, listener net.Listener) {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	var clients sync.WaitGroup
	defer clients.Wait()
	places := make(chan struct{}, maxConnections)
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		select {
		case places <- struct{}{}:
			clients.Go(func() {
				c.serveClient(ctx, client{conn})
				<-places
			})
		default:
			writeLine(client{conn}, fmt.Sprintf("error: the limit of %d control connections is reached", maxConnections))
			_ = conn.Close()
		}
	}
}

func (c *Console) serveClient(ctx context.Context, conn client) {
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	defer c.listen(conn)()
	c.Read(conn, conn)
}

// client is a connection that closes when a write to it fails.
type client struct{ net.Conn }

func (c client) Write(data []byte) (int, error) {
	_ = c.SetWriteDeadline(time.Now().Add(patience))
	n, err := c.Conn.Write(data)
	if err != nil {
		_ = c.Close()
	}
	return n, err
}
