package amr

import "encoding/binary"

// bitWriter appends bits, the most significant first.
type bitWriter struct {
	out  []byte
	free int // bits of the last byte
}

// put appends the top n bits of b.
func (w *bitWriter) put(b byte, n int) {
	b &= 0xff << (8 - n)
	if w.free > 0 {
		w.out[len(w.out)-1] |= b >> (8 - w.free)
	}
	if n > w.free {
		w.out = append(w.out, b<<w.free)
		w.free += 8
	}
	w.free -= n
}

// putAll appends the first n bits of data.
func (w *bitWriter) putAll(data []byte, n int) {
	whole := data[:n/8]
	if w.free == 0 {
		w.out = append(w.out, whole...)
	} else {
		start := len(w.out) - 1
		w.out = append(w.out, whole...)
		out, free := w.out[start:], uint(w.free)&7
		carry := out[0]
		for ; len(whole) >= 8; whole, out = whole[8:], out[8:] {
			binary.BigEndian.PutUint64(out, uint64(carry)<<56|binary.BigEndian.Uint64(whole)>>(8-free))
			carry = whole[7] << free
		}
		for i, b := range whole {
			out[i], carry = carry|b>>(8-free), b<<free
		}
		out[len(whole)] = carry
	}
	if n%8 != 0 {
		w.put(data[n/8], n%8)
	}
}

// byteAt returns the eight bits from the given bit on, with zeros for those past the end.
func byteAt(data []byte, bit int) byte {
	i, shift := bit/8, bit%8
	b := data[i] << shift
	if i+1 < len(data) {
		b |= data[i+1] >> (8 - shift)
	}
	return b
}

// bitsAt copies n bits from the given bit on, and pads them with zeros.
func bitsAt(data []byte, bit, n int) []byte {
	w := bitWriter{out: make([]byte, 0, (n+7)/8)}
	for done := 0; done < n; done += 8 {
		w.put(byteAt(data, bit+done), min(8, n-done))
	}
	return w.out
}
