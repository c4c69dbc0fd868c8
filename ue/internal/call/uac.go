package call

import (
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

const (
	// maxForks is how many early dialogs one call follows.
	maxForks = 16
	// maxDuePRACKs may wait for their turn in one dialog.
	maxDuePRACKs = 64
)

// uacInvite is an INVITE of ours: the initial one, or a re-INVITE.
type uacInvite struct {
	call    *Call
	request *ua.Request
	initial bool
	// leg sent it. That of an initial INVITE is no dialog, but what each fork starts from.
	leg     *leg
	losers  []*leg // the forks that were still early at the first 2xx
	offer   localOffer
	earlier offer.Session // to go back to
	rang    bool
	guard   *clock.Timer
	// restarts is that of the table when the INVITE was sent. After another, its dialogs are nobody's.
	restarts int
}

func (c *Call) sendInvite(l *leg, initial bool) {
	inv := &uacInvite{call: c, initial: initial, leg: l, earlier: l.session, restarts: c.table.restarts}
	inv.offer = l.newOffer(c.desired)
	l.described, l.rseq, l.early = false, 0, earlyDialog{}
	inv.request = &ua.Request{Link: c.link, Dialog: &l.dialog, Method: sip.INVITE, Fill: inv.fill, OnResponse: inv.receive}
	if initial {
		inv.request.OnResend = inv.dropForks
	}
	inv.guard = c.agent.Loop.After(answerTime, inv.giveUp)
	c.uac = inv
	inv.request.Send()
}

func (inv *uacInvite) fill(m *message.Message) {
	c := inv.call
	m.Add("Contact", c.contact()).Add("Allow", c.agent.Allow()).Add("Supported", c.supported())
	c.timer.fillRequest(m)
	if inv.offer.fill(m); !inv.initial {
		return
	}
	c.agent.AskForService(m, inv.offer.desired.Video, c.emergency != nil)
	if c.link.Registration != nil {
		m.Add("P-Preferred-Identity", "<"+c.link.Identity()+">")
	}
	if c.link.Anonymous {
		m.Add("Privacy", "id") // TS 24.607 4.5.2.1
	}
	if c.fillInvite != nil {
		c.fillInvite(m)
	}
	if c.emergency != nil {
		c.emergency.fillInvite(m, c.link.Identity())
	}
}

// close takes the INVITE from its call. Its transaction goes on.
func (inv *uacInvite) close() {
	inv.guard.Stop()
	inv.call.uac = nil
}

// giveUp ends an INVITE that has waited too long for its final response.
func (inv *uacInvite) giveUp() {
	switch inv.call.state {
	case early:
		inv.call.hangUp(notAnswered)
	case confirmed:
		inv.request.Cancel(noResponse)
	case terminated:
		inv.close()
		inv.request.Close()
	}
	inv.call.advance()
}

func (inv *uacInvite) receive(m *message.Message) {
	switch {
	case inv.restarts != inv.call.table.restarts:
		return
	case m.Status < 200:
		inv.progressed(m)
	case inv.initial && m.Succeeded():
		inv.callAnswered(m)
	case inv.call.uac != inv:
	case inv.initial:
		inv.callRefused(m)
	case m.Succeeded():
		inv.reinviteAnswered(m)
	default:
		inv.reinviteRefused(m)
	}
	inv.call.advance()
}

// progressed takes a provisional response. Only a reliable one completes the exchange (RFC 3262 5).
func (inv *uacInvite) progressed(m *message.Message) {
	c, l := inv.call, inv.leg
	if m.To.Tag() == "" || m.Status == 100 || c.state == terminated {
		return
	}
	if inv.initial {
		if l = inv.fork(m); l == nil {
			return
		}
	}
	if rseq, reliable := m.RSeq(); reliable {
		if l.rseq != 0 && rseq != l.rseq+1 || len(l.duePRACKs) == maxDuePRACKs {
			return // out of order (RFC 3262 4), or a flood
		}
		l.rseq, l.duePRACKs = rseq, append(l.duePRACKs, message.RAck{RSeq: rseq, CSeq: m.CSeq})
		l.dialog.Retarget(m)
		if !l.described && m.SDP() != nil && m.Status != 199 {
			l.described = true
			l.takeAnswer(m.SDP())
		}
	}
	if m.Status == 199 && inv.initial {
		l.endEarly(m)
		return
	}
	if !l.described {
		l.early.preview(l.session, m.SDP())
	}
	if inv.initial {
		l.early.authorise(m)
		l.detectEmergency(m)
	}
	c.learnMethods(m)
	if m.Status == 181 && inv.initial {
		inv.rang = false
		c.emit(event.Forwarded, forwardedTo(m))
	}
	if m.Status == 180 && inv.initial && !inv.rang {
		inv.rang = true
		c.emit(event.Ringing, "")
	}
}

func findFork(legs []*leg, response *message.Message) *leg {
	for _, l := range legs {
		if strings.EqualFold(l.dialog.RemoteTag, response.To.Tag()) {
			return l
		}
	}
	return nil
}

// fork returns the early dialog of a response to the initial INVITE, or nil if there are too many.
func (inv *uacInvite) fork(m *message.Message) *leg {
	c := inv.call
	l := findFork(c.legs, m)
	if l == nil && (len(c.legs) < maxForks || m.Status >= 200) {
		l = &leg{call: c, dialog: inv.leg.dialog, session: inv.leg.session}
		l.dialog.Establish(m)
		c.legs = append(c.legs, l)
	}
	return l
}

// answeringFork returns the dialog of a 2xx, even one that lost to an earlier 2xx, whose sequence numbers must go on.
func (inv *uacInvite) answeringFork(m *message.Message) *leg {
	if inv.call.uac == inv {
		return inv.fork(m)
	}
	if l := findFork(inv.losers, m); l != nil {
		return l
	}
	return &leg{call: inv.call, dialog: inv.leg.dialog}
}

func (inv *uacInvite) dropForks() {
	c := inv.call
	for len(c.legs) > 0 {
		c.dropLeg(c.legs[0])
	}
	c.terminateUpdate()
}

// callAnswered takes a 2xx to the initial INVITE. Only the first makes the call; any other fork is released (RFC 3261 13.2.2.4).
func (inv *uacInvite) callAnswered(m *message.Message) {
	c, l := inv.call, inv.answeringFork(m)
	l.dialog.Establish(m)
	inv.request.Acknowledge(&l.dialog)
	reason := answeredElsewhere
	if c.uac == inv {
		inv.close()
		c.answered = inv.request
		if c.release != nil { // the 2xx crossed our CANCEL
			reason = c.release.reason
		}
	}
	if c.state != early {
		l.sendBye(reason)
		return
	}
	for _, other := range c.legs {
		if other != l {
			other.pending.Close()
			inv.losers = append(inv.losers, other)
		}
	}
	if c.update != nil && !l.dialog.Has(c.update.Request) {
		c.terminateUpdate()
	}
	c.legs, l.over = []*leg{l}, false
	l.detectEmergency(m)
	c.reportMSD(m)
	if !inv.completeExchange(l, m) {
		c.state = confirmed // there is a dialog to release, but nothing to tell the user
		return
	}
	c.confirm()
}

// callRefused takes a failure of the initial INVITE.
func (inv *uacInvite) callRefused(m *message.Message) {
	c := inv.call
	inv.close()
	inv.dropForks()
	if c.state == terminated {
		return
	}
	if c.timer.lengthen(m) || c.redirects.follow(inv.leg, m) {
		c.sendInvite(inv.leg, true)
		return
	}
	c.reportMSD(m)
	c.end(m.Outcome())
	c.onRefused(m)
	c.link.RequestFailed(m)
}

func (inv *uacInvite) reinviteAnswered(m *message.Message) {
	inv.close()
	inv.leg.dialog.Retarget(m)
	inv.request.Acknowledge(&inv.leg.dialog)
	inv.request.Close()
	if inv.call.state != terminated {
		inv.completeExchange(inv.leg, m)
	}
}

func (inv *uacInvite) reinviteRefused(m *message.Message) {
	if inv.close(); inv.call.state == terminated {
		return
	}
	l := inv.leg
	l.duePRACKs = nil
	if l.described || l.session.Offering() {
		l.undo(&inv.earlier)
	}
	l.offerRefused(inv.offer, m)
}

// completeExchange follows a 2xx, and reports whether the call can go on.
func (inv *uacInvite) completeExchange(l *leg, m *message.Message) bool {
	answer := m.SDP()
	if answer == nil {
		answer = l.early.answer // the first description is the answer, even in an unreliable response (RFC 3261 13.2.1)
	}
	if !l.described && !l.takeAnswer(answer) {
		return false
	}
	c := inv.call
	c.retries = 0
	c.learnMethods(m)
	c.timer.takeResponse(m)
	c.reconcile(inv.offer.desired)
	return true
}
