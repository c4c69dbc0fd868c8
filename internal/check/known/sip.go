package known

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

func lookUp(setID, word string) []Problem {
	var c checker
	c.name(sets()[setID], word)
	return c.problems
}

// Method judges the name of a SIP method.
func Method(name string) []Problem { return lookUp("method", name) }

// Status judges a status code.
func Status(code int) []Problem { return lookUp("status", strconv.Itoa(code)) }

// MediaType judges the type of a body, without its parameters.
func MediaType(name string) []Problem { return lookUp("media-type", name) }

// Transport judges the name of a transport of SIP.
func Transport(name string) []Problem { return lookUp("transport", name) }

// Header judges a header field: its name, and the names and numbers in its value. The value may be empty.
func Header(name, value string) []Problem {
	var c checker
	header := c.name(sets()["header"], sip.CanonicalName(name))
	switch {
	case header == nil || len(header.value) == 0:
	case header.value[0].names == sets()["auth-scheme"]:
		scheme, params, _ := strings.Cut(value, " ")
		c.value(header, []string{scheme})
		for param := range sip.Elements(params) {
			c.parameter(header.parameters, param)
		}
	default:
		for element := range sip.Elements(value) {
			c.element(header, element)
		}
	}
	return c.problems
}

// HeaderParameter judges the name of a header field, and one of its parameters. The value may be empty.
func HeaderParameter(header, name, value string) []Problem {
	var c checker
	if e := c.name(sets()["header"], sip.CanonicalName(header)); e != nil {
		c.parameter(e.parameters, name+"="+value)
	}
	return c.problems
}

// URI judges a URI: its scheme, and its parameters or the name that a URN is.
func URI(text string) []Problem {
	var c checker
	c.uri(text)
	return c.problems
}

// URIParameter judges one parameter of a SIP or tel URI. The value may be empty.
func URIParameter(name, value string) []Problem {
	var c checker
	c.parameter(sets()["uri-parameter"], name+"="+value)
	return c.problems
}

// element judges one value of a header field, with the parameters after it.
func (c *checker) element(header *entry, text string) {
	head, rest := cutAtSemicolon(text)
	parameters := header.parameters
	switch {
	case header.value[0].isURI:
		c.address(strings.TrimSpace(head))
	case strings.Contains(head, " /") || strings.Contains(head, "/ ") || strings.Contains(head, "/*"):
		// a spaced-out spelling, or a range of media types
	default:
		if e := c.words(header, head); e != nil && e.parameters != nil {
			parameters = e.parameters
		}
	}
	for rest != "" {
		var param string
		param, rest = cutAtSemicolon(rest)
		c.parameter(parameters, param)
	}
}

// cutAtSemicolon passes over those in quotes and in angle brackets.
func cutAtSemicolon(text string) (before, after string) {
	var closer byte
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case closer == '"' && c == '\\':
			i++
		case closer != 0:
			if c == closer {
				closer = 0
			}
		case c == '"':
			closer = '"'
		case c == '<':
			closer = '>'
		case c == ';':
			return text[:i], text[i+1:]
		}
	}
	return text, ""
}

// parameter judges "name" or "name=value". A nil set takes any.
func (c *checker) parameter(s *set, text string) {
	if s == nil || text == "" {
		return
	}
	name, value, _ := strings.Cut(text, "=")
	e := c.name(s, strings.TrimSpace(name))
	if e == nil || len(e.value) == 0 {
		return
	}
	value = strings.Trim(value, ` "<>`)
	if plain, err := url.PathUnescape(value); err == nil {
		value = plain
	}
	c.value(e, []string{value})
}

// address judges a URI that may stand in angle brackets, after a display name.
func (c *checker) address(text string) {
	if open := strings.LastIndexByte(text, '<'); open >= 0 {
		text, _, _ = strings.Cut(text[open+1:], ">")
	}
	c.uri(text)
}

func (c *checker) uri(text string) {
	text, headers, _ := strings.Cut(text, "?")
	name, rest, hasScheme := strings.Cut(text, ":")
	switch {
	case isOpen(name) || text == "*": // a placeholder may hold the scheme, and parameters follow it
		rest = text
	case !hasScheme:
		return
	default:
		scheme := c.name(sets()["scheme"], name)
		if scheme != nil && scheme.name == "urn" {
			c.name(sets()["urn"], "urn:"+rest)
		}
		if scheme == nil || scheme.name != "sip" && scheme.name != "sips" && scheme.name != "tel" {
			return
		}
	}
	// The user part may have parameters of its own, which are those of a tel URI.
	for part := range strings.SplitSeq(rest, "@") {
		_, params, _ := strings.Cut(part, ";")
		for param := range strings.SplitSeq(params, ";") {
			c.parameter(sets()["uri-parameter"], param)
		}
	}
	for header := range strings.SplitSeq(headers, "&") {
		name, escaped, _ := strings.Cut(header, "=")
		value, _ := url.PathUnescape(escaped)
		if e := c.name(sets()["header"], sip.CanonicalName(name)); e != nil && len(e.value) > 0 && !e.value[0].isURI {
			c.element(e, value)
		}
	}
}
