package media

import (
	"net/netip"
	"time"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/payload/dtmf"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// Sequence numbers further ahead or behind than these mean a restart (RFC 3550 A.1).
const (
	maxDropout  = 3000
	maxMisorder = 100
)

// receiver keeps the reception statistics of the peer's source (RFC 3550 A.1, A.3, A.8).
type receiver struct {
	active         bool
	ssrc           uint32
	first, highest uint32 // extended sequence numbers
	received       uint32
	strayed        bool
	stray          uint16 // the number that would confirm a restart

	clockRate int // of transit; 0 before the first
	transit   uint32
	jitter    uint32 // in sixteenths of a timestamp unit

	expectedBefore, receivedBefore uint32 // at the last report

	presses dtmf.Presses

	lastSR     uint32 // the middle of its NTP time
	lastSRFrom uint32
	lastSRAt   time.Duration
}

func (s *Stream) receiveRTP(_ netip.AddrPort, datagram []byte) {
	var packet rtp.Packet
	if s.agreed.Kind == "" || packet.Unmarshal(datagram) != nil || packet.Version != 2 {
		return
	}
	now, format := s.loop.Now(), s.agreed.Local.Format
	s.lastHeard = now
	s.heardRTP++
	missed, valid := s.in.count(&packet.Header)
	events := s.agreed.Local.Events
	isEvent := events.Codec != "" && packet.PayloadType == events.PayloadType
	if !valid || !isEvent && packet.PayloadType != format.PayloadType {
		return
	}
	s.in.time(now, packet.Timestamp, format.ClockRate) // of telephone-events too (RFC 4733 2.5.2.2)
	isNewest := uint16(s.in.highest) == packet.SequenceNumber
	switch {
	case isEvent:
		if isNewest {
			s.receiveEvent(&packet)
		}
	case s.agreed.Kind == sdp.Video:
		s.reportLoss(packet.SequenceNumber, missed)
	case s.speech.coder != nil && isNewest:
		s.speech.coder.heard(packet.Payload)
	}
}

// count takes a packet's number, and returns how many are missing just before it. A lone jump is not valid.
func (r *receiver) count(h *rtp.Header) (missed int, valid bool) {
	ahead := h.SequenceNumber - uint16(r.highest)
	jumped := ahead >= maxDropout && ahead <= 1<<16-maxMisorder
	switch {
	case !r.active || h.SSRC != r.ssrc || jumped && r.strayed && h.SequenceNumber == r.stray:
		*r = receiver{
			active: true, ssrc: h.SSRC, first: uint32(h.SequenceNumber), highest: uint32(h.SequenceNumber),
			lastSR: r.lastSR, lastSRFrom: r.lastSRFrom, lastSRAt: r.lastSRAt,
		}
	case jumped:
		r.strayed, r.stray = true, h.SequenceNumber+1
		return 0, false
	case ahead < maxDropout:
		r.highest += uint32(ahead)
		missed = max(int(ahead)-1, 0)
	}
	r.received++
	return missed, true
}

// time compares a packet's transit with that of the one before, if they are in the same units.
func (r *receiver) time(arrival time.Duration, timestamp uint32, clockRate int) {
	transit := ticks(arrival, clockRate) - timestamp
	if clockRate == r.clockRate {
		change := int32(transit - r.transit)
		r.jitter += uint32(max(change, -change)) - (r.jitter+8)>>4
	}
	r.transit, r.clockRate = transit, clockRate
}

// report returns the block on the peer's source, if that has sent since the last one (RFC 3550 6.4).
func (r *receiver) report(now time.Duration) []rtcp.ReceptionReport {
	if r.received == r.receivedBefore {
		return nil
	}
	const mostLost = 1<<23 - 1 // the field is 24 bits, signed
	expected := r.highest - r.first + 1
	block := rtcp.ReceptionReport{
		SSRC: r.ssrc, LastSequenceNumber: r.highest, Jitter: r.jitter >> 4,
		TotalLost: uint32(min(max(int32(expected-r.received), -mostLost), mostLost)) & (1<<24 - 1),
	}
	if due, came := expected-r.expectedBefore, r.received-r.receivedBefore; due > came {
		block.FractionLost = uint8(uint64(due-came) << 8 / uint64(due))
	}
	if r.lastSR != 0 && r.lastSRFrom == r.ssrc {
		block.LastSenderReport, block.Delay = r.lastSR, ticks(now-r.lastSRAt, 1<<16)
	}
	r.expectedBefore, r.receivedBefore = expected, r.received
	return []rtcp.ReceptionReport{block}
}
