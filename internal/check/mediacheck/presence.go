package mediacheck

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// presence times the silences of a flow. A window lasts from one event of the signalling to the next.
type presence struct {
	lastRTP, lastRTCP time.Duration // or the start of the window
	seen              seen          // in this phase
	noData            bool          // packets of NO_DATA frames alone have come since lastRTP
	noDataFrom        uint32        // the timestamp of the first of them
	stalls            int           // silences of this phase that were too long, and then ended
}

type seen struct{ rtp, rtcp bool }

func (f *flow) openWindow(at time.Duration) {
	f.presence.lastRTP, f.presence.lastRTCP, f.presence.noData = at, at, false
}

func (f *flow) closeWindow(at time.Duration) {
	f.checkRTPSilence(at, f.presence.seen.rtp)
	f.checkRTCPSilence(at)
	f.noteSilence(at)
	f.weighWindow(at)
	f.checkDrift()
	f.checkCounts(at)
}

func reachable(to netip.AddrPort) bool { return to.IsValid() && !to.Addr().IsUnspecified() }

func (f *flow) owesMedia() bool {
	return f.judge.answered && !f.judge.negotiating && !f.unsure && f.live() && f.played()
}

// owesRTP leaves out sendonly: a party that holds may stay silent (IR.92 2.3.10).
func (f *flow) owesRTP() bool {
	return f.owesMedia() && f.agreed.Direction == sdp.SendRecv && f.agreed.Remote.Format.Codec != "" && !f.video.throttled
}

func (f *flow) owesRTCP() bool {
	return f.owesMedia() && reachable(f.agreed.Remote.RTCP) && (f.agreed.RR > 0 || f.agreed.RS > 0 && f.owesRTP())
}

// patience widens a window for the network. Off virtual time a silence in a flow that is otherwise there
// is more likely a stall of the machine than a fault of the sender.
func (f *flow) patience(window time.Duration, seen bool) time.Duration {
	if seen && !f.judge.exact {
		window *= lossyPatience
	}
	return window + f.judge.inFlight
}

func (f *flow) heardNoData(a *arrival) {
	if p := &f.presence; !p.noData {
		p.noData, p.noDataFrom = true, a.Timestamp
	}
}

// heardRTP ends a silence. Where the network or the machine may have held packets up, the timestamps tell
// whether the sender really paused.
func (f *flow) heardRTP(a *arrival) {
	p, window := &f.presence, rtpWindow(f.agreed)
	if a.at-p.lastRTP > window {
		p.stalls++
		c := &f.source.clock
		since := c.stamp
		if p.noData {
			since = p.noDataFrom
		}
		paused := a.order == first || a.order == next && stampTime(int32(a.Timestamp-since), c.rate) > window
		if paused || f.judge.exact && a.order != afterGap {
			f.checkRTPSilence(a.at, f.judge.options.Lossy)
		}
	}
	p.seen.rtp, p.lastRTP, p.noData = true, a.at, false
}

func (f *flow) checkRTPSilence(at time.Duration, patient bool) {
	silence, window := at-f.presence.lastRTP, rtpWindow(f.agreed)
	if silence <= f.patience(window, patient) || !f.owesRTP() {
		return
	}
	problem := "no RTP although the stream is sendrecv"
	if f.phase().Name == trace.Resumed {
		problem = "no RTP after the stream was resumed"
	}
	if f.presence.noData {
		problem += ", apart from NO_DATA frames, which hold neither speech nor comfort noise"
	}
	f.report(rtpMissing, at, problem, "RTP at least every "+seconds(window), "none for "+seconds(silence))
}

func (f *flow) rtcpWindow() time.Duration {
	return rtcpWindow(f.agreed, max(usualRTCPSize, f.reports.largest, f.reverse.reports.largest))
}

func (f *flow) checkRTCPSilence(at time.Duration) {
	silence, window := at-f.presence.lastRTCP, f.rtcpWindow()
	if silence <= f.patience(window, f.presence.seen.rtcp) || !f.owesRTCP() {
		return
	}
	problem := "no RTCP although it was negotiated"
	if f.phase().Name == trace.Held {
		problem = "RTCP must go on while the stream is on hold"
	}
	expected := fmt.Sprintf("a report at least every %s, with b=RS:%d and b=RR:%d", seconds(window), f.agreed.RS, f.agreed.RR)
	f.report(rtcpMissing, at, problem, expected, "none for "+seconds(silence))
}

// noteSilence lists a silence that would be a fault in memory, but is too short to be one on sockets.
func (f *flow) noteSilence(at time.Duration) {
	if o := f.judge.options; !o.RealTime || o.Lossy {
		return
	}
	reason := func(silence time.Duration) string {
		return "none had come for " + seconds(silence) + " when the call changed or ended, which on sockets may be a stall"
	}
	if silence := at - f.presence.lastRTP; silence > rtpWindow(f.agreed)+exactInFlight && f.owesRTP() && f.wants(rtpMissing) {
		f.leaveUnjudged(rtpMissing, f.judge.step, "RTP", reason(silence))
	}
	if silence := at - f.presence.lastRTCP; silence > f.rtcpWindow()+exactInFlight && f.owesRTCP() && f.wants(rtcpMissing) {
		f.leaveUnjudged(rtcpMissing, f.judge.step, "RTCP", reason(silence))
	}
}

// noteShortHold says when a hold has passed with no RTCP, yet too quickly for that to be a fault.
func (f *flow) noteShortHold() {
	phase := f.phase()
	if f.evidence.watched || phase.Name != trace.Held || phase.RTCP > 0 || f.agreed.RR == 0 || !f.played() || !f.wants(rtcpMissing) {
		return
	}
	f.judge.note(fmt.Sprintf("RTCP on hold was not judged for %s from %s: the hold ended before a report was due.", f.agreed.Kind, named(f.record.From)))
}

// noteUnsure says when an answered call ends with a stream that was never known to have met its preconditions.
func (f *flow) noteUnsure() {
	if f.unsure && f.judge.answered {
		f.leaveUnjudged(rtpMissing, f.judge.step, "RTP", "its preconditions were never said to be met")
	}
}

// allowed reports whether the stream may carry packets at all, and records a breach if not.
func (f *flow) allowed(at time.Duration, what string) bool {
	if f.live() {
		return true
	}
	switch since := seconds(at - f.phase().From); {
	case !f.settled(at):
	case f.agreed.Removed:
		f.report(onRemovedStream, at, what+" on a stream that was removed with port 0", "neither RTP nor RTCP", what+" "+since+" after the removal")
	default:
		f.report(beforePreconditions, at, what+" before the preconditions were met", "neither RTP nor RTCP", what+" "+since+" after the answer")
	}
	return false
}
