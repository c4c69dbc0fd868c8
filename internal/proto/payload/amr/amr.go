// Package amr packs AMR and AMR-WB frames into RTP payloads and files (RFC 4867). It does not code speech.
package amr

import (
	"strconv"
	"strings"
)

// Band is AMR or AMR-WB.
type Band uint8

// The bands.
const (
	Narrow Band = iota
	Wide
)

// FrameType is a speech mode, counted from the lowest rate, or one of the special types.
type FrameType uint8

const (
	// NoData stands for a frame that was not sent.
	NoData FrameType = 15
	// NoRequest is the CMR that asks for no mode.
	NoRequest FrameType = 15

	speechLost FrameType = 14 // AMR-WB only
)

// Frame is 20 ms of audio.
type Frame struct {
	Type    FrameType
	Damaged bool   // the Q bit is 0
	Data    []byte // padded with zeros to a whole byte
}

// frameBits lists the speech modes and then SID (RFC 4867 Table 1, TS 26.190 clause 1).
var frameBits = [...][]int{
	Narrow: {95, 103, 118, 134, 148, 159, 204, 244, 39},
	Wide:   {132, 177, 253, 285, 317, 365, 397, 461, 477, 40},
}

func (b Band) String() string {
	if b == Wide {
		return "AMR-WB"
	}
	return "AMR"
}

// SID is the type of a comfort noise frame. Every lower type is a speech mode.
func (b Band) SID() FrameType { return FrameType(len(frameBits[b]) - 1) }

// Rate is the bit rate of a speech mode in bit/s.
func (b Band) Rate(mode FrameType) int { return b.bits(mode) * 50 }

func (b Band) defines(t FrameType) bool {
	return t <= b.SID() || t == NoData || b == Wide && t == speechLost
}

func (b Band) bits(t FrameType) int {
	if t > b.SID() {
		return 0
	}
	return frameBits[b][t]
}

func (b Band) bytes(t FrameType) int { return (b.bits(t) + 7) / 8 }

// Modes is a set of speech modes, one bit each.
type Modes uint16

// Has reports whether the mode is in the set.
func (m Modes) Has(mode FrameType) bool { return m>>mode&1 == 1 }

// ModeSet reads the value of mode-set. One that names no mode of the band restricts nothing.
func (b Band) ModeSet(value string) Modes {
	var set Modes
	for word := range strings.SplitSeq(value, ",") {
		if n, err := strconv.Atoi(strings.TrimSpace(word)); err == nil && n >= 0 && n < int(b.SID()) {
			set |= 1 << n
		}
	}
	if set == 0 {
		return 1<<b.SID() - 1
	}
	return set
}
