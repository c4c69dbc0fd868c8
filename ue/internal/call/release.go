package call

import (
	"slices"
	"strconv"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// cause is why the phone ends a call.
type cause struct {
	detail string // for the user
	reason string // the value of a Reason header (RFC 3326), if there is to be one
	status int    // for an INVITE that has no final response yet
}

var (
	hungUp         = cause{"hung up", `RELEASE_CAUSE;cause=1;text="User ends call"`, 486} // TS 24.229 5.1.3.1, GSMA IR.92 2.2.4
	rejected       = cause{"rejected", `SIP;cause=486;text="Busy Here"`, 486}
	notAnswered    = cause{"nobody answered", `RELEASE_CAUSE;cause=6;text="Call-setup time-out"`, 480}
	noBearer       = cause{"the bearer never came", `SIP;cause=580;text="Precondition Failure"`, 580}
	silent         = cause{"no RTP or RTCP from the peer", `RELEASE_CAUSE;cause=2;text="RTP/RTCP time-out"`, 487}
	expired        = cause{"the session timer expired", `SIP;cause=408;text="Session Timer Expired"`, 487}
	unacknowledged = cause{"the peer did not acknowledge a response", `RELEASE_CAUSE;cause=4;text="SIP timeout - no ACK"`, 504}
)

// The Reasons of a request that ends no call of the user's.
const (
	noResponse        = `RELEASE_CAUSE;cause=5;text="SIP response time-out"`
	answeredElsewhere = `SIP;cause=200;text="Call completed elsewhere"`
)

// requestFailed passes on the status of the response that the call cannot survive (RFC 3326 2).
func requestFailed(detail string, m *message.Message) cause {
	if m.Status == 408 {
		return cause{detail, noResponse, 500}
	}
	return cause{detail, "SIP;cause=" + strconv.Itoa(m.Status), 500}
}

const (
	registrationGone = "the registration is gone"
	startedAfresh    = "the phone has started afresh"
)

func badAnswer(err error) cause {
	return cause{err.Error(), `SIP;cause=488;text="Not Acceptable Here"`, 488}
}

// pendingRelease is an end that waits for open transactions, though not for long.
type pendingRelease struct {
	cause
	deadline *clock.Timer
}

func (c *Call) hangUp(why cause) {
	if !c.Ending() {
		c.release = &pendingRelease{why, c.agent.Loop.After(2*transaction.T2, c.advance)}
	}
}

// leave ends the call by CANCEL, a refusal or BYE, as its state demands.
func (c *Call) leave() {
	why := c.release.cause
	switch inv := c.uas; {
	case c.state == early && c.outgoing:
		c.uac.request.Cancel(why.reason)
	case c.state == early:
		inv.refuse(why.status, why.detail)
	case inv != nil && inv.initial:
		return // no BYE before the ACK (RFC 3261 15)
	case c.release.deadline.Pending() && (c.uac != nil || c.leg().pending != nil || inv != nil && inv.tx.Answered()):
		return
	default:
		c.terminateRequests()
		c.leg().sendBye(why.reason)
	}
	c.end(why.detail)
}

func (l *leg) sendBye(reason string) {
	c := l.call
	r := &ua.Request{Link: c.link, Dialog: &l.dialog, Method: sip.BYE}
	r.Fill = func(m *message.Message) {
		c.timer.declare(m)
		if reason != "" {
			m.Add("Reason", reason)
		}
	}
	r.OnResponse = func(m *message.Message) {
		if m.Status >= 200 {
			c.byes = slices.DeleteFunc(c.byes, func(other *ua.Request) bool { return other == r })
			c.advance()
		}
	}
	c.byes = append(c.byes, r.Send())
}

func (l *leg) onBye(tx *ua.Server) {
	tx.Reply(200)
	if c := l.call; c.state == early && c.outgoing {
		c.dropLeg(l)
	} else {
		c.end("released by the peer")
	}
}

// terminateRequests answers what the peer still has open when the dialog ends (RFC 3261 15.1.2).
func (c *Call) terminateRequests() {
	c.terminateUpdate()
	if inv := c.uas; inv != nil {
		if inv.tx.Answered() {
			inv.tx.Close()
		} else {
			inv.tx.Respond(inv.leg.response(inv.tx, 487, nil))
		}
		inv.close()
	}
}

// end takes the call from the user and stops its media. Our own last requests go on.
func (c *Call) end(detail string) {
	if c.state == terminated {
		return
	}
	c.state = terminated
	c.terminateRequests()
	c.media.close()
	c.timer.stop()
	c.pause.Stop()
	if c.release != nil {
		c.release.deadline.Stop()
	}
	if c.uac != nil {
		c.uac.guard.Reset(transaction.Timeout)
	}
	for _, l := range c.legs {
		l.pending.Close()
	}
	if c.emergency.isECall() {
		c.emergency.ended, c.table.lastECall = c.agent.Date(), c.emergency
	}
	c.emit(event.Ended, detail)
}

// forget takes an ended call out of the table. Its INVITE stays open for 64*T1, since the 2xx of another fork
// still needs ACK and BYE (RFC 3261 13.2.2.4).
func (c *Call) forget() {
	c.table.calls = slices.DeleteFunc(c.table.calls, func(other *Call) bool { return other == c })
}

// abandon drops the call with no signalling.
func (c *Call) abandon(detail string) {
	if inv := c.uas; inv != nil {
		inv.tx.Close()
		inv.close()
	}
	c.update = nil
	c.end(detail)
	if inv := c.uac; inv != nil {
		inv.close()
		inv.request.Close()
	}
	for _, r := range c.byes {
		r.Close()
	}
	c.answered.Close()
	c.forget()
}
