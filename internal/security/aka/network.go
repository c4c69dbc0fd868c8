package aka

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/free5gc/util/milenage"

	"github.com/imsloop/imsloop/internal/security/secret"
)

// Flaw is what is deliberately wrong with a challenge.
type Flaw int

// The flaws.
const (
	NoFlaw Flaw = iota
	BadMAC      // the USIM must refuse the network
	BadSQN      // the USIM must ask for resynchronisation
)

// Network is the authentication centre of one subscriber.
type Network struct {
	algorithm algorithm
	amf       []byte
	sqn       uint64 // the last one used
}

// Vector is one challenge and what the network expects of it.
type Vector struct {
	Keys
	Nonce string // base64 of RAND and AUTN (RFC 3310 3.2)

	rand      []byte
	algorithm algorithm
}

// NewNetwork fails when the subscriber's keys do not fit its algorithm.
func NewNetwork(subscriber Subscriber) (*Network, error) {
	s := subscriber.AKA()
	a, err := newAlgorithm(s)
	if err != nil {
		return nil, err
	}
	return &Network{algorithm: a, amf: s.AMF, sqn: s.SQN}, nil
}

// Challenge makes the next vector, with a RAND drawn from random.
func (n *Network) Challenge(random *rand.Rand, flaw Flaw) Vector {
	challenge := binary.BigEndian.AppendUint64(make([]byte, 0, keySize), random.Uint64())
	challenge = binary.BigEndian.AppendUint64(challenge, random.Uint64())

	n.sqn = (n.sqn + sqnStep) & sqnMask
	sqn, amf := n.sqn, n.amf
	if _, testUSIM := n.algorithm.(xorKeys); flaw == BadSQN && testUSIM {
		amf = []byte(resyncAMF)
	} else if flaw == BadSQN {
		sqn = 0 // never above what a card has stored
	}
	keys, autn := n.algorithm.challenge(challenge, sqnBytes(sqn), amf)
	if flaw == BadMAC {
		autn[len(autn)-1] ^= 0xff
	}
	nonce := base64.StdEncoding.EncodeToString(slices.Concat(challenge, autn))
	return Vector{Keys: keys, Nonce: nonce, rand: challenge, algorithm: n.algorithm}
}

// Recover returns the vector behind a nonce that some network sent, whatever its SQN. It fails with ErrNonce,
// or with ErrMAC if the nonce was made with other keys.
func (n *Network) Recover(nonce string) (Vector, error) {
	rand, autn, err := splitNonce(nonce)
	if err != nil {
		return Vector{}, err
	}
	keys, _, authentic := n.algorithm.open(rand, autn)
	if !authentic {
		return Vector{}, ErrMAC
	}
	return Vector{Keys: keys, Nonce: nonce, rand: rand, algorithm: n.algorithm}, nil
}

// HardChallenge is Challenge with a RAND whose RES holds a zero octet, which shows up a UE that takes RES for text.
// Keys that give none in many tries get an ordinary challenge.
func (n *Network) HardChallenge(random *rand.Rand, flaw Flaw) Vector {
	return n.challengeWithZero(true, random, flaw)
}

// EasyChallenge is Challenge with a RAND whose RES holds no zero octet, which lets such a UE register.
func (n *Network) EasyChallenge(random *rand.Rand, flaw Flaw) Vector {
	return n.challengeWithZero(false, random, flaw)
}

func (n *Network) challengeWithZero(wanted bool, random *rand.Rand, flaw Flaw) Vector {
	const tries = 2000 // one in 33 has it at 8 octets, and one in 65 at 4
	before := n.sqn
	v := n.Challenge(random, flaw)
	for i := 1; i < tries && slices.Contains(v.RES, 0) != wanted; i++ {
		n.sqn = before
		v = n.Challenge(random, flaw)
	}
	return v
}

// Resync checks the auts parameter with which a USIM refused a vector, and adopts the card's SQN.
func (n *Network) Resync(refused Vector, auts string) error {
	token, err := base64.StdEncoding.DecodeString(auts)
	if err != nil || len(token) != autsSize {
		return errors.New("auts is not the base64 of 14 octets")
	}
	if len(refused.rand) != keySize {
		return errors.New("auts answers no challenge")
	}
	sqn, authentic := n.algorithm.openAUTS(refused.rand, token)
	if !authentic {
		return errors.New("the MAC-S in auts is wrong: it must cover the USIM's SQN, this challenge's RAND and AMF 0000")
	}
	n.sqn = sqnValue(sqn)
	return nil
}

// Mistake is the RES that a UE arrives at when it is set up wrongly in a common way.
type Mistake struct {
	Cause string
	RES   secret.Hex
}

// Mistakes lists the mix-ups of OP, OPc and algorithm that can explain a wrong answer to the vector.
func (v Vector) Mistakes() []Mistake {
	m, ok := v.algorithm.(milenageKeys)
	if !ok {
		return nil
	}
	var mistakes []Mistake
	add := func(cause string, a algorithm) {
		keys, _ := a.challenge(v.rand, make([]byte, sqnSize), make([]byte, amfSize))
		mistakes = append(mistakes, Mistake{Cause: cause, RES: keys.RES})
	}
	if m.op != nil {
		add("the UE uses the configured OP as its OPc", milenageKeys{k: m.k, opc: m.op})
	}
	if twice, err := milenage.GenerateOPc(m.k, m.opc); err == nil {
		add("the UE uses the OPc as its OP", milenageKeys{k: m.k, opc: twice})
	}
	add("the UE uses the XOR test algorithm, not Milenage", xorKeys{k: m.k, resLength: keySize})
	return mistakes
}
