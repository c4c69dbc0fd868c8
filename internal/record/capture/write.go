package capture

import (
	"fmt"
	"io"
	"net"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// The largest UDP payloads that one IP packet can carry.
const (
	maxUDPOverIPv4 = 65507
	maxUDPOverIPv6 = 65527
)

// Write writes packets, whose times count from start, as a pcapng file of Ethernet frames.
// The same input gives the same bytes on any system.
//
// Lost datagrams are left out, and so are those too large to have been sent. TCP is made up around the
// recorded bytes: a handshake, then a segment for each SIP message. ESP is written as it was.
func Write(w io.Writer, start time.Time, packets []network.Packet) error {
	// The defaults of pcapgo name the operating system.
	file, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: "imsloop", LinkType: layers.LinkTypeEthernet, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "imsloop"}})
	if err != nil {
		return err
	}
	out := &frameWriter{file: file, buffer: gopacket.NewSerializeBuffer(), now: start}
	for _, p := range packets {
		if p.Lost {
			continue
		}
		if !p.From.IsValid() || !p.To.IsValid() {
			return fmt.Errorf("cannot write the packet at %v from %v to %v: it lacks an address", p.At, p.From, p.To)
		}
		out.now = start.Add(p.At)
		switch p.Transport {
		case network.TCP:
			out.writeStream(p)
		case network.ESP:
			out.writeESP(p)
		default:
			out.writeDatagram(p)
		}
	}
	out.flushStreams()
	if out.err != nil {
		return out.err
	}
	return file.Flush()
}

// frameWriter keeps its first error, and writes nothing after it.
type frameWriter struct {
	file   *pcapgo.NgWriter
	buffer gopacket.SerializeBuffer
	now    time.Time
	frames uint16
	err    error

	senders     map[[2]netip.AddrPort]*tcpSender
	senderOrder []*tcpSender
}

// checksummed is a UDP or TCP header.
type checksummed interface {
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

type ipHeader interface {
	gopacket.SerializableLayer
	gopacket.NetworkLayer
}

func (w *frameWriter) writeDatagram(p network.Packet) {
	if size := len(p.Payload); size > maxUDPOverIPv6 || size > maxUDPOverIPv4 && p.From.Addr().Is4() {
		return
	}
	udp := &layers.UDP{SrcPort: layers.UDPPort(p.From.Port()), DstPort: layers.UDPPort(p.To.Port())}
	w.writeFrame(p.From.Addr(), p.To.Addr(), layers.IPProtocolUDP, udp, p.Payload)
}

func (w *frameWriter) writeESP(p network.Packet) {
	const udpHeader = 8
	if len(p.Payload) <= maxUDPOverIPv4+udpHeader {
		w.writeFrame(p.From.Addr(), p.To.Addr(), layers.IPProtocolESP, gopacket.Payload(nil), p.Payload)
	}
}

func (w *frameWriter) writeFrame(from, to netip.Addr, protocol layers.IPProtocol, header gopacket.SerializableLayer, payload []byte) {
	if w.err != nil {
		return
	}
	w.frames++
	ip, etherType := newIPHeader(from, to, protocol, w.frames)
	ethernet := &layers.Ethernet{SrcMAC: madeUpMAC(from), DstMAC: madeUpMAC(to), EthernetType: etherType}
	if header, ok := header.(checksummed); ok {
		if w.err = header.SetNetworkLayerForChecksum(ip); w.err != nil {
			return
		}
	}
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if w.err = gopacket.SerializeLayers(w.buffer, options, ethernet, ip, header, gopacket.Payload(payload)); w.err != nil {
		return
	}
	frame := w.buffer.Bytes()
	w.err = w.file.WritePacket(gopacket.CaptureInfo{Timestamp: w.now, CaptureLength: len(frame), Length: len(frame)}, frame)
}

func newIPHeader(from, to netip.Addr, protocol layers.IPProtocol, id uint16) (ipHeader, layers.EthernetType) {
	const hopLimit = 64
	if from.Is4() && to.Is4() {
		return &layers.IPv4{Version: 4, Id: id, TTL: hopLimit, Protocol: protocol, SrcIP: from.AsSlice(), DstIP: to.AsSlice()},
			layers.EthernetTypeIPv4
	}
	source, dest := from.As16(), to.As16()
	return &layers.IPv6{Version: 6, HopLimit: hopLimit, NextHeader: protocol, SrcIP: source[:], DstIP: dest[:]},
		layers.EthernetTypeIPv6
}

// madeUpMAC is a locally administered address that ends like the IP address.
func madeUpMAC(addr netip.Addr) net.HardwareAddr {
	ip := addr.As16()
	return net.HardwareAddr{0x02, 0, ip[12], ip[13], ip[14], ip[15]}
}
