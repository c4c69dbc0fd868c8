package capture

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// The UDP ports of tunnels that their content does not give away.
const (
	gtpPort    = 2152
	vxlanPort  = 4789
	genevePort = 6081
	tzspPort   = 37008
)

// Protocol types of GRE that gopacket has no name for.
const erspan3, pppInGRE layers.EthernetType = 0x22eb, 0x880b

// after returns what follows a header of this size, if the frame holds it.
func (d *decoder) after(size int, data []byte) ([]byte, bool) {
	if d.truncated = len(data) < size; !d.decoded(nil) {
		return nil, false
	}
	return data[size:], true
}

// ppp reads a PPP frame, with or without its address and control fields (RFC 1661 2, 6.5, 6.6).
func (d *decoder) ppp(data []byte) {
	const ipv4, ipv6 = 0x21, 0x57
	if len(data) > 2 && data[0] == 0xff && data[1] == 0x03 {
		data = data[2:]
	}
	if len(data) > 0 && data[0] == 0 {
		data = data[1:]
	}
	if len(data) == 0 || data[0] != ipv4 && data[0] != ipv6 {
		d.skip(NotIP, 1)
		return
	}
	d.ip(data[1:])
}

// pppoe reads a packet of a PPPoE session (RFC 2516 6).
func (d *decoder) pppoe(data []byte) {
	if frame, ok := d.after(6, data); ok {
		d.ppp(frame)
	}
}

// mpls reads a stack of labels (RFC 3032 2.1).
func (d *decoder) mpls(data []byte) {
	rest, ok := d.after(4, data)
	switch {
	case !ok:
	case data[2]&1 == 0:
		d.mpls(rest)
	default:
		d.ip(rest)
	}
}

// nflog finds the packet among the attributes that Linux's netfilter logs. They are in the byte order of the
// machine that wrote them, which shows in the first one's type, a small number.
func (d *decoder) nflog(data []byte) {
	const header, payloadType = 4, 9
	data, ok := d.after(header, data)
	var order binary.ByteOrder = binary.LittleEndian
	if len(data) >= header && data[2] == 0 {
		order = binary.BigEndian
	}
	for len(data) >= header && order.Uint16(data) >= header {
		size := int(order.Uint16(data))
		if order.Uint16(data[2:]) == payloadType {
			d.ip(data[header:min(size, len(data))])
			return
		}
		data = data[min((size+3)&^3, len(data)):]
	}
	if ok {
		d.skip(NotIP, 1)
	}
}

// gre reads GRE (RFC 2784, 2890), and the ERSPAN with which switches mirror a port.
func (d *decoder) gre(data []byte) {
	const erspan2Header, erspan3Header, platformHeader = 8, 12, 8
	if !d.decoded(d.greHeader.DecodeFromBytes(data, d)) {
		return
	}
	kind, data, size := d.greHeader.Protocol, d.greHeader.Payload, 0
	switch {
	case kind == layers.EthernetTypeERSPAN && d.greHeader.SeqPresent: // type I has neither a number nor a header
		size = erspan2Header
	case kind == erspan3:
		if size = erspan3Header; len(data) >= size && data[size-1]&1 != 0 {
			size += platformHeader
		}
	}
	inner, ok := d.after(size, data)
	switch {
	case !ok:
	case kind == layers.EthernetTypeERSPAN || kind == erspan3:
		d.ethernetFrame(inner)
	case kind == pppInGRE:
		d.ppp(inner)
	default:
		d.tagged(kind, inner)
	}
}

// tunnel reads a UDP payload that holds another packet, and reports whether it does.
func (d *decoder) tunnel(from, to uint16, payload []byte) bool {
	const gtpUserData, vxlanHeader = 255, 8
	uses := func(port uint16) bool { return from == port || to == port }
	switch {
	case uses(gtpPort) && d.gtp.DecodeFromBytes(payload, gopacket.NilDecodeFeedback) == nil && d.gtp.Version == 1 && d.gtp.MessageType == gtpUserData:
		d.ip(d.gtp.Payload)
	case isVXLAN(payload, to):
		d.ethernetFrame(payload[vxlanHeader:])
	case to == genevePort && len(payload) > 0 && payload[0]>>6 == 0 && d.geneve.DecodeFromBytes(payload, gopacket.NilDecodeFeedback) == nil:
		d.tagged(d.geneve.Protocol, d.geneve.Payload)
	case to == tzspPort && len(payload) > 4 && payload[0] == 1 && binary.BigEndian.Uint16(payload[2:]) == 1:
		d.tzsp(payload[4:])
	case isHEP(payload):
		d.hep(payload)
	case isWholeIP(payload): // as the tools that read a phone's modem log send it, to a port of their choice
		d.ip(payload)
	case uses(natPort):
		return d.espInUDP(payload)
	default:
		return false
	}
	return true
}

// isVXLAN knows the header (RFC 7348 5) on its own port, and on any other by its zeros and the IP packet inside.
func isVXLAN(p []byte, port uint16) bool {
	const valid, headers = 0x08, 8 + 14
	if len(p) <= headers || p[0]&valid == 0 || p[7] != 0 {
		return false
	}
	kind := layers.EthernetType(binary.BigEndian.Uint16(p[headers-2:]))
	known := kind == layers.EthernetTypeIPv4 || kind == layers.EthernetTypeIPv6 || kind == layers.EthernetTypeDot1Q || kind == layers.EthernetTypeARP
	return known && (port == vxlanPort || binary.BigEndian.Uint32(p) == valid<<24)
}

// tzsp skips the tagged fields before the Ethernet frame that a router's packet sniffer streams.
func (d *decoder) tzsp(fields []byte) {
	const padding, end = 0, 1
	for len(fields) > 1 && fields[0] != end {
		size := 1
		if fields[0] != padding {
			size = 2 + int(fields[1])
		}
		fields = fields[min(size, len(fields)):]
	}
	if frame, ok := d.after(1, fields); ok {
		d.ethernetFrame(frame)
	}
}

// isWholeIP reports whether the bytes are one IP packet and no more.
func isWholeIP(p []byte) bool { return len(p) > 0 && ipLength(p) == len(p) }

// ipLength is the length that an IP header states, or 0 if the bytes start with none.
func ipLength(p []byte) int {
	switch {
	case len(p) >= 20 && ipVersion(p) == 4 && p[0]&0x0f >= 5 && p[6]&0x80 == 0 && p[9] < 'A':
		return int(binary.BigEndian.Uint16(p[2:]))
	case len(p) >= 40 && ipVersion(p) == 6 && p[6] < 'A':
		return int(binary.BigEndian.Uint16(p[4:])) + 40
	default:
		return 0
	}
}
