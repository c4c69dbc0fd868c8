package media

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/payload/dtmf"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

const (
	// A tone and the pause after it are both above the 65 ms that TS 26.114 Annex G asks for (unverified).
	digitLength = 100 * time.Millisecond
	digitPause  = 80 * time.Millisecond
	digitVolume = 10 // -dBm0
	// endReports is how often the last packet of an event is sent (RFC 4733 2.5.1.4).
	endReports = 3
	// maxDigits may wait to be sent.
	maxDigits = 256
)

// SendDigits queues key presses, out of 0-9, *, # and A-D, as telephone-events (RFC 4733).
// Those that are still waiting when the stream stops sending are dropped.
func (s *Stream) SendDigits(keys string) error {
	queue := s.speech.digits.queue
	switch {
	case !s.maySend():
		return errors.New("no digits can be sent while no audio is sent")
	case s.agreed.Remote.Events.Codec == "":
		return errors.New("no digits can be sent: telephone-event was not negotiated")
	case len(queue)+len(keys) > maxDigits:
		return fmt.Errorf("at most %d digits may wait to be sent", maxDigits)
	}
	for _, key := range keys {
		code, ok := dtmf.Code(key)
		if !ok {
			return fmt.Errorf("%q is not one of 0-9, *, # and A-D", key)
		}
		if !listsEvent(s.agreed.Remote.Events, code) {
			return fmt.Errorf("the key %c cannot be sent: the peer takes only the events %s", key, s.agreed.Remote.Events.Params)
		}
		queue = append(queue, code)
	}
	s.speech.digits.queue = queue
	return nil
}

// listsEvent reports whether a receiver takes an event. Without a list, it takes 0 to 15 (RFC 4733 2.5.1.1).
func listsEvent(events sdp.Format, code uint8) bool {
	listed := false
	for _, p := range events.Params {
		for span := range strings.SplitSeq(cmp.Or(p.Value, p.Name), ",") { // some write events=0-15
			from, to, _ := strings.Cut(strings.TrimSpace(span), "-")
			first, badFirst := strconv.Atoi(from)
			last, badLast := strconv.Atoi(cmp.Or(to, from))
			if badFirst != nil || badLast != nil {
				continue
			}
			if listed = true; first <= int(code) && int(code) <= last {
				return true
			}
		}
	}
	return !listed
}

// receiveEvent tells of a key at its first packet.
func (s *Stream) receiveEvent(packet *rtp.Packet) {
	event, err := dtmf.Parse(packet.Payload)
	if err != nil || !s.in.presses.Begins(event, packet.Timestamp) {
		return
	}
	if key, ok := event.Key(); ok && s.speech.options.OnDigit != nil {
		s.speech.options.OnDigit(rune(key))
	}
}

// digits sends telephone-events in place of speech.
type digits struct {
	queue     []uint8
	notBefore time.Duration

	// The event being sent, which is the first of queue.
	timestamp uint32
	length    time.Duration
	ended     int // reports with the end bit
}

// send sends the report that is due, if there is one.
func (d *digits) send(out *sender, payloadType uint8, interval time.Duration) bool {
	if len(d.queue) == 0 || out.due < d.notBefore {
		return false
	}
	first := d.length == 0
	if first {
		d.timestamp = out.timestamp(out.due)
	}
	if d.ended == 0 {
		d.length += interval
	}
	event := dtmf.Event{
		Code: d.queue[0], End: d.length >= digitLength, Volume: digitVolume,
		Duration: uint16(ticks(d.length, out.clockRate)),
	}
	out.send(event.Append(out.newPacket(4)), payloadType, d.timestamp, first)
	if event.End {
		d.ended++
	}
	if d.ended == endReports {
		*d = digits{queue: d.queue[1:], notBefore: out.due + digitPause}
	}
	return true
}
