// Package message reads and composes the phone's SIP messages with sipgo. The SS has a reader of its own,
// so a misreading on either side shows in a run.
package message

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"
)

// maxSize leaves room for what tidying adds to the largest message that the transport takes.
const maxSize = 1 << 19

// parser leaves header fields as text, so that those which are sent back keep their spelling.
// The accessors hand them to sipgo's parsers one by one.
var parser = func() *sip.Parser {
	p := sip.NewParser(sip.WithHeadersParsers(sip.HeadersParser{"content-length": typedParsers["content-length"]}))
	p.MaxMessageLength = maxSize
	return p
}()

var typedParsers = sip.HeadersParser(sip.DefaultHeadersParser())

// Message is a sipgo request or response. A field that is absent or unreadable gives the zero value of its accessor.
type Message struct {
	Method sip.RequestMethod // empty in a response
	URI    sip.Uri           // the Request-URI
	Status int               // 0 in a request
	Reason string

	// The fields that every handler needs are read at once. A message that is being composed lacks them.
	From, To Address
	CSeq     sip.CSeqHeader

	data      *sip.MessageData
	startLine func() string
	parts     []Part
}

// Parse reads one message.
func Parse(raw []byte) (*Message, error) {
	tidied, method := tidyMessage(raw)
	parsed, err := parser.ParseSIP(tidied)
	if err != nil {
		return nil, err
	}
	m := wrap(parsed)
	m.Method = method
	m.From, _ = ParseAddress(m.Get("From"))
	m.To, _ = ParseAddress(m.Get("To"))
	m.CSeq = parseCSeq(m.Get("CSeq"))
	m.parts = appendParts(nil, m.Get, m.Body(), 0)
	return m, nil
}

func wrap(m sip.Message) *Message {
	if r, ok := m.(*sip.Response); ok {
		return &Message{Status: r.StatusCode, Reason: r.Reason, data: &r.MessageData, startLine: r.StartLine}
	}
	r, _ := m.(*sip.Request)
	return &Message{Method: r.Method, URI: r.Recipient, data: &r.MessageData, startLine: r.StartLine}
}

// parseField returns the first value of a field that sipgo has a type for, or nil.
func parseField(name, value string) sip.Header {
	if values, err := typedParsers.ParseHeader(nil, []byte(name+":"+value)); err == nil {
		return values[0]
	}
	return nil
}

func parseCSeq(value string) sip.CSeqHeader {
	if cseq, ok := parseField("cseq", tidyWords(value)).(*sip.CSeqHeader); ok {
		return *cseq
	}
	return sip.CSeqHeader{}
}

// Via is the top Via.
func (m *Message) Via() sip.ViaHeader {
	if values := m.List("Via"); len(values) > 0 {
		if via, ok := parseField("via", tidyVia(values[0])).(*sip.ViaHeader); ok {
			return *via
		}
	}
	return sip.ViaHeader{}
}

// CheckRequest says what a request lacks of the fields that any UAS needs (RFC 3261 8.1.1).
func (m *Message) CheckRequest() error {
	switch {
	case m.CallID() == "":
		return errors.New("it has no Call-ID")
	case m.From.URI.Scheme == "":
		return errors.New("it has no From with a URI")
	case m.To.URI.Scheme == "":
		return errors.New("it has no To with a URI")
	case m.Via().Host == "":
		return errors.New("it has no Via with a host")
	case m.CSeq.MethodName != m.Method:
		return fmt.Errorf("it has no CSeq with a number and the method %s", m.Method)
	}
	return nil
}

// StartLine is the request line or the status line.
func (m *Message) StartLine() string { return m.startLine() }

// Version is the protocol version of the start line.
func (m *Message) Version() string { return m.data.SipVersion }

// Headers are all the fields, in order.
func (m *Message) Headers() []sip.Header { return m.data.Headers() }

// Body is the whole body.
func (m *Message) Body() []byte { return m.data.Body() }

// find is sipgo's GetHeader, without its copy of each name in lower case.
func (m *Message) find(name string) sip.Header {
	for _, h := range m.Headers() {
		if isNamed(h, name) {
			return h
		}
	}
	return nil
}

func isNamed(h sip.Header, name string) bool {
	own := h.Name()
	return len(own) == len(name) && strings.EqualFold(own, name)
}

// Has reports whether a field is present, even if empty.
func (m *Message) Has(name string) bool { return m.find(name) != nil }

// Get returns the value of the first field of a name.
func (m *Message) Get(name string) string {
	if h := m.find(name); h != nil {
		return h.Value()
	}
	return ""
}

// All returns the value of every field of a name, unsplit. It suits fields whose commas make no list.
func (m *Message) All(name string) (values []string) {
	for _, h := range m.Headers() {
		if isNamed(h, name) {
			values = append(values, h.Value())
		}
	}
	return values
}

// List returns the elements of a list, whether they share a field or have one each (RFC 3261 7.3.1).
func (m *Message) List(name string) (elements []string) {
	for _, h := range m.Headers() {
		if isNamed(h, name) {
			elements = appendElements(elements, h.Value())
		}
	}
	return elements
}

// HasToken reports whether a list such as Require holds a token, in any case and with any parameters.
func (m *Message) HasToken(name, token string) bool {
	for _, element := range m.List(name) {
		if bare, _, _ := strings.Cut(element, ";"); strings.EqualFold(strings.TrimSpace(bare), token) {
			return true
		}
	}
	return false
}

// Supports reports whether the sender has an extension: it lists the option tag in Supported or Require.
func (m *Message) Supports(tag string) bool {
	return m.HasToken("Supported", tag) || m.HasToken("Require", tag)
}

// CallID is the Call-ID.
func (m *Message) CallID() string { return m.Get("Call-ID") }

// Addresses returns the readable addresses of a list such as Contact.
func (m *Message) Addresses(name string) (addresses []Address) {
	for _, element := range m.List(name) {
		if a, err := ParseAddress(element); err == nil {
			addresses = append(addresses, a)
		}
	}
	return addresses
}

// Seconds reads a field such as Expires or Retry-After.
func (m *Message) Seconds(name string) (time.Duration, bool) { return ParseSeconds(m.Get(name)) }

// RAck names the reliable provisional response that a PRACK acknowledges (RFC 3262 7.2).
type RAck struct {
	RSeq uint32
	CSeq sip.CSeqHeader
}

// String is the value of the field.
func (r RAck) String() string { return strconv.FormatUint(uint64(r.RSeq), 10) + " " + r.CSeq.Value() }

// RAck reads the field of a PRACK.
func (m *Message) RAck() (RAck, bool) {
	number, rest, _ := strings.Cut(tidyWords(m.Get("RAck")), " ")
	rseq, err := strconv.ParseUint(number, 10, 32)
	rack := RAck{uint32(rseq), parseCSeq(rest)}
	return rack, err == nil && rack.CSeq.MethodName != ""
}

// RSeq is the number of a provisional response, and whether that response is reliable (RFC 3262 4).
func (m *Message) RSeq() (uint32, bool) {
	rseq, err := strconv.ParseUint(m.Get("RSeq"), 10, 32)
	return uint32(rseq), err == nil && m.HasToken("Require", "100rel")
}

// Succeeded reports whether the message is a 2xx.
func (m *Message) Succeeded() bool { return m.Status/100 == 2 }

// Outcome names a response for the user, as in "486 Busy Here".
func (m *Message) Outcome() string { return strconv.Itoa(m.Status) + " " + m.Reason }
