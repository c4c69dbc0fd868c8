package ss

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// effectFindings checks what a step says its message does: against the description itself, and after an answer also against
// what is now agreed. before is what was agreed until then.
func (s *Session) effectFindings(t *turn, seen rules.Observation, before []sdp.Stream) []finding.Finding {
	if t.step == nil || t.step.Effect == "" {
		return nil
	}
	problem, line := "the message has neither an offer nor an answer", 0
	if seen.SDP != nil {
		streams := s.offerersView(t, seen)
		var index int
		if problem, index = effectProblem(t.step.Effect, streams); problem == "" {
			problem, index = lostStream(t.step.Effect, before, streams)
		}
		if problem == "" && seen.Role != trace.Offer {
			problem, index = effectProblem(t.step.Effect, statedStreams(seen.SDP, true))
		}
		if index >= 0 && index < len(seen.SDP.Media) {
			line = lineOfEffect(t.step.Effect, &seen.SDP.Media[index])
		}
	}
	rule := t.step.Rule.AtMost(finding.Derived)
	rule.ID = "effect." + string(t.step.Effect)
	if problem == "" {
		return nil
	}
	f := finding.Finding{
		Rule: rule, Message: fmt.Sprintf("the step's stated effect, %s, does not happen: %s", t.step.Effect, problem),
		Expected: string(t.step.Effect), Line: line,
	}
	if f.At = t.step.EffectAt; t.fromSS() && t.rowBehind(line) != t.step.At {
		f.At = t.rowBehind(line)
	}
	return []finding.Finding{f}
}

// offerersView is the streams as the party that made the offer sees them.
func (s *Session) offerersView(t *turn, seen rules.Observation) []sdp.Stream {
	var streams []sdp.Stream
	if seen.Role == trace.Offer || s.call == nil {
		return statedStreams(seen.SDP, false)
	}
	for _, stream := range s.call.agreed {
		if !t.fromSS() {
			stream = stream.Reverse()
		}
		streams = append(streams, stream)
	}
	return streams
}

// statedStreams is the offerer's view of the streams as one description has them, whatever the other says.
func statedStreams(d *sdp.Description, isAnswer bool) []sdp.Stream {
	streams := make([]sdp.Stream, len(d.Media))
	for i := range d.Media {
		m := &d.Media[i]
		if streams[i] = (sdp.Stream{Index: i, Kind: m.Kind, Removed: m.Removed(), Direction: m.Direction()}); isAnswer {
			streams[i] = streams[i].Reverse()
		}
	}
	return streams
}

// effectProblem says why the streams do not show an effect, and at which of them; "" if they do.
func effectProblem(effect casefile.Effect, streams []sdp.Stream) (problem string, index int) {
	kind := sdp.Video
	if effect == casefile.AudioRemoved || effect == casefile.AudioRestored {
		kind = sdp.Audio
	}
	live := slices.IndexFunc(streams, func(st sdp.Stream) bool { return st.Kind == kind && !st.Removed })
	switch effect {
	case casefile.VideoAdded, casefile.AudioRestored:
		if live < 0 {
			return "there is no " + string(kind) + " stream with a port", slices.IndexFunc(streams, func(st sdp.Stream) bool { return st.Kind == kind })
		}
	case casefile.VideoRemoved, casefile.AudioRemoved:
		if live >= 0 {
			return "the " + string(kind) + " stream keeps its port", live
		}
	default:
		for i, st := range streams {
			if !st.Removed && st.Direction.Receives() != (effect == casefile.Resumed) {
				return "for the offerer, " + string(st.Kind) + " is " + string(st.Direction), i
			}
		}
	}
	return "", -1
}

// lostStream finds a stream that a change has removed although that was not its purpose: a held stream is still there.
func lostStream(effect casefile.Effect, before, after []sdp.Stream) (problem string, index int) {
	for i, st := range after[:min(len(before), len(after))] {
		meant := effect == casefile.AudioRemoved || effect == casefile.VideoRemoved && st.Kind == sdp.Video
		if st.Removed && !before[i].Removed && !meant {
			return "the " + string(st.Kind) + " stream is removed", i
		}
	}
	return "", -1
}

func lineOfEffect(effect casefile.Effect, m *sdp.Media) int {
	if line, ok := m.EffectiveDirectionLine(); ok && !m.Removed() && (effect == casefile.Held || effect == casefile.Resumed) {
		return line.Number
	}
	return m.Lines[0].Number
}
