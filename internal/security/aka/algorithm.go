// Package aka is both sides of UMTS AKA (TS 33.102 6.3) as HTTP Digest carries it (RFC 3310),
// with Milenage or the XOR test algorithm.
package aka

import (
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/free5gc/util/milenage"

	"github.com/imsloop/imsloop/internal/security/secret"
)

// Sizes in octets.
const (
	keySize  = 16 // K, OP, RAND and AUTN
	sqnSize  = 6
	amfSize  = 2
	macSize  = 8
	autsSize = sqnSize + macSize
)

// SQN is SEQ followed by a 5-bit index (TS 33.102 C.1.1).
const (
	indexBits = 5
	sqnStep   = 1 << indexBits
	sqnMask   = 1<<(8*sqnSize) - 1
)

// The algorithms.
const (
	Milenage = "milenage"
	XOR      = "xor"
)

// Parameters are what a card and the authentication centre share.
type Parameters struct {
	Algorithm string
	K         secret.Hex
	OP, OPc   secret.Hex // one of the two, for Milenage
	AMF       secret.Hex
	SQN       uint64 // the last one used
	RESLength int    // octets, for XOR
}

// Subscriber is whatever holds Parameters.
type Subscriber interface{ AKA() Parameters }

// AKA makes Parameters a Subscriber.
func (p Parameters) AKA() Parameters { return p }

// Keys are what one run of AKA gives both sides. They are secret.
type Keys struct {
	RES, CK, IK secret.Hex
}

// algorithm is the set of functions f1 to f5*. Its callers have checked every length.
type algorithm interface {
	challenge(rand, sqn, amf []byte) (keys Keys, autn []byte)
	open(rand, autn []byte) (keys Keys, sqn []byte, authentic bool)
	sealAUTS(rand, sqn []byte) []byte
	openAUTS(rand, auts []byte) (sqn []byte, authentic bool)
}

func newAlgorithm(s Parameters) (algorithm, error) {
	if len(s.K) != keySize || len(s.AMF) != amfSize {
		return nil, errors.New("AKA needs a K of 16 octets and an AMF of 2")
	}
	switch {
	case s.Algorithm == XOR && s.RESLength >= 4 && s.RESLength <= keySize:
		return xorKeys{k: s.K, resLength: s.RESLength}, nil
	case s.Algorithm == XOR:
		return nil, errors.New("the XOR algorithm needs a RES length of 4 to 16 octets")
	case s.Algorithm != Milenage:
		return nil, fmt.Errorf("unknown AKA algorithm %q", s.Algorithm)
	case len(s.OPc) == keySize:
		return milenageKeys{k: s.K, opc: s.OPc}, nil
	}
	opc, err := milenage.GenerateOPc(s.K, s.OP)
	if err != nil {
		return nil, errors.New("AKA with Milenage needs an OP or an OPc of 16 octets")
	}
	return milenageKeys{k: s.K, op: s.OP, opc: opc}, nil
}

// milenageKeys is TS 35.206. The library fails only on a wrong length or a wrong MAC.
type milenageKeys struct{ k, op, opc secret.Hex }

func (m milenageKeys) challenge(rand, sqn, amf []byte) (Keys, []byte) {
	ik, ck, res, autn, _ := milenage.GenerateAKAParameters(m.opc, m.k, rand, sqn, amf)
	return Keys{RES: res, CK: ck, IK: ik}, autn
}

func (m milenageKeys) open(rand, autn []byte) (Keys, []byte, bool) {
	sqn, _, ik, ck, res, err := milenage.GenerateKeysWithAUTN(m.opc, m.k, rand, autn)
	return Keys{RES: res, CK: ck, IK: ik}, sqn, err == nil
}

func (m milenageKeys) sealAUTS(rand, sqn []byte) []byte {
	auts, _ := milenage.GenerateAUTS(m.opc, m.k, rand, sqn)
	return auts
}

func (m milenageKeys) openAUTS(rand, auts []byte) ([]byte, bool) {
	sqn, err := milenage.ValidateAUTS(m.opc, m.k, rand, auts)
	return sqn, err == nil
}

// xorKeys is the test algorithm of TS 34.108 8.1.2.
type xorKeys struct {
	k         secret.Hex
	resLength int
}

// resyncAMF makes a test USIM ask for resynchronisation (TS 34.108 8.1.2.2).
const resyncAMF = "\xff\xff"

func (x xorKeys) challenge(rand, sqn, amf []byte) (Keys, []byte) {
	out := xor(x.k, rand)
	keys := Keys{RES: out[:x.resLength], CK: slices.Concat(out[1:], out[:1]), IK: slices.Concat(out[2:], out[:2])}
	return keys, slices.Concat(x.conceal(rand, sqn), amf, xor(out, slices.Concat(sqn, amf)))
}

// conceal applies the anonymity key, and so also removes it.
func (x xorKeys) conceal(rand, sqn []byte) []byte { return xor(xor(x.k, rand)[3:], sqn[:sqnSize]) }

func (x xorKeys) open(rand, autn []byte) (Keys, []byte, bool) {
	sqn := x.conceal(rand, autn)
	keys, want := x.challenge(rand, sqn, amfOf(autn))
	return keys, sqn, subtle.ConstantTimeCompare(want, autn) == 1
}

func (x xorKeys) sealAUTS(rand, sqn []byte) []byte {
	_, autn := x.challenge(rand, sqn, make([]byte, amfSize))
	return slices.Delete(autn, sqnSize, sqnSize+amfSize)
}

func (x xorKeys) openAUTS(rand, auts []byte) ([]byte, bool) {
	sqn := x.conceal(rand, auts)
	return sqn, subtle.ConstantTimeCompare(x.sealAUTS(rand, sqn), auts) == 1
}

// xor is as long as the shorter of a and b.
func xor(a, b []byte) []byte {
	out := make([]byte, min(len(a), len(b)))
	subtle.XORBytes(out, a, b)
	return out
}

func amfOf(autn []byte) []byte { return autn[sqnSize : sqnSize+amfSize] }

func sqnBytes(sqn uint64) []byte { return binary.BigEndian.AppendUint64(nil, sqn)[8-sqnSize:] }

func sqnValue(sqn []byte) uint64 {
	return binary.BigEndian.Uint64(append(make([]byte, 8-sqnSize, 8), sqn...))
}
