package message

import (
	"cmp"
	"fmt"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"
)

// DefaultPort is where SIP goes when no port is named.
const DefaultPort = 5060

// Address is the value of a field such as From or Contact. Quoted parameters have lost their quotes.
type Address struct {
	DisplayName string
	URI         sip.Uri
	Params      sip.HeaderParams
}

// ParseAddress reads a name-addr or an addr-spec, with its parameters.
func ParseAddress(value string) (a Address, err error) {
	if a.DisplayName, err = sip.ParseAddressValue(tidyAddress(value), &a.URI, &a.Params); err != nil {
		return Address{}, err
	}
	mendURI(&a.URI)
	unmask(a.Params)
	return a, nil
}

// Tag is the tag of From or To.
func (a Address) Tag() string { return Param(a.Params, "tag") }

// ParseValue reads a value such as that of Event or Subscription-State: a token, and then parameters.
func ParseValue(value string) (token string, params sip.HeaderParams) {
	token, rest, _ := strings.Cut(value, ";")
	_, _ = sip.UnmarshalHeaderParams(tidyParams(rest), ';', 0, &params) // past its limit, the rest is left out
	unmask(params)
	return strings.TrimSpace(token), params
}

// Param returns the value of a parameter. Names match in any case (RFC 3261 7.3.1), which they do not in sipgo.
func Param(params sip.HeaderParams, name string) string {
	value, _ := lookUp(params, name)
	return value
}

// HasParam reports whether a parameter is there, even without a value.
func HasParam(params sip.HeaderParams, name string) bool {
	_, found := lookUp(params, name)
	return found
}

func lookUp(params sip.HeaderParams, name string) (string, bool) {
	for _, p := range params {
		if strings.EqualFold(p.K, name) {
			return p.V, true
		}
	}
	return "", false
}

// ParseURI reads a URI that the phone is to write into its own messages, and so refuses more than sipgo does.
func ParseURI(text string) (uri sip.Uri, err error) {
	if err := sip.ParseUri(text, &uri); err != nil {
		return sip.Uri{}, fmt.Errorf("%q is not a URI: %w", text, err)
	}
	mendURI(&uri)
	forbidden := `<>"\^{}|` + "`"
	if IsSIP(uri) {
		forbidden += "#"
	}
	_, badEscape := url.PathUnescape(text)
	switch {
	case badEscape != nil, strings.ContainsAny(text, forbidden), strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' }):
		return sip.Uri{}, fmt.Errorf("the URI %q holds a character that must be escaped", text)
	case IsSIP(uri) && (uri.Host == "" || strings.Contains(uri.Host, "@") || uri.Port < 0 || uri.Port > 0xffff), !IsSIP(uri) && uri.Raw() == "":
		return sip.Uri{}, fmt.Errorf("the URI %q names no host and port, or no number", text)
	}
	return uri, nil
}

// DialString is the URI for keys such as *21#, which the home network interprets (RFC 4967, TS 24.229 5.1.2A.1.3).
func DialString(keys, domain string) string {
	return "sip:" + strings.ReplaceAll(keys, "#", "%23") + ";phone-context=" + domain + "@" + domain + ";user=dialstring"
}

// IsSIP reports whether the scheme is sip or sips.
func IsSIP(uri sip.Uri) bool { return uri.Scheme == "sip" || uri.Scheme == "sips" }

// AddrPort is the host and port of a URI, if the host is an IP address. No name is resolved.
func AddrPort(uri sip.Uri) (netip.AddrPort, bool) {
	addr, err := netip.ParseAddr(strings.Trim(uri.Host, "[]"))
	if err != nil || uri.Port < 0 || uri.Port > 0xffff {
		return netip.AddrPort{}, false
	}
	return netip.AddrPortFrom(addr, uint16(cmp.Or(uri.Port, DefaultPort))), true
}

// SameURI compares SIP URIs by RFC 3261 19.1.4, apart from their headers, and others as text in any case.
func SameURI(a, b sip.Uri) bool {
	x, isAddr := AddrPort(a)
	y, _ := AddrPort(b)
	return a.Scheme == b.Scheme && strings.EqualFold(a.Raw(), b.Raw()) && unescape(a.User) == unescape(b.User) &&
		a.Password == b.Password && a.Port == b.Port && (strings.EqualFold(a.Host, b.Host) || isAddr && x == y) &&
		paramsAgree(a.UriParams, b.UriParams) && paramsAgree(b.UriParams, a.UriParams)
}

func paramsAgree(params, others sip.HeaderParams) bool {
	for _, p := range params {
		other, found := lookUp(others, p.K)
		switch strings.ToLower(p.K) {
		case "user", "ttl", "method", "maddr", "transport":
			found = true // these count even if only one URI has them
		}
		if found && !strings.EqualFold(unescape(p.V), unescape(other)) {
			return false
		}
	}
	return true
}

func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// ParseSeconds reads the number at the start of a value such as that of Retry-After.
func ParseSeconds(value string) (time.Duration, bool) {
	digits := value[:len(value)-len(strings.TrimLeft(value, "0123456789"))]
	n, err := strconv.ParseUint(digits, 10, 32)
	return time.Duration(n) * time.Second, err == nil
}

// FormatSeconds writes a value such as that of Expires.
func FormatSeconds(d time.Duration) string { return strconv.FormatInt(int64(d/time.Second), 10) }

// appendElements splits a list at the commas that are outside quotes and angle brackets.
func appendElements(elements []string, list string) []string {
	for list != "" {
		end := indexOutside(list, ',')
		if element := strings.TrimSpace(list[:end]); element != "" {
			elements = append(elements, element)
		}
		list = list[min(end+1, len(list)):]
	}
	return elements
}

// indexOutside returns where a separator first is outside quotes and angle brackets, or else the length.
func indexOutside(s string, separator byte) int {
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case separator:
			return i
		case '"':
			i += quotedLength(s[i:]) - 1
		case '<':
			end := strings.IndexByte(s[i:], '>')
			if end < 0 {
				return len(s)
			}
			i += end
		}
	}
	return len(s)
}

// quotedLength is that of the quoted-string at the start of s. One that is never closed takes all.
func quotedLength(s string) int {
	for i := 1; i < len(s); i++ {
		switch s[i] {
		case '"':
			return i + 1
		case '\\':
			i++
		}
	}
	return len(s)
}

func appendUnquoted(content []byte, quoted string) []byte {
	for i := 1; i < len(quoted) && quoted[i] != '"'; i++ {
		if quoted[i] == '\\' && i+1 < len(quoted) {
			i++
		}
		content = append(content, quoted[i])
	}
	return content
}
