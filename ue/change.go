package ue

import (
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

// maxRetries is how often in a row a change is tried again, as after glare.
const maxRetries = 10

// proposal is an offer of ours. The zero proposal stands for a request without one.
type proposal struct {
	wish        offer.Wish
	description []byte
	reason      string
}

func (c *call) propose(l *leg, wish offer.Wish) proposal {
	reason := c.reason
	c.reason = ""
	return proposal{wish: wish, description: l.session.Offer(wish), reason: reason}
}

func (p proposal) fill(b *sip.Builder) {
	if p.reason != "" {
		b.Add("Reason", p.reason)
	}
	if p.description != nil {
		b.SetBody(sip.SDPType, p.description)
	}
}

// sendNext sends the next request that a dialog owes, if it is free to.
func (c *call) sendNext(l *leg) {
	switch {
	case l.pending != nil:
	case len(l.owedPRACKs) > 0:
		c.prack(l)
	case c.emergency.owesReply() && c.state == established:
		c.sendReply(l)
	case !c.mayOffer(l):
	case c.inviting():
		if l.session.OwesConfirmation() || c.reason != "" && c.state == early {
			c.sendUpdate(l, c.propose(l, l.session.State()))
		}
	default:
		c.sendChange(l)
	}
}

// mayOffer applies RFC 3261 14.1 and RFC 3311 5.1.
func (c *call) mayOffer(l *leg) bool {
	inv := c.invitation
	return l.session.Agreed() && l.session.Stable() && !c.pause.Pending() && c.farewell == nil &&
		(inv == nil || inv.described && !inv.awaitsPRACK && !inv.tx.Answered())
}

// sendChange brings an established call nearer to what the user wants.
func (c *call) sendChange(l *leg) {
	state := l.session.State()
	holdOnly := c.reason == "" && c.wish.Video == state.Video && c.wish.NoSpeech == state.NoSpeech
	changed := c.wish != state || c.reason != ""
	choices := &c.phone.ue.Choices
	byUpdate := !c.noUpdate && (!changed || holdOnly && choices.HoldByUpdate)
	switch offers := changed || l.session.OwesConfirmation(); {
	case !offers && !c.timer.due:
	case !byUpdate, !offers && choices.RefreshByInvite:
		c.invite(l, false)
	case offers:
		c.sendUpdate(l, c.propose(l, c.wish))
	default:
		c.sendUpdate(l, proposal{})
	}
}

// prack acknowledges a reliable provisional response. A phone that reports its bearer in PRACK waits a moment for it.
func (c *call) prack(l *leg) {
	var change proposal
	if c.phone.ue.Choices.OfferInPRACK && l.described {
		if c.media.bearerIsNear() {
			return
		}
		if c.mayOffer(l) && l.session.OwesConfirmation() {
			change = c.propose(l, l.session.State())
		}
	}
	rack := l.owedPRACKs[0].String()
	l.owedPRACKs = l.owedPRACKs[1:]
	c.send(l, sip.Prack, func(b *sip.Builder) {
		b.Add("RAck", rack)
		if change.fill(b); change.description != nil {
			addToken(b, "Require", preconditionTag)
		}
	}, func(m *sip.Message) {
		if change.description != nil {
			c.changeAnswered(l, change, false, m)
		}
	})
}

func (c *call) sendUpdate(l *leg, change proposal) {
	standalone := !c.inviting()
	c.send(l, sip.Update, func(b *sip.Builder) {
		b.Add("Contact", c.contact()).Add("Supported", c.supported())
		if standalone {
			c.timer.fillRequest(b)
		} else if l.session.UsesPreconditions() {
			addToken(b, "Require", preconditionTag) // TS 24.229 5.1.3.1
		}
		change.fill(b)
	}, func(m *sip.Message) {
		if succeeded(m) {
			l.dialog.Retarget(m)
		}
		if (m.Status == 405 || m.Status == 501) && standalone {
			c.noUpdate = true
			c.withdraw(l, change)
			return
		}
		c.changeAnswered(l, change, standalone, m)
	})
}

// send sends a PRACK, UPDATE or INFO. done gets the final response.
func (c *call) send(l *leg, method string, fill func(*sip.Builder), done func(*sip.Message)) {
	complete := func(b *sip.Builder) {
		fill(b)
		c.timer.declare(b)
		l.pendingOffers = b.Get("Content-Type") == sip.SDPType
	}
	l.pending = &request{link: c.link, dialog: &l.dialog, method: method, fill: complete, onResponse: func(m *sip.Message) {
		if m.Status >= 200 {
			l.pending, l.pendingOffers = nil, false
			done(m)
			c.advance()
		}
	}}
	l.pending.send()
}

// changeAnswered takes the final response to an UPDATE, or to a PRACK with an offer.
func (c *call) changeAnswered(l *leg, change proposal, standalone bool, m *sip.Message) {
	if !succeeded(m) {
		c.withdraw(l, change)
		c.changeRefused(l, change, m)
		return
	}
	c.retries = 0
	if standalone {
		c.timer.takeResponse(m)
	}
	if change.description != nil && l.session.Offering() && c.takeAnswer(l, m) && standalone {
		c.reconcile(change.wish)
	}
}

// undo takes back what a failed re-INVITE had agreed. An offer of ours in an UPDATE or PRACK that crossed the failure
// is an exchange of its own: the peer may still answer it, and a new offer must then undo that too (RFC 6141 3.4).
func (l *leg) undo(earlier *offer.Session) {
	if l.session.Restore(earlier); !l.pendingOffers {
		l.session.Drop()
	}
}

func (c *call) withdraw(l *leg, change proposal) {
	if change.description != nil && l.session.Offering() {
		l.session.Drop()
	}
}

// changeRefused decides between trying again, doing without, and ending the call.
func (c *call) changeRefused(l *leg, change proposal, m *sip.Message) {
	wait, again := c.retryTime(m)
	switch {
	case again && c.retries < maxRetries:
		c.retries++
		c.pause.Reset(wait)
		if c.reason == "" {
			c.reason = change.reason
		}
	case c.state == early && len(c.legs) > 1:
		c.dropLeg(l)
	case m.Status == 481 && c.state == established:
		c.hangUp(cause{detail: "the peer no longer knows the call", status: 487}) // RFC 3261 12.2.1.2
	case m.Status == 408 || c.state == early || l.session.OwesConfirmation() || change.reason != "":
		c.hangUp(cause{detail: "a request in the call failed: " + outcome(m), status: 500})
	default:
		c.retries, c.timer.due = 0, false
		if change.description != nil {
			c.reconcile(change.wish)
		}
		c.phone.emit(Error, "the peer refused a change to the call: "+outcome(m))
	}
	c.link.registration.restoreAfter(m)
}

// retryTime is how long to wait before a refused request may be sent again, if it may.
func (c *call) retryTime(m *sip.Message) (time.Duration, bool) {
	const unit = 10 * time.Millisecond
	between := func(low, high int) time.Duration { return time.Duration(low+c.phone.random.IntN(high-low+1)) * unit }
	switch wait, stated := seconds(m.Get("Retry-After")); {
	case m.Status == 491 && c.outgoing: // RFC 3261 14.1: we chose the Call-ID
		return between(210, 400), true
	case m.Status == 491:
		return between(0, 200), true
	case m.Status == 500 && stated:
		return wait, wait <= answerTime
	default:
		return 0, c.timer.lengthen(m)
	}
}
