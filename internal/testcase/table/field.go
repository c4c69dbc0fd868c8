package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// Field is the thing in a message that a header row is about: "Route", "Contact URI;sos", "Via port", "To;tag".
type Field struct {
	Header string // a header's name, or RequestURI, ReasonPhrase or Body
	Part   Part
	Param  string // of the header, or of its URI
	// MediaType picks a part of the Body, and Param is then a header of that part.
	MediaType string
}

// The fields that are no headers.
const (
	RequestURI   = "Request-URI"
	ReasonPhrase = "Reason-Phrase"
	Body         = "Body"
)

// Part is a piece of a header's value.
type Part string

// The pieces that a row can name.
const (
	Whole       Part = ""
	URI         Part = "URI"
	Host        Part = "host"
	Port        Part = "port"
	DisplayName Part = "name"
	Transport   Part = "transport"   // of Via
	Number      Part = "number"      // of CSeq
	AccessType  Part = "access-type" // of P-Access-Network-Info
)

// Class is the grammar of a header's value.
type Class uint8

// The classes.
const (
	Plain       Class = iota // a token with parameters, or a list of them of which any one may match
	Text                     // one value that is compared whole
	Tokens                   // a list that must include a token
	Address                  // one address
	AddressList              // addresses whose order counts
	Via
	Credentials
)

// Class is the grammar of the field's header.
func (f Field) Class() Class { return classOf(f.Header) }

func classOf(header string) Class {
	switch header {
	case RequestURI, "From", "To", "Contact", "P-Preferred-Identity", "P-Asserted-Identity", "P-Called-Party-ID", "Refer-To", "Referred-By":
		return Address
	case "Route", "Record-Route", "Path", "Service-Route", "P-Associated-URI":
		return AddressList
	case "Via":
		return Via
	case "Supported", "Require", "Proxy-Require", "Unsupported", "Accept", "Allow", "Recv-Info", "P-Early-Media":
		return Tokens
	case "Authorization", "Proxy-Authorization", "WWW-Authenticate", "Proxy-Authenticate":
		return Credentials
	case ReasonPhrase, Body, "Call-ID", "CSeq", "RAck", "Security-Verify":
		return Text
	}
	return Plain
}

func parseField(text string) (Field, error) {
	words := strings.Fields(text)
	if len(words) > 0 && (strings.EqualFold(words[0], Body) || strings.EqualFold(words[0], "Message-body")) {
		return parseBodyField(words[1:])
	}
	name, param, _ := strings.Cut(withoutPrintedNames(text), ";")
	header, part, _ := strings.Cut(strings.TrimSpace(name), " ")
	f := Field{Header: sip.CanonicalName(header), Part: Part(strings.TrimSpace(part)), Param: strings.TrimSpace(param)}
	if strings.EqualFold(header, RequestURI) {
		f.Header = RequestURI
		if f.Part == Whole {
			f.Part = URI
		}
	}
	if !sip.IsToken(header) || f.Param != "" && !sip.IsToken(f.Param) {
		return f, fmt.Errorf("%q is not a header field", text)
	}
	if f.Part != Whole && !slices.Contains(f.parts(), f.Part) {
		parts := f.parts()
		if len(parts) == 0 {
			return f, fmt.Errorf("%s has no part %q; a parameter is written %s;%s", f.Header, f.Part, f.Header, f.Part)
		}
		return f, fmt.Errorf("%s has no part %q; it has %v, and a parameter is written %s;%s", f.Header, f.Part, parts, f.Header, f.Part)
	}
	if f.Param != "" && f.Part != Whole && f.Part != URI {
		return f, fmt.Errorf("%s %s has no parameters", f.Header, f.Part)
	}
	return f, nil
}

func parseBodyField(words []string) (Field, error) {
	f := Field{Header: Body}
	if len(words) > 2 || len(words) > 0 && !strings.Contains(words[0], "/") {
		return f, fmt.Errorf("write Body, then a media type, then if need be a header of that part")
	}
	if len(words) > 0 {
		f.MediaType = words[0]
	}
	if len(words) > 1 {
		f.Param = sip.CanonicalName(words[1])
	}
	return f, nil
}

func (f Field) parts() []Part {
	switch {
	case f.Class() == Address:
		return []Part{URI, Host, Port, DisplayName}
	case f.Class() == Via:
		return []Part{Transport, Host, Port}
	case f.Header == "CSeq":
		return []Part{Number}
	case f.Header == "P-Access-Network-Info":
		return []Part{AccessType}
	}
	return nil
}

func (f Field) isWhole() bool { return f.Part == Whole && f.Param == "" }

func (f Field) isURI() bool { return f.Part == URI && f.Param == "" }

// String is the field as a row names it.
func (f Field) String() string {
	if f.Header == Body {
		return strings.TrimSpace(Body + " " + f.MediaType + " " + f.Param)
	}
	name := f.Header
	if f.Part != Whole && (f.Header != RequestURI || f.Part != URI) {
		name += " " + string(f.Part)
	}
	if f.Param != "" {
		name += ";" + f.Param
	}
	return name
}

// Value is one occurrence of a field in a message.
type Value struct {
	Text string
	Line int
}

// Read appends the field's values in a message to values. A list whose order counts is one value.
func (f Field) Read(m *sip.Message, values []Value) []Value {
	switch f.Header {
	case RequestURI:
		if f.isURI() {
			return append(values, Value{m.RequestURIText(), m.FirstLine})
		}
		text, found := f.ofAddress(sip.Address{URI: m.RequestURI()})
		return appendFound(values, Value{text, m.FirstLine}, found)
	case ReasonPhrase:
		return append(values, Value{m.Reason, m.FirstLine})
	case Body:
		return f.readBody(m, values)
	}
	first, found := m.Find(f.Header)
	if !found {
		return values
	}
	v := Value{Line: first.Line}
	switch class := f.Class(); {
	case f.Part == Number:
		v.Text = strconv.FormatUint(uint64(m.CSeq().Number), 10)
	case f.isWhole() && (class == AddressList || class == Via || class == Text):
		v.Text = joined(m, f.Header)
	case class == Via:
		v.Text, found = f.ofVia(m.TopVia())
	case f.isURI():
		v.Text = m.AddrSpec(f.Header)
	case class == Address:
		v.Text, found = f.ofAddress(m.Address(f.Header))
	case class == Credentials:
		v.Text, found = f.ofCredentials(first.Value)
	default:
		return f.readList(m, first, values)
	}
	return appendFound(values, v, found)
}

func appendFound(values []Value, v Value, found bool) []Value {
	if !found {
		return values
	}
	return append(values, v)
}

func joined(m *sip.Message, name string) string {
	texts := make([]string, 0, 8)
	for h := range m.Fields(name) {
		if h.Value != "" || len(texts) > 0 {
			texts = append(texts, h.Value)
		}
	}
	return strings.Join(texts, ", ")
}

func (f Field) readList(m *sip.Message, first sip.Header, values []Value) []Value {
	elements := m.List(f.Header)
	if len(elements) == 0 && f.Param == "" {
		return append(values, Value{"", first.Line})
	}
	for _, h := range elements {
		text, found := h.Value, true
		if f.Param != "" {
			text, found = splitValue(h.Value).Params.Lookup(f.Param)
		} else if f.Part == AccessType {
			text = splitValue(h.Value).Token
		}
		values = appendFound(values, Value{text, h.Line}, found)
	}
	return values
}

// splitValue parts a value from its parameters, whatever the value's own grammar.
func splitValue(text string) sip.Value {
	start := max(strings.IndexByte(text, '>'), 0)
	if !strings.HasPrefix(text, "<") {
		start = 0
	}
	end := strings.IndexByte(text[start:], ';')
	if end < 0 {
		return sip.Value{Token: text}
	}
	params, _ := sip.ParseParams(text[start+end+1:])
	return sip.Value{Token: strings.TrimSpace(text[:start+end]), Params: params}
}

func (f Field) readBody(m *sip.Message, values []Value) []Value {
	for _, part := range m.Parts() {
		if f.MediaType != "" && !strings.EqualFold(part.Type, f.MediaType) {
			continue
		}
		if f.Param == "" {
			values = append(values, Value{part.Text(), part.Line})
		} else if h, ok := part.Headers.Find(f.Param); ok {
			values = append(values, Value{h.Value, h.Line})
		}
	}
	return values
}

func (f Field) ofAddress(a sip.Address) (string, bool) {
	switch {
	case f.Part == URI:
		return a.URI.Params.Lookup(f.Param)
	case f.Param != "":
		return a.Params.Lookup(f.Param)
	case f.Part == Host:
		return a.URI.Host, true
	case f.Part == Port:
		return strconv.Itoa(a.URI.Port), a.URI.Port != 0
	case f.Part == DisplayName:
		return a.Display, a.Display != ""
	}
	return a.String(), true
}

func (f Field) ofVia(v sip.Via) (string, bool) {
	switch f.Part {
	case Transport:
		return v.Transport, true
	case Host:
		return v.Host, true
	case Port:
		return strconv.Itoa(v.Port), v.Port != 0
	default:
		return v.Params.Lookup(f.Param)
	}
}

func (f Field) ofCredentials(text string) (string, bool) {
	scheme, value, found := sip.AuthParam(text, f.Param)
	if f.Param == "" {
		return scheme, true
	}
	return value, found
}
