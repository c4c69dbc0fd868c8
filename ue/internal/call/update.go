package call

import (
	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

func (l *leg) sendUpdate(o localOffer) {
	c := l.call
	standalone := !c.inviting()
	l.send(sip.UPDATE, func(m *message.Message) {
		m.Add("Contact", c.contact()).Add("Supported", c.supported())
		if standalone {
			c.timer.fillRequest(m)
		} else if l.session.UsesPreconditions() {
			m.AddToken("Require", ua.PreconditionTag) // TS 24.229 5.1.3.1
		}
		o.fill(m)
	}, func(m *message.Message) {
		if m.Succeeded() {
			l.dialog.Retarget(m)
		}
		if (m.Status == 405 || m.Status == 501) && standalone {
			c.noUpdate = true
			l.withdraw(o)
			return
		}
		l.offerAnswered(o, standalone, m)
	})
}

// onUpdate takes the peer's UPDATE (RFC 3311 5.2).
func (l *leg) onUpdate(tx *ua.Server) {
	c := l.call
	switch tooShort := screenInterval(c.agent.UE, tx); {
	case c.update != nil:
		tx.AskToRetry()
	case tooShort != nil:
		tx.Respond(tooShort)
	case tx.Request.SDP() == nil:
		l.confirmUpdate(tx, nil)
	case l.isFreeForOffer(tx):
		if refusal := l.takeOffer(tx.Request); refusal != nil {
			tx.Respond(l.refusalOf(tx, *refusal))
		} else {
			c.update = tx
		}
	}
}

// answerUpdate answers the offer of an UPDATE. A bearer that is about to come is worth waiting for.
func (c *Call) answerUpdate() {
	tx := c.update
	if tx == nil || c.media.bearerIsNear() {
		return
	}
	c.update = nil
	l := c.table.findLeg(tx.Request)
	if l == nil {
		tx.Reply(481)
		return
	}
	before := l.session.State()
	l.confirmUpdate(tx, l.session.Answer())
	if c.state == confirmed {
		c.reconcile(before)
	}
}

func (l *leg) confirmUpdate(tx *ua.Server, answer []byte) {
	m := l.response(tx, 200, answer)
	if !l.call.inviting() {
		l.call.timer.answer(tx.Request, m)
	}
	l.dialog.Retarget(tx.Request)
	l.early.authorise(tx.Request)
	tx.Respond(m)
}

// terminateUpdate ends an UPDATE whose offer can no longer be answered.
func (c *Call) terminateUpdate() {
	if c.update != nil {
		c.update.Reply(487)
		c.update = nil
	}
}
