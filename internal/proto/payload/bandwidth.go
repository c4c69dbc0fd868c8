// Package payload holds what the payload formats beneath it share: the reading of their fmtp, and bandwidth.
package payload

import (
	"math/bits"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// FrameTime is the length of one frame of any speech codec.
const FrameTime = 20 * time.Millisecond

// RTPHeader is the size of an RTP header with no CSRC or extension.
const RTPHeader = 12

// Overhead is the size of the IP and UDP headers of a packet to the address.
func Overhead(to netip.Addr) int { return overhead(to.Unmap().Is6()) }

func overhead(ipv6 bool) int {
	if ipv6 {
		return 48
	}
	return 28
}

// Kbps is the bandwidth, rounded up as for b=AS, of one packet of size bytes for every so many frames.
func Kbps(size, frames int) int {
	millis := frames * int(FrameTime/time.Millisecond)
	return (size*8 + millis - 1) / millis
}

// AS is the b=AS that a speech payload type needs at ptime 20 (TS 26.114 6.2.5.2, Annexes K and Q).
// It is 0 for any other payload type.
func AS(f sdp.Format, ipv6 bool) int {
	var size int
	switch f.Codec {
	case sdp.AMR, sdp.AMRWB:
		size = largestAMR(AMRFormat(f), f)
	case sdp.EVS:
		const headerBytes = 2
		top := evs.FrameType(bits.Len64(uint64(evsRates(f, "-recv"))) - 1)
		size = max(top.Rate()/8/50+headerBytes, largestAMR(amr.Format{Band: amr.Wide, OctetAligned: true}, f))
	default:
		return 0
	}
	return Kbps(size+RTPHeader+overhead(ipv6), 1)
}

func largestAMR(format amr.Format, f sdp.Format) int {
	modes := format.Band.ModeSet(param(f, "mode-set"))
	return format.Size(amr.FrameType(bits.Len16(uint16(modes))-1), 1)
}
