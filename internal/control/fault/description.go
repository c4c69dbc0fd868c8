package fault

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

var descriptionFaults = []*Fault{
	{
		Name: "ignore-hold", Description: "Overlooks sendonly and inactive in an offer: it answers sendrecv, and goes on sending.",
		shownBy: []string{"offer-answer.direction", "sdp.*.direction", "effect.held", "media.rtp-on-hold"}, offer: overlookHold,
	},
	{
		Name: "stale-sdp-version", Description: "Changes its SDP without raising the version in o=.",
		shownBy: []string{"offer-answer.version", "sdp.session.o"},
		message: changeOrigin(func(now *sdp.Origin, before sdp.Origin) { now.Version = before.Version }),
	},
	{
		Name: "new-sdp-session", Description: "Gives each changed SDP a new session id in o=.",
		shownBy: []string{"offer-answer.origin", "sdp.session.o"},
		message: changeOrigin(func(now *sdp.Origin, before sdp.Origin) {
			if now.SessionID = before.SessionID; now.Version != before.Version {
				now.SessionID = string(sdp.Decimal(before.SessionID).Next())
			}
		}),
	},
	{
		Name: "rr-zero", Description: "Says b=RR:0, which leaves no bandwidth for RTCP from a party that sends no RTP.",
		shownBy: []string{"rtcp-bandwidth.rr", "sdp.*.b-rr", "media.rtcp-when-off", "media.rtcp-bandwidth"},
		message: zeroRR,
	},
	{
		Name: "no-bandwidth", Description: "States no b=AS for its streams, so that the network cannot size a bearer.",
		shownBy: []string{"sdp.*b-as", "sdp.stream-bandwidth"}, message: dropLines("b=AS:"),
	},
	{
		Name: "drop-fmtp", Description: "Leaves the fmtp lines out of its SDP.",
		shownBy: []string{"sdp.*.fmtp*", "codec.max-red", "amr.*", "h264.*", "evs.*"}, message: dropLines("a=fmtp:"),
	},
	{
		Name: "drop-rtpmap", Description: "Lists dynamic payload types without their rtpmap lines.",
		shownBy: []string{"sdp.rtpmap-missing", "sdp.*.rtpmap*"}, message: dropLines("a=rtpmap:"),
	},
	{
		Name: "wrong-clock-rate", Description: "Declares AMR-WB and EVS at 8000 Hz.",
		shownBy: []string{"codec.clock-rate", "sdp.*.rtpmap*"},
		message: replaceInStreams(strings.NewReplacer("AMR-WB/16000", "AMR-WB/8000", "EVS/16000", "EVS/8000")),
	},
	{
		Name: "keep-video", Description: "Keeps its video port when the video is to be removed.",
		shownBy: []string{"offer-answer.port-zero", "effect.video-removed", "sdp.video.m"}, message: keepVideo,
	},
	{
		Name: "drop-removed-stream", Description: "Deletes the m= line of a removed stream, rather than giving it port 0.",
		shownBy: []string{"offer-answer.streams", "offer-answer.streams-kept", "sdp.*.m"},
		message: func(o *outgoing) bool {
			return o.sdp != nil && o.setSDP(o.sdp.Rewrite(func(m *sdp.Media) sdp.Lines {
				if m.Removed() {
					return nil
				}
				return m.Lines
			}))
		},
	},
	{
		Name: "no-remote-precondition", Description: "States preconditions for its own side only.",
		shownBy: []string{"precondition.table", "sdp.*.curr*", "sdp.*.des*"},
		message: func(o *outgoing) bool {
			return o.eachStream(func(m *sdp.Media) sdp.Lines {
				return slices.DeleteFunc(slices.Clone(m.Lines), func(l sdp.Line) bool {
					p, ok := l.Precondition()
					return ok && p.Segment == sdp.Remote
				})
			})
		},
	},
	{
		Name: "no-precondition-update", Description: "Never sends the UPDATE that says its resources are ready.",
		withholds: "UPDATE",
		message: func(o *outgoing) bool {
			return o.Method == "UPDATE" && o.HasToken("Require", "precondition") && o.send()
		},
	},
}

// zeroRR keeps clear of what is lawful: a speech call may turn RTCP off with RS and RR both 0 (TS 26.114 7.3.1).
// There RS gets RR's value, as when the two are mixed up.
func zeroRR(o *outgoing) bool {
	return o.eachStream(func(m *sdp.Media) sdp.Lines {
		lines := m.Replace("b=RR:", "b=RR:0")
		if rr, _ := m.Find('b', "RR"); len(o.sdp.Media) == 1 && rr.Arg() != "0" {
			return lines.Replace("b=RS:0", "b=RS:"+rr.Arg())
		}
		return lines
	})
}

func overlookHold(body []byte) ([]byte, bool) {
	d, err := sdp.Parse(body)
	if err != nil {
		return body, false
	}
	read := d.Lines.Without("a="+string(sdp.SendOnly), "a="+string(sdp.Inactive))
	return read.Bytes(), len(read) < len(d.Lines)
}

func changeOrigin(change func(now *sdp.Origin, before sdp.Origin)) func(*outgoing) bool {
	return func(o *outgoing) bool {
		earlier := o.earlierSDP()
		if earlier == nil {
			return false
		}
		now, _ := o.sdp.Origin()
		before, _ := earlier.Origin()
		change(&now, before)
		return o.setSDP(o.sdp.Lines.Replace("o=", "o="+now.String()))
	}
}

func dropLines(prefix string) func(*outgoing) bool {
	return func(o *outgoing) bool {
		return o.eachStream(func(m *sdp.Media) sdp.Lines { return m.Without(prefix) })
	}
}

func replaceInStreams(r *strings.Replacer) func(*outgoing) bool {
	return func(o *outgoing) bool {
		return o.eachStream(func(m *sdp.Media) sdp.Lines {
			lines := slices.Clone(m.Lines)
			for i := range lines {
				lines[i].Value = r.Replace(lines[i].Value)
			}
			return lines
		})
	}
}

func keepVideo(o *outgoing) bool {
	earlier := o.earlierSDP()
	return earlier != nil && o.setSDP(o.sdp.Rewrite(func(m *sdp.Media) sdp.Lines {
		if m.Kind == sdp.Video && m.Removed() && m.Index < len(earlier.Media) {
			if was := earlier.Media[m.Index]; !was.Removed() {
				return was.Lines
			}
		}
		return m.Lines
	}))
}
