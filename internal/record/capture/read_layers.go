package capture

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// maxHeaders is how many tags, tunnels and extension headers one frame may have.
const maxHeaders = 24

// decoder takes frames apart. It reuses its layers, so a layer holds only until the next of its kind is read.
type decoder struct {
	Summary
	deliver func(Item)
	keys    Keyring
	timeline
	copies copyFilter

	headers   int  // read in this frame
	truncated bool // a header of this frame names more bytes than there are
	from, to  netip.Addr

	ethernet  layers.Ethernet
	vlan      layers.Dot1Q
	cooked    layers.LinuxSLL
	cooked2   layers.LinuxSLL2
	ip4       layers.IPv4
	ip6       layers.IPv6
	udp       layers.UDP
	tcp       layers.TCP
	gtp       layers.GTPv1U
	greHeader layers.GRE
	geneve    layers.Geneve

	fragments map[fragmentKey]*datagram
	streams   map[streamKey]*stream
	lastInUDP map[uint32]uint32 // the sequence number of what may be ESP in UDP, by SPI
}

// SetTruncated makes the decoder a gopacket.DecodeFeedback.
func (d *decoder) SetTruncated() { d.truncated = true }

// decoded counts a header, and reports whether what follows it can be read.
func (d *decoder) decoded(err error) bool {
	d.headers++
	switch {
	case d.truncated:
		d.skip(Snapped, 1)
	case err != nil || d.headers > maxHeaders:
		d.skip(Malformed, 1)
	default:
		return true
	}
	return false
}

func (d *decoder) frame(link layers.LinkType, data []byte) {
	// What the BSDs write for raw IP.
	const bsdRaw, openBSDRaw layers.LinkType = 12, 14
	const nflog layers.LinkType = 239
	const loopbackHeader = 4
	d.headers, d.truncated = 0, false
	switch link {
	case layers.LinkTypeEthernet:
		d.ethernetFrame(data)
	case layers.LinkTypeLinuxSLL:
		if d.decoded(d.cooked.DecodeFromBytes(data, d)) {
			d.tagged(d.cooked.EthernetType, d.cooked.Payload)
		}
	case layers.LinkTypeLinuxSLL2:
		if d.decoded(d.cooked2.DecodeFromBytes(data, d)) {
			d.tagged(d.cooked2.ProtocolType, d.cooked2.Payload)
		}
	case layers.LinkTypeNull, layers.LinkTypeLoop:
		// The address family in this header differs from system to system; the IP version does not.
		d.ip(data[min(len(data), loopbackHeader):])
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, bsdRaw, openBSDRaw:
		d.ip(data)
	case layers.LinkTypePPP, layers.LinkTypePPP_HDLC:
		d.ppp(data)
	case layers.LinkTypePPPEthernet:
		d.pppoe(data)
	case nflog:
		d.nflog(data)
	default:
		d.skip(UnknownLink, 1)
	}
}

func (d *decoder) ethernetFrame(data []byte) {
	if d.decoded(d.ethernet.DecodeFromBytes(data, d)) {
		d.tagged(d.ethernet.EthernetType, d.ethernet.Payload)
	}
}

func (d *decoder) tagged(kind layers.EthernetType, data []byte) {
	switch kind {
	case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ:
		if d.decoded(d.vlan.DecodeFromBytes(data, d)) {
			d.tagged(d.vlan.Type, d.vlan.Payload)
		}
	case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
		d.ip(data)
	case layers.EthernetTypeTransparentEthernetBridging:
		d.ethernetFrame(data)
	case layers.EthernetTypePPPoESession:
		d.pppoe(data)
	case layers.EthernetTypeMPLSUnicast:
		d.mpls(data)
	default:
		d.skip(NotIP, 1)
	}
}

func ipVersion(data []byte) byte {
	if len(data) == 0 {
		return 0
	}
	return data[0] >> 4
}

func (d *decoder) ip(data []byte) {
	switch ipVersion(data) {
	case 4:
		d.ipv4(data)
	case 6:
		d.ipv6(data)
	default:
		d.skip(NotIP, 1)
	}
}

func (d *decoder) ipv4(data []byte) {
	ip := &d.ip4
	if !d.decoded(ip.DecodeFromBytes(data, d)) {
		return
	}
	d.from, d.to = netip.AddrFrom4([4]byte(ip.SrcIP)), netip.AddrFrom4([4]byte(ip.DstIP))
	if more := ip.Flags&layers.IPv4MoreFragments != 0; more || ip.FragOffset > 0 {
		d.fragment(uint32(ip.Id), ip.Protocol, int(ip.FragOffset)*8, more, ip.Payload)
		return
	}
	d.transport(ip.Protocol, ip.Payload)
}

func (d *decoder) ipv6(data []byte) {
	ip := &d.ip6
	if !d.decoded(ip.DecodeFromBytes(data, d)) {
		return
	}
	d.from, d.to = netip.AddrFrom16([16]byte(ip.SrcIP)).Unmap(), netip.AddrFrom16([16]byte(ip.DstIP)).Unmap()
	if ip.HopByHop != nil {
		d.transport(ip.HopByHop.NextHeader, ip.Payload)
		return
	}
	d.transport(ip.NextHeader, ip.Payload)
}

func (d *decoder) transport(protocol layers.IPProtocol, data []byte) {
	switch protocol {
	case layers.IPProtocolUDP:
		if d.decoded(d.udp.DecodeFromBytes(data, d)) {
			d.datagram()
		}
	case layers.IPProtocolTCP:
		if d.decoded(d.tcp.DecodeFromBytes(data, d)) {
			d.segment()
		}
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		d.ip(data)
	case layers.IPProtocolESP:
		d.esp(data)
	case layers.IPProtocolICMPv4, layers.IPProtocolICMPv6:
		d.icmp(protocol, data)
	case layers.IPProtocolGRE:
		d.gre(data)
	case layers.IPProtocolIPv6Fragment, layers.IPProtocolIPv6Destination, layers.IPProtocolIPv6Routing:
		d.extension(protocol, data)
	default:
		d.skip(OtherProtocol, 1)
	}
}

// extension reads an IPv6 extension header (RFC 8200 4).
func (d *decoder) extension(protocol layers.IPProtocol, data []byte) {
	const unit = 8
	size := unit
	if len(data) >= unit && protocol != layers.IPProtocolIPv6Fragment {
		size += int(data[1]) * unit
	}
	if d.truncated = len(data) < size; !d.decoded(nil) {
		return
	}
	next := layers.IPProtocol(data[0])
	if protocol != layers.IPProtocolIPv6Fragment {
		d.transport(next, data[size:])
		return
	}
	place := binary.BigEndian.Uint16(data[2:])
	d.fragment(binary.BigEndian.Uint32(data[4:]), next, int(place&^7), place&1 != 0, data[size:])
}

func (d *decoder) datagram() {
	from, to, payload := uint16(d.udp.SrcPort), uint16(d.udp.DstPort), d.udp.Payload
	if !d.tunnel(from, to, payload) {
		d.emit(Item{Packet: network.Packet{
			Transport: network.UDP, From: netip.AddrPortFrom(d.from, from), To: netip.AddrPortFrom(d.to, to), Payload: payload,
		}})
	}
}

// emit delivers an item, unless it is a copy.
func (d *decoder) emit(it Item) {
	if d.isCopy(it.From.Addr(), it.To.Addr(), uint64(it.From.Port())<<16|uint64(it.To.Port()), it.Payload) {
		return
	}
	it.At, it.Start, it.Frame, it.Epoch = d.now, d.start, d.Frames, d.epoch
	d.deliver(it)
}
