package sip

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The limits of the reader.
const (
	MaxSize    = 1 << 18 // bytes in a message
	MaxHeaders = 1000    // header fields in a message or a body part
	MaxParts   = 100     // parts in a body
)

// The reasons for which a message is refused.
var (
	ErrNotSIP = errors.New("not a SIP message: the first line is neither a request line nor a status line")
	ErrLimit  = errors.New("over the limit")
)

// Parse reads one message. Its strings share the bytes of raw, which must not change afterwards.
// It fails only when there is no usable start line or a limit is passed.
func Parse(raw []byte) (*Message, error) { return (*Reader)(nil).Parse(raw) }

// Parse is the function Parse, with the Reader's memory.
func (r *Reader) Parse(raw []byte) (*Message, error) {
	if len(raw) > MaxSize {
		return nil, errTooLarge(len(raw))
	}
	if len(raw) > maxRemembered {
		r = nil
	}
	m := &Message{Raw: raw, requestURI: &noURI}
	rest := asText(raw)
	for m.StartLine == "" && rest != "" {
		m.StartLine, rest = cutLine(rest)
		m.FirstLine++
	}
	if !r.readStartLine(m) {
		return nil, ErrNotSIP
	}
	section, err := readHeaders(rest, m.FirstLine+1)
	if err != nil {
		return nil, err
	}
	m.Headers, m.BodyLine = section.headers, section.bodyLine
	m.index.fill(m.Headers)
	if h := m.first("Content-Type"); h != nil {
		m.contentType = mediaType(h.Value)
	}
	m.Tail = raw[len(raw)-len(section.body):]
	m.Body = m.Tail
	if n, ok := parseUint32(m.Get("Content-Length")); ok && int64(n) < int64(len(m.Body)) {
		m.Body = m.Body[:n:n]
	}
	r.readIdentity(m)
	return m, nil
}

func errTooLarge(size int) error {
	return fmt.Errorf("a SIP message of %d bytes is %w of %d bytes", size, ErrLimit, MaxSize)
}

func (r *Reader) readStartLine(m *Message) bool {
	first, rest := cutSpace(trim(m.StartLine))
	if isVersion(first) {
		code, reason := cutSpace(rest)
		status, ok := parseUint32(code)
		m.Version, m.Status, m.Reason = first, int(status), reason
		return ok && status > 0 && status < 1<<31
	}
	space := len(rest) - 1
	for space >= 0 && !isSpace(rest[space]) {
		space--
	}
	if space < 0 || !IsToken(first) || !isVersion(rest[space+1:]) {
		return false
	}
	m.Method, m.Version = first, rest[space+1:]
	m.requestURI = r.readRequestURI(trim(rest[:space]))
	return true
}

func isVersion(s string) bool { return len(s) > 4 && strings.EqualFold(s[:4], "SIP/") }

// usualHeaders is more fields than most messages have.
const usualHeaders = 32

type headerSection struct {
	headers  Headers
	body     string
	bodyLine int
}

// readHeaders reads fields up to the empty line. The first is on the given line.
func readHeaders(text string, number int) (headerSection, error) {
	headers := make(Headers, 0, usualHeaders) // on the stack, so that the copy that is kept has no spare room
	for text != "" {
		var line string
		line, text = cutLine(text)
		if line == "" {
			return headerSection{slices.Clone(headers), text, number + 1}, nil
		}
		if len(headers) == MaxHeaders {
			return headerSection{}, fmt.Errorf("line %d: %w of %d header fields", number, ErrLimit, MaxHeaders)
		}
		folds := 0
		if text != "" && isSpace(text[0]) {
			line, text, folds = unfold(line, text)
		}
		name, value, ok := cut(line, ':')
		if name = trim(name); !ok || name == "" {
			name, value = "", line
		}
		headers = append(headers, Header{Name: CanonicalName(name), Value: trim(value), Line: number})
		number += 1 + folds
	}
	return headerSection{headers: slices.Clone(headers)}, nil
}

// unfold joins to a line those that continue it (RFC 3261 7.3.1).
func unfold(line, text string) (joined, rest string, folds int) {
	var b strings.Builder
	b.WriteString(trim(line))
	for ; text != "" && isSpace(text[0]); folds++ {
		line, text = cutLine(text)
		b.WriteByte(' ')
		b.WriteString(trim(line))
	}
	return b.String(), text, folds
}
