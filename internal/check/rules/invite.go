package rules

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// invitation is an INVITE within one dialog. A forked INVITE has several.
type invitation struct {
	tx     *transaction
	dialog *dialog
	before agreement // that a failure goes back to

	// first is the first SDP in a response: the answer, or the offer if the INVITE had none.
	first     *sdp.Description
	delivered bool // first has been sent reliably
	answerDue bool // in the ACK
	unclear   bool // a reliable response was missed, and with it perhaps an offer

	reliables               []*reliable
	accepted                bool
	alerted, alertingJudged bool
}

func (t *transaction) invitation(d *dialog) *invitation {
	for _, inv := range t.invitations {
		if inv.dialog == d {
			return inv
		}
	}
	inv := &invitation{tx: t, dialog: d, before: d.agreed}
	t.invitations = append(t.invitations[max(len(t.invitations)-maxDialogs, 0):], inv)
	if t.dialog == nil && t.offer != nil && d.sent[t.from].last == nil {
		d.sent[t.from] = sent{last: t.offer, order: t.order}
	}
	return inv
}

func (o *observer) initialInvite(t *transaction) {
	o.Dialog = Calling
	if o.SDP != nil {
		o.Role, t.offer = trace.Offer, o.SDP
		o.rtcpOn(o.SDP, nil)
	}
	if !o.x.options.Capture && slices.ContainsFunc(o.call.dialogs, func(d *dialog) bool { return d.state == Confirmed && d.isCall }) {
		o.fail(dialogTags, lineOf(o.m, "To")).say("To has no tag, though the Call-ID is that of a call in progress").want("the dialog's tag", absent)
	}
}

func (o *observer) inviteResponse(t *transaction) {
	m, d := o.m, t.dialog
	switch {
	case m.Status >= 300:
		o.inviteFailed(t)
		return
	case d == nil && (m.Status == 100 || m.ToTag() == "" && !isSuccess(m)):
		o.Dialog = t.callState()
		return
	case d == nil:
		if m.IsReliable() {
			o.contact(m)
		}
		d = o.establish(t)
	}
	inv := t.invitation(d)
	// A provisional response may come after the final one that overtook it.
	over := d.ended() || inv.accepted || t.status >= 300 && !isSuccess(m)
	if over && t.dialog == nil && d.state == Early {
		d.end()
	}
	if !over && m.Status > 100 {
		o.inviteProgress(inv)
	} else if o.SDP != nil {
		o.Role = trace.Repeat
	}
	inv.accepted = inv.accepted || isSuccess(m)
	o.Dialog = d.state
}

// callState is that of the furthest dialog of an INVITE that makes dialogs.
func (t *transaction) callState() string {
	for _, state := range [...]string{Confirmed, Early, Ended} {
		if slices.ContainsFunc(t.invitations, func(inv *invitation) bool { return inv.dialog.state == state }) {
			return state
		}
	}
	if t.finished() {
		return Ended
	}
	return Calling
}

func (o *observer) inviteProgress(inv *invitation) {
	m, t, d := o.m, inv.tx, inv.dialog
	d.addTarget(o.from, m, t)
	d.noteInfoPackages(o.from, m)
	var r *reliable
	if isSuccess(m) {
		d.targetSeen(t.from, t)
		o.successAfterPrack(inv)
	} else if m.IsReliable() {
		r = o.reliableResponse(inv)
	}
	o.descriptionInInviteResponse(inv, r)
	if t.dialog == nil {
		o.alerting(d, inv)
	}
	// Of forked early dialogs, the one that is accepted holds.
	if isSuccess(m) && len(t.invitations) > 1 {
		o.Streams = d.agreed.streams
	}
}

func (o *observer) inviteFailed(t *transaction) {
	o.Refused = t.offer != nil && !t.finished()
	if d := t.dialog; d != nil {
		// A failed re-INVITE undoes what was agreed within it (RFC 3261 14.1).
		if inv := t.invitation(d); !d.ended() && !inv.accepted && inv.first != nil && d.agreed.order >= t.order {
			d.agreed = inv.before
			o.Streams = d.agreed.streams
		}
		o.Dialog = d.state
		return
	}
	for _, inv := range t.invitations {
		if inv.dialog.state == Early {
			inv.dialog.end()
		}
	}
	if o.Dialog = t.callState(); o.Dialog == Calling {
		o.Dialog = Ended
	}
}

func (o *observer) ackForSuccess(t *transaction) {
	d := o.dialogOfRequest()
	if d == nil {
		return
	}
	o.Dialog = d.state
	inv := t.invitation(d)
	if !inv.accepted || d.ended() {
		return
	}
	// A late ACK may go to a target that has since been refreshed.
	if o.call.find(func(later *transaction) bool { return later.order > t.order && later.request.Method == sip.Invite }) == nil {
		o.routed(d)
	}
	d.targetSeen(o.from.Other(), t)
	switch {
	case inv.answerDue && o.SDP != nil:
		o.complete(d, inv.first, t)
	case inv.answerDue && o.sawEveryReliable(t):
		o.missing("the 2xx held an offer, so the ACK must hold the answer")
	case o.SDP != nil:
		o.Role = trace.Repeat
		o.descriptionInAck(d, t)
	}
	inv.answerDue = false
}

// descriptionInAck judges an SDP in an ACK that owes no answer. That of the INVITE, or the sender's last, changes nothing.
func (o *observer) descriptionInAck(d *dialog, invite *transaction) {
	last := d.sent[o.from].last
	if invite.offer == nil || last == nil || !o.x.whole() {
		return
	}
	if b := o.check(offerInAck, o.SDP.Lines[0].Number, o.SDP.SameContent(invite.offer) || o.SDP.SameContent(last)); b != nil {
		b.say("the INVITE's offer has had its answer, so a new SDP in the ACK has no effect; a new offer needs a re-INVITE or an UPDATE")
	}
}
