package sdp

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The limits of the reader.
const (
	MaxLines = 2000
	MaxMedia = 64
)

// The reasons for which a description is refused.
var (
	ErrEmpty = errors.New("the session description is empty")
	ErrLimit = errors.New("over the limit")
)

// Description is a parsed session description. It is not to be changed: rewrite its Lines and parse their Bytes.
type Description struct {
	Lines   Lines // all of them
	Session Lines // those before the first m=
	Media   []Media
}

// Parse reads a description, numbering its lines from 1. It repairs nothing,
// and fails only on an empty body or past a limit. Empty lines at the end are left out.
func Parse(body []byte) (*Description, error) { return ParseAt(string(body), 1) }

// ParseAt is Parse for a body that starts on this line of a message.
func ParseAt(body string, firstLine int) (*Description, error) {
	text := strings.TrimRight(body, "\r\n")
	count := strings.Count(text, "\n") + 1
	switch {
	case text == "":
		return nil, ErrEmpty
	case count > MaxLines:
		return nil, fmt.Errorf("a session description of %d lines is %w of %d lines", count, ErrLimit, MaxLines)
	}
	lines := make(Lines, count)
	for i := range lines {
		var line string
		line, text, _ = cut(text, '\n')
		lines[i] = NewLine(strings.TrimSuffix(line, "\r"))
		lines[i].Number = firstLine + i
	}
	d := &Description{Lines: lines}
	d.Session, lines = cutSection(lines, 0)
	for len(lines) > 0 {
		if len(d.Media) == MaxMedia {
			return nil, fmt.Errorf("line %d: %w of %d media sections", lines[0].Number, ErrLimit, MaxMedia)
		}
		var section Lines
		section, lines = cutSection(lines, 1)
		d.Media = append(d.Media, newMedia(len(d.Media), section, d.Session))
	}
	return d, nil
}

func cutSection(lines Lines, from int) (section, rest Lines) {
	for i := from; i < len(lines); i++ {
		if lines[i].Type == 'm' {
			return lines[:i:i], lines[i:]
		}
	}
	return lines, nil
}

// First returns the first media section of a kind.
func (d *Description) First(kind Kind) (*Media, bool) {
	for i := range d.Media {
		if d.Media[i].Kind == kind {
			return &d.Media[i], true
		}
	}
	return nil, false
}

// Current returns the first media section of a kind that has a port, or else the first. A stream that comes back
// may do so in a new section, after its removed one (RFC 3264 8.1).
func (d *Description) Current(kind Kind) (*Media, bool) {
	for i := range d.Media {
		if m := &d.Media[i]; m.Kind == kind && !m.Removed() {
			return m, true
		}
	}
	return d.First(kind)
}

// Rewrite returns the lines of the description with each media section replaced by what change makes of it.
func (d *Description) Rewrite(change func(*Media) Lines) Lines {
	lines := slices.Clone(d.Session)
	for i := range d.Media {
		lines = append(lines, change(&d.Media[i])...)
	}
	return lines
}

// SameContent reports whether two descriptions have the same lines, apart from o=.
func (d *Description) SameContent(o *Description) bool {
	return slices.EqualFunc(d.Lines, o.Lines, func(a, b Line) bool {
		return a.Type == b.Type && (a.Value == b.Value || a.Type == 'o')
	})
}

// Origin is the o= line.
type Origin struct {
	User, SessionID string
	Version         Decimal
	Connection
}

// Origin returns the o= line, and whether it is there with all its fields.
func (d *Description) Origin() (Origin, bool) {
	l, _ := d.Session.First('o')
	var o Origin
	var rest, version string
	o.User, rest = cutWord(l.Value)
	o.SessionID, rest = cutWord(rest)
	version, rest = cutWord(rest)
	o.Version, o.Connection = Decimal(version), ParseConnection(rest)
	return o, o.Address != ""
}

// String is the value of the o= line.
func (o Origin) String() string {
	return o.User + " " + o.SessionID + " " + string(o.Version) + " " + o.Connection.String()
}

// Decimal is a whole number of any length, as digits.
type Decimal string

// Valid reports whether the number is digits only.
func (d Decimal) Valid() bool { return d != "" && strings.Trim(string(d), "0123456789") == "" }

// Compare returns -1, 0 or 1 as d is less than, equal to or greater than o.
func (d Decimal) Compare(o Decimal) int {
	a, b := strings.TrimLeft(string(d), "0"), strings.TrimLeft(string(o), "0")
	switch {
	case len(a) < len(b):
		return -1
	case len(a) > len(b):
		return 1
	}
	return strings.Compare(a, b)
}

// Next is the number plus one.
func (d Decimal) Next() Decimal {
	digits := []byte(d)
	for i := len(digits) - 1; i >= 0; i-- {
		if digits[i] != '9' {
			digits[i]++
			return Decimal(digits)
		}
		digits[i] = '0'
	}
	return "1" + Decimal(digits)
}
