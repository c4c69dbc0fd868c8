package network

import (
	"errors"
	"net/netip"
	"slices"
)

// ESP marks a Packet of IP protocol 50. It has no ports, and is no transport of SIP's.
const ESP Transport = "ESP"

// ESPSocket sends bare ESP packets.
type ESPSocket interface {
	// Send takes over packet: the caller must not change it afterwards.
	Send(to netip.Addr, packet []byte)
	Close()
}

// espHost is a Host that can carry ESP.
type espHost interface {
	listenESP(receive func(from netip.Addr, packet []byte)) (ESPSocket, error)
}

// ListenESP receives every ESP packet that reaches the host's address, those for other programs there too.
// The host must be one of Memory or NewSockets, not a wrapper.
func ListenESP(h Host, receive func(from netip.Addr, packet []byte)) (ESPSocket, error) {
	if carrier, ok := h.(espHost); ok {
		return carrier.listenESP(receive)
	}
	return nil, errors.New("this network cannot carry ESP")
}

type memoryESP struct {
	host    *memoryHost
	place   place
	receive func(netip.Addr, []byte)
	closed  bool
}

func (h *memoryHost) listenESP(receive func(netip.Addr, []byte)) (ESPSocket, error) {
	if h.closed {
		return nil, ErrClosed
	}
	s := &memoryESP{host: h, receive: receive}
	s.place = h.open.add(s)
	h.net.esp = append(h.net.esp, s)
	return s, nil
}

func (s *memoryESP) Send(to netip.Addr, packet []byte) {
	if s.closed {
		return
	}
	s.host.net.launch(flight{segment: func() {
		for _, other := range slices.Clone(s.host.net.esp) {
			if other.host.addr == to && !other.closed {
				other.receive(s.host.addr, packet)
			}
		}
	}})
}

func (s *memoryESP) Close() {
	if !s.closed {
		s.closed = true
		s.host.net.esp = slices.DeleteFunc(s.host.net.esp, func(other *memoryESP) bool { return other == s })
		s.host.open.remove(s.place)
	}
}
