package call

import (
	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// leg is one dialog of a call, with its own offers and answers.
type leg struct {
	call    *Call
	dialog  dialog.Dialog
	session offer.Session
	// pending is our PRACK, UPDATE or INFO. They go one at a time, so that loss cannot reorder them.
	pending       *ua.Request
	pendingOffers bool // it carries an offer

	// Of the responses to our INVITE:
	described bool           // one had the SDP answer
	rseq      uint32         // of the last reliable one
	duePRACKs []message.RAck // not sent yet
	early     earlyDialog
	over      bool // a 199 has ended this early dialog
	// owesLocation is set when a response has shown that the callee is a PSAP.
	owesLocation bool
}

// response starts a response in the dialog. One that carries precondition lines requires them (TS 24.229 5.1.4.1).
func (l *leg) response(tx *ua.Server, status int, description []byte) *message.Message {
	request, m := tx.Request, tx.TaggedResponse(status, l.dialog.LocalTag)
	if status > 100 && status < 300 && (request.Method == sip.INVITE || request.Method == sip.UPDATE) {
		m.Copy(request, "Record-Route").Add("Contact", l.call.contact())
	}
	if status > 100 && status < 300 && request.Has("Recv-Info") {
		m.Add("Recv-Info", l.call.emergency.infoPackages()) // RFC 6086 5.2.3
	}
	if l.call.link.Anonymous {
		m.Add("Privacy", "id") // TS 24.608 4.5.2.12
	}
	if description != nil {
		m.SetBody(message.SDPType, description)
		if l.session.UsesPreconditions() {
			m.Add("Require", ua.PreconditionTag)
		}
	}
	return m
}

// send sends a request other than INVITE or BYE. done gets the final response.
func (l *leg) send(method sip.RequestMethod, fill, done func(*message.Message)) {
	c := l.call
	l.pending = &ua.Request{Link: c.link, Dialog: &l.dialog, Method: method}
	l.pending.Fill = func(m *message.Message) {
		fill(m)
		c.timer.declare(m)
		l.pendingOffers = m.Get("Content-Type") == message.SDPType
	}
	l.pending.OnResponse = func(m *message.Message) {
		if m.Status >= 200 {
			l.pending, l.pendingOffers = nil, false
			if m.Succeeded() {
				l.early.authorise(m)
			}
			done(m)
			c.advance()
		}
	}
	l.pending.Send()
}

// sendNext sends the next request that is due in the dialog, if it is free to.
func (l *leg) sendNext() {
	switch c := l.call; {
	case l.pending != nil:
	case len(l.duePRACKs) > 0:
		l.sendPrack()
	case l.owesLocation && !l.over:
		l.sendLocation()
	case c.emergency.hasReply() && c.state == confirmed:
		l.sendReplyToPSAP()
	case !l.mayOffer():
	case c.inviting():
		if l.session.OwesConfirmation() || c.reason != "" && c.state == early {
			l.sendUpdate(l.newOffer(l.session.State()))
		}
	default:
		l.modifySession()
	}
}

// isFreeForOffer reports whether an UPDATE or a PRACK may bring an offer now, or else refuses the request.
func (l *leg) isFreeForOffer(tx *ua.Server) bool {
	switch c := l.call; {
	case l.session.Offering():
		tx.Reply(491)
	case !l.session.Stable() || c.update != nil || c.uas != nil && !c.uas.described:
		tx.AskToRetry()
	default:
		return true
	}
	return false
}

// takeOffer reads the offer of an UPDATE or a PRACK.
func (l *leg) takeOffer(m *message.Message) *offer.Refusal {
	c := l.call
	if refusal := l.session.Receive(c.agent.Fault.Offer(m.SDP())); refusal != nil {
		return refusal
	}
	// These requests cannot wait for the user, and nobody else may turn the camera on.
	if c.state == confirmed && l.session.Adds(video) && !c.table.options.AutoAnswer {
		l.session.DeclineVideo()
	}
	return nil
}

// refusalOf is the failure response to an offer.
func (l *leg) refusalOf(tx *ua.Server, refusal offer.Refusal) *message.Message {
	m := l.response(tx, refusal.Status, nil)
	if refusal.Description != nil {
		m.SetBody(message.SDPType, refusal.Description)
	}
	return m
}

// takeAnswer ends the call if that is no answer that the phone can use.
func (l *leg) takeAnswer(description []byte) bool {
	err := l.session.TakeAnswer(description)
	if err != nil {
		l.call.hangUp(badAnswer(err))
	}
	return err == nil
}

func (l *leg) onOptions(tx *ua.Server) { tx.DescribePhone(l.call.link) }
