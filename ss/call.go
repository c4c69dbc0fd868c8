package ss

import (
	"errors"
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/media"
)

// call is the SS's end of one call: its dialogs, its media, and the judge of the UE's media.
type call struct {
	invite       *turn
	dialog, fork *dialog
	firstOffer   *sdp.Description
	state        string // rules.Calling to rules.Ended

	proceeding         bool // the SS's INVITE has a response, and so may be cancelled
	cancelled, byeSent bool

	agreed  []sdp.Stream // with the UE as Local, as traces have it
	streams []*media.Stream
	judge   *mediacheck.Judge // nil when the SS is set to signalling only, and after the call
	watched bool              // since the last change
}

// discardPort stands in SDP when the SS is set to signalling only, or the call is over.
const discardPort = 50000

func (s *Session) beginCall(invite *turn, d *dialog) {
	s.endCall()
	s.call = &call{invite: invite, dialog: d, state: rules.Calling}
	if s.config.SS.Media {
		s.call.judge = mediacheck.New(mediacheck.Options{
			Parties: [2]trace.Party{trace.UE, trace.SS}, Judged: [2]bool{!s.plan.Reading.OwnChecks, false},
			Lossy: s.sim.lossy(), RealTime: s.sim.setup.RealTime,
		})
	}
}

// dialogWithTag returns the forked dialog if the SS's tag is that one's, else the call's own. c may be nil.
func (c *call) dialogWithTag(tag string) *dialog {
	switch {
	case c == nil:
		return nil
	case c.fork != nil && c.fork.ssTag == tag:
		return c.fork
	}
	return c.dialog
}

// agreedStreams is nil without a call.
func (s *Session) agreedStreams() []sdp.Stream {
	if s.call == nil {
		return nil
	}
	return s.call.agreed
}

func (s *Session) hasMedia() bool {
	return s.call != nil && s.call.judge != nil && s.call.state == rules.Confirmed && len(s.call.agreed) > 0
}

// negotiation is what an SDP table needs to know of the call.
func (s *Session) negotiation(t *turn) table.Negotiation {
	n := table.Negotiation{Port: s.mediaPort, OctetAlign: s.config.SS.OctetAlign}
	if d := t.dialog; d != nil && s.call != nil {
		// In glare the SS makes an offer of its own while the UE's is open.
		n.Last, n.Theirs = d.ours, d.theirs
		n.Answering = d.offerOpen && (t.isResponse() || t.method() == sip.Prack || t.method() == sip.Ack)
		for _, stream := range s.call.agreed {
			n.Streams = append(n.Streams, stream.Reverse())
		}
	}
	return n
}

func (s *Session) mediaPort(index int) (uint16, error) {
	c := s.call
	if c == nil {
		return 0, errors.New("there is no call")
	}
	if !s.config.SS.Media || c.state == rules.Ended {
		return discardPort + 2*uint16(index), nil
	}
	for len(c.streams) <= index {
		c.streams = append(c.streams, nil)
	}
	if c.streams[index] == nil {
		name := "ss " + strconv.Itoa(index) + " " + c.dialog.ssTag
		stream, err := media.Open(s.sim.loop, s.sim.host, media.Options{Name: name, Tone: media.HighTone, Clip: s.sim.clip})
		if err != nil {
			return 0, err
		}
		stream.Mute(c.state != rules.Confirmed)
		c.streams[index] = stream
		s.sim.bindMedia(s, stream.Port())
	}
	return c.streams[index].Port(), nil
}

// learnCall follows the state of the call, and passes each change on to its media.
func (s *Session) learnCall(t *turn, seen rules.Observation) {
	c, m := s.call, t.message
	if c == nil || c.state == rules.Ended || t.dialog != c.dialog && t.dialog != c.fork {
		return
	}
	if t == c.invite {
		c.firstOffer = seen.SDP
	}
	if t.dialog == c.dialog || c.state != rules.Confirmed {
		s.learnMedia(t, seen)
	}
	toInvite := t.trigger == c.invite && t.isResponse()
	c.proceeding = c.proceeding || toInvite
	c.cancelled = c.cancelled || m.Method == sip.Cancel
	switch {
	case m.Method == sip.Bye && t.dialog == c.dialog, toInvite && m.Status >= 300:
		s.endCall()
	case !toInvite || m.Status == 100 || c.state == rules.Confirmed:
	case m.Status < 200:
		c.state = rules.Early
	default:
		if t.dialog == c.fork {
			c.dialog, c.fork = c.fork, c.dialog
		}
		c.state = rules.Confirmed
		s.startMedia()
	}
}

func (s *Session) learnMedia(t *turn, seen rules.Observation) {
	c, now := s.call, s.now()
	if seen.Streams != nil {
		c.agreed, c.watched = seen.Streams, false
	}
	if c.judge == nil {
		return
	}
	if seen.Role == trace.Offer {
		c.judge.Offered(now)
	}
	if seen.Streams != nil {
		c.judge.Agree(now, seen.Streams, t.stepID())
		s.applyMedia()
	}
	if t.message.Method == sip.Cancel {
		c.judge.End(now)
	}
	// The UE holds an agreement when it gave the answer, or has acknowledged the SS's.
	acknowledges := t.method() == sip.Ack || t.method() == sip.Prack && seen.Role != trace.Offer && !t.isResponse()
	if seen.Refused || !t.fromSS() && (seen.Role == trace.Answer || acknowledges) {
		c.judge.Confirmed(now)
	}
}

func (s *Session) startMedia() {
	c := s.call
	if c.judge == nil {
		return
	}
	c.judge.Answered(s.now())
	c.agreed = slices.Clone(c.agreed)
	for i := range c.agreed {
		c.agreed[i].Waiting = false // whoever answers a call has its preconditions met
	}
	s.applyMedia()
}

func (s *Session) applyMedia() {
	c := s.call
	for i, stream := range c.streams {
		if stream != nil && i < len(c.agreed) {
			ours := c.agreed[i].Reverse()
			stream.Apply(ours)
			stream.Mute(c.state != rules.Confirmed || ours.Direction == sdp.SendOnly) // a hold has no announcement
		}
	}
}

// endCall stops the call's media and records what the judge made of the UE's.
func (s *Session) endCall() {
	c := s.call
	if c == nil || c.state == rules.Ended {
		return
	}
	c.state = rules.Ended
	judge := c.judge
	c.judge = nil
	for _, stream := range c.streams {
		if stream != nil {
			stream.Close()
			s.sim.bindMedia(nil, stream.Port())
		}
	}
	if judge == nil {
		return
	}
	judge.End(s.now())
	result := judge.Result()
	s.trace.Flows = append(s.trace.Flows, result.Flows...)
	for _, note := range result.Notes {
		if !slices.Contains(s.trace.Notes, note) {
			s.trace.Notes = append(s.trace.Notes, note)
		}
	}
	for _, f := range result.Undecided {
		f.Rule.Level, s.undecided = finding.Should, true
		result.Findings = append(result.Findings, f)
	}
	for _, f := range result.Findings {
		s.reportMedia(f)
	}
}

// reportMedia places a media finding at the step of the agreement in force, and on the watch that follows it.
func (s *Session) reportMedia(f finding.Finding) {
	f.Side = finding.UE
	if f.Subject == "" {
		f.Subject = "media from the UE"
	}
	if t := s.findTurn(func(t *turn) bool { return t.inSequence() && t.step.ID == f.Step }); t != nil {
		f.At, f.Preamble = t.step.At, t.step.Preamble
	}
	s.trace.Findings = append(s.trace.Findings, f)
	entries := s.trace.Entries
	at := max(slices.IndexFunc(entries, func(e trace.Entry) bool { return e.Step == f.Step }), 0)
	at += max(slices.IndexFunc(entries[at:], func(e trace.Entry) bool { return e.Kind == trace.Watch }), 0)
	entries[at].Findings = append(entries[at].Findings, f)
}
