package msd

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

type vector struct {
	Name, Hex, CanonicalHex string
	DecodeOnly              bool
	Fields                  json.RawMessage
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func vectors(tb testing.TB) []vector {
	tb.Helper()
	var list []vector
	if err := json.Unmarshal(must(os.ReadFile("testdata/vectors.json")), &list); err != nil || len(list) != 16 {
		tb.Fatalf("%d vectors: %v", len(list), err)
	}
	return list
}

// example is the published message of version 3.
const example = "0324101a01c614a2873c52aba870010010089af166285c59a4c86408fe29c16c01054010f010"

func decodeHex(s string) (MSD, error) { return Decode(must(hex.DecodeString(s))) }

func TestVectors(t *testing.T) {
	for _, v := range vectors(t) {
		t.Run(v.Name, func(t *testing.T) {
			if diff := cmp.Diff(string(must(json.Marshal(v.Fields))), string(must(json.Marshal(must(decodeHex(v.Hex)))))); diff != "" {
				t.Error(diff)
			}
			want := v.Hex
			if v.CanonicalHex != "" {
				want = v.CanonicalHex
			}
			if got := hex.EncodeToString(must(Encode(must(ParseJSON("f", v.Fields))))); got != want {
				t.Errorf("encoded as %s, want %s", got, want)
			}
		})
	}
}

func TestFieldSample(t *testing.T) {
	const sample = "0324101a034732d1853000000000000200c416ac0d0a089a7ec8079900d005a80dfc815fa010"
	want := []Field{
		{"Version", "3"}, {"Message", "1"}, {"Activation", "automatic"}, {"Call", "emergency"},
		{"Vehicle type", "passengerVehicleCategoryM1"}, {"VIN", "TESTCAR0000000106"}, {"Propulsion", "diesel"},
		{"Time", "2026-10-03 09:53:36 UTC"}, {"Latitude", "45.000000° N"}, {"Longitude", "30.000000° W"},
		{"Position trusted", "yes"}, {"Direction", "180°"},
		{"Recent location 1", "0.3″ N, 0.4″ W of the position"}, {"Recent location 2", "0.5″ N, 0.6″ W of recent location 1"},
		{"Occupants", "1"},
	}
	if diff := cmp.Diff(want, must(decodeHex(sample)).Fields()); diff != "" {
		t.Error(diff)
	}
	m := FromVehicle(Vehicle{
		MSDVersion: 3, VIN: "TESTCAR0000000106", Category: "M1", Propulsion: []string{"diesel"},
		Latitude: 45, Longitude: -30, Heading: 180, Occupants: 1,
	}, true, 1, time.Unix(1791021216, 0))
	m.N1, m.N2 = &Delta{3, -4}, &Delta{5, -6}
	if got := hex.EncodeToString(must(Encode(m))); got != sample {
		t.Errorf("from the vehicle: %s", got)
	}
}

func TestCategoriesMatchTypeNames(t *testing.T) {
	for _, names := range [][]string{typeNamesV2, typeNamesV3} {
		for i, name := range names {
			if c := VehicleCategories[i]; !strings.HasSuffix(name, c) && !strings.HasPrefix(name, c) {
				t.Errorf("category %s is coded as %s", c, name)
			}
		}
	}
	if len(typeNamesV2) != Version2Categories || len(typeNamesV3) != len(VehicleCategories) {
		t.Error("the lists differ in length")
	}
}

func TestDecodeRefuses(t *testing.T) {
	for data, want := range map[string]string{
		"":                                  "empty",
		"01" + example[2:]:                  "msdVersion is 1",
		example[:40]:                        "the length of the message is 36 octets, but only 18 follow",
		"0312" + example[4:]:                "ends within timestamp",
		"03c1":                              "fragments",
		example[:6] + "1aff" + example[10:]: "vehicleType has index 31",
		example[:10] + "ff" + example[12:]:  "character 2 of vehicleIdentificationNumber has code",
		strings.Replace(example, "c16c", "c66c", 1):                                        "vehicleDirection is 205",
		"0226482631a39969c39104c50e00000000449eb2d05e00d9604e014d3f640022fce5806020902000": "last arc is unfinished",
	} {
		if _, err := decodeHex(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", data, err, want)
		}
	}
}

func TestEncodeRefuses(t *testing.T) {
	for want, change := range map[string]func(*MSD){
		"msdVersion":       func(m *MSD) { m.Version = 4 },
		"vehicleType":      func(m *MSD) { m.Version, m.VehicleType = 2, 13 },
		"VIN":              func(m *MSD) { m.VIN = "TESTCAR000O000106" },
		"vehicleDirection": func(m *MSD) { m.Direction = 180 },
		"both recent":      func(m *MSD) { m.N2 = nil },
		"outside":          func(m *MSD) { m.N1.Longitude = 512 },
		"no oid":           func(m *MSD) { m.Additional = &Additional{} },
		"limit":            func(m *MSD) { m.Additional = &Additional{OID: []uint64{1}, Data: make([]byte, maxLength)} },
	} {
		m := must(decodeHex(example))
		change(&m)
		if _, err := Encode(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCheck(t *testing.T) {
	m := must(decodeHex(example))
	m.Latitude, m.Longitude = 324_000_000, -648_000_000
	if problems := Check(m, 140); problems != nil {
		t.Errorf("at the limits: %v", problems)
	}
	m.Identifier, m.Latitude, m.Longitude = 0, 324_000_001, UnknownPosition
	if diff := cmp.Diff([]Problem{
		{"the MSD is 141 octets long, more than 140", true},
		{"messageIdentifier is 0; it counts from 1", false},
		{"positionLatitude is 324000001 milliarcseconds, which is beyond 90 degrees", false},
		{"positionCanBeTrusted is true, but the position is unknown", true},
	}, Check(m, 141)); diff != "" {
		t.Error(diff)
	}
}

func TestJSONMistakes(t *testing.T) {
	good := string(must(json.MarshalIndent(must(decodeHex(example)), "", "\t")))
	for _, c := range []struct{ old, with, want string }{
		{`"testCall"`, `"testcall"`, `f:8: unknown key "testcall"; did you mean "testCall"?`},
		{`"testCall": false,`, ``, `f:6: control lacks the key "testCall"`},
		{`"testCall": false`, `"testCall": 0`, `f:8: testCall: expected true or false, found "0"`},
		{`"testCall": false`, `"testCall": null`, `f:8: testCall: expected a single value, found nothing`},
		{`"testCall": false,`, `"testCall": false`, `f:9: not valid JSON: invalid character`},
		{`"testCall"`, `"automaticActivation"`, `f:8: key "automaticActivation" is already given on line 7`},
		{`CategoryM1`, `ClassM1`, `f:10: version 3 has no vehicleType "passengerVehicleClassM1"; did you mean "passengerVehicleCategoryM1"?`},
		{`"ECA"`, `"EC"`, `f:13: isowmi: "EC" is not a VIN field of length 3`},
		{`187996428`, `52.2`, `f:29: positionLatitude: expected a whole number from -2147483648 to 2147483647, found "52.2"`},
		{`: 45`, `: 270`, `f:32: vehicleDirection: expected a whole number from 0 to 255`},
		{`: 45`, `: 180`, `f:32: vehicleDirection is 180`},
		{good, `[]`, `f:1: the file must be an object with the keys msdVersion, msd`},
	} {
		_, err := ParseJSON("f", []byte(strings.Replace(good, c.old, c.with, 1)))
		if err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

// checkRoundTrip sends m through both of its forms.
func checkRoundTrip(t *testing.T, m MSD) {
	t.Helper()
	again := must(ParseJSON("f", must(json.Marshal(must(Decode(must(Encode(m))))))))
	if diff := cmp.Diff(m, again, cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectors(f) {
		f.Add(must(hex.DecodeString(v.Hex)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := Decode(data); err == nil {
			checkRoundTrip(t, m)
		}
	})
}

func FuzzParseJSON(f *testing.F) {
	for _, v := range vectors(f) {
		f.Add([]byte(v.Fields))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := ParseJSON("f", data); err == nil && len(data) < maxLength {
			checkRoundTrip(t, m)
		}
	})
}

func TestFromFile(t *testing.T) {
	const raw = "\x03\x00\r\n"
	for _, contents := range []string{raw, "\ufeff03 00\r\n0D 0A\r\n", "\x000\x003\x000\x000\x000\x00d\x000\x00a"} {
		if got, err := FromFile("f", []byte(contents)); err != nil || string(got) != raw {
			t.Errorf("%q: got %x, %v", contents, got, err)
		}
	}
}
