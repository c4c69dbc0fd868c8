package session

import (
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// postambleLimit is how long the SS tries to release what a case left up. Four retransmissions fit.
const postambleLimit = 8 * time.Second

// postamble releases whatever is still up once the verdict stands.
type postamble struct{ *Session }

func (p postamble) begin() {
	p.UE.Sequence.Phase = sequencer.Postamble
	p.after(postambleLimit, func() {
		p.Record.Remark("the UE did not complete the release after the case")
		p.finish()
	})
	p.carryOn()
}

// carryOn sends what is next, and ends the session when nothing is left. It is called again after each message.
func (p postamble) carryOn() {
	q := p.UE.Sequence
	for q.Phase == sequencer.Postamble && p.sendNext() {
	}
	if q.Find(p.isOpen) == nil {
		p.finish()
	}
}

// isOpen reports whether a message of the release still awaits the UE's reply.
func (p postamble) isOpen(r *sequencer.StepRun) bool {
	if r.NeedsAck() { // the SS does not wait out the ACK that a case has already timed out on
		return !r.InSequence() || !p.UE.Sequence.Aborted()
	}
	return r.Client != nil && !r.Settled && (r.Method() == sip.Bye || r.Method() == sip.Invite && isCancelled(r))
}

func isCancelled(invite *sequencer.StepRun) bool {
	return invite.Dialog != nil && invite.Dialog.Call != nil && invite.Dialog.Call.Cancelled
}

// sendNext sends one message, and reports whether there was one to send.
func (p postamble) sendNext() bool {
	q := p.UE.Sequence
	if r := q.Find(func(r *sequencer.StepRun) bool { return r.Server != nil && !r.Settled }); r != nil {
		p.sender.Reply(r, finalStatus(r))
		return true
	}
	if r := q.Find(func(r *sequencer.StepRun) bool { return !r.FromSS() && r.NeedsAck() }); r != nil {
		p.sender.Follow(r, sip.Ack)
		return true
	}
	for _, c := range p.UE.Dialogs.Calls {
		if p.release(c) {
			return true
		}
	}
	return false
}

// release tries once to end a call, and reports whether it had to.
func (p postamble) release(c *dialog.Call) bool {
	switch {
	case c.Released || !c.Live():
		return false
	case c.Confirmed():
		c.Released = true
		p.sender.Within(c.Dialog, sip.Bye)
		return true
	}
	invite := p.UE.InviteOf(c)
	if c.MO || invite.Settled || !c.Proceeding || c.Cancelled {
		return false
	}
	c.Cancelled = true
	p.sender.Follow(invite, sip.Cancel)
	return true
}

// finalStatus is the response to a request of the UE that the case left open.
func finalStatus(r *sequencer.StepRun) int {
	switch r.Method() {
	case sip.Bye, sip.Cancel, sip.Prack:
		return 200
	case sip.Invite:
		if isCancelled(r) {
			return 487
		}
	}
	return 480
}
