package capture

import (
	"net/netip"
	"slices"

	"github.com/gopacket/gopacket/layers"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// maxWrittenSegment is the largest TCP payload that one IPv4 packet can carry.
const maxWrittenSegment = 65495

// tcpSender is one direction of a made-up TCP connection.
type tcpSender struct {
	from, to netip.AddrPort
	reverse  *tcpSender
	sequence uint32
	framer   sip.Framer
	unframed bool   // the stream can no longer be cut into messages
	held     []byte // the start of a message
}

// writeStream holds bytes back until they make a whole message. On a port other than 5060 Wireshark
// finds SIP by looking at each segment, and a message in one piece leaves it nothing to guess.
func (w *frameWriter) writeStream(p network.Packet) {
	s := w.sender(p.From, p.To)
	s.held = append(s.held, p.Payload...)
	if !s.unframed {
		s.framer.Add(p.Payload)
	}
	for !s.unframed {
		message, err := s.framer.Next()
		s.unframed = err != nil
		w.release(s, len(s.held)-s.framer.Buffered()-len(message)) // keep-alives
		if w.release(s, len(message)); message == nil {
			break
		}
	}
	if s.unframed {
		w.release(s, len(s.held))
	}
}

func (w *frameWriter) flushStreams() {
	for _, s := range w.senderOrder {
		w.release(s, len(s.held))
	}
}

// release writes the first n bytes that are held.
func (w *frameWriter) release(s *tcpSender, n int) {
	for segment := range slices.Chunk(s.held[:n], maxWrittenSegment) {
		w.writeSegment(s, &layers.TCP{ACK: true, PSH: true}, segment)
	}
	s.held = s.held[n:]
}

// sender returns a direction of a connection. Whoever speaks first is taken to have opened it.
func (w *frameWriter) sender(from, to netip.AddrPort) *tcpSender {
	if s := w.senders[[2]netip.AddrPort{from, to}]; s != nil {
		return s
	}
	if w.senders == nil {
		w.senders = map[[2]netip.AddrPort]*tcpSender{}
	}
	client := &tcpSender{from: from, to: to, sequence: 1_000_000}
	server := &tcpSender{from: to, to: from, sequence: 2_000_000, reverse: client}
	client.reverse = server
	w.senders[[2]netip.AddrPort{to, from}], w.senders[[2]netip.AddrPort{from, to}] = server, client
	w.senderOrder = append(w.senderOrder, client, server)
	w.writeSegment(client, &layers.TCP{SYN: true, Options: handshakeOptions()}, nil)
	w.writeSegment(server, &layers.TCP{SYN: true, ACK: true, Options: handshakeOptions()}, nil)
	w.writeSegment(client, &layers.TCP{ACK: true}, nil)
	return client
}

// handshakeOptions announce segments and a window so large that no recorded stream needs a bare ACK.
func handshakeOptions() []layers.TCPOption {
	return []layers.TCPOption{
		{OptionType: layers.TCPOptionKindMSS, OptionData: []byte{maxWrittenSegment >> 8, maxWrittenSegment & 0xff}},
		{OptionType: layers.TCPOptionKindSACKPermitted},
		{OptionType: layers.TCPOptionKindWindowScale, OptionData: []byte{14}},
		{OptionType: layers.TCPOptionKindNop},
		{OptionType: layers.TCPOptionKindNop},
		{OptionType: layers.TCPOptionKindNop},
	}
}

func (w *frameWriter) writeSegment(s *tcpSender, tcp *layers.TCP, payload []byte) {
	tcp.SrcPort, tcp.DstPort = layers.TCPPort(s.from.Port()), layers.TCPPort(s.to.Port())
	tcp.Seq, tcp.Window = s.sequence, 0xffff
	if tcp.ACK {
		tcp.Ack = s.reverse.sequence
	}
	s.sequence += uint32(len(payload))
	if tcp.SYN {
		s.sequence++
	}
	w.writeFrame(s.from.Addr(), s.to.Addr(), layers.IPProtocolTCP, tcp, payload)
}
