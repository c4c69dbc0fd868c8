package ipsec

import (
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// Faults are the places at which a host can be made wrong. A correct host has none.
type Faults struct {
	// Agreement changes the keys or SPIs that are installed.
	Agreement func(*Agreement)
	// Message may send a SIP message another way. previous is the set before the one in use, or nil.
	Message func(raw []byte, inUse, previous *Agreement) (Detour, bool)
	// Packet replaces an outgoing ESP packet with any number of them.
	Packet func(raw []byte) [][]byte
}

// Detour is a way between two ports: on their connection if the message was for TCP and there is one, or else over UDP.
type Detour struct {
	From, To uint16
	Clear    bool
}

// divert reports whether a fault has sent a message another way.
func (h *Host) divert(transport network.Transport, p pair, raw []byte) bool {
	if h.options.Faults.Message == nil {
		return false
	}
	inUse, sets := h.setFor(p), h.sets[p.remote.Addr()]
	if inUse == nil {
		return false
	}
	var previous *Agreement
	for _, s := range sets[:slices.Index(sets, inUse)] {
		if s.Own.PortS == inUse.Own.PortS && s.used {
			previous = &s.Agreement
		}
	}
	detour, taken := h.options.Faults.Message(raw, &inUse.Agreement, previous)
	to := netip.AddrPortFrom(p.remote.Addr(), detour.To)
	switch from, c := h.sockets[detour.From], h.connAt(pair{detour.From, to}); {
	case !taken || from == nil:
		return false
	case detour.Clear:
		from.Socket.Send(to, raw)
	case transport == network.TCP && c != nil:
		c.write(raw)
	default:
		h.sendDatagram(pair{detour.From, to}, raw)
	}
	return true
}
