package rules

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	syntaxStartLine = shall("syntax.start-line", finding.Read, "RFC 3261 7.1, 7.2",
		"The start line has three fields with one space between them, SIP/2.0, and a well-formed URI or a status from 100 to 699.")
	syntaxLineEnding = shall("syntax.line-ending", finding.Read, "RFC 3261 7",
		"The start line and the header fields end in CRLF, and an empty line follows them.")
	syntaxHeader = shall("syntax.header", finding.Read, "RFC 3261 25.1",
		"A header field has a name, a colon and a value that fits its grammar.")
	syntaxRepeated = shall("syntax.header-repeated", finding.Read, "RFC 3261 7.3.1",
		"A header field that is no list appears once.")
	syntaxCSeq = shall("syntax.cseq-method", finding.Read, "RFC 3261 8.1.1.5",
		"The method in CSeq is that of the request.")
	syntaxLength = shall("syntax.content-length", finding.Read, "RFC 3261 18.3",
		"The body is as long as Content-Length says.")
	syntaxMultipart = shall("syntax.multipart", finding.Read, "RFC 2046 5.1.1",
		"A multipart body has a boundary, parts with well-formed header fields, and a closing delimiter.")
)

func (j *judge) sipSyntax(m *sip.Message) {
	j.startLine(m)
	j.lineEndings(m)
	for _, h := range m.Headers {
		if m.FoundSound(h) { // only the first field of a name is found sound
			continue
		}
		g, known := grammars[h.Name]
		if !known && !j.headerForm(h) {
			continue
		}
		if g.single && lineOf(m, h.Name) != h.Line {
			j.fail(syntaxRepeated, h.Line).say(h.Name + " appears more than once")
		}
		if err := g.check(h.Value); err != nil {
			j.fail(syntaxHeader, h.Line).say(h.Name + ": " + err.Error())
		}
	}
	if method := m.CSeq().Method; m.IsRequest() && method != "" && method != m.Method {
		j.fail(syntaxCSeq, lineOf(m, "CSeq")).say("the method in CSeq is not that of the request").want(m.Method, method)
	}
	h, _ := m.Find("Content-Length")
	if n, err := strconv.ParseUint(h.Value, 10, 32); err == nil && n > uint64(len(m.Tail)) {
		j.fail(syntaxLength, h.Line).say("the body is shorter than Content-Length says").want(strconv.Itoa(len(m.Tail)), h.Value)
	}
}

func (j *judge) startLine(m *sip.Message) {
	fault := requestLineFault
	if !m.IsRequest() {
		fault = statusLineFault
	}
	if !strings.EqualFold(m.Version, sip.Version) {
		j.fail(syntaxStartLine, m.FirstLine).say("the protocol version is unknown").want(sip.Version, m.Version)
	} else if err := fault(m); err != nil {
		j.fail(syntaxStartLine, m.FirstLine).say(err.Error())
	}
}

func requestLineFault(m *sip.Message) error {
	if strings.Count(m.StartLine, " ") != 2 || strings.Contains(m.StartLine, "\t") {
		return errors.New("a request line is a method, a URI and a version, with one space between them and none elsewhere")
	}
	if m.RequestURIFault() != nil {
		return fmt.Errorf("the Request-URI: %w", m.RequestURIFault())
	}
	if m.RequestURI().Headers != "" {
		return errors.New("a Request-URI may not carry header fields after a question mark")
	}
	return nil
}

func statusLineFault(m *sip.Message) error {
	if m.Status < 100 || m.Status > 699 {
		return errors.New("a status code is from 100 to 699")
	}
	const code, reason = len("SIP/2.0 "), len("SIP/2.0 200 ")
	if line := m.StartLine; len(line) < reason || line[code-1] != ' ' || line[reason-1] != ' ' || !isDigits(line[code:reason-1]) {
		return errors.New("a status line is a version, three digits and a reason, with one space between them")
	}
	return nil
}

// lineEndings reports the first line of the head that has a bare LF or a control character.
func (j *judge) lineEndings(m *sip.Message) {
	head := m.Raw[:len(m.Raw)-len(m.Tail)]
	line := 1
	for i := nextControl(head, 0); i < len(head); i = nextControl(head, i+1) {
		switch c := head[i]; {
		case c == '\t':
		case c == '\r' && i+1 < len(head) && head[i+1] == '\n':
			i, line = i+1, line+1
		case c == '\n':
			j.fail(syntaxLineEnding, line).say("the line ends in LF alone").want("CRLF", "LF")
			return
		case c == '\r' || i == 0 || head[i-1] != '\\':
			j.fail(syntaxHeader, line).say(fmt.Sprintf("the line holds the control character 0x%02x", c))
			return
		}
	}
	if m.BodyLine == 0 {
		j.fail(syntaxLineEnding, 0).say("no empty line ends the header fields")
	}
}

// nextControl finds the next byte below a space, or the end. It passes over eight other bytes at a time.
func nextControl(text []byte, from int) int {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	for rest := text[from:]; len(rest) >= 8; from, rest = from+8, rest[8:] {
		word := binary.LittleEndian.Uint64(rest)
		if below := (word - ' '*ones) &^ word & highBits; below != 0 {
			return from + bits.TrailingZeros64(below)/8
		}
	}
	for from < len(text) && text[from] >= ' ' {
		from++
	}
	return from
}

func (j *judge) headerForm(h sip.Header) bool {
	switch {
	case h.Name == "":
		j.fail(syntaxHeader, h.Line).say("the line is not a name, a colon and a value")
	case !sip.IsToken(h.Name):
		j.fail(syntaxHeader, h.Line).say("the name of the header field is not a token")
	default:
		return true
	}
	return false
}

// parts returns the parts of the body, having judged their form.
func (j *judge) parts(m *sip.Message) []sip.Part {
	parts, err := m.ReadParts()
	if err != nil {
		j.fail(syntaxMultipart, lineOf(m, "Content-Type")).say(err.Error())
	}
	if !isMultipart(m) {
		return parts
	}
	for _, p := range parts {
		if i := slices.IndexFunc(p.Headers, func(h sip.Header) bool { return !sip.IsToken(h.Name) }); i >= 0 {
			j.fail(syntaxMultipart, p.Headers[i].Line).say("the line is no header field, and no empty line comes before it in its part")
		}
	}
	return parts
}

func isMultipart(m *sip.Message) bool { return strings.HasPrefix(m.ContentType(), "multipart/") }

// grammar is the form of one header field. The zero grammar takes anything.
type grammar struct {
	element    func(string) error
	list       bool // of elements, separated by commas
	mayBeEmpty bool
	single     bool // the field appears once
}

func one(element func(string) error) grammar  { return grammar{element: element, single: true} }
func list(element func(string) error) grammar { return grammar{element: element, list: true} }

func optionalList(element func(string) error) grammar {
	return grammar{element: element, list: true, mayBeEmpty: true}
}

var grammars = map[string]grammar{
	"Via": list(faultOf(sip.ParseVia)), "From": one(address), "To": one(address),
	"Call-ID": one(callID), "CSeq": one(faultOf(sip.ParseCSeq)), "Contact": list(contact),
	"Route": list(nameAddr), "Record-Route": list(nameAddr), "Path": list(nameAddr), "Service-Route": list(nameAddr),
	"P-Asserted-Identity": list(address), "P-Preferred-Identity": list(address), "P-Associated-URI": optionalList(nameAddr),
	"Refer-To": list(address), "Referred-By": one(address), "In-Reply-To": list(callID),
	"Call-Info": list(nameAddr), "Geolocation": list(nameAddr),
	"Max-Forwards": one(number(8)), "Content-Length": one(number(32)), "Expires": one(number(32)),
	"Min-Expires": one(number(32)), "RSeq": one(number(32)), "RAck": one(faultOf(sip.ParseRAck)),
	"Session-Expires": one(withParams(number(32))), "Min-SE": one(withParams(number(32))),
	"Require": list(token), "Proxy-Require": list(token), "Unsupported": list(token),
	"Supported": optionalList(token), "Allow": optionalList(token),
	"Content-Type": one(withParams(mediaType)), "Accept": optionalList(withParams(mediaType)),
	"Content-Disposition": one(withParams(token)), "Event": one(withParams(token)),
	"Subscription-State": one(withParams(token)), "Reason": list(withParams(token)),
	"Info-Package": one(withParams(token)), "Recv-Info": optionalList(withParams(token)),
	"Accept-Contact":  list(withParams(token)),
	"Security-Client": list(withParams(token)), "Security-Server": list(withParams(token)),
	"Security-Verify": list(withParams(token)),
	"Authorization":   {element: auth}, "Proxy-Authorization": {element: auth},
	"WWW-Authenticate": {element: auth}, "Proxy-Authenticate": {element: auth},
	"Date": one(date), "Warning": list(warning),
}

func (g grammar) check(value string) error {
	switch {
	case g.element == nil || value == "" && g.mayBeEmpty:
		return nil
	case value == "":
		return errors.New("the value is empty")
	case !g.list:
		return g.element(value)
	}
	for element := range sip.Elements(value) {
		if element == "" {
			return errors.New("the list has an empty element")
		}
		if err := g.element(element); err != nil {
			return err
		}
	}
	return nil
}

func faultOf[T any](parse func(string) (T, error)) func(string) error {
	return func(s string) error {
		_, err := parse(s)
		return err
	}
}

var address, nameAddr = faultOf(sip.ParseAddress), sip.CheckNameAddr

func contact(s string) error {
	if s == "*" {
		return nil
	}
	return address(s)
}

// auth leaves other schemes than Digest their bare tokens, as Bearer has one (RFC 8898).
func auth(s string) error {
	a, err := sip.ParseAuth(s)
	bare := slices.IndexFunc(a.Params, func(p sip.Param) bool { return p.Value == "" })
	if err == nil && bare >= 0 && strings.EqualFold(a.Scheme, "Digest") {
		return fmt.Errorf("the parameter %s has no value", a.Params[bare].Name)
	}
	return err
}

func withParams(head func(string) error) func(string) error {
	return func(s string) error {
		token, err := sip.CheckValue(s)
		if err != nil {
			return err
		}
		return head(token)
	}
}

func number(bits int) func(string) error {
	return func(s string) error {
		if _, err := strconv.ParseUint(s, 10, bits); err != nil {
			return fmt.Errorf("%q is not a number from 0 to %d", s, uint64(1)<<bits-1)
		}
		return nil
	}
}

func token(s string) error {
	if !sip.IsToken(s) {
		return fmt.Errorf("%q is not a token", s)
	}
	return nil
}

func mediaType(s string) error {
	main, sub, _ := strings.Cut(s, "/")
	if !sip.IsToken(strings.TrimSpace(main)) || !sip.IsToken(strings.TrimSpace(sub)) {
		return fmt.Errorf("%q is not a type and a subtype", s)
	}
	return nil
}

func callID(s string) error {
	if !sip.IsCallID(s) {
		return errors.New("it is not one word, or two joined by @")
	}
	return nil
}

func date(s string) error {
	const layout = "Mon, 02 Jan 2006 15:04:05 GMT"
	if _, err := time.Parse(layout, s); err != nil {
		return fmt.Errorf("it is not of the form %q", layout)
	}
	return nil
}

func warning(s string) error {
	if code, _, _ := strings.Cut(s, " "); len(code) != 3 || !isDigits(code) {
		return errors.New("it does not start with a code of three digits")
	}
	return nil
}

func isDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}
