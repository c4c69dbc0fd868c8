package call

import (
	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// sendPrack acknowledges a reliable provisional response. A phone that reports its bearer in PRACK waits a moment for it.
func (l *leg) sendPrack() {
	var o localOffer
	if l.call.agent.UE.Choices.OfferInPRACK && l.described {
		if l.call.media.bearerIsNear() {
			return
		}
		if l.mayOffer() && l.session.OwesConfirmation() {
			o = l.newOffer(l.session.State())
		}
	}
	rack := l.duePRACKs[0].String()
	l.duePRACKs = l.duePRACKs[1:]
	l.send(sip.PRACK, func(m *message.Message) {
		m.Add("RAck", rack)
		if o.fill(m); o.description != nil && l.session.UsesPreconditions() {
			m.AddToken("Require", ua.PreconditionTag) // TS 24.229 5.1.3.1
		}
	}, func(m *message.Message) {
		if o.description != nil {
			l.offerAnswered(o, false, m)
		}
	})
}

// onPrack takes a PRACK, which may have the answer to our offer or an offer of its own (RFC 3262 5).
func (l *leg) onPrack(tx *ua.Server) {
	inv, m := l.call.uas, tx.Request
	if rack, _ := m.RAck(); inv == nil || !tx.RefersTo(inv.tx) || !inv.awaitsPRACK || rack.RSeq != inv.rseq {
		tx.Reply(481)
		return
	}
	inv.awaitsPRACK = false
	switch {
	case inv.offerless && l.session.Offering() && l.pending == nil:
		tx.Reply(200)
		l.takeAnswer(m.SDP())
	case m.SDP() == nil:
		tx.Reply(200)
	case l.isFreeForOffer(tx):
		if refusal := l.answerInPRACK(tx); refusal != nil {
			inv.refuseOffer(*refusal)
		}
	}
}

// answerInPRACK answers the offer of a PRACK, which gets a 2xx even if the phone can take none of it (RFC 3262 3).
func (l *leg) answerInPRACK(tx *ua.Server) *offer.Refusal {
	refusal := l.takeOffer(tx.Request)
	if refusal != nil {
		declineOffer(tx, &l.session)
	} else {
		tx.Respond(l.response(tx, 200, l.session.Answer()))
	}
	return refusal
}

// declineOffer sends a 200 whose answer refuses every stream (RFC 3264 6).
func declineOffer(tx *ua.Server, session *offer.Session) {
	m := tx.Response(200)
	if answer := session.Decline(tx.Request.SDP()); answer != nil {
		m.SetBody(message.SDPType, answer)
	}
	tx.Respond(m)
}

// crossingPRACK is the one that was still due when we last refused an INVITE. It may yet come (RFC 3262 3),
// and a 481 would make the peer end the call.
type crossingPRACK struct {
	dialog  dialog.Dialog
	rack    message.RAck
	answers bool // its SDP is an answer, not an offer
	session offer.Session
}

func (x *crossingPRACK) is(m *message.Message) bool {
	if m.Method != sip.PRACK {
		return false
	}
	rack, found := m.RAck()
	return found && rack == x.rack && x.dialog.Has(m)
}

// answer accepts the PRACK. l is its dialog, if the call has outlived the INVITE: an offer is then an exchange of its own.
func (x *crossingPRACK) answer(tx *ua.Server, l *leg) {
	offers, ended := tx.Request.SDP() != nil && !x.answers, x.session
	*x = crossingPRACK{}
	switch {
	case !offers:
		tx.Reply(200)
	case l == nil || l.call.state == terminated:
		declineOffer(tx, &ended)
	case l.isFreeForOffer(tx):
		l.answerInPRACK(tx)
		l.call.advance()
	}
}
