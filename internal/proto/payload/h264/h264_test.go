package h264

import (
	"bytes"
	"encoding/base64"
	"slices"
	"testing"
)

func TestParameterSetsInBandAreThoseAdvertised(t *testing.T) {
	idr := Blue.Film(0).IDR[0]
	if got := base64.StdEncoding.EncodeToString(idr[0]) + "," + base64.StdEncoding.EncodeToString(idr[1]); got != ParameterSets {
		t.Errorf("got %s", got)
	}
}

func TestEveryPayloadFitsAndHoldsNoStartCode(t *testing.T) {
	for mode := range 2 {
		film := Orange.Film(mode)
		for _, payload := range slices.Concat(append(film.IDR[:], film.Following...)...) {
			content, err := Scan(payload)
			if err != nil || len(payload) > MaxPayload || bytes.Contains(payload, []byte{0, 0, 1}) || mode == 0 && content.Packet >= STAPA {
				t.Errorf("mode %d: %d bytes of type %d, %v", mode, len(payload), content.Packet, err)
			}
		}
	}
}

func TestEmulationPrevention(t *testing.T) {
	w := newBitWriter(1)
	w.out = append(w.out, 0, 0, 0, 0, 1, 0, 0, 4)
	if got, want := w.unit(IDR), "\x25\x00\x00\x03\x00\x00\x03\x01\x00\x00\x04\x80"; string(got) != want {
		t.Errorf("got %x, want %x", got, want)
	}
}

// The layouts are those of RFC 6184 5.7.1 and 5.8. An empty string stands for a lost packet.
func TestDepacketizer(t *testing.T) {
	const start = "\x00\x00\x00\x01"
	for want, payloads := range map[string][]string{
		start + "\x67a" + start + "\x68bc": {"\x78\x00\x02\x67a\x00\x03\x68bc"},
		start + "\x65abc":                  {"\x7c\x85a", "\x7c\x05b", "\x7c\x45c"},
		start + "\x41p":                    {"\x7c\x85a", "", "\x7c\x45c", "\x41p"},
		"":                                 {"\x78\x00\x05\x67a", "\x78", "\x7c\xc5a", "\x7c", "\x79x", "\xc1p"},
	} {
		var d Depacketizer
		var got []byte
		for _, payload := range payloads {
			got = d.Append(got, []byte(payload))
		}
		if string(got) != want {
			t.Errorf("%q gives %q, want %q", payloads, got, want)
		}
	}
}

func FuzzDepacketizer(f *testing.F) {
	f.Add([]byte("\x7c\x85a"), []byte("\x7c\x45c"))
	f.Add([]byte("\x78\x00\x02\x67a"), []byte("\x41p"))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var d Depacketizer
		if stream := d.Append(d.Append(nil, first), second); len(stream) > 0 && !bytes.HasPrefix(stream, []byte{0, 0, 0, 1}) {
			t.Errorf("the stream has no start code: %x", stream)
		}
	})
}
