package config

import (
	"fmt"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

const hidden = "(secret)"

// Hex is key material, written in hexadecimal. It never prints: convert it to []byte to show it on purpose.
type Hex []byte

// UnmarshalText reads digits in either case, with or without blanks and colons.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	*h, err = textfile.ParseHex(string(text))
	return err
}

// MarshalText keeps the value out of JSON and XML.
func (Hex) MarshalText() ([]byte, error) { return []byte(hidden), nil }

// Format keeps the value out of fmt's output, whatever the verb.
func (Hex) Format(f fmt.State, _ rune) { fmt.Fprint(f, hidden) }

// Format prints the private identity alone, which keeps the password out of fmt's output.
func (s Subscriber) Format(f fmt.State, _ rune) { fmt.Fprint(f, s.IMPI) }

// Shown is the value of a setting such as "subscriber.k" as it may be printed.
func Shown(key, value string) string {
	switch key {
	case "subscriber.password", "subscriber.k", "subscriber.op", "subscriber.opc":
		return hidden
	}
	return value
}
