package evs

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
)

// A compact AMR-WB IO payload is three bits of CMR, the speech bits from the second on, and then the first
// (TS 26.445 A.2.1.2, as Android's IMS media stack reads it).
const compactRequestBits = 3

// compactRequests are what those three bits ask for, as tshark names them.
var compactRequests = [1 << compactRequestBits]Request{0x90, 0x91, 0x92, 0x94, 0x95, 0x97, 0x98, NoRequest}

func speechBits(t FrameType) int { return t.Rate() / 50 }

// AppendIO adds to dst a payload of AMR-WB frames.
func (f Format) AppendIO(dst []byte, request Request, frames []amr.Frame) []byte {
	start := len(dst)
	if t := IO + FrameType(frames[0].Type); f.allowsCompact(request, len(frames)) && t.IsSpeech() && !frames[0].Damaged {
		return appendCompactIO(dst, frames[0].Data, speechBits(t))
	}
	dst = append(dst, byte(request))
	for i, frame := range frames {
		entry := byte(IO) | byte(frame.Type)
		if !frame.Damaged {
			entry |= goodBit
		}
		if i < len(frames)-1 {
			entry |= followsBit
		}
		dst = append(dst, entry)
	}
	for _, frame := range frames {
		dst = append(dst, frame.Data...)
	}
	return f.pad(dst, start)
}

func appendCompactIO(dst, speech []byte, bits int) []byte {
	const shift = compactRequestBits - 1 // the first bit leaves its place
	start, carry := len(dst), byte(0)
	for _, b := range speech {
		dst, carry = append(dst, carry|b>>shift), b<<(8-shift)
	}
	out, last := dst[start:], bits+shift
	out[0] |= compactNoRequest
	out[last/8] = out[last/8]&^(0xff>>(last%8)) | speech[0]&0x80>>(last%8)
	return dst
}

func compactIOSpeech(payload []byte, bits int) []byte {
	const shift = compactRequestBits - 1
	speech, last := make([]byte, len(payload)), bits+shift
	for i, b := range payload {
		if speech[i] = b << shift; i+1 < len(payload) {
			speech[i] |= payload[i+1] >> (8 - shift)
		}
	}
	speech[0] = speech[0]&0x7f | payload[last/8]<<(last%8)&0x80
	speech[bits/8] &^= 0xff >> (bits % 8)
	return speech
}

// IOFrames returns the frames of a scanned payload as AMR-WB. One in the Primary mode becomes NO_DATA.
func IOFrames(payload []byte, header Payload) []amr.Frame {
	if t := header.Frames[0]; header.Compact && t.IsIO() {
		return []amr.Frame{{Type: amr.FrameType(t - IO), Data: compactIOSpeech(payload, speechBits(t))}}
	}
	frames := slices.Repeat([]amr.Frame{{Type: amr.NoData}}, len(header.Frames))
	if header.Compact {
		return frames
	}
	entries := payload[payload[0]>>7:] // behind any CMR
	data := entries[len(frames):]
	for i, t := range header.Frames {
		if t.IsIO() {
			frames[i] = amr.Frame{Type: amr.FrameType(t - IO), Damaged: entries[i]&goodBit == 0, Data: data[:t.bytes()]}
		}
		data = data[t.bytes():]
	}
	return frames
}
