package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// The sections of an SDP table, besides those named by a media type.
const (
	Session     sdp.Kind = ""
	EveryStream sdp.Kind = "*" // opened by "m=*": each stream that is not removed
)

// SDPRow is one line of an SDP table. In a check, each parameter of an fmtp line is a row of its own.
type SDPRow struct {
	Row
	Section sdp.Kind
	Key     string  // what the line is about: "o", "b=RR", "a=curr:qos local", "direction"
	Want    Want    // the whole line; for a Param, its value
	Codec   *SDPRow // the rtpmap row that an fmtp row belongs to
	Param   string

	encodings Pattern // among which an rtpmap row of the SS chooses
}

// The keys that need more than finding a line.
const (
	KeyMedia      = "m"
	KeyConnection = "c"
	KeyDirection  = "direction"
	KeyRTPMap     = "a=rtpmap"
	KeyFMTP       = "a=fmtp"
)

// SDPReader reads the lines of one SDP table in order.
type SDPReader struct {
	Origin  Origin
	section sdp.Kind
	inside  *Condition // of the section's m= row
	codec   *SDPRow
}

// Read reads the next line. A comment gives no row, and neither does an m= line that only names a section.
func (p *SDPReader) Read(line string, at finding.Position) ([]*SDPRow, error) {
	if line = cleanLine(line); line == "" {
		return nil, nil
	}
	row, err := parseRow(line, at, p.Origin)
	if err != nil {
		return nil, err
	}
	if len(row.Text) < 2 || row.Text[1] != '=' {
		return nil, fmt.Errorf(`%q is not an SDP line: it must start with a letter and "="`, row.Text)
	}
	row.Text = closeUp(row.Text)
	r := &SDPRow{Row: row, Key: LineKey(sdp.NewLine(row.Text))}
	if r.Key == KeyMedia {
		kind, _, more := strings.Cut(row.Text[2:], " ")
		p.section, p.inside, p.codec = sdp.Kind(kind), row.If, nil
		if !more && !row.Absent {
			return nil, nil
		}
	} else {
		r.If = p.inside.And(r.If)
	}
	r.Section = p.section
	if r.Section == Session && r.Key == KeyDirection {
		r.Section = EveryStream
	}
	return p.compile(r), nil
}

// closeUp removes the space that the specification's typesetting puts in "b=AS: 315" and "a= acfg:1".
func closeUp(text string) string {
	if strings.Contains(text, "  ") || strings.HasPrefix(text[2:], " ") || strings.HasSuffix(text, " ") || strings.ContainsFunc(text, isOddSpace) {
		text = text[:2] + strings.Join(strings.Fields(text[2:]), " ")
	}
	if name, arg, ok := strings.Cut(text, ": "); ok && !strings.ContainsAny(name, " :") && (text[0] == 'a' || text[0] == 'b') {
		return name + ":" + arg
	}
	return text
}

func isOddSpace(r rune) bool { return r != ' ' && unicode.IsSpace(r) }

// How a key and a codec are spelled within a rule ID.
var (
	keyInID   = strings.NewReplacer("a=", "", "=", "-", ":", "-")
	codecInID = strings.NewReplacer("(", "", ")", "", "/", "-", "|", "-or-")
)

func (p *SDPReader) compile(r *SDPRow) []*SDPRow {
	section := map[sdp.Kind]string{Session: "session", EveryStream: "media"}[r.Section]
	if section == "" {
		section = string(r.Section)
	}
	r.Rule.ID = ruleID("sdp", section, keyInID.Replace(r.Key))
	switch r.Key {
	case KeyRTPMap:
		p.codec = r
		if p.Origin.Sent {
			r.encodings, _ = parsePattern(r.Encoding(), Origin{Words: &Vocabulary{}}, nil)
		}
		r.Rule.ID = ruleID(r.Rule.ID, r.codecName())
	case KeyFMTP:
		if r.Codec = p.codec; r.Codec != nil {
			r.Rule.ID = ruleID(r.Rule.ID, r.Codec.codecName())
		}
		if !p.Origin.Sent {
			return p.compileParams(r)
		}
	}
	r.flag(p.compileLine(r))
	return []*SDPRow{r}
}

// Encoding is what follows the payload type in an rtpmap or fmtp row.
func (r *SDPRow) Encoding() string {
	_, arg, _ := strings.Cut(r.Text, ":")
	if strings.HasPrefix(arg, "(") {
		_, rest, _ := strings.Cut(arg, ")")
		return strings.TrimSpace(rest)
	}
	_, rest, _ := strings.Cut(arg, " ")
	return rest
}

// codecName names an rtpmap row's codec within a rule ID.
func (r *SDPRow) codecName() string {
	return codecInID.Replace(strings.TrimSuffix(r.Encoding(), "/1"))
}

func (p *SDPReader) compileLine(r *SDPRow) error {
	var err error
	if strings.HasPrefix(r.Text[2:], "(as ") {
		r.Want, err = parseWant(r.Text[2:], p.Origin, nil)
		return err
	}
	if !p.Origin.Sent {
		r.Want.Pattern, err = parsePattern(r.Text, p.Origin, nil)
		return err
	}
	if r.Optional {
		return errCheckOnly
	}
	if r.Key == "t" && !r.Absent && !strings.ContainsAny(r.Text, " (") { // an answer has the offer's t=, which would hide this
		return errors.New("t= needs a start time and a stop time, as in t=0 0")
	}
	r.Want.Pattern, err = parsePattern(r.Text, p.Origin, SDPValues)
	return err
}

// compileParams makes a row for the fmtp line itself and one for each parameter, since their order is free.
func (p *SDPReader) compileParams(line *SDPRow) []*SDPRow {
	if line.Codec == nil {
		line.flag(errors.New("an fmtp row needs an rtpmap row before it, to say which codec it is about"))
		return []*SDPRow{line}
	}
	params := line.Encoding()
	if format := strings.TrimSpace(strings.TrimSuffix(line.Text, params)); strings.Contains(format, "(") {
		_, err := parsePattern(format, p.Origin, nil)
		line.flag(err)
	}
	line.Want.Kind, line.If = Present, line.Codec.If.And(line.If)
	rows := []*SDPRow{line}
	for param := range strings.SplitSeq(params, ";") {
		if param = strings.Trim(param, ` \`); param == "" {
			continue
		}
		r := &SDPRow{Row: line.Row, Section: line.Section, Key: KeyFMTP, Codec: line.Codec}
		r.Text = "a=fmtp:(pt) " + param
		name, value, hasValue := strings.Cut(param, "=")
		var err error
		switch r.Param = strings.ToLower(strings.TrimSpace(name)); {
		case hasValue:
			r.Want, err = parseWant(strings.TrimSpace(value), p.Origin, nil)
		case strings.HasPrefix(name, "("):
			if r.Want, err = parseWant(name, p.Origin, nil); err == nil && r.Want.Kind != Tested {
				err = fmt.Errorf("%s is no test of a whole fmtp line", name)
			}
		default:
			r.Want.Kind = Present
		}
		r.flag(err)
		r.Rule.ID = ruleID(line.Rule.ID, strings.Trim(r.Param, "()"))
		rows = append(rows, r)
	}
	if len(rows) > 1 {
		return rows[1:] // a missing line shows as its missing parameters
	}
	return rows
}

// LineKey says what an SDP line is about. Lines with one key stand for each other.
func LineKey(l sdp.Line) string {
	switch {
	case l.IsDirection(), l.Type == 'a' && isDirectionChoice(l.Value):
		return KeyDirection
	case l.IsPrecondition():
		for _, segment := range []string{" local", " remote", " e2e"} {
			if strings.Contains(l.Value, segment) {
				return "a=" + l.Name() + ":qos" + segment
			}
		}
	case l.Type != 'a' && l.Type != 'b':
		return string(rune(l.Type))
	}
	return string(rune(l.Type)) + "=" + l.Name()
}

func isDirectionChoice(value string) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(value, "("), "|")
	return strings.HasPrefix(value, "(") && sdp.Line{Type: 'a', Value: first}.IsDirection()
}

// Repeats reports whether a section may hold several lines of this key that say different things.
func Repeats(key string) bool {
	return slices.Contains([]string{KeyRTPMap, KeyFMTP, "a=rtcp-fb", "a=crypto", "a=extmap", "a=pcfg", "a=tcap"}, key)
}

// Base is the description that the rows of an SS's SDP table change.
type Base string

// The bases.
const (
	Blank      Base = ""
	LastSDP    Base = "last"       // the SS's last description
	Offer      Base = "offer"      // the UE's offer, turned into its answer
	Negotiated Base = "negotiated" // the SS's last description, cut down to the formats in use
)

// SDP is the SDP rows of one message.
type SDP struct {
	Base Base
	Rows []*SDPRow
	gates
}

// NewSDP makes a table in which a later row takes the place of an earlier one about the same thing.
func NewSDP(base Base, rows []*SDPRow) *SDP {
	return &SDP{base, rows, newGates(len(rows),
		func(i int) *Row { return &rows[i].Row },
		func(later, earlier int) bool { return rows[later].replaces(rows[earlier]) })}
}

// replaces reports whether r takes the place of an earlier row. One for every stream replaces one for a single stream.
func (r *SDPRow) replaces(earlier *SDPRow) bool {
	if Repeats(r.Key) {
		return r.Rule.ID == earlier.Rule.ID && (r.Param != "" || r.Text == earlier.Text && r.Codec == earlier.Codec)
	}
	covers := r.Section == EveryStream && earlier.Section != Session && r.Key != KeyMedia
	return r.Rule.ID == earlier.Rule.ID || covers && r.Key == earlier.Key
}
