package aka

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
)

type vector struct{ Name, K, OP, OPc, RAND, SQN, AMF, RES, CK, IK, AUTS, Nonce string }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func unhex(s string) []byte { return must(hex.DecodeString(s)) }

// testSet1 has the keys of TS 35.208 test set 1.
func testSet1() Parameters {
	return Parameters{
		Algorithm: Milenage, K: unhex("465b5ce8b199b49faa5f0a2ee238a6bc"), OP: unhex("cdc202d5123e20f62b6d676ac72cb318"),
		AMF: unhex("8000"), SQN: 32, RESLength: 16,
	}
}

// fixedRAND is a random source that yields the given octets.
type fixedRAND []byte

func (f *fixedRAND) Uint64() uint64 {
	v := binary.BigEndian.Uint64(*f)
	*f = (*f)[8:]
	return v
}

func TestVectors(t *testing.T) {
	var file struct{ Milenage, XOR []vector }
	if err := json.Unmarshal(must(os.ReadFile("testdata/vectors.json")), &file); err != nil || len(file.Milenage) != 19 || len(file.XOR) != 7 {
		t.Fatalf("the vectors are incomplete: %v", err)
	}
	for _, v := range file.Milenage {
		t.Run(v.Name+" OP", func(t *testing.T) { checkVector(t, v, Parameters{Algorithm: Milenage, OP: unhex(v.OP)}) })
		t.Run(v.Name+" OPc", func(t *testing.T) {
			checkVector(t, v, Parameters{Algorithm: Milenage, OPc: unhex(v.OPc)})
		})
	}
	for _, v := range file.XOR {
		t.Run(v.Name, func(t *testing.T) {
			checkVector(t, v, Parameters{Algorithm: XOR, RESLength: len(v.RES) / 2})
		})
	}
}

func checkVector(t *testing.T, v vector, s Parameters) {
	t.Helper()
	sqn := sqnValue(unhex(v.SQN))
	s.K, s.AMF, s.SQN = unhex(v.K), unhex(v.AMF), (sqn-sqnStep)&sqnMask
	keys := Keys{RES: unhex(v.RES), CK: unhex(v.CK), IK: unhex(v.IK)}
	auts := base64.StdEncoding.EncodeToString(unhex(v.AUTS))

	network, source := must(NewNetwork(s)), fixedRAND(unhex(v.RAND))
	made := network.Challenge(rand.New(&source), NoFlaw)
	if made.Nonce != v.Nonce || !cmp.Equal(made.Keys, keys) {
		t.Errorf("the network made nonce %s, want %s; keys: %s", made.Nonce, v.Nonce, cmp.Diff(keys, made.Keys))
	}
	network.sqn = 1
	if err := network.Resync(made, auts); err != nil || network.sqn != sqn {
		t.Errorf("resync gave SQN %x, %v", network.sqn, err)
	}

	card, want := must(NewUSIM(s)), Answer{Keys: keys}
	if s.Algorithm == XOR && v.AMF == "ffff" {
		want = Answer{AUTS: auts}
	}
	if diff := cmp.Diff(want, must(card.Authenticate(v.Nonce))); diff != "" {
		t.Error(diff)
	}
	if s.Algorithm == Milenage {
		want = Answer{AUTS: auts}
	}
	if diff := cmp.Diff(want, must(card.Authenticate(v.Nonce))); diff != "" {
		t.Errorf("replay: %s", diff)
	}
}

func TestFlawsAndRecovery(t *testing.T) {
	for _, name := range []string{Milenage, XOR} {
		s := testSet1()
		s.Algorithm = name
		network, card, random := must(NewNetwork(s)), must(NewUSIM(s)), rand.New(rand.NewPCG(1, 2))
		badMAC := network.Challenge(random, BadMAC)
		if _, err := card.Authenticate(badMAC.Nonce); !errors.Is(err, ErrMAC) {
			t.Errorf("%s: a bad MAC gave %v", name, err)
		}
		badSQN := network.Challenge(random, BadSQN)
		auts := must(card.Authenticate(badSQN.Nonce)).AUTS
		if network.Resync(badMAC, auts) == nil || network.Resync(badSQN, "AAAA") == nil || network.Resync(Vector{}, auts) == nil {
			t.Errorf("%s: a wrong AUTS was accepted", name)
		}
		if err := network.Resync(badSQN, auts); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if good := network.Challenge(random, NoFlaw); !cmp.Equal(must(card.Authenticate(good.Nonce)).Keys, good.Keys) {
			t.Errorf("%s: no agreement after resynchronisation", name)
		}
	}
}

func TestFreshness(t *testing.T) {
	s := testSet1()
	card := must(NewUSIM(s))
	for _, c := range []struct {
		sqn   uint64
		fresh bool
	}{{33, false}, {320, true}, {288, false}, {289, true}, {289, false}, {1 << 40, false}, {352, true}} {
		s.SQN = c.sqn - sqnStep
		v := must(NewNetwork(s)).Challenge(rand.New(rand.NewPCG(1, c.sqn)), NoFlaw)
		if fresh := must(card.Authenticate(v.Nonce)).AUTS == ""; fresh != c.fresh {
			t.Errorf("SQN %d: fresh is %t", c.sqn, fresh)
		}
	}
}

func TestUnfitKeys(t *testing.T) {
	for name, change := range map[string]func(*Parameters){
		"short K":   func(s *Parameters) { s.K = s.K[1:] },
		"no OP":     func(s *Parameters) { s.OP = nil },
		"long RES":  func(s *Parameters) { s.Algorithm, s.RESLength = XOR, 17 },
		"algorithm": func(s *Parameters) { s.Algorithm = "tuak" },
	} {
		s := testSet1()
		change(&s)
		if _, err := NewUSIM(s); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func FuzzAuthenticate(f *testing.F) {
	f.Add("I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=")
	f.Add("I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7MAAAAA")
	f.Add("short")
	f.Fuzz(func(t *testing.T, nonce string) {
		answer, err := must(NewUSIM(testSet1())).Authenticate(nonce)
		if answered := answer.AUTS != "" || answer.RES != nil; answered == (err != nil) {
			t.Errorf("got %v and %v", answer, err)
		}
	})
}
