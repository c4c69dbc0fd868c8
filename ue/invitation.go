package ue

import (
	"errors"
	"strconv"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

// invitation is an INVITE of the peer: the first, or a re-INVITE.
type invitation struct {
	tx      *transaction.Server
	first   bool
	earlier offer.Session // to go back to
	guard   *clock.Timer

	offerless bool // so our description is the offer
	reliable  bool // the peer supports 100rel
	adds      bool // a stream, whose preconditions come before the 200
	asksUser  bool

	described    bool // our description has been sent
	rseq         uint32
	awaitsPRACK  bool
	alerted      bool
	accepted     bool
	declineVideo bool
}

func lists(m *sip.Message, tag string) bool {
	return m.HasToken("Supported", tag) || m.HasToken("Require", tag)
}

// invited takes an INVITE that starts a call.
func (p *Phone) invited(tx *transaction.Server) {
	m, l := tx.Request.Message, p.linkBack(tx.Request)
	if refusal := p.screenCall(m, l); refusal != nil {
		tx.Respond(refusal)
		return
	}
	c := p.newCall(l, p.ue.Preconditions && lists(m, preconditionTag) && lists(m, reliableTag))
	c.legs = []*leg{{dialog: dialog.Accept(m, p.token()), session: c.newSession()}}
	c.takeInvite(c.leg(), tx, true)
	c.advance()
}

func (p *Phone) screenCall(m *sip.Message, l link) *sip.Builder {
	switch c := p.call; {
	case p.switchingOff || p.off || p.setup.PCSCF.IsValid() && !l.registration.registered() && !l.registration.busy():
		return p.response(m, 480)
	case c != nil && !c.outgoing && c.leg().dialog.CallID == m.CallID() && c.leg().dialog.RemoteTag == m.From().Tag():
		return p.response(m, 482) // the same INVITE by another path (RFC 3261 8.2.2.2)
	case c != nil:
		return p.response(m, 486)
	case m.HasToken("Require", preconditionTag) && !lists(m, reliableTag):
		return p.response(m, 421).Add("Require", reliableTag)
	default:
		return p.screenInterval(m)
	}
}

// reinvited takes a re-INVITE, or says why it must wait (RFC 3261 14.2).
func (c *call) reinvited(l *leg, tx *transaction.Server) {
	p, m := c.phone, tx.Request.Message
	switch tooShort := p.screenInterval(m); {
	case c.attempt != nil || l.session.Offering():
		p.respond(tx, 491)
	case c.inviting() || !l.session.Stable():
		c.askToRetry(tx)
	case tooShort != nil:
		tx.Respond(tooShort)
	default:
		if c.invitation != nil { // the ACK is lost or late, but the peer has the 200 (RFC 5407 3.1.4)
			c.invitation.tx.StopRetransmitting()
			c.closeInvitation()
		}
		c.takeInvite(l, tx, false)
	}
}

func (c *call) askToRetry(tx *transaction.Server) {
	const longest = 10 // seconds
	tx.Respond(c.phone.response(tx.Request.Message, 500).Add("Retry-After", strconv.Itoa(c.phone.random.IntN(longest+1))))
}

func (c *call) takeInvite(l *leg, tx *transaction.Server, first bool) {
	p, m := c.phone, tx.Request.Message
	inv := &invitation{tx: tx, first: first, earlier: l.session, offerless: description(m) == nil, reliable: lists(m, reliableTag)}
	limit, status := answerTime, notAnswered.status
	if expires, stated := seconds(m.Get("Expires")); stated && expires < limit {
		limit, status = expires, 487 // RFC 3261 13.3.1
	}
	inv.guard = p.loop.After(limit, func() {
		c.refuse(status, notAnswered.detail)
		c.advance()
	})
	tx.OnTimeout = func(*sip.Message) { c.neverAcknowledged(inv) }
	c.invitation = inv
	c.learnMethods(m)
	if p.ue.Choices.Send100 {
		p.respond(tx, 100)
	}
	if !inv.offerless {
		if refusal := l.session.Receive(p.setup.Fault.Offer(description(m))); refusal != nil {
			c.refuse(refusal.Status, refusal.Cause)
			return
		}
	}
	inv.asksUser = first || l.session.Adds(video)
	inv.adds = inv.asksUser || l.session.Adds(audio)
	inv.accepted = !inv.asksUser || p.setup.autoAnswer
}

func (c *call) closeInvitation() {
	c.invitation.guard.Stop()
	c.invitation = nil
}

// refuse gives the peer's INVITE a failure response. After a re-INVITE the call goes on as it was.
func (c *call) refuse(status int, detail string) {
	inv, l := c.invitation, c.leg()
	b := c.response(l, inv.tx.Request.Message, status, nil)
	if status == noBearer.status && inv.described {
		b.SetBody(sip.SDPType, l.session.Failure())
	}
	inv.tx.Respond(b)
	if inv.awaitsPRACK {
		c.phone.crossing = crossingPRACK{l.dialog, sip.RAck{RSeq: inv.rseq, CSeq: inv.tx.Request.Message.CSeq()}, inv.offerless}
	}
	c.closeInvitation()
	if inv.first {
		c.end(detail)
		return
	}
	if c.update != nil {
		c.phone.respond(c.update, 487)
		c.update = nil
	}
	if inv.described || !l.session.Offering() {
		l.undo(&inv.earlier)
	}
}

// neverAcknowledged follows a response whose PRACK or ACK did not come (RFC 3262 3, RFC 3261 13.3.1.4).
func (c *call) neverAcknowledged(inv *invitation) {
	if c.invitation != inv {
		return
	}
	if inv.tx.Answered() {
		c.closeInvitation()
		c.hangUp(unacknowledged)
	} else {
		c.refuse(unacknowledged.status, unacknowledged.detail)
	}
	c.advance()
}

func (c *call) undecided() bool {
	return c.invitation != nil && c.invitation.asksUser && !c.invitation.accepted
}

func (c *call) accept() error {
	if !c.undecided() {
		return errors.New("nothing is waiting to be accepted")
	}
	c.invitation.accepted = true
	return nil
}

// reject turns down a call that is not answered yet, even our own, or the video that the peer wants to add.
func (c *call) reject() error {
	switch {
	case c.state == early:
		c.hangUp(rejected)
	case c.undecided():
		c.invitation.accepted, c.invitation.declineVideo = true, true
	default:
		return errors.New("nothing is waiting to be rejected")
	}
	return nil
}

// advanceInvitation sends the responses that are due: 183, 180 once preconditions are met, and 200 once the user agrees.
func (c *call) advanceInvitation() {
	inv := c.invitation
	if inv == nil || inv.tx.Answered() || c.farewell != nil {
		return
	}
	l := c.leg()
	if !inv.described && c.answerPlace(inv) == config.In183 {
		c.sendProvisional(inv, 183, true, c.describe(inv))
	}
	if inv.described && inv.adds && !inv.declineVideo && !l.session.Met() {
		return
	}
	if !inv.alerted && !c.alert(inv) {
		return
	}
	if inv.accepted && !inv.awaitsPRACK && c.update == nil {
		c.sendOK(inv)
	}
}

// answerPlace is the response that carries our description.
func (c *call) answerPlace(inv *invitation) config.AnswerPlace {
	ue, session := c.phone.ue, &c.leg().session
	place := ue.Choices.Answer
	switch {
	case !inv.reliable || !inv.adds:
		return config.In200
	case !session.Met() || inv.offerless && c.preconditions:
		return config.In183
	case !inv.first:
		return config.In200
	case place == config.In183 && (ue.Access != config.Fixed || session.UsesPreconditions()):
		return config.In183
	case !ue.Choices.Send180:
		return config.In200
	case place == config.In183:
		return config.In180 // a fixed line has no bearer that an answer ahead of the ringing would set up
	case inv.offerless && c.ringsReliably(inv):
		return config.In180 // the first reliable response has the offer (RFC 3262 5)
	default:
		return place
	}
}

func (c *call) ringsReliably(inv *invitation) bool {
	return inv.reliable && c.phone.ue.Choices.Reliable180 || inv.tx.Request.Message.HasToken("Require", reliableTag)
}

// describe writes our answer, or the offer that the INVITE lacked.
func (c *call) describe(inv *invitation) []byte {
	session := &c.leg().session
	inv.described = true
	if inv.offerless {
		return session.OfferInResponse(session.State())
	}
	if inv.declineVideo {
		session.DeclineVideo()
	}
	return session.Answer()
}

// alert rings, and reports whether it did: the 180 may have to wait for the PRACK of the 183.
func (c *call) alert(inv *invitation) bool {
	p, m := c.phone, inv.tx.Request.Message
	if inv.awaitsPRACK && (!p.ue.Choices.EagerRinging || c.ringsReliably(inv) || inv.offerless) {
		return false
	}
	inv.alerted = true
	switch {
	case inv.first:
		if !inv.described && c.answerPlace(inv) == config.In180 {
			c.sendProvisional(inv, 180, true, c.describe(inv))
		} else if p.ue.Choices.Send180 {
			c.sendProvisional(inv, 180, c.ringsReliably(inv), nil)
		}
		p.emit(IncomingCall, m.From().URI.String())
	case inv.asksUser:
		p.emit(IncomingVideo, "")
	}
	return true
}

func (c *call) sendProvisional(inv *invitation, status int, reliably bool, description []byte) {
	l := c.leg()
	b := c.response(l, inv.tx.Request.Message, status, description).Add("Allow", allow)
	if description == nil && l.session.UsesPreconditions() {
		b.Add("Require", preconditionTag)
	}
	if reliably {
		c.retarget(inv)
		if inv.rseq == 0 {
			inv.rseq = c.phone.random.Uint32N(1 << 16)
		}
		inv.rseq++
		inv.awaitsPRACK = true
		addToken(b, "Require", reliableTag)
		b.Add("RSeq", strconv.FormatUint(uint64(inv.rseq), 10))
	}
	inv.tx.Respond(b)
	c.media.reserve()
}

// retarget follows the Contact of an INVITE at its first reliable response only: an UPDATE may move it after that.
func (c *call) retarget(inv *invitation) {
	if !inv.first && inv.rseq == 0 {
		c.leg().dialog.Retarget(inv.tx.Request.Message)
	}
}

func (c *call) sendOK(inv *invitation) {
	l, m := c.leg(), inv.tx.Request.Message
	var description []byte
	if !inv.described {
		description = c.describe(inv)
	}
	b := c.response(l, m, 200, description).Add("Allow", allow).Add("Supported", c.supported())
	c.timer.answer(m, b)
	inv.tx.Respond(b)
	inv.guard.Stop()
	c.retarget(inv)
	c.reconcile(inv.earlier.State())
	if inv.declineVideo {
		c.wish.Video = false // if our answer went ahead of the user's choice, a new offer removes the video
	}
	if inv.first {
		c.establish()
	}
}

// acknowledged takes an ACK, which has the answer if our 200 had the offer.
func (c *call) acknowledged(l *leg, ack *sip.Message) {
	inv := c.invitation
	if inv == nil || !inv.tx.Answered() || ack.CSeq().Number != inv.tx.Request.Message.CSeq().Number {
		return
	}
	c.closeInvitation()
	if before := l.session.State(); inv.offerless && inv.rseq == 0 && c.takeAnswer(l, ack) {
		c.reconcile(before)
	}
}
