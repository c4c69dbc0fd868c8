package mediacheck

import (
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const (
	// watchMargin is for the ACK that starts a window after the watch has begun.
	watchMargin = 100 * time.Millisecond
	// lookAgain is how soon a watch that waits for a packet asks whether it has come.
	lookAgain = 500 * time.Millisecond
	// maxStalls is how many overlong silences of one phase a watch sits out, so that it always ends.
	maxStalls = 8
)

// Unjudged is a check that was due and has no outcome. Whatever rests on its step is inconclusive.
type Unjudged struct {
	Rule   finding.Rule
	Step   string // of the agreement, or of the action that the media should have followed
	Kind   sdp.Kind
	From   trace.Party
	What   string // such as "RTCP"
	Reason string // such as "the call changed or ended before a report was due"
}

// String is a sentence for a report.
func (u Unjudged) String() string {
	return fmt.Sprintf("The %s %s from %s could not be judged (step %s): %s.", u.Kind, u.What, named(u.From), u.Step, u.Reason)
}

// evidence is what the present phase of a flow has shown.
type evidence struct {
	watched   bool
	step      string // of the agreement that was watched
	rtp, rtcp bool   // its check has had time enough
	// former is the agreement that a removal ended, by whose intervals a sender that goes on gives itself away.
	former sdp.Stream
}

// Watch asks that the agreement in force be judged, and returns how much longer it must stand for that.
// Ask again when that time has passed, until the result is 0: a flow that has fallen silent needs more.
// It always comes to 0. If the agreement ends sooner, Result.Unjudged says what was left open.
func (j *Judge) Watch(now time.Duration) time.Duration {
	if j.ended {
		return 0
	}
	longest := j.digitsPending(now)
	for _, f := range j.flows {
		if !f.played() || !j.options.Judged[f.sender] {
			continue
		}
		f.evidence.watched, f.evidence.step = true, j.step
		if !j.negotiating && !f.unsure {
			longest = max(longest, f.rtpPending(now), f.rtcpPending(now), f.requestPending(now))
		}
	}
	return longest
}

// LeastWatch is the shortest watch that can judge the RTP of an agreement on sockets. Watch lengthens a shorter one.
// It may lengthen a longer one too, for RTCP.
func LeastWatch(streams []sdp.Stream) time.Duration {
	var longest time.Duration
	for _, s := range streams {
		if _, checked := rtpRule(s); checked && (s.Kind == sdp.Audio || s.Kind == sdp.Video) {
			longest = max(longest, watchFor(rtpWindow(s)))
		}
	}
	return longest
}

// watchFor adds the allowance of real time in any mode, so that a case lasts as long in memory as on sockets.
func watchFor(window time.Duration) time.Duration {
	return (window + realTimeInFlight + watchMargin).Round(watchMargin)
}

// rtpRule is the check that says whether the local party's RTP must flow or must not. A sendonly party may choose.
func rtpRule(s sdp.Stream) (r rule, checked bool) {
	switch {
	case s.Removed:
		return onRemovedStream, true
	case s.Waiting:
		return beforePreconditions, true
	case !s.Direction.Sends():
		return rtpOnHold, true
	}
	return rtpMissing, s.Direction == sdp.SendRecv
}

// rtpCheck is rtpRule, where the flow has something to show and has not broken the rule yet.
func (f *flow) rtpCheck() (r rule, open bool) {
	r, open = rtpRule(f.agreed)
	switch r {
	case onRemovedStream:
		open = f.evidence.former.Kind != ""
	case rtpMissing:
		open = open && f.judge.answered && f.agreed.Remote.Format.Codec != "" && !f.video.throttled
	default:
	}
	return r, open && f.wants(r)
}

// rtcpCheck is the same for RTCP, with the time in which a report is due.
func (f *flow) rtcpCheck() (r rule, window time.Duration, open bool) {
	s := f.agreed
	switch {
	case s.Removed:
		r, window, open = onRemovedStream, rtcpWindow(f.evidence.former, usualRTCPSize), f.evidence.former.Kind != ""
	case s.Waiting || !f.judge.answered:
	case s.RS+s.RR <= 0:
		r, window, open = rtcpWhenOff, f.rtcpWindow(), true
	default:
		r, window, open = rtcpMissing, f.rtcpWindow(), reachable(s.Remote.RTCP) && (s.RR > 0 || s.Direction == sdp.SendRecv)
	}
	return r, window, open && f.wants(r)
}

func (f *flow) rtpPending(now time.Duration) time.Duration {
	r, open := f.rtpCheck()
	if !open {
		return 0
	}
	window, p := rtpWindow(f.agreed), &f.presence
	var pending time.Duration
	if !f.evidence.rtp {
		pending = f.judge.changedAt + watchFor(window) - now
	}
	if silence := now - p.lastRTP; r == rtpMissing && silence > window && p.stalls < maxStalls {
		pending = max(pending, min(f.patience(window, p.seen.rtp)+watchMargin-silence, lookAgain))
	}
	return pending
}

func (f *flow) rtcpPending(now time.Duration) time.Duration {
	r, window, open := f.rtcpCheck()
	p := &f.presence
	silence := now - p.lastRTCP
	switch {
	case !open, window > longestWatch, r != rtcpMissing && f.evidence.rtcp:
		return 0
	case r != rtcpMissing:
		return f.judge.changedAt + watchFor(window) - now
	case !f.owesRTCP(), p.seen.rtcp && (silence <= window || p.stalls >= maxStalls):
		return 0
	case !p.seen.rtcp && f.judge.options.Lossy:
		window *= 2 // so that one lost report does not leave the matter undecided
	}
	return min(f.patience(window, p.seen.rtcp)+watchMargin-silence, lookAgain)
}

// weighWindow records what a window that closes has shown.
func (f *flow) weighWindow(at time.Duration) {
	if f.judge.negotiating || f.unsure {
		return
	}
	lasted := at - f.judge.changedAt - realTimeInFlight
	_, window, _ := f.rtcpCheck()
	f.evidence.rtp = f.evidence.rtp || lasted >= rtpWindow(f.agreed)
	f.evidence.rtcp = f.evidence.rtcp || lasted >= window && window > 0
}

// noteUnjudged lists the checks of a watched phase that ends too soon for them.
func (f *flow) noteUnjudged() {
	e, seen := f.evidence, f.presence.seen
	if !e.watched || f.unsure {
		return
	}
	if r, open := f.rtpCheck(); open && !e.rtp && (r != rtpMissing || !seen.rtp) {
		f.leaveUnjudged(r, e.step, "RTP", "the call changed or ended too soon")
	}
	switch r, window, open := f.rtcpCheck(); {
	case !open, e.rtcp, r == rtcpMissing && seen.rtcp:
	case window > longestWatch:
		f.leaveUnjudged(r, e.step, "RTCP", "its reports may be "+seconds(window)+" apart, which is longer than a watch waits")
	default:
		f.leaveUnjudged(r, e.step, "RTCP", "the call changed or ended before a report was due")
	}
}

func (f *flow) leaveUnjudged(r rule, step, what, reason string) {
	j := f.judge
	u := Unjudged{Rule: r.describe(), Step: step, Kind: f.agreed.Kind, From: f.record.From, What: what, Reason: reason}
	isSame := func(other Unjudged) bool { other.Reason = reason; return other == u }
	if j.options.Judged[f.sender] && len(j.unjudged) < maxMarks && !slices.ContainsFunc(j.unjudged, isSame) {
		j.unjudged = append(j.unjudged, u)
	}
}
