package viewer

import (
	"cmp"
	"net/netip"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

type state struct {
	Registration string   `json:"registration"`
	Dialog       string   `json:"dialog"`
	Call         string   `json:"call,omitempty"`
	Streams      []stream `json:"streams,omitempty"`
}

type stream struct {
	Kind      string        `json:"kind"`
	Removed   bool          `json:"removed,omitempty"`
	Waiting   bool          `json:"waiting,omitempty"`
	Codec     string        `json:"codec"`
	Direction sdp.Direction `json:"direction"` // what offer and answer allow the first party
	// Declared is what the first and the second party wrote. With a wrong answer, that is more than is allowed.
	Declared [2]sdp.Direction `json:"declared"`
	AVPF     bool             `json:"avpf,omitempty"`
	RS       int              `json:"rs"`
	RR       int              `json:"rr"`
	// Preconditions has the access segment of the first party and then that of the second, or nothing.
	Preconditions []segment `json:"preconditions,omitempty"`
}

// segment is a row of the precondition table (RFC 3312 5.1).
type segment struct {
	Current string `json:"current"`
	Desired string `json:"desired"`
	Met     bool   `json:"met"`
}

func newState(s *trace.State, declared map[netip.AddrPort]sdp.Direction) state {
	out := state{Registration: s.Registration, Dialog: s.Dialog, Call: terminal.Safe(s.Call)}
	for _, st := range s.Streams {
		one := stream{
			Kind: terminal.Safe(string(st.Kind)), Removed: st.Removed, Waiting: st.Waiting,
			Direction: st.Direction, AVPF: st.AVPF, RS: st.RS, RR: st.RR,
			Declared: [2]sdp.Direction{cmp.Or(declared[st.Local.RTP], st.Direction), cmp.Or(declared[st.Remote.RTP], st.Direction.Reverse())},
		}
		if st.Local.Format.Codec != "" {
			one.Codec = terminal.Safe(st.Local.Format.Encoding())
		}
		if len(st.Local.Preconditions) > 0 && len(st.Remote.Preconditions) > 0 {
			one.Preconditions = []segment{newSegment(st.Local, st.Remote), newSegment(st.Remote, st.Local)}
		}
		out.Streams = append(out.Streams, one)
	}
	return out
}

// newSegment is the status of one party's access: what it reports itself, against the strongest wish of either party.
func newSegment(own, other sdp.End) segment {
	var current, desired sdp.Flow
	strength := sdp.StrengthNone
	read := func(attributes []string, about sdp.Segment) {
		for _, text := range attributes {
			p, ok := sdp.NewLine("a=" + text).Precondition()
			if !ok || p.Segment != about && p.Segment != sdp.EndToEnd {
				continue
			}
			if about == sdp.Remote {
				p.Flow = p.Flow.Reverse()
			}
			switch {
			case p.Attribute == "curr" && about == sdp.Local:
				current = p.Flow
			case p.Attribute == "des" && p.Strength > strength:
				strength, desired = p.Strength, p.Flow
			case p.Attribute == "des" && p.Strength == strength:
				desired |= p.Flow
			}
		}
	}
	read(own.Preconditions, sdp.Local)
	read(other.Preconditions, sdp.Remote)
	return segment{
		Current: current.String(), Desired: strength.String() + " " + desired.String(),
		Met: strength < sdp.Mandatory || strength == sdp.Mandatory && current.Covers(desired),
	}
}
