package evs

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// MaxFrames is the most frames that one payload may hold.
const MaxFrames = 64

// Request is the CMR byte of the header-full format: a set top bit, three bits of type and four of rate.
type Request uint8

// NoRequest asks for no rate.
const NoRequest Request = 0xff

// The types of request, in the order of their codes.
const (
	requestNB = iota
	requestIO
	requestWB
	requestSWB
	requestFB
	requestAwareWB // channel-aware, where the four bits are an offset and the rate is 13.2 kbit/s
	requestAwareSWB
)

// Ceiling returns the highest frame type that the request allows, unless its code is unused.
func (r Request) Ceiling() (FrameType, bool) {
	t, low, high := FrameType(r&0x0f), Lowest, Highest
	switch r >> 4 & 7 {
	case requestNB:
		high = rate24k4
	case requestIO:
		return IO + t, (IO + t).IsSpeech()
	case requestWB:
	case requestSWB:
		low = rate9k6
	case requestFB:
		low = rate16k4
	case requestAwareWB, requestAwareSWB:
		const offsets = 8
		return rate13k2, t < offsets
	default:
		return 0, false
	}
	if t == Lowest {
		return rate8, low == Lowest // 5.9 is a mix of 2.8, 7.2 and 8
	}
	return t, t >= low && t <= high
}

// The bits of a header byte.
const (
	requestBit = 0x80
	followsBit = 0x40
	goodBit    = 0x10 // of an IO frame
	// compactNoRequest is the three CMR bits that lead a compact IO frame.
	compactNoRequest = 0xe0
)

// Format says which of the two formats a sender uses and a receiver expects.
type Format struct {
	HeaderFull bool // even where compact would do
	Only       bool // hf-only=1: size says nothing, and nothing is padded
}

// Payload is the header of one RTP packet.
type Payload struct {
	Compact bool
	Request Request
	Frames  []FrameType
}

// compactType returns the frame that a payload of this size is, unless the session is header-full only.
func compactType(size int) (FrameType, bool) {
	if i := slices.Index(primaryBytes, size); i >= 0 {
		return FrameType(i), true
	}
	if i := slices.Index(ioBytes[:ioSID-IO], size); i >= 0 {
		return IO + FrameType(i), true
	}
	return 0, false
}

// Append adds to dst a payload of count filler frames of a speech type.
func (f Format) Append(dst []byte, request Request, t FrameType, count int) []byte {
	start := len(dst)
	if !f.HeaderFull && !f.Only && count == 1 && request == NoRequest {
		dst = append(dst, make([]byte, t.bytes())...)
		if t.IsIO() {
			dst[start] = compactNoRequest
		}
		return dst
	}
	entry := byte(t)
	if t.IsIO() {
		entry |= goodBit
	}
	if request != NoRequest || t.IsIO() {
		dst = append(dst, byte(request))
	}
	for range count - 1 {
		dst = append(dst, entry|followsBit)
	}
	dst = append(append(dst, entry), make([]byte, count*t.bytes())...)
	for !f.Only {
		if _, mistaken := compactType(len(dst) - start); !mistaken {
			break
		}
		dst = append(dst, 0)
	}
	return dst
}

var errCutShort = errors.New("the payload ends inside its table of contents")

// Scan reads the header into p, reusing its memory, and checks the length.
func (f Format) Scan(payload []byte, p *Payload) error {
	*p = Payload{Request: NoRequest, Frames: p.Frames[:0]}
	// Seven bytes led by a set bit are an IO SID frame behind its CMR and ToC bytes.
	if t, ok := compactType(len(payload)); ok && !f.Only && (t != Lowest || payload[0]&requestBit == 0) {
		p.Compact, p.Frames = true, append(p.Frames, t)
		return nil
	}
	at, data := 0, 0
	if len(payload) > 0 && payload[0]&requestBit != 0 {
		p.Request, at = Request(payload[0]), 1
	}
	for more := true; more; at++ {
		if at == len(payload) {
			return errCutShort
		}
		t := FrameType(payload[at] & (byte(IO) | 0x0f))
		if payload[at]&requestBit != 0 || !t.defined() {
			return fmt.Errorf("%d bytes is no compact size, and byte %#02x is no ToC entry", len(payload), payload[at])
		}
		if len(p.Frames) == MaxFrames {
			return fmt.Errorf("the payload holds more than %d frames", MaxFrames)
		}
		p.Frames = append(p.Frames, t)
		data += t.bytes()
		more = payload[at]&followsBit != 0
	}
	if want := at + data; want > len(payload) || !isPadding(payload[want:]) {
		return fmt.Errorf("%d bytes where the table of contents calls for %d", len(payload), want)
	}
	return nil
}

// isPadding allows the two zero bytes that it takes to get clear of neighbouring compact sizes.
func isPadding(rest []byte) bool { return len(rest) <= 2 && isZero(rest) }

// IsFiller reports whether a scanned payload holds nothing but zeros behind its header, as those of Append do.
func IsFiller(payload []byte, header Payload) bool {
	return isZero(payload[min(1+len(header.Frames), len(payload)):])
}

func isZero(data []byte) bool { return bytes.Count(data, []byte{0}) == len(data) }
