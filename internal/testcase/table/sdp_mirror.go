package table

import (
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// unrepeated are the lines of an offer that speak of its author alone, or whose repetition would promise what the SS does not do.
var unrepeated = []string{
	"k=", "a=tcap:", "a=pcfg:", "a=acap:", "a=creq:", "a=csup:", "a=rtcp:", "a=rtcp-mux", "a=ecn-capable-rtp:", "a=imageattr:",
	"a=crypto:", "a=3ge2ae:", "a=key-mgmt:", "a=fingerprint:", "a=setup:", "a=candidate:", "a=ice-", "a=group:", "a=ssrc", "a=msid",
}

// mirrorOffer copies the UE's offer and makes the changes without which it would be no answer (RFC 3264 6).
func (d *sdpDraft) mirrorOffer() error {
	d.session.add(d.sessionLines(d.Theirs).Without(unrepeated...)...)
	widest := 0
	for i := range d.Theirs.Media {
		s, err := d.mirrorSection(&d.Theirs.Media[i])
		if err != nil {
			return err
		}
		d.streams, widest = append(d.streams, s), max(widest, s.bandwidth())
	}
	if at := d.session.find(func(l sdp.Line) bool { return l.Is('b', "AS") }); at >= 0 && d.session.bandwidth() < widest {
		d.session.lines[at].Value = "AS:" + markSum
	}
	return nil
}

func (d *sdpDraft) mirrorSection(m *sdp.Media) (*section, error) {
	known := slices.DeleteFunc(slices.Clone(m.Formats()), func(f sdp.Format) bool { return !isPlayed(m.Kind, f.Codec) })
	playable := slices.DeleteFunc(slices.Clone(known), func(f sdp.Format) bool { return unplayable(f) != "" })
	// The steps that follow count on the first stream of each kind, if it has a codec of theirs.
	if first, _ := d.Theirs.Current(m.Kind); first == m && !m.Removed() && len(known) > 0 {
		if len(playable) == 0 {
			return nil, unacceptable(offeredOnly(known[0]))
		}
		if err := checkTransport(m); err != nil {
			return nil, err
		}
	}
	if m.Removed() || len(playable) == 0 || !isPlainRTP(m) {
		refused := refusal(m)
		if _, own := m.First('c'); own {
			refused.add(sdp.NewLine("c=" + d.connection()))
		}
		return refused, nil
	}
	s := &section{index: m.Index, kind: m.Kind}
	port, err := d.port(s)
	s.add(d.mirrorStream(m, port, d.prefer(s, playable))...)
	return s, err
}

func (d *sdpDraft) mirrorStream(m *sdp.Media, port string, codec sdp.Format) sdp.Lines {
	var events sdp.Format
	for _, f := range m.Formats() {
		if f.Codec == sdp.TelephoneEvent && f.ClockRate == codec.ClockRate && events.Codec == "" {
			events = f
		}
	}
	proto, _ := streamValue("profile", m)
	lines := keepFormats(m, m.Lines, port, proto, codec, events).Replace("c=", "c="+d.connection()).Without(unrepeated...)
	lines = slices.DeleteFunc(lines, func(l sdp.Line) bool { return l.IsPrecondition() && !isStatusOfQoS(l) })
	if m.PTime() == 0 || m.MaxPTime() > 0 && m.PTime() > m.MaxPTime() {
		lines = lines.Without("a=ptime:")
	}
	if acfg, err := streamValue("acfg", m); err == nil {
		lines = lines.With("a=acfg:" + acfg)
	}
	switch codec.Codec {
	case sdp.H264:
		lines = withParams(lines, codec, h264Answer(codec.Params))
	case sdp.EVS:
		lines = withParams(lines, codec, evsAnswer(codec.Params))
	default:
	}
	if _, stated := m.EffectiveDirectionLine(); stated {
		lines = lines.WithDirection(m.Direction().Reverse())
	}
	return mirrorPreconditions(lines)
}

// copiedBandwidth is the UE's b=RS or b=RR for a stream, which the session may give for them all (RFC 3556 2).
func copiedBandwidth(theirs *sdp.Media, name string) (string, error) {
	if n, stated := theirs.EffectiveBandwidth(name); stated {
		return strconv.Itoa(n), nil
	}
	return "", errLeftOut
}
