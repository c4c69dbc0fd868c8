package table

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// newDraft starts a description from its base.
func newDraft(base Base, n Negotiation, s Scope) (*sdpDraft, error) {
	d := &sdpDraft{Negotiation: n, scope: s, based: base != Blank}
	switch {
	case base == Blank:
		return d, nil
	case base == Offer && !n.Answering:
		return nil, errors.New("there is no offer from the UE to answer")
	case base == Offer:
		return d, d.mirrorOffer()
	case n.Last == nil:
		return nil, errors.New("the SS has sent no SDP in this call")
	}
	d.session.add(d.sessionLines(n.Last)...)
	for i := range n.Last.Media {
		m := &n.Last.Media[i]
		// These two belong to one exchange, and are not said again.
		lines := m.Without("a=acfg:", "a=conf:")
		if base == Negotiated && i < len(n.Streams) && !n.Streams[i].Removed {
			lines = inUse(m, lines, n.Streams[i])
		}
		s := &section{index: i, kind: m.Kind}
		s.add(lines...)
		d.streams = append(d.streams, s)
	}
	return d, nil
}

func (s *section) add(lines ...sdp.Line) {
	s.lines = slices.Grow(s.lines, len(lines))
	for _, l := range lines {
		s.lines = append(s.lines, draftLine{Line: l})
	}
}

// sessionLines copies a session section under the SS's own origin and address.
func (d *sdpDraft) sessionLines(from *sdp.Description) sdp.Lines {
	origin := "o=- " + firstVersion + " " + markVersion + " " + d.connection()
	if d.Last != nil {
		o, _ := d.Last.Origin()
		o.Version = markVersion
		origin = "o=" + o.String()
	}
	lines := from.Session.Replace("o=", origin).Replace("c=", "c="+d.connection())
	return slices.DeleteFunc(lines, func(l sdp.Line) bool { return l.IsDirection() && from != d.Last })
}

func (d *sdpDraft) connection() string {
	return "IN " + d.scope.Values("addrtype").first + " " + d.scope.Values("ss-address").first
}

// inUse cuts a stream down to the formats that were agreed. The answer's limits on a speech codec stay.
func inUse(m *sdp.Media, lines sdp.Lines, agreed sdp.Stream) sdp.Lines {
	codec := agreed.Local.Format
	lines = keepFormats(m, lines, strconv.Itoa(m.Port), m.Proto, codec, agreed.Local.Events)
	if codec.Codec == sdp.H264 || len(codec.Params) == 0 {
		return lines
	}
	return withParams(lines, codec, codec.Params)
}

// keepFormats rewrites the m= line and drops the lines of every other payload type.
func keepFormats(m *sdp.Media, lines sdp.Lines, port, proto string, formats ...sdp.Format) sdp.Lines {
	var types []string
	for _, f := range formats {
		if f.Codec != "" {
			types = append(types, strconv.Itoa(int(f.PayloadType)))
		}
	}
	lines = lines.Replace("m=", "m="+string(m.Kind)+" "+port+" "+proto+" "+strings.Join(types, " "))
	return slices.DeleteFunc(lines, func(l sdp.Line) bool {
		pt, _, ok := sdp.CutPayloadType(l.Arg())
		perFormat := l.Type == 'a' && slices.Contains([]string{"rtpmap", "fmtp", "rtcp-fb", "framesize", "imageattr"}, l.Name())
		return perFormat && ok && !slices.Contains(types, strconv.Itoa(int(pt)))
	})
}
