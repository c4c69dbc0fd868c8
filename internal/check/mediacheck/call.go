package mediacheck

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// maxForks is how many dialogs of one INVITE are told apart.
const maxForks = 64

// Call follows the signalling of one call. It keeps the call's state and agreed streams, and tells its Judge
// what each message means for the media. The first party of the judge is rules.A.
type Call struct {
	judge   *Judge
	state   string
	streams []sdp.Stream
	forks   []fork
	// callerTag and inviteCSeq are those of the first INVITE, once it is answered.
	callerTag  string
	inviteCSeq sip.CSeq
	// agreedIn is the fork that made the agreement in force, and asksEarlyMedia says that the INVITE had P-Early-Media.
	agreedIn       int
	asksEarlyMedia bool
}

// fork is a dialog that the first INVITE made, known by the callee's tag.
type fork struct {
	tag        string
	out        bool            // it has ended, or another was answered first
	earlyMedia []sdp.Direction // of its last P-Early-Media that had any
}

// NewCall starts before the first message that it is shown, which need not be the INVITE.
// With a nil judge it follows the signalling alone.
func NewCall(judge *Judge) *Call { return &Call{judge: judge, state: rules.Calling} }

// State is one of rules.Calling, Early, Confirmed and Ended.
func (c *Call) State() string { return c.state }

// Streams is the agreement in force, with rules.A as Local. A change makes a new slice.
func (c *Call) Streams() []sdp.Stream { return c.streams }

// Observe takes the next message of the call, other than a retransmission. The step goes into findings about
// what the message agrees. It reports whether State, Streams or EarlyMedia has changed.
func (c *Call) Observe(at time.Duration, m *sip.Message, from rules.End, seen rules.Observation, step string) (changed bool) {
	if c.state == rules.Ended || c.isOfAnotherFork(m) {
		return false
	}
	before := c.state
	c.state = c.nextState(m, seen)
	answered := c.state == rules.Confirmed && before != rules.Confirmed
	// A 2xx that follows the answer to a re-INVITE shows as much as the first did: the new streams have their resources.
	if before == rules.Confirmed && answersInvite(m) && m.Status/100 == 2 && seen.Streams == nil && isWaiting(c.streams) {
		seen.Streams = withPreconditionsMet(c.streams)
	}
	if seen.Streams != nil {
		c.streams = seen.Streams
	}
	if answered {
		c.streams = withPreconditionsMet(c.streams)
	}
	authorises := c.followEarlyMedia(m, from, seen)
	if j := c.judge; j != nil {
		// After a CANCEL the caller may stop its media, though a 2xx can still cross it.
		if seen.Role == trace.Offer || m.Method == sip.Cancel && c.state != rules.Confirmed {
			j.Offered(at)
		}
		if seen.Streams != nil {
			j.Agree(at, seen.Streams, step)
		}
		if answered {
			j.Answered(at)
		}
		if answered && j.watchedEarly { // what comes now is no finding of that watch
			j.step = step
		}
		if c.state == rules.Ended {
			j.End(at)
		} else if c.bothHoldAgreement(m, from, seen) {
			j.Confirmed(at)
		}
	}
	return c.state != before || seen.Streams != nil || authorises
}

func answersInvite(m *sip.Message) bool { return !m.IsRequest() && m.CSeq().Method == sip.Invite }

func (c *Call) nextState(m *sip.Message, seen rules.Observation) string {
	switch {
	case m.Method == sip.Bye && c.state != rules.Confirmed:
		return c.endFork(m)
	case m.Method == sip.Bye:
		return rules.Ended
	case c.state == rules.Confirmed:
		return c.state
	case seen.Dialog == rules.Confirmed, answersInvite(m) && m.Status/100 == 2:
		for i := range c.forks {
			c.forks[i].out = !c.forks[i].has(m)
		}
		if answersInvite(m) {
			c.callerTag, c.inviteCSeq = m.FromTag(), m.CSeq()
			c.addFork(m)
		}
		return rules.Confirmed
	case !answersInvite(m) || m.Status == 100:
		return c.state
	case m.Status < 200:
		c.addFork(m)
		return rules.Early
	case seen.Dialog == rules.Early: // it refuses a second INVITE, and the first goes on
		return c.state
	}
	return rules.Ended
}

func (f fork) has(m *sip.Message) bool { return f.tag == m.ToTag() || f.tag == m.FromTag() }

func (c *Call) addFork(response *sip.Message) (isNew bool) {
	tag := response.ToTag()
	isNew = tag != "" && len(c.forks) < maxForks && !slices.ContainsFunc(c.forks, func(f fork) bool { return f.tag == tag })
	if isNew {
		c.forks = append(c.forks, fork{tag: tag})
	}
	return isNew
}

// endFork takes a BYE in an early dialog, which ends the call only if no other is left (RFC 3261 15).
func (c *Call) endFork(bye *sip.Message) string {
	i := slices.IndexFunc(c.forks, func(f fork) bool { return f.has(bye) })
	if i < 0 {
		return rules.Ended
	}
	if c.forks[i].out = true; slices.ContainsFunc(c.forks, func(f fork) bool { return !f.out }) {
		return c.state
	}
	return rules.Ended
}

// isOfAnotherFork reports whether a message belongs to a dialog that no longer carries the call.
// A later 2xx makes such a dialog, which the caller must end (RFC 3261 13.2.2.4).
func (c *Call) isOfAnotherFork(m *sip.Message) bool {
	switch {
	case !answersInvite(m) || m.Status < 200:
	case c.state != rules.Confirmed:
		return false
	case m.CSeq() == c.inviteCSeq && m.FromTag() == c.callerTag:
		if known := len(c.forks); c.addFork(m) {
			c.forks[known].out = true
		}
	}
	return slices.ContainsFunc(c.forks, func(f fork) bool { return f.out && f.has(m) })
}

func isWaiting(streams []sdp.Stream) bool {
	return slices.ContainsFunc(streams, func(s sdp.Stream) bool { return s.Waiting })
}

// withPreconditionsMet is the agreement of an answered call: whoever answers has its resources (RFC 3312 6).
func withPreconditionsMet(streams []sdp.Stream) []sdp.Stream {
	if !isWaiting(streams) {
		return streams
	}
	streams = slices.Clone(streams)
	for i := range streams {
		streams[i].Waiting = false
	}
	return streams
}

// bothHoldAgreement reports whether the message shows that each party knows what is agreed.
func (c *Call) bothHoldAgreement(m *sip.Message, from rules.End, seen rules.Observation) bool {
	acknowledges := seen.Role != trace.Offer && (m.Method == sip.Ack || m.Method == sip.Prack)
	switch {
	case seen.Refused:
		return true
	case c.judge.options.Judged[rules.B]:
		// A third party sees the call. It takes an answer that is never acknowledged as delivered.
		return acknowledges || seen.Streams != nil && !answersInvite(m)
	}
	// B sees the call, and so only A can lack something.
	accepts := answersInvite(m) && m.Status/100 == 2 && seen.Role != trace.Offer
	return from == rules.A && (acknowledges || accepts || seen.Role == trace.Answer)
}

// Packet takes a packet of the call's media.
func (c *Call) Packet(p network.Packet) {
	if c.judge != nil {
		c.judge.Packet(p)
	}
}

// ExpectDigits is Judge.ExpectDigits.
func (c *Call) ExpectDigits(at time.Duration, from trace.Party, keys, step string) {
	if c.judge != nil {
		c.judge.ExpectDigits(at, from, keys, step)
	}
}

// ExpectMode is Judge.ExpectMode.
func (c *Call) ExpectMode(at time.Duration, from trace.Party, mode payload.Mode, step string) {
	if c.judge != nil {
		c.judge.ExpectMode(at, from, mode, step)
	}
}

// Handover marks that media may leave before any offer says so, as speech does in SRVCC.
func (c *Call) Handover(at time.Duration) {
	if c.judge != nil {
		c.judge.Offered(at)
	}
}

// Overloaded is Judge.Overloaded.
func (c *Call) Overloaded() {
	if c.judge != nil {
		c.judge.Overloaded()
	}
}

// Watch is Judge.Watch. Without a judge there is nothing to wait for.
func (c *Call) Watch(now time.Duration) time.Duration {
	if c.judge == nil {
		return 0
	}
	if c.state == rules.Early {
		return c.judge.watchEarly(now, c.EarlyMedia)
	}
	return c.judge.Watch(now)
}

// FullWatch is the length of a watch that names no time: Judge.Needs for the agreement in force.
func (c *Call) FullWatch() time.Duration {
	if c.judge == nil || c.state == rules.Ended {
		return 0
	}
	return c.judge.Needs(c.streams)
}

// End ends the call if its signalling has not, and returns the judgement.
func (c *Call) End(at time.Duration) Result {
	c.state = rules.Ended
	if c.judge == nil {
		return Result{}
	}
	c.judge.End(at)
	return c.judge.Result()
}
