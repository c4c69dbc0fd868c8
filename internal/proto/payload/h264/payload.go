package h264

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// UnitType is the type of a NAL unit or of an RTP payload (RFC 6184 5.2).
type UnitType uint8

// The types that have a name here. Those from 1 to 23 are whole NAL units.
const (
	NonIDR UnitType = 1
	IDR    UnitType = 5
	STAPA  UnitType = 24
	FUA    UnitType = 28
)

const (
	forbiddenBit = 0x80
	typeBits     = 0x1f
	startBit     = 0x80 // of an FU header
	endBit       = 0x40
)

// MaxUnit is the largest NAL unit that is put together from fragments.
const MaxUnit = 4 << 20

func typeOf(header byte) UnitType { return UnitType(header & typeBits) }

// Content says what one RTP payload holds.
type Content struct {
	Packet UnitType // STAPA, FUA or the type of the single unit
	units  uint32
}

// Has reports whether the payload holds a unit of the type, or a part of one.
func (c Content) Has(t UnitType) bool { return c.units>>t&1 == 1 }

// Scan checks a payload of packetization-mode 0 or 1.
func Scan(payload []byte) (Content, error) {
	if len(payload) == 0 {
		return Content{}, errors.New("the payload is empty")
	}
	c := Content{Packet: typeOf(payload[0])}
	switch {
	case payload[0]&forbiddenBit != 0:
		return c, errors.New("the forbidden bit of the NAL unit header is set")
	case c.Packet == STAPA:
		err := eachAggregated(payload, func(unit []byte) { c.units |= 1 << typeOf(unit[0]) })
		return c, err
	case c.Packet == FUA:
		if len(payload) < 2 || payload[1]&(startBit|endBit) == startBit|endBit {
			return c, errors.New("an FU-A is cut short, or both starts and ends its unit")
		}
		c.units = 1 << typeOf(payload[1])
	case c.Packet == 0 || c.Packet > STAPA:
		return c, fmt.Errorf("packet type %d belongs to neither packetization-mode 0 nor 1", c.Packet)
	default:
		c.units = 1 << c.Packet
	}
	return c, nil
}

func eachAggregated(payload []byte, visit func(unit []byte)) error {
	for rest := payload[1:]; ; {
		if len(rest) < 2 {
			return errors.New("a STAP-A ends inside the size of a unit")
		}
		end := 2 + int(binary.BigEndian.Uint16(rest))
		if end == 2 || end > len(rest) {
			return fmt.Errorf("a STAP-A announces a unit of %d bytes, and has %d left", end-2, len(rest)-2)
		}
		visit(rest[2:end])
		if rest = rest[end:]; len(rest) == 0 {
			return nil
		}
	}
}

// appendUnit adds a NAL unit to a byte stream, the content of an .h264 file (H.264 Annex B).
func appendUnit(stream, unit []byte) []byte { return append(append(stream, 0, 0, 0, 1), unit...) }

// Depacketizer turns payloads, in sequence order, into a byte stream.
type Depacketizer struct {
	partial []byte // the unit that fragments are filling
}

// Lost drops the unit that a missing packet may have been a part of.
func (d *Depacketizer) Lost() { d.partial = nil }

// Append adds to stream the units that the payload completes. A bad payload counts as lost.
func (d *Depacketizer) Append(stream, payload []byte) []byte {
	c, err := Scan(payload)
	if err == nil && c.Packet == FUA {
		return d.appendFragment(stream, payload)
	}
	d.Lost()
	switch {
	case err != nil:
	case c.Packet == STAPA:
		_ = eachAggregated(payload, func(unit []byte) { stream = appendUnit(stream, unit) }) // Scan found no error
	default:
		stream = appendUnit(stream, payload)
	}
	return stream
}

func (d *Depacketizer) appendFragment(stream, payload []byte) []byte {
	if payload[1]&startBit != 0 {
		d.partial = []byte{payload[0]&^typeBits | payload[1]&typeBits}
	}
	if d.partial == nil || len(d.partial)+len(payload) > MaxUnit {
		d.Lost()
		return stream
	}
	d.partial = append(d.partial, payload[2:]...)
	if payload[1]&endBit != 0 {
		stream, d.partial = appendUnit(stream, d.partial), nil
	}
	return stream
}
