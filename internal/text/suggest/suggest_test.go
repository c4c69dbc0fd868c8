package suggest

import "testing"

func TestHint(t *testing.T) {
	keys := []string{"imsi", "impi", "bearer-delay", "C.11a"}
	for word, want := range map[string]string{
		"ismi":         `did you mean "imsi"?`,
		"IMPI":         `did you mean "impi"?`,
		"bearer_delai": `did you mean "bearer-delay"?`,
		"C11a":         `did you mean "C.11a"?`,
		"colour":       "expected one of: imsi, impi, bearer-delay, C.11a",
		"":             "expected one of: imsi, impi, bearer-delay, C.11a",
	} {
		if got := Hint(word, keys); got != want {
			t.Errorf("Hint(%q) = %q, want %q", word, got, want)
		}
	}
}
