package sdp

import (
	"net/netip"
	"strconv"
	"strings"
	"time"
)

// Media is one media section.
type Media struct {
	// Lines start with the m= line. Their methods look at this section alone.
	Lines
	Index    int // from 0
	Kind     Kind
	Port     int // -1 when it is no port
	Proto    string
	Payloads []string // the formats of the m= line, as written

	session Lines
	formats []Format
	// What many rules ask for is read once.
	direction     Direction
	rtp           netip.AddrPort
	preconditions Preconditions
}

func newMedia(index int, lines, session Lines) Media {
	m := Media{Lines: lines, Index: index, Port: -1, session: session}
	kind, rest := cutWord(lines[0].Value)
	ports, rest := cutWord(rest)
	m.Kind = Kind(kind)
	m.Proto, rest = cutWord(rest)
	m.Payloads = strings.Fields(rest)
	port, _, _ := strings.Cut(ports, "/")
	if n, ok := Number(port); ok && n <= 0xffff {
		m.Port = n
	}
	if m.IsRTP() {
		m.formats = readFormats(m.Payloads, lines)
	}
	m.direction, m.rtp, m.preconditions = m.readDirection(), m.readRTP(), readPreconditions(lines)
	return m
}

// Removed reports whether the stream is refused or removed (RFC 3264 8.2).
func (m *Media) Removed() bool { return m.Port == 0 }

// IsRTP reports whether the formats are RTP payload types.
func (m *Media) IsRTP() bool { return strings.Contains(m.Proto, "RTP/") }

// isAVPF reports whether the m= line names a profile with feedback (RFC 4585).
func (m *Media) isAVPF() bool { return strings.HasSuffix(m.Proto, "AVPF") }

// WithPort returns the section's lines with another port on the m= line.
func (m *Media) WithPort(port int) Lines {
	return m.Replace("m=", "m="+string(m.Kind)+" "+strconv.Itoa(port)+" "+m.Proto+" "+strings.Join(m.Payloads, " "))
}

// EffectiveDirectionLine returns the direction attribute that holds: the section's, or else the session's.
func (m *Media) EffectiveDirectionLine() (Line, bool) {
	if l, ok := m.DirectionLine(); ok {
		return l, true
	}
	return m.session.DirectionLine()
}

// Direction is the direction that holds; sendrecv when none is stated.
func (m *Media) Direction() Direction { return m.direction }

func (m *Media) readDirection() Direction {
	if l, ok := m.EffectiveDirectionLine(); ok {
		return Direction(strings.TrimSpace(l.Value))
	}
	return SendRecv
}

// Flows is what the author can send and receive: its Direction, but nothing is sent to the address 0.0.0.0 (RFC 3264 8.4).
func (m *Media) Flows() Direction {
	if m.RTP().Addr().IsUnspecified() {
		return m.Direction().And(SendOnly)
	}
	return m.Direction()
}

// EffectiveBandwidth returns the section's b= value, or else the session's.
func (m *Media) EffectiveBandwidth(name string) (int, bool) {
	if n, ok := m.Bandwidth(name); ok {
		return n, true
	}
	return m.session.Bandwidth(name)
}

// Connection is the value of a c= line, or the end of an o= line.
type Connection struct{ NetType, AddrType, Address string }

// ParseConnection reads a value such as "IN IP4 192.0.2.1". Missing fields stay empty.
func ParseConnection(s string) Connection {
	var c Connection
	c.NetType, s = cutWord(s)
	c.AddrType, c.Address = cutWord(s)
	return c
}

// ConnectionTo is the Connection of an IP address.
func ConnectionTo(addr netip.Addr) Connection {
	return Connection{"IN", AddrType(addr), addr.WithZone("").String()}
}

// AddrType is IP4 or IP6.
func AddrType(addr netip.Addr) string {
	if addr.Is4() {
		return "IP4"
	}
	return "IP6"
}

// Addr is the address, if it is an IP address. No name is resolved.
func (c Connection) Addr() (netip.Addr, bool) {
	address, _, _ := strings.Cut(c.Address, "/")
	addr, err := netip.ParseAddr(address)
	return addr, err == nil
}

// String is the value as written.
func (c Connection) String() string { return c.NetType + " " + c.AddrType + " " + c.Address }

// ConnectionLine returns the c= line that holds: the section's, or else the session's.
func (m *Media) ConnectionLine() (Line, bool) {
	if l, ok := m.First('c'); ok {
		return l, true
	}
	return m.session.First('c')
}

// Connection is the value of the ConnectionLine.
func (m *Media) Connection() (Connection, bool) {
	l, ok := m.ConnectionLine()
	return ParseConnection(l.Value), ok
}

// RTP is where the author receives RTP; not valid if that is no IP address and port.
func (m *Media) RTP() netip.AddrPort { return m.rtp }

func (m *Media) readRTP() netip.AddrPort {
	c, _ := m.Connection()
	addr, ok := c.Addr()
	if !ok || m.Port <= 0 {
		return netip.AddrPort{}
	}
	return netip.AddrPortFrom(addr, uint16(m.Port))
}

// RTCP is where the author receives RTCP: as a=rtcp says (RFC 3605), or else on the next port.
func (m *Media) RTCP() netip.AddrPort {
	rtp := m.RTP()
	if !rtp.IsValid() {
		return rtp
	}
	value, _ := m.Attribute("rtcp")
	digits, connection := cutWord(value)
	port, ok := Number(digits)
	if !ok || port > 0xffff {
		return netip.AddrPortFrom(rtp.Addr(), rtp.Port()+1)
	}
	if addr, ok := ParseConnection(connection).Addr(); ok {
		return netip.AddrPortFrom(addr, uint16(port))
	}
	return netip.AddrPortFrom(rtp.Addr(), uint16(port))
}

// PTime is a=ptime, or 0.
func (m *Media) PTime() time.Duration { return m.milliseconds("ptime") }

// MaxPTime is a=maxptime, or 0.
func (m *Media) MaxPTime() time.Duration { return m.milliseconds("maxptime") }

func (m *Media) milliseconds(name string) time.Duration {
	value, _ := m.Attribute(name)
	whole, _, _ := strings.Cut(value, ".")
	n, _ := Number(whole)
	return time.Duration(n) * time.Millisecond
}

// Feedback is what the a=rtcp-fb lines allow for a payload type.
func (m *Media) Feedback(payloadType uint8) Feedback {
	var f Feedback
	for l := range m.Attributes("rtcp-fb") {
		target, rest := cutWord(l.Arg())
		if n, ok := Number(target); target != "*" && (!ok || n != int(payloadType)) {
			continue
		}
		kind, rest := cutWord(rest)
		detail, _ := cutWord(rest)
		switch kind {
		case "nack":
			f.NACK, f.PLI = f.NACK || detail == "", f.PLI || detail == "pli"
		case "ccm":
			f.FIR, f.TMMBR = f.FIR || detail == "fir", f.TMMBR || detail == "tmmbr"
		case "trr-int":
			n, _ := Number(detail)
			f.TRRInterval = time.Duration(n) * time.Millisecond
		}
	}
	return f
}
