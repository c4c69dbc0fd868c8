package sms

import "fmt"

// reader takes fields off the front of a PDU. After the first error it gives zeros.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

func (r *reader) take(n int, field string) []byte {
	if n > len(r.rest) {
		r.fail("%s is cut short: %d of its %d octets are there", field, len(r.rest), n)
	}
	if r.err != nil {
		return make([]byte, n)
	}
	taken := r.rest[:n:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) octet(field string) uint8 {
	if len(r.rest) == 0 {
		r.fail("%s is missing", field)
	}
	return r.take(1, field)[0]
}

func (r *reader) lengthValue(field string) []byte { return r.take(int(r.octet(field)), field) }

// skip takes the next octet if it is this tag.
func (r *reader) skip(tag uint8) bool {
	found := len(r.rest) > 0 && r.rest[0] == tag
	if found {
		r.rest = r.rest[1:]
	}
	return found
}

// writer gathers a PDU, and keeps the first error.
type writer struct {
	octets []byte
	err    error
}

func (w *writer) add(octets ...byte) { w.octets = append(w.octets, octets...) }

func (w *writer) fail(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf(format, args...)
	}
}

func bitIf(set bool, bit uint8) uint8 {
	if set {
		return bit
	}
	return 0
}
