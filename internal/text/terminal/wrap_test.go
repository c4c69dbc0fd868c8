package terminal

import "testing"

func TestWrap(t *testing.T) {
	for text, want := range map[string]string{
		"short\n":                                "short\n",
		"twelve chars\n":                         "twelve chars\n",
		"one two three four\n":                   "one two\n    three\n    four\n",
		"a 0123456789abcdef\n":                   "a 0123456789\n    abcdef\n",
		Colour(true).Paint(Red, "FAIL") + " x\n": Colour(true).Paint(Red, "FAIL") + " x\n",
	} {
		if got := Wrap(text, 12); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
