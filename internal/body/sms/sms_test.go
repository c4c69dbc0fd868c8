package sms

import (
	"encoding/hex"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

var (
	centre    = Address{InternationalNumber, "12025550199"}
	sender    = Address{InternationalNumber, "12025550101"}
	recipient = Address{InternationalNumber, "12025550102"}
	east      = time.Date(2026, 1, 2, 3, 4, 5, 0, time.FixedZone("", 3600))
	westward  = time.Date(2026, 1, 2, 3, 4, 5, 0, time.FixedZone("", -5*3600))
)

func submitted(reference uint8, t TPDU) RPDU {
	t.Type, t.Address = Submit, recipient
	return RPDU{Type: RPData, FromUE: true, Reference: reference, Centre: centre, TPDU: &t}
}

// tshark 4.0.17 reads each of these bodies as the value beside it. gammu wrote the TPDU of the last.
var vectors = map[string]RPDU{
	"00010007912120550591f91221070b912120550501f2000005e8329bfd06": submitted(1, TPDU{Reference: 7, WantsStatus: true, UserData: UserData{Text: "hello"}}),

	"03014109010062102030405040": {Type: RPAck, Reference: 1, TPDU: &TPDU{Type: SubmitReport, Time: east}},
	"010207912120550591f9001906070b912120550501f2621020304050406210203040504000": {Reference: 2, Centre: centre, TPDU: &TPDU{
		Type: StatusReport, NoMoreMessages: true, Reference: 7, Address: recipient, Time: east, Discharged: east,
	}},
	"010307912120550591f90018040b912120550501f100006210203040504005e8329bfd06": {Reference: 3, Centre: centre, TPDU: &TPDU{
		NoMoreMessages: true, Address: sender, Time: east, UserData: UserData{Text: "hello"},
	}},
	"020341020000": {Type: RPAck, FromUE: true, Reference: 3, TPDU: &TPDU{Type: DeliverReport}},
	"010407912120550591f9001f040b912120550501f100086210203040500a0c0047007200fc00df002020ac": {Reference: 4, Centre: centre, TPDU: &TPDU{
		NoMoreMessages: true, Address: sender, Time: westward, UserData: UserData{Coding: UCS2, Text: "Grüß €"},
	}},
	"00050007912120550591f91641080b912120550501f200000a0500032a0201906910": submitted(5,
		TPDU{Reference: 8, UserData: UserData{Header: []byte{0, 3, 42, 2, 1}, Text: "Hi "}}),
	"00060007912120550591f91841090b912120550501f200000c0500032a0202e8e8b2bc0c": submitted(6,
		TPDU{Reference: 9, UserData: UserData{Header: []byte{0, 3, 42, 2, 2}, Text: "there"}}),
	"04030116410300d300": {Type: RPError, FromUE: true, Reference: 3, Cause: 22, TPDU: &TPDU{Type: DeliverReport, Failure: 0xd3}},
	"05010129":           {Type: RPError, Reference: 1, Cause: 41},
	"0607":               {Type: RPSMMA, FromUE: true, Reference: 7},
	"00010007912120550591f91311000b912120550501f20000ff05e8329bfd06": submitted(1,
		TPDU{ValidityFormat: 2, Validity: []byte{0xff}, UserData: UserData{Text: "hello"}}),
}

func octetsOf(t testing.TB, digits string) []byte {
	t.Helper()
	body, err := hex.DecodeString(digits)
	if err != nil {
		t.Fatal(err)
	}
	return body
}

func TestVectors(t *testing.T) {
	for digits, want := range vectors {
		got, err := Decode(octetsOf(t, digits))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", digits, err, diff)
		}
		if body, err := Encode(want); err != nil || hex.EncodeToString(body) != digits {
			t.Errorf("%s: wrote %x, %v", digits, body, err)
		}
	}
}

func TestDecodeSaysWhatIsWrong(t *testing.T) {
	const submit = "00010007912120550591f9"
	for digits, want := range map[string]string{
		"":                              "the RP message type is missing",
		"00":                            "the RP reference is missing",
		"3030":                          "0x30 is no RP message type",
		"0001000791212055":              "the RP destination is cut short: 4 of its 7 octets",
		"050100":                        "the RP cause is empty",
		"020341020100":                  "an RP-ACK in this direction cannot hold SMS-SUBMIT",
		submit + "00":                   "the TPDU is missing",
		submit + "03010715":             "TP-DA has 21 digits",
		submit + "05010702911f":         "TP-DA has a filler",
		submit + "080107008100000265":   "the user data is cut short",
		submit + "09010700810000016500": "1 octets follow the user data",
		submit + "080107008100080100":   "odd number of octets",
		submit + "084107008100040105":   "the user data header is cut short",
		submit + "07010700810000a1":     "the limit is 140",
		"030141090100a2102030405040":    "TP-SCTS has a digit above 9",
	} {
		if _, err := Decode(octetsOf(t, digits)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", digits, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	number := func(n int) Address { return Address{InternationalNumber, strings.Repeat("1", n)} }
	for want, m := range map[string]RPDU{
		"":                     {Centre: number(20), TPDU: &TPDU{Address: number(20), Time: east, UserData: UserData{Text: strings.Repeat("a", 160)}}},
		"at most 20 digits":    {Centre: number(21), TPDU: &TPDU{Address: sender, Time: east}},
		"at most 11 character": {Centre: centre, TPDU: &TPDU{Address: Address{Alphanumeric, "twelve chars"}, Time: east}},
		"the limit is 140":     {Centre: centre, TPDU: &TPDU{Address: sender, Time: east, UserData: UserData{Text: strings.Repeat("a", 161)}}},
	} {
		body, err := Encode(m)
		if err == nil {
			_, err = Decode(body)
		}
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for digits, want := range map[string]string{
		"0001000c91" + strings.Repeat("11", 10) + "f1":         "the RP destination has 21 digits, and may have 20",
		"00010007912120550591f9ea" + strings.Repeat("00", 234): "the TPDU has 234 octets, and may have 233",
		"020341e9" + strings.Repeat("00", 233):                 "the TPDU has 233 octets, and may have 232",
	} {
		if _, err := Decode(octetsOf(t, digits)); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		text   string
		coding Coding
		sizes  []int // in characters
	}{
		{"", GSM7, []int{0}},
		{strings.Repeat("a", 160), GSM7, []int{160}},
		{strings.Repeat("a", 161), GSM7, []int{153, 8}},
		{strings.Repeat("€", 80), GSM7, []int{80}},
		{strings.Repeat("€", 81), GSM7, []int{76, 5}},
		{strings.Repeat("ж", 70), UCS2, []int{70}},
		{strings.Repeat("ж", 71), UCS2, []int{67, 4}},
		{strings.Repeat("😀", 36), UCS2, []int{33, 3}},
		{"`", UCS2, []int{1}},
	} {
		parts, err := Split(c.text, 42)
		if err != nil || len(parts) != len(c.sizes) {
			t.Fatalf("%q: %d parts, %v", c.text, len(parts), err)
		}
		for i, u := range parts {
			want := Part{Reference: 42 * uint16(min(len(parts)-1, 1)), Number: i + 1, Total: len(parts)}
			if u.Coding != c.coding || len([]rune(u.Text)) != c.sizes[i] || u.Part() != want {
				t.Errorf("%q: part %d is %+v", c.text, i+1, u)
			}
		}
	}
	if _, err := Split(strings.Repeat("a", 153*MaxParts+1), 0); err == nil {
		t.Error("a text of 256 parts was split")
	}
}

func TestAPartWithALongReferenceAfterAnotherElement(t *testing.T) {
	if got := (UserData{Header: []byte{0x24, 1, 1, 8, 4, 1, 2, 3, 2}}).Part(); got != (Part{0x0102, 2, 3}) {
		t.Errorf("got %+v", got)
	}
}

func TestAnyTextComesThroughWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		letters := []rune(strings.ReplaceAll(string(alphabet), "\x1b", "€{^") + []string{"", "ж😀"}[round%2])
		text := make([]rune, random.IntN(400))
		for i := range text {
			text[i] = letters[random.IntN(len(letters))]
		}
		parts, _ := Split(string(text), 1)
		got := ""
		for _, u := range parts {
			name := Address{Alphanumeric, "Operator€1"[:round%9]}
			body, err := Encode(RPDU{Centre: centre, TPDU: &TPDU{Address: name, Time: east, UserData: u}})
			m, readErr := Decode(body)
			if err != nil || readErr != nil || m.TPDU.Address != name {
				t.Fatalf("%q from %v: %v, %v, %+v", u.Text, name, err, readErr, m.TPDU)
			}
			got += m.TPDU.Text
		}
		if got != string(text) {
			t.Fatalf("%q became %q", string(text), got)
		}
	}
}

// What can be read and written again must then read the same.
func FuzzDecode(f *testing.F) {
	for digits := range vectors {
		f.Add(octetsOf(f, digits))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		m, err := Decode(body)
		if err != nil {
			return
		}
		if m.TPDU != nil {
			m.TPDU.Part()
		}
		written, err := Encode(m)
		if err != nil {
			return
		}
		again, err := Decode(written)
		// A day 0 or a month 99 rolls over, perhaps into another century.
		if diff := cmp.Diff(m, again, cmpopts.EquateEmpty(), cmpopts.IgnoreTypes(time.Time{})); err != nil || diff != "" {
			t.Errorf("%x: %v\n%s", written, err, diff)
		}
	})
}
