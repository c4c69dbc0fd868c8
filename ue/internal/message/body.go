package message

import (
	"bytes"
	"io"
	"mime/multipart"
	"slices"
	"strings"
)

// SDPType is the media type of a session description.
const SDPType = "application/sdp"

// The limits of a multipart body. What lies beyond them is not read.
const (
	maxParts   = 100
	maxNesting = 4
)

// Part is a body, or one part of a multipart body.
type Part struct {
	Type        string // without parameters; in lower case if it was read
	ContentID   string // without its angle brackets
	Disposition string // the value of Content-Disposition
	Body        []byte
	// Optional is set on a part that was read, if a receiver that does not know its type may pass it over (RFC 5621 8).
	Optional bool
}

// Parts returns the parts of a message that was read, nested ones in line. A body that is not multipart is one part.
func (m *Message) Parts() []Part { return m.parts }

// Part returns the first part of a media type, in any case.
func (m *Message) Part(mediaType string) (Part, bool) {
	for _, p := range m.parts {
		if strings.EqualFold(p.Type, mediaType) {
			return p, true
		}
	}
	return Part{}, false
}

// SDP returns the session description, or nil.
func (m *Message) SDP() []byte {
	part, _ := m.Part(SDPType)
	return part.Body
}

func isMultipart(mediaType string) bool {
	return strings.HasPrefix(strings.ToLower(mediaType), "multipart/")
}

// appendParts reads a body as far as it can be read. field returns the value of one of its header fields.
func appendParts(parts []Part, field func(name string) string, body []byte, depth int) []Part {
	if len(body) == 0 {
		return parts
	}
	mediaType, params := ParseValue(field("Content-Type"))
	_, disposition := ParseValue(field("Content-Disposition"))
	optional := strings.EqualFold(Param(disposition, "handling"), "optional")
	if mediaType = strings.ToLower(tidyParams(mediaType)); !isMultipart(mediaType) {
		return append(parts, Part{mediaType, strings.Trim(field("Content-ID"), "<>"), field("Content-Disposition"), body, optional})
	}
	first := len(parts)
	reader := multipart.NewReader(bytes.NewReader(body), Param(params, "boundary"))
	for depth < maxNesting && len(parts) < maxParts {
		part, err := reader.NextRawPart()
		if err != nil {
			break
		}
		content, _ := io.ReadAll(part) // a part that no delimiter closes still counts
		parts = appendParts(parts, part.Header.Get, content, depth+1)
	}
	for i := first; i < len(parts) && (optional || mediaType == "multipart/alternative"); i++ {
		parts[i].Optional = true
	}
	return parts
}

// SetParts gives the message a multipart/mixed body. The boundary is a token, which grows until no part holds it.
// mime/multipart would sort each part's fields, and put Content-Type last.
func (m *Message) SetParts(boundary string, parts ...Part) *Message {
	for slices.ContainsFunc(parts, func(p Part) bool { return bytes.Contains(p.Body, []byte("--"+boundary)) }) {
		boundary += "x"
	}
	var body bytes.Buffer
	for _, p := range parts {
		body.WriteString("--" + boundary + "\r\nContent-Type: " + p.Type + "\r\n")
		if p.ContentID != "" {
			body.WriteString("Content-ID: <" + p.ContentID + ">\r\n")
		}
		if p.Disposition != "" {
			body.WriteString("Content-Disposition: " + p.Disposition + "\r\n")
		}
		body.WriteString("\r\n" + string(p.Body) + "\r\n")
	}
	body.WriteString("--" + boundary + "--\r\n")
	return m.SetBody("multipart/mixed;boundary="+boundary, body.Bytes())
}
