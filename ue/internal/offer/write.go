package offer

import (
	"bytes"
	"strconv"

	pion "github.com/pion/sdp/v3"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/description"
)

// document is a description that we wrote.
type document struct {
	body        []byte
	description *description.Description
	version     uint64
}

type timing = pion.Timing

// write raises the version by one exactly when the content differs from the last description (RFC 3264 8).
func (s *Session) write(lines []line, t timing) document {
	version := max(s.sent.version+1, s.setup.ID)
	d := s.frame(version, t)
	total := 0
	for i := range lines {
		m, as := lines[i].describe(s.setup.Addr.Is6())
		d.MediaDescriptions, total = append(d.MediaDescriptions, m), total+as
	}
	d.Bandwidth = []pion.Bandwidth{bandwidth("AS", total)}
	body, _ := d.Marshal() // it has no way to fail
	if bytes.Equal(afterOrigin(body), afterOrigin(s.sent.body)) {
		return s.sent
	}
	read, err := description.Parse(body)
	if err != nil {
		read = &description.Description{} // past the reader's limits, nothing is agreed
	}
	return document{body: body, description: read, version: version}
}

// Failure names the streams whose bearer did not come, for a 580 (RFC 3312 8). It is neither offer nor answer.
func (s *Session) Failure() []byte {
	d := s.frame(s.sent.version+1, timing{})
	for _, l := range s.latest() {
		failed := l.active() && l.qos.used && !s.setup.Resources.Reserved(l.Slot)
		l.remove()
		m, _ := l.describe(false)
		if failed {
			m.WithValueAttribute("des", "qos failure local sendrecv")
		}
		d.MediaDescriptions = append(d.MediaDescriptions, m)
	}
	body, _ := d.Marshal()
	return body
}

// unmeetable names the mandatory preconditions of an offer that the phone cannot meet, for a 580 (RFC 3312 8, 9).
func (s *Session) unmeetable(offer *description.Description) []byte {
	d := s.frame(max(s.sent.version+1, s.setup.ID), offer.Timing)
	for i := range offer.Media {
		offered := &offer.Media[i]
		m, _ := new(refusedLine(offered)).describe(false)
		if !offered.Preconditions()[sdp.EndToEnd].Met() {
			m.WithValueAttribute("des", "qos failure e2e sendrecv")
		}
		for _, p := range offered.ForeignPreconditions() {
			if p.Segment != sdp.Local {
				m.WithValueAttribute("des", p.Type+" unknown "+mirrored[p.Segment]+" "+p.Desired.Reverse().String())
			}
		}
		d.MediaDescriptions = append(d.MediaDescriptions, m)
	}
	body, _ := d.Marshal()
	return body
}

// Decline writes an answer that refuses every stream, or returns nil if the offer cannot be read. The agreement stays.
func (s *Session) Decline(body []byte) []byte {
	offer, err := description.Parse(body)
	if err != nil {
		return nil
	}
	lines := make([]line, len(offer.Media))
	for i := range offer.Media {
		lines[i] = refusedLine(&offer.Media[i])
	}
	s.sent = s.write(lines, offer.Timing)
	return s.sent.body
}

func afterOrigin(body []byte) []byte {
	_, rest, _ := bytes.Cut(body, []byte("\r\ns="))
	return rest
}

func (s *Session) frame(version uint64, t timing) *pion.SessionDescription {
	c := sdp.ConnectionTo(s.setup.Addr)
	return &pion.SessionDescription{
		Origin: pion.Origin{
			Username: "-", SessionID: s.setup.ID, SessionVersion: version,
			NetworkType: c.NetType, AddressType: c.AddrType, UnicastAddress: c.Address,
		},
		SessionName: "-",
		ConnectionInformation: &pion.ConnectionInformation{
			NetworkType: c.NetType, AddressType: c.AddrType, Address: &pion.Address{Address: c.Address},
		},
		TimeDescriptions: []pion.TimeDescription{{Timing: t}},
	}
}

func bandwidth(name string, value int) pion.Bandwidth {
	return pion.Bandwidth{Type: name, Bandwidth: uint64(value)}
}

// describe returns the media section and its b=AS.
func (l *line) describe(ipv6 bool) (m *pion.MediaDescription, as int) {
	m = &pion.MediaDescription{
		MediaName:  pion.MediaName{Media: string(l.Kind), Port: pion.RangedPort{Value: int(l.port)}, Protos: []string{l.proto}},
		Attributes: make([]pion.Attribute, 0, 2*len(l.formats)+12),
	}
	if !l.active() {
		l.describeRemoved(m)
		return m, 0
	}
	for _, a := range l.capneg {
		m.WithValueAttribute(a.name, a.value)
	}
	for _, f := range l.formats {
		describeFormat(m, f)
		as = max(as, payload.AS(f, ipv6))
	}
	for _, feedback := range l.feedback {
		m.WithValueAttribute("rtcp-fb", feedback)
	}
	if l.Kind == sdp.Audio {
		m.WithValueAttribute("ptime", "20").WithValueAttribute("maxptime", "240")
	} else {
		as = videoAS
	}
	for _, a := range l.qos.attributes() {
		m.WithValueAttribute(a.name, a.value)
	}
	m.WithPropertyAttribute(string(l.direction))
	m.Bandwidth = []pion.Bandwidth{bandwidth("AS", as), bandwidth("RS", l.rs), bandwidth("RR", l.rr)}
	return m, as
}

// describeRemoved keeps the one format that an m= line cannot do without (RFC 3264 8.2).
func (l *line) describeRemoved(m *pion.MediaDescription) {
	if len(l.formats) == 0 {
		m.MediaName.Formats = []string{l.token}
		return
	}
	f := l.formats[0]
	f.Params = nil
	describeFormat(m, f)
}

func describeFormat(m *pion.MediaDescription, f sdp.Format) {
	number := strconv.Itoa(int(f.PayloadType))
	m.MediaName.Formats = append(m.MediaName.Formats, number)
	if f.Codec != "" {
		m.WithValueAttribute("rtpmap", number+" "+f.Encoding())
	}
	if len(f.Params) > 0 {
		m.WithValueAttribute("fmtp", number+" "+f.Params.String())
	}
}
