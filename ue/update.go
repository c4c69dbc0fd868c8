package ue

import "github.com/imsloop/imsloop/internal/proto/transaction"

// updated takes the peer's UPDATE (RFC 3311 5.2).
func (c *call) updated(l *leg, tx *transaction.Server) {
	m := tx.Request.Message
	switch tooShort := c.phone.screenInterval(m); {
	case c.update != nil:
		c.askToRetry(tx)
	case tooShort != nil:
		tx.Respond(tooShort)
	case description(m) == nil:
		c.confirmUpdate(l, tx, nil)
	case c.takeOffer(l, tx):
		c.update = tx
	}
}

// takeOffer reads the offer of an UPDATE or a PRACK, or else refuses the request.
func (c *call) takeOffer(l *leg, tx *transaction.Server) bool {
	switch {
	case l.session.Offering():
		c.phone.respond(tx, 491)
		return false
	case !l.session.Stable() || c.update != nil || c.invitation != nil && !c.invitation.described:
		c.askToRetry(tx)
		return false
	}
	if refusal := l.session.Receive(c.phone.setup.Fault.Offer(description(tx.Request.Message))); refusal != nil {
		c.phone.respond(tx, refusal.Status)
		return false
	}
	// These requests cannot wait for the user, and nobody else may turn the camera on.
	if c.state == established && l.session.Adds(video) && !c.phone.setup.autoAnswer {
		l.session.DeclineVideo()
	}
	return true
}

// answerUpdate answers the offer of an UPDATE. A bearer that is about to come is worth waiting for.
func (c *call) answerUpdate() {
	tx := c.update
	if tx == nil || c.media.bearerIsNear() {
		return
	}
	c.update = nil
	_, l := c.phone.findDialog(tx.Request.Message)
	if l == nil {
		c.phone.respond(tx, 481)
		return
	}
	before := l.session.State()
	c.confirmUpdate(l, tx, l.session.Answer())
	if c.state == established {
		c.reconcile(before)
	}
}

func (c *call) confirmUpdate(l *leg, tx *transaction.Server, answer []byte) {
	m := tx.Request.Message
	b := c.response(l, m, 200, answer)
	if !c.inviting() {
		c.timer.answer(m, b)
	}
	l.dialog.Retarget(m)
	tx.Respond(b)
}
