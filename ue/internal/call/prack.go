package call

import (
	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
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
		l.takeAnswer(m)
	case m.SDP() == nil:
		tx.Reply(200)
	case l.takeOffer(tx):
		tx.Respond(l.response(tx, 200, l.session.Answer()))
	}
}

// crossingPRACK is the one that was still due when we last refused an INVITE. It may yet come (RFC 3262 3),
// and a 481 would make the peer end the call.
type crossingPRACK struct {
	dialog  dialog.Dialog
	rack    message.RAck
	answers bool // its SDP is an answer, not an offer
}

func (x *crossingPRACK) is(m *message.Message) bool {
	if m.Method != sip.PRACK {
		return false
	}
	rack, found := m.RAck()
	return found && rack == x.rack && x.dialog.Has(m)
}

// answer refuses an offer, which would build on the INVITE that failed.
func (x *crossingPRACK) answer(tx *ua.Server) {
	status := 200
	if tx.Request.SDP() != nil && !x.answers {
		status = 488
	}
	*x = crossingPRACK{}
	tx.Reply(status)
}
