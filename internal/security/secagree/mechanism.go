// Package secagree reads, writes, compares and chooses the mechanisms of Security-Client, Security-Server and
// Security-Verify (RFC 3329), with the ipsec-3gpp parameters of TS 33.203 Annex H.
package secagree

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// IPsec is the name of the mechanism that IMS uses.
const IPsec = "ipsec-3gpp"

// Integrity and encryption algorithms.
const (
	HMACSHA1  = "hmac-sha-1-96"
	HMACMD5   = "hmac-md5-96"
	AESCBC    = "aes-cbc"
	TripleDES = "des-ede3-cbc"
	AESGCM    = "aes-gcm"  // an ealg, with alg null
	AESGMAC   = "aes-gmac" // an alg, with ealg null
	Null      = "null"
)

const (
	maxMechanisms = 64
	maxParams     = 32
)

// Algorithms is a pair of integrity and encryption algorithm.
type Algorithms struct{ Alg, EAlg string }

// Endpoint is the protected client and server port of a header's author, and the SPIs on which it receives there.
type Endpoint struct {
	SPIC, SPIS   uint32
	PortC, PortS uint16
}

// Mechanism is one entry of a list. Text is in lower case, and a parameter that is absent is empty or zero.
type Mechanism struct {
	Name string
	Q    string // preference, from 0 to 1
	Algorithms
	Prot, Mod string
	Endpoint
	Other []string // further parameters, as name or name=value
}

// Offer returns an ipsec-3gpp mechanism in ESP transport mode for each pair of algorithms. A server then sets Q.
func Offer(at Endpoint, pairs ...Algorithms) []Mechanism {
	list := make([]Mechanism, len(pairs))
	for i, pair := range pairs {
		list[i] = Mechanism{Name: IPsec, Algorithms: pair, Prot: "esp", Mod: "trans", Endpoint: at}
	}
	return list
}

// Parse reads the values of all the header lines of one name. It judges syntax only; see Mechanism.Check.
func Parse(values ...string) ([]Mechanism, error) {
	list := make([]Mechanism, 0, 8) // on the stack, so that the copy that is kept has no spare room
	for _, rest := range values {
		for more := true; more; {
			if len(list) == maxMechanisms {
				return nil, fmt.Errorf("more than the limit of %d mechanisms", maxMechanisms)
			}
			var entry string
			entry, rest, more = cut(rest, ',')
			m, err := parseMechanism(entry)
			if err != nil {
				return nil, fmt.Errorf("mechanism %d: %w", len(list)+1, err)
			}
			list = append(list, m)
		}
	}
	return append([]Mechanism(nil), list...), nil
}

// cut is strings.Cut for a separator outside quotes.
func cut(s string, separator byte) (before, after string, found bool) {
	quoted := false
	for i := 0; i < len(s); i++ {
		switch {
		case s[i] == '"':
			quoted = !quoted
		case s[i] == '\\' && quoted:
			i++
		case s[i] == separator && !quoted:
			return s[:i], s[i+1:], true
		}
	}
	return s, "", false
}

func parseMechanism(entry string) (Mechanism, error) {
	name, rest, more := cut(strings.ToLower(entry), ';')
	m := Mechanism{Name: strings.TrimSpace(name)}
	if !sip.IsToken(m.Name) {
		return m, fmt.Errorf("%q is not a mechanism name", m.Name)
	}
	for seen := make([]string, 0, maxParams); more; seen = append(seen, name) {
		var param string
		param, rest, more = cut(rest, ';')
		var value string
		name, value, _ = strings.Cut(param, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		switch {
		case !sip.IsToken(name):
			return m, fmt.Errorf("%q is not a parameter", param)
		case slices.Contains(seen, name):
			return m, fmt.Errorf("%s is given twice", name)
		case len(seen) == maxParams:
			return m, fmt.Errorf("more than the limit of %d parameters", maxParams)
		}
		if err := m.set(name, value); err != nil {
			return m, fmt.Errorf("%s=%q: %w", name, value, err)
		}
	}
	return m, nil
}

func (m *Mechanism) set(name, value string) error {
	switch name {
	case "q":
		m.Q = value
		if m.preference() < 0 || value == "" {
			return errors.New("not a preference from 0 to 1 with at most three decimals")
		}
		return nil
	case "alg":
		return setToken(&m.Alg, value)
	case "ealg":
		return setToken(&m.EAlg, value)
	case "prot":
		return setToken(&m.Prot, value)
	case "mod":
		return setToken(&m.Mod, value)
	case "spi-c":
		return setNumber(&m.SPIC, value)
	case "spi-s":
		return setNumber(&m.SPIS, value)
	case "port-c":
		return setNumber(&m.PortC, value)
	case "port-s":
		return setNumber(&m.PortS, value)
	}
	if value != "" {
		name += "=" + value
	}
	m.Other = append(m.Other, name)
	return nil
}

func setToken(field *string, value string) error {
	if !sip.IsToken(value) {
		return errors.New("not a token")
	}
	*field = value
	return nil
}

func setNumber[T uint16 | uint32](field *T, value string) error {
	n, err := strconv.ParseUint(value, 10, 32)
	if *field = T(n); err != nil || uint64(*field) != n {
		return fmt.Errorf("not a decimal number up to %d", ^T(0))
	}
	return nil
}

// preference is Q in thousandths: 0 when absent, and -1 when it is no qvalue (RFC 3261 25.1).
func (m Mechanism) preference() int {
	whole, fraction, _ := strings.Cut(cmp.Or(m.Q, "0"), ".")
	n, err := strconv.ParseUint(whole+(fraction + "000")[:3], 10, 16)
	if err != nil || len(whole) != 1 || len(fraction) > 3 || n > 1000 {
		return -1
	}
	return int(n)
}

type param struct{ name, value string }

// params lists the known parameters in the order in which they are written.
func (m Mechanism) params() [9]param {
	number := func(n uint32) string {
		if n == 0 {
			return ""
		}
		return strconv.FormatUint(uint64(n), 10)
	}
	return [...]param{
		{"q", m.Q}, {"alg", m.Alg}, {"ealg", m.EAlg}, {"prot", m.Prot}, {"mod", m.Mod},
		{"spi-c", number(m.SPIC)}, {"spi-s", number(m.SPIS)},
		{"port-c", number(uint32(m.PortC))}, {"port-s", number(uint32(m.PortS))},
	}
}

// Format writes a list as one header value.
func Format(list []Mechanism) string {
	out := make([]byte, 0, 1024)
	for i, m := range list {
		if i > 0 {
			out = append(out, ", "...)
		}
		out = append(out, m.Name...)
		for _, p := range m.params() {
			if p.value != "" {
				out = append(append(append(append(out, ';'), p.name...), '='), p.value...)
			}
		}
		for _, other := range m.Other {
			out = append(out, ";"+other...)
		}
	}
	return string(out)
}
