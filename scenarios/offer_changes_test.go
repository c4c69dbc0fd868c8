package scenarios_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// offerChange turns a legal offer into another legal one.
type offerChange struct {
	name  string
	apply func(*rand.Rand, *sdp.Description) sdp.Lines
}

// ofStreams changes the streams that have a port: all of them, or those of one kind.
func ofStreams(name string, change func(*sdp.Media) sdp.Lines) offerChange {
	return offerChange{name, func(r *rand.Rand, d *sdp.Description) sdp.Lines {
		only := []sdp.Kind{"", "", sdp.Audio, sdp.Video}[r.IntN(4)]
		if _, has := d.First(only); !has {
			only = ""
		}
		return d.Rewrite(func(m *sdp.Media) sdp.Lines {
			if m.Removed() || only != "" && m.Kind != only {
				return m.Lines
			}
			return change(m)
		})
	}}
}

func withDirection(d sdp.Direction) offerChange {
	return ofStreams(string(d), func(m *sdp.Media) sdp.Lines { return m.WithDirection(d) })
}

func withProfile(proto string, lines ...string) offerChange {
	return ofStreams(proto, func(m *sdp.Media) sdp.Lines {
		return m.Replace("m=", strings.Replace(m.Lines[0].String(), m.Proto, proto, 1)).Without("a=tcap", "a=pcfg").With(lines...)
	})
}

func withStream(lines ...string) offerChange {
	return offerChange{"also " + lines[0], func(_ *rand.Rand, d *sdp.Description) sdp.Lines { return d.Lines.With(lines...) }}
}

// withFirstFormat puts a payload type ahead of the others in the streams of a kind.
func withFirstFormat(kind sdp.Kind, pt int, encoding, params string) offerChange {
	number := strconv.Itoa(pt)
	return ofStreams("first "+encoding+" "+params, func(m *sdp.Media) sdp.Lines {
		if _, taken := m.Format(uint8(pt)); m.Kind != kind || taken {
			return m.Lines
		}
		lines := m.Replace("m=", strings.Replace(m.Lines[0].String(), m.Proto, m.Proto+" "+number, 1)).With("a=rtpmap:" + number + " " + encoding)
		if params == "" {
			return lines
		}
		return lines.With("a=fmtp:" + number + " " + params)
	})
}

// withParameter sets an fmtp parameter of every payload type of some codecs.
func withParameter(name, value string, codecs ...sdp.Codec) offerChange {
	return ofStreams(name+"="+value, func(m *sdp.Media) sdp.Lines {
		lines := m.Lines
		for _, f := range m.Formats() {
			if prefix := "a=fmtp:" + strconv.Itoa(int(f.PayloadType)) + " "; slices.Contains(codecs, f.Codec) {
				params := slices.DeleteFunc(slices.Clone(f.Params), func(p sdp.Param) bool { return p.Name == name })
				lines = lines.Replace(prefix, prefix+append(params, sdp.Param{Name: name, Value: value}).String())
			}
		}
		return lines
	})
}

func withPreconditions(name string, lines ...string) offerChange {
	return ofStreams(name, func(m *sdp.Media) sdp.Lines { return m.Without("a=curr:", "a=des:", "a=conf:").With(lines...) })
}

func withText(name string, pairs ...string) offerChange {
	return offerChange{name, func(_ *rand.Rand, d *sdp.Description) sdp.Lines {
		lines := slices.Clone(d.Lines)
		for i, l := range lines {
			lines[i] = sdp.NewLine(strings.NewReplacer(pairs...).Replace(l.String()))
		}
		return lines
	}}
}

var offerChanges = []offerChange{
	withDirection(sdp.SendOnly), withDirection(sdp.RecvOnly), withDirection(sdp.Inactive),
	{"a direction for the session", func(r *rand.Rand, d *sdp.Description) sdp.Lines {
		lines := slices.DeleteFunc(slices.Clone(d.Lines), sdp.Line.IsDirection)
		at := slices.IndexFunc(lines, func(l sdp.Line) bool { return l.Type == 'm' })
		return slices.Insert(lines, at, sdp.NewLine("a="+[]string{"sendonly", "recvonly", "inactive"}[r.IntN(3)]))
	}},
	{"c=0.0.0.0", func(_ *rand.Rand, d *sdp.Description) sdp.Lines { return d.Lines.Replace("c=", "c=IN IP4 0.0.0.0") }},
	{"c= in each stream", func(_ *rand.Rand, d *sdp.Description) sdp.Lines {
		c, shared := d.Session.First('c')
		if !shared {
			return d.Lines
		}
		lines := d.Session.Without("c=")
		for _, m := range d.Media {
			lines = slices.Concat(lines, m.Lines[:1], sdp.Lines{c}, m.Lines[1:].Without("c="))
		}
		return lines
	}},
	withText("a start and a stop time", "t=0 0", "t=3900000000 3999999999"),

	withProfile("RTP/AVPF"), withProfile("RTP/AVP"), withProfile("RTP/AVP", "a=tcap:3 RTP/SAVPF RTP/AVPF", "a=pcfg:7 t=3|4"),
	withProfile("RTP/SAVP", "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwd"),

	ofStreams("port 0", func(m *sdp.Media) sdp.Lines { return m.WithPort(0) }),
	ofStreams("port 0 and no attributes", func(m *sdp.Media) sdp.Lines { return m.WithPort(0).Without("a=", "b=") }),
	withStream("m=text 7000 RTP/AVP 112", "c=IN IP4 192.0.2.9", "a=rtpmap:112 t140/1000"),
	withStream("m=message 7002 TCP/MSRP *", "c=IN IP4 192.0.2.9", "a=accept-types:text/plain"),
	withStream("m=image 0 udptl t38"),
	withStream("m=audio 7004 RTP/AVP 0 8", "c=IN IP4 192.0.2.9"),
	withStream("m=audio 7006 RTP/AVP 96", "c=IN IP4 192.0.2.9", "a=rtpmap:96 AMR/8000", "a=fmtp:96 max-red=0", "a=sendonly"),
	withStream("m=video 7008 RTP/AVPF 96", "c=IN IP4 192.0.2.9", "a=rtpmap:96 H265/90000"),

	withFirstFormat(sdp.Audio, 8, "PCMA/8000", ""),
	withFirstFormat(sdp.Audio, 120, "opus/48000/2", "useinbandfec=1"),
	withFirstFormat(sdp.Audio, 121, "AMR-WB/16000/2", "max-red=0"),
	withFirstFormat(sdp.Audio, 122, "AMR-WB/16000", "octet-align=1; crc=1; max-red=0"),
	withFirstFormat(sdp.Audio, 123, "AMR/8000/1", "octet-align=1;mode-set=7;max-red=0"),
	withFirstFormat(sdp.Audio, 124, "EVS/16000", "br-send=9.6-24.4; br-recv=13.2; bw=swb; dtx=0"),
	withFirstFormat(sdp.Video, 125, "H264/90000", "profile-level-id=640c1f; packetization-mode=1; sprop-parameter-sets=Z2QMH6w=,aO48sA=="),
	withFirstFormat(sdp.Video, 126, "H264/90000", "profile-level-id=42e00c; packetization-mode=2"),
	withFirstFormat(sdp.Video, 127, "H264/90000", ""),
	withParameter("octet-align", "1", sdp.AMR, sdp.AMRWB), withParameter("mode-set", "0,2", sdp.AMR, sdp.AMRWB, sdp.EVS),
	withParameter("robust-sorting", "1", sdp.AMR, sdp.AMRWB), withParameter("profile-level-id", "4D401F", sdp.H264),
	withText("other spellings", "AMR", "amr", "EVS", "evs", "H264", "h264", "; ", ";", "max-red", "MAX-RED"),
	ofStreams("no fmtp", func(m *sdp.Media) sdp.Lines { return m.Without("a=fmtp:") }),

	withPreconditions("no preconditions"),
	withPreconditions("resources pending",
		"a=curr:qos local none", "a=curr:qos remote none", "a=des:qos mandatory local sendrecv", "a=des:qos optional remote sendrecv"),
	withPreconditions("resources ready",
		"a=curr:qos local sendrecv", "a=curr:qos remote none", "a=des:qos mandatory local sendrecv", "a=des:qos mandatory remote sendrecv"),
	withPreconditions("resources one way", "a=curr:qos local send", "a=curr:qos remote none",
		"a=des:qos mandatory local send", "a=des:qos optional local recv", "a=des:qos none remote sendrecv"),
	withPreconditions("end-to-end preconditions", "a=curr:qos e2e none", "a=des:qos optional e2e sendrecv"),

	ofStreams("no RTCP bandwidths", func(m *sdp.Media) sdp.Lines { return m.Without("b=RS:", "b=RR:") }),
	ofStreams("RTCP off", func(m *sdp.Media) sdp.Lines { return m.Replace("b=RS:", "b=RS:0").Replace("b=RR:", "b=RR:0") }),
	ofStreams("lines of its own", func(m *sdp.Media) sdp.Lines {
		return m.With("a=rtcp:7011", "a=rtcp-mux", "a=ssrc:1 cname:x", "a=x-unknown")
	}),
}
