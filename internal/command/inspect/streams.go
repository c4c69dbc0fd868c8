package inspect

import (
	"cmp"
	"maps"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const (
	rtpVersion = 2
	// maxStreams is how many RTP streams without SDP are followed.
	maxStreams = 10000
	// minInSequence is how many packets must follow their predecessor for datagrams to count as RTP (RFC 3550 A.1).
	minInSequence = 8
	// maxDropout is the largest jump in sequence numbers that is taken for loss.
	maxDropout = 3000
)

// clockRates are those that RTP is usually sent with. Without SDP only the timestamps tell which.
var clockRates = [...]float64{8000, 16000, 32000, 44100, 48000, 90000}

type streamKey struct {
	from, to netip.AddrPort
	ssrc     uint32
}

// stream counts the RTP of one source.
type stream struct {
	trace.Stream
	inSequence int
	highest    uint16
	stamp      uint32 // of the last packet
	epoch      int
	ticks      float64
	elapsed    time.Duration            // while those ticks passed
	jitter     [len(clockRates)]float64 // in seconds, for each rate
}

// streamTable finds RTP among datagrams that belong to no call.
type streamTable struct{ streams map[streamKey]*stream }

func (t *streamTable) add(it capture.Item) {
	const firstRTCP, lastRTCP = 192, 223 // RFC 5761 4
	var h rtp.Header
	if _, err := h.Unmarshal(it.Payload); err != nil || h.Version != rtpVersion || it.Payload[1] >= firstRTCP && it.Payload[1] <= lastRTCP {
		return
	}
	key := streamKey{it.From, it.To, h.SSRC}
	if s := t.streams[key]; s != nil {
		s.add(&h, it)
		return
	}
	if t.streams == nil {
		t.streams = map[streamKey]*stream{}
	}
	if len(t.streams) < maxStreams {
		t.streams[key] = &stream{highest: h.SequenceNumber, stamp: h.Timestamp, epoch: it.Epoch, Stream: trace.Stream{
			From: it.From, To: it.To, SSRC: h.SSRC, PayloadType: h.PayloadType, Span: trace.Span{From: it.At, To: it.At}, Packets: 1,
		}}
	} else if it.Frame%maxStreams == 0 { // now and then, make room by dropping what only looked like RTP
		maps.DeleteFunc(t.streams, func(_ streamKey, s *stream) bool { return s.inSequence < minInSequence })
	}
}

func (s *stream) add(h *rtp.Header, it capture.Item) {
	s.Packets++
	switch ahead := int(int16(h.SequenceNumber - s.highest)); {
	case ahead == 1:
		s.inSequence++
		s.highest++
	case ahead > maxDropout || ahead < -maxDropout:
		s.highest = h.SequenceNumber
	case ahead > 1:
		s.Lost, s.highest = s.Lost+ahead-1, h.SequenceNumber
	case ahead < 0:
		s.Lost = max(s.Lost-1, 0)
	}
	if h.PayloadType != s.PayloadType { // telephone-events stop the timestamp
		return
	}
	if ticks, elapsed := float64(int32(h.Timestamp-s.stamp)), it.At-s.Span.To; it.Epoch == s.epoch {
		s.ticks, s.elapsed = s.ticks+ticks, s.elapsed+elapsed
		for i, rate := range clockRates {
			s.jitter[i] += (math.Abs(elapsed.Seconds()-ticks/rate) - s.jitter[i]) / 16 // RFC 3550 6.4.1
		}
	}
	s.stamp, s.Span.To, s.epoch = h.Timestamp, it.At, it.Epoch
}

// staticClockRate knows the usual static payload types of RFC 3551 6.
func staticClockRate(payloadType uint8) (float64, bool) {
	switch payloadType {
	case 0, 3, 4, 8, 9, 13, 18:
		return 8000, true
	case 26, 31, 32, 33, 34:
		return 90000, true
	default:
		return 0, false
	}
}

func (t *streamTable) result() (found []trace.Stream) {
	for _, s := range t.streams {
		if s.inSequence < minInSequence {
			continue
		}
		measured, nearest := s.ticks/max(s.elapsed.Seconds(), 1e-9), 0
		if rate, ok := staticClockRate(s.PayloadType); ok {
			measured = rate
		}
		for i, rate := range clockRates {
			if math.Abs(rate-measured) < math.Abs(clockRates[nearest]-measured) {
				nearest = i
			}
		}
		s.ClockRate, s.Jitter = int(clockRates[nearest]), time.Duration(s.jitter[nearest]*float64(time.Second))
		found = append(found, s.Stream)
	}
	slices.SortFunc(found, func(a, b trace.Stream) int {
		return cmp.Or(cmp.Compare(a.Span.From, b.Span.From), a.From.Compare(b.From), a.To.Compare(b.To), cmp.Compare(a.SSRC, b.SSRC))
	})
	return found
}
