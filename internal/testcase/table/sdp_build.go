package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// SDPValues are the placeholders that only an SDP table of the SS has, each with its meaning.
var SDPValues = map[string]string{
	"sess-version":    "the version of the SS's last SDP, plus one if anything else changed",
	"port":            "the SS's RTP port for this stream",
	"profile":         "the offer's RTP profile, or RTP/AVPF where the offer has that as a potential configuration",
	"offered-profile": "the RTP profile on the offer's m= line",
	"fmt":             "the payload types of this stream's rtpmap rows; without any, those of the UE's last SDP",
	"pt":              "the payload type under which the UE offered this codec, in its last SDP or, for an offer of the SS, in its first; in fmtp, that of the rtpmap row before it",
	"copy":            "the value of the same line in the UE's last SDP; if it has none, the row is left out",
	"sum":             "the sum of b=AS over the streams that are not removed",
	"acfg":            "the numbers of the offer's potential configuration for RTP/AVPF; if it has none, the row is left out",
	"evs-answer":      "the offered br and bw, with mode-set=0,1,2 where GSMA IR.92 2.4.3.3 has it",
	"h264-answer":     "the offered packetization mode and profile, with the SS's own parameter sets if they are of that profile and level",
	"ue-status":       "the direction in the a=curr:qos local line of the UE's last SDP, as the SS sees it",
}

// Negotiation is what the SS knows of a call's descriptions as it builds the next.
type Negotiation struct {
	Last       *sdp.Description // the SS's; nil before the first
	Theirs     *sdp.Description // the UE's last
	TheirFirst *sdp.Description // the UE's first in the call
	Answering  bool             // Theirs is an offer that awaits its answer
	Streams    []sdp.Stream     // as agreed, with the SS as Local
	// Port returns the SS's RTP port for an m= line.
	Port func(index int) (uint16, error)
	// OctetAlign makes the SS offer AMR octet-aligned.
	OctetAlign bool
	// Unexpected says that the UE has failed, so that its offer may be none that the rows were written for.
	// An answer then follows the offer's direction, even against a row.
	Unexpected bool
}

// Built is a description, and the row behind each of its lines; nil for a line that came from the base.
type Built struct {
	Bytes []byte
	Rows  []*Row
}

// These marks stand for what is known only once every row has been applied.
const (
	markVersion = "\x00version"
	markFormats = "\x00fmt"
	markSum     = "\x00sum"
)

// firstVersion is the o= version of the SS's first description in every clause.
const firstVersion = "1111111111"

// Build writes the description that the rows give.
func (t *SDP) Build(n Negotiation, s Scope) (Built, *RowError) {
	d, err := newDraft(t.Base, n, s)
	if err != nil {
		return Built{}, &RowError{Row: &Row{Text: "based-on: " + string(t.Base)}, Err: err}
	}
	var room [usualRows]Truth
	for i, applies := range t.Decide(s, room[:0]) {
		// An m= row opens its section even if a later one then takes its place.
		if r := t.Rows[i]; applies != True && (r.Key != KeyMedia || r.Defect != "" || r.If.Decide(s) != True) {
			continue
		}
		if err := d.apply(t.Rows[i]); err != nil {
			return Built{}, &RowError{&t.Rows[i].Row, err}
		}
	}
	// A stream goes with its m= line, where a row took that away or had none to give.
	d.streams = slices.DeleteFunc(d.streams, func(s *section) bool { return len(s.lines) == 0 || s.lines[0].Type != 'm' })
	if d.Answering {
		if err := d.fitToOffer(); err != nil {
			return Built{}, &RowError{Row: &Row{Text: "the answer"}, Err: err}
		}
	}
	return d.finish(), nil
}

type sdpDraft struct {
	Negotiation
	scope   Scope
	based   bool
	session section
	streams []*section
	values  lineValues // of the row at hand
}

type section struct {
	index int
	kind  sdp.Kind
	lines []draftLine
	// opened marks a stream that a row added, and that the base did not have.
	opened bool
	// chosen is the offered format that the last rtpmap row took.
	chosen sdp.Format
}

// usualLines is the room that a section starts with.
const usualLines = 8

type draftLine struct {
	sdp.Line
	row *Row
}

func (s *section) removed() bool {
	return len(s.lines) > 0 && strings.HasPrefix(s.lines[0].Value, string(s.kind)+" 0 ")
}

func (d *sdpDraft) apply(r *SDPRow) error {
	// A direction ahead of the first m= line of a new description is the session's.
	if r.Section == Session || r.Key == KeyDirection && r.Section == EveryStream && len(d.streams) == 0 {
		return d.put(r, &d.session)
	}
	if r.Section != EveryStream {
		s, err := d.section(r)
		if err != nil {
			return err
		}
		return d.put(r, s)
	}
	for _, s := range d.streams {
		if s.removed() {
			continue
		}
		if err := d.put(r, s); err != nil {
			return err
		}
	}
	return nil
}

// section finds or opens the row's media section. An answer has its sections where the offer has them.
func (d *sdpDraft) section(r *SDPRow) (*section, error) {
	var found *section
	for _, s := range d.streams {
		if s.kind == r.Section && (found == nil || found.removed() && !s.removed()) {
			found = s
		}
	}
	if found != nil {
		return found, nil
	}
	s := &section{index: len(d.streams), kind: r.Section, opened: true}
	if d.Answering {
		offered, ok := d.Theirs.Current(r.Section)
		if !ok {
			return nil, unacceptable("the UE's offer has no " + string(r.Section) + " stream")
		}
		s.index = offered.Index
	}
	if r.Key != KeyMedia {
		return nil, fmt.Errorf("the description has no %s stream", r.Section)
	}
	d.streams = append(d.streams, s)
	return s, nil
}

// theirs is the UE's side of a section, or nil.
func (d *sdpDraft) theirs(s *section) *sdp.Media {
	if d.Theirs == nil || s == &d.session || s.index >= len(d.Theirs.Media) {
		return nil
	}
	return &d.Theirs.Media[s.index]
}

func (d *sdpDraft) put(r *SDPRow, s *section) error {
	if r.Absent {
		s.lines = slices.DeleteFunc(s.lines, func(l draftLine) bool { return r.isAbout(l.Line) })
		return nil
	}
	text, err := d.text(r, s)
	if errors.Is(err, errLeftOut) {
		return nil
	}
	if err != nil {
		return err
	}
	line := draftLine{sdp.NewLine(text), &r.Row}
	if r.Key == KeyFMTP {
		line.Value += d.amrParams(s, line.Line)
	}
	at := slices.IndexFunc(s.lines, func(l draftLine) bool { return r.isAbout(l.Line) && sameSubject(r.Key, l.Line, line.Line) })
	switch {
	case at >= 0:
		s.lines[at] = line
	case d.based && !s.opened && line.IsPrecondition() && !slices.ContainsFunc(s.lines, draftLine.IsPrecondition):
		// A change of status means nothing to a stream without preconditions.
	default:
		s.insert(line)
	}
	return nil
}

// sameSubject tells lines of one key apart where a section may have several.
func sameSubject(key string, a, b sdp.Line) bool {
	if key != KeyRTPMap && key != KeyFMTP {
		return !Repeats(key) || a.Value == b.Value
	}
	ptA, _, _ := strings.Cut(a.Arg(), " ")
	ptB, _, _ := strings.Cut(b.Arg(), " ")
	return ptA == ptB
}

// insert keeps the order of line types that RFC 4566 5 sets.
func (s *section) insert(line draftLine) {
	const order = "vosmiuepcbtrzka"
	rank := strings.IndexByte(order, line.Type)
	at := len(s.lines)
	for at > 0 && rank >= 0 && strings.IndexByte(order, s.lines[at-1].Type) > rank {
		at--
	}
	if s.lines == nil {
		s.lines = make([]draftLine, 0, usualLines)
	}
	s.lines = slices.Insert(s.lines, at, line)
}

func (d *sdpDraft) finish() Built {
	lines, total := append(make([]draftLine, 0, 8*usualLines), d.session.lines...), 0
	for _, s := range d.streams {
		s.lines[0].Value = strings.Replace(s.lines[0].Value, markFormats, d.formats(s), 1)
		if !s.removed() {
			total += s.bandwidth()
		}
		lines = append(lines, s.lines...)
	}
	built := Built{Rows: make([]*Row, len(lines))}
	plain := slices.Grow(make(sdp.Lines, 0, 8*usualLines), len(lines))[:len(lines)]
	for i, l := range lines {
		built.Rows[i], plain[i] = l.row, l.Line
		if strings.HasSuffix(l.Value, markSum) {
			plain[i].Value = strings.Replace(l.Value, markSum, strconv.Itoa(total), 1)
		}
	}
	for i, l := range plain {
		if strings.Contains(l.Value, markVersion) {
			plain[i].Value = strings.Replace(l.Value, markVersion, d.version(plain), 1)
		}
	}
	built.Bytes = plain.Bytes()
	return built
}

func (s *section) bandwidth() int {
	for _, l := range s.lines {
		if l.Is('b', "AS") {
			n, _ := sdp.Number(l.Arg())
			return n
		}
	}
	return 0
}

func (d *sdpDraft) formats(s *section) string {
	var types []string
	for _, l := range s.lines {
		if l.Is('a', "rtpmap") {
			pt, _, _ := strings.Cut(l.Arg(), " ")
			types = append(types, pt)
		}
	}
	if theirs := d.theirs(s); len(types) == 0 && theirs != nil {
		types = theirs.Payloads
	}
	return strings.Join(types, " ")
}

func (d *sdpDraft) version(lines sdp.Lines) string {
	if d.Last == nil {
		return firstVersion
	}
	origin, _ := d.Last.Origin()
	if d.Last.SameContent(&sdp.Description{Lines: lines}) {
		return string(origin.Version)
	}
	return string(origin.Version.Next())
}
