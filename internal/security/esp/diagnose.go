package esp

import (
	"errors"
	"fmt"

	"github.com/imsloop/imsloop/internal/security/secagree"
)

// Diagnose says why a packet does not open with the agreed suite, by trying the usual mistakes. It shows no key.
func Diagnose(raw []byte, agreed Suite, ck, ik []byte) string {
	for _, suite := range Suites() {
		if suite != agreed && open(raw, suite, ck, ik) == nil {
			return fmt.Sprintf("the sender used alg=%s with ealg=%s, not the agreed alg=%s with ealg=%s",
				suite.Alg, suite.EAlg, agreed.Alg, agreed.EAlg)
		}
	}
	if open(raw, agreed, ik, ck) == nil {
		return "the sender has exchanged CK and IK"
	}
	if cause := keyMistake(raw, agreed, ck, ik); cause != "" {
		return cause
	}
	switch err := open(raw, agreed, ck, ik); {
	case errors.Is(err, ErrPadding):
		return "the integrity key is right, so the sender has another encryption key, or pads otherwise than with 1, 2, 3"
	case errors.Is(err, ErrShort):
		return "the packet was cut short"
	}
	return "no usual mistake explains it: the packet was changed on its way, or the sender has other keys"
}

// keyMistake tries wrong ways of expanding the right CK and IK.
func keyMistake(raw []byte, agreed Suite, ck, ik []byte) string {
	right, err := Derive(agreed, ck, ik)
	if err != nil {
		return ""
	}
	extend := func(key, tail []byte) []byte { return append(key[:akaKeySize:akaKeySize], tail...) }
	wrong, cause := right, ""
	switch {
	case agreed.Alg == secagree.HMACSHA1:
		wrong.Integrity, cause = extend(ik, ik[:4]), "the sender fills the SHA-1 key with the start of IK, not with 4 zero octets"
	case agreed.Alg == secagree.AESGMAC:
		wrong.Integrity, cause = extend(ik, make([]byte, saltSize)), "the sender uses a salt of zeros, not the one derived from CK and IK"
	case agreed.EAlg == secagree.AESGCM:
		wrong.Encryption, cause = extend(ck, make([]byte, saltSize)), "the sender uses a salt of zeros, not the one derived from CK and IK"
	}
	if openWith(raw, wrong) != nil {
		return ""
	}
	return cause
}

func open(raw []byte, suite Suite, ck, ik []byte) error {
	keys, err := Derive(suite, ck, ik)
	if err != nil {
		return err
	}
	return openWith(raw, keys)
}

// openWith also wants UDP or TCP inside, because a wrong cipher leaves a valid pad length once in 256 times.
func openWith(raw []byte, keys Keys) error {
	codec, err := NewCodec(keys)
	if err != nil {
		return err
	}
	p, err := codec.Open(raw)
	if err == nil && p.NextHeader != UDP && p.NextHeader != TCP {
		return ErrPadding
	}
	return err
}
