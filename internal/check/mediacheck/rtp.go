package mediacheck

import (
	"fmt"
	"slices"
	"time"

	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// arrival is an RTP packet with its place in the flow.
type arrival struct {
	rtp.Packet
	at      time.Duration
	settled bool // it must keep to the agreement
	order   order
}

func parseRTP(datagram []byte, packet *rtp.Packet) error {
	if err := packet.Unmarshal(datagram); err != nil {
		return fmt.Errorf("%d bytes that are shorter than their header and padding", len(datagram))
	}
	if packet.Version != 2 {
		return fmt.Errorf("version %d", packet.Version)
	}
	return nil
}

func (f *flow) rtpPacket(p network.Packet) {
	a := arrival{at: p.At}
	if !f.played() {
		return
	}
	if err := parseRTP(p.Payload, &a.Packet); err != nil {
		f.report(rtpSyntax, p.At, "a datagram to the RTP port is not RTP", "an RTP packet of version 2", err.Error())
		return
	}
	if f.unsure && !f.judge.negotiating {
		f.stopWaiting(p.At)
	}
	f.checkCounts(p.At)
	a.settled, a.order = f.settled(p.At), f.number(&a)
	// A packet with no payload keeps a NAT binding open, whatever the direction (RFC 6263 4.6).
	if a.order == repeated || len(a.Payload) == 0 {
		return
	}
	if f.allowed(p.At, "RTP") {
		f.checkRTP(&a)
	}
	f.noteEarlyIDR(&a)
	f.markRTP(p.At, len(a.Payload))
}

func (f *flow) checkRTP(a *arrival) {
	if f.holdsNoData(a) {
		f.heardNoData(a)
	} else {
		f.heardRTP(a)
	}
	f.early.rtp = false
	if a.settled && !f.agreed.Direction.Sends() {
		f.report(rtpOnHold, a.at, fmt.Sprintf("RTP must stop while the sender is %s", f.agreed.Direction),
			"no RTP", "RTP "+seconds(a.at-f.phase().From)+" after the answer")
	}
	switch peer := &f.agreed.Remote; {
	case a.PayloadType == peer.Format.PayloadType && peer.Format.ClockRate > 0:
		f.checkTiming(a)
		f.checkPayload(a)
		return
	case a.PayloadType == peer.Events.PayloadType && peer.Events.Codec != "":
		f.checkEvent(a)
	case a.settled && !slices.Contains(peer.Spare, a.PayloadType):
		f.report(payloadType, a.at, "the payload type is not one that the receiver's SDP gives the agreed codec",
			fmt.Sprintf("%d (%s)", peer.Format.PayloadType, peer.Format.Codec), fmt.Sprint(a.PayloadType))
	}
	f.speech.previous = spoken{}
}

func (f *flow) checkPayload(a *arrival) {
	if f.agreed.Encrypted {
		return
	}
	switch f.agreed.Remote.Format.Codec {
	case sdp.AMR, sdp.AMRWB:
		f.checkAMR(a)
	case sdp.EVS:
		f.checkEVS(a)
	case sdp.H264:
		f.checkH264(a)
	default:
	}
}

func (f *flow) reportFraming(a *arrival, expected, actual string) {
	if a.settled {
		f.report(framing, a.at, "the payload is not framed as negotiated", expected, actual)
	}
}
