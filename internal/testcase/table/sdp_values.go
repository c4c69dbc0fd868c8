package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// errLeftOut says that a row has nothing to say about this offer.
var errLeftOut = errors.New("left out")

// The RTP profiles that the SS plays.
const (
	avp  = "RTP/AVP"
	avpf = "RTP/AVPF"
)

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

// lineValues fills in SDPValues for one row, and leaves other names to the scope.
type lineValues struct {
	draft   *sdpDraft
	row     *SDPRow
	section *section
	err     error
}

func (v *lineValues) Values(name string) Values {
	if _, own := SDPValues[name]; !own {
		return v.draft.scope.Values(name)
	}
	value, err := v.value(name)
	if err != nil {
		v.err = err
		return Values{}
	}
	return Only(value)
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
		if v.row.Key == "b=RS" || v.row.Key == "b=RR" {
			return copiedBandwidth(theirs, v.row.Key[len("b="):])
		}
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
		return theirs.Preconditions()[sdp.Local].Current.Reverse().String(), nil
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
	case name == "h264-answer" && len(h264Answer(chosen.Params)) == 0:
		return "", errLeftOut
	case name == "h264-answer":
		return h264Answer(chosen.Params).String(), nil
	}
	return strconv.Itoa(int(chosen.PayloadType)), nil
}
