package textfile

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// ParseHex reads hexadecimal octets in either case. Groups of digits may start with 0x and be separated by
// blanks, colons, commas or hyphens. An error never quotes the text, which may be a key.
func ParseHex(text string) ([]byte, error) {
	groups := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return unicode.IsSpace(r) || r == ':' || r == ',' || r == '-'
	})
	var digits []byte
	for _, group := range groups {
		group, prefixed := strings.CutPrefix(group, "0x")
		if rest := strings.TrimLeft(group, "0123456789abcdef"); rest != "" {
			return nil, fmt.Errorf("digit %d is not hexadecimal", len(digits)+len(group)-len(rest)+1)
		}
		if prefixed && len(groups) > 1 && len(group)%2 != 0 {
			return nil, errors.New("each 0x must be followed by whole octets of two digits")
		}
		digits = append(digits, group...)
	}
	octets, err := hex.AppendDecode(nil, digits)
	if err != nil {
		return nil, fmt.Errorf("an odd number of hexadecimal digits (%d)", len(digits))
	}
	return octets, nil
}
