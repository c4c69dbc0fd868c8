package payload

import (
	"cmp"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

func param(f sdp.Format, name string) string {
	value, _ := f.Params.Get(name)
	return strings.TrimSpace(value)
}

// eitherSets reports whether one party or the other gives the value 1 to a parameter that binds both.
func eitherSets(s sdp.Stream, name string) bool {
	return param(s.Local.Format, name) == "1" || param(s.Remote.Format, name) == "1"
}

// AMRFormat is the packing of an AMR or AMR-WB payload type.
func AMRFormat(f sdp.Format) amr.Format {
	format := amr.Format{OctetAligned: param(f, "octet-align") == "1"}
	if f.Codec != sdp.AMR {
		format.Band = amr.Wide
	}
	return format
}

// AMRModes is what the local party may send: a mode-set on either side binds both (RFC 4867 8.3.1).
// Where the two have nothing in common, the receiver's stands.
func AMRModes(s sdp.Stream) amr.Modes {
	band := AMRFormat(s.Remote.Format).Band
	theirs := band.ModeSet(param(s.Remote.Format, "mode-set"))
	return cmp.Or(theirs&band.ModeSet(param(s.Local.Format, "mode-set")), theirs)
}

// EVSFormat is the framing that an EVS stream is held to.
func EVSFormat(s sdp.Stream) evs.Format { return evs.Format{Only: eitherSets(s, "hf-only")} }

// EVSStartsInIO reports whether an EVS stream starts in the AMR-WB IO mode.
func EVSStartsInIO(s sdp.Stream) bool { return eitherSets(s, "evs-mode-switch") }

// EVSRates is what the local party may send, in the Primary and in the AMR-WB IO mode.
func EVSRates(s sdp.Stream) evs.Rates {
	theirs := evsRates(s.Remote.Format, "-recv")
	return cmp.Or(theirs&evsRates(s.Local.Format, "-send"), theirs) | evs.Rates(AMRModes(s))<<evs.IO
}

// evsRates reads br and bw, or their variants for one direction.
func evsRates(f sdp.Format, direction string) evs.Rates {
	rates := evs.BitRates(evsParam(f, "br", direction))
	return cmp.Or(rates&evs.Bandwidths(evsParam(f, "bw", direction)), rates)
}

func evsParam(f sdp.Format, name, direction string) string {
	return cmp.Or(param(f, name+direction), param(f, name))
}

// H264Mode is the packetization-mode of a payload type: 0, unless it says 1 or 2.
func H264Mode(f sdp.Format) int {
	switch param(f, "packetization-mode") {
	case "1":
		return 1
	case "2":
		return 2
	default:
		return 0
	}
}
