package viewer

import (
	"slices"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// lane is when the packets of one of the run's media flows were seen, and where they were wrong.
type lane struct {
	Call  string       `json:"call,omitempty"`
	RTP   [][2]float64 `json:"rtp"`
	RTCP  []float64    `json:"rtcp"`
	Marks []laneMark   `json:"marks,omitempty"`
}

// laneMark is the stretch of a lane that a finding is about.
type laneMark struct {
	From    float64        `json:"from"`
	To      float64        `json:"to"`
	Kind    markKind       `json:"kind"`
	Label   string         `json:"label"`
	Finding report.Finding `json:"finding"`
}

type markKind string

const (
	unwanted  markKind = "unwanted"
	gap       markKind = "gap"
	inPayload markKind = "in-payload" // the bands and ticks look right
)

func newLanes(t *trace.Trace) []lane {
	lanes := make([]lane, len(t.Flows))
	for i, f := range t.Flows {
		l := lane{Call: terminal.Safe(f.Call), RTP: [][2]float64{}, RTCP: []float64{}}
		for _, span := range f.RTP {
			l.RTP = append(l.RTP, [2]float64{seconds(span.From), seconds(span.To)})
		}
		for _, at := range f.RTCP {
			l.RTCP = append(l.RTCP, seconds(at))
		}
		for _, found := range f.Findings {
			// The trace's own copy knows its test purpose, and a waived finding has none.
			same := func(other finding.Finding) bool {
				return other.Rule.ID == found.Rule.ID && other.Message == found.Message && other.Actual == found.Actual
			}
			if j := slices.IndexFunc(t.Findings, same); j >= 0 {
				found.Finding = t.Findings[j]
				l.Marks = append(l.Marks, newLaneMark(f, found))
			}
		}
		lanes[i] = l
	}
	return lanes
}

// newLaneMark covers the silence for what is missing, and otherwise the phase, since a rule is reported once in each.
func newLaneMark(f trace.Flow, found trace.FlowFinding) laneMark {
	m := laneMark{Kind: inPayload, Finding: report.NewFindings([]finding.Finding{found.Finding})[0]}
	span := f.Phases[found.Phase].Span
	switch found.Rule.ID {
	case "media.rtp-on-hold":
		m.Kind, m.Label = unwanted, "RTP must not be here"
	case "media.before-preconditions", "media.on-removed-stream":
		m.Kind, m.Label = unwanted, "nothing may be sent here"
	case "media.rtcp-when-off":
		m.Kind, m.Label = unwanted, "RTCP must not be here"
	case "media.rtp-missing":
		m.Kind, m.Label, span.To = gap, "RTP was due here", found.At
		for _, flowed := range f.RTP {
			if flowed.To < found.At {
				span.From = max(span.From, flowed.To)
			}
		}
	case "media.rtcp-missing":
		m.Kind, m.Label, span.To = gap, "RTCP was due here", found.At
		for _, at := range f.RTCP {
			if at < found.At {
				span.From = max(span.From, at)
			}
		}
	default:
		m.Label = m.Finding.Rule
	}
	m.From, m.To = seconds(span.From), seconds(span.To)
	return m
}
