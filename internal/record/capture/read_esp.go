package capture

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"github.com/imsloop/imsloop/internal/security/esp"
)

// natPort carries ESP inside UDP (RFC 3948).
const natPort = 4500

// Keyring opens ESP for ReadWith.
type Keyring interface {
	// Open returns what a packet holds, if the keyring has its keys and the packet verifies with them.
	Open(from, to netip.Addr, frame int, raw []byte) (esp.Packet, bool)
	// Unread is told of a packet that Open refused and that is encrypted.
	Unread(to netip.Addr, raw []byte)
}

// espInUDP reports whether a datagram on the port for NAT traversal is ESP. IKE has four zeros in place of an SPI.
// The port may also have been given to RTP, whose first octet only one SPI in four shares.
func (d *decoder) espInUDP(payload []byte) bool {
	const smallest = 8 + 2 + 12
	if len(payload) < smallest || binary.BigEndian.Uint32(payload) == 0 || messageStart(payload) == 0 {
		return false
	}
	if payload[0]>>6 == 2 && !d.countsUp(payload) {
		if _, _, ok := peekESP(payload); !ok {
			return false
		}
	}
	d.esp(payload)
	return true
}

// countsUp tells ESP from RTP: its sequence number starts at 1, and what would be RTP's does not change.
func (d *decoder) countsUp(payload []byte) bool {
	const early, remembered = 16, 4096
	if d.lastInUDP == nil || len(d.lastInUDP) == remembered {
		d.lastInUDP = map[uint32]uint32{}
	}
	spi, sequence := binary.BigEndian.Uint32(payload), binary.BigEndian.Uint32(payload[4:])
	last := d.lastInUDP[spi]
	d.lastInUDP[spi] = sequence
	return sequence > 0 && sequence-last < early
}

func (d *decoder) esp(raw []byte) {
	if !d.decoded(nil) || d.isCopy(d.from, d.to, 0, raw) {
		return
	}
	if d.keys != nil {
		if p, ok := d.keys.Open(d.from, d.to, d.Frames, raw); ok {
			d.transport(layers.IPProtocol(p.NextHeader), p.Payload)
			return
		}
	}
	if protocol, payload, ok := peekESP(raw); ok {
		d.Unverified++
		d.transport(protocol, payload)
		return
	}
	if d.keys != nil {
		d.keys.Unread(d.to, raw)
	}
	d.skip(Encrypted, 1)
}

// peekESP finds the payload of ESP with the null cipher. The lengths of the integrity value and of GMAC's IV are not
// on the wire, so each usual one is tried until the padding and the inner header make sense (RFC 5879 8).
func peekESP(data []byte) (layers.IPProtocol, []byte, bool) {
	const header, trailer = 8, 2
	for _, size := range [...]struct{ iv, icv int }{{0, 12}, {0, 16}, {8, 16}, {0, 24}, {0, 32}, {0, 0}} {
		start, end := header+size.iv, len(data)-size.icv-trailer
		if end < start || end-int(data[end]) < start {
			continue
		}
		padded := end - int(data[end])
		protocol, payload := layers.IPProtocol(data[end+1]), data[start:padded]
		if statesLength(protocol, payload) || protocol == layers.IPProtocolTCP && isTCP(payload, data[padded:end]) {
			return protocol, payload, true
		}
	}
	return 0, nil, false
}

// statesLength reports whether the inner header gives the length that there is, which settles the matter whatever the
// padding. In tunnel mode filler may follow the packet (RFC 4303 2.7).
func statesLength(protocol layers.IPProtocol, p []byte) bool {
	switch protocol {
	case layers.IPProtocolUDP:
		return len(p) >= 8 && int(binary.BigEndian.Uint16(p[4:])) == len(p)
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		size := ipLength(p)
		return size > 0 && size <= len(p) && (ipVersion(p) == 4) == (protocol == layers.IPProtocolIPv4)
	default:
		return false
	}
}

// isTCP has no length to go by, so it asks for a plausible header with no urgent pointer, and for padding
// that counts (RFC 4303 2.4), is zeros or is no longer than alignment needs.
func isTCP(p, padding []byte) bool {
	if len(p) < 20 || p[12]&0x0e != 0 || p[12]>>4 < 5 || int(p[12]>>4)*4 > len(p) || p[18]|p[19] != 0 {
		return false
	}
	for i, octet := range padding {
		if int(octet) != i+1 && octet != 0 {
			return len(padding) < 4
		}
	}
	return true
}
