package inspect_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Test set 1 of TS 35.208. The nonce is its RAND and AUTN, and the response was computed from its RES with Python's hashlib.
const (
	setK, setOPc = "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf"
	setCK, setIK = "b40ba9a3c58b2a05bbf0d987b21bf8cb", "f769bcd751044604127672711c6d3441"
	setNonce     = "I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M="
	setResponse  = "0b865e21565217380bfd298dff8e8117"
)

func unhex(text string) []byte {
	data, _ := hex.DecodeString(text)
	return data
}

func withKeys(k string) inspect.Options {
	s := config.Default().Subscriber
	s.Algorithm, s.K, s.OP, s.OPc = config.Milenage, unhex(k), nil, unhex(setOPc)
	return inspect.Options{Subscribers: []config.Subscriber{s}, Everything: true}
}

// protectedRegistration has its second REGISTER and the 200 in ESP.
func protectedRegistration(t *testing.T, suite esp.Suite, inChallenge, response string) []network.Packet {
	t.Helper()
	mechanism := fmt.Sprintf("ipsec-3gpp;alg=%s;ealg=%s;port-c=5060;port-s=5060", suite.Alg, suite.EAlg)
	client := "Security-Client: " + mechanism + ";spi-c=1001;spi-s=1002"
	packets := new(script).request("REGISTER", client).
		response("401 Unauthorized", `WWW-Authenticate: Digest realm="r", algorithm=AKAv1-MD5, nonce="`+setNonce+`"`+inChallenge,
			"Security-Server: "+mechanism+";spi-c=2001;spi-s=2002").
		request("REGISTER", client, `Authorization: Digest username="a", realm="r", algorithm=AKAv1-MD5, uri="sip:bob@example.org", nonce="`+setNonce+`", response="`+response+`"`).
		response("200 OK").packets
	keys, err := esp.Derive(suite, unhex(setCK), unhex(setIK))
	if err != nil {
		t.Fatal(err)
	}
	codec, _ := esp.NewCodec(keys)
	for i, spi := range map[int]uint32{2: 2002, 3: 1002} {
		p := &packets[i]
		header := binary.BigEndian.AppendUint16([]byte{0x13, 0xc4, 0x13, 0xc4}, uint16(8+len(p.Payload)))
		inner := esp.Packet{Header: esp.Header{SPI: spi, Sequence: 1}, NextHeader: esp.UDP, Payload: slices.Concat(header, []byte{0, 0}, p.Payload)}
		p.Transport, p.Payload = network.ESP, codec.Seal(inner)
	}
	return packets
}

func readWith(t *testing.T, packets []network.Packet, options inspect.Options) report.File {
	t.Helper()
	file, err := inspect.Read("f", bytes.NewReader(written(t, packets)), options)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

var aesCBC = esp.Suite{Alg: "hmac-sha-1-96", EAlg: "aes-cbc"}

func TestESPIsOpenedWithTheSubscribersKeysOrThoseOfA401(t *testing.T) {
	for _, suite := range esp.Suites() {
		file := readWith(t, protectedRegistration(t, suite, "", setResponse), withKeys(setK))
		expect(t, "outcome", file.Calls[0].Overview.Outcome, trace.Registered)
		expect(t, "findings", found(file), nil)
		expect(t, "associations", len(file.Keys), 2)
		expectText(t, shown(file), "2 ESP packets verified and opened with the subscriber's keys", "the AKA response of step 3 is right")

		file = readWith(t, protectedRegistration(t, suite, `, ck="`+setCK+`", ik="`+setIK+`"`, setResponse), inspect.Options{})
		expect(t, "outcome", file.Calls[0].Overview.Outcome, trace.Registered)
		expectText(t, shown(file), "2 ESP packets verified and opened with the ck and ik of a 401")
		if text := shown(file); strings.Contains(text, setIK) || strings.Contains(text, setCK) || strings.Contains(text, "is right") {
			t.Error(text)
		}
	}
}

func TestKeysFromInsideTheCoreOpenESPWhoseAgreementWasNotSeen(t *testing.T) {
	packets := protectedRegistration(t, aesCBC, `, ck="`+setCK+`", ik="`+setIK+`"`, setResponse)
	copy(packets, replaced(packets[:2], "Security-", "X-Security-"))
	expect(t, "messages", readWith(t, packets, inspect.Options{}).Messages, 4)
}

func TestSIPInESPThatCannotBeOpenedIsInconclusive(t *testing.T) {
	packets := protectedRegistration(t, aesCBC, "", setResponse)
	for _, options := range []inspect.Options{{}, withKeys(setOPc)} {
		file := readWith(t, packets, options)
		expect(t, "verdict", verdictOf(file), finding.Inconclusive)
		expect(t, "outcome", file.Calls[0].Overview.Outcome, trace.Incomplete)
		expectText(t, shown(file), "encrypted ESP with no key")
	}
	expectText(t, shown(readWith(t, packets, withKeys(setOPc))), "was not made with the keys in the configuration")
}

func TestAWrongAKAResponseAndAWrongICVAreFindings(t *testing.T) {
	packets := protectedRegistration(t, aesCBC, "", strings.Repeat("0", 32))
	packets[3].Payload[30] ^= 1
	var got []string
	for _, f := range summarised(readWith(t, packets, withKeys(setK))).Findings {
		got = append(got, fmt.Sprint(f.Rule, ", ", f.Subject, ", ", f.Fails))
	}
	expect(t, "findings", got, []string{
		"registration.esp-integrity, ESP from 192.0.2.2 in frame 4, true", "registration.credentials, REGISTER from 192.0.2.1 in frame 3, true",
	})
}

func TestTheLimitOfAssociationsThatDoNotVerify(t *testing.T) {
	var packets []network.Packet
	for i := range 101 {
		ue := netip.AddrFrom4([4]byte{10, 0, 0, byte(i)})
		one := protectedRegistration(t, aesCBC, "", setResponse)
		one[3].Payload[30] ^= 1
		copy(one, replaced(one[:2], "scripted", ue.String()))
		for _, p := range one {
			if p.At += time.Duration(i) * time.Minute; p.From == alice {
				p.From = netip.AddrPortFrom(ue, alice.Port())
			} else {
				p.To = netip.AddrPortFrom(ue, alice.Port())
			}
			packets = append(packets, p)
		}
	}
	breaches := slices.DeleteFunc(summarised(readWith(t, packets, withKeys(setK))).Findings, func(f report.Finding) bool { return f.Rule != "registration.esp-integrity" })
	expect(t, "breaches", len(breaches), 100)
}

func TestTheLimitOfRowsForWireshark(t *testing.T) {
	const rows = 100_000
	packets := protectedRegistration(t, aesCBC, `, ck="`+setCK+`", ik="`+setIK+`"`, setResponse)
	keys, _ := esp.Derive(aesCBC, unhex(setCK), unhex(setIK))
	codec, _ := esp.NewCodec(keys)
	emptyDatagram, p := []byte{0x13, 0xc4, 0x13, 0xc4, 0, 8, 0, 0}, packets[2]
	for spi := range uint32(rows) {
		p.At, p.Payload = packets[3].At, codec.Seal(esp.Packet{Header: esp.Header{SPI: 10_000 + spi, Sequence: 1}, NextHeader: esp.UDP, Payload: emptyDatagram})
		packets = append(packets, p)
	}
	file := readWith(t, packets, inspect.Options{Everything: true})
	expect(t, "rows", len(file.Keys), rows)
	expectText(t, shown(file), "esp_sa lacks the keys of the last 2 security associations")
}
