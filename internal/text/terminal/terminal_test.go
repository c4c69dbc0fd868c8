package terminal

import (
	"bytes"
	"testing"
)

func TestSafe(t *testing.T) {
	for in, want := range map[string]string{
		"Zoë <sip:a@b>":  "Zoë <sip:a@b>",
		"\x1b[2Jgone":    `\x1b[2Jgone`,
		"a\r\nb\tc":      `a\x0d\x0ab c`,
		"\xff\x00\x7f":   `\xff\x00\x7f`,
		"\u009b\u202eab": `\u009b\u202eab`,
	} {
		if got := Safe(in); got != want {
			t.Errorf("Safe(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestNoColourOffTerminal(t *testing.T) {
	if got := ColourFor(&bytes.Buffer{}).Paint(Red, "FAIL"); got != "FAIL" {
		t.Errorf("painted into a buffer: %q", got)
	}
}
