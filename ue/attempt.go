package ue

import (
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

// maxOwedPRACKs may wait for their turn in one dialog.
const maxOwedPRACKs = 64

// attempt is an INVITE of ours: the first, or a re-INVITE.
type attempt struct {
	request *request
	first   bool
	// leg sent it. That of a first INVITE is no dialog, but what each fork starts from.
	leg     *leg
	losers  []*leg // the forks that were still early at the first 2xx
	change  proposal
	earlier offer.Session // to go back to
	rang    bool
	guard   *clock.Timer
}

func (c *call) invite(l *leg, first bool) {
	a := &attempt{first: first, leg: l, earlier: l.session}
	a.change = c.propose(l, c.wish)
	l.described, l.rseq = false, 0
	a.request = &request{link: c.link, dialog: &l.dialog, method: sip.Invite}
	a.request.fill = func(b *sip.Builder) {
		b.Add("Contact", c.contact()).Add("Allow", allow).Add("Supported", c.supported())
		c.timer.fillRequest(b)
		a.change.fill(b)
		if first {
			c.fillFirstInvite(b, a.change.wish.Video)
		}
	}
	a.request.onResponse = func(m *sip.Message) {
		c.inviteResponse(a, m)
		c.advance()
	}
	if first {
		a.request.onResend = c.dropForks
	}
	a.guard = c.phone.loop.After(answerTime, c.giveUp)
	c.attempt = a
	a.request.send()
}

func (c *call) closeAttempt() *attempt {
	a := c.attempt
	a.guard.Stop()
	c.attempt = nil
	return a
}

// giveUp ends an INVITE that has waited too long for its final response.
func (c *call) giveUp() {
	switch c.state {
	case early:
		c.hangUp(notAnswered)
	case established:
		c.attempt.request.cancel("")
	case ended:
		c.closeAttempt().request.close()
	}
	c.advance()
}

func (c *call) inviteResponse(a *attempt, m *sip.Message) {
	switch {
	case m.Status < 200:
		c.progressed(a, m)
	case a.first && succeeded(m):
		c.answeredBy(a, m)
	case c.attempt != a:
	case a.first:
		c.callRefused(c.closeAttempt(), m)
	case succeeded(m):
		c.closeAttempt()
		a.leg.dialog.Retarget(m)
		a.request.acknowledge(m, &a.leg.dialog)
		a.request.close()
		if c.state != ended {
			c.accepted(a, a.leg, m)
		}
	default:
		c.closeAttempt()
		if c.state != ended {
			a.leg.owedPRACKs = nil
			if a.leg.described || a.leg.session.Offering() {
				a.leg.undo(&a.earlier)
			}
			c.changeRefused(a.leg, a.change, m)
		}
	}
}

// progressed takes a provisional response. Only a reliable one brings the answer (RFC 3262 5).
func (c *call) progressed(a *attempt, m *sip.Message) {
	if m.To().Tag() == "" || m.Status == 100 || c.state == ended {
		return
	}
	l := a.leg
	if a.first {
		if l = c.fork(a.leg, m); l == nil {
			return
		}
	}
	if rseq, numbered := m.RSeq(); numbered && m.IsReliable() {
		if l.rseq != 0 && rseq != l.rseq+1 || len(l.owedPRACKs) == maxOwedPRACKs {
			return // out of order (RFC 3262 4), or a flood
		}
		l.rseq, l.owedPRACKs = rseq, append(l.owedPRACKs, sip.RAck{RSeq: rseq, CSeq: m.CSeq()})
		l.dialog.Retarget(m)
		if !l.described && description(m) != nil {
			l.described = true
			c.takeAnswer(l, m)
		}
	}
	c.learnMethods(m)
	if m.Status == 180 && a.first && !a.rang {
		a.rang = true
		c.phone.emit(Ringing, "")
	}
}

// accepted finishes the exchange of an INVITE that got a 2xx, and reports whether the call can go on.
func (c *call) accepted(a *attempt, l *leg, m *sip.Message) bool {
	if !l.described && !c.takeAnswer(l, m) {
		return false
	}
	c.retries = 0
	c.learnMethods(m)
	c.timer.takeResponse(m)
	c.reconcile(a.change.wish)
	return true
}

// takeAnswer ends the call if the message has no answer that the phone can use.
func (c *call) takeAnswer(l *leg, m *sip.Message) bool {
	err := l.session.TakeAnswer(description(m))
	if err != nil {
		c.hangUp(badAnswer(err))
	}
	return err == nil
}
