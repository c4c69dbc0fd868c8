package capture

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// HEP 3 is how SIP servers mirror their messages to a collector such as Homer: a magic word and a length,
// then chunks of vendor, type, length and value.
const (
	hepMagic  = "HEP3"
	hepHeader = 6 // of the packet, and also of a chunk
)

// The types of the generic chunks that are read.
const (
	hepProtocol    = 2
	hepFrom4       = 3
	hepTo4         = 4
	hepFrom6       = 5
	hepTo6         = 6
	hepFromPort    = 7
	hepToPort      = 8
	hepContentType = 11
	hepContent     = 15

	hepSIP = 1 // a content type
)

func isHEP(p []byte) bool { return len(p) >= hepHeader && string(p[:len(hepMagic)]) == hepMagic }

func hepLength(p []byte) int { return max(int(binary.BigEndian.Uint16(p[len(hepMagic):])), hepHeader) }

func (d *decoder) hep(packet []byte) {
	var chunks [hepContent + 1][]byte
	for rest := packet[hepHeader:min(hepLength(packet), len(packet))]; len(rest) > 0; {
		size := 0
		if len(rest) >= hepHeader {
			size = int(binary.BigEndian.Uint16(rest[4:]))
		}
		if size < hepHeader || size > len(rest) {
			d.skip(Malformed, 1)
			return
		}
		if vendorAndType := binary.BigEndian.Uint32(rest); vendorAndType <= hepContent {
			chunks[vendorAndType] = rest[hepHeader:size]
		}
		rest = rest[size:]
	}
	from, to := hepAddress(chunks[hepFrom4], chunks[hepFrom6], chunks[hepFromPort]), hepAddress(chunks[hepTo4], chunks[hepTo6], chunks[hepToPort])
	switch kind := chunks[hepContentType]; {
	case len(kind) == 1 && kind[0] != hepSIP, len(chunks[hepContent]) == 0:
		d.skip(OtherHEP, 1)
	case !from.IsValid() || !to.IsValid():
		d.skip(Malformed, 1)
	default:
		it := Item{Packet: network.Packet{Transport: network.TCP, From: from, To: to, Payload: chunks[hepContent]}, Mirrored: true}
		if protocol := chunks[hepProtocol]; len(protocol) != 1 || layers.IPProtocol(protocol[0]) == layers.IPProtocolUDP {
			it.Transport = network.UDP
		}
		d.emit(it)
	}
}

func hepAddress(ipv4, ipv6, port []byte) netip.AddrPort {
	addr, ok := netip.AddrFromSlice(ipv4)
	if !ok {
		addr, ok = netip.AddrFromSlice(ipv6)
	}
	if !ok || len(port) != 2 {
		return netip.AddrPort{}
	}
	return netip.AddrPortFrom(addr.Unmap(), binary.BigEndian.Uint16(port))
}

// hepStream reads the next bytes of a TCP stream of HEP packets.
func (d *decoder) hepStream(s *stream, data []byte) {
	s.hep = append(s.hep, data...)
	for isHEP(s.hep) && hepLength(s.hep) <= len(s.hep) {
		size := hepLength(s.hep)
		d.hep(s.hep[:size])
		s.hep = s.hep[size:]
	}
	if len(s.hep) >= hepHeader && !isHEP(s.hep) {
		s.unused++
		s.loseTrack()
	}
}
