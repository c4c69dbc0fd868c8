package rules

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

var (
	offerMissing = shall("offer-answer.missing", finding.Derived, "RFC 3261 13.2.1, RFC 3262 5, RFC 3311 5.2",
		"An offer is answered, and an INVITE without one gets one, in the message that must hold it.")
	offerPending = shall("offer-answer.pending", finding.Read, "RFC 3264 4",
		"A party makes no new offer while its last is unanswered.")
	offerRepeat = shall("offer-answer.repeat", finding.Derived, "RFC 3261 13.2.1",
		"A further SDP in a response to one INVITE is the same as one already sent.")
	offerInAck = shouldButBindsCase("offer-answer.in-ack", finding.Derived, "RFC 3261 13.2.1",
		"An ACK that owes no answer brings no new SDP: nothing can answer it, so the peer ignores it.")
	offerVersion = shall("offer-answer.version", finding.Read, "RFC 3264 8",
		"A changed SDP has the previous o= version plus one; the same version means the same SDP.")
	offerOrigin = shall("offer-answer.origin", finding.Read, "RFC 3264 8",
		"Apart from its version, a party's o= line never changes.")
	offerStreamsKept = shall("offer-answer.streams-kept", finding.Read, "RFC 3264 8",
		"A new offer keeps every m= line; a stream is removed with port 0.")
)

// negotiation is the offer/answer state of a dialog.
type negotiation struct {
	sent   [2]sent
	agreed agreement
}

// sent is the latest description of one end, whether or not it was accepted.
type sent struct {
	last  *sdp.Description
	order int // of the transaction that carried it
}

type agreement struct {
	by      [2]*sdp.Description
	streams []sdp.Stream // with A as Local
	order   int
	// dropped are the formats that each end listed in an earlier agreement, and no longer does.
	dropped [2][]mapping
}

func (o *observer) missing(text string) {
	o.fail(offerMissing, 0).say(text).want("an SDP body", absent)
}

// offerInRequest takes the SDP of a re-INVITE, UPDATE or PRACK as an offer.
func (o *observer) offerInRequest(t *transaction) {
	if o.SDP == nil {
		return
	}
	if earlier := o.unansweredOffer(t.dialog, o.from); earlier != nil && !t.late && o.x.whole() && !o.x.options.Capture {
		o.fail(offerPending, o.SDP.Lines[0].Number).
			say("a new offer is made while the one in the sender's " + earlier.request.Method + " is unanswered")
	}
	t.offer = o.SDP
	o.offer(t.dialog, t)
}

// unansweredOffer finds a request of one end whose offer has had neither an answer nor a refusal.
func (o *observer) unansweredOffer(d *dialog, of End) *transaction {
	return o.call.find(func(t *transaction) bool {
		if t.from != of || t.offer == nil || t.finished() {
			return false
		}
		if i := slices.IndexFunc(t.invitations, func(inv *invitation) bool { return inv.dialog == d }); i >= 0 {
			return t.invitations[i].first == nil
		}
		return t.dialog == d
	})
}

func (o *observer) offer(d *dialog, t *transaction) {
	o.Role = trace.Offer
	o.rtcpOn(o.SDP, nil)
	if !o.succeeds(d, t) {
		return
	}
	if previous := d.agreed.by[o.from]; previous != nil && len(o.SDP.Media) < len(previous.Media) {
		o.fail(offerStreamsKept, 0).say("the offer has fewer m= lines than the session; a stream is removed with port 0").
			want(kinds(previous), kinds(o.SDP))
	}
}

// answerInResponse looks in the 2xx to an UPDATE or PRACK.
func (o *observer) answerInResponse(t *transaction) {
	switch {
	case t.offer == nil:
	case o.SDP == nil:
		o.missing("the " + t.request.Method + " held an offer, so its 2xx must hold the answer")
	default:
		o.complete(t.dialog, t.offer, t)
	}
}

// descriptionInInviteResponse follows RFC 3261 13.2.1. r is nil unless the response is a new reliable provisional one.
func (o *observer) descriptionInInviteResponse(inv *invitation, r *reliable) {
	t, d := inv.tx, inv.dialog
	reliably := r != nil || isSuccess(o.m)
	switch {
	case o.SDP == nil:
		o.descriptionLacking(inv, reliably)
		return
	case inv.first != nil:
		o.repeat(inv)
	case t.offer != nil && d.agreed.order > t.order:
		// The answer was missed, and a later exchange has been seen: this may be a copy of either.
		o.Role = trace.Repeat
	case t.offer != nil:
		inv.first = o.SDP
		o.complete(d, t.offer, t)
	case inv.unclear:
		o.Role = trace.Repeat
	default:
		inv.first = o.SDP
		o.offer(d, t)
	}
	if !reliably || inv.delivered || inv.first == nil {
		return
	}
	inv.delivered = true
	if r != nil {
		r.hasSDP, r.hasOffer = true, t.offer == nil
	} else {
		inv.answerDue = t.offer == nil
	}
}

func (o *observer) descriptionLacking(inv *invitation, reliably bool) {
	switch {
	case inv.delivered || !reliably || !o.sawEveryReliable(inv.tx):
	case inv.tx.offer == nil:
		o.missing("the INVITE held no offer, so the first reliable response must hold one")
	case isSuccess(o.m):
		o.missing("no reliable response has held the answer, so the 2xx must")
	}
}

func (o *observer) repeat(inv *invitation) {
	o.Role = trace.Repeat
	got, latest := o.SDP, inv.dialog.sent[o.from].last
	same := identical(got, inv.first) || latest != nil && identical(got, latest)
	if !same && !o.x.whole() {
		return
	}
	line := got.Lines[0].Number
	if !same {
		line = firstChange(inv.first, got)
	}
	if b := o.check(offerRepeat, line, same); b != nil {
		b.say("the SDP differs from the one in an earlier response to this INVITE; a change takes a new offer")
	}
}

func identical(a, b *sdp.Description) bool {
	return slices.EqualFunc(a.Lines, b.Lines, sameLine)
}

func sameLine(a, b sdp.Line) bool { return a.Type == b.Type && a.Value == b.Value }

func firstChange(old, changed *sdp.Description) int {
	for i, l := range changed.Lines {
		if i >= len(old.Lines) || !sameLine(l, old.Lines[i]) {
			return l.Number
		}
	}
	return 0
}

// complete takes the message's SDP as the answer to an offer, within a transaction.
func (o *observer) complete(d *dialog, offer *sdp.Description, t *transaction) {
	o.Role = trace.Answer
	o.succeeds(d, t)
	o.answer(offer, o.SDP)
	o.answeredStatus(offer, o.SDP, d.agreed.by[o.from])
	if requiresPreconditions(t.request) || requiresPreconditions(o.m) {
		o.preconditionsKept(offer, o.SDP)
	}
	if t.late || t.order < d.agreed.order {
		return
	}
	streams := sdp.Agree(offer, o.SDP)
	if o.from == A {
		for i := range streams {
			streams[i] = streams[i].Reverse()
		}
	}
	before := d.agreed
	d.agreed = agreement{streams: streams, order: t.order}
	d.agreed.by[o.from], d.agreed.by[o.from.Other()] = o.SDP, offer
	for _, end := range [...]End{A, B} {
		d.agreed.dropped[end] = o.droppedFormats(&before, &d.agreed, end)
	}
	o.Streams = streams
}

// succeeds judges the message's SDP as its sender's next, and reports whether it is: it may have been overtaken.
func (o *observer) succeeds(d *dialog, t *transaction) bool {
	previous := d.sent[o.from]
	if t.late || t.order < previous.order {
		return false
	}
	d.sent[o.from] = sent{o.SDP, t.order}
	if previous.last != nil {
		o.origin(d, previous.last, t)
		o.mappings(d)
	}
	return true
}

func (o *observer) origin(d *dialog, previous *sdp.Description, t *transaction) {
	was, wasOK := previous.Origin()
	now, nowOK := o.SDP.Origin()
	if !wasOK || !nowOK || !was.Version.Valid() || !now.Version.Valid() {
		return
	}
	l, _ := o.SDP.Session.First('o')
	wanted := was
	wanted.Version = now.Version
	if b := o.check(offerOrigin, l.Number, now == wanted); b != nil {
		b.say("apart from its version, o= must be as in the sender's previous SDP").want(wanted.String(), now.String())
	}
	// After a refused offer, the RFC can be read to count from either description.
	ok := follows(previous, o.SDP) || d.agreed.by[o.from] != nil && follows(d.agreed.by[o.from], o.SDP)
	if !ok && o.mayHaveMissed(d, t, previous, now.Version.Compare(was.Version)) {
		return
	}
	if b := o.check(offerVersion, l.Number, ok); b != nil {
		text := "the o= version must rise by exactly one from the sender's previous SDP"
		if now.Version.Compare(was.Version) == 0 {
			text = "the SDP has changed, but its o= version is that of the sender's previous SDP"
		}
		b.say(text).want(string(was.Version.Next()), string(now.Version))
	}
}

// mayHaveMissed reports whether a version that falls back, stays or jumps ahead, as the sign of step says,
// can be due to what was lost or reordered.
func (o *observer) mayHaveMissed(d *dialog, t *transaction, previous *sdp.Description, step int) bool {
	unanswered := o.unansweredOffer(d, o.from.Other())
	crossed := unanswered != nil && unanswered != t
	switch {
	case step < 0:
		return !o.x.whole()
	case step == 0:
		// One of the two may be a refused offer, whose version is free again.
		return o.x.options.Capture && (previous != d.agreed.by[o.from] || crossed || d.missed && o.Role == trace.Offer)
	}
	ackDue := o.call.find(func(t *transaction) bool {
		return slices.ContainsFunc(t.invitations, func(inv *invitation) bool { return inv.answerDue })
	})
	return o.x.options.Capture || crossed || ackDue != nil && ackDue != t
}

func follows(previous, next *sdp.Description) bool {
	was, _ := previous.Origin()
	now, _ := next.Origin()
	return now.Version.Compare(was.Version.Next()) == 0 || now.Version.Compare(was.Version) == 0 && previous.SameContent(next)
}

// sawEveryReliable reports whether no reliable provisional response to an INVITE can have been missed.
func (o *observer) sawEveryReliable(t *transaction) bool {
	return o.x.whole() || !allowsReliable(t.request)
}

func allowsReliable(invite *sip.Message) bool {
	return invite.HasToken("Supported", "100rel") || invite.HasToken("Require", "100rel")
}
