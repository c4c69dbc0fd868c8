package sip

import (
	"iter"
	"math"
	"strings"
	"unsafe"
)

// asText shares the bytes, which must never change.
func asText(raw []byte) string { return unsafe.String(unsafe.SliceData(raw), len(raw)) }

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

func trim(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	for s != "" && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

// cut is strings.Cut for one byte, which is the faster.
func cut(s string, separator byte) (before, after string, found bool) {
	if i := strings.IndexByte(s, separator); i >= 0 {
		return s[:i], s[i+1:], true
	}
	return s, "", false
}

func appendAll(to []byte, texts ...string) []byte {
	for _, text := range texts {
		to = append(to, text...)
	}
	return to
}

// usualText is the length up to which a value is written with one allocation.
const usualText = 256

// firstFault is cmp.Or for errors, without its comparisons of interfaces.
func firstFault(faults ...error) error {
	for _, fault := range faults {
		if fault != nil {
			return fault
		}
	}
	return nil
}

// cutLine ends a line at LF, with or without CR.
func cutLine(s string) (line, rest string) {
	end := strings.IndexByte(s, '\n')
	if end >= 0 {
		s, rest = s[:end], s[end+1:]
	}
	return strings.TrimSuffix(s, "\r"), rest
}

func cutSpace(s string) (word, rest string) {
	for i := range len(s) {
		if isSpace(s[i]) {
			return s[:i], trim(s[i:])
		}
	}
	return s, ""
}

var delimiters = charset{',': true, ';': true, '"': true, '<': true}

// cutOutside cuts at the first comma or semicolon, as separator says, that is outside quotes and angle brackets.
func cutOutside(s string, separator byte) (before, after string, found bool) {
	if strings.IndexByte(s, separator) < 0 {
		return s, "", false
	}
	for i := 0; i < len(s); i++ {
		for i < len(s)-1 && !delimiters[s[i]] {
			i++
		}
		length := 1 // of what starts here; 0 if it is never closed
		switch s[i] {
		case separator:
			return s[:i], s[i+1:], true
		case '"':
			length = quotedLength(s[i:])
		case '<':
			length = strings.IndexByte(s[i:], '>') + 1
		}
		if length == 0 {
			break
		}
		i += length - 1
	}
	return s, "", false
}

// Elements yields the trimmed elements of a comma-separated value, empty ones too.
// Commas in quotes and angle brackets separate nothing.
func Elements(value string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest, more := value, true; more; {
			var element string
			element, rest, more = cutOutside(rest, ',')
			if !yield(trim(element)) {
				return
			}
		}
	}
}

type charset [256]bool

func alphanumericAnd(marks string) *charset {
	var set charset
	for _, c := range []byte("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789" + marks) {
		set[c] = true
	}
	return &set
}

// spans reports whether s is one or more characters of the set.
func (set *charset) spans(s string) bool {
	for i := range len(s) {
		if !set[s[i]] {
			return false
		}
	}
	return s != ""
}

// The character classes of RFC 3261 25.1.
var (
	tokenChars    = alphanumericAnd("-.!%*_+`'~")
	wordChars     = alphanumericAnd("-.!%*_+`'~()<>:\\\"/[]?{}")
	valueChars    = alphanumericAnd("-.!%*_+`'~[]:") // a token or a host
	schemeChars   = alphanumericAnd("+-.")
	hostChars     = alphanumericAnd("-.")
	userChars     = alphanumericAnd("-_.!~*'()%&=+$,;?/:")
	uriParamChars = alphanumericAnd("-_.!~*'()%[]/:&+$")
	uriChars      = alphanumericAnd("-_.!~*'()%;/?:@&=+$,[]")
	phoneChars    = alphanumericAnd("-_.!~*'()%;/?:@&=+$,[]#")
)

// IsToken reports whether s is a token (RFC 3261 25.1).
func IsToken(s string) bool { return tokenChars.spans(s) }

// IsCallID reports whether s has the form of a Call-ID (RFC 3261 25.1).
func IsCallID(s string) bool {
	local, host, found := cut(s, '@')
	return wordChars.spans(local) && (!found || wordChars.spans(host))
}

// quotedLength is the length of the quoted string that s starts with, or 0.
func quotedLength(s string) int {
	if s == "" || s[0] != '"' {
		return 0
	}
	for i := 1; i < len(s); i++ {
		next := strings.IndexByte(s[i:], '"')
		if next < 0 {
			break
		}
		i += next
		escaped := false
		for before := i - 1; s[before] == '\\'; before-- {
			escaped = !escaped
		}
		if !escaped {
			return i + 1
		}
	}
	return 0
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// Quote writes s as a quoted string.
func Quote(s string) string { return `"` + quoter.Replace(s) + `"` }

// Unquote returns the content of a quoted string, and anything else as it is.
func Unquote(s string) string {
	if s == "" || quotedLength(s) != len(s) {
		return s
	}
	s = s[1 : len(s)-1]
	if !strings.Contains(s, `\`) {
		return s
	}
	content := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if s[i] == '\\' {
			i++
		}
		content = append(content, s[i])
	}
	return string(content)
}

// parseUint32 reads decimal digits, with any number of leading zeros.
func parseUint32(s string) (uint32, bool) {
	var n uint64
	for i := range len(s) {
		digit := s[i] - '0'
		if n = n*10 + uint64(digit); digit > 9 || n > math.MaxUint32 {
			return 0, false
		}
	}
	return uint32(n), s != ""
}
