package h264

import (
	"sync"

	"github.com/pion/rtp/codecs"
)

// MaxPayload keeps a packet within the smallest IPv6 MTU.
const MaxPayload = 1200

// Picture is the RTP payloads of one picture, in order. They are shared: do not change them.
type Picture [][]byte

// Film is a loop of pictures: an IDR with its parameter sets, then every one of Following.
type Film struct {
	// IDR holds two codings of one picture. Use them in turn: IDRs in a row must differ in idr_pic_id (H.264 7.4.3).
	IDR       [2]Picture
	Following []Picture
}

var films = [...][2]func() *Film{
	Blue:   {Blue.lazyFilm(false), Blue.lazyFilm(true)},
	Orange: {Orange.lazyFilm(false), Orange.lazyFilm(true)},
}

// Film returns the scene's pictures for a packetization-mode. Mode 1 uses STAP-A and FU-A; any other, neither.
func (s Scene) Film(mode int) *Film {
	if mode == 1 {
		return films[s][1]()
	}
	return films[s][0]()
}

func (s Scene) lazyFilm(nonInterleaved bool) func() *Film {
	return sync.OnceValue(func() *Film {
		var f Film
		for id := range f.IDR {
			if nonInterleaved {
				f.IDR[id] = s.fragmentedIDR(uint(id))
			} else {
				f.IDR[id] = s.slicedIDR(uint(id))
			}
		}
		for n := 1; n < 2*columns; n++ {
			f.Following = append(f.Following, Picture{s.pSlice(n)})
		}
		return &f
	})
}

// slicedIDR cuts the picture into slices that each fit a packet, as mode 0 requires (RFC 6184 6.2).
func (s Scene) slicedIDR(id uint) Picture {
	const rowsPerSlice = 2
	picture := Picture{sps, pps}
	for row := 0; row < rows; row += rowsPerSlice {
		picture = append(picture, s.idrSlice(id, row, min(rowsPerSlice, rows-row)))
	}
	return picture
}

func (s Scene) fragmentedIDR(id uint) Picture {
	var stream []byte
	for _, unit := range [][]byte{sps, pps, s.idrSlice(id, 0, rows)} {
		stream = appendUnit(stream, unit)
	}
	return new(codecs.H264Payloader).Payload(MaxPayload, stream)
}
