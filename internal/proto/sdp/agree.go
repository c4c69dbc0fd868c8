package sdp

import (
	"cmp"
	"slices"
	"strings"
)

// assumedAS stands in, in kbit/s, when RTCP bandwidths must be worked out and nobody gave a b=AS.
const assumedAS = 64

// Agree returns one Stream for each m= line of the offer, with the offerer as Local. A line that the answer
// lacks counts as removed. Where the two share no codec, the stream's ends have the zero Format.
func Agree(offer, answer *Description) []Stream {
	streams := make([]Stream, len(offer.Media))
	for i := range offer.Media {
		o := &offer.Media[i]
		if i >= len(answer.Media) || o.Port <= 0 || answer.Media[i].Port <= 0 || answer.Media[i].Kind != o.Kind {
			streams[i] = Stream{Index: i, Kind: o.Kind, Removed: true, Direction: Inactive}
			continue
		}
		streams[i] = agreeStream(o, &answer.Media[i])
	}
	return streams
}

func agreeStream(offer, answer *Media) Stream {
	s := Stream{
		Index: offer.Index, Kind: offer.Kind, Local: newEnd(offer), Remote: newEnd(answer),
		Waiting: !agreePreconditions(offer, answer).Met(), AVPF: answer.isAVPF(),
	}
	// Nothing is sent to the address 0.0.0.0 (RFC 3264 8.4).
	s.Direction = DirectionOf(
		offer.Direction().Sends() && answer.Direction().Receives() && !s.Remote.RTP.Addr().IsUnspecified(),
		offer.Direction().Receives() && answer.Direction().Sends() && !s.Local.RTP.Addr().IsUnspecified())
	s.Local.Format, s.Remote.Format = firstShared(offer, answer, func(f Format) bool { return !f.Codec.IsAuxiliary() })
	s.Local.Events, s.Remote.Events = firstShared(offer, answer, func(f Format) bool {
		return f.Codec == TelephoneEvent && f.ClockRate == s.Remote.Format.ClockRate
	})
	if codec := s.Remote.Format.Codec; codec == AMR || codec == AMRWB || codec == EVS {
		s.Local.Format.Params = bind(s.Local.Format.Params, s.Remote.Format.Params)
	}
	for _, f := range answer.Formats() {
		inUse := f.PayloadType == s.Remote.Format.PayloadType || s.Remote.Events.Codec != "" && f.PayloadType == s.Remote.Events.PayloadType
		if o, ok := offer.Match(f); ok && !inUse {
			s.Local.Spare, s.Remote.Spare = append(s.Local.Spare, o.PayloadType), append(s.Remote.Spare, f.PayloadType)
		}
	}
	s.Encrypted = strings.Contains(answer.Proto, "SAVP")
	_, s.ReducedSize = answer.Attribute("rtcp-rsize")
	if s.AVPF {
		s.Feedback = answer.Feedback(s.Remote.Format.PayloadType)
	}
	s.RS, s.RR = rtcpBandwidths(answer, cmp.Or(s.Remote.AS, s.Local.AS, assumedAS))
	return s
}

// DirectionOf is the direction of a party that sends, receives, does both or neither.
func DirectionOf(sends, receives bool) Direction {
	switch {
	case sends && receives:
		return SendRecv
	case sends:
		return SendOnly
	case receives:
		return RecvOnly
	}
	return Inactive
}

func newEnd(m *Media) End {
	e := End{RTP: m.RTP(), RTCP: m.RTCP(), PTime: m.PTime(), MaxPTime: m.MaxPTime()}
	e.AS, _ = m.EffectiveBandwidth("AS")
	for _, l := range m.Lines {
		if l.IsPrecondition() {
			e.Preconditions = append(e.Preconditions, l.Value)
		}
	}
	return e
}

func firstShared(offer, answer *Media, wanted func(Format) bool) (offered, answered Format) {
	for _, f := range answer.Formats() {
		if o, ok := offer.Match(f); ok && wanted(f) {
			return o, f
		}
	}
	return Format{}, Format{}
}

// Match returns the offered format that a format of the answer stands for: the one with its number and
// encoding, or else, since an answer may renumber (RFC 3264 6.1), the nearest with its encoding.
func (m *Media) Match(answered Format) (Format, bool) {
	if f, ok := m.Format(answered.PayloadType); ok && f.SameEncoding(answered) {
		return f, true
	}
	var best Format
	bestLikeness := -1
	for _, f := range m.formats {
		if n := likeness(f.Params, answered.Params); f.SameEncoding(answered) && n > bestLikeness {
			best, bestLikeness = f, n
		}
	}
	return best, bestLikeness >= 0
}

// likeness ranks two fmtp lines by what tells the payload types of one codec apart, framing first.
func likeness(a, b Params) int {
	n := 0
	for _, name := range [...]string{"octet-align", "packetization-mode", "profile-level-id", "mode-set", "br", "bw"} {
		x, y := a.Or(name, "0"), b.Or(name, "0")
		if name == "profile-level-id" {
			x, y = x[:min(len(x), 4)], y[:min(len(y), 4)]
		}
		if n *= 2; strings.EqualFold(x, y) {
			n++
		}
	}
	return n
}

// bind lays the answer's restrictions over the offerer's parameters: for speech they hold in both
// directions (RFC 4867 8.3.1). What the answerer says it sends is what the offerer receives.
func bind(offered, answered Params) Params {
	bound := slices.Clone(offered)
	for _, p := range answered {
		switch p.Name {
		case "mode-set", "br", "bw", "hf-only", "evs-mode-switch", "dtx", "cmr":
		case "br-send", "bw-send":
			p.Name = strings.TrimSuffix(p.Name, "send") + "recv"
		case "br-recv", "bw-recv":
			p.Name = strings.TrimSuffix(p.Name, "recv") + "send"
		default:
			continue
		}
		if i := slices.IndexFunc(bound, func(q Param) bool { return q.Name == p.Name }); i >= 0 {
			bound[i] = p
		} else {
			bound = append(bound, p)
		}
	}
	return bound
}

// rtcpBandwidths fills in the defaults of RFC 3556 3: RTCP has 5% of the session's bandwidth, a quarter of it for senders.
func rtcpBandwidths(m *Media, as int) (rs, rr int) {
	total := as * 1000 / 20
	rs, hasRS := m.EffectiveBandwidth("RS")
	rr, hasRR := m.EffectiveBandwidth("RR")
	switch {
	case !hasRS && !hasRR:
		return total / 4, total - total/4
	case !hasRS:
		return max(total-rr, 0), rr
	case !hasRR:
		return rs, max(total-rs, 0)
	}
	return rs, rr
}
