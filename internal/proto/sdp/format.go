package sdp

import (
	"slices"
	"strconv"
	"strings"
)

// MaxPayloadType is the largest RTP payload type; from FirstDynamic up, a type means nothing without an rtpmap.
const (
	MaxPayloadType = 127
	FirstDynamic   = 96
)

// staticFormats are those of RFC 3551 tables 4 and 5.
var staticFormats = [...]struct {
	codec Codec
	rate  int
}{
	0: {"PCMU", 8000}, 3: {"GSM", 8000}, 4: {"G723", 8000}, 5: {"DVI4", 8000}, 6: {"DVI4", 16000}, 7: {"LPC", 8000},
	8: {"PCMA", 8000}, 9: {"G722", 8000}, 10: {"L16", 44100}, 11: {"L16", 44100}, 12: {"QCELP", 8000}, 13: {"CN", 8000},
	14: {"MPA", 90000}, 15: {"G728", 8000}, 16: {"DVI4", 11025}, 17: {"DVI4", 22050}, 18: {"G729", 8000},
	25: {"CelB", 90000}, 26: {"JPEG", 90000}, 28: {"nv", 90000}, 31: {"H261", 90000}, 32: {"MPV", 90000},
	33: {"MP2T", 90000}, 34: {"H263", 90000},
}

// Formats returns the payload types of the m= line in order, each once. One that is neither static nor
// mapped has no Codec. The caller must not change the result.
func (m *Media) Formats() []Format { return m.formats }

// Format returns one payload type of the m= line.
func (m *Media) Format(payloadType uint8) (Format, bool) {
	if i := indexOf(m.formats, payloadType); i >= 0 {
		return m.formats[i], true
	}
	return Format{}, false
}

// FormatLine returns the "rtpmap" or "fmtp" line of a payload type.
func (m *Media) FormatLine(name string, payloadType uint8) (Line, bool) {
	for l := range m.Attributes(name) {
		if pt, _, ok := CutPayloadType(l.Arg()); ok && pt == payloadType {
			return l, true
		}
	}
	return Line{}, false
}

func indexOf(formats []Format, payloadType uint8) int {
	for i := range formats {
		if formats[i].PayloadType == payloadType {
			return i
		}
	}
	return -1
}

func readFormats(payloads []string, lines Lines) []Format {
	formats := make([]Format, 0, min(len(payloads), MaxPayloadType+1))
	for _, text := range payloads {
		pt, _, ok := CutPayloadType(text)
		if !ok || indexOf(formats, pt) >= 0 {
			continue
		}
		f := Format{PayloadType: pt}
		if int(pt) < len(staticFormats) {
			f.Codec, f.ClockRate = staticFormats[pt].codec, staticFormats[pt].rate
		}
		formats = append(formats, f)
	}
	// Backwards, so that the first of two lines for one type holds.
	for _, l := range slices.Backward(lines) {
		isMap := l.Is('a', "rtpmap")
		if !isMap && !l.Is('a', "fmtp") {
			continue
		}
		pt, rest, ok := CutPayloadType(l.Arg())
		switch i := indexOf(formats, pt); {
		case !ok || i < 0:
		case isMap:
			formats[i].readEncoding(rest)
		default:
			formats[i].Params = ParseParams(rest)
		}
	}
	return formats
}

// CutPayloadType cuts the payload type off the Arg of an rtpmap, fmtp or rtcp-fb line.
func CutPayloadType(arg string) (payloadType uint8, rest string, ok bool) {
	digits, rest := cutWord(arg)
	n, ok := Number(digits)
	if !ok || n > MaxPayloadType {
		return 0, rest, false
	}
	return uint8(n), rest, true
}

func (f *Format) readEncoding(s string) {
	name, s, _ := strings.Cut(s, "/")
	rate, channels, _ := strings.Cut(s, "/")
	f.Codec = Codec(name)
	f.ClockRate, _ = Number(rate)
	f.Channels, _ = Number(channels)
	for _, known := range [...]Codec{AMR, AMRWB, EVS, H264, TelephoneEvent} {
		if known.Is(f.Codec) {
			f.Codec = known
		}
	}
}

// Is compares encoding names without regard to case.
func (c Codec) Is(o Codec) bool { return len(c) == len(o) && strings.EqualFold(string(c), string(o)) }

// IsAuxiliary reports whether the encoding only goes along with a codec: events, comfort noise, repair.
func (c Codec) IsAuxiliary() bool {
	return slices.ContainsFunc(auxiliaries, c.Is)
}

var auxiliaries = []Codec{TelephoneEvent, "CN", "red", "rtx", "ulpfec", "flexfec", "tone"}

// Encoding is the format as an rtpmap names it: "AMR-WB/16000/1".
func (f Format) Encoding() string {
	s := string(f.Codec) + "/" + strconv.Itoa(f.ClockRate)
	if f.Channels > 0 {
		s += "/" + strconv.Itoa(f.Channels)
	}
	return s
}

// SameEncoding reports whether two formats have one codec and clock rate.
func (f Format) SameEncoding(o Format) bool {
	return f.Codec != "" && f.Codec.Is(o.Codec) && f.ClockRate == o.ClockRate
}

// ParseParams reads the parameters of an fmtp line. Each is split at its first equals sign;
// one without, such as "0-15", is all Name.
func ParseParams(s string) Params {
	params := make(Params, 0, strings.Count(s, ";")+1)
	for text := range strings.SplitSeq(s, ";") {
		name, value, _ := strings.Cut(text, "=")
		if name = strings.TrimSpace(name); name != "" {
			params = append(params, Param{strings.ToLower(name), strings.TrimSpace(value)})
		}
	}
	return params
}

// Or returns the value of a parameter, or the default that its absence stands for.
func (ps Params) Or(name, absent string) string {
	if value, ok := ps.Get(name); ok {
		return value
	}
	return absent
}

// String writes the parameters as in an fmtp line.
func (ps Params) String() string {
	texts := make([]string, len(ps))
	for i, p := range ps {
		if texts[i] = p.Name; p.Value != "" {
			texts[i] += "=" + p.Value
		}
	}
	return strings.Join(texts, "; ")
}
