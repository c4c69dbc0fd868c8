package table

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// BodySpec is a step's body as written: text, or hexadecimal octets, either with placeholders.
type BodySpec struct {
	MediaType string
	Content   string
	Hex       bool
}

// ParseBodyRow makes the row that builds or checks a body. Lines of text end in CRLF on the wire.
func ParseBodyRow(spec BodySpec, at finding.Position, o Origin) (*HeaderRow, error) {
	if len(spec.Content) > MaxRowLength {
		return nil, fmt.Errorf("a body may have at most %d characters", MaxRowLength)
	}
	field, err := parseBodyField([]string{spec.MediaType})
	if err != nil || strings.ContainsFunc(spec.MediaType, func(r rune) bool { return r <= ' ' }) {
		return nil, fmt.Errorf("%q is no media type, such as text/plain", spec.MediaType)
	}
	content := strings.ReplaceAll(spec.Content, "\n", "\r\n")
	if spec.Hex || !o.Sent {
		content = strings.TrimSpace(content)
	}
	rule := finding.Rule{Level: finding.Shall, Basis: o.Basis, Source: o.Source}.AtMost(o.Basis)
	row := Row{Text: field.String() + ": " + strings.Join(strings.Fields(content), " "), At: at, Rule: rule}
	r := newHeaderRow(row, field, content, o)
	if r.hex = spec.Hex; r.hex {
		err = r.Want.Pattern.keepHexDigits()
	}
	return r, err
}

// keepHexDigits takes the separators out of a pattern's literal octets.
func (p Pattern) keepHexDigits() error {
	for i := range p {
		if p[i].Kind != Literal {
			continue
		}
		octets, err := textfile.ParseHex(p[i].Text)
		if err != nil {
			return fmt.Errorf("the body is not whole octets in hexadecimal: %w", err)
		}
		p[i].Text = hex.EncodeToString(octets)
	}
	return nil
}

// toWire is the value of a row as it is sent.
func (r *HeaderRow) toWire(value string) (string, error) {
	if !r.hex {
		return value, nil
	}
	octets, err := hex.DecodeString(value)
	if err != nil {
		return "", errors.New("a placeholder's value is not whole octets in hexadecimal")
	}
	return string(octets), nil
}

// fromWire is a received value as a row's pattern would spell it.
func (r *HeaderRow) fromWire(value string) string {
	switch {
	case r.hex:
		return hex.EncodeToString([]byte(value))
	case r.Field.Header == Body:
		return strings.TrimSpace(value)
	}
	return value
}
