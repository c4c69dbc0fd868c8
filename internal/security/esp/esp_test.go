package esp

import (
	"bytes"
	"encoding/hex"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func unhex(s string) []byte { return must(hex.DecodeString(s)) }

// CK and IK are those of TS 35.208 test set 1. The packet is the UDP datagram "ping".
var (
	ck, ik = unhex("b40ba9a3c58b2a05bbf0d987b21bf8cb"), unhex("f769bcd751044604127672711c6d3441")
	ping   = Packet{Header: Header{SPI: 4097, Sequence: 1}, NextHeader: UDP, Payload: unhex("66bd6658000c55d070696e67")}
)

// Linux accepts all of these packets, and tshark and scapy all but the last.
var vectors = []struct{ alg, ealg, packet string }{
	{"hmac-md5-96", "null", "000010010000000166bd6658000c55d070696e6701020211b5fa66c752875980cfff176b"},
	{"hmac-sha-1-96", "null", "000010010000000166bd6658000c55d070696e6701020211612dbad9b4490ccaaaee5667"},
	{"hmac-sha-1-96", "aes-cbc", "0000100100000001000102030405060708090a0b0c0d0e0f906e7921da753ce9f10f03175512951c89406b77e1c637804d10cd60"},
	{"hmac-md5-96", "des-ede3-cbc", "000010010000000100010203040506071e363bc280e65a5946c69b592c6fa616d9827f533a37186a52809d7d"},
	{"null", "aes-gcm", "0000100100000001000010010000000194fb73fa648c7d0f9a6330ac960a1e16c61de7cb7f02d2e14c3c9438002af13c"},
	{"aes-gmac", "null", "0000100100000001000010010000000166bd6658000c55d070696e67010202110fccd2916f82166522137a3ba2dc80c1"},
}

func codecOf(suite Suite) *Codec { return must(NewCodec(must(Derive(suite, ck, ik)))) }

func same(a, b Packet) bool {
	return a.Header == b.Header && a.NextHeader == b.NextHeader && bytes.Equal(a.Payload, b.Payload)
}

func TestVectors(t *testing.T) {
	for _, v := range vectors {
		c, want := codecOf(Suite{Alg: v.alg, EAlg: v.ealg}), unhex(v.packet)
		if got := c.seal(ping, want[headerSize:headerSize+c.ivSize]); !bytes.Equal(got, want) {
			t.Errorf("%s, %s: sealed as %x", v.alg, v.ealg, got)
		}
		if got, err := c.Open(want); err != nil || !same(got, ping) {
			t.Errorf("%s, %s: opened as %v, %v", v.alg, v.ealg, got, err)
		}
		for i := range want {
			changed := slices.Clone(want)
			changed[i] ^= 1
			if _, err := c.Open(changed); !errors.Is(err, ErrICV) {
				t.Errorf("%s, %s: a change of octet %d gave %v", v.alg, v.ealg, i, err)
			}
		}
	}
}

func TestEverySizeComesBackAndNoIVRepeats(t *testing.T) {
	for _, suite := range Suites() {
		c, ivs := codecOf(suite), map[string]bool{}
		for size := range 40 {
			p := Packet{Header: Header{SPI: uint32(300 + size%2), Sequence: uint32(size/2 + 1)}, NextHeader: TCP, Payload: make([]byte, size)}
			raw := c.Seal(p)
			if got, err := c.Open(raw); err != nil || !same(got, p) || len(raw)%wordSize != 0 {
				t.Fatalf("%v, %d octets: %v, %v", suite, size, got, err)
			}
			ivs[string(raw[headerSize:headerSize+c.ivSize])] = true
		}
		if c.ivSize > 0 && len(ivs) != 40 {
			t.Errorf("%v: %d IVs in 40 packets", suite, len(ivs))
		}
	}
}

func TestWindow(t *testing.T) {
	var w Window
	for _, step := range []struct {
		sequence uint32
		want     error
	}{
		{0, ErrZero}, {1, nil}, {1, ErrReplay}, {3, nil}, {2, nil}, {2, ErrReplay}, {66, nil}, {2, ErrTooOld}, {3, ErrReplay}, {4, nil},
		{1000, nil}, {937, nil}, {936, ErrTooOld}, {1<<32 - 1, nil}, {1, ErrTooOld},
	} {
		if got := w.Accept(step.sequence); !errors.Is(got, step.want) {
			t.Errorf("%d: got %v, want %v", step.sequence, got, step.want)
		}
	}
}

func TestDiagnose(t *testing.T) {
	sha1, gcm := Suites()[0], Suite{Alg: "null", EAlg: "aes-gcm"}
	for _, c := range []struct {
		agreed Suite
		sender Keys
		want   string
	}{
		{sha1, must(Derive(Suite{Alg: "hmac-md5-96", EAlg: "aes-cbc"}, ck, ik)), "used alg=hmac-md5-96 with ealg=aes-cbc, not"},
		{sha1, must(Derive(Suite{Alg: "hmac-sha-1-96", EAlg: "null"}, ck, ik)), "with ealg=null, not"},
		{sha1, must(Derive(sha1, ik, ck)), "exchanged CK and IK"},
		{sha1, Keys{sha1, slices.Concat(ik, ik[:4]), ck}, "start of IK"},
		{sha1, Keys{sha1, ik, ik}, "another encryption key"},
		{sha1, Keys{sha1, ck, ck}, "no usual mistake"},
		{gcm, Keys{gcm, nil, slices.Concat(ck, make([]byte, 4))}, "salt of zeros"},
	} {
		if got := Diagnose(must(NewCodec(c.sender)).Seal(ping), c.agreed, ck, ik); !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

const sampleRow = `"IPv4","127.0.0.21","*","0x00001001","AES-CBC [RFC3602]","0xb40ba9a3c58b2a05bbf0d987b21bf8cb",` +
	`"HMAC-SHA-1-96 [RFC2404]","0xf769bcd751044604127672711c6d344100000000"`

func TestTable(t *testing.T) {
	ue := netip.MustParseAddr("127.0.0.21")
	var rows []Row
	for _, suite := range Suites() {
		rows = append(rows, Row{From: Only(ue), SPI: 4097, Keys: must(Derive(suite, ck, ik))})
	}
	text := string(FormatTable(rows))
	if !strings.Contains(text, "\n"+sampleRow+"\n") {
		t.Errorf("got\n%s", text)
	}
}

func FuzzOpen(f *testing.F) {
	for _, v := range vectors {
		f.Add(unhex(v.packet))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		before := slices.Clone(raw)
		for _, suite := range Suites() {
			c := codecOf(suite)
			_, _ = c.Open(raw)
			if c.mac != nil { // with a right ICV, the rest is reached
				_, _ = c.Open(slices.Concat(raw, c.icv(raw)))
			}
			if p, err := c.Open(c.Seal(Packet{Payload: raw})); err != nil || !bytes.Equal(p.Payload, before) {
				t.Errorf("%v: %x came back as %x, %v", suite, before, p.Payload, err)
			}
		}
	})
}
