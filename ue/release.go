package ue

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
)

// cause is why the phone ends a call.
type cause struct {
	detail string // for the user
	reason string // the value of a Reason header (RFC 3326), if there is to be one
	status int    // for an INVITE that has no final response yet
}

var (
	hungUp         = cause{detail: "hung up", status: 486}
	rejected       = cause{"rejected", `SIP;cause=486;text="Busy Here"`, 486}
	notAnswered    = cause{detail: "nobody answered", status: 480}
	noBearer       = cause{"the bearer never came", `SIP;cause=580;text="Precondition Failure"`, 580}
	silent         = cause{detail: "no RTP or RTCP from the peer", status: 487}
	expired        = cause{"the session timer expired", `SIP;cause=408;text="Session Timer Expired"`, 487}
	unacknowledged = cause{detail: "the peer did not acknowledge a response", status: 504}
)

func badAnswer(err error) cause {
	return cause{err.Error(), `SIP;cause=488;text="Not Acceptable Here"`, 488}
}

// farewell is an end that waits for open transactions, though not for long.
type farewell struct {
	cause
	patience *clock.Timer
}

func (c *call) hangUp(why cause) {
	if c.farewell == nil && c.state != ended {
		c.farewell = &farewell{why, c.phone.loop.After(2*transaction.T2, c.advance)}
	}
}

// leave ends the call by CANCEL, a refusal or BYE, as its state demands.
func (c *call) leave() {
	why := c.farewell.cause
	switch inv := c.invitation; {
	case c.state == early && c.outgoing:
		c.attempt.request.cancel(why.reason)
	case c.state == early:
		c.refuse(why.status, why.detail)
	case inv != nil && inv.first:
		return // no BYE before the ACK (RFC 3261 15)
	case c.farewell.patience.Pending() && (c.attempt != nil || c.leg().pending != nil || inv != nil && inv.tx.Answered()):
		return
	default:
		c.terminateRequests()
		c.bye(c.leg(), why.reason)
	}
	c.end(why.detail)
}

func (c *call) bye(l *leg, reason string) {
	r := &request{link: c.link, dialog: &l.dialog, method: sip.Bye}
	r.fill = func(b *sip.Builder) {
		c.timer.declare(b)
		if reason != "" {
			b.Add("Reason", reason)
		}
	}
	r.onResponse = func(m *sip.Message) {
		if m.Status >= 200 {
			c.byes = slices.DeleteFunc(c.byes, func(other *request) bool { return other == r })
			c.advance()
		}
	}
	c.byes = append(c.byes, r.send())
}

// released takes the peer's BYE.
func (c *call) released(l *leg, tx *transaction.Server) {
	c.phone.respond(tx, 200)
	if c.state == early && c.outgoing {
		c.dropLeg(l)
		return
	}
	c.end("released by the peer")
}

// terminateRequests answers what the peer still has open when the dialog ends (RFC 3261 15.1.2).
func (c *call) terminateRequests() {
	if c.update != nil {
		c.phone.respond(c.update, 487)
		c.update = nil
	}
	if inv := c.invitation; inv != nil {
		if inv.tx.Answered() {
			inv.tx.Close()
		} else {
			inv.tx.Respond(c.response(c.leg(), inv.tx.Request.Message, 487, nil))
		}
		c.closeInvitation()
	}
}

// end takes the call from the user and stops its media. Our own last requests go on.
func (c *call) end(detail string) {
	if c.state == ended {
		return
	}
	c.state, c.phone.call = ended, nil
	c.terminateRequests()
	c.media.close()
	c.timer.stop()
	c.pause.Stop()
	if c.farewell != nil {
		c.farewell.patience.Stop()
	}
	if c.attempt != nil {
		c.attempt.guard.Reset(transaction.Timeout)
	}
	for _, l := range c.legs {
		l.pending.close()
	}
	c.phone.emit(Ended, detail)
}

// retire forgets an ended call once its last request is answered. Either way the phone may have something waiting.
func (c *call) retire() {
	if c.attempt == nil && len(c.byes) == 0 {
		c.forget()
	}
	c.phone.advance()
}

func (c *call) forget() {
	c.answered.close()
	c.phone.calls = slices.DeleteFunc(c.phone.calls, func(other *call) bool { return other == c })
}

// abandon drops the call with no signalling.
func (c *call) abandon() {
	if c.invitation != nil {
		c.invitation.tx.Close()
		c.closeInvitation()
	}
	c.update = nil
	c.end("the registration is gone")
	if c.attempt != nil {
		c.closeAttempt().request.close()
	}
	for _, r := range c.byes {
		r.close()
	}
	c.forget()
}
