package sip

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// DefaultPort is where SIP over UDP and TCP goes when no port is named.
const DefaultPort = 5060

// URI is a SIP, tel or other URI. The zero URI is "none".
type URI struct {
	Scheme   string // in lower case
	User     string // still escaped; in a tel URI, the number
	Password string
	Host     string // an IPv6 address without its brackets
	Port     int    // 0 when absent
	Params   Params
	Headers  string // what follows the question mark
	Opaque   string // all that follows the colon, in schemes other than sip, sips and tel
}

// ParseURI reads a URI. It returns all it could read along with the first fault.
func ParseURI(s string) (URI, error) {
	scheme, rest, found := cut(s, ':')
	if !found || !schemeChars.spans(scheme) || scheme[0] < 'A' {
		return URI{Opaque: s}, fmt.Errorf("%q does not start with a URI scheme", s)
	}
	u := URI{Scheme: strings.ToLower(scheme)}
	allowed := uriChars
	var err error
	switch u.Scheme {
	case "sip", "sips":
		err = u.readSIP(rest)
	case "tel":
		allowed = phoneChars
		u.User, err = u.cutParams(rest)
	default:
		allowed, u.Opaque = phoneChars, rest
	}
	switch {
	case rest == "":
		err = errors.New("the URI has nothing after its scheme")
	case !allowed.spans(rest):
		err = fmt.Errorf("the URI %q holds a character that must be escaped", s)
	case strings.Contains(rest, "%"):
		if _, escapeErr := url.PathUnescape(rest); escapeErr != nil {
			err = fmt.Errorf("the URI %q has a %% without two hex digits", s)
		}
	}
	return u, err
}

func (u *URI) readSIP(s string) error {
	var userErr error
	if user, rest, found := cut(s, '@'); found {
		u.User, u.Password, _ = cut(user, ':')
		if s = rest; !userChars.spans(u.User) {
			userErr = fmt.Errorf("%q is not the user part of a URI", user)
		}
	}
	s, u.Headers, _ = cut(s, '?')
	hostPort, paramErr := u.cutParams(s)
	var hostErr error
	u.Host, u.Port, hostErr = parseHostPort(hostPort)
	return firstFault(userErr, hostErr, paramErr)
}

func (u *URI) cutParams(s string) (before string, err error) {
	before, rest, found := cut(s, ';')
	if !found {
		return before, nil
	}
	u.Params = make(Params, 0, min(strings.Count(rest, ";")+1, 16))
	for more := true; more; {
		var text string
		text, rest, more = cut(rest, ';')
		name, value, hasValue := cut(text, '=')
		if err == nil && (!uriParamChars.spans(name) || hasValue && value == "") {
			err = fmt.Errorf("%q is not a URI parameter", text)
		}
		if name != "" {
			u.Params = append(u.Params, Param{name, value})
		}
	}
	return before, err
}

func parseHostPort(s string) (host string, port int, err error) {
	host, digits, hasPort := s, "", false
	if colon := strings.LastIndexByte(s, ':'); colon >= 0 && strings.LastIndexByte(s[colon:], ']') < 0 {
		host, digits, hasPort = trim(s[:colon]), trim(s[colon+1:]), true
	}
	if n, ok := parseUint32(digits); ok && n <= 0xffff {
		port = int(n)
	} else if hasPort {
		err = fmt.Errorf("%q is not a port", digits)
	}
	if len(host) > 2 && host[0] == '[' && host[len(host)-1] == ']' {
		host = host[1 : len(host)-1]
		if addr, addrErr := netip.ParseAddr(host); addrErr != nil || !addr.Is6() {
			err = fmt.Errorf("%q is not an IPv6 address", host)
		}
	} else if !hostChars.spans(host) {
		err = fmt.Errorf("%q is not a host name, an IPv4 address or an IPv6 address in brackets", s)
	}
	return host, port, err
}

func appendHostPort(text []byte, host string, port int) []byte {
	if strings.Contains(host, ":") {
		text = appendAll(text, "[", host, "]")
	} else {
		text = append(text, host...)
	}
	if port == 0 {
		return text
	}
	return strconv.AppendInt(append(text, ':'), int64(port), 10)
}

func addrPort(host string, port int) (netip.AddrPort, bool) {
	addr, err := netip.ParseAddr(host)
	if err != nil {
		return netip.AddrPort{}, false
	}
	return netip.AddrPortFrom(addr, uint16(cmp.Or(port, DefaultPort))), true
}

// IsZero reports whether there is no URI.
func (u URI) IsZero() bool { return u.Scheme == "" && u.Opaque == "" }

// IsSIP reports whether the scheme is sip or sips.
func (u URI) IsSIP() bool { return u.Scheme == "sip" || u.Scheme == "sips" }

// AddrPort is the host and port, 5060 by default, if the host is an IP address. No name is resolved.
func (u URI) AddrPort() (netip.AddrPort, bool) { return addrPort(u.Host, u.Port) }

// String writes the URI.
func (u URI) String() string { return string(u.appendTo(make([]byte, 0, usualText))) }

func (u *URI) appendTo(text []byte) []byte {
	switch {
	case u.Scheme == "":
		return append(text, u.Opaque...)
	case u.Scheme == "tel":
		return u.Params.appendTo(appendAll(text, "tel:", u.User))
	case !u.IsSIP():
		return appendAll(text, u.Scheme, ":", u.Opaque)
	}
	text = appendAll(text, u.Scheme, ":", u.User)
	if u.Password != "" {
		text = appendAll(text, ":", u.Password)
	}
	if u.User != "" || u.Password != "" {
		text = append(text, '@')
	}
	text = u.Params.appendTo(appendHostPort(text, u.Host, u.Port))
	if u.Headers != "" {
		text = appendAll(text, "?", u.Headers)
	}
	return text
}

// Equal compares SIP URIs by RFC 3261 19.1.4, tel URIs by RFC 3966 4, and others without regard to case.
func (u URI) Equal(o URI) bool {
	switch {
	case u.Scheme != o.Scheme:
		return false
	case u.Scheme == "tel":
		return strings.EqualFold(visualSeparators.Replace(u.User), visualSeparators.Replace(o.User)) &&
			len(u.Params) == len(o.Params) && paramsAgree(u.Params, o.Params, func(string) bool { return true })
	case !u.IsSIP():
		return strings.EqualFold(u.Opaque, o.Opaque)
	}
	return sameUnescaped(u.User, o.User) && sameUnescaped(u.Password, o.Password) &&
		sameHost(u.Host, o.Host) && u.Port == o.Port &&
		paramsAgree(u.Params, o.Params, neededInBoth) && paramsAgree(o.Params, u.Params, neededInBoth) &&
		(u.Headers == o.Headers || slices.Equal(sortedHeaders(u.Headers), sortedHeaders(o.Headers)))
}

var visualSeparators = strings.NewReplacer("-", "", ".", "", "(", "", ")", "")

func neededInBoth(name string) bool {
	switch strings.ToLower(name) {
	case "user", "ttl", "method", "maddr", "transport":
		return true
	}
	return false
}

func paramsAgree(ps, others Params, needed func(name string) bool) bool {
	if slices.Equal(ps, others) {
		return true
	}
	for _, p := range ps {
		value, ok := others.Lookup(p.Name)
		if ok && !strings.EqualFold(unescape(p.Value), unescape(value)) || !ok && needed(p.Name) {
			return false
		}
	}
	return true
}

func sortedHeaders(s string) []string {
	headers := strings.Split(s, "&")
	for i, h := range headers {
		headers[i] = strings.ToLower(unescape(h))
	}
	slices.Sort(headers)
	return headers
}

// sameHost compares IP addresses by value (RFC 5954 4.2).
func sameHost(a, b string) bool {
	if a == b || strings.EqualFold(a, b) {
		return true
	}
	x, errX := netip.ParseAddr(a)
	y, errY := netip.ParseAddr(b)
	return errX == nil && errY == nil && x == y
}

func sameUnescaped(a, b string) bool { return a == b || unescape(a) == unescape(b) }

func unescape(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}
