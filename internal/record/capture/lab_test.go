package capture_test

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"
	"time"
)

// What follows writes captures octet by octet, so that they owe nothing to the library that reads them.
// Checksums are left at 0, as with a network card that fills them in.

const (
	protoTCP      = 6
	protoUDP      = 17
	protoFragment = 44
	protoGRE      = 47
	protoESP      = 50
)

var (
	phone4, core4 = netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	phone6, core6 = netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2")
)

func be16(n int) []byte    { return binary.BigEndian.AppendUint16(nil, uint16(n)) }
func be32(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

func udp(port int, payload []byte) []byte {
	return slices.Concat(be16(port), be16(port), be16(8+len(payload)), be16(0), payload)
}

const synFlag, ackFlag = 0x02, 0x10

func tcp(from, to int, seq, ack uint32, flags byte, payload []byte) []byte {
	return slices.Concat(be16(from), be16(to), be32(seq), be32(ack), []byte{5 << 4, flags, 0xff, 0xff, 0, 0, 0, 0}, payload)
}

func ip4(from, to netip.Addr, protocol byte, id, place int, payload []byte) []byte {
	return slices.Concat([]byte{0x45, 0}, be16(20+len(payload)), be16(id), be16(place), []byte{64, protocol, 0, 0}, from.AsSlice(), to.AsSlice(), payload)
}

func v4(protocol byte, payload []byte) []byte { return ip4(phone4, core4, protocol, 0, 0, payload) }

func v6(protocol byte, payload []byte) []byte {
	return slices.Concat([]byte{0x60, 0, 0, 0}, be16(len(payload)), []byte{protocol, 64}, phone6.AsSlice(), core6.AsSlice(), payload)
}

func etherType(packet []byte) []byte {
	if packet[0]>>4 == 6 {
		return be16(0x86dd)
	}
	return be16(0x0800)
}

var macs = []byte{2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1}

// outer is the IP header of a tunnel.
func outer(protocol byte, payload []byte) []byte {
	return ip4(netip.MustParseAddr("203.0.113.1"), netip.MustParseAddr("203.0.113.2"), protocol, 0, 0, payload)
}

// nflog has a prefix, whose length needs padding, before the packet.
func nflog(order binary.AppendByteOrder, packet []byte) []byte {
	attribute := func(kind uint16, value []byte) []byte {
		return slices.Concat(order.AppendUint16(order.AppendUint16(nil, uint16(4+len(value))), kind), value, make([]byte, -len(value)&3))
	}
	return slices.Concat([]byte{2, 0, 0, 5}, attribute(10, []byte("sip 1\x00")), attribute(9, packet))
}

// hep has a chunk of some vendor among the generic ones.
func hep(contentType byte, message []byte) []byte {
	chunk := func(kind int, value ...byte) []byte {
		return slices.Concat(be32(uint32(kind)), be16(6+len(value)), value)
	}
	chunks := slices.Concat(chunk(1, 10), chunk(2, protoTCP), chunk(5, phone6.AsSlice()...), chunk(6, core6.AsSlice()...),
		chunk(7, be16(5060)...), chunk(8, be16(5060)...), chunk(11, contentType), chunk(15, message...), chunk(2<<16|15, 'x'))
	return slices.Concat([]byte("HEP3"), be16(6+len(chunks)), chunks)
}

func ethernet(packet []byte, tags ...byte) []byte {
	frame := slices.Concat(macs, tags, etherType(packet), packet)
	return append(frame, make([]byte, max(60-len(frame), 0))...)
}

func esp(protocol byte, integrity int, payload []byte) []byte {
	packet := slices.Concat(be32(0x1234), be32(1), payload)
	padding := byte(0)
	for (len(packet)+2)%4 != 0 {
		padding++
		packet = append(packet, padding)
	}
	return append(append(packet, padding, protocol), bytes.Repeat([]byte{0xa5}, integrity)...)
}

// gtp has the PDU session container of 5G as an extension header.
func gtp(packet []byte) []byte {
	header := slices.Concat([]byte{0x34, 255}, be16(8+len(packet)), be32(7), []byte{0, 0, 0, 0x85, 1, 0x10, 5, 0})
	return outer(protoUDP, udp(2152, append(header, packet...)))
}

// fragments cuts a payload into pieces of 400 octets, and sends the last first.
func fragments(payload []byte, wrap func(offset int, more bool, piece []byte) []byte) (packets [][]byte) {
	const size = 400
	for offset := 0; offset < len(payload); offset += size {
		end := min(offset+size, len(payload))
		packets = append(packets, wrap(offset, end < len(payload), payload[offset:end]))
	}
	slices.Reverse(packets)
	return packets
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

func fragments4(id int, protocol byte, payload []byte) [][]byte {
	return fragments(payload, func(offset int, more bool, piece []byte) []byte {
		return ip4(phone4, core4, protocol, id, bit(more)<<13|offset/8, piece)
	})
}

func fragments6(id int, protocol byte, payload []byte) [][]byte {
	return fragments(payload, func(offset int, more bool, piece []byte) []byte {
		return v6(protoFragment, slices.Concat([]byte{protocol, 0}, be16(offset|bit(more)), be32(uint32(id)), piece))
	})
}

// segments cuts a stream into TCP segments whose sequence numbers wrap round.
func segments(stream []byte, size int) (all [][]byte) {
	seq := uint32(1<<32 - 1000)
	all = append(all, tcp(40000, 5060, seq-1, 0, synFlag, nil))
	for piece := range slices.Chunk(stream, size) {
		all = append(all, tcp(40000, 5060, seq, 1, ackFlag, piece))
		seq += uint32(len(piece))
	}
	return all
}

func each(items [][]byte, wrap func([]byte) []byte) (wrapped [][]byte) {
	for _, item := range items {
		wrapped = append(wrapped, wrap(item))
	}
	return wrapped
}

// pcap is a file in the classic format, most significant octet first, with a frame every 10 ms.
func pcap(link uint32, frames [][]byte) []byte {
	return timedPcap(link, frames, func(i int) time.Duration { return time.Duration(i) * 10 * time.Millisecond })
}

func timedPcap(link uint32, frames [][]byte, timeOf func(int) time.Duration) []byte {
	file := slices.Concat(be32(0xa1b2c3d4), be16(2), be16(4), be32(0), be32(0), be32(1<<18), be32(link))
	for i, frame := range frames {
		at, size := timeOf(i), be32(uint32(len(frame)))
		file = append(file, slices.Concat(be32(1_700_000_000+uint32(at/time.Second)), be32(uint32(at%time.Second/time.Microsecond)), size, size, frame)...)
	}
	return file
}
