package call

import (
	"strconv"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// progressInterval keeps proxies from cancelling an INVITE that waits: they want a response every minute (RFC 3261 13.3.1.1).
const progressInterval = 58 * time.Second

// uasInvite is an INVITE of the peer: the initial one, or a re-INVITE.
type uasInvite struct {
	call    *Call
	leg     *leg
	tx      *ua.Server
	initial bool
	earlier offer.Session // to go back to
	guard   *clock.Timer
	remind  *clock.Timer // of the next provisional response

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

// onInvite takes a re-INVITE, or says why it must wait (RFC 3261 14.2).
func (l *leg) onInvite(tx *ua.Server) {
	c := l.call
	switch tooShort := screenInterval(c.agent.UE, tx); {
	case c.uac != nil || l.session.Offering():
		tx.Reply(491)
	case c.inviting() || !l.session.Stable():
		tx.AskToRetry()
	case tooShort != nil:
		tx.Respond(tooShort)
	default:
		if c.uas != nil { // the ACK is lost or late, but the peer has the 200 (RFC 5407 3.1.4)
			c.uas.tx.StopRetransmitting()
			c.uas.close()
		}
		c.takeInvite(tx, false)
	}
}

func (c *Call) takeInvite(tx *ua.Server, initial bool) {
	l, m := c.leg(), tx.Request
	inv := &uasInvite{
		call: c, leg: l, tx: tx, initial: initial, earlier: l.session, offerless: m.SDP() == nil, reliable: m.Supports(ua.ReliableTag),
	}
	limit, status := answerTime, notAnswered.status
	if expires, stated := m.Seconds("Expires"); stated && expires < limit {
		limit, status = expires, 487 // RFC 3261 13.3.1
	}
	inv.guard = c.agent.Loop.After(limit, func() {
		inv.refuse(status, notAnswered.detail)
		c.advance()
	})
	inv.remind = c.agent.Loop.After(progressInterval, inv.showProgress)
	tx.OnTimeout(inv.neverAcknowledged)
	c.uas = inv
	c.learnMethods(m)
	if c.agent.UE.Choices.Send100 {
		tx.Reply(100)
	}
	if !inv.offerless {
		if refusal := l.session.Receive(c.agent.Fault.Offer(m.SDP())); refusal != nil {
			inv.refuseOffer(*refusal)
			return
		}
	}
	inv.asksUser = initial || l.session.Adds(video)
	inv.adds = inv.asksUser || l.session.Adds(audio)
	inv.accepted = !inv.asksUser || c.replaces != nil || c.table.options.AutoAnswer && (!initial || !c.besideAnother)
}

// close takes the INVITE from its call. Its transaction goes on.
func (inv *uasInvite) close() {
	inv.guard.Stop()
	inv.remind.Stop()
	inv.call.uas = nil
}

// refuse sends a failure response. After a re-INVITE the call goes on as it was.
func (inv *uasInvite) refuse(status int, detail string) {
	refusal := offer.Refusal{Status: status, Cause: detail}
	if status == noBearer.status && inv.described {
		refusal.Description = inv.leg.session.Failure()
	}
	inv.refuseOffer(refusal)
}

func (inv *uasInvite) refuseOffer(refusal offer.Refusal) {
	c, l := inv.call, inv.leg
	inv.tx.Respond(l.refusalOf(inv.tx, refusal))
	if inv.awaitsPRACK {
		c.table.crossing = crossingPRACK{l.dialog, message.RAck{RSeq: inv.rseq, CSeq: inv.tx.Request.CSeq}, inv.offerless, l.session}
	}
	if inv.close(); inv.initial {
		c.end(refusal.Cause)
		return
	}
	c.terminateUpdate()
	if inv.described || !l.session.Offering() {
		l.undo(&inv.earlier)
	}
}

// neverAcknowledged follows a response whose PRACK or ACK did not come (RFC 3262 3, RFC 3261 13.3.1.4).
func (inv *uasInvite) neverAcknowledged() {
	c := inv.call
	if c.uas != inv {
		return
	}
	if inv.tx.Answered() {
		inv.close()
		c.hangUp(unacknowledged)
	} else {
		inv.refuse(unacknowledged.status, unacknowledged.detail)
	}
	c.advance()
}

// advance sends the responses that are due: 183, 180 once preconditions are met, and 200 once the user agrees.
func (inv *uasInvite) advance() {
	if inv.tx.Answered() || inv.call.release != nil {
		return
	}
	if !inv.described && inv.answerPlace() == config.In183 {
		inv.sendProvisional(183, true, inv.describe())
	}
	if inv.described && inv.adds && !inv.declineVideo && !inv.leg.session.Met() {
		return
	}
	if !inv.alerted && !inv.alert() {
		return
	}
	if inv.accepted && !inv.awaitsPRACK && inv.call.update == nil {
		inv.sendOK()
	}
}

// answerPlace is the response that carries our description.
func (inv *uasInvite) answerPlace() config.AnswerPlace {
	ue, session := inv.call.agent.UE, &inv.leg.session
	place := ue.Choices.Answer
	switch {
	case !inv.reliable || !inv.adds:
		return config.In200
	case !session.Met() || inv.offerless && inv.call.preconditions:
		return config.In183
	case !inv.initial && ue.Choices.ReInvite183:
		return config.In183
	case !inv.initial:
		return config.In200
	case place == config.In183 && (ue.Access != config.Fixed || session.UsesPreconditions()):
		return config.In183
	case !ue.Choices.Send180:
		return config.In200
	case place == config.In183:
		return config.In180 // a fixed line has no bearer that an answer ahead of the ringing would set up
	case inv.offerless && inv.ringsReliably():
		return config.In180 // the first reliable response has the offer (RFC 3262 5)
	default:
		return place
	}
}

func (inv *uasInvite) ringsReliably() bool {
	return inv.reliable && inv.call.agent.UE.Choices.Reliable180 || inv.tx.Request.HasToken("Require", ua.ReliableTag)
}

// describe writes our answer, or the offer that the INVITE lacked.
func (inv *uasInvite) describe() []byte {
	session := &inv.leg.session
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
func (inv *uasInvite) alert() bool {
	choices := &inv.call.agent.UE.Choices
	if inv.awaitsPRACK && (!choices.EagerRinging || inv.ringsReliably() || inv.offerless) {
		return false
	}
	inv.alerted = true
	switch {
	case inv.initial:
		if !inv.described && inv.answerPlace() == config.In180 {
			inv.sendProvisional(180, true, inv.describe())
		} else if choices.Send180 || inv.call.besideAnother {
			inv.sendProvisional(180, inv.ringsReliably(), nil)
		}
		inv.call.emit(event.IncomingCall, inv.tx.Request.From.URI.String())
		if inv.call.Waiting() {
			inv.call.emit(event.CallWaiting, "")
		}
	case inv.asksUser:
		inv.call.emit(event.IncomingVideo, "")
	}
	return true
}

// showProgress repeats that the phone rings, or that it is still busy with the INVITE.
func (inv *uasInvite) showProgress() {
	if inv.tx.Answered() {
		return
	}
	inv.remind.Reset(progressInterval)
	if inv.awaitsPRACK { // that response is being repeated
		return
	}
	status, reliably := 183, inv.tx.Request.HasToken("Require", ua.ReliableTag)
	if inv.initial && inv.alerted && inv.call.agent.UE.Choices.Send180 {
		status = 180
	}
	var description []byte
	if reliably && inv.offerless && !inv.described { // RFC 3262 5
		description = inv.describe()
	}
	inv.sendProvisional(status, reliably, description)
}

func (inv *uasInvite) sendProvisional(status int, reliably bool, description []byte) {
	c, l := inv.call, inv.leg
	m := l.response(inv.tx, status, description).Add("Allow", c.agent.Allow())
	if description == nil && l.session.UsesPreconditions() {
		m.Add("Require", ua.PreconditionTag)
	}
	if status == 180 && c.besideAnother {
		m.Add("Alert-Info", "<urn:alert:service:call-waiting>") // TS 24.615 4.5.5.3.2
	}
	if reliably {
		inv.retarget()
		if inv.rseq == 0 {
			inv.rseq = c.agent.Random.Uint32N(1 << 16)
		}
		inv.rseq++
		inv.awaitsPRACK = true
		m.AddToken("Require", ua.ReliableTag).Add("RSeq", strconv.FormatUint(uint64(inv.rseq), 10))
	}
	inv.tx.Respond(m)
	c.media.reserve()
}

// retarget follows the Contact of an INVITE at its first reliable response only: an UPDATE may move it after that.
func (inv *uasInvite) retarget() {
	if !inv.initial && inv.rseq == 0 {
		inv.leg.dialog.Retarget(inv.tx.Request)
	}
}

func (inv *uasInvite) sendOK() {
	c := inv.call
	var description []byte
	if !inv.described {
		description = inv.describe()
	}
	m := inv.leg.response(inv.tx, 200, description).Add("Allow", c.agent.Allow()).Add("Supported", c.supported())
	c.timer.answer(inv.tx.Request, m)
	inv.tx.Respond(m)
	inv.guard.Stop()
	inv.retarget()
	c.reconcile(inv.earlier.State())
	if inv.declineVideo {
		c.desired.Video = false // if our answer went ahead of the user's choice, a new offer removes the video
	}
	if inv.initial {
		c.confirm()
	}
}

// acknowledged takes an ACK, which has the answer if our 200 had the offer.
func (inv *uasInvite) acknowledged(ack *message.Message) {
	if !inv.tx.Answered() || ack.CSeq.SeqNo != inv.tx.Request.CSeq.SeqNo {
		return
	}
	inv.close()
	if before := inv.leg.session.State(); inv.offerless && inv.rseq == 0 && inv.leg.takeAnswer(ack.SDP()) {
		inv.call.reconcile(before)
	}
}
