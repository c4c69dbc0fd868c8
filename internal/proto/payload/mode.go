package payload

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// Mode is a speech mode, known by its rate in bit/s. No two modes of one codec share a rate.
type Mode int

// String is the rate in kbit/s, as the specifications name a mode.
func (m Mode) String() string { return strconv.FormatFloat(float64(m)/1000, 'f', -1, 64) }

// ParseMode reads a rate in kbit/s that is a mode of AMR, AMR-WB or EVS.
func ParseMode(kbps string) (Mode, error) {
	rate, _ := strconv.ParseFloat(kbps, 64)
	m := Mode(math.Round(min(max(rate, 0), 1000) * 1000))
	_, isNarrow := m.amrType(amr.Narrow)
	if _, isEVS := m.evsType(); !isNarrow && !isEVS { // which has the modes of AMR-WB too
		return 0, fmt.Errorf("%q is not the rate of an AMR, AMR-WB or EVS mode in kbit/s, such as 5.9, 12.65 or 13.2", kbps)
	}
	return m, nil
}

func (m Mode) amrType(band amr.Band) (amr.FrameType, bool) {
	for t := range band.SID() {
		if band.Rate(t) == int(m) {
			return t, true
		}
	}
	return 0, false
}

func (m Mode) evsType() (evs.FrameType, bool) {
	if t, ok := m.amrType(amr.Wide); ok {
		return evs.IO + evs.FrameType(t), true
	}
	return evs.Primary(m.String())
}

// Request is a codec mode request (CMR) in the codec of one stream.
type Request struct {
	AMR     amr.FrameType
	EVS     evs.Request
	Ceiling int // the highest rate of a frame that obeys it, in bit/s
}

// ModeRequest is how the local party asks the remote one for a mode, if the agreement allows that.
func ModeRequest(s sdp.Stream, m Mode) (Request, error) {
	codec := s.Local.Format.Codec
	switch {
	case s.Direction != sdp.SendRecv:
		return Request{}, errors.New("a CMR needs speech to flow both ways")
	case codec == sdp.AMR, codec == sdp.AMRWB:
		if t, ok := m.amrType(AMRFormat(s.Local.Format).Band); ok && AMRModes(s.Reverse()).Has(t) {
			return Request{AMR: t, Ceiling: int(m)}, nil
		}
	case codec == sdp.EVS && (param(s.Local.Format, "cmr") == "-1" || param(s.Remote.Format, "cmr") == "-1"):
		return Request{}, errors.New("cmr=-1 turns the CMR off")
	case codec == sdp.EVS:
		t, isMode := m.evsType()
		request, hasCode := evs.RequestFor(t, evsParam(s.Local.Format, "bw", "-recv"))
		if ceiling, _ := request.Ceiling(); isMode && hasCode && EVSRates(s.Reverse()).Has(t) {
			return Request{EVS: request, Ceiling: ceiling.Rate()}, nil
		}
	}
	return Request{}, fmt.Errorf("%s kbit/s is not among the agreed modes of %s", m, codec)
}
