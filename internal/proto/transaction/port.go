package transaction

import (
	"bytes"
	"container/list"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// The keep-alives of RFC 5626 3.5.1.
const (
	ping = "\r\n\r\n"
	pong = "\r\n"
)

// port is one port number on UDP and TCP, with the connections to and from it.
type port struct {
	layer       *Layer
	number      uint16
	socket      network.Socket
	listener    network.Listener
	connections list.List
	byRemote    map[netip.AddrPort]*connection // the newest to each peer
}

// Listen binds a port for UDP and TCP, or a free one for 0, and returns its number.
func (l *Layer) Listen(number uint16) (uint16, error) {
	if l.closed {
		return 0, network.ErrClosed
	}
	p := &port{layer: l, byRemote: map[netip.AddrPort]*connection{}}
	var err error
	if p.socket, p.listener, err = network.ListenBoth(l.host, number, p.datagram, p.accept); err != nil {
		return 0, err
	}
	p.number = p.socket.LocalAddr().Port()
	l.ports = append(l.ports, p)
	return p.number, nil
}

// ClosePort closes a port and its connections. What was already sent from it still leaves.
func (l *Layer) ClosePort(number uint16) {
	i := slices.IndexFunc(l.ports, func(p *port) bool { return p.number == number })
	if i < 0 {
		return
	}
	p := l.ports[i]
	l.ports = slices.Delete(l.ports, i, i+1)
	p.socket.Close()
	p.listener.Close()
	for p.connections.Len() > 0 {
		if c, ok := p.connections.Remove(p.connections.Front()).(*connection); ok {
			c.close()
		}
	}
}

// Connected reports whether a hop has a TCP connection, open or opening.
func (l *Layer) Connected(hop Hop) bool {
	p := l.port(hop.LocalPort)
	return p != nil && p.byRemote[hop.Remote] != nil
}

// Overflows counts the datagrams that the system dropped at the layer's ports before they were read.
func (l *Layer) Overflows() (datagrams uint32) {
	for _, p := range l.ports {
		datagrams += p.socket.Overflows()
	}
	return datagrams
}

func (l *Layer) port(number uint16) *port {
	for _, p := range l.ports {
		if p.number == number || number == 0 {
			return p
		}
	}
	return nil
}

func (p *port) localFor(remote netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(p.layer.host.Source(remote.Addr()), p.number)
}

func (p *port) datagram(from netip.AddrPort, payload []byte) {
	switch {
	case string(payload) == ping:
		p.socket.Send(from, []byte(pong))
	case !isFiller(payload) && !isSTUN(payload):
		p.layer.receive(payload, Incoming{Transport: network.UDP, Source: from, Local: p.localFor(from)}, nil)
	}
}

// isFiller recognises the blank datagrams with which phones and proxies keep a NAT open.
func isFiller(payload []byte) bool { return len(bytes.TrimLeft(payload, "\r\n \x00")) == 0 }

// isSTUN recognises the header of RFC 8489 5.
func isSTUN(payload []byte) bool {
	return len(payload) >= 20 && payload[0]>>6 == 0 && string(payload[4:8]) == "\x21\x12\xa4\x42"
}
