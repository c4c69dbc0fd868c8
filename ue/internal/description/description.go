// Package description reads the phone's session descriptions with pion/sdp. The SS has a reader of its own,
// and the two share only plain values such as sdp.Format and sdp.Stream.
package description

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	pion "github.com/pion/sdp/v3"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// Description is a session description that has been read.
type Description struct {
	Timing pion.Timing
	Media  []Media
}

// Media is one media section, with what it inherits from the session.
type Media struct {
	Index    int // from 0
	Kind     sdp.Kind
	Port     int
	Proto    string
	Payloads []string // the formats of the m= line, as written
	// Formats are the RTP payload types in order, each once. One without an rtpmap has no Codec, unless it is static.
	Formats []sdp.Format

	section *pion.MediaDescription
	session *pion.SessionDescription
}

// Parse reads a description.
func Parse(body []byte) (*Description, error) {
	if len(body) == 0 {
		return nil, errors.New("the session description is empty")
	}
	session, err := parse(body)
	if err != nil {
		return nil, err
	}
	d := &Description{Media: make([]Media, len(session.MediaDescriptions))}
	if len(session.TimeDescriptions) > 0 {
		d.Timing = session.TimeDescriptions[0].Timing
	}
	for i, section := range session.MediaDescriptions {
		name, m := section.MediaName, &d.Media[i]
		*m = Media{
			Index: i, Kind: sdp.Kind(name.Media), Port: name.Port.Value, Proto: strings.Join(name.Protos, "/"), Payloads: name.Formats,
			section: section, session: session,
		}
		if slices.Contains(name.Protos, "RTP") {
			m.Formats = m.readFormats()
		}
	}
	return d, nil
}

// Removed reports whether the stream is refused or removed (RFC 3264 8.2).
func (m *Media) Removed() bool { return m.Port == 0 }

// Attributes returns the values of the section's attributes of a name.
func (m *Media) Attributes(name string) []string { return attributeValues(m.section.Attributes, name) }

func (m *Media) attribute(name string) string { return cmp.Or(m.Attributes(name)...) }

// Direction is that of the section, or else of the session, or else sendrecv.
func (m *Media) Direction() sdp.Direction {
	for _, attributes := range [...][]pion.Attribute{m.section.Attributes, m.session.Attributes} {
		for _, a := range attributes {
			switch d := sdp.Direction(a.Key); d {
			case sdp.SendRecv, sdp.SendOnly, sdp.RecvOnly, sdp.Inactive:
				return d
			}
		}
	}
	return sdp.SendRecv
}

// Bandwidth returns the section's b= value, or else the session's: AS in kbit/s, RS and RR in bit/s.
func (m *Media) Bandwidth(name string) (int, bool) {
	for _, bandwidths := range [...][]pion.Bandwidth{m.section.Bandwidth, m.session.Bandwidth} {
		for _, b := range bandwidths {
			if b.Type == name {
				return int(b.Bandwidth), true
			}
		}
	}
	return 0, false
}

// RTP is where the author receives RTP. It is not valid if that is no IP address and port: no name is resolved.
func (m *Media) RTP() netip.AddrPort {
	c := cmp.Or(m.section.ConnectionInformation, m.session.ConnectionInformation)
	if c == nil || c.Address == nil || m.Removed() {
		return netip.AddrPort{}
	}
	host, _, _ := strings.Cut(c.Address.Address, "/")
	addr, _ := netip.ParseAddr(host)
	return netip.AddrPortFrom(addr, uint16(m.Port))
}

// rtcp is where the author receives RTCP: as a=rtcp says (RFC 3605), or else on the next port.
func (m *Media) rtcp() netip.AddrPort {
	rtp, words := m.RTP(), strings.Fields(m.attribute("rtcp"))
	addr, port := rtp.Addr(), rtp.Port()+1
	if len(words) == 0 {
		return netip.AddrPortFrom(addr, port)
	}
	if n, err := strconv.ParseUint(words[0], 10, 16); err == nil {
		port = uint16(n)
	}
	if other, err := netip.ParseAddr(words[len(words)-1]); err == nil {
		addr = other
	}
	return netip.AddrPortFrom(addr, port)
}

// milliseconds reads a value such as that of ptime, without any fraction.
func milliseconds(value string) time.Duration {
	whole, _, _ := strings.Cut(value, ".")
	return time.Duration(number(whole)) * time.Millisecond
}

// number is 0 for anything but decimal digits.
func number(digits string) int {
	n, err := strconv.ParseUint(digits, 10, 31)
	if err != nil {
		return 0
	}
	return int(n)
}

func cutWord(s string) (word, rest string) {
	if i := strings.IndexAny(s, " \t"); i >= 0 {
		return s[:i], strings.TrimSpace(s[i:])
	}
	return s, ""
}
