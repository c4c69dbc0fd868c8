// Package sip reads SIP messages without losing a line, and builds them.
//
// The reader is tolerant: it repairs nothing and refuses almost nothing, so that what is wrong
// with a message stays there to be judged.
package sip

import (
	"strconv"
	"strings"
)

// The methods in use.
const (
	Invite    = "INVITE"
	Ack       = "ACK"
	Bye       = "BYE"
	Cancel    = "CANCEL"
	Options   = "OPTIONS"
	Register  = "REGISTER"
	Prack     = "PRACK"
	Update    = "UPDATE"
	Info      = "INFO"
	Subscribe = "SUBSCRIBE"
	Notify    = "NOTIFY"
	Refer     = "REFER"
)

// Version is the only version of the protocol.
const Version = "SIP/2.0"

// Header is one header field, or one element of a comma-separated one.
type Header struct {
	Name  string // in full and in its usual case; empty for a line without a colon
	Value string // unfolded and trimmed
	Line  int    // where it starts, from 1
}

// Headers are header fields in order. Names match whatever their case, and in compact form.
type Headers []Header

func (hs Headers) first(name string) *Header {
	name = expand(name)
	for i := range hs {
		if sameName(hs[i].Name, name) {
			return &hs[i]
		}
	}
	return nil
}

// Find returns the first field of a name.
func (hs Headers) Find(name string) (Header, bool) {
	if h := hs.first(name); h != nil {
		return *h, true
	}
	return Header{}, false
}

// Get returns the value of the first field of a name, or "".
func (hs Headers) Get(name string) string {
	if h := hs.first(name); h != nil {
		return h.Value
	}
	return ""
}

// Has reports whether a field is present, even if empty.
func (hs Headers) Has(name string) bool { return hs.first(name) != nil }

// All returns every field of a name, unsplit. It suits fields such as Authorization, whose commas make no list.
func (hs Headers) All(name string) []Header {
	name = expand(name)
	var all []Header
	for _, h := range hs {
		if sameName(h.Name, name) {
			all = append(all, h)
		}
	}
	return all
}

// usualElements is as many hops as the routes of TS 34.229-1 have.
const usualElements = 5

// List returns the elements of a list, whether they share a field or have one each. Empty ones are left out.
func (hs Headers) List(name string) []Header {
	return hs.appendList(make([]Header, 0, usualElements), name) // inlined, so that a list that is not kept stays on the stack
}

func (hs Headers) appendList(list []Header, name string) []Header {
	name = expand(name)
	for i := range hs {
		h := &hs[i]
		if !sameName(h.Name, name) {
			continue
		}
		for element := range Elements(h.Value) {
			if element != "" {
				list = append(list, Header{Name: h.Name, Value: element, Line: h.Line})
			}
		}
	}
	return list
}

// HasToken reports whether a list such as Supported holds a token, in any case and with any parameters.
func (hs Headers) HasToken(name, token string) bool {
	name = expand(name)
	for _, h := range hs {
		if !sameName(h.Name, name) {
			continue
		}
		for element := range Elements(h.Value) {
			if bare, _, _ := strings.Cut(element, ";"); strings.EqualFold(trim(bare), token) {
				return true
			}
		}
	}
	return false
}

// Message is a parsed message. It is not to be changed: see Edit. A field that is absent or
// unreadable gives the zero value of its accessor.
type Message struct {
	Raw []byte

	StartLine string
	FirstLine int // the number of the start line: 1, unless empty lines precede it
	Version   string

	Method string // empty in a response
	Status int    // 0 in a request
	Reason string

	Headers

	// Body is cut to Content-Length when more follows (RFC 3261 18.3). Tail is all that follows the empty line.
	Body, Tail []byte
	BodyLine   int // 0 when the empty line is missing

	index             index
	contentType       string
	callID            string
	cseq              CSeq
	requestURI        *reading[URI]
	from, to, contact *reading[taggedAddress]
	topVia            *reading[Via]
	// soundLines has a bit for each of the first 64 lines: see FoundSound.
	soundLines uint64
}

// IsRequest reports whether the message is a request.
func (m *Message) IsRequest() bool { return m.Method != "" }

// CutShort reports whether the body ends before Content-Length says.
func (m *Message) CutShort() bool {
	n, ok := parseUint32(m.Get("Content-Length"))
	return ok && int64(n) > int64(len(m.Body))
}

// RequestURI is the Request-URI, as far as it can be read.
func (m *Message) RequestURI() URI { return m.requestURI.value }

// RequestURIFault says what is wrong with the Request-URI, if anything.
func (m *Message) RequestURIFault() error { return m.requestURI.fault }

// RequestURIText is the Request-URI as written, or what can be read of a faulty one.
func (m *Message) RequestURIText() string { return m.requestURI.key }

// AddrSpec is the URI of a field's first address as written, or what can be read of a faulty one.
func (m *Message) AddrSpec(name string) string { return m.firstAddress(name).key }

// Tag is the tag of From or To, or "".
func (m *Message) Tag(name string) string { return m.firstAddress(name).value.tag }

// Address is the first address of a field.
func (m *Message) Address(name string) Address { return m.firstAddress(name).value.Address }

func (m *Message) firstAddress(name string) *reading[taggedAddress] {
	switch name {
	case "From":
		return m.from
	case "To":
		return m.to
	case "Contact":
		return m.contact
	}
	if all := m.List(name); len(all) > 0 {
		return newReading(all[0].Value, readAddress)
	}
	return &noAddress
}

// CallID is the Call-ID.
func (m *Message) CallID() string { return m.callID }

// CSeq is the CSeq.
func (m *Message) CSeq() CSeq { return m.cseq }

// From is the From address.
func (m *Message) From() Address { return m.from.value.Address }

// To is the To address.
func (m *Message) To() Address { return m.to.value.Address }

// TopVia is the first Via value.
func (m *Message) TopVia() Via { return m.topVia.value }

// FromTag is the tag of From, or "".
func (m *Message) FromTag() string { return m.from.value.tag }

// ToTag is the tag of To, or "".
func (m *Message) ToTag() string { return m.to.value.tag }

// Branch is that of the first Via, or "".
func (m *Message) Branch() string { return m.topVia.key }

// Contact is the first Contact address.
func (m *Message) Contact() Address { return m.contact.value.Address }

// Addresses returns the addresses of a list such as Record-Route, as far as they can be read.
func (m *Message) Addresses(name string) []Address {
	var addresses []Address
	for _, h := range m.List(name) {
		a, _ := ParseAddress(h.Value)
		addresses = append(addresses, a)
	}
	return addresses
}

// RSeq is the RSeq of a reliable provisional response (RFC 3262 7.1).
func (m *Message) RSeq() (uint32, bool) { return parseUint32(m.Get("RSeq")) }

// RAck is the RAck of a PRACK.
func (m *Message) RAck() (RAck, bool) {
	r, err := ParseRAck(m.Get("RAck"))
	return r, err == nil
}

// IsReliable reports whether the message is a provisional response that asks for a PRACK (RFC 3262 4).
func (m *Message) IsReliable() bool {
	return m.Status > 100 && m.Status < 200 && m.HasToken("Require", "100rel")
}

// Label names the message for a person: "INVITE", "200 OK (PRACK)".
func (m *Message) Label() string {
	if m.IsRequest() {
		return m.Method
	}
	label := strconv.AppendInt(make([]byte, 0, 64), int64(m.Status), 10)
	if m.Reason != "" {
		label = appendAll(label, " ", m.Reason)
	}
	if m.cseq.Method != "" {
		label = appendAll(label, " (", m.cseq.Method, ")")
	}
	return string(label)
}

// LineText returns line n of the message, from 1, without its ending; "" if there is none.
func (m *Message) LineText(n int) string {
	rest := m.String()
	for ; n > 0 && rest != ""; n-- {
		var line string
		if line, rest = cutLine(rest); n == 1 {
			return line
		}
	}
	return ""
}

// String is the message as it came.
func (m *Message) String() string { return asText(m.Raw) }
