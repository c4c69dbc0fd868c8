// Package network gives a party its sockets, in memory or real, behind one interface.
//
// Every method is called, and every callback runs, on the run's clock.Loop.
// A callback never runs inside the call that caused it.
package network

import (
	"errors"
	"net/netip"
)

// Errors that both networks report alike. Test for them with errors.Is.
var (
	ErrPortInUse = errors.New("the port is in use")
	ErrRefused   = errors.New("the connection was refused")
	ErrClosed    = errors.New("the host is closed")
)

// Transport is UDP or TCP, spelled as in a Via header.
type Transport string

// The transports that SIP may use here.
const (
	UDP Transport = "UDP"
	TCP Transport = "TCP"
)

// Host is one IP address on a network.
type Host interface {
	Addr() netip.Addr
	// Source is the address that peer sees this host at. It differs from Addr only if that is unspecified.
	Source(peer netip.Addr) netip.Addr
	// ListenUDP binds a port, or a free one for 0. The payload belongs to the receiver, and nobody changes it.
	ListenUDP(port uint16, receive func(from netip.AddrPort, payload []byte)) (Socket, error)
	// ListenTCP binds a port, or a free one for 0. accept returns the receiver of the new connection.
	ListenTCP(port uint16, accept func(Conn) Receiver) (Listener, error)
	// DialTCP connects from a local port, or a free one for 0. Writes wait for the connection;
	// a failure to connect arrives as Receiver.Closed.
	DialTCP(localPort uint16, to netip.AddrPort, r Receiver) Conn
	// Close closes every socket of the host and waits for its goroutines.
	Close()
}

// Socket is a bound UDP port.
type Socket interface {
	LocalAddr() netip.AddrPort
	// Send takes over payload: the caller must not change it afterwards.
	Send(to netip.AddrPort, payload []byte)
	// Overflows counts the datagrams that the system dropped before they were read. Only Linux tells.
	Overflows() uint32
	Close()
}

// Room returns an empty payload for the socket's next Send, which must come before any other on its host.
// A socket that does not keep what it has sent uses the same room again. docs/performance.md has what that saves.
func Room(s Socket, size int) []byte {
	if lender, ok := s.(interface{ room(size int) []byte }); ok {
		return lender.room(size)
	}
	return make([]byte, 0, size)
}

// Listener is a bound TCP port.
type Listener interface {
	LocalAddr() netip.AddrPort
	Close()
}

// Conn is a TCP connection.
type Conn interface {
	// LocalAddr may lack its port until a connection dialled from port 0 has opened.
	LocalAddr() netip.AddrPort
	RemoteAddr() netip.AddrPort
	// Write never blocks, and takes over data.
	Write(data []byte)
	// Close ends the connection after what was written. The Receiver hears no more.
	Close()
}

// Receiver gets the bytes of a connection, cut anywhere.
type Receiver interface {
	// Opened is called once, before any data, when the connection stands.
	Opened()
	// Data hands over chunk, which nobody changes.
	Data(chunk []byte)
	// Closed is called once when the peer or a fault ends the connection; err is nil for an orderly end.
	Closed(err error)
}
