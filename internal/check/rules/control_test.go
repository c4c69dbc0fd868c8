package rules

import (
	"bytes"
	"testing"
)

func TestEveryControlByteIsFoundAtEveryPlace(t *testing.T) {
	const length = 20 // two words and a rest
	for _, filler := range []byte{' ', '!', 0x7f, 0x80, 0x9f, 0xff} {
		for at := range length {
			for c := range byte(' ') {
				text := bytes.Repeat([]byte{filler}, length)
				text[at] = c
				if first, next := nextControl(text, 0), nextControl(text, at+1); first != at || next != length {
					t.Fatalf("%q: found at %d and then %d", text, first, next)
				}
			}
		}
	}
}
