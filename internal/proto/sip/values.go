package sip

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
)

// Address is a name-addr or addr-spec with its header parameters. The zero Address is "none".
type Address struct {
	Display string // without its quotes
	URI     URI
	Params  Params
}

// ParseAddress reads one address. It returns all it could read along with the first fault.
func ParseAddress(s string) (Address, error) {
	var a Address
	_, err := a.read(s)
	return a, err
}

func (a *Address) read(s string) (addrSpec string, err error) {
	s, params, hasParams := cutOutside(trim(s), ';')
	var paramErr error
	if hasParams {
		a.Params, paramErr = parseParams(params, ';')
	}
	uri, formErr := a.cutDisplay(trim(s))
	var uriErr error
	a.URI, uriErr = ParseURI(uri)
	return uri, firstFault(formErr, uriErr, paramErr)
}

var errNoBrackets = errors.New("the URI must be in angle brackets")

// cutDisplay takes the display name and the brackets off a URI.
func (a *Address) cutDisplay(s string) (uri string, err error) {
	quoted := quotedLength(s)
	if quoted == 0 && strings.HasPrefix(s, `"`) {
		err = errors.New("the display name lacks its closing quote")
	}
	words, rest, bracketed := cut(s[quoted:], '<')
	if !bracketed {
		if quoted > 0 || strings.ContainsAny(s, ",?") {
			err = errNoBrackets
		}
		return trim(s[quoted:]), err
	}
	words = trim(words)
	a.Display = cmp.Or(Unquote(s[:quoted]), words)
	for words != "" && err == nil {
		var word string
		if word, words = cutSpace(words); quoted > 0 || !IsToken(word) {
			err = errors.New("the display name must be tokens or one quoted string")
		}
	}
	uri, after, closed := cut(rest, '>')
	switch {
	case !closed:
		err = errors.New("the URI lacks its closing bracket")
	case after != "":
		err = fmt.Errorf("%q follows the URI without a semicolon", trim(after))
	case trim(uri) != uri:
		err = errors.New("there is white space inside the angle brackets")
	}
	return trim(uri), err
}

// Tag is the tag parameter, or "".
func (a Address) Tag() string { return a.Params.Get("tag") }

// String writes the address, always with angle brackets.
func (a Address) String() string {
	text := make([]byte, 0, usualText)
	if a.Display != "" {
		text = appendAll(text, Quote(a.Display), " ")
	}
	text = append(a.URI.appendTo(append(text, '<')), '>')
	return string(a.Params.appendTo(text))
}

// MagicCookie starts every branch (RFC 3261 8.1.1.7).
const MagicCookie = "z9hG4bK"

// Via is one Via value.
type Via struct {
	Protocol  string // "SIP/2.0"
	Transport string // in upper case
	Host      string // an IPv6 address without its brackets
	Port      int    // 0 when absent
	Params    Params
}

// ParseVia reads one Via value. It returns all it could read along with the first fault.
func ParseVia(s string) (Via, error) {
	var v Via
	var formErr, hostErr, paramErr error
	s, params, hasParams := cut(trim(s), ';')
	if hasParams {
		v.Params, paramErr = parseParams(params, ';')
	}
	name, rest, _ := cut(s, '/')
	version, rest, _ := cut(rest, '/')
	transport, sentBy := cutSpace(trim(rest))
	v.Protocol, v.Transport = Version, strings.ToUpper(transport)
	if name != "SIP" || version != "2.0" {
		v.Protocol = trim(name) + "/" + trim(version)
	}
	if !IsToken(trim(name)) || !IsToken(trim(version)) || !IsToken(transport) || sentBy == "" {
		formErr = errors.New("it is not a protocol such as SIP/2.0/UDP followed by a host")
	}
	v.Host, v.Port, hostErr = parseHostPort(sentBy)
	return v, firstFault(formErr, hostErr, paramErr)
}

// Branch is the branch parameter, or "".
func (v Via) Branch() string { return v.Params.Get("branch") }

// SentBy is the host and, if there is one, the port.
func (v Via) SentBy() string {
	return string(appendHostPort(make([]byte, 0, usualText), v.Host, v.Port))
}

// AddrPort is the sent-by, with 5060 by default, if its host is an IP address.
func (v Via) AddrPort() (netip.AddrPort, bool) { return addrPort(v.Host, v.Port) }

// String writes the value.
func (v Via) String() string {
	text := appendAll(make([]byte, 0, usualText), cmp.Or(v.Protocol, Version), "/", v.Transport, " ")
	return string(v.Params.appendTo(appendHostPort(text, v.Host, v.Port)))
}

// CSeq is a sequence number and its method.
type CSeq struct {
	Number uint32
	Method string
}

var (
	errCSeq = errors.New("it is not a 32-bit number followed by a method")
	errRAck = errors.New("it is not two 32-bit numbers followed by a method")
)

// ParseCSeq reads a CSeq value.
func ParseCSeq(s string) (CSeq, error) {
	digits, method := cutSpace(trim(s))
	n, ok := parseUint32(digits)
	if !ok || !IsToken(method) {
		return CSeq{n, method}, errCSeq
	}
	return CSeq{n, method}, nil
}

// String writes the value.
func (c CSeq) String() string { return strconv.FormatUint(uint64(c.Number), 10) + " " + c.Method }

// RAck names the reliable provisional response that a PRACK acknowledges (RFC 3262 7.2).
type RAck struct {
	RSeq uint32
	CSeq CSeq
}

// ParseRAck reads a RAck value.
func ParseRAck(s string) (RAck, error) {
	digits, rest := cutSpace(trim(s))
	rseq, ok := parseUint32(digits)
	cseq, err := ParseCSeq(rest)
	if !ok || err != nil {
		return RAck{rseq, cseq}, errRAck
	}
	return RAck{rseq, cseq}, nil
}

// String writes the value.
func (r RAck) String() string { return strconv.FormatUint(uint64(r.RSeq), 10) + " " + r.CSeq.String() }
