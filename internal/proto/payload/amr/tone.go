package amr

import (
	_ "embed"
	"sync"
)

//go:generate sh clips/generate.sh

// Tone is one of two sine waves, so that a listener can tell who sent it.
type Tone uint8

// The tones.
const (
	Low  Tone = iota // 440 Hz
	High             // 660 Hz
)

// toneFrames is the length of a clip in each mode: one second, so whole cycles of either tone.
const toneFrames = 50

// Each clip holds its tone in every mode in turn, from the lowest.
var (
	//go:embed clips/440.amr
	lowNarrow []byte
	//go:embed clips/440.awb
	lowWide []byte
	//go:embed clips/660.amr
	highNarrow []byte
	//go:embed clips/660.awb
	highWide []byte

	clips = [...][2]func() []Frame{
		Low:  {Narrow: clip(lowNarrow), Wide: clip(lowWide)},
		High: {Narrow: clip(highNarrow), Wide: clip(highWide)},
	}
)

func clip(data []byte) func() []Frame {
	return sync.OnceValue(func() []Frame {
		file, err := ParseFile(data)
		if err != nil {
			panic("embedded clip: " + err.Error())
		}
		return file.Frames
	})
}

// Frame returns frame n of the endless tone in a speech mode. Its Data is shared: do not change it.
func (t Tone) Frame(band Band, mode FrameType, n int) Frame {
	return clips[t][band]()[int(mode)*toneFrames+n%toneFrames]
}
