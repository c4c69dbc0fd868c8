package dtmf

import "testing"

// The payload is that of RFC 4733 Figure 3: the end of a 1, at -20 dBm0, after 1760 units.
const example = "\x01\x94\x06\xe0"

func TestExample(t *testing.T) {
	want := Event{Code: 1, End: true, Volume: 20, Duration: 1760}
	if got, err := Parse([]byte(example)); got != want || err != nil || string(want.Append(nil)) != example {
		t.Errorf("read %+v, %v; wrote %x", got, err, want.Append(nil))
	}
}

func TestKeys(t *testing.T) {
	for key, want := range map[rune]uint8{'0': 0, '9': 9, '*': 10, '#': 11, 'A': 12, 'D': 15} {
		code, ok := Code(key)
		if back, _ := (Event{Code: code}).Key(); code != want || !ok || rune(back) != key {
			t.Errorf("%c has code %d, which is key %c", key, code, back)
		}
	}
	if _, ok := (Event{Code: 16}).Key(); ok {
		t.Error("event 16 is no key")
	}
}

// At 16 kHz, a key that is held for 4.1 s fills the duration (RFC 4733 2.5.1.3).
func TestALongPressIsOnePress(t *testing.T) {
	var presses Presses
	for _, report := range []struct {
		code      uint8
		timestamp uint32
		begins    bool
	}{{0, 0, true}, {0, 0, false}, {0, 0xffff, false}, {0, 2 * 0xffff, false}, {0, 3*0xffff + 320, true}, {1, 4*0xffff + 320, true}} {
		if got := presses.Begins(Event{Code: report.code}, report.timestamp); got != report.begins {
			t.Errorf("%+v: got %t", report, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(example))
	f.Add([]byte(example[:3]))
	f.Fuzz(func(t *testing.T, data []byte) {
		if event, err := Parse(data); err == nil {
			if again, _ := Parse(event.Append(nil)); again != event {
				t.Errorf("%+v comes back as %+v", event, again)
			}
		}
	})
}
