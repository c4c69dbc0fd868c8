package digest

import (
	"cmp"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"hash"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/security/aka"
)

// The algorithms.
const (
	MD5         = "MD5"
	SHA256      = "SHA-256"
	SHA512      = "SHA-512-256"
	AKAv1       = "AKAv1-MD5"
	AKAv2       = "AKAv2-MD5"
	AKAv2SHA256 = "AKAv2-SHA-256"
)

// algorithm is what a name stands for. The zero value is one that is not supported.
type algorithm struct {
	name, hashName string
	hash           func() hash.Hash
	akaVersion     int
}

var algorithms = []algorithm{
	{MD5, MD5, md5.New, 0},
	{SHA256, SHA256, sha256.New, 0},
	{SHA512, SHA512, sha512.New512_256, 0},
	{AKAv1, MD5, md5.New, 1},
	{AKAv2, MD5, md5.New, 2},
	{AKAv2SHA256, SHA256, sha256.New, 2},
}

func algorithmOf(name string) algorithm {
	for _, a := range algorithms {
		if strings.EqualFold(a.name, cmp.Or(name, MD5)) {
			return a
		}
	}
	return algorithm{}
}

// Supported reports whether the algorithm is one of this package's.
func (c Challenge) Supported() bool { return algorithmOf(c.Algorithm).hash != nil }

// IsAKA reports whether the nonce is a challenge for a USIM.
func (c Challenge) IsAKA() bool { return algorithmOf(c.Algorithm).akaVersion > 0 }

// AKAPassword is RES for AKAv1 (RFC 3310 3.3), and derived from all three keys for AKAv2 (RFC 4169 2.1).
// It is empty without a RES, as it must be beside auts.
func (c Challenge) AKAPassword(keys aka.Keys) []byte {
	a := algorithmOf(c.Algorithm)
	if a.akaVersion < 2 || len(keys.RES) == 0 {
		return keys.RES
	}
	prf := hmac.New(a.hash, slices.Concat(keys.RES, keys.IK, keys.CK))
	prf.Write([]byte("http-digest-akav2-password"))
	return base64.StdEncoding.AppendEncode(nil, prf.Sum(nil))
}
