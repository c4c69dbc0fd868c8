package aka

import (
	"encoding/base64"
	"errors"
	"slices"
	"strings"
)

// Why a USIM refuses a challenge outright.
var (
	ErrNonce = errors.New("the nonce is not the base64 of RAND and AUTN")
	ErrMAC   = errors.New("the MAC in AUTN is wrong: the network has another K, OP or algorithm")
)

// maxSEQJump is how far ahead of the card a SEQ may be (TS 33.102 C.2.1).
const maxSEQJump = 1 << 28

// USIM is the card's side of AKA.
type USIM struct {
	algorithm algorithm
	accepted  [sqnStep]uint64 // the highest SQN for each index
}

// Answer is a card's reply to an authentic challenge: either Keys or AUTS.
type Answer struct {
	Keys
	AUTS string // base64; set when the SQN is out of range, and RES is then empty as RFC 3310 3.4 wants
}

// NewUSIM fails when the subscriber's keys do not fit its algorithm.
func NewUSIM(subscriber Subscriber) (*USIM, error) {
	s := subscriber.AKA()
	a, err := newAlgorithm(s)
	if err != nil {
		return nil, err
	}
	u := &USIM{algorithm: a}
	for i := range u.accepted {
		u.accepted[i] = s.SQN
	}
	return u, nil
}

// Authenticate runs the challenge in a Digest nonce. A nonce is fresh only once, so keep the answer to use it again.
func (u *USIM) Authenticate(nonce string) (Answer, error) {
	rand, autn, err := splitNonce(nonce)
	if err != nil {
		return Answer{}, err
	}
	keys, sqn, authentic := u.algorithm.open(rand, autn)
	if !authentic {
		return Answer{}, ErrMAC
	}
	if own, fresh := u.accept(sqnValue(sqn), amfOf(autn)); !fresh {
		return Answer{AUTS: base64.StdEncoding.EncodeToString(u.algorithm.sealAUTS(rand, sqnBytes(own)))}, nil
	}
	return Answer{Keys: keys}, nil
}

func splitNonce(nonce string) (rand, autn []byte, err error) {
	challenge, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(nonce, "="))
	if err != nil || len(challenge) < 2*keySize {
		return nil, nil, ErrNonce
	}
	return challenge[:keySize], challenge[keySize : 2*keySize], nil // the server's own data may follow
}

// accept records a fresh SQN. For any other it returns the SQN to report to the network.
func (u *USIM) accept(sqn uint64, amf []byte) (own uint64, fresh bool) {
	if _, testUSIM := u.algorithm.(xorKeys); testUSIM {
		return sqn, string(amf) != resyncAMF // a test USIM keeps no history
	}
	highest := slices.Max(u.accepted[:])
	stored := &u.accepted[sqn%sqnStep]
	if seq := sqn >> indexBits; seq <= *stored>>indexBits || seq > highest>>indexBits+maxSEQJump {
		return highest, false
	}
	*stored = sqn
	return sqn, true
}
