// Package dtmf codes the telephone-event payload (RFC 4733 2.3).
package dtmf

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
)

// keys lists the digits in the order of their event codes (RFC 4733 3.2).
const keys = "0123456789*#ABCD"

const (
	size       = 4
	endBit     = 0x80
	volumeBits = 0x3f
)

// Event is one report on a key press.
type Event struct {
	Code     uint8
	End      bool
	Volume   uint8  // in -dBm0
	Duration uint16 // so far, in timestamp units
}

// Code returns the event code of a key.
func Code(key rune) (uint8, bool) {
	i := strings.IndexRune(keys, key)
	return uint8(i), i >= 0
}

// Key returns the key of the event, unless it is some other signal.
func (e Event) Key() (byte, bool) {
	if int(e.Code) >= len(keys) {
		return 0, false
	}
	return keys[e.Code], true
}

// Append adds the event's payload to dst.
func (e Event) Append(dst []byte) []byte {
	flags := e.Volume & volumeBits
	if e.End {
		flags |= endBit
	}
	return binary.BigEndian.AppendUint16(append(dst, e.Code, flags), e.Duration)
}

// Parse reads the first event of a payload.
func Parse(payload []byte) (Event, error) {
	if len(payload) == 0 || len(payload)%size != 0 {
		return Event{}, fmt.Errorf("a telephone-event has %d bytes, and the payload has %d", size, len(payload))
	}
	return Event{
		Code: payload[0], End: payload[1]&endBit != 0, Volume: payload[1] & volumeBits,
		Duration: binary.BigEndian.Uint16(payload[2:]),
	}, nil
}

// Presses tells new key presses from further reports on the last one. Its zero value has heard none.
type Presses struct {
	heard     bool
	code      uint8
	timestamp uint32
}

// Begins takes the next report in sequence order. All reports on an event share one timestamp, until the
// duration is full and a further segment goes on from there (RFC 4733 2.5.1.2, 2.5.1.3).
func (p *Presses) Begins(e Event, timestamp uint32) bool {
	step := timestamp - p.timestamp
	goesOn := p.heard && (step == 0 || step == math.MaxUint16 && e.Code == p.code)
	*p = Presses{true, e.Code, timestamp}
	return !goesOn
}
