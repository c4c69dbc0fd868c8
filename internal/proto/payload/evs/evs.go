// Package evs frames EVS payloads (TS 26.445 Annex A). There is no codec here: Primary frames are filler
// of the right size, and the AMR-WB IO mode carries frames that are already coded.
package evs

import (
	"strconv"
	"strings"
)

// FrameType is the low six bits of a ToC byte without the Q bit: a Primary rate, or IO plus an AMR-WB frame type.
type FrameType uint8

// The frame types that have a name here. The Primary rates lie between Lowest and Highest.
const (
	Lowest  FrameType = 0  // 2.8 kbit/s, found only in the variable rate 5.9
	Highest FrameType = 11 // 128 kbit/s
	SID     FrameType = 12
	NoData  FrameType = 15
	// IO is added to an AMR-WB frame type in the AMR-WB IO mode.
	IO FrameType = 0x20

	rate8      FrameType = 2
	rate9k6    FrameType = 3
	rate13k2   FrameType = 4
	rate16k4   FrameType = 5
	rate24k4   FrameType = 6
	speechLost FrameType = 14
	ioSID                = IO + 9
)

// Frame sizes in bytes, by rate and then SID. An IO frame has the same size in both formats but for its three CMR bits.
var (
	primaryBytes = []int{7, 18, 20, 24, 33, 41, 61, 80, 120, 160, 240, 320, 6}
	ioBytes      = []int{17, 23, 32, 36, 40, 46, 50, 58, 60, 5}
	ioRates      = []int{6600, 8850, 12650, 14250, 15850, 18250, 19850, 23050, 23850}
)

// IsIO reports whether the frame is in the AMR-WB IO mode.
func (t FrameType) IsIO() bool { return t&IO != 0 }

// IsSpeech reports whether the frame is neither comfort noise nor absent.
func (t FrameType) IsSpeech() bool { return t <= Highest || t >= IO && t < ioSID }

// Rate is the bit rate of a speech frame in bit/s.
func (t FrameType) Rate() int {
	if t.IsIO() {
		return ioRates[t-IO]
	}
	return primaryBytes[t] * 8 * 50
}

func (t FrameType) defined() bool { return t <= SID || t >= IO && t <= ioSID || t&^IO >= speechLost }

func (t FrameType) bytes() int {
	switch {
	case t <= SID:
		return primaryBytes[t]
	case t >= IO && t <= ioSID:
		return ioBytes[t-IO]
	default:
		return 0
	}
}

// Rates is a set of speech frame types, one bit each.
type Rates uint64

// Has reports whether the frame type is in the set.
func (r Rates) Has(t FrameType) bool { return r>>t&1 == 1 }

// HasBelow reports whether a sender could go below a frame type within the set, and within its mode.
// It cannot choose 2.8 kbit/s.
func (r Rates) HasBelow(t FrameType) bool {
	floor := max(t&IO, Lowest+1)
	return t > floor && r&between(floor, t-1) != 0
}

func between(low, high FrameType) Rates { return (1<<(high+1) - 1) &^ (1<<low - 1) }

// BitRates reads the value of br, br-send or br-recv, such as "5.9-24.4". A bad or empty one restricts nothing.
func BitRates(value string) Rates {
	first, last := ends(value)
	low, lowOK := Primary(first)
	high, highOK := Primary(last)
	if !lowOK || !highOK || low > high {
		return between(Lowest, Highest)
	}
	if low == Lowest {
		high = max(high, rate8) // 5.9 is a mix of 2.8, 7.2 and 8
	}
	return between(low, high)
}

// Primary reads a Primary rate in kbit/s. The variable rate 5.9 gives Lowest.
func Primary(kbps string) (FrameType, bool) {
	if kbps == "5.9" {
		return Lowest, true
	}
	value, err := strconv.ParseFloat(kbps, 64)
	for t := Lowest + 1; t <= Highest && err == nil; t++ {
		if float64(t.Rate())/1000 == value {
			return t, true
		}
	}
	return 0, false
}

// Bandwidths returns the Primary rates that exist within a value of bw, bw-send or bw-recv, such as "nb-swb".
func Bandwidths(value string) Rates {
	low, high := Lowest, Highest
	first, last := ends(strings.ToLower(value))
	switch first {
	case "swb":
		low = rate9k6
	case "fb":
		low = rate16k4
	}
	if last == "nb" {
		high = rate24k4
	}
	return between(low, high)
}

func ends(value string) (first, last string) {
	first, last, isRange := strings.Cut(strings.TrimSpace(value), "-")
	if !isRange {
		return first, first
	}
	return first, last
}
