// Package sdp reads session descriptions line by line, and works out what an offer and its answer agree on.
package sdp

import (
	"net/netip"
	"slices"
	"time"
)

// Kind is the media type of an m= line.
type Kind string

// The kinds of media that are played.
const (
	Audio Kind = "audio"
	Video Kind = "video"
)

// Direction is a direction attribute (RFC 3264 5.1).
type Direction string

// The directions.
const (
	SendRecv Direction = "sendrecv"
	SendOnly Direction = "sendonly"
	RecvOnly Direction = "recvonly"
	Inactive Direction = "inactive"
)

// Sends reports whether the party with this direction sends RTP.
func (d Direction) Sends() bool { return d == SendRecv || d == SendOnly }

// Receives reports whether the party with this direction receives RTP.
func (d Direction) Receives() bool { return d == SendRecv || d == RecvOnly }

// Covers reports whether all that flows with the direction o flows with d too.
func (d Direction) Covers(o Direction) bool { return d.And(o) == o }

// And is what flows with both directions.
func (d Direction) And(o Direction) Direction {
	return DirectionOf(d.Sends() && o.Sends(), d.Receives() && o.Receives())
}

// Reverse is the same flow as the other party sees it.
func (d Direction) Reverse() Direction {
	switch d {
	case SendOnly:
		return RecvOnly
	case RecvOnly:
		return SendOnly
	default:
		return d
	}
}

// Codec is an encoding name. Those below are spelled this way whatever their case on the wire.
type Codec string

// The encodings that are played.
const (
	AMR            Codec = "AMR"
	AMRWB          Codec = "AMR-WB"
	EVS            Codec = "EVS"
	H264           Codec = "H264"
	TelephoneEvent Codec = "telephone-event"
)

// Param is one parameter of an fmtp line. The name is in lower case.
type Param struct{ Name, Value string }

// Params are the parameters of an fmtp line, in order.
type Params []Param

// Get returns the value of a parameter, named in lower case.
func (ps Params) Get(name string) (string, bool) {
	for _, p := range ps {
		if p.Name == name {
			return p.Value, true
		}
	}
	return "", false
}

// Format is one payload type with its rtpmap and fmtp. The zero Format, with no Codec, is "none".
type Format struct {
	PayloadType uint8
	Codec       Codec
	ClockRate   int
	Channels    int // 0 when the rtpmap leaves it out
	Params      Params
}

// End is what one party declared for a stream: where, and in what form, it wants to receive.
type End struct {
	RTP, RTCP       netip.AddrPort
	Format          Format  // the codec in use, under this party's payload type and fmtp
	Events          Format  // telephone-event at the codec's clock rate, if both parties have it
	Spare           []uint8 // its payload types for the answer's other formats, to which a sender may switch
	AS              int     // b=AS in kbit/s; 0 when absent
	PTime, MaxPTime time.Duration
	Preconditions   []string // its curr, des and conf attributes, as written, for display
}

// Feedback is the RTCP feedback that the answer allows (RFC 4585 4.2, RFC 5104).
type Feedback struct {
	NACK, PLI, FIR, TMMBR bool
	TRRInterval           time.Duration
}

// Stream is one m= line after offer and answer, as one party, Local, sees it.
type Stream struct {
	Index         int // of the m= line, from 0
	Kind          Kind
	Removed       bool // port 0 on either side: nothing below holds
	Local, Remote End
	Direction     Direction // Local's: whether it sends, and whether it receives
	// Waiting is set while a mandatory precondition is unmet as far as the last offer and answer tell.
	Waiting  bool
	AVPF     bool
	Feedback Feedback
	// Encrypted is set for SRTP, and ReducedSize where RTCP need not be compound (RFC 5506).
	Encrypted, ReducedSize bool
	// RS and RR are the answer's RTCP bandwidths in bit/s, with the defaults of RFC 3556 filled in.
	RS, RR int
}

// Reverse is the same stream as the other party sees it.
func (s Stream) Reverse() Stream {
	s.Local, s.Remote, s.Direction = s.Remote, s.Local, s.Direction.Reverse()
	return s
}

// Equal reports whether two streams are alike in every field.
func (s *Stream) Equal(o *Stream) bool {
	return s.Index == o.Index && s.Kind == o.Kind && s.Removed == o.Removed && s.Direction == o.Direction && s.Waiting == o.Waiting &&
		s.AVPF == o.AVPF && s.Feedback == o.Feedback && s.Encrypted == o.Encrypted && s.ReducedSize == o.ReducedSize &&
		s.RS == o.RS && s.RR == o.RR && s.Local.equal(&o.Local) && s.Remote.equal(&o.Remote)
}

func (e *End) equal(o *End) bool {
	return e.RTP == o.RTP && e.RTCP == o.RTCP && e.AS == o.AS && e.PTime == o.PTime && e.MaxPTime == o.MaxPTime &&
		e.Format.equal(o.Format) && e.Events.equal(o.Events) && slices.Equal(e.Spare, o.Spare) && slices.Equal(e.Preconditions, o.Preconditions)
}

func (f Format) equal(o Format) bool {
	return f.PayloadType == o.PayloadType && f.Codec == o.Codec && f.ClockRate == o.ClockRate && f.Channels == o.Channels && slices.Equal(f.Params, o.Params)
}
