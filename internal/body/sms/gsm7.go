package sms

import (
	"slices"
	"strings"
)

// escape comes before a character of the extension table.
const escape = 0x1b

// alphabet is the 7-bit default alphabet, in the order of its codes (TS 23.038 6.2.1). National tables are not applied.
var alphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
	"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà")

// extension has the characters that follow an escape, by their codes.
var extension = [128]rune{
	0x0a: '\f', 0x14: '^', 0x28: '{', 0x29: '}', 0x2f: '\\', 0x3c: '[', 0x3d: '~', 0x3e: ']', 0x40: '|', 0x65: '€',
}

// septetsOf is empty for a character that the alphabet lacks.
func septetsOf(c rune) []byte {
	if code := slices.Index(alphabet, c); code >= 0 && code != escape {
		return []byte{byte(code)}
	}
	if code := slices.Index(extension[:], c); code >= 0 && c != 0 {
		return []byte{escape, byte(code)}
	}
	return nil
}

func toSeptets(text string) (septets []byte, ok bool) {
	for _, c := range text {
		codes := septetsOf(c)
		if codes == nil {
			return nil, false
		}
		septets = append(septets, codes...)
	}
	return septets, true
}

// fromSeptets shows an extension that is not defined as the plain character, and an escape that leads nowhere as a space.
func fromSeptets(septets []byte) string {
	var text strings.Builder
	for i := 0; i < len(septets); i++ {
		c := alphabet[septets[i]]
		if c == escape && i+1 < len(septets) {
			i++
			if c = extension[septets[i]]; c == 0 {
				c = alphabet[septets[i]]
			}
		}
		if c == escape {
			c = ' '
		}
		text.WriteRune(c)
	}
	return text.String()
}

// pack fills each octet from its lowest bit (TS 23.038 6.1.2.1).
func pack(septets []byte) []byte {
	octets := make([]byte, (len(septets)*7+7)/8)
	for i, septet := range septets {
		at, shift := i*7/8, i*7%8
		octets[at] |= septet << shift
		if shift > 1 {
			octets[at+1] |= septet >> (8 - shift)
		}
	}
	return octets
}

func unpack(octets []byte, count int) []byte {
	septets := make([]byte, count)
	for i := range septets {
		at, shift := i*7/8, i*7%8
		septet := octets[at] >> shift
		if shift > 1 {
			septet |= octets[at+1] << (8 - shift)
		}
		septets[i] = septet & 0x7f
	}
	return septets
}
