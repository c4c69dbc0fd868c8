package sms

import (
	"fmt"
	"strings"
)

// Address is a telephone number or a sender's name (TS 23.040 9.1.2.5).
type Address struct {
	// Type is the octet with the type of number and the numbering plan.
	Type uint8
	// Value is the digits, without a plus, or the name.
	Value string
}

// The usual types of address.
const (
	UnknownNumber       = 0x81
	InternationalNumber = 0x91
	Alphanumeric        = 0xd0
)

const (
	typeOfNumber = 0x70 // the bits of Address.Type that say so
	maxDigits    = 20
	digits       = "0123456789*#abc"
	filler       = 0xf
)

// ParseNumber reads a number such as +12025550102 or 1234.
func ParseNumber(text string) (Address, error) {
	a := Address{Type: UnknownNumber, Value: text}
	if rest, found := strings.CutPrefix(text, "+"); found {
		a = Address{Type: InternationalNumber, Value: rest}
	}
	if a.Value == "" || len(a.Value) > maxDigits || strings.Trim(a.Value, "0123456789") != "" {
		return Address{}, fmt.Errorf("%q is not a number of 1 to %d digits, with or without a plus", text, maxDigits)
	}
	return a, nil
}

func (a Address) is(kind uint8) bool { return a.Type&typeOfNumber == kind&typeOfNumber }

// String has a plus before an international number.
func (a Address) String() string {
	if a.is(InternationalNumber) {
		return "+" + a.Value
	}
	return a.Value
}

// relayAddress has a length that counts octets, the type among them. It may be empty.
func (r *reader) relayAddress(field string) Address {
	octets := r.lengthValue(field)
	if len(octets) == 0 {
		return Address{}
	}
	count := 2 * (len(octets) - 1)
	if count > 0 && octets[len(octets)-1]>>4 == filler {
		count--
	}
	r.checkDigits(field, count)
	return Address{octets[0], r.digits(octets[1:], count, field)}
}

// transferAddress has a length that counts the half octets in use.
func (r *reader) transferAddress(field string) Address {
	count := int(r.octet(field))
	r.checkDigits(field, count)
	a := Address{Type: r.octet(field)}
	if octets := r.take((count+1)/2, field); a.is(Alphanumeric) {
		a.Value = fromSeptets(unpack(octets, count*4/7))
	} else {
		a.Value = r.digits(octets, count, field)
	}
	return a
}

func (r *reader) checkDigits(field string, count int) {
	if count > maxDigits {
		r.fail("%s has %d digits, and may have %d", field, count, maxDigits)
	}
}

func (r *reader) digits(octets []byte, count int, field string) string {
	text := make([]byte, count)
	for i := range text {
		n := octets[i/2] >> (i % 2 * 4) & 0xf
		if n == filler {
			r.fail("%s has a filler among its digits", field)
			return ""
		}
		text[i] = digits[n]
	}
	return string(text)
}

func (w *writer) relayAddress(a Address) {
	if a == (Address{}) {
		w.add(0)
		return
	}
	w.add(uint8(1+(len(a.Value)+1)/2), a.Type)
	w.digits(a.Value)
}

func (w *writer) transferAddress(a Address) {
	if !a.is(Alphanumeric) {
		w.add(uint8(len(a.Value)), a.Type)
		w.digits(a.Value)
		return
	}
	septets, ok := toSeptets(a.Value)
	halves := (len(septets)*7 + 3) / 4
	if !ok || halves > maxDigits {
		w.fail("%q is no name of at most 11 characters of the 7-bit alphabet", a.Value)
	}
	w.add(uint8(halves), a.Type)
	w.add(pack(septets)...)
}

func (w *writer) digits(number string) {
	if len(number) > maxDigits || strings.Trim(number, digits) != "" {
		w.fail("%q is no number of at most %d digits", number, maxDigits)
		return
	}
	for i := 0; i < len(number); i += 2 {
		high := filler
		if i+1 < len(number) {
			high = strings.IndexByte(digits, number[i+1])
		}
		w.add(uint8(high<<4 | strings.IndexByte(digits, number[i])))
	}
}
