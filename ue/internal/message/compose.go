package message

import (
	"strings"

	"github.com/emiago/sipgo/sip"
)

// NewRequest starts a request. The methods that compose a message return it, so that calls can be chained.
func NewRequest(method sip.RequestMethod, uri sip.Uri) *Message {
	return wrap(sip.NewRequest(method, uri))
}

// NewResponse starts a response that has no fields yet.
func NewResponse(status int, reason string) *Message { return wrap(sip.NewResponse(status, reason)) }

// Append adds fields of sipgo's own types.
func (m *Message) Append(headers ...sip.Header) *Message {
	for _, h := range headers {
		m.data.AppendHeader(h)
	}
	return m
}

// Add appends a field.
func (m *Message) Add(name, value string) *Message { return m.Append(sip.NewHeader(name, value)) }

// Set replaces the first field of a name, or else appends one.
func (m *Message) Set(name, value string) *Message {
	old := m.find(name)
	if old == nil {
		return m.Add(name, value)
	}
	m.data.ReplaceHeader(sip.NewHeader(old.Name(), value))
	return m
}

// AddToken adds to a list such as Require, on one line.
func (m *Message) AddToken(name, token string) *Message {
	if list := m.Get(name); list != "" {
		token = list + ", " + token
	}
	return m.Set(name, token)
}

// Remove drops every field of a name.
func (m *Message) Remove(name string) *Message {
	for h := m.find(name); h != nil; h = m.find(name) {
		m.data.RemoveHeader(h.Name())
	}
	return m
}

// Copy appends the fields of these names from another message, as they were written.
func (m *Message) Copy(from *Message, names ...string) *Message {
	for _, name := range names {
		for _, h := range from.Headers() {
			if isNamed(h, name) {
				m.Add(name, h.Value())
			}
		}
	}
	return m
}

// SetBody sets the body and its Content-Type.
func (m *Message) SetBody(contentType string, body []byte) *Message {
	m.Set("Content-Type", contentType).data.SetBody(body)
	return m
}

// Edit hands a message that the phone wrote to a function as a sipgo message, and writes it again.
// A field that the function leaves alone keeps its spelling, which sipgo's own types would change.
func Edit(raw []byte, edit func(sip.Message)) ([]byte, error) {
	original, err := Parse(raw)
	if err != nil {
		return nil, err
	}
	var typed sip.Message = sip.NewResponse(original.Status, original.Reason)
	if original.Method != "" {
		typed = sip.NewRequest(original.Method, original.URI)
	}
	spellings := map[sip.Header][2]string{} // as sipgo writes it, and as it was
	for _, h := range original.Headers() {
		values := []string{h.Value()}
		if isNamed(h, "Via") || isNamed(h, "Route") || isNamed(h, "Record-Route") || isNamed(h, "Contact") {
			values = appendElements(nil, h.Value())
		}
		for _, value := range values {
			field := parseField(h.Name(), value)
			if field == nil {
				field = sip.NewHeader(h.Name(), value)
			}
			typed.AppendHeader(field)
			spellings[field] = [2]string{field.String(), h.Name() + ": " + value}
		}
	}
	typed.SetBody(original.Body())
	before := typed.String()
	if edit(typed); typed.String() == before {
		return raw, nil
	}
	edited := wrap(typed)
	lines := []string{edited.StartLine()}
	for _, h := range edited.Headers() {
		line := h.String()
		if spelling := spellings[h]; spelling[0] == line {
			line = spelling[1]
		}
		lines = append(lines, line)
	}
	return append([]byte(strings.Join(lines, "\r\n")+"\r\n\r\n"), typed.Body()...), nil
}
