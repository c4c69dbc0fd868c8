package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// errLeftOut says that a row has nothing to say about this offer.
var errLeftOut = errors.New("left out")

const avpf = "RTP/AVPF"

// text fills in the placeholders of one row.
func (d *sdpDraft) text(r *SDPRow, s *section) (string, error) {
	if r.Want.Kind == Copied {
		line, ok := copiedLine(r, d.scope)
		if !ok {
			return "", errors.New("the earlier message has no such line")
		}
		return line.String(), nil
	}
	if r.Key == KeyRTPMap {
		s.chosen = sdp.Format{}
		if r.Want.Pattern.uses("pt") {
			return d.chooseFormat(r, s)
		}
	}
	v := &d.values
	*v = lineValues{draft: d, row: r, section: s}
	text, err := r.Want.Pattern.expand(v)
	if v.err != nil {
		return "", v.err
	}
	return text, err
}

func (p Pattern) uses(name string) bool {
	return slices.ContainsFunc(p, func(piece Piece) bool { return piece.Kind == Variable && piece.Text == name })
}

// chooseFormat takes the first of the row's encodings that the UE offered, bandwidth-efficient if there is a choice.
func (d *sdpDraft) chooseFormat(r *SDPRow, s *section) (string, error) {
	theirs := d.theirs(s)
	if theirs == nil {
		return "", errors.New("(pt) needs an SDP from the UE, and there is none")
	}
	for _, encoding := range r.encodings.texts(d.scope) {
		var fitting []sdp.Format
		for _, f := range theirs.Formats() {
			if strings.EqualFold(strings.TrimSuffix(f.Encoding(), "/1"), strings.TrimSuffix(encoding, "/1")) {
				fitting = append(fitting, f)
			}
		}
		if len(fitting) > 0 {
			s.chosen = d.prefer(s, fitting)
			return "a=rtpmap:" + strconv.Itoa(int(s.chosen.PayloadType)) + " " + encoding, nil
		}
	}
	if strings.Contains(r.Text, string(sdp.TelephoneEvent)) {
		return "", errLeftOut // an offer may do without (GSMA IR.92 3.3)
	}
	return "", fmt.Errorf("the UE offered no %s", r.Encoding())
}

// prefer picks among offered formats: the one in use, else the first with the AMR framing that the SS is set to.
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
		if f.SameEncoding(formats[0]) && (f.Params.Or("octet-align", "0") == "1") == d.OctetAlign {
			return f
		}
	}
	return formats[0]
}

// amrParams returns what an AMR fmtp line needs beyond its row: an answer repeats the offer's framing and
// mode set (RFC 4867 8.3.1), and an offer asks for octet alignment if the SS is set so.
func (d *sdpDraft) amrParams(s *section, fmtp sdp.Line) string {
	var needed sdp.Params
	switch {
	case s.chosen.Codec == sdp.AMR || s.chosen.Codec == sdp.AMRWB:
		needed = s.chosen.Params
	case d.OctetAlign && !d.Answering && strings.Contains(fmtp.Value, "mode-change-capability"):
		needed = sdp.Params{{Name: "octet-align", Value: "1"}}
	}
	more := ""
	for _, p := range needed {
		if (p.Name == "octet-align" || p.Name == "mode-set") && !strings.Contains(fmtp.Value, p.Name) {
			more += "; " + p.Name + "=" + p.Value
		}
	}
	return more
}

// lineValues fills in SDPValues for one row, and leaves other names to the scope.
type lineValues struct {
	draft   *sdpDraft
	row     *SDPRow
	section *section
	err     error
	last    [1]string // expand is done with one value before it asks for the next
}

func (v *lineValues) Values(name string) []string {
	if _, own := SDPValues[name]; !own {
		return v.draft.scope.Values(name)
	}
	value, err := v.value(name)
	if err != nil {
		v.err = err
		return nil
	}
	v.last[0] = value
	return v.last[:]
}

func (v *lineValues) value(name string) (string, error) {
	switch name {
	case "sess-version":
		return markVersion, nil
	case "fmt":
		return markFormats, nil
	case "sum":
		return markSum, nil
	case "port":
		return v.draft.port(v.section)
	case "pt", "evs-answer", "h264-answer":
		return formatValue(name, v.section.chosen)
	}
	if v.draft.Theirs == nil {
		return "", fmt.Errorf("(%s) needs an SDP from the UE, and there is none", name)
	}
	if name == "copy" {
		return v.copied()
	}
	theirs := v.draft.theirs(v.section)
	if theirs == nil {
		return "", fmt.Errorf("(%s) needs this stream in the UE's SDP", name)
	}
	return streamValue(name, theirs)
}

func (d *sdpDraft) port(s *section) (string, error) {
	if theirs := d.theirs(s); d.Answering && theirs != nil && theirs.Removed() {
		return "0", nil // RFC 3264 8.2
	}
	port, err := d.Port(s.index)
	return strconv.Itoa(int(port)), err
}

func (v *lineValues) copied() (string, error) {
	if v.row.Key == KeyFMTP {
		if len(v.section.chosen.Params) == 0 {
			return "", errLeftOut
		}
		return v.section.chosen.Params.String(), nil
	}
	lines := v.draft.Theirs.Session
	if theirs := v.draft.theirs(v.section); theirs != nil {
		lines = theirs.Lines
	}
	switch i := slices.IndexFunc(lines, v.row.isAbout); {
	case i < 0:
		return "", errLeftOut
	case len(v.row.Key) == 1:
		return lines[i].Value, nil
	default:
		return lines[i].Arg(), nil
	}
}

func streamValue(name string, theirs *sdp.Media) (string, error) {
	config, transport, potential := theirs.ConfigFor(avpf)
	switch {
	case name == "ue-status":
		return theirs.Preconditions()[sdp.Local].Current.String(), nil
	case name == "profile" && potential:
		return avpf, nil
	case name == "profile", name == "offered-profile":
		return theirs.Proto, nil
	case potential:
		return fmt.Sprintf("%d t=%d", config, transport), nil
	}
	return "", errLeftOut
}

func formatValue(name string, chosen sdp.Format) (string, error) {
	switch {
	case chosen.Codec == "":
		return "", errLeftOut // as its rtpmap row was
	case name == "evs-answer":
		return evsAnswer(chosen.Params).String(), nil
	case name == "h264-answer":
		return h264Answer(chosen.Params).String(), nil
	}
	return strconv.Itoa(int(chosen.PayloadType)), nil
}

// evsAnswer takes the offered configuration as it is. Those that end at 13.2 kbit/s (A1, B0, B1)
// limit AMR-WB IO to match (GSMA IR.92 2.4.3.3).
func evsAnswer(offered sdp.Params) sdp.Params {
	answer := only(offered, "br", "bw", "mode-set", "ch-aw-recv", "hf-only")
	if _, limited := offered.Get("mode-set"); !limited && strings.HasSuffix(offered.Or("br", ""), "13.2") {
		answer = append(answer, sdp.Param{Name: "mode-set", Value: "0,1,2"})
	}
	return append(answer, sdp.Param{Name: "max-red", Value: "220"})
}

// h264Answer never echoes parameter sets: they describe what their author sends (RFC 6184 8.2.2).
func h264Answer(offered sdp.Params) sdp.Params {
	return append(only(offered, "packetization-mode", "profile-level-id"), sdp.Param{Name: "sprop-parameter-sets", Value: h264.ParameterSets})
}

func only(params sdp.Params, names ...string) sdp.Params {
	return slices.DeleteFunc(slices.Clone(params), func(p sdp.Param) bool { return !slices.Contains(names, p.Name) })
}
