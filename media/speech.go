package media

import (
	"errors"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// maxFramesPerPacket is what every receiver must accept (IR.92 3.2.5).
const maxFramesPerPacket = 12

// coder makes the payloads of one speech codec, and follows the peer's mode requests.
type coder interface {
	// packet returns the packet that holds count frames from frame n on, or nil if all are silent.
	// first and last tell whether those frames are speech.
	packet(out *sender, n, count int) (packet []byte, first, last bool)
	// heard takes a payload from the peer.
	heard(data []byte)
	// ask puts a CMR into every payload from now on.
	ask(payload.Request)
}

// RequestMode asks the peer for a speech mode, known by its rate in bit/s, until the next Apply.
// The CMR goes in every packet of speech (RFC 4867 4.3.1, TS 26.445 A.2.2.1.1).
func (s *Stream) RequestMode(bitsPerSecond int) error {
	if s.speech.coder == nil || !s.maySend() {
		return errors.New("no mode can be requested while no speech is sent")
	}
	request, err := payload.ModeRequest(s.agreed, payload.Mode(bitsPerSecond))
	if err == nil {
		s.speech.coder.ask(request)
	}
	return err
}

// speech paces an audio stream.
type speech struct {
	options     Options
	coder       coder
	payloadType uint8
	events      sdp.Format
	perPacket   int // frames
	next        int // frame
	talking     bool
	digits      digits
}

func (s *speech) configure(agreed, before sdp.Stream) {
	peer := agreed.Remote
	s.payloadType, s.events = peer.Format.PayloadType, peer.Events
	s.perPacket = framesPerPacket(peer)
	if peer.Format.Codec != before.Remote.Format.Codec || peer.Events.Codec == "" {
		s.digits = digits{}
	}
	fits := func(size int) bool {
		return peer.AS == 0 || payload.Kbps(size+payload.RTPHeader+payload.Overhead(peer.RTP.Addr()), s.perPacket) <= peer.AS
	}
	switch peer.Format.Codec {
	case sdp.AMR, sdp.AMRWB:
		s.coder = newAMRCoder(agreed, s.options, s.perPacket, fits)
	case sdp.EVS:
		s.coder = newEVSCoder(agreed, s.options, s.perPacket, fits)
	default:
		s.coder = nil
	}
}

func framesPerPacket(peer sdp.End) int {
	length := peer.PTime
	if peer.MaxPTime > 0 {
		length = min(length, peer.MaxPTime)
	}
	return int(min(max(length/payload.FrameTime, 1), maxFramesPerPacket))
}

// send sends the packet that is due, and returns the time until the next.
func (s *speech) send(out *sender) time.Duration {
	interval := time.Duration(s.perPacket) * payload.FrameTime
	if s.digits.send(out, s.events.PayloadType, interval) {
		s.talking = false
	} else {
		packet, first, last := s.coder.packet(out, s.next, s.perPacket)
		if packet != nil {
			out.send(packet, s.payloadType, out.timestamp(out.due), first && !s.talking)
		}
		s.talking = last
	}
	s.next += s.perPacket
	return interval
}
