package call

import (
	"time"

	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

// maxRetries is how often in a row a change is tried again, as after glare.
const maxRetries = 10

// localOffer is an SDP offer of ours. The zero value stands for a request without one.
type localOffer struct {
	desired     offer.DesiredMedia
	description []byte
	reason      string
}

func (l *leg) newOffer(desired offer.DesiredMedia) localOffer {
	reason := l.call.reason
	l.call.reason = ""
	return localOffer{desired: desired, description: l.session.Offer(desired), reason: reason}
}

func (o localOffer) fill(m *message.Message) {
	if o.reason != "" {
		m.Add("Reason", o.reason)
	}
	if o.description != nil {
		m.SetBody(message.SDPType, o.description)
	}
}

// mayOffer applies RFC 3261 14.1 and RFC 3311 5.1.
func (l *leg) mayOffer() bool {
	c, inv := l.call, l.call.uas
	return !l.over && l.session.Agreed() && l.session.Stable() && !c.pause.Pending() && c.release == nil &&
		(inv == nil || inv.described && !inv.awaitsPRACK && !inv.tx.Answered())
}

// modifySession brings a confirmed call nearer to what the user wants, or refreshes it.
func (l *leg) modifySession() {
	c, state := l.call, l.session.State()
	holdOnly := c.reason == "" && c.desired.Video == state.Video && c.desired.NoSpeech == state.NoSpeech
	changed := c.desired != state || c.reason != ""
	choices := &c.agent.UE.Choices
	byUpdate := !c.noUpdate && (!changed || holdOnly && choices.HoldByUpdate)
	switch offers := changed || l.session.OwesConfirmation(); {
	case !offers && !c.timer.due:
	case !byUpdate, !offers && choices.RefreshByInvite:
		c.sendInvite(l, false)
	case offers:
		l.sendUpdate(l.newOffer(c.desired))
	default:
		l.sendUpdate(localOffer{})
	}
}

// offerAnswered takes the final response to an UPDATE, or to a PRACK with an offer.
// A standalone one was sent outside any INVITE.
func (l *leg) offerAnswered(o localOffer, standalone bool, m *message.Message) {
	c := l.call
	if !m.Succeeded() {
		l.withdraw(o)
		l.offerRefused(o, m)
		return
	}
	c.retries = 0
	if standalone {
		c.timer.takeResponse(m)
	}
	if o.description != nil && l.session.Offering() && l.takeAnswer(m.SDP()) && standalone {
		c.reconcile(o.desired)
	}
}

// undo takes back what a failed re-INVITE had agreed. An offer of ours in an UPDATE or PRACK that crossed the failure
// is an exchange of its own: the peer may still answer it, and a new offer must then undo that too (RFC 6141 3.4).
func (l *leg) undo(earlier *offer.Session) {
	if l.session.Restore(earlier); !l.pendingOffers {
		l.session.Drop()
	}
}

func (l *leg) withdraw(o localOffer) {
	if o.description != nil && l.session.Offering() {
		l.session.Drop()
	}
}

// offerRefused decides between trying again, doing without, and ending the call.
func (l *leg) offerRefused(o localOffer, m *message.Message) {
	c := l.call
	wait, again := l.retryTime(m)
	switch {
	case again && c.retries < maxRetries:
		c.retries++
		c.pause.Reset(wait)
		if c.reason == "" {
			c.reason = o.reason
		}
	case c.state == early && len(c.legs) > 1:
		c.dropLeg(l)
	case m.Status == 481 && c.state == confirmed:
		c.hangUp(requestFailed("the peer no longer knows the call", m)) // RFC 3261 12.2.1.2
	case m.Status == 408 || c.state == early || l.session.OwesConfirmation() || o.reason != "":
		c.hangUp(requestFailed("a request in the call failed: "+m.Outcome(), m))
	default:
		c.retries, c.timer.due = 0, false
		if o.description != nil {
			c.reconcile(o.desired)
		}
		c.emit(event.Error, "the peer refused a change to the call: "+m.Outcome())
	}
	c.link.RequestFailed(m)
}

// retryTime is how long to wait before a refused request may be sent again, if it may.
func (l *leg) retryTime(m *message.Message) (time.Duration, bool) {
	const unit = 10 * time.Millisecond
	c := l.call
	between := func(low, high int) time.Duration { return time.Duration(low+c.agent.Random.IntN(high-low+1)) * unit }
	switch wait, stated := m.Seconds("Retry-After"); {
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
