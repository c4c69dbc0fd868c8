package msd

import (
	"strings"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

// FromFile returns the octets of the MSD in a file that holds them raw or as hex text. The name appears in errors.
func FromFile(name string, contents []byte) ([]byte, error) {
	// A raw MSD starts with its version, a control character with which no text starts.
	if len(contents) > 0 && contents[0] > 0 && contents[0] < '\t' {
		return contents, nil
	}
	text, err := textfile.Decode(name, contents)
	if err != nil {
		return nil, err
	}
	octets, err := textfile.ParseHex(text)
	if err == nil {
		return octets, nil
	}
	for i, line := range strings.Split(text, "\n") {
		if _, err := textfile.ParseHex(line); err != nil {
			return nil, textfile.Errorf(name, i+1, "not an MSD in hex: %v", err)
		}
	}
	return nil, textfile.Errorf(name, 0, "not an MSD in hex: %v", err)
}
