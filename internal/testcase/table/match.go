package table

import (
	"math"
	"net/netip"
	"strconv"
	"strings"
)

// matches reports whether text fits the pattern.
func (p Pattern) matches(text string, v valuer) bool { return p.match(text, v) == fits }

type fit uint8

const (
	fits fit = iota
	misfits
	// hopeless means that an Anything failed at every length, so an earlier one need try no longer match.
	// It keeps matching linear in the number of wildcards.
	hopeless
)

func (p Pattern) match(text string, v valuer) fit {
	for i := range p {
		piece, n := &p[i], 0
		switch piece.Kind {
		case Literal:
			n = foldedPrefix(text, piece.Text)
		case Range:
			n = piece.numberPrefix(text)
		case Word:
			n = wordPrefix(text)
		case Anything:
			return p[i+1:].matchAnywhere(text, v)
		case Choice, Variable:
			return p[i+1:].matchAfter(piece, text, v)
		}
		if n < 0 {
			return misfits
		}
		text = text[n:]
	}
	if text != "" {
		return misfits
	}
	return fits
}

func (p Pattern) matchAnywhere(text string, v valuer) fit {
	if len(p) == 0 {
		return fits
	}
	for start := 0; start <= len(text); start++ {
		if f := p.match(text[start:], v); f != misfits {
			return f
		}
	}
	return hopeless
}

// matchAfter matches p after any one option of first.
func (p Pattern) matchAfter(first *Piece, text string, v valuer) fit {
	result := misfits
	options := first.options(v)
	for i := range options.count {
		option := options.at(i)
		n := foldedPrefix(text, option)
		if first.Kind == Variable {
			n = valuePrefix(text, option)
		}
		if n < 0 {
			continue
		}
		if result = p.match(text[n:], v); result == fits {
			break
		}
	}
	return result
}

// The functions below return the length of what matches at the start of text, or -1.

func foldedPrefix(text, prefix string) int {
	if len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix) {
		return len(prefix)
	}
	return -1
}

// valuePrefix keeps letter case, which tags and nonces need, but takes an IPv6 address in any spelling.
func valuePrefix(text, value string) int {
	if strings.HasPrefix(text, value) {
		return len(value)
	}
	n := len(text) - len(strings.TrimLeft(text, "0123456789abcdefABCDEF:."))
	want, err := netip.ParseAddr(value)
	if got, _ := netip.ParseAddr(text[:n]); err == nil && got == want {
		return n
	}
	return -1
}

func wordPrefix(text string) int {
	word, _, _ := strings.Cut(text, " ")
	if word == "" {
		return -1
	}
	return len(word)
}

func (piece *Piece) numberPrefix(text string) int {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	number, err := strconv.ParseUint(text[:n], 10, 64)
	if err != nil {
		number = math.MaxUint64 // a session ID may be longer than 64 bits
	}
	if n == 0 || number < piece.Low || number > piece.High {
		return -1
	}
	return n
}
