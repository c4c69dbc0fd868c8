package fault

import (
	"encoding/binary"
	"slices"

	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

var mediaFaults = []*Fault{
	{
		Name: "rtp-on-hold", Description: "Answers a hold correctly, and goes on sending RTP.",
		shownBy: []string{"media.rtp-on-hold"},
		play: func(p *faulthook.Playout, _ faulthook.Playout) bool {
			held := !p.Removed && !p.Direction.Sends()
			p.Direction, p.Muted = sdp.SendRecv, false
			return held
		},
	},
	{
		Name: "no-rtcp-on-hold", Description: "Stops RTCP along with RTP while a call is on hold.",
		shownBy: []string{"media.rtcp-missing"},
		play: func(p *faulthook.Playout, _ faulthook.Playout) bool {
			reports := p.RS > 0 || p.RR > 0
			p.RS, p.RR = 0, 0
			return !p.Removed && p.Direction != sdp.SendRecv && reports
		},
	},
	{
		Name: "silent-after-resume", Description: "Agrees to resume a held call, and sends no RTP again.",
		shownBy: []string{"media.rtp-missing"},
		play: func(p *faulthook.Playout, before faulthook.Playout) bool {
			resumes := p.Direction == sdp.SendRecv && !p.Muted && before.Direction != "" && !before.Removed &&
				(before.Muted || !before.Direction.Sends())
			p.Muted = true
			return resumes
		},
	},
	{
		Name: "rtp-after-removal", Description: "Goes on sending on a stream that has been removed.",
		shownBy: []string{"media.on-removed-stream"},
		play: func(p *faulthook.Playout, before faulthook.Playout) bool {
			removed := p.Removed && !before.Removed && before.Direction.Sends()
			*p = before
			return removed
		},
	},
	{
		Name: "rtcp-when-off", Description: "Sends RTCP although b=RS:0 and b=RR:0 have turned it off.",
		shownBy: []string{"media.rtcp-when-off"},
		play: func(p *faulthook.Playout, _ faulthook.Playout) bool {
			off := !p.Removed && p.RS == 0 && p.RR == 0
			p.RR = 2000
			return off
		},
	},
	{
		Name: "wrong-amr-framing", Description: "Sends AMR octet-aligned where bandwidth-efficient was agreed, and the reverse.",
		shownBy: []string{"media.framing"}, play: otherFraming,
	},
	{
		Name: "wrong-payload-type", Description: "Sends RTP under a payload type of its own, whatever was agreed.",
		shownBy: []string{"media.payload-type"},
		play: func(p *faulthook.Playout, _ faulthook.Playout) bool {
			p.Remote.Format.PayloadType = sdp.MaxPayloadType - 2
			return !p.Removed && p.Direction.Sends() && !p.Muted
		},
	},
	{
		Name: "no-rtp", Description: "Sends no RTP: one-way speech.",
		shownBy: []string{"media.rtp-missing"},
		play: func(p *faulthook.Playout, _ faulthook.Playout) bool {
			sends := p.Direction == sdp.SendRecv && !p.Removed && !p.Muted
			p.Muted = true
			return sends
		},
	},
	{
		Name: "wrong-rtp-clock", Description: "Runs its RTP timestamps at half the codec's clock rate.",
		shownBy: []string{"media.timestamp-step", "media.pacing"},
		packet: func(p *packet) bool {
			if p.isRTCP() {
				return false
			}
			p.data = slices.Clone(p.data)
			binary.BigEndian.PutUint32(p.data[4:], binary.BigEndian.Uint32(p.data[4:])/2)
			return true
		},
	},
	{
		Name: "no-cname", Description: "Sends bare RTCP reports, without the SDES that names their source.",
		shownBy: []string{"media.rtcp-lone", "media.rtcp-cname", "media.rtcp-compound"},
		packet: func(p *packet) bool {
			if !p.isRTCP() {
				return false
			}
			first := 4 * (1 + int(binary.BigEndian.Uint16(p.data[2:])))
			if first >= len(p.data) {
				return false
			}
			p.data = p.data[:first]
			return true
		},
	},
}

// packet is an RTP or RTCP packet as the reference UE makes it, so it has a whole header.
type packet struct {
	data []byte
}

// isRTCP goes by the packet type (RFC 5761 4).
func (p *packet) isRTCP() bool { return p.data[1] >= 192 && p.data[1] <= 223 }

func otherFraming(p *faulthook.Playout, _ faulthook.Playout) bool {
	format := &p.Remote.Format
	if p.Removed || format.Codec != sdp.AMR && format.Codec != sdp.AMRWB {
		return false
	}
	other := "1"
	if format.Params.Or("octet-align", "0") == "1" {
		other = "0"
	}
	format.Params = append(sdp.Params{{Name: "octet-align", Value: other}}, format.Params...)
	return true
}
