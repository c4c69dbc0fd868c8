package ipsec

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket"

	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	udpHeaderSize = 8
	tcpHeaderSize = 20
	// maxDatagram leaves room in an IPv4 packet for ESP with any suite.
	maxDatagram = 65507 - 56
)

// segment is the UDP datagram or TCP segment inside an ESP packet.
type segment struct {
	transport network.Transport
	pair      pair
	whole     []byte
	payload   []byte
}

// parseSegment reads what a peer has sent. Octets after a datagram are padding that hides its length (RFC 4303 2.7).
func parseSegment(from netip.Addr, p esp.Packet) (s segment, ok bool) {
	raw, start := p.Payload, udpHeaderSize
	switch {
	case p.NextHeader == esp.UDP && len(raw) >= udpHeaderSize:
		size := int(binary.BigEndian.Uint16(raw[4:]))
		s.transport, ok = network.UDP, size >= udpHeaderSize && size <= len(raw)
		raw = raw[:min(size, len(raw))]
	case p.NextHeader == esp.TCP && len(raw) >= tcpHeaderSize:
		start = int(raw[12]>>4) * 4
		s.transport, ok = network.TCP, start >= tcpHeaderSize && start <= len(raw)
	}
	if ok {
		s.pair = pair{binary.BigEndian.Uint16(raw[2:]), netip.AddrPortFrom(from, binary.BigEndian.Uint16(raw))}
		s.whole, s.payload = raw, raw[start:]
	}
	return s, ok
}

func newDatagram(p pair, payload []byte) []byte {
	raw := make([]byte, udpHeaderSize, udpHeaderSize+len(payload))
	binary.BigEndian.PutUint16(raw, p.local)
	binary.BigEndian.PutUint16(raw[2:], p.remote.Port())
	binary.BigEndian.PutUint16(raw[4:], uint16(udpHeaderSize+len(payload)))
	return append(raw, payload...)
}

// checksum covers the pseudo-header too, whose sum has the same form in IPv4 and IPv6. It is 0 for an intact segment.
func checksum(from, to netip.Addr, protocol byte, raw []byte) uint16 {
	sum := uint32(protocol) + uint32(len(raw))
	for _, part := range [][]byte{from.AsSlice(), to.AsSlice(), raw} {
		sum = gopacket.ComputeChecksum(part, sum)
	}
	return gopacket.FoldChecksum(sum)
}

func setChecksum(from, to netip.Addr, protocol byte, raw []byte) {
	field := raw[6:8]
	if protocol == esp.TCP {
		field = raw[16:18]
	}
	clear(field)
	sum := checksum(from, to, protocol, raw)
	if sum == 0 && protocol == esp.UDP {
		sum = 0xffff // 0 would mean none (RFC 768)
	}
	binary.BigEndian.PutUint16(field, sum)
}

func (s segment) intact(to netip.Addr, protocol byte) bool {
	unchecked := protocol == esp.UDP && to.Is4() && binary.BigEndian.Uint16(s.whole[6:]) == 0
	return unchecked || checksum(s.pair.remote.Addr(), to, protocol, s.whole) == 0
}
