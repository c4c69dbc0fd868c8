package judge

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// effectFindings checks what a step says its message does: against the description itself, and after an answer also against
// what is now agreed. before is what was agreed until then, with the UE as Local.
func (j *Judge) effectFindings(r *sequencer.StepRun, seen rules.Observation, before []sdp.Stream) []finding.Finding {
	step := j.stepWithEffect(r, seen)
	if step == nil || j.repeats() {
		return nil
	}
	problem, line := "the message has neither an offer nor an answer", 0
	if seen.SDP != nil {
		c := j.changeOf(r, seen, before)
		c.effect, c.stated = step.Effect, step == r.Step
		var index int
		if problem, index = c.problem(j.flowsAfter(r, seen)); problem == "" && seen.Role != trace.Offer {
			c.mayWait = true // whether it may was judged by what is agreed
			problem, index = c.shortfall(statedStreams(seen.SDP, true))
		}
		if index >= 0 && index < len(seen.SDP.Media) {
			line = lineOfEffect(step.Effect, &seen.SDP.Media[index])
		}
	}
	if problem == "" {
		return nil
	}
	rule := step.Rule.AtMost(finding.Derived)
	rule.ID = "effect." + string(step.Effect)
	f := finding.Finding{
		Rule: rule, Message: fmt.Sprintf("the step's stated effect, %s, does not happen: %s", step.Effect, problem),
		Expected: string(step.Effect), Line: line,
	}
	if f.At = step.EffectAt; r.FromSS() && rowBehind(r, line) != r.Step.At {
		f.At = rowBehind(r, line)
	}
	return []finding.Finding{f}
}

// stepWithEffect returns the step whose effect a message is held to, or nil. An offer of the UE's that states none
// is held to that of the SS's answer, which can give no more than was offered.
func (j *Judge) stepWithEffect(r *sequencer.StepRun, seen rules.Observation) *casefile.Step {
	switch {
	case r.Step == nil:
		return nil
	case r.Step.Effect != "" && seen.SDP == nil && r.Step.SDPIf != nil:
		return nil // the table says whether this message needs a description
	case r.Step.Effect != "":
		return r.Step
	case !r.FromSS() && seen.Role == trace.Offer:
		if answer := j.answerTo(r); answer != nil && answer.Step.Effect != "" {
			return answer.Step
		}
	}
	return nil
}

// answerTo returns the first step to come that answers a message and has a description, or nil.
func (j *Judge) answerTo(offer *sequencer.StepRun) *sequencer.StepRun {
	for _, r := range j.ue.Sequence.Steps {
		if r.Trigger == offer && r.State == sequencer.Pending && r.InSequence() && r.Step.SDP != nil {
			return r
		}
	}
	return nil
}

// changeOf gathers what the call so far allows of an offer or answer.
func (j *Judge) changeOf(r *sequencer.StepRun, seen rules.Observation, before []sdp.Stream) change {
	offer, final := r, r
	if seen.Role == trace.Offer {
		final = j.answerTo(r)
	} else if r.Trigger != nil {
		offer = r.Trigger
	}
	c := change{
		before:       before,
		offererHolds: j.holds(offer.FromSS(), offer), answererHolds: j.holds(!offer.FromSS(), offer),
		mayWait: final == nil || final.Method() != sip.Invite || final.Status() < 200,
	}
	if offer.FromSS() {
		c.before = reversed(before)
	}
	return c
}

// holds reports whether the last offer that the SS or the UE made in a request, ahead of this one, put the call on hold.
func (j *Judge) holds(ofSS bool, offer *sequencer.StepRun) bool {
	for _, r := range slices.Backward(j.ue.Sequence.Steps) {
		m := r.Message
		if r == offer || m == nil || offer.Message == nil || r.FromSS() != ofSS || m.CallID() != offer.Message.CallID() ||
			m.Method != sip.Invite && m.Method != sip.Update && m.Method != sip.Prack {
			continue
		}
		part, _ := m.SDP()
		if d, err := sdp.Parse(part.Body); err == nil {
			return slices.ContainsFunc(statedStreams(d, false), func(st sdp.Stream) bool {
				return !st.Removed && !st.Waiting && !st.Direction.Receives()
			})
		}
	}
	return false
}

// flowsAfter is the streams as the party that made the offer sees them.
func (j *Judge) flowsAfter(r *sequencer.StepRun, seen rules.Observation) []sdp.Stream {
	switch {
	case seen.Role == trace.Offer || j.ue.CallOf(r) == nil:
		return statedStreams(seen.SDP, false)
	case r.FromSS():
		return j.ue.CallOf(r).Streams()
	}
	return reversed(j.ue.CallOf(r).Streams())
}

func reversed(streams []sdp.Stream) []sdp.Stream {
	others := make([]sdp.Stream, len(streams))
	for i, stream := range streams {
		others[i] = stream.Reverse()
	}
	return others
}

// statedStreams is the offerer's view of the streams as one description has them, whatever the other says.
func statedStreams(d *sdp.Description, isAnswer bool) []sdp.Stream {
	streams := make([]sdp.Stream, len(d.Media))
	for i := range d.Media {
		m := &d.Media[i]
		streams[i] = sdp.Stream{
			Index: i, Kind: m.Kind, Removed: m.Removed(), Direction: m.Flows(), Local: sdp.End{RTP: m.RTP()},
			Waiting: isAnswer || !m.Preconditions()[sdp.Local].Met(),
		}
		if isAnswer {
			streams[i] = streams[i].Reverse()
		}
	}
	return streams
}

// change is an effect, and the state of the call that it is to be brought about in. Streams are as the offerer sees them.
type change struct {
	effect casefile.Effect
	// stated is false for an offer that is held to the effect of its answer.
	stated                      bool
	before                      []sdp.Stream
	offererHolds, answererHolds bool
	// mayWait lets a stream be inactive until its resources are there (TS 24.229 6.1.2), as another offer can follow.
	mayWait bool
}

// problem says why the streams do not show the effect, or show more than it, and at which of them; "" if all is well.
func (c change) problem(after []sdp.Stream) (problem string, index int) {
	if problem, index = c.shortfall(after); problem != "" {
		return problem, index
	}
	return c.sideEffect(after)
}

// kind is that of the stream that the effect starts or removes, or "" if it is about them all.
func (c change) kind() sdp.Kind {
	switch c.effect {
	case casefile.AudioRemoved, casefile.AudioRestored:
		return sdp.Audio
	case casefile.VideoAdded, casefile.VideoRemoved:
		return sdp.Video
	default:
		return ""
	}
}

func (c change) shortfall(streams []sdp.Stream) (problem string, index int) {
	kind := c.kind()
	live := slices.IndexFunc(streams, func(st sdp.Stream) bool { return st.Kind == kind && !st.Removed })
	switch c.effect {
	case casefile.VideoAdded, casefile.AudioRestored:
		if live < 0 {
			return "there is no " + string(kind) + " stream with a port", slices.IndexFunc(streams, func(st sdp.Stream) bool { return st.Kind == kind })
		}
		return c.lacks(streams[live], sdp.DirectionOf(!c.answererHolds, !c.offererHolds)), live
	case casefile.VideoRemoved, casefile.AudioRemoved:
		if live >= 0 && c.stated {
			return "the " + string(kind) + " stream keeps its port", live
		}
	case casefile.Held:
		for i, st := range streams {
			if !st.Removed && st.Direction.Receives() && c.stated {
				return flowOf(st), i
			}
		}
	case casefile.Resumed:
		for i, st := range streams {
			if problem := c.lacks(st, sdp.DirectionOf(!c.answererHolds, true)); problem != "" && !st.Removed {
				return problem, i
			}
		}
	}
	return "", -1
}

// sideEffect finds a stream that the change removes or stops although that is not its purpose: a held stream is still there,
// and speech goes on while video comes and goes.
func (c change) sideEffect(after []sdp.Stream) (problem string, index int) {
	for i, st := range after[:min(len(c.before), len(after))] {
		switch was := c.before[i]; {
		case was.Removed, c.effect == casefile.AudioRemoved, c.effect == casefile.VideoRemoved && was.Kind == sdp.Video:
		case st.Removed:
			return "the " + string(st.Kind) + " stream is removed", i
		case st.Kind != was.Kind:
			return "the " + string(was.Kind) + " stream gives its m= line to " + string(st.Kind), i
		case c.kind() != "" && st.Kind != c.kind():
			if problem := c.lacks(st, was.Direction); problem != "" {
				return problem, i
			}
		}
	}
	return "", -1
}

// lacks says how a stream flows, if that is less than wanted.
func (c change) lacks(st sdp.Stream, wanted sdp.Direction) string {
	if st.Direction.Covers(wanted) || c.mayWait && st.Waiting && st.Direction == sdp.Inactive {
		return ""
	}
	return flowOf(st)
}

func flowOf(st sdp.Stream) string {
	text := "for the offerer, " + string(st.Kind) + " is " + string(st.Direction)
	for _, end := range []sdp.End{st.Local, st.Remote} {
		if addr := end.RTP.Addr(); addr.IsUnspecified() {
			return text + ", since nothing is sent to the address " + addr.String()
		}
	}
	return text
}

// lineOfEffect is the line of a stream that most likely keeps the effect from happening.
func lineOfEffect(effect casefile.Effect, m *sdp.Media) int {
	direction, stated := m.EffectiveDirectionLine()
	switch {
	case m.Removed():
	case m.RTP().Addr().IsUnspecified():
		line, _ := m.ConnectionLine()
		return line.Number
	case stated && (m.Direction() != sdp.SendRecv || effect == casefile.Held || effect == casefile.Resumed):
		return direction.Number
	}
	return m.Lines[0].Number
}
