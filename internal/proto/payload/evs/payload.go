package evs

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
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

// RequestFor returns the request for a frame type, in the widest audio bandwidth that a value of bw allows it.
func RequestFor(t FrameType, bw string) (Request, bool) {
	if t.IsIO() {
		return requestBit | requestIO<<4 | Request(t-IO), t.IsSpeech()
	}
	names, kinds := []string{"nb", "wb", "swb", "fb"}, []Request{requestNB, requestWB, requestSWB, requestFB}
	first, last := ends(strings.ToLower(bw))
	low, high := slices.Index(names, first), slices.Index(names, last)
	if low < 0 || high < low {
		low, high = 0, len(names)-1
	}
	for _, kind := range slices.Backward(kinds[low : high+1]) {
		request := requestBit | kind<<4 | Request(t)
		if _, used := request.Ceiling(); used {
			return request, true
		}
	}
	return NoRequest, false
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

// compactType returns the frame that a compact payload is, which its size tells.
func (f Format) compactType(payload []byte) (FrameType, bool) {
	if f.Only {
		return 0, false
	}
	if i := slices.Index(primaryBytes, len(payload)); i >= 0 {
		// Seven bytes led by a set bit are an IO SID frame behind its CMR and ToC bytes.
		return FrameType(i), FrameType(i) != Lowest || payload[0]&requestBit == 0
	}
	i := slices.Index(ioBytes[:ioSID-IO], len(payload))
	return IO + FrameType(i), i >= 0
}

// Append adds to dst a payload of count filler frames at a Primary rate.
func (f Format) Append(dst []byte, request Request, t FrameType, count int) []byte {
	start := len(dst)
	if f.allowsCompact(request, count) {
		return append(dst, make([]byte, t.bytes())...)
	}
	if request != NoRequest {
		dst = append(dst, byte(request))
	}
	for range count - 1 {
		dst = append(dst, byte(t)|followsBit)
	}
	return f.pad(append(append(dst, byte(t)), make([]byte, count*t.bytes())...), start)
}

func (f Format) allowsCompact(request Request, frames int) bool {
	return !f.HeaderFull && !f.Only && frames == 1 && request == NoRequest
}

// pad keeps the header-full payload that begins at start from being taken for a compact one.
func (f Format) pad(dst []byte, start int) []byte {
	for {
		if _, mistaken := f.compactType(dst[start:]); !mistaken {
			return dst
		}
		dst = append(dst, 0)
	}
}

var errCutShort = errors.New("the payload ends inside its table of contents")

// Scan reads the header into p, reusing its memory, and checks the length.
func (f Format) Scan(payload []byte, p *Payload) error {
	*p = Payload{Request: NoRequest, Frames: p.Frames[:0]}
	if t, ok := f.compactType(payload); ok {
		if p.Compact, p.Frames = true, append(p.Frames, t); t.IsIO() {
			p.Request = compactRequests[payload[0]>>(8-compactRequestBits)]
		}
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
