package ue

import (
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/ue/internal/dialog"
)

// pracked takes a PRACK, which may have the answer to our offer or an offer of its own (RFC 3262 5).
func (c *call) pracked(l *leg, tx *transaction.Server) {
	inv, m := c.invitation, tx.Request.Message
	if rack, _ := m.RAck(); inv == nil || tx.Invite != inv.tx || !inv.awaitsPRACK || rack.RSeq != inv.rseq {
		c.phone.respond(tx, 481)
		return
	}
	inv.awaitsPRACK = false
	switch {
	case inv.offerless && l.session.Offering() && l.pending == nil:
		c.phone.respond(tx, 200)
		c.takeAnswer(l, m)
	case description(m) == nil:
		c.phone.respond(tx, 200)
	case c.takeOffer(l, tx):
		tx.Respond(c.response(l, m, 200, l.session.Answer()))
	}
}

// crossingPRACK is the one that was still due when we last refused an INVITE. It may yet come (RFC 3262 3),
// and a 481 would make the peer end the call.
type crossingPRACK struct {
	dialog  dialog.Dialog
	rack    sip.RAck
	answers bool // its SDP is an answer, not an offer
}

func (x *crossingPRACK) is(m *sip.Message) bool {
	rack, found := m.RAck()
	return m.Method == sip.Prack && found && rack == x.rack && x.dialog.Has(m)
}

// prackedLate refuses an offer, which would build on the INVITE that failed.
func (p *Phone) prackedLate(tx *transaction.Server) {
	status := 200
	if description(tx.Request.Message) != nil && !p.crossing.answers {
		status = 488
	}
	p.crossing = crossingPRACK{}
	p.respond(tx, status)
}
