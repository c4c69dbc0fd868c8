// Package esp is IPsec ESP (RFC 4303) as IMS uses it (TS 33.203): packets, keys, the replay window, and the table of
// security associations that Wireshark reads. It knows no sockets and no clock.
package esp

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/security/secret"
)

// Protocol is ESP's number in the IP header.
const Protocol = 50

// Suite is a pair of integrity and encryption algorithm, named as in Security-Client.
type Suite = secagree.Algorithms

// Suites lists every pair that can be applied, the most usual first.
func Suites() []Suite {
	return []Suite{
		{Alg: secagree.HMACSHA1, EAlg: secagree.AESCBC},
		{Alg: secagree.HMACSHA1, EAlg: secagree.Null},
		{Alg: secagree.HMACSHA1, EAlg: secagree.TripleDES},
		{Alg: secagree.HMACMD5, EAlg: secagree.AESCBC},
		{Alg: secagree.HMACMD5, EAlg: secagree.Null},
		{Alg: secagree.HMACMD5, EAlg: secagree.TripleDES},
		{Alg: secagree.Null, EAlg: secagree.AESGCM},
		{Alg: secagree.AESGMAC, EAlg: secagree.Null},
	}
}

// Keys are the keys of a security association. For aes-gcm and aes-gmac the salt follows the key.
type Keys struct {
	Suite                 Suite
	Integrity, Encryption secret.Hex
}

const (
	akaKeySize = 16
	saltSize   = 4
)

// Derive expands CK and IK into the keys that all four associations of a set share (TS 33.203 Annex I).
func Derive(suite Suite, ck, ik []byte) (Keys, error) {
	if len(ck) != akaKeySize || len(ik) != akaKeySize {
		return Keys{}, errors.New("CK and IK must have 16 octets each")
	}
	if !slices.Contains(Suites(), suite) {
		return Keys{}, unsupported(suite)
	}
	keys := Keys{Suite: suite}
	switch suite.Alg {
	case secagree.HMACMD5:
		keys.Integrity = slices.Clone(ik)
	case secagree.HMACSHA1:
		keys.Integrity = slices.Concat(ik, make([]byte, 4))
	case secagree.AESGMAC:
		keys.Integrity = slices.Concat(ik, salt(ck, ik, 0x58, "AES_GMAC_SALT"))
	}
	switch suite.EAlg {
	case secagree.AESCBC:
		keys.Encryption = slices.Clone(ck)
	case secagree.TripleDES:
		keys.Encryption = slices.Concat(ck, ck[:8])
	case secagree.AESGCM:
		keys.Encryption = slices.Concat(ck, salt(ck, ik, 0x59, "AES_GCM_SALT"))
	}
	return keys, nil
}

func unsupported(suite Suite) error {
	return fmt.Errorf("alg %q with ealg %q is not supported", suite.Alg, suite.EAlg)
}

// salt is the end of the output of the key derivation function of TS 33.220 B.2.
func salt(ck, ik []byte, functionCode byte, label string) []byte {
	kdf := hmac.New(sha256.New, slices.Concat(ck, ik))
	kdf.Write(binary.BigEndian.AppendUint16(append([]byte{functionCode}, label...), uint16(len(label))))
	return kdf.Sum(nil)[sha256.Size-saltSize:]
}
