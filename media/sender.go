package media

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// maxCatchUp is the longest stall of the loop whose packets are still sent.
const maxCatchUp = time.Second

// nextSlot is the next multiple of 20 ms. All streams of a loop send at these, and so share their wake-ups.
func nextSlot(now time.Duration) time.Duration {
	return now.Truncate(payload.FrameTime) + payload.FrameTime
}

// sender numbers, stamps and counts RTP packets.
type sender struct {
	socket   network.Socket
	to       netip.AddrPort
	timer    *clock.Timer
	due      time.Duration // the sampling instant of the next packet
	ssrc     uint32
	sequence uint16

	// The timestamp was base at origin, and follows the loop's clock whether or not packets are sent (RFC 3550 5.1).
	base      uint32
	origin    time.Duration
	clockRate int

	packets, octets uint32
}

func newSender(socket network.Socket, random *rand.Rand) sender {
	return sender{socket: socket, ssrc: random.Uint32(), sequence: uint16(random.Uint32()), base: random.Uint32()}
}

func (s *sender) aim(peer sdp.End, now time.Duration) {
	s.to = peer.RTP
	if rate := peer.Format.ClockRate; rate > 0 && rate != s.clockRate {
		origin := max(s.due, nextSlot(now))
		s.base, s.origin, s.clockRate = s.timestamp(origin), origin, rate
	}
}

func (s *sender) timestamp(at time.Duration) uint32 { return s.base + ticks(at-s.origin, s.clockRate) }

// ticks converts a time to timestamp units, which wrap.
func ticks(d time.Duration, clockRate int) uint32 {
	seconds, nanos, rate := int64(d/time.Second), int64(d%time.Second), int64(clockRate)
	return uint32(seconds*rate + nanos*rate/int64(time.Second))
}

// newPacket returns room for a header, to which a payload of about the given size is appended. It is to be sent next.
func (s *sender) newPacket(size int) []byte {
	return network.Room(s.socket, payload.RTPHeader+size)[:payload.RTPHeader]
}

// send fills in the header of a packet from newPacket, and sends it.
func (s *sender) send(packet []byte, payloadType uint8, timestamp uint32, marker bool) {
	header := rtp.Header{
		Version: 2, Marker: marker, PayloadType: payloadType,
		SequenceNumber: s.sequence, Timestamp: timestamp, SSRC: s.ssrc,
	}
	_, _ = header.MarshalTo(packet) // fails only for want of room
	s.sequence++
	s.packets++
	s.octets += uint32(len(packet) - payload.RTPHeader)
	s.socket.Send(s.to, packet)
}
