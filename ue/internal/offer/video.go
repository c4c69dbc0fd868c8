package offer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/description"
)

const (
	videoClock     = 90000
	videoAS        = 315 // kbit/s
	firstVideoType = 120
	// A profile-level-id is four hex digits of profile and two of level.
	profileDigits = 4
)

// allFeedback is what TS 26.114 6.2.3.2 has a video offer carry.
var allFeedback = []string{"* trr-int 5000", "* nack", "* nack pli", "* ccm fir", "* ccm tmmbr"}

func (s *Session) proposeVideo(lines []line, desired DesiredMedia) []line {
	switch i := find(lines, sdp.Video); {
	case i >= 0 && !desired.Video:
		lines[i].remove()
		lines[i].proto = avpf
	case i >= 0:
		lines[i].capneg = nil
	case desired.Video:
		var l *line
		lines, l = lineFor(lines, sdp.Video)
		*l = line{
			Slot: l.Slot, proto: avpf, port: s.setup.Resources.Port(l.Slot), rr: videoRR, feedback: allFeedback,
			formats: []sdp.Format{h264Format(firstVideoType, "1", h264.ProfileLevelID), h264Format(firstVideoType+1, "0", h264.ProfileLevelID)},
			qos:     qos{used: s.preconditions},
		}
		if s.setup.UE.Choices.VideoCapNeg {
			l.proto, l.capneg = avp, []attribute{{"tcap", "1 " + avpf}, {"pcfg", "1 t=1"}}
		}
	}
	return lines
}

// h264Format names our own parameter sets where they fit the profile. They also go in band.
func h264Format(payloadType uint8, mode, profileLevel string) sdp.Format {
	params := sdp.Params{{Name: "packetization-mode", Value: mode}, {Name: "profile-level-id", Value: profileLevel}}
	if profileLevel == h264.ProfileLevelID {
		params = append(params, sdp.Param{Name: "sprop-parameter-sets", Value: h264.ParameterSets})
	}
	return sdp.Format{PayloadType: payloadType, Codec: sdp.H264, ClockRate: videoClock, Params: params}
}

// chooseVideo takes one H.264 payload type, with the offered mode and profile at our level (RFC 6184 8.2.2).
func chooseVideo(l *line, m *description.Media) bool {
	usable := slices.DeleteFunc(slices.Clone(m.Formats), func(f sdp.Format) bool { return !decodesOurPicture(f) })
	if len(usable) == 0 {
		return false
	}
	baseline := slices.IndexFunc(usable, func(f sdp.Format) bool { return profileLevel(f)[:2] == h264.ProfileLevelID[:2] })
	f := usable[max(baseline, 0)]
	own := profileLevel(f)[:profileDigits] + h264.ProfileLevelID[profileDigits:]
	l.formats = []sdp.Format{h264Format(f.PayloadType, f.Params.Or("packetization-mode", "0"), own)}
	if config, transport, ok := m.ConfigFor(avpf); ok && l.proto == avp {
		l.proto, l.capneg = avpf, []attribute{{"acfg", strconv.Itoa(config) + " t=" + strconv.Itoa(transport)}}
	}
	if l.proto == avpf {
		l.feedback = answerFeedback(m, f.PayloadType)
	}
	return true
}

func profileLevel(f sdp.Format) string { return strings.ToLower(f.Params.Or("profile-level-id", "")) }

// decodesOurPicture holds for the Baseline, Main and High profiles, from our level up.
func decodesOurPicture(f sdp.Format) bool {
	mode, id := f.Params.Or("packetization-mode", "0"), profileLevel(f)
	if f.Codec != sdp.H264 || f.ClockRate != videoClock || mode != "0" && mode != "1" {
		return false
	}
	if len(id) != len(h264.ProfileLevelID) || strings.Trim(id, "0123456789abcdef") != "" {
		return false
	}
	return slices.Contains([]string{"42", "4d", "64"}, id[:2]) && id[profileDigits:] >= h264.ProfileLevelID[profileDigits:]
}

// answerFeedback repeats the offered rtcp-fb lines that we know, unchanged (RFC 4585 4.2).
func answerFeedback(m *description.Media, payloadType uint8) []string {
	return slices.DeleteFunc(m.FeedbackFor(payloadType), func(value string) bool {
		_, kind, _ := strings.Cut(value, " ")
		return !strings.HasPrefix(kind, "trr-int ") && !slices.Contains(allFeedback, "* "+kind)
	})
}
