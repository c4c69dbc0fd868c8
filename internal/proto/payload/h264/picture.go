// Package h264 draws a moving picture as H.264, and packs and unpacks its RTP payloads (RFC 6184).
package h264

import (
	"math/bits"
	"slices"
)

// What an SDP says of the pictures drawn here. The parameter sets are those of TS 34.229-1 H.17.2:
// Constrained Baseline at level 1.2, 320x240, an 8-bit frame_num, picture order type 2, CAVLC.
const (
	ParameterSets  = "J0LgDJWgUH6Af1A=,KM46gA=="
	ProfileLevelID = "42e00c"
)

var (
	sps = []byte{0x27, 0x42, 0xe0, 0x0c, 0x95, 0xa0, 0x50, 0x7e, 0x80, 0x7f, 0x50}
	pps = []byte{0x28, 0xce, 0x3a, 0x80}
)

// The size of a picture in macroblocks, and the row along which the bar moves.
const (
	columns = 20
	rows    = 15
	barRow  = rows / 2
)

// Values of slice_type and mb_type (H.264 Tables 7-6, 7-11 and 7-13).
const (
	sliceP           = 5
	sliceI           = 7
	mbHorizontal     = 2 // Intra 16x16, predicted from the left, with no residual
	mbPCM            = 25
	mbIntraOffsetInP = 5
)

type colour struct{ y, cb, cr byte }

var white = colour{235, 128, 128}

// Scene is one of two backgrounds, so that a viewer can tell who sent it.
type Scene uint8

// The scenes.
const (
	Blue Scene = iota
	Orange
)

// stripe is the colour of one row of macroblocks.
func (s Scene) stripe(row int) colour {
	if s == Blue {
		return colour{byte(70 + 7*row), 170, 100}
	}
	return colour{byte(180 - 7*row), 90, 170}
}

// idrSlice codes some rows of the background. Each row is one raw macroblock, which the rest copy from the left.
func (s Scene) idrSlice(id uint, firstRow, rowCount int) []byte {
	w := newBitWriter(rowCount)
	w.sliceStart(firstRow*columns, sliceI, 0)
	w.golomb(id)
	w.put(0, 2) // no_output_of_prior_pics_flag, long_term_reference_flag
	w.golomb(0) // slice_qp_delta
	for row := firstRow; row < firstRow+rowCount; row++ {
		w.golomb(mbPCM)
		w.samples(s.stripe(row))
		for column := 1; column < columns; column++ {
			w.golomb(mbHorizontal)
			w.golomb(1) // intra_chroma_pred_mode: horizontal
			w.golomb(0) // mb_qp_delta
			// An empty DC block. A raw neighbour counts as 16 coefficients, which selects another code (9.2.1).
			if column == 1 {
				w.put(0b000011, 6)
			} else {
				w.put(1, 1)
			}
		}
	}
	return w.unit(IDR)
}

// pSlice codes picture n after the IDR. It repaints one macroblock: the bar grows across the row, then is wiped.
func (s Scene) pSlice(n int) []byte {
	at, paint := barRow*columns+(n-1)%columns, white
	if (n-1)/columns%2 == 1 {
		paint = s.stripe(barRow)
	}
	w := newBitWriter(1)
	w.sliceStart(0, sliceP, n)
	w.put(0, 3)        // no override, reordering or marking of references
	w.golomb(0)        // slice_qp_delta
	w.golomb(uint(at)) // mb_skip_run
	w.golomb(mbIntraOffsetInP + mbPCM)
	w.samples(paint)
	w.golomb(uint(rows*columns - at - 1))
	return w.unit(NonIDR)
}

// bitWriter builds the bits of a slice, the most significant first.
type bitWriter struct {
	out  []byte
	free int // bits of the last byte
}

// newBitWriter has room for some raw macroblocks, each with the rest of its row. It keeps a byte free for the NAL unit's header.
func newBitWriter(rawMacroblocks int) *bitWriter {
	const room = 416
	return &bitWriter{out: make([]byte, 1, rawMacroblocks*room)}
}

func (w *bitWriter) put(value uint, n int) {
	for n--; n >= 0; n-- {
		if w.free == 0 {
			w.out, w.free = append(w.out, 0), 8
		}
		w.free--
		w.out[len(w.out)-1] |= byte(value>>n&1) << w.free
	}
}

// golomb writes ue(v) (H.264 9.1).
func (w *bitWriter) golomb(value uint) { w.put(value+1, 2*bits.Len(value+1)-1) }

func (w *bitWriter) sliceStart(firstMacroblock int, sliceType uint, frameNum int) {
	w.golomb(uint(firstMacroblock))
	w.golomb(sliceType)
	w.golomb(0) // pic_parameter_set_id
	w.put(uint(frameNum), 8)
}

// samples writes a raw macroblock of one colour, from the next whole byte.
func (w *bitWriter) samples(c colour) {
	w.free = 0
	for _, plane := range []struct {
		value byte
		count int
	}{{c.y, 256}, {c.cb, 64}, {c.cr, 64}} {
		for range plane.count {
			w.out = append(w.out, plane.value)
		}
	}
}

// unit ends the slice and wraps it as a NAL unit that later pictures refer to (H.264 7.4.1).
func (w *bitWriter) unit(t UnitType) []byte {
	const referenced = 0x20
	w.put(1, 1)
	out, zeros := w.out, 0
	out[0] = referenced | byte(t)
	for i := 1; i < len(out); i++ {
		if zeros == 2 && out[i] <= 3 {
			out = slices.Insert(out, i, 3)
		}
		if zeros++; out[i] != 0 {
			zeros = 0
		}
	}
	return out
}
