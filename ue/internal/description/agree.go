package description

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// assumedAS stands in, in kbit/s, when RTCP bandwidths must be worked out and nobody gave a b=AS.
const assumedAS = 64

// Agree returns one Stream for each m= line of the offer, with the offerer as Local. A line that the answer lacks
// counts as removed. Where the two share no codec, the stream's ends have the zero Format.
// Waiting is left to the caller, who knows the state of its own bearers.
func Agree(offer, answer *Description) []sdp.Stream {
	streams := make([]sdp.Stream, len(offer.Media))
	for i := range offer.Media {
		o := &offer.Media[i]
		streams[i] = sdp.Stream{Index: i, Kind: o.Kind, Removed: true, Direction: sdp.Inactive}
		if i < len(answer.Media) && !o.Removed() && !answer.Media[i].Removed() && answer.Media[i].Kind == o.Kind {
			streams[i] = agreeStream(o, &answer.Media[i])
		}
	}
	return streams
}

func agreeStream(offer, answer *Media) sdp.Stream {
	s := sdp.Stream{Index: offer.Index, Kind: offer.Kind, Local: offer.end(), Remote: answer.end(), AVPF: strings.HasSuffix(answer.Proto, "AVPF")}
	s.Direction = sdp.DirectionOf(reaches(offer, answer), reaches(answer, offer))
	s.Local.Format, s.Remote.Format = firstShared(offer, answer, func(f sdp.Format) bool { return !f.Codec.IsAuxiliary() })
	s.Local.Events, s.Remote.Events = firstShared(offer, answer, func(f sdp.Format) bool {
		return f.Codec == sdp.TelephoneEvent && f.ClockRate == s.Remote.Format.ClockRate
	})
	if s.Kind == sdp.Audio {
		s.Local.Format.Params = restrict(s.Local.Format.Params, s.Remote.Format.Params)
	}
	if s.AVPF {
		s.Feedback = answer.feedback(s.Remote.Format.PayloadType)
	}
	s.RS, s.RR = answer.rtcpBandwidths(cmp.Or(s.Remote.AS, s.Local.AS, assumedAS))
	return s
}

// reaches reports whether RTP flows from one party to the other. None is sent to 0.0.0.0 (RFC 3264 8.4).
func reaches(from, to *Media) bool {
	return from.Direction().Sends() && to.Direction().Receives() && !to.RTP().Addr().IsUnspecified()
}

func (m *Media) end() sdp.End {
	as, _ := m.Bandwidth("AS")
	return sdp.End{RTP: m.RTP(), RTCP: m.rtcp(), AS: as, PTime: milliseconds(m.attribute("ptime")), MaxPTime: milliseconds(m.attribute("maxptime"))}
}

// firstShared finds the first wanted format of the answer that the offer has: under the same number or else,
// since an answer may renumber (RFC 3264 6.1), the most alike with that encoding.
func firstShared(offer, answer *Media, wanted func(sdp.Format) bool) (offered, answered sdp.Format) {
	for _, f := range answer.Formats {
		candidates := slices.DeleteFunc(slices.Clone(offer.Formats), func(o sdp.Format) bool { return !o.SameEncoding(f) })
		if wanted(f) && len(candidates) > 0 {
			return slices.MaxFunc(candidates, func(a, b sdp.Format) int { return likeness(a, f) - likeness(b, f) }), f
		}
	}
	return sdp.Format{}, sdp.Format{}
}

// likeness ranks two formats of one codec by their number, then by their framing, then by their modes.
func likeness(a, b sdp.Format) (rank int) {
	const profileDigits = 4 // the level may differ (RFC 6184 8.2.2)
	if a.PayloadType == b.PayloadType {
		rank = 1
	}
	for _, name := range [...]string{"octet-align", "packetization-mode", "profile-level-id", "mode-set", "br", "bw"} {
		x, y := a.Params.Or(name, "0"), b.Params.Or(name, "0")
		if name == "profile-level-id" {
			x, y = x[:min(len(x), profileDigits)], y[:min(len(y), profileDigits)]
		}
		if rank <<= 1; strings.EqualFold(x, y) {
			rank++
		}
	}
	return rank
}

// binding maps each speech parameter of an answer that also binds the offerer to the offerer's name for it
// (RFC 4867 8.3.1, TS 26.445 A.3.3).
var binding = map[string]string{
	"mode-set": "mode-set", "br": "br", "bw": "bw", "hf-only": "hf-only", "evs-mode-switch": "evs-mode-switch", "dtx": "dtx", "cmr": "cmr",
	"br-send": "br-recv", "br-recv": "br-send", "bw-send": "bw-recv", "bw-recv": "bw-send",
}

// restrict lays the answer's restrictions over the offerer's parameters.
func restrict(offered, answered sdp.Params) sdp.Params {
	params := slices.Clone(offered)
	for _, p := range answered {
		p.Name = binding[p.Name]
		if i := slices.IndexFunc(params, func(q sdp.Param) bool { return q.Name == p.Name }); i >= 0 {
			params[i] = p
		} else if p.Name != "" {
			params = append(params, p)
		}
	}
	return params
}

// rtcpBandwidths fills in the defaults of RFC 3556 3: RTCP has 5% of the session's bandwidth, a quarter of it for senders.
func (m *Media) rtcpBandwidths(as int) (rs, rr int) {
	total := as * 1000 / 20
	rs, hasRS := m.Bandwidth("RS")
	rr, hasRR := m.Bandwidth("RR")
	if !hasRS {
		if rs = total / 4; hasRR {
			rs = max(total-rr, 0)
		}
	}
	if !hasRR {
		rr = max(total-rs, 0)
	}
	return rs, rr
}
