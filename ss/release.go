package ss

import (
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// releaseLimit is how long the SS tries to take down what a case left up. Four retransmissions fit.
const releaseLimit = 8 * time.Second

func (s *Session) beginRelease() {
	s.phase = releasing
	s.after(releaseLimit, func() {
		s.trace.Notes = append(s.trace.Notes, "the UE did not complete the release after the case")
		s.finish()
	})
	s.release()
}

// release does what is next in taking the call down, and ends the session when nothing is left.
// It is called again after each message.
func (s *Session) release() {
	for s.phase == releasing && s.releaseOne() {
	}
	open := s.findTurn(func(t *turn) bool {
		if t.needsAck() { // the SS does not wait out the ACK that a case has already timed out on
			return !t.inSequence() || !s.aborted
		}
		return t.client != nil && !t.settled && (t.method() == sip.Bye || t.method() == sip.Invite && s.call != nil && s.call.cancelled)
	})
	if open == nil {
		s.finish()
	}
}

// releaseOne sends one message of the release, and reports whether there was one to send.
func (s *Session) releaseOne() bool {
	if t := s.findTurn(func(t *turn) bool { return t.server != nil && !t.settled }); t != nil {
		s.reply(t, s.lastAnswer(t))
		return true
	}
	if t := s.findTurn(func(t *turn) bool { return !t.fromSS() && t.needsAck() }); t != nil {
		s.sendExtra(s.stock(0, sip.Ack), t)
		return true
	}
	switch c := s.call; {
	case c == nil || c.byeSent:
	case c.state == rules.Confirmed:
		c.byeSent = true
		return s.sendExtra(s.stock(0, sip.Bye), nil)
	case c.invite.fromSS() && !c.invite.settled && c.proceeding && !c.cancelled:
		c.cancelled = true
		return s.sendExtra(s.stock(0, sip.Cancel), c.invite)
	}
	return false
}

// lastAnswer is the final response to a request of the UE that the case left open.
func (s *Session) lastAnswer(t *turn) int {
	switch t.method() {
	case sip.Bye, sip.Cancel, sip.Prack:
		return 200
	case sip.Invite:
		if s.call != nil && s.call.cancelled {
			return 487
		}
	}
	return 480
}
