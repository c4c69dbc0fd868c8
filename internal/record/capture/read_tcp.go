package capture

import (
	"bytes"
	"cmp"
	"maps"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// The limits of following TCP.
const (
	maxStreams   = 1 << 15 // directions at once; past it the idler half is closed
	maxWaiting   = 256     // segments held while an earlier one is missing
	maxStartLine = 2048    // bytes kept while looking for the start of a message
	// window is how far apart two sequence numbers of one connection can be.
	window = 1 << 24
)

type streamKey struct{ from, to netip.AddrPort }

// stream is one direction of a TCP connection.
type stream struct {
	streamKey
	lastFrame int
	first     uint32 // the sequence number it was first seen at
	next      uint32
	acked     uint32    // by the receiver
	waiting   []segment // beyond next, in order

	framer   sip.Framer
	framing  bool   // the framer knows where messages start
	unframed []byte // the last line so far, while it does not
	sawSIP   bool
	unused   int // segments since the last message
	inLine   int // those of them that lie wholly in unframed

	hep []byte // the part of a packet so far, in a stream of HEP
}

type segment struct {
	seq  uint32
	data []byte
}

// ahead is how far one sequence number is past another.
func ahead(a, b uint32) int { return int(int32(a - b)) }

func (d *decoder) segment() {
	tcp := &d.tcp
	key := streamKey{netip.AddrPortFrom(d.from, uint16(tcp.SrcPort)), netip.AddrPortFrom(d.to, uint16(tcp.DstPort))}
	if reverse := d.streams[streamKey{key.to, key.from}]; reverse != nil && tcp.ACK {
		reverse.acked = tcp.Ack
		d.drain(reverse, false)
	}
	seq := tcp.Seq
	if tcp.SYN {
		seq++
	} else if len(tcp.Payload) == 0 {
		return
	}
	s := d.streamAt(key, seq, tcp.SYN)
	s.lastFrame = d.Frames
	if ahead(seq, s.next) <= 0 {
		d.take(s, segment{seq, tcp.Payload})
	} else if i, known := slices.BinarySearchFunc(s.waiting, seq, func(w segment, seq uint32) int { return ahead(w.seq, seq) }); !known {
		s.waiting = slices.Insert(s.waiting, i, segment{seq, bytes.Clone(tcp.Payload)})
	}
	d.drain(s, false)
}

// streamAt returns the stream of a segment. A new connection may reuse the ports of an old one.
func (d *decoder) streamAt(key streamKey, seq uint32, opens bool) *stream {
	s := d.streams[key]
	if s != nil {
		if distance := ahead(seq, s.next); !opens && distance > -window && distance < window || opens && seq == s.first && !s.sawSIP {
			return s
		}
		d.closeStream(s)
	}
	if len(d.streams) == maxStreams {
		d.closeStreams(maxStreams / 2)
	}
	s = &stream{streamKey: key, first: seq, next: seq, acked: seq}
	d.streams[key] = s
	return s
}

// drain takes the waiting segments that are due. A gap is given up once the receiver has acknowledged it,
// since then only the capture missed it.
func (d *decoder) drain(s *stream, closing bool) {
	for len(s.waiting) > 0 {
		w := s.waiting[0]
		if ahead(w.seq, s.next) > 0 {
			received := ahead(s.acked, w.seq) >= 0 && ahead(s.acked, w.seq) < window
			if !received && !closing && len(s.waiting) <= maxWaiting {
				return
			}
			if s.framing {
				s.unused = max(s.unused, 1)
			}
			s.next = w.seq
			s.loseTrack()
		}
		s.waiting = s.waiting[1:]
		d.take(s, w)
	}
}

func (s *stream) loseTrack() {
	s.framer, s.framing, s.unframed, s.inLine, s.hep = sip.Framer{}, false, nil, 0, nil
}

// take reads what is new in a segment that starts at or before next.
func (d *decoder) take(s *stream, seg segment) {
	old := ahead(s.next, seg.seq)
	if old >= len(seg.data) {
		return
	}
	data := seg.data[old:]
	s.next += uint32(len(data))
	if len(s.hep) > 0 || !s.framing && isHEP(data) {
		d.hepStream(s, data)
		return
	}
	if !s.framing {
		if data = s.findStart(data); data == nil {
			return
		}
		d.skip(BrokenStream, s.unused)
		s.framing, s.sawSIP, s.unused = true, true, 0
	}
	s.framer.Add(data)
	for {
		message, err := s.framer.Next()
		switch {
		case err != nil:
			s.unused++
			s.loseTrack()
			return
		case message == nil:
			if s.framer.Buffered() > 0 {
				s.unused++
			}
			return
		}
		s.unused = 0
		d.emit(Item{Packet: network.Packet{Transport: network.TCP, From: s.from, To: s.to, Payload: message}})
	}
}

// findStart returns the bytes from the start of a SIP message, or nil if none has shown itself yet.
func (s *stream) findStart(data []byte) []byte {
	isKeepAlive := len(bytes.Trim(data, "\r\n")) == 0
	s.unframed = append(s.unframed, data...)
	if start := messageStart(s.unframed); start >= 0 {
		// Segments that only held the first pieces of this line were of use after all.
		if len(bytes.Trim(s.unframed[:start], "\r\n")) == 0 {
			s.unused -= s.inLine
		}
		data, s.unframed, s.inLine = s.unframed[start:], nil, 0
		return data
	}
	lineStart := bytes.LastIndexByte(s.unframed, '\n') + 1
	if lineStart > 0 {
		s.inLine = 0
	}
	if !isKeepAlive {
		s.unused++
		if lineStart == 0 {
			s.inLine++
		}
	}
	s.unframed = append(s.unframed[:0], s.unframed[max(lineStart, len(s.unframed)-maxStartLine):]...)
	return nil
}

var methods = [...]string{
	sip.Invite, sip.Prack, sip.Ack, sip.Bye, sip.Cancel, sip.Options, sip.Register, sip.Update,
	sip.Info, sip.Subscribe, sip.Notify, sip.Refer, "MESSAGE", "PUBLISH",
}

// messageStart finds a start line, even one that follows a body with no line ending.
func messageStart(data []byte) int {
	for at := 0; ; at += len(sip.Version) {
		i := bytes.Index(data[at:], []byte(sip.Version))
		if i < 0 {
			return -1
		}
		at += i
		after := data[at+len(sip.Version):]
		if len(after) > 4 && after[0] == ' ' && after[4] == ' ' && len(bytes.Trim(after[1:4], "0123456789")) == 0 {
			return at
		}
		if at == 0 || data[at-1] != ' ' || len(after) == 0 || after[0] != '\r' && after[0] != '\n' {
			continue
		}
		methodEnd := max(bytes.LastIndexByte(data[:at-1], ' '), 0)
		for _, method := range methods {
			if bytes.HasSuffix(data[:methodEnd], []byte(method)) {
				return methodEnd - len(method)
			}
		}
	}
}

func (d *decoder) closeStream(s *stream) {
	d.drain(s, true)
	if s.sawSIP {
		d.skip(BrokenStream, s.unused)
	} else {
		d.skip(OtherTCP, s.unused)
	}
	delete(d.streams, s.streamKey)
}

// closeStreams closes the n streams that have been idle longest.
func (d *decoder) closeStreams(n int) {
	streams := slices.SortedFunc(maps.Values(d.streams), func(a, b *stream) int { return cmp.Compare(a.lastFrame, b.lastFrame) })
	for _, s := range streams[:n] {
		d.closeStream(s)
	}
}
