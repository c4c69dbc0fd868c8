package sdp

import (
	"iter"
	"slices"
	"strings"
)

// Line is one line of a description.
type Line struct {
	Type   byte   // the letter before the equals sign; 0 for a line that has no such form
	Value  string // what follows the equals sign, untouched; the whole line if Type is 0
	Number int
}

// NewLine reads the text of one line, such as "a=ptime:20".
func NewLine(text string) Line {
	if len(text) < 2 || text[1] != '=' || text[0] == 0 {
		return Line{Value: text}
	}
	return Line{Type: text[0], Value: text[2:]}
}

// String is the line as written.
func (l Line) String() string {
	if l.Type == 0 {
		return l.Value
	}
	return string([]byte{l.Type, '='}) + l.Value
}

// Name is what precedes the colon of an a= or b= line: "rtpmap", "sendonly", "AS".
func (l Line) Name() string {
	name, _, _ := cut(l.Value, ':')
	return trim(name)
}

// Arg is what follows the colon of an a= or b= line, trimmed.
func (l Line) Arg() string {
	_, arg, _ := cut(l.Value, ':')
	return trim(arg)
}

// Is reports whether the line has this type and this Name.
func (l Line) Is(lineType byte, name string) bool {
	n := len(name)
	if l.Type != lineType || len(l.Value) < n || len(l.Value) > n && l.Value[n] != ':' && l.Value[n] != ' ' {
		return false
	}
	return l.Value[:n] == name
}

// HasPrefix reports whether the line as written starts with a prefix such as "a=fmtp:97".
func (l Line) HasPrefix(prefix string) bool {
	if l.Type == 0 || len(prefix) < 2 {
		return strings.HasPrefix(l.String(), prefix)
	}
	return prefix[0] == l.Type && prefix[1] == '=' && strings.HasPrefix(l.Value, prefix[2:])
}

// Lines are a section or a whole description. The methods that rewrite them return a copy.
type Lines []Line

// First returns the first line of a type.
func (ls Lines) First(lineType byte) (Line, bool) {
	for _, l := range ls {
		if l.Type == lineType {
			return l, true
		}
	}
	return Line{}, false
}

// Find returns the first a= or b= line of a name.
func (ls Lines) Find(lineType byte, name string) (Line, bool) {
	for _, l := range ls {
		if l.Is(lineType, name) {
			return l, true
		}
	}
	return Line{}, false
}

// Attribute returns the Arg of the first attribute of a name.
func (ls Lines) Attribute(name string) (string, bool) {
	l, ok := ls.Find('a', name)
	return l.Arg(), ok
}

// Attributes yields the attribute lines of a name.
func (ls Lines) Attributes(name string) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for _, l := range ls {
			if l.Is('a', name) && !yield(l) {
				return
			}
		}
	}
}

// Bandwidth returns the value of a b= line: "AS" in kbit/s, "RS" and "RR" in bit/s.
func (ls Lines) Bandwidth(name string) (int, bool) {
	l, _ := ls.Find('b', name)
	return Number(l.Arg())
}

// DirectionLine returns the first direction attribute.
func (ls Lines) DirectionLine() (Line, bool) {
	if i := slices.IndexFunc(ls, Line.IsDirection); i >= 0 {
		return ls[i], true
	}
	return Line{}, false
}

// IsDirection reports whether the line is a direction attribute.
func (l Line) IsDirection() bool {
	if l.Type != 'a' {
		return false
	}
	switch Direction(trim(l.Value)) {
	case SendRecv, SendOnly, RecvOnly, Inactive:
		return true
	}
	return false
}

// Without drops the lines that start with any of the prefixes.
func (ls Lines) Without(prefixes ...string) Lines {
	return slices.DeleteFunc(slices.Clone(ls), func(l Line) bool { return slices.ContainsFunc(prefixes, l.HasPrefix) })
}

// Replace puts text in place of each line that starts with the prefix.
func (ls Lines) Replace(prefix, text string) Lines {
	replaced := slices.Clone(ls)
	for i, l := range replaced {
		if l.HasPrefix(prefix) {
			replaced[i] = NewLine(text)
		}
	}
	return replaced
}

// With appends lines.
func (ls Lines) With(texts ...string) Lines {
	with := slices.Clone(ls)
	for _, text := range texts {
		with = append(with, NewLine(text))
	}
	return with
}

// WithDirection gives a media section this direction attribute in place of any other.
func (ls Lines) WithDirection(d Direction) Lines {
	return slices.DeleteFunc(slices.Clone(ls), Line.IsDirection).With("a=" + string(d))
}

// Bytes writes the lines, each ended by CRLF.
func (ls Lines) Bytes() []byte {
	size := 0
	for _, l := range ls {
		size += len(l.Value) + len("a=\r\n")
	}
	out := make([]byte, 0, size)
	for _, l := range ls {
		if l.Type != 0 {
			out = append(out, l.Type, '=')
		}
		out = append(append(out, l.Value...), '\r', '\n')
	}
	return out
}

// Number reads decimal digits, and nothing else, up to 2^31-1.
func Number(s string) (int, bool) {
	var n int64
	for i := range len(s) {
		digit := s[i] - '0'
		if n = n*10 + int64(digit); digit > 9 || n >= 1<<31 {
			return 0, false
		}
	}
	return int(n), s != ""
}

// cutWord cuts off the first word, and the white space around it.
func cutWord(s string) (word, rest string) {
	s = trim(s)
	for i := range len(s) {
		if s[i] == ' ' || s[i] == '\t' {
			return s[:i], trim(s[i+1:])
		}
	}
	return s, ""
}

// cut is strings.Cut for one byte, which is the faster.
func cut(s string, separator byte) (before, after string, found bool) {
	if i := strings.IndexByte(s, separator); i >= 0 {
		return s[:i], s[i+1:], true
	}
	return s, "", false
}

// trim is strings.TrimSpace, at once for text that has nothing to trim.
func trim(s string) string {
	if s != "" && int8(s[0]) > ' ' && int8(s[len(s)-1]) > ' ' {
		return s
	}
	return strings.TrimSpace(s)
}
