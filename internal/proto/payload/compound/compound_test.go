package compound

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/pion/rtcp"
)

// Written from the figures of RFC 3550 6.4 to 6.7, RFC 4585 6 and RFC 5104 4.3.
const (
	report = "80c90001 00000009 "
	cname  = "81ca0003 00000009 01027565 00000000 "
)

func datagram(words string) []byte {
	data, _ := hex.DecodeString(strings.ReplaceAll(words, " ", ""))
	return data
}

func TestLegalPacketsAreRead(t *testing.T) {
	for words, want := range map[string]string{
		"a1ca0004 00000009 01027565 00000000 00000004":                  "SourceDescription",
		"a1ca0005 00000009 01027565 00000000 ffffffff ffffff08":         "SourceDescription",
		"81ca0002 00000009 01000000":                                    "SourceDescription",
		cname + "a1cb0002 00000009 ff000004":                            "Goodbye",
		cname + "a0cc0003 00000009 33474d37 00000004":                   "ApplicationDefined",
		cname + "a4ce0005 00000009 00000000 00000007 01000000 00000004": "FullIntraRequest",
		cname + "8fce0003 00000009 00000007 41424344":                   "RawPacket", // application feedback
		cname + "82ce0003 00000009 00000007 00080041":                   "RawPacket", // SLI
		cname + "afcd0005 00000009 00000007 00010001 00000100 20010101": "RawPacket", // transport-wide feedback
		cname + "a0cf0005 00000009 04000002 00000001 00000002 00000004": "RawPacket", // XR
		cname + "80d20001 00000009":                                     "RawPacket", // a type to come
		cname + "a1cd0004 00000009 00000007 00050000 00000004":          "TransportLayerNack",
	} {
		packets, err := Parse(datagram(report + words))
		if err != nil || fmt.Sprintf("%T", packets[len(packets)-1]) != "*rtcp."+want {
			t.Errorf("%s: %v, %v; want %s last", words, packets, err, want)
			continue
		}
		if nack, ok := packets[len(packets)-1].(*rtcp.TransportLayerNack); ok && len(nack.Nacks) != 1 {
			t.Errorf("padding was read as lost packets: %v", nack)
		}
	}
}

func TestBrokenPacketsAreRefused(t *testing.T) {
	for _, words := range []string{
		"", "80c9", "40c90001 00000009", "80c90002 00000009", "81c90001 00000009", report + "00",
		report + "82ca0002 00000009 01000000", report + "81ca0002 00000009 01097565", report + "8fce0001 00000009",
	} {
		if packets, err := Parse(datagram(words)); err == nil {
			t.Errorf("%q is read as %v", words, packets)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(datagram(report + cname + "a4ce0005 00000009 00000000 00000007 01000000 00000004"))
	f.Fuzz(func(t *testing.T, data []byte) {
		before := string(data)
		if packets, err := Parse(data); string(data) != before || err == nil && (len(packets) == 0 || len(data)%4 != 0) {
			t.Errorf("%x is read as %v", before, packets)
		}
	})
}
