package ladder

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/pidf"
	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const maxCodecsShown = 3

// bodyNames names the bodies, other than SDP, that are worth a word.
var bodyNames = map[string]string{
	strings.ToLower(ecall.MSDType):     "MSD",
	strings.ToLower(ecall.ControlType): "control block",
}

// geopriv is the element that makes a presence document a location (RFC 4119 2.2).
var geopriv = regexp.MustCompile(`<([\w.-]+:)?geopriv[\s/>]`)

// summarise says in a few words what the bodies of a message hold: "offer: AMR-WB sendonly, video removed".
func summarise(m *sip.Message, role trace.SDPRole) string {
	var words []string
	for _, part := range m.Parts() {
		if part.Type == sip.SDPType {
			words = append(words, summariseSDP(role, part.Body))
		} else if part.Type == pidf.MediaType && geopriv.Match(part.Body) {
			words = append(words, "location")
		} else if part.Type == sms.MediaType {
			words = append(words, summariseSMS(part.Body))
		} else if name, ok := bodyNames[part.Type]; ok {
			words = append(words, name)
		}
	}
	return strings.Join(words, " + ")
}

func summariseSMS(body []byte) string {
	m, err := sms.Decode(body)
	switch {
	case err != nil:
		return "unreadable SMS"
	case m.TPDU != nil && m.TPDU.Part().Total > 1:
		return fmt.Sprintf("%s, part %d of %d", m, m.TPDU.Part().Number, m.TPDU.Part().Total)
	}
	return m.String()
}

func summariseSDP(role trace.SDPRole, body []byte) string {
	name := string(role)
	switch role {
	case trace.Repeat:
		return "the same answer"
	case trace.NoSDP:
		name = "SDP"
	case trace.Offer, trace.Answer:
	}
	d, err := sdp.Parse(body)
	if err != nil || len(d.Media) == 0 {
		return name + ": no media"
	}
	var streams []string
	waiting := false
	for i := range d.Media {
		m := &d.Media[i]
		streams = append(streams, summariseMedia(m))
		waiting = waiting || !m.Removed() && !m.Preconditions().Met()
	}
	if waiting {
		streams = append(streams, "QoS pending")
	}
	return name + ": " + strings.Join(streams, ", ")
}

func summariseMedia(m *sdp.Media) string {
	if m.Removed() {
		return string(m.Kind) + " removed"
	}
	var codecs []string
	for _, f := range m.Formats() {
		if f.Codec != "" && !f.Codec.IsAuxiliary() && !slices.Contains(codecs, string(f.Codec)) {
			codecs = append(codecs, string(f.Codec))
		}
	}
	switch {
	case len(codecs) == 0:
		codecs = []string{string(m.Kind)}
	case len(codecs) > maxCodecsShown:
		codecs = append(codecs[:maxCodecsShown], "…")
	}
	return strings.Join(codecs, "/") + " " + string(m.Direction())
}
