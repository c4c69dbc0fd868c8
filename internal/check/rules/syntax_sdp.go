package rules

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	syntaxSDP = shall("syntax.sdp", finding.Read, "RFC 4566 5",
		"A description has v=, o=, s= and t=, only known line types, and well-formed lines in their fixed order.")
	syntaxSDPEnding = should("syntax.sdp-line-ending", finding.Read, "RFC 4566 5",
		"Every line of a description ends in CRLF.")
	syntaxRtpmap = shall("syntax.sdp-rtpmap", finding.Read, "RFC 4566 6",
		"An rtpmap is a payload type, one space and an encoding.")
	syntaxFmtp = shall("syntax.sdp-fmtp", finding.Derived, "RFC 4566 6",
		"An fmtp is a format, one space and its parameters.")
	syntaxPrecondition = shall("syntax.sdp-precondition", finding.Read, "RFC 3312 4",
		"curr, des and conf lines use only the defined strength, status and direction tags.")
	syntaxAttribute = shall("syntax.sdp-attribute", finding.Derived, "RFC 4566 5.13, 6",
		"An attribute has a token for its name; ptime, maxptime, rtcp, rtcp-fb, tcap, pcfg and acfg have well-formed values.")
)

func (j *judge) sdpPart(p sip.Part, inMultipart bool) *sdp.Description {
	d, err := sdp.ParseAt(p.Text(), p.Line)
	if err != nil {
		j.fail(syntaxSDP, p.Line).say(err.Error())
		return nil
	}
	switch {
	case bytes.Count(p.Body, []byte("\n")) != bytes.Count(p.Body, []byte("\r\n")):
		j.fail(syntaxSDPEnding, p.Line).say("lines of the SDP end in LF alone").want("CRLF", "LF")
	// In a multipart body, the delimiter may take the last line ending.
	case !inMultipart && !bytes.HasSuffix(p.Body, []byte("\n")):
		j.fail(syntaxSDPEnding, d.Lines[len(d.Lines)-1].Number).say("the last line of the SDP has no line ending").want("CRLF", absent)
	}
	j.description(d)
	return d
}

// The order of line types. An r= line counts as the t= line it follows.
const (
	sessionOrder = "vosiuepcbtzka"
	mediaOrder   = "micbka"
	repeatable   = "epbta"
)

func (j *judge) sdpSyntax(d *sdp.Description) {
	for _, lineType := range []byte("vost") {
		if _, ok := d.Lines.First(lineType); !ok {
			name := string(lineType) + "="
			j.fail(syntaxSDP, 0).say("the SDP has no "+name+" line").want(name, absent)
		}
	}
	j.section(d.Session, sessionOrder, false)
	for i := range d.Media {
		j.section(d.Media[i].Lines, mediaOrder, d.Media[i].IsRTP())
	}
}

func (j *judge) section(lines sdp.Lines, order string, rtp bool) {
	reached := -1
	for _, l := range lines {
		lineType := l.Type
		if lineType == 'r' {
			lineType = 't'
		}
		rank := strings.IndexByte(order, lineType)
		switch {
		case l.Type == 0:
			j.fail(syntaxSDP, l.Number).say("an SDP line is a letter, an equals sign and a value")
			continue
		case rank < 0:
			j.fail(syntaxSDP, l.Number).say(fmt.Sprintf("a line of type %q has no place in this section", l.Type))
		case rank < reached:
			j.fail(syntaxSDP, l.Number).say(fmt.Sprintf("%c= must come before %c=", l.Type, order[reached]))
		// A multicast stream may have several c= lines.
		case rank == reached && strings.IndexByte(repeatable, lineType) < 0 && (order != mediaOrder || l.Type != 'c'):
			j.fail(syntaxSDP, l.Number).say(fmt.Sprintf("%c= appears more than once", l.Type))
		}
		reached = max(reached, rank)
		if l.Type == 'a' {
			j.attribute(l, rtp)
		} else if err := lineFault(l, rtp); err != nil {
			j.fail(syntaxSDP, l.Number).say(err.Error())
		}
	}
}

// lineFault overlooks white space at the end of a line, which harms no reader.
func lineFault(l sdp.Line, rtp bool) error {
	value := strings.TrimRight(l.Value, " \t")
	switch l.Type {
	case 'v':
		return faultUnless(value == "0", "the version must be 0")
	case 's':
		return faultUnless(l.Value != "", "s= may not be empty: write s=-")
	case 'o':
		return originFault(value)
	case 'c':
		return connectionFault(value)
	case 'b':
		name, n, _ := strings.Cut(value, ":")
		return faultUnless(sip.IsToken(name) && isDigits(n), "b= is a type, a colon and a number, without spaces")
	case 't':
		start, stop, _ := strings.Cut(value, " ")
		return faultUnless(isDigits(start) && isDigits(stop), "t= is two numbers with one space between them")
	case 'm':
		return mediaFault(value, rtp)
	}
	return nil
}

func faultUnless(ok bool, text string) error {
	if ok {
		return nil
	}
	return errors.New(text)
}

func originFault(value string) error {
	user, rest, _ := strings.Cut(value, " ")
	id, rest, _ := strings.Cut(rest, " ")
	version, rest, _ := strings.Cut(rest, " ")
	if user == "" || !isDigits(id) || !isDigits(version) || strings.Count(rest, " ") != 2 {
		return errors.New("o= is a user name, a session number, a version number, IN, an address type and an address")
	}
	return connectionFault(rest)
}

func connectionFault(value string) error {
	c := sdp.ParseConnection(value)
	if c.Address == "" || strings.Count(value, " ") != 2 {
		return errors.New("a connection is a network type, an address type and an address, with one space between them")
	}
	addr, isIP := c.Addr()
	switch {
	case c.NetType != "IN":
		return nil
	case c.AddrType != "IP4" && c.AddrType != "IP6":
		return fmt.Errorf("the address type %q is neither IP4 nor IP6", c.AddrType)
	case isIP && addr.Is4() != (c.AddrType == "IP4"):
		return fmt.Errorf("%s is not an address of type %s", c.Address, c.AddrType)
	case !isIP && (!sip.IsToken(c.Address) || strings.Trim(c.Address, "0123456789.") == ""):
		return fmt.Errorf("%q is neither an IP address nor a host name", c.Address)
	}
	return nil
}

func mediaFault(value string, rtp bool) error {
	kind, rest, _ := strings.Cut(value, " ")
	ports, rest, _ := strings.Cut(rest, " ")
	proto, formats, _ := strings.Cut(rest, " ")
	port, count, hasCount := strings.Cut(ports, "/")
	if !sip.IsToken(kind) || proto == "" || formats == "" || strings.Contains(value, "  ") {
		return errors.New("m= is a media type, a port, a protocol and at least one format, with one space between them")
	}
	if n, ok := sdp.Number(port); !ok || n > 0xffff || hasCount && !isDigits(count) {
		return fmt.Errorf("%q is not a port", ports)
	}
	for format := range strings.SplitSeq(formats, " ") {
		if rtp && !isPayloadType(format) {
			return fmt.Errorf("%q is not a payload type from 0 to 127", format)
		}
	}
	return nil
}

func isPayloadType(s string) bool {
	n, ok := sdp.Number(s)
	return ok && n <= sdp.MaxPayloadType
}

func (j *judge) attribute(l sdp.Line, rtp bool) {
	name, arg, _ := strings.Cut(strings.TrimRight(l.Value, " \t"), ":")
	first, rest, _ := strings.Cut(arg, " ")
	switch name {
	case "rtpmap":
		if !isPayloadType(first) || !isEncoding(rest) {
			j.fail(syntaxRtpmap, l.Number).say("an rtpmap is a payload type, one space and an encoding such as AMR/8000/1")
		}
	case "fmtp":
		if first == "" || rest == "" || rtp && !isPayloadType(first) {
			j.fail(syntaxFmtp, l.Number).say("an fmtp is a payload type, one space and its parameters")
		}
	case "curr", "des", "conf":
		if _, ok := l.Precondition(); !ok || first == "" {
			j.fail(syntaxPrecondition, l.Number).say("the "+name+" line does not fit the grammar of preconditions").
				want(preconditionForm(name), l.Value)
		}
	default:
		if form := attributeForm(l, name, first, rest); form != "" {
			j.fail(syntaxAttribute, l.Number).say("the attribute is not well formed").want(form, l.Value)
		}
	}
}

// isEncoding lets the clock rate be absent, as it is in the valid messages of RFC 4475; codec.clock-rate asks for it.
func isEncoding(s string) bool {
	name, rest, hasRate := strings.Cut(s, "/")
	rate, channels, hasChannels := strings.Cut(rest, "/")
	return sip.IsToken(name) && (!hasRate || isDigits(rate)) && (!hasChannels || sip.IsToken(channels))
}

func preconditionForm(name string) string {
	strength := ""
	if name == "des" {
		strength = " mandatory|optional|none|failure|unknown"
	}
	return name + ":qos" + strength + " local|remote|e2e none|send|recv|sendrecv"
}

// attributeForm returns the form that an attribute should have had, or "" if it has it.
func attributeForm(l sdp.Line, name, first, rest string) string {
	switch name {
	case "ptime", "maxptime":
		if whole, _, _ := strings.Cut(first, "."); !isDigits(whole) || rest != "" {
			return name + ":<milliseconds>"
		}
	case "rtcp":
		if n, ok := sdp.Number(first); !ok || n > 0xffff || rest != "" && connectionFault(rest) != nil {
			return "rtcp:<port> [IN <address type> <address>]"
		}
	case "rtcp-fb":
		if first != "*" && !isPayloadType(first) || rest == "" {
			return "rtcp-fb:<payload type or *> <feedback>"
		}
	case "tcap":
		if !isDigits(first) || rest == "" {
			return "tcap:<number> <protocol>..."
		}
	case "pcfg", "acfg":
		if _, ok := l.Config(); !ok || first == "" {
			return name + ":<number> [t=<number>]"
		}
	default:
		if name == "" || strings.ContainsAny(name, " \t\"(),/;<=>?@[\\]") {
			return "<name>[:<value>]"
		}
	}
	return ""
}
