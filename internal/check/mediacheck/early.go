package mediacheck

import (
	"slices"
	"strings"
	"time"

	"github.com/pion/rtcp"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// followEarlyMedia keeps what each early dialog has authorised, and reports whether a message has changed that (RFC 5009 8).
func (c *Call) followEarlyMedia(m *sip.Message, from rules.End, seen rules.Observation) (changed bool) {
	if from == rules.A && m.Method == sip.Invite && m.ToTag() == "" {
		c.asksEarlyMedia = m.Has("P-Early-Media")
	}
	i := slices.IndexFunc(c.forks, func(f fork) bool { return f.has(m) })
	if i < 0 || c.state != rules.Early {
		return false
	}
	if seen.Streams != nil {
		c.agreedIn = i
	}
	var allowed []sdp.Direction
	for _, value := range m.List("P-Early-Media") {
		switch d := sdp.Direction(strings.ToLower(value.Value)); d {
		case sdp.SendRecv, sdp.SendOnly, sdp.RecvOnly, sdp.Inactive:
			allowed = append(allowed, d)
		}
	}
	if changed = from == rules.B && (allowed != nil || m.Status == 199); changed {
		c.forks[i].earlyMedia = allowed
	}
	return changed
}

// EarlyMedia is the direction, as rules.B sees it, in which that party has authorised early media for an m= line.
// Of several early dialogs, the one with the latest agreement counts.
func (c *Call) EarlyMedia(line int) sdp.Direction {
	if c.state != rules.Early || line >= len(c.streams) || c.agreedIn >= len(c.forks) {
		return sdp.Inactive
	}
	s, f := c.streams[line], c.forks[c.agreedIn]
	if len(f.earlyMedia) == 0 || f.out || s.Removed || s.Waiting {
		return sdp.Inactive
	}
	return f.earlyMedia[min(line, len(f.earlyMedia)-1)].And(s.Direction.Reverse())
}

// NoEarlyMedia says why an early dialog has no media to judge; "" if it has.
func (c *Call) NoEarlyMedia() string {
	authorised := false
	for line := range c.streams {
		authorised = authorised || c.EarlyMedia(line) != sdp.Inactive
	}
	switch {
	case !authorised && slices.ContainsFunc(c.streams, func(s sdp.Stream) bool { return s.Waiting }):
		return "the call is not yet answered, and its preconditions are not met"
	case !authorised:
		return "the call is not yet answered, and no P-Early-Media has authorised media in the early dialog with the latest SDP answer"
	case !c.asksEarlyMedia:
		return "the call is not yet answered, and the INVITE did not say P-Early-Media: supported"
	}
	return ""
}

// earlyWatch is what a watch before the answer still waits for. No rule makes a caller send anything then,
// so what does not come leaves the watch unjudged, and never fails it.
type earlyWatch struct {
	allowed sdp.Direction // as the other party sees it; empty before any watch
	step    string
	until   time.Duration
	// rtp is the sender's own media, and reception its RTCP report on the other party's.
	rtp, reception bool
}

// watchEarly is Watch before the answer.
func (j *Judge) watchEarly(now time.Duration, allowed func(line int) sdp.Direction) (pending time.Duration) {
	j.watchedEarly = true
	for _, f := range j.flows {
		if !f.played() || !j.options.Judged[f.sender] {
			continue
		}
		w := &f.early
		if d := allowed(f.agreed.Index); d != w.allowed {
			f.endEarlyWatch()
			window := rtpWindow(f.agreed)
			if f.reportsReception() && d.Sends() {
				window = 2 * min(f.rtcpWindow(), longestWatch) // the first report may be older than the media
			}
			*w = earlyWatch{allowed: d, step: j.step, until: now + watchFor(window), rtp: d.Receives(), reception: d.Sends()}
		}
		if w.rtp || w.reception && f.reportsReception() {
			pending = max(pending, min(w.until-now, lookAgain))
		}
	}
	return pending
}

func (f *flow) reportsReception() bool { return f.agreed.RS+f.agreed.RR > 0 && !f.agreed.Encrypted }

// noteReception looks for a report block about the media that flows the other way (RFC 3550 6.4.1).
func (f *flow) noteReception(report rtcp.Packet) {
	if !f.early.reception || !f.reverse.source.known {
		return
	}
	var blocks []rtcp.ReceptionReport
	switch r := report.(type) {
	case *rtcp.SenderReport:
		blocks = r.Reports
	case *rtcp.ReceiverReport:
		blocks = r.Reports
	}
	f.early.reception = !slices.ContainsFunc(blocks, func(b rtcp.ReceptionReport) bool { return b.SSRC == f.reverse.source.ssrc })
}

// endEarlyWatch lists what the watch has not seen.
func (f *flow) endEarlyWatch() {
	w := f.early
	f.early = earlyWatch{}
	if w.rtp {
		f.leaveUnjudged(rtpMissing, w.step, "early media", "none came, and a caller need not send any")
	}
	switch {
	case !w.reception:
	case f.reportsReception():
		f.leaveUnjudged(rtcpMissing, w.step, "report on early media", "no RTCP report showed that it had arrived")
	default:
		f.leaveUnjudged(rtcpMissing, w.step, "report on early media", "without readable RTCP, nothing shows that it arrives")
	}
}
