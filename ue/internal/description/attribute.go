package description

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// To pion an attribute is a name and a text. This file reads the texts.

// staticAudio are the payload types of RFC 3551 table 4 that a phone meets. All have a clock rate of 8000.
var staticAudio = map[uint8]sdp.Codec{0: "PCMU", 3: "GSM", 4: "G723", 8: "PCMA", 9: "G722", 13: "CN", 18: "G729"}

// knownCodecs are spelled this way, whatever their case on the wire.
var knownCodecs = []sdp.Codec{sdp.AMR, sdp.AMRWB, sdp.EVS, sdp.H264, sdp.TelephoneEvent}

func (m *Media) readFormats() (formats []sdp.Format) {
	rtpmaps, fmtps := m.Attributes("rtpmap"), m.Attributes("fmtp")
	for _, text := range m.Payloads {
		n, err := strconv.ParseUint(text, 10, 7)
		f := sdp.Format{PayloadType: uint8(n)}
		if err != nil || slices.ContainsFunc(formats, func(other sdp.Format) bool { return other.PayloadType == f.PayloadType }) {
			continue
		}
		if encoding, found := valueFor(rtpmaps, f.PayloadType); found {
			readEncoding(&f, encoding)
		} else if codec, static := staticAudio[f.PayloadType]; static {
			f.Codec, f.ClockRate = codec, 8000
		}
		if params, found := valueFor(fmtps, f.PayloadType); found {
			f.Params = readParams(params)
		}
		formats = append(formats, f)
	}
	return formats
}

// valueFor returns the rest of the first value that starts with a payload type.
func valueFor(values []string, payloadType uint8) (string, bool) {
	wanted := strconv.Itoa(int(payloadType))
	for _, value := range values {
		if digits, rest := cutWord(value); digits == wanted {
			return rest, true
		}
	}
	return "", false
}

func readEncoding(f *sdp.Format, encoding string) {
	name, rest, _ := strings.Cut(encoding, "/")
	rate, channels, _ := strings.Cut(rest, "/")
	f.Codec, f.ClockRate, f.Channels = sdp.Codec(name), number(rate), number(channels)
	if i := slices.IndexFunc(knownCodecs, f.Codec.Is); i >= 0 {
		f.Codec = knownCodecs[i]
	}
}

// readParams takes a parameter without a value, such as "0-15", as all name.
func readParams(text string) (params sdp.Params) {
	for param := range strings.SplitSeq(text, ";") {
		name, value, _ := strings.Cut(param, "=")
		if name = strings.ToLower(strings.TrimSpace(name)); name != "" {
			params = append(params, sdp.Param{Name: name, Value: strings.TrimSpace(value)})
		}
	}
	return params
}

// FeedbackFor returns the a=rtcp-fb values that hold for a payload type, as they were written (RFC 4585 4.2).
func (m *Media) FeedbackFor(payloadType uint8) []string {
	return slices.DeleteFunc(m.Attributes("rtcp-fb"), func(value string) bool {
		target, _ := cutWord(value)
		return target != "*" && target != strconv.Itoa(int(payloadType))
	})
}

func (m *Media) feedback(payloadType uint8) (f sdp.Feedback) {
	for _, value := range m.FeedbackFor(payloadType) {
		words := append(strings.Fields(value), "", "")
		switch kind, detail := words[1], words[2]; kind {
		case "nack":
			f.NACK, f.PLI = f.NACK || detail == "", f.PLI || detail == "pli"
		case "ccm":
			f.FIR, f.TMMBR = f.FIR || detail == "fir", f.TMMBR || detail == "tmmbr"
		case "trr-int":
			f.TRRInterval = milliseconds(detail)
		}
	}
	return f
}

// The words of RFC 3312 4.
var (
	flows     = map[string]sdp.Flow{"none": sdp.FlowNone, "send": sdp.FlowSend, "recv": sdp.FlowRecv, "sendrecv": sdp.FlowSendRecv}
	segments  = map[string]sdp.Segment{"local": sdp.Local, "remote": sdp.Remote, "e2e": sdp.EndToEnd}
	strengths = map[string]sdp.Strength{
		"none": sdp.StrengthNone, "optional": sdp.Optional, "mandatory": sdp.Mandatory, "failure": sdp.Failure, "unknown": sdp.Unknown,
	}
)

// Preconditions reads the section's well-formed qos lines.
func (m *Media) Preconditions() (table sdp.Preconditions) {
	for _, a := range m.section.Attributes {
		if a.Key != "curr" && a.Key != "des" && a.Key != "conf" {
			continue
		}
		words := strings.Fields(strings.ToLower(a.Value))
		if len(words) < 3 || words[0] != "qos" {
			continue
		}
		strength, hasStrength := strengths[words[1]]
		segment, hasSegment := segments[words[len(words)-2]]
		flow, hasFlow := flows[words[len(words)-1]]
		switch status := &table[segment]; {
		case !hasSegment || !hasFlow:
		case a.Key == "curr" && len(words) == 3:
			status.Current, status.HasCurrent = status.Current|flow, true
		case a.Key == "conf" && len(words) == 3:
			status.Confirm |= flow
		case a.Key == "des" && len(words) == 4 && hasStrength:
			desire(status, strength, flow)
		}
	}
	return table
}

// ForeignPrecondition is a mandatory precondition of a type other than qos, as the description's author sees it.
type ForeignPrecondition struct {
	Type             string
	Segment          sdp.Segment
	Desired, Current sdp.Flow
}

// Met reports whether the author says that it holds.
func (p ForeignPrecondition) Met() bool { return p.Current.Covers(p.Desired) }

// ForeignPreconditions reads them from the section's well-formed lines.
func (m *Media) ForeignPreconditions() (found []ForeignPrecondition) {
	const limit = 16
	for _, value := range m.Attributes("des") {
		words := strings.Fields(strings.ToLower(value))
		if len(words) != 4 || words[0] == "qos" || strengths[words[1]] != sdp.Mandatory || len(found) == limit {
			continue
		}
		segment, hasSegment := segments[words[2]]
		p := ForeignPrecondition{Type: words[0], Segment: segment, Desired: flows[words[3]]}
		for _, status := range m.Attributes("curr") {
			if now := strings.Fields(strings.ToLower(status)); len(now) == 3 && now[0] == p.Type && now[1] == words[2] {
				p.Current |= flows[now[2]]
			}
		}
		if hasSegment && p.Desired != sdp.FlowNone {
			found = append(found, p)
		}
	}
	return found
}

func desire(status *sdp.Status, strength sdp.Strength, flow sdp.Flow) {
	status.HasDesired = true
	if flow.Covers(sdp.FlowSend) {
		status.Send = strength
	}
	if flow.Covers(sdp.FlowRecv) {
		status.Recv = strength
	}
}

// HasActualConfig reports whether an answer takes one of the offer's potential configurations (RFC 5939 3.5.2).
func (m *Media) HasActualConfig() bool {
	config, _ := cutWord(m.attribute("acfg"))
	return number(config) > 0
}

// ConfigFor returns the numbers of the most preferred potential configuration that offers a protocol,
// as an answer cites them in "a=acfg:config t=transport" (RFC 5939 3.5.1).
func (m *Media) ConfigFor(proto string) (config, transport int, ok bool) {
	capabilities := m.transportsOf(proto)
	for _, value := range m.Attributes("pcfg") {
		digits, lists := cutWord(value)
		for list := range strings.FieldsSeq(lists) {
			alternatives, isTransport := strings.CutPrefix(list, "t=")
			for alternative := range strings.SplitSeq(alternatives, "|") {
				if n, t := number(digits), number(alternative); isTransport && n > 0 && capabilities[t] && (!ok || n < config) {
					config, transport, ok = n, t, true
				}
			}
		}
	}
	return config, transport, ok
}

// transportsOf returns the numbers that the tcap lines of the section and the session give a protocol.
func (m *Media) transportsOf(proto string) map[int]bool {
	numbers := map[int]bool{}
	for _, value := range append(m.Attributes("tcap"), attributeValues(m.session.Attributes, "tcap")...) {
		first, protos := cutWord(value)
		for i, p := range strings.Fields(protos) {
			if p == proto && number(first) > 0 {
				numbers[number(first)+i] = true
			}
		}
	}
	return numbers
}
