// Package secret holds key material in a type that never prints.
package secret

import (
	"fmt"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

// Hidden stands for a secret in any output.
const Hidden = "(secret)"

// Hex is key material, written in hexadecimal. Convert it to []byte to show it on purpose.
type Hex []byte

// UnmarshalText reads digits in either case, with or without blanks and colons.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	*h, err = textfile.ParseHex(string(text))
	return err
}

// MarshalText keeps the value out of JSON and XML.
func (Hex) MarshalText() ([]byte, error) { return []byte(Hidden), nil }

// Format keeps the value out of fmt's output, whatever the verb.
func (Hex) Format(f fmt.State, _ rune) { fmt.Fprint(f, Hidden) }
