package amr

import (
	"errors"
	"fmt"
)

// MaxFrames is the most frames that one payload may hold. IR.92 3.2.5 asks for 12.
const MaxFrames = 64

// Format is one way of packing frames: RFC 4867 4.3, or 4.4 without CRC, sorting or interleaving.
type Format struct {
	Band         Band
	OctetAligned bool
}

func (f Format) String() string {
	if f.OctetAligned {
		return "octet-aligned " + f.Band.String()
	}
	return "bandwidth-efficient " + f.Band.String()
}

// Payload is the content of one RTP packet.
type Payload struct {
	Request FrameType // the CMR
	Frames  []Frame
	// StrayBits is set when a reserved or padding bit of the header is not zero.
	StrayBits bool
}

// Size is the length of a payload that holds count frames of one type.
func (f Format) Size(t FrameType, count int) int {
	return (f.requestBits() + count*(f.entryBits()+f.dataBits(t)) + 7) / 8
}

func (f Format) requestBits() int { return f.aligned(4) }

func (f Format) entryBits() int { return f.aligned(6) }

func (f Format) dataBits(t FrameType) int { return f.aligned(f.Band.bits(t)) }

func (f Format) aligned(bits int) int {
	if f.OctetAligned {
		return (bits + 7) &^ 7
	}
	return bits
}

// Append adds to dst the payload that carries the request and the frames.
func (f Format) Append(dst []byte, request FrameType, frames []Frame) []byte {
	w := bitWriter{out: dst}
	w.put(byte(request)<<4, f.requestBits())
	for i, frame := range frames {
		entry := frame.header()
		if i < len(frames)-1 {
			entry |= followsBit
		}
		w.put(entry, f.entryBits())
	}
	for _, frame := range frames {
		w.putAll(frame.Data, f.dataBits(frame.Type))
	}
	return w.out
}

// The bits of an entry in the table of contents, and of a frame's header in a file.
const (
	followsBit = 0x80
	goodBit    = 0x04
	entryPad   = 0x03
)

func (fr Frame) header() byte {
	if fr.Damaged {
		return byte(fr.Type) << 3
	}
	return byte(fr.Type)<<3 | goodBit
}

func frameOf(header byte) Frame {
	return Frame{Type: FrameType(header >> 3 & 0x0f), Damaged: header&goodBit == 0}
}

var errCutShort = errors.New("the payload ends inside its table of contents")

// Scan reads the header into p, reusing its memory, and checks the length. It leaves each frame's Data nil.
func (f Format) Scan(payload []byte, p *Payload) error {
	p.Frames = p.Frames[:0]
	if len(payload) == 0 {
		return errCutShort
	}
	p.Request, p.StrayBits = FrameType(payload[0]>>4), f.OctetAligned && payload[0]&0x0f != 0
	at, dataBits := f.requestBits(), 0
	for more := true; more; at += f.entryBits() {
		if at+f.entryBits() > 8*len(payload) {
			return errCutShort
		}
		entry := byteAt(payload, at)
		frame := frameOf(entry)
		if !f.Band.defines(frame.Type) {
			return fmt.Errorf("frame type %d does not exist in %s", frame.Type, f.Band)
		}
		if len(p.Frames) == MaxFrames {
			return fmt.Errorf("the payload holds more than %d frames", MaxFrames)
		}
		p.Frames = append(p.Frames, frame)
		p.StrayBits = p.StrayBits || f.OctetAligned && entry&entryPad != 0
		dataBits += f.dataBits(frame.Type)
		more = entry&followsBit != 0
	}
	if want := (at + dataBits + 7) / 8; want != len(payload) {
		return fmt.Errorf("%d bytes where the table of contents calls for %d", len(payload), want)
	}
	return nil
}

// Parse reads a payload with its speech bits.
func (f Format) Parse(payload []byte) (Payload, error) {
	var p Payload
	if err := f.Scan(payload, &p); err != nil {
		return Payload{}, err
	}
	at := f.requestBits() + len(p.Frames)*f.entryBits()
	for i, frame := range p.Frames {
		p.Frames[i].Data = bitsAt(payload, at, f.Band.bits(frame.Type))
		at += f.dataBits(frame.Type)
	}
	return p, nil
}
