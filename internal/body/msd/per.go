package msd

import "fmt"

// maxLength is the longest length that PER writes without fragments, which no MSD needs.
const maxLength = 1<<14 - 1

// reader takes unaligned PER (ITU-T X.691) apart. After its first error it yields zeros.
type reader struct {
	data []byte
	at   int // in bits
	err  error
	// seen, if set, is told of each read: the ASN.1 name, the width and the value.
	seen func(field string, n int, v uint32)
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

func (r *reader) bits(n int, field string) uint32 {
	if r.at+n > 8*len(r.data) {
		r.fail("the MSD ends within %s", field)
	}
	if r.err != nil {
		return 0
	}
	var v uint32
	for range n {
		v = v<<1 | uint32(r.data[r.at/8]>>(7-r.at%8)&1)
		r.at++
	}
	if r.seen != nil {
		r.seen(field, n, v)
	}
	return v
}

func (r *reader) flag(field string) bool { return r.bits(1, field) == 1 }

// small reads a "normally small" number, of which only the form below 64 is accepted.
func (r *reader) small(field string) int {
	if r.flag(field) {
		r.fail("%s has more than the limit of %d extensions", field, maxExtensions)
	}
	return int(r.bits(6, field))
}

// octets reads a length and that many octets.
func (r *reader) octets(field string) []byte {
	n := int(r.bits(8, field))
	switch {
	case n >= 0xc0:
		r.fail("%s is in fragments, so longer than the limit of %d octets", field, maxLength)
	case n >= 0x80:
		n = n&0x3f<<8 | int(r.bits(8, field))
	}
	if left := len(r.data) - (r.at+7)/8; n > left {
		r.fail("the length of %s is %d octets, but only %d follow", field, n, left)
	}
	if r.err != nil {
		return nil
	}
	out := make([]byte, n)
	for i := range out {
		out[i] = byte(r.bits(8, field))
	}
	return out
}

// skipAdditions passes over the extension additions that end a SEQUENCE.
func (r *reader) skipAdditions(sequence string) {
	field, present := "an extension of "+sequence, 0
	for range r.small(sequence) + 1 {
		present += int(r.bits(1, field))
	}
	for range present {
		r.octets(field)
	}
}

// writer puts unaligned PER together.
type writer struct {
	data []byte
	at   int // in bits
}

func (w *writer) bits(n int, v uint32) {
	for i := n - 1; i >= 0; i-- {
		if w.at%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.at/8] |= byte(v>>i&1) << (7 - w.at%8)
		w.at++
	}
}

func (w *writer) flags(flags ...bool) {
	for _, set := range flags {
		if set {
			w.bits(1, 1)
		} else {
			w.bits(1, 0)
		}
	}
}

// octets writes at most maxLength octets after their length.
func (w *writer) octets(data []byte) {
	if len(data) < 0x80 {
		w.bits(8, uint32(len(data)))
	} else {
		w.bits(16, 0x8000|uint32(len(data)))
	}
	for _, b := range data {
		w.bits(8, uint32(b))
	}
}
