package sms

import (
	"encoding/binary"
	"fmt"
	"unicode/utf16"
)

// Coding is TP-DCS, the data coding scheme (TS 23.038 4).
type Coding uint8

// The plain codings. Others add a message class or an indication to one of these.
const (
	GSM7  Coding = 0x00
	Octet Coding = 0x04
	UCS2  Coding = 0x08
)

// Alphabet is the plain coding that c rests on. Compressed text counts as octets, and a reserved value as GSM7.
func (c Coding) Alphabet() Coding {
	const compressed, alphabetBits = 0x20, 0x0c
	switch group := c >> 4; {
	case group < 8 && c&compressed != 0:
		return Octet
	case group < 8 && c&alphabetBits != alphabetBits:
		return c & alphabetBits
	case group == 0xe:
		return UCS2
	case group == 0xf:
		return c & Octet
	}
	return GSM7
}

const (
	maxOctets  = 140 // of user data, its header included
	maxSeptets = 160
	// MaxParts is how many messages one text can be split into.
	MaxParts = 255
)

// UserData is what a TPDU carries for the user.
type UserData struct {
	Coding Coding
	// Header is the information elements of the user data header, without its length.
	Header []byte
	// Text is the content under GSM7 and UCS2, and Data under Octet.
	Text string
	Data []byte
}

// Part places a message among those of a concatenated one (TS 23.040 9.2.3.24.1).
type Part struct {
	Reference     uint16 // the same in all parts
	Number, Total int    // Number counts from 1
}

// The elements of the header that give a Part, with a reference of one octet and of two.
const shortReference, longReference = 0x00, 0x08

// Part is number 1 of 1 for a message that stands alone, or whose element has impossible values and so is to be ignored.
func (u UserData) Part() Part {
	part := Part{Number: 1, Total: 1}
	for r := (reader{rest: u.Header}); len(r.rest) > 0 && r.err == nil; {
		tag, value := r.octet(""), r.lengthValue("")
		if tag == shortReference {
			value = append([]byte{0}, value...)
		}
		if (tag == shortReference || tag == longReference) && len(value) == 4 && value[3] > 0 && value[3] <= value[2] {
			part = Part{binary.BigEndian.Uint16(value), int(value[3]), int(value[2])}
		}
	}
	return part
}

// Split codes a text in the 7-bit alphabet if it can, and else in UCS-2. If one message cannot hold it,
// each part gets a header with the reference. No character is cut in two.
func Split(text string, reference uint8) ([]UserData, error) {
	const headerOctets = 6
	coding, whole, room := GSM7, maxSeptets, maxSeptets-headerSeptets(headerOctets)
	size := func(c rune) int { return len(septetsOf(c)) }
	if _, ok := toSeptets(text); !ok {
		coding, whole, room, size = UCS2, maxOctets/2, (maxOctets-headerOctets)/2, utf16.RuneLen
	}
	var parts []UserData
	start, used, total := 0, 0, 0
	for i, c := range text {
		if used+size(c) > room {
			parts, start, used = append(parts, UserData{Coding: coding, Text: text[start:i]}), i, 0
		}
		used, total = used+size(c), total+size(c)
	}
	if total <= whole {
		return []UserData{{Coding: coding, Text: text}}, nil
	}
	if parts = append(parts, UserData{Coding: coding, Text: text[start:]}); len(parts) > MaxParts {
		return nil, fmt.Errorf("the text needs %d messages, and the limit is %d", len(parts), MaxParts)
	}
	for i := range parts {
		parts[i].Header = []byte{shortReference, 3, reference, uint8(len(parts)), uint8(i + 1)}
	}
	return parts, nil
}

// headerSeptets is the room that a header takes from 7-bit text, which resumes at the next septet.
func headerSeptets(octets int) int { return (octets*8 + 6) / 7 }

func (r *reader) userData(u *UserData, hasHeader bool) {
	length, alphabet := int(r.octet("TP-UDL")), u.Coding.Alphabet()
	size := length
	if alphabet == GSM7 {
		size = (length*7 + 7) / 8
	}
	if size > maxOctets {
		r.fail("TP-UDL gives %d octets of user data, and the limit is %d", size, maxOctets)
	}
	octets, skipped := r.take(size, "the user data"), 0
	if hasHeader {
		inner := reader{rest: octets}
		if u.Header = inner.lengthValue("the user data header"); inner.err != nil {
			r.fail("%w", inner.err)
		}
		skipped = 1 + len(u.Header)
	}
	switch {
	case r.err != nil:
	case alphabet == GSM7 && headerSeptets(skipped) > length:
		r.fail("TP-UDL is too small for the user data header")
	case alphabet == GSM7:
		u.Text = fromSeptets(unpack(octets, length)[headerSeptets(skipped):])
	case alphabet == Octet:
		u.Data = octets[skipped:]
	case (size-skipped)%2 != 0:
		r.fail("the UCS-2 text has an odd number of octets")
	default:
		units := make([]uint16, (size-skipped)/2)
		for i := range units {
			units[i] = binary.BigEndian.Uint16(octets[skipped+2*i:])
		}
		u.Text = string(utf16.Decode(units))
	}
}

func (w *writer) userData(u UserData) {
	var octets []byte
	if len(u.Header) > 0 {
		octets = append([]byte{uint8(len(u.Header))}, u.Header...)
	}
	var length int
	switch u.Coding.Alphabet() {
	case GSM7:
		text, ok := toSeptets(u.Text)
		if !ok {
			w.fail("the text has a character that the 7-bit alphabet lacks")
		}
		septets := append(make([]byte, headerSeptets(len(octets))), text...)
		packed := pack(septets)
		copy(packed, octets)
		octets, length = packed, len(septets)
	case UCS2:
		for _, unit := range utf16.Encode([]rune(u.Text)) {
			octets = binary.BigEndian.AppendUint16(octets, unit)
		}
		length = len(octets)
	default:
		octets = append(octets, u.Data...)
		length = len(octets)
	}
	if len(octets) > maxOctets {
		w.fail("the user data would have %d octets, and the limit is %d", len(octets), maxOctets)
	}
	w.add(uint8(length))
	w.add(octets...)
}
