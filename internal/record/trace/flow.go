package trace

import (
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// Flow is one direction of one media stream.
type Flow struct {
	Stream    int    // the m= line, from 0
	Call      string // as in Entry
	Kind      sdp.Kind
	From, To  Party
	Codec     sdp.Codec // the last in use
	Synthetic bool      // the payload is filler, not speech
	Phases    []Phase
	RTP       []Span          // stretches in which RTP flowed
	RTCP      []time.Duration // when each RTCP packet was seen
	Digits    string          // telephone-events seen
	Findings  []FlowFinding   // what the media checks found in it, waived or not
}

// FlowFinding places a finding on a flow's time axis.
type FlowFinding struct {
	finding.Finding
	At    time.Duration // when it became certain
	Phase int           // index of Flow.Phases
}

// Span is a stretch of time.
type Span struct{ From, To time.Duration }

// PhaseName says what was negotiated for a stretch of a stream.
type PhaseName string

// The phases.
const (
	Waiting PhaseName = "waiting" // for preconditions
	Active  PhaseName = "active"
	Held    PhaseName = "held"
	Resumed PhaseName = "resumed"
	Removed PhaseName = "removed"
)

// Phase counts what flowed while one agreement stood.
type Phase struct {
	Name PhaseName
	Span
	Packets int // RTP
	Octets  int // of RTP payload
	Lost    int
	Jitter  time.Duration
	RTCP    int
}
