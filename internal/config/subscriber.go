package config

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

const (
	keySize = 16
	maxSQN  = 1<<48 - 1<<24 // leaves room for challenges before the 48 bits wrap
)

// settle completes and checks a subscriber that the section has laid over base.
func (s *Subscriber) settle(in section, base Subscriber) {
	in.digits("imsi", s.IMSI, 6, 15)
	within(in, "mnc-digits", s.MNCDigits, 2, 3)
	if *in.err != nil {
		return
	}
	s.deriveIdentities(in, base)
	s.checkIdentities(in)
	s.settleKeys(in, base)
}

// homeDomain is the domain that TS 23.003 13.2 derives from the IMSI.
func (s *Subscriber) homeDomain() string {
	mnc := "0" + s.IMSI[3:3+s.MNCDigits]
	return "ims.mnc" + mnc[len(mnc)-3:] + ".mcc" + s.IMSI[:3] + ".3gppnetwork.org"
}

// deriveIdentities makes the identities that are not given follow those that are (TS 23.003 13.3, 13.4B).
func (s *Subscriber) deriveIdentities(in section, base Subscriber) {
	if !in.gives("domain") {
		s.Domain = base.Domain
		if len(base.IMSI) >= 6 && base.Domain == base.homeDomain() {
			s.Domain = s.homeDomain()
		}
	}
	rehome := func(identity string) string {
		if user, found := strings.CutSuffix(identity, "@"+base.Domain); found {
			return user + "@" + s.Domain
		}
		return identity
	}
	switch {
	case in.gives("impi"):
	case s.IMSI != base.IMSI:
		s.IMPI = s.IMSI + "@" + s.Domain
	default:
		s.IMPI = rehome(base.IMPI)
	}
	switch {
	case in.gives("impus"):
	case s.IMPI != rehome(base.IMPI):
		user, host, _ := strings.Cut(s.IMPI, "@")
		s.IMPUs = []string{"sip:" + user + "@" + cmp.Or(host, s.Domain)}
	default:
		s.IMPUs = slices.Clone(base.IMPUs)
		for i, impu := range s.IMPUs {
			s.IMPUs[i] = rehome(impu)
		}
	}
}

func (s *Subscriber) checkIdentities(in section) {
	for label := range strings.SplitSeq(strings.ToLower(s.Domain), ".") {
		if label == "" || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" {
			in.failOn("domain", s.Domain, "is not a domain name")
		}
	}
	in.bare("impi", s.IMPI)
	if strings.Contains(s.IMPI, ":") {
		in.failOn("impi", s.IMPI, "is not of the form user@domain; a private identity has no scheme")
	}
	for _, impu := range s.IMPUs {
		in.uri("impus", impu, "sip")
	}
	in.uri("tel", s.Tel, "tel")
}

func (s *Subscriber) settleKeys(in section, base Subscriber) {
	oneOf(in, "algorithm", &s.Algorithm, Milenage, XOR)
	if n := in.node.Get("password"); n != nil && n.Kind == yamlfile.Empty {
		in.fail("password", `there is no value; put one that starts with # in quotes, and write "" for an empty one`)
	}
	in.octets("k", s.K, keySize)
	in.octets("amf", s.AMF, 2)
	within(in, "sqn", s.SQN, 0, maxSQN)
	within(in, "res-length", s.RESLength, 4, keySize)
	switch op, opc := in.gives("op"), in.gives("opc"); {
	case op && opc:
		in.fail("opc", "give op or opc, not both")
	case op:
		s.OPc = nil
		in.octets("op", s.OP, keySize)
	case opc:
		s.OP = nil
		in.octets("opc", s.OPc, keySize)
	default:
		s.OP, s.OPc = slices.Clone(base.OP), slices.Clone(base.OPc)
	}
	if s.Algorithm == XOR && string(s.K) == string(make([]byte, keySize)) {
		in.fail("k", "the XOR algorithm does not allow a key of zeros")
	}
	if s.Algorithm == XOR && string(s.AMF) == "\xff\xff" {
		in.fail("amf", "with ffff a test USIM would ask for resynchronisation at every challenge")
	}
}
