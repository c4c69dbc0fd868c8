package config

import (
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/security/secagree"
)

// IPsecSuite is an alg and an ealg of Security-Client, written as "hmac-sha-1-96/aes-cbc".
type IPsecSuite string

// Algorithms returns the two names.
func (s IPsecSuite) Algorithms() secagree.Algorithms {
	alg, ealg, _ := strings.Cut(string(s), "/")
	return secagree.Algorithms{Alg: alg, EAlg: ealg}
}

var knownSuites = sync.OnceValue(func() (known []IPsecSuite) {
	for _, suite := range esp.Suites() {
		known = append(known, IPsecSuite(suite.Alg+"/"+suite.EAlg))
	}
	return known
})

func (u *UE) checkSecurity(in section) { someOf(in, "ipsec-suites", u.IPsecSuites, knownSuites()...) }

func (s *SS) checkSecurity(in section) {
	oneOf(in, "integrity", &s.Integrity, secagree.HMACSHA1, secagree.HMACMD5, secagree.AESGMAC)
	oneOf(in, "encryption", &s.Encryption, secagree.AESCBC, secagree.TripleDES, secagree.AESGCM, secagree.Null)
	oneOf(in, "aka-algorithm", &s.AKAAlgorithm, digest.AKAv1, digest.AKAv2, digest.AKAv2SHA256)
	oneOf(in, "digest-algorithm", &s.DigestAlgorithm, digest.MD5, digest.SHA256, digest.SHA512)
}
