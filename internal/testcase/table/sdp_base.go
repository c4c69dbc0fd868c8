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
	return "IN " + d.scope.Values("addrtype")[0] + " " + d.scope.Values("ss-address")[0]
}

// inUse cuts a stream down to the formats that were agreed. The answer's limits on a speech codec stay.
func inUse(m *sdp.Media, lines sdp.Lines, agreed sdp.Stream) sdp.Lines {
	codec := agreed.Local.Format
	lines = keepFormats(m, lines, strconv.Itoa(m.Port), m.Proto, codec, agreed.Local.Events)
	if codec.Codec == sdp.H264 || len(codec.Params) == 0 {
		return lines
	}
	prefix := "a=fmtp:" + strconv.Itoa(int(codec.PayloadType)) + " "
	return lines.Replace(prefix, prefix+codec.Params.String())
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

// mirrorOffer copies the UE's offer and makes the changes without which it would be no answer (RFC 3264 6).
func (d *sdpDraft) mirrorOffer() error {
	d.session.add(d.sessionLines(d.Theirs)...)
	for i := range d.Theirs.Media {
		m := &d.Theirs.Media[i]
		playable := slices.DeleteFunc(slices.Clone(m.Formats()), func(f sdp.Format) bool {
			return !slices.Contains([]sdp.Codec{sdp.AMR, sdp.AMRWB, sdp.EVS, sdp.H264}, f.Codec)
		})
		if m.Removed() || len(playable) == 0 {
			refused := refusal(m)
			if _, own := m.First('c'); own {
				refused.add(sdp.NewLine("c=" + d.connection()))
			}
			d.streams = append(d.streams, refused)
			continue
		}
		s := &section{index: i, kind: m.Kind}
		port, err := d.port(s)
		if err != nil {
			return err
		}
		s.add(d.mirrorStream(m, port, d.prefer(s, playable))...)
		d.streams = append(d.streams, s)
	}
	return nil
}

func refusal(m *sdp.Media) *section {
	s := &section{index: m.Index, kind: m.Kind}
	s.add(m.WithPort(0)[0])
	return s
}

func (d *sdpDraft) mirrorStream(m *sdp.Media, port string, codec sdp.Format) sdp.Lines {
	var events sdp.Format
	for _, f := range m.Formats() {
		if f.Codec == sdp.TelephoneEvent && f.ClockRate == codec.ClockRate && events.Codec == "" {
			events = f
		}
	}
	proto, _ := streamValue("profile", m)
	lines := keepFormats(m, m.Lines, port, proto, codec, events).
		Replace("c=", "c="+d.connection()).
		Without("a=tcap:", "a=pcfg:", "a=conf:", "a=rtcp:", "a=crypto:", "a=ecn-capable-rtp:", "a=ssrc:",
			"a=rtcp-mux", "a=3ge2ae:", "a=candidate:", "a=ice-") // to repeat these would promise what the SS does not do
	if acfg, err := streamValue("acfg", m); err == nil {
		lines = lines.With("a=acfg:" + acfg)
	}
	prefix := "a=fmtp:" + strconv.Itoa(int(codec.PayloadType)) + " "
	switch codec.Codec {
	case sdp.H264:
		lines = lines.Replace(prefix, prefix+h264Answer(codec.Params).String())
	case sdp.EVS:
		lines = lines.Replace(prefix, prefix+evsAnswer(codec.Params).String())
	default:
	}
	if _, stated := m.EffectiveDirectionLine(); stated {
		lines = lines.WithDirection(m.Direction().Reverse())
	}
	return mirrorPreconditions(lines)
}

// mirrorPreconditions swaps local with remote and send with recv (RFC 3312 5.2).
func mirrorPreconditions(lines sdp.Lines) sdp.Lines {
	for i, l := range lines {
		p, ok := l.Precondition()
		if !ok {
			continue
		}
		words := []string{p.Attribute + ":" + p.Type, p.Segment.Reverse().String(), p.Flow.Reverse().String()}
		if p.Attribute == "des" {
			words = slices.Insert(words, 1, p.Strength.String())
		}
		lines[i].Value = strings.Join(words, " ")
	}
	return lines
}
