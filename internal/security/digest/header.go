// Package digest is SIP Digest authentication for both ends: with a password (RFC 2617, RFC 8760),
// and with AKA (RFC 3310, RFC 4169).
//
// The sums come from github.com/icholy/digest. The headers are read and written here, because that library
// drops auts and reads parameter names case-sensitively.
package digest

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// The qualities of protection.
const (
	Auth    = "auth"
	AuthInt = "auth-int"
)

const (
	scheme    = "Digest"
	blanks    = " \t\r\n"
	maxParams = 64
)

// Challenge is the value of WWW-Authenticate or Proxy-Authenticate.
type Challenge struct {
	Realm, Nonce, Opaque string
	Algorithm            string // empty means MD5
	QOP                  []string
	Stale                bool
}

// Credentials is the value of Authorization or Proxy-Authorization.
// Before any challenge, an IMS UE sends one with only Username, Realm and URI set.
type Credentials struct {
	Username, Realm, Nonce, URI, Response string
	Algorithm, QOP, NC, CNonce, Opaque    string
	AUTS                                  string // base64
}

// param is one parameter of a Digest header.
type param struct {
	name   string // in lower case
	value  string // without quotes and escapes
	quoted bool
}

// parseParams lists the parameters of a challenge or of credentials.
func parseParams(header string) ([]param, error) {
	return appendParams(make([]param, 0, 12), header) // inlined, so that the list stays on the stack
}

func appendParams(params []param, header string) ([]param, error) {
	rest := strings.Trim(header, blanks)
	if end := strings.IndexAny(rest, blanks); end < 0 || !strings.EqualFold(rest[:end], scheme) {
		return nil, errors.New("the value is not the word Digest followed by parameters")
	}
	rest = rest[len(scheme):]
	for {
		if rest = strings.TrimLeft(rest, blanks+","); rest == "" {
			return params, nil
		}
		p, after, err := cutParam(rest)
		switch {
		case err != nil:
			return nil, err
		case slices.ContainsFunc(params, func(q param) bool { return q.name == p.name }):
			return nil, fmt.Errorf("parameter %q is given twice", p.name)
		case len(params) == maxParams:
			return nil, fmt.Errorf("more than the limit of %d parameters", maxParams)
		}
		params, rest = append(params, p), after
	}
}

func cutParam(s string) (p param, rest string, err error) {
	name, rest, found := strings.Cut(s, "=")
	p.name = strings.ToLower(strings.TrimRight(name, blanks))
	if !found || p.name == "" || strings.ContainsAny(p.name, blanks+`,"`) {
		return p, "", fmt.Errorf("expected name=value at %.20q", s)
	}
	if rest, p.quoted = strings.CutPrefix(strings.TrimLeft(rest, blanks), `"`); p.quoted {
		if p.value, rest, found = cutQuoted(rest); !found {
			return p, "", fmt.Errorf("the value of %q has no closing quote", p.name)
		}
	} else if end := strings.IndexAny(rest, blanks+","); end >= 0 {
		p.value, rest = rest[:end], rest[end:]
	} else {
		p.value, rest = rest, ""
	}
	if strings.Contains(p.value, "\r") || strings.Contains(p.value, "\n") {
		return p, "", fmt.Errorf("the value of %q holds a line end", p.name)
	}
	if rest = strings.TrimLeft(rest, blanks); rest != "" && rest[0] != ',' {
		return p, "", fmt.Errorf("no comma after the value of %q", p.name)
	}
	return p, rest, nil
}

// cutQuoted reads up to the closing quote and undoes escapes.
func cutQuoted(s string) (value, rest string, closed bool) {
	if value, rest, closed = strings.Cut(s, `"`); !strings.Contains(value, `\`) {
		return value, rest, closed
	}
	var unescaped []byte
	for {
		i := strings.IndexAny(s, `"\`)
		switch {
		case i >= 0 && s[i] == '"':
			return string(unescaped) + s[:i], s[i+1:], true
		case i < 0 || i+1 == len(s):
			return "", "", false
		}
		unescaped, s = append(append(unescaped, s[:i]...), s[i+1]), s[i+2:]
	}
}

func valueOf(params []param, name string) string {
	for _, p := range params {
		if p.name == name {
			return p.value
		}
	}
	return ""
}

// ParseChallenge ignores parameters that it does not know, such as the ck and ik that a proxy left in.
func ParseChallenge(header string) (Challenge, error) {
	p, err := parseParams(header)
	return Challenge{
		Realm: valueOf(p, "realm"), Nonce: valueOf(p, "nonce"), Opaque: valueOf(p, "opaque"),
		Algorithm: valueOf(p, "algorithm"), Stale: strings.EqualFold(valueOf(p, "stale"), "true"),
		QOP: strings.Fields(strings.ReplaceAll(strings.ToLower(valueOf(p, "qop")), ",", " ")),
	}, err
}

// ParseCredentials ignores parameters that it does not know.
func ParseCredentials(header string) (Credentials, error) {
	p, err := parseParams(header)
	return Credentials{
		Username: valueOf(p, "username"), Realm: valueOf(p, "realm"), Nonce: valueOf(p, "nonce"),
		URI: valueOf(p, "uri"), Response: valueOf(p, "response"), Algorithm: valueOf(p, "algorithm"),
		QOP: valueOf(p, "qop"), NC: valueOf(p, "nc"), CNonce: valueOf(p, "cnonce"),
		Opaque: valueOf(p, "opaque"), AUTS: valueOf(p, "auts"),
	}, err
}

// isAKA reports whether the nonce is an AKA challenge, whose RES is the password.

func (c Challenge) String() string {
	stale := ""
	if c.Stale {
		stale = "true"
	}
	return scheme + " realm=" + sip.Quote(c.Realm) + ", nonce=" + sip.Quote(c.Nonce) + token("algorithm", c.Algorithm) +
		quoted("qop", strings.Join(c.QOP, ",")) + quoted("opaque", c.Opaque) + token("stale", stale)
}

func (c Credentials) String() string {
	return scheme + " username=" + sip.Quote(c.Username) + ", realm=" + sip.Quote(c.Realm) + ", nonce=" + sip.Quote(c.Nonce) +
		", uri=" + sip.Quote(c.URI) + ", response=" + sip.Quote(c.Response) + token("algorithm", c.Algorithm) +
		token("qop", c.QOP) + token("nc", c.NC) + quoted("cnonce", c.CNonce) +
		quoted("opaque", c.Opaque) + quoted("auts", c.AUTS)
}

// token writes an optional parameter.
func token(name, value string) string {
	if value == "" {
		return ""
	}
	return ", " + name + "=" + value
}

// quoted writes an optional parameter in quotes.
func quoted(name, value string) string {
	if value == "" {
		return ""
	}
	return token(name, sip.Quote(value))
}
