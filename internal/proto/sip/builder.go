package sip

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
)

// Builder is a message being written. Its methods return it, so that calls can be chained.
type Builder struct {
	StartLine string
	// Headers hold no Content-Length: Bytes writes it last.
	Headers
	Body []byte

	forcedLength string
	lengthForced bool
}

// NewRequest starts a request.
func NewRequest(method, uri string) *Builder {
	return (&Builder{Headers: make(Headers, 0, 16)}).StartRequest(method, uri)
}

// StartRequest is NewRequest in the room of a Builder that has been used.
func (b *Builder) StartRequest(method, uri string) *Builder {
	*b = Builder{StartLine: method + " " + uri + " " + Version, Headers: b.Headers[:0]}
	return b
}

// NewResponse starts a response with the request's Via, From, To, Call-ID and CSeq (RFC 3261 8.2.6.2).
// An empty reason stands for the usual one. The To tag and Record-Route are the caller's to add.
func NewResponse(request *Message, status int, reason string) *Builder {
	return (&Builder{Headers: make(Headers, 0, 10)}).StartResponse(request, status, reason)
}

// StartResponse is NewResponse in the room of a Builder that has been used.
func (b *Builder) StartResponse(request *Message, status int, reason string) *Builder {
	*b = Builder{Headers: b.Headers[:0]}
	return b.SetStatus(status, reason).Copy(request, "Via", "From", "To", "Call-ID", "CSeq")
}

// Edit starts from a parsed message, which it leaves as it is.
func Edit(m *Message) *Builder {
	b := &Builder{StartLine: m.StartLine, Headers: slices.Clone(m.Headers), Body: m.Body}
	return b.Remove("Content-Length")
}

// SetStatus makes the start line a status line. An empty reason stands for the usual one.
func (b *Builder) SetStatus(status int, reason string) *Builder {
	line := strconv.AppendInt(appendAll(make([]byte, 0, usualText), Version, " "), int64(status), 10)
	b.StartLine = string(appendAll(line, " ", cmp.Or(reason, StatusText(status))))
	return b
}

// Add appends a field.
func (b *Builder) Add(name, value string) *Builder {
	b.Headers = append(b.Headers, Header{Name: expand(name), Value: value})
	return b
}

// Prepend puts a field ahead of all others, as a new Via goes.
func (b *Builder) Prepend(name, value string) *Builder {
	b.Headers = slices.Insert(b.Headers, 0, Header{Name: expand(name), Value: value})
	return b
}

// Set leaves one field of a name, in the place of the first or else at the end.
func (b *Builder) Set(name, value string) *Builder {
	name = expand(name)
	i := slices.IndexFunc(b.Headers, func(h Header) bool { return sameName(h.Name, name) })
	if i < 0 {
		return b.Add(name, value)
	}
	b.Headers[i] = Header{Name: name, Value: value}
	later := slices.DeleteFunc(b.Headers[i+1:], func(h Header) bool { return sameName(h.Name, name) })
	b.Headers = b.Headers[:i+1+len(later)]
	return b
}

// Remove drops every field of a name.
func (b *Builder) Remove(name string) *Builder {
	name = expand(name)
	b.Headers = slices.DeleteFunc(b.Headers, func(h Header) bool { return sameName(h.Name, name) })
	return b
}

// Copy appends the fields of these names from a message.
func (b *Builder) Copy(m *Message, names ...string) *Builder {
	for _, name := range names {
		for h := range m.Fields(name) {
			b.Add(h.Name, h.Value)
		}
	}
	return b
}

// SetToTag adds a tag to To, unless it has one.
func (b *Builder) SetToTag(tag string) *Builder {
	value := b.Get("To")
	if to, _ := ParseAddress(value); to.Tag() != "" {
		return b
	}
	return b.Set("To", value+";tag="+tag)
}

// SetBody sets the body and its Content-Type. An empty type removes that field.
func (b *Builder) SetBody(contentType string, body []byte) *Builder {
	b.Body = body
	if contentType == "" {
		return b.Remove("Content-Type")
	}
	return b.Set("Content-Type", contentType)
}

// ForceContentLength writes this text in place of the true length, to break a message on purpose.
// An empty text leaves the field out.
func (b *Builder) ForceContentLength(text string) *Builder {
	b.forcedLength, b.lengthForced = text, true
	return b
}

// Bytes writes the message. A CR or LF in the start line or a field becomes a space.
func (b *Builder) Bytes() []byte {
	length := Header{Name: "Content-Length", Value: b.forcedLength}
	if !b.lengthForced {
		length.Value = strconv.Itoa(len(b.Body))
	}
	size := len(b.StartLine) + len("\r\n\r\n") + length.size() + len(b.Body)
	for _, h := range b.Headers {
		size += h.size()
	}
	out := endLine(append(make([]byte, 0, size), b.StartLine...), 0)
	for _, h := range b.Headers {
		if !sameName(h.Name, length.Name) {
			out = h.appendTo(out)
		}
	}
	if length.Value != "" {
		out = length.appendTo(out)
	}
	return append(append(out, "\r\n"...), b.Body...)
}

// Message writes the message and reads it back.
func (b *Builder) Message() (*Message, error) { return Parse(b.Bytes()) }

func (h Header) size() int { return len(h.Name) + len(h.Value) + len(": \r\n") }

// appendTo writes the field's line. One without a name is written as it is.
func (h Header) appendTo(out []byte) []byte {
	start := len(out)
	if h.Name != "" {
		out = append(append(out, h.Name...), ": "...)
	}
	return endLine(append(out, h.Value...), start)
}

// endLine ends the line that starts here, and turns any CR or LF in it into a space.
func endLine(out []byte, start int) []byte {
	if line := out[start:]; bytes.IndexByte(line, '\n') >= 0 || bytes.IndexByte(line, '\r') >= 0 {
		for i, c := range line {
			if c == '\r' || c == '\n' {
				line[i] = ' '
			}
		}
	}
	return append(out, "\r\n"...)
}
