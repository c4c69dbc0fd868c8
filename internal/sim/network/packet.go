package network

import (
	"net/netip"
	"time"
)

// Packet is a UDP datagram, a piece of a TCP stream or an ESP packet, as seen at one point of the network.
type Packet struct {
	At        time.Duration
	Transport Transport
	From, To  netip.AddrPort
	Payload   []byte
	// Lost marks a datagram that the simulated network dropped.
	Lost bool
}
