package capture

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// icmp delivers the datagram that a Destination Unreachable message quotes (RFC 792, RFC 4443 3.1).
func (d *decoder) icmp(protocol layers.IPProtocol, data []byte) {
	const header, ipv6Header, udpHeader = 8, 40, 8
	var from, to netip.Addr
	var udp []byte
	switch quote := data[min(header, len(data)):]; {
	case ipLength(quote) == 0:
	case protocol == layers.IPProtocolICMPv4 && ipVersion(quote) == 4 && layers.IPProtocol(quote[9]) == layers.IPProtocolUDP &&
		data[0] == layers.ICMPv4TypeDestinationUnreachable && data[1] != layers.ICMPv4CodeFragmentationNeeded:
		from, to, udp = netip.AddrFrom4([4]byte(quote[12:])), netip.AddrFrom4([4]byte(quote[16:])), quote[min(int(quote[0]&0x0f)*4, len(quote)):]
	case protocol == layers.IPProtocolICMPv6 && ipVersion(quote) == 6 && layers.IPProtocol(quote[6]) == layers.IPProtocolUDP &&
		data[0] == layers.ICMPv6TypeDestinationUnreachable:
		from, to, udp = netip.AddrFrom16([16]byte(quote[8:])), netip.AddrFrom16([16]byte(quote[24:])), quote[ipv6Header:]
	}
	if len(udp) < udpHeader {
		d.skip(OtherProtocol, 1)
		return
	}
	// It is not held to be a copy of the datagram, which it may quote whole.
	d.deliver(Item{
		Packet: network.Packet{
			At: d.now, Transport: network.UDP, Payload: udp[udpHeader:],
			From: netip.AddrPortFrom(from, binary.BigEndian.Uint16(udp)), To: netip.AddrPortFrom(to, binary.BigEndian.Uint16(udp[2:])),
		},
		Start: d.start, Frame: d.Frames, Epoch: d.epoch, Unreachable: true,
	})
}
