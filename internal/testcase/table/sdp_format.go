package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// chooseFormat takes the first of the row's encodings that the UE offered in a form that the SS can play.
func (d *sdpDraft) chooseFormat(r *SDPRow, s *section) (string, error) {
	theirs := d.theirs(s)
	if theirs == nil {
		return "", errors.New("(pt) needs an SDP from the UE, and there is none")
	}
	cause := "the UE offered no " + r.Encoding()
	for _, encoding := range r.encodings.texts(d.scope, make([]string, 0, usualTexts)) {
		var fitting []sdp.Format
		for _, f := range d.formatsOf(s, encoding) {
			if unplayable(f) != "" {
				cause = offeredOnly(f)
			} else {
				fitting = append(fitting, f)
			}
		}
		if len(fitting) > 0 {
			s.chosen = d.prefer(s, fitting)
			return "a=rtpmap:" + strconv.Itoa(int(s.chosen.PayloadType)) + " " + encoding, nil
		}
	}
	switch {
	case strings.Contains(r.Text, string(sdp.TelephoneEvent)):
		return "", errLeftOut // an offer may do without (GSMA IR.92 3.3)
	case theirs.Removed():
		return "", errLeftOut // a removed stream need not name its codec (RFC 3264 8.2)
	case d.Answering:
		return "", unacceptable(cause)
	}
	return "", errors.New(cause)
}

// formatsOf returns the UE's formats of one encoding. An offer may go back to one that the UE has since dropped,
// whose number can stand for no other codec (RFC 3264 8.3.2).
func (d *sdpDraft) formatsOf(s *section, encoding string) (found []sdp.Format) {
	for _, description := range [...]*sdp.Description{d.Theirs, d.TheirFirst} {
		if description == nil || s.index >= len(description.Media) {
			break
		}
		for _, f := range description.Media[s.index].Formats() {
			if strings.EqualFold(strings.TrimSuffix(f.Encoding(), "/1"), strings.TrimSuffix(encoding, "/1")) {
				found = append(found, f)
			}
		}
		if len(found) > 0 || d.Answering {
			break
		}
	}
	return found
}

// isPlayed reports whether the SS has media of this codec for a kind of stream.
func isPlayed(kind sdp.Kind, codec sdp.Codec) bool {
	return kind == sdp.Audio && (isAMR(codec) || codec == sdp.EVS) || kind == sdp.Video && codec == sdp.H264
}

func isAMR(c sdp.Codec) bool { return c == sdp.AMR || c == sdp.AMRWB }

// unplayable names what an answer would have to accept of a format and the SS cannot play, or is "".
func unplayable(f sdp.Format) string {
	switch {
	case f.Codec == sdp.H264 && payload.H264Mode(f) == 2:
		return "packetization-mode=2"
	case (isAMR(f.Codec) || f.Codec == sdp.EVS) && f.Channels > 1:
		return strconv.Itoa(f.Channels) + " channels"
	case isAMR(f.Codec):
		for _, name := range [...]string{"crc", "robust-sorting", "interleaving"} {
			if value := f.Params.Or(name, "0"); value != "0" {
				return name + "=" + value
			}
		}
	}
	return ""
}

func offeredOnly(f sdp.Format) string {
	return fmt.Sprintf("the UE offers %s only with %s, which the SS cannot play", f.Codec, unplayable(f))
}

// prefer picks among offered formats: the one in use, else of the first codec the first that suits the SS best.
func (d *sdpDraft) prefer(s *section, formats []sdp.Format) sdp.Format {
	if s.index < len(d.Streams) {
		inUse := d.Streams[s.index].Remote.Format
		for _, f := range formats {
			if f.PayloadType == inUse.PayloadType && f.SameEncoding(inUse) {
				return f
			}
		}
	}
	for _, f := range formats {
		if f.SameEncoding(formats[0]) && d.suits(f) {
			return f
		}
	}
	return formats[0]
}

// suits reports whether a format has the AMR framing that the SS is set to, or the H.264 profile that it sends.
func (d *sdpDraft) suits(f sdp.Format) bool {
	if f.Codec == sdp.H264 {
		const baseline = 2 // the digits of profile_idc
		return strings.HasPrefix(f.Params.Or("profile-level-id", h264.ProfileLevelID), h264.ProfileLevelID[:baseline])
	}
	return (f.Params.Or("octet-align", "0") == "1") == d.OctetAlign
}

// amrBinding is the parameters of an offered AMR format that its answer repeats (RFC 4867 8.3.1).
func amrBinding(f sdp.Format) sdp.Params {
	if !isAMR(f.Codec) {
		return nil
	}
	var bound sdp.Params
	for _, p := range f.Params {
		if p.Name == "octet-align" || p.Name == "mode-set" {
			bound = append(bound, p)
		}
	}
	return bound
}

// amrParams returns what an AMR fmtp line needs beyond its row: an answer repeats the offer's framing and
// mode set, and an offer asks for octet alignment if the SS is set so.
func (d *sdpDraft) amrParams(s *section, fmtp sdp.Line) string {
	needed := amrBinding(s.chosen)
	if !isAMR(s.chosen.Codec) && d.OctetAlign && !d.Answering && strings.Contains(fmtp.Value, "mode-change-capability") {
		needed = sdp.Params{{Name: "octet-align", Value: "1"}}
	}
	more := ""
	for _, p := range needed {
		if !strings.Contains(fmtp.Value, p.Name) {
			more += "; " + p.Name + "=" + p.Value
		}
	}
	return more
}

// evsAnswer takes the offered configuration as it is; what the UE sends, the SS receives. Those that end at
// 13.2 kbit/s (A1, B0, B1) limit AMR-WB IO to match (GSMA IR.92 2.4.3.3).
func evsAnswer(offered sdp.Params) sdp.Params {
	answer := only(offered, "br", "bw", "br-send", "br-recv", "bw-send", "bw-recv",
		"mode-set", "ch-aw-recv", "hf-only", "evs-mode-switch", "dtx", "cmr")
	for i, p := range answer {
		switch p.Name {
		case "br-send", "bw-send":
			answer[i].Name = strings.TrimSuffix(p.Name, "send") + "recv"
		case "br-recv", "bw-recv":
			answer[i].Name = strings.TrimSuffix(p.Name, "recv") + "send"
		}
	}
	if _, limited := offered.Get("mode-set"); !limited && strings.HasSuffix(offered.Or("br", ""), "13.2") {
		answer = append(answer, sdp.Param{Name: "mode-set", Value: "0,1,2"})
	}
	return append(answer, sdp.Param{Name: "max-red", Value: "220"})
}

// h264Answer never echoes parameter sets: they describe what their author sends (RFC 6184 8.2.2). The SS's own go only with
// their own profile and level (RFC 6184 8.1); under any other they travel in the stream alone.
func h264Answer(offered sdp.Params) sdp.Params {
	answer := only(offered, "packetization-mode", "profile-level-id")
	if strings.EqualFold(offered.Or("profile-level-id", ""), h264.ProfileLevelID) {
		answer = append(answer, sdp.Param{Name: "sprop-parameter-sets", Value: h264.ParameterSets})
	}
	return answer
}

func only(params sdp.Params, names ...string) sdp.Params {
	return slices.DeleteFunc(slices.Clone(params), func(p sdp.Param) bool { return !slices.Contains(names, p.Name) })
}

// isFormatLine reports whether a line is the "rtpmap" or "fmtp" of a format.
func isFormatLine(l sdp.Line, name string, f sdp.Format) bool {
	if !l.Is('a', name) {
		return false
	}
	pt, _, ok := sdp.CutPayloadType(l.Arg())
	return ok && pt == f.PayloadType
}

func fmtpLine(f sdp.Format, params sdp.Params) sdp.Line {
	return sdp.NewLine("a=fmtp:" + strconv.Itoa(int(f.PayloadType)) + " " + params.String())
}

// withParams rewrites the fmtp line of a format, or drops it if there are no parameters.
func withParams(lines sdp.Lines, f sdp.Format, params sdp.Params) sdp.Lines {
	switch at := slices.IndexFunc(lines, func(l sdp.Line) bool { return isFormatLine(l, "fmtp", f) }); {
	case at < 0:
	case len(params) == 0:
		return slices.Delete(lines, at, at+1)
	default:
		lines[at] = fmtpLine(f, params)
	}
	return lines
}
