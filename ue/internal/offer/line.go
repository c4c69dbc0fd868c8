package offer

import (
	"cmp"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/description"
)

// The RTP profiles.
const (
	avp  = "RTP/AVP"
	avpf = "RTP/AVPF"
)

// RTCP bandwidths in bit/s: what we ask for, and the most that TS 26.114 7.3.1 allows.
// With RS at 0, senders and receivers share RR, so reports go on during hold.
const (
	speechRR = 2000
	videoRR  = 2500
	maxRS    = 8000
	maxRR    = 6000
)

// line is our side of one m= line. Its slices are never changed in place.
type line struct {
	Slot
	proto     string
	port      uint16 // 0 when the stream is refused or removed
	formats   []sdp.Format
	token     string // stands in for the formats of a refused stream that is not RTP
	rs, rr    int
	direction sdp.Direction
	feedback  []string    // the values of a=rtcp-fb
	capneg    []attribute // RFC 5939
	qos       qos
	dormant   bool // offered inactive only because its resources were pending, so another offer must follow
}

type attribute struct{ name, value string }

func (l line) active() bool { return l.port != 0 }

func (l *line) remove() { l.port, l.capneg = 0, nil }

// refusedLine is the answer to an offered stream, with port 0.
func refusedLine(m *description.Media) line {
	l := line{Slot: Slot{m.Index, m.Kind}, proto: m.Proto, token: cmp.Or(m.Payloads...)}
	if len(m.Formats) > 0 {
		l.formats = m.Formats[:1]
	}
	return l
}

func anyActive(lines []line) bool { return slices.ContainsFunc(lines, line.active) }

// find returns the index of the active line of a kind, or -1.
func find(lines []line, kind sdp.Kind) int {
	return slices.IndexFunc(lines, func(l line) bool { return l.Kind == kind && l.active() })
}

// carries reports whether an m= line is active, and with that kind of media.
func carries(lines []line, slot Slot) bool {
	return slot.Index >= 0 && slot.Index < len(lines) && lines[slot.Index].Slot == slot && lines[slot.Index].active()
}

// lead returns the index of the stream that tells whether the call is held, or -1.
func lead(lines []line) int {
	if i := find(lines, sdp.Audio); i >= 0 {
		return i
	}
	return find(lines, sdp.Video)
}

// lineFor returns the line for a new stream: a removed one of its kind, or a new one at the end (RFC 3264 8.1).
func lineFor(lines []line, kind sdp.Kind) ([]line, *line) {
	i := slices.IndexFunc(lines, func(l line) bool { return l.Kind == kind })
	if i < 0 {
		i, lines = len(lines), append(lines, line{Slot: Slot{len(lines), kind}})
	}
	return lines, &lines[i]
}

// narrow keeps, of what we offered, only what the answer chose, so that later offers change no codec (IR.92 2.4.1).
func (l *line) narrow(agreed *sdp.Stream, answer *description.Media) {
	l.formats = []sdp.Format{agreed.Local.Format}
	if agreed.Local.Events.Codec != "" {
		l.formats = append(l.formats, agreed.Local.Events)
	}
	if agreed.AVPF || answer.HasActualConfig() && l.capneg != nil {
		l.proto = avpf
	} else {
		l.proto, l.feedback = avp, nil
	}
	l.capneg = nil
	l.rs, l.rr = min(agreed.RS, maxRS), min(agreed.RR, maxRR)
	l.qos.takeAnswer(answer.Preconditions())
	if l.qos.foreign != nil {
		l.qos.foreign = answer.ForeignPreconditions()
	}
}

// answerBandwidths repeats the offered RS and RR, so 0 is answered with 0 (IR.92 3.2.4).
func (l *line) answerBandwidths(offer *description.Media) {
	rs, _ := offer.Bandwidth("RS")
	rr, stated := offer.Bandwidth("RR")
	if !stated {
		rr = speechRR
		if l.Kind == sdp.Video {
			rr = videoRR
		}
	}
	l.rs, l.rr = min(rs, maxRS), min(rr, maxRR)
}
