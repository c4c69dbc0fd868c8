package msd

import (
	"fmt"
	"strings"
	"testing"
)

func TestLayoutAccountsForEveryBit(t *testing.T) {
	for _, m := range []MSD{
		{Version: 3, Identifier: 5, Test: true, VIN: "TESTCAR0000000100", Latitude: 1, Direction: 45, N1: &Delta{}, N2: &Delta{}, Occupants: new(uint8(2))},
		{Version: 2, Identifier: 5, Test: true, VIN: "TESTCAR0000000100", Latitude: 1, Direction: 45, Additional: &Additional{OID: []uint64{1, 2}, Data: make([]byte, 100)}},
	} {
		data, err := Encode(m)
		if err != nil {
			t.Fatal(err)
		}
		_, fields, err := Layout(data)
		if err != nil {
			t.Fatal(err)
		}
		joined, bits := "", map[string]string{}
		for _, f := range fields {
			joined, bits[f.Name] = joined+strings.ReplaceAll(f.Bits, " ", ""), f.Bits
		}
		wire := strings.NewReplacer(" ", "", "[", "", "]", "").Replace(fmt.Sprintf("%08b", data))
		if padding, ok := strings.CutPrefix(wire, joined); !ok || len(padding) > 7 {
			t.Errorf("the fields have\n%s, and the message\n%s", joined, wire)
		}
		// A coordinate is sent as its distance from -2^31.
		for name, want := range map[string]string{
			"Message": "00000101", "Activation": "0", "Call": "1", "Direction": "00101101", "Latitude": "1" + strings.Repeat("0", 30) + "1",
		} {
			if bits[name] != want {
				t.Errorf("version %d: %s has the bits %s, want %s", m.Version, name, bits[name], want)
			}
		}
	}
}
