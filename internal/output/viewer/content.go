package viewer

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// content is the text of a message, and what can be read out of its bodies.
type content struct {
	Lines    []string    `json:"lines,omitempty"`
	Previous *comparison `json:"previous,omitempty"` // its SDP against the sender's last
	Offer    *comparison `json:"offer,omitempty"`    // its SDP, an answer, against the offer
	MSD      []field     `json:"msd,omitempty"`
	Vehicle  *vehicle    `json:"vehicle,omitempty"`
}

// comparison sets the SDP of an earlier entry beside a later one.
type comparison struct {
	Entry int      `json:"entry"`
	Rows  [][2]int `json:"rows"` // line numbers in the earlier and the later message; 0 where one has no such line
}

// hop is one direction of one call between two parties.
type hop struct {
	callID   string
	from, to trace.Party
}

type sentSDP struct {
	entry       int
	description *sdp.Description
}

// history remembers the session descriptions that later ones are set against.
type history struct {
	last, offers map[hop]sentSDP
	// declared is the direction that each end of a stream gave in the last offer and answer, by its RTP address.
	declared map[netip.AddrPort]sdp.Direction
}

func (h *history) read(index int, e trace.Entry) content {
	if e.Kind != trace.Message {
		return content{}
	}
	c := content{Lines: safeLines(string(e.Raw))}
	m, err := sip.Parse(e.Raw)
	if err != nil {
		return c
	}
	for _, part := range m.Parts() {
		isMSD := strings.EqualFold(part.Type, ecall.MSDType)
		if isMSD {
			c.MSD, c.Vehicle = readMSD(part.Body)
		}
		if isMSD || !utf8.Valid(part.Body) {
			showAsHex(c.Lines, part)
		}
	}
	if part, ok := m.SDP(); ok && !e.Retransmission {
		if d, err := sdp.ParseAt(part.Text(), part.Line); err == nil {
			c.Previous, c.Offer = h.add(hop{m.CallID(), e.From, e.To}, e.SDP, sentSDP{index, d})
		}
	}
	return c
}

// showAsHex rewrites the lines of a binary body. An octet 0a in it still ends a line, which keeps the numbers of the rest.
func showAsHex(lines []string, part sip.Part) {
	n := part.Line - 1
	for octets := range bytes.Lines(part.Body) {
		if n >= 0 && n < len(lines) {
			lines[n] = fmt.Sprintf("% x", octets)
		}
		n++
	}
}

func (h *history) add(on hop, role trace.SDPRole, sent sentSDP) (previous, offer *comparison) {
	if h.last == nil {
		h.last, h.offers, h.declared = map[hop]sentSDP{}, map[hop]sentSDP{}, map[netip.AddrPort]sdp.Direction{}
	}
	if earlier, ok := h.last[on]; ok {
		previous = compareSDP(earlier, sent)
	}
	h.last[on] = sent
	if role == trace.Offer {
		h.offers[on] = sent
	} else if earlier, ok := h.offers[hop{on.callID, on.to, on.from}]; ok && role != trace.NoSDP {
		offer = compareSDP(earlier, sent)
		for _, m := range slices.Concat(earlier.description.Media, sent.description.Media) {
			h.declared[m.RTP()] = m.Direction()
		}
	}
	return previous, offer
}

func compareSDP(earlier, later sentSDP) *comparison {
	a, b := earlier.description, later.description
	c := &comparison{Entry: earlier.entry, Rows: pairLines(a.Session, b.Session)}
	section := func(d *sdp.Description, i int) sdp.Lines {
		if i < len(d.Media) {
			return d.Media[i].Lines
		}
		return nil
	}
	for i := range max(len(a.Media), len(b.Media)) {
		c.Rows = append(c.Rows, pairLines(section(a, i), section(b, i))...)
	}
	return c
}

// pairLines sets each later line beside the earlier one on the same topic, wherever in the section that stands.
func pairLines(earlier, later sdp.Lines) [][2]int {
	var rows [][2]int
	unpaired := slices.Clone(earlier)
	for _, line := range later {
		row, wanted := [2]int{0, line.Number}, topic(line)
		if i := slices.IndexFunc(unpaired, func(l sdp.Line) bool { return topic(l) == wanted }); i >= 0 {
			row[0] = unpaired[i].Number
			unpaired = slices.Delete(unpaired, i, i+1)
		}
		rows = append(rows, row)
	}
	for _, line := range unpaired {
		rows = append(rows, [2]int{line.Number, 0})
	}
	return rows
}

// topic is what a line is about, whatever it says of it.
func topic(l sdp.Line) string {
	if p, ok := l.Precondition(); ok {
		return p.Attribute + " " + p.Segment.String()
	}
	switch {
	case l.IsDirection():
		return "direction"
	case l.Is('a', "rtpmap"), l.Is('a', "fmtp"):
		payloadType, _, _ := strings.Cut(l.Value, " ")
		return payloadType
	case l.Is('a', "rtcp-fb"):
		return l.Value
	case l.Type == 'a', l.Type == 'b':
		return l.Name()
	default:
		return string(l.Type)
	}
}
