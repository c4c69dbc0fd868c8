package sip

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// SDPType is the media type of a session description.
const SDPType = "application/sdp"

// maxNesting is how deep multipart bodies may lie inside each other.
const maxNesting = 4

// Part is a body, or one part of a multipart body.
type Part struct {
	Type        string // in lower case, without parameters
	ContentID   string // without its angle brackets
	Disposition Value
	Headers     Headers // the message's own, if the body is not multipart
	Body        []byte
	Line        int // of the message, on which Body starts
}

// Text is the body of a part that was read. It shares the message's bytes.
func (p Part) Text() string { return asText(p.Body) }

// ContentType is the media type of the body, in lower case and without parameters.
func (m *Message) ContentType() string { return m.contentType }

func mediaType(contentType string) string {
	t, _, _ := cut(contentType, ';')
	if main, sub, found := cut(t, '/'); found && len(trim(main))+len("/")+len(trim(sub)) < len(t) {
		t = trim(main) + "/" + trim(sub)
	}
	return strings.ToLower(t)
}

// Parts returns the parts of a multipart body, nested ones in line, as far as they can be read.
// Any other body is one part; an empty body has none.
func (m *Message) Parts() []Part {
	parts, _ := m.ReadParts()
	return parts
}

// ReadParts is Parts, and also says what is wrong with a multipart body (RFC 2046 5.1.1).
func (m *Message) ReadParts() ([]Part, error) {
	if len(m.Body) == 0 {
		return nil, nil
	}
	return appendParts(nil, newPart(m.Headers, m.Body, m.BodyLine), 0)
}

// Part returns the first part of a media type, in any case.
func (m *Message) Part(mediaType string) (Part, bool) {
	if own := m.ContentType(); !strings.HasPrefix(own, "multipart/") {
		if len(m.Body) == 0 || !strings.EqualFold(own, mediaType) {
			return Part{}, false
		}
		return newPart(m.Headers, m.Body, m.BodyLine), true
	}
	for _, p := range m.Parts() {
		if strings.EqualFold(p.Type, mediaType) {
			return p, true
		}
	}
	return Part{}, false
}

// SDP returns the part that holds a session description.
func (m *Message) SDP() (Part, bool) { return m.Part(SDPType) }

// PartByCID returns the part that a cid URL names (RFC 2392), given with or without angle brackets.
func (m *Message) PartByCID(url string) (Part, bool) {
	scheme, id, _ := strings.Cut(unbracket(url), ":")
	if !strings.EqualFold(scheme, "cid") || id == "" {
		return Part{}, false
	}
	for _, p := range m.Parts() {
		if p.ContentID == unescape(id) {
			return p, true
		}
	}
	return Part{}, false
}

func unbracket(s string) string { return strings.TrimSuffix(strings.TrimPrefix(s, "<"), ">") }

func newPart(hs Headers, body []byte, line int) Part {
	p := Part{Type: mediaType(hs.Get("Content-Type")), ContentID: unbracket(hs.Get("Content-ID")), Headers: hs, Body: body, Line: line}
	if disposition := hs.Get("Content-Disposition"); disposition != "" {
		p.Disposition, _ = ParseValue(disposition)
	}
	return p
}

func appendParts(parts []Part, p Part, depth int) ([]Part, error) {
	switch {
	case len(parts) == MaxParts:
		return parts, fmt.Errorf("the body is %w of %d parts", ErrLimit, MaxParts)
	case !strings.HasPrefix(p.Type, "multipart/"):
		return append(parts, p), nil
	case depth == maxNesting:
		return parts, fmt.Errorf("the body is %w of %d nested multiparts", ErrLimit, maxNesting)
	}
	contentType, _ := ParseValue(p.Headers.Get("Content-Type"))
	boundary := contentType.Params.Get("boundary")
	if boundary == "" {
		return parts, errors.New("the multipart Content-Type has no boundary parameter")
	}
	delimiter := []byte("--" + boundary)
	_, rest, found := cutDelimiter(p.Body, delimiter)
	if found != openDelimiter {
		return parts, fmt.Errorf("no line %q opens a part", delimiter)
	}
	var fault error
	line, counted := p.Line, 0
	for found == openDelimiter && !errors.Is(fault, ErrLimit) {
		start := len(p.Body) - len(rest)
		line, counted = line+bytes.Count(p.Body[counted:start], []byte("\n")), start
		var before []byte
		before, rest, found = cutDelimiter(rest, delimiter)
		section, err := readHeaders(string(before), line)
		if err == nil {
			body := before[len(before)-len(section.body):]
			parts, err = appendParts(parts, newPart(section.headers, body, section.bodyLine), depth+1)
		}
		if fault == nil || errors.Is(err, ErrLimit) {
			fault = err
		}
	}
	if found == noDelimiter && fault == nil {
		fault = fmt.Errorf("no line %q closes the body", "--"+boundary+"--")
	}
	return parts, fault
}

type delimiterKind int

const (
	noDelimiter delimiterKind = iota
	openDelimiter
	closeDelimiter
)

// cutDelimiter cuts at the next delimiter line. The line ending before it belongs to the delimiter.
func cutDelimiter(body, delimiter []byte) (before, after []byte, kind delimiterKind) {
	for rest := body; len(rest) > 0; {
		before = body[:len(body)-len(rest)]
		var line []byte
		line, rest, _ = bytes.Cut(rest, []byte("\n"))
		suffix, ok := bytes.CutPrefix(line, delimiter)
		if !ok {
			continue
		}
		// Where lines end in a bare LF, a CR before the delimiter is data.
		before = bytes.TrimSuffix(before, []byte("\n"))
		if bytes.HasSuffix(line, []byte("\r")) || len(rest) == 0 {
			before = bytes.TrimSuffix(before, []byte("\r"))
		}
		switch string(bytes.TrimRight(suffix, " \t\r")) {
		case "":
			return before, rest, openDelimiter
		case "--":
			return before, rest, closeDelimiter
		}
	}
	return body, nil, noDelimiter
}

// Multipart writes a multipart/mixed body. A part with Headers is written with just those; one without,
// with its Type, ContentID and Disposition. The boundary is lengthened until no part holds it.
func Multipart(boundary string, parts ...Part) (contentType string, body []byte) {
	boundary = cmp.Or(boundary, "boundary")
	for i := 0; i < len(parts); i++ {
		if bytes.Contains(parts[i].Body, []byte("--"+boundary)) {
			boundary, i = boundary+"x", -1
		}
	}
	for _, p := range parts {
		body = appendAll(body, "--", boundary, "\r\n")
		for _, h := range p.headers() {
			body = h.appendTo(body)
		}
		body = append(append(body, "\r\n"...), p.Body...)
		body = append(body, "\r\n"...)
	}
	body = appendAll(body, "--", boundary, "--\r\n")
	if !IsToken(boundary) {
		boundary = Quote(boundary)
	}
	return "multipart/mixed;boundary=" + boundary, body
}

func (p Part) headers() Headers {
	if len(p.Headers) > 0 {
		return p.Headers
	}
	hs := Headers{{Name: "Content-Type", Value: p.Type}}
	if p.ContentID != "" {
		hs = append(hs, Header{Name: "Content-ID", Value: "<" + p.ContentID + ">"})
	}
	if p.Disposition.Token != "" {
		hs = append(hs, Header{Name: "Content-Disposition", Value: p.Disposition.String()})
	}
	return hs
}
