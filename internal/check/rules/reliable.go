package rules

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

var (
	reliableHeaders = shall("100rel.headers", finding.Read, "RFC 3262 3, 7",
		"A reliable provisional response is no 100 and has both Require: 100rel and an RSeq above 0; a PRACK has RAck.")
	reliableAgreed = shall("100rel.agreed", finding.Read, "RFC 3262 3",
		"A provisional response is reliable only if the INVITE allows it, and always if the INVITE requires it.")
	reliableRSeq = shall("100rel.rseq", finding.Read, "RFC 3262 3",
		"RSeq starts below 2^31, and rises by exactly one from one reliable provisional response to the next.")
	reliableRAck = shall("100rel.rack", finding.Read, "RFC 3262 3, 7.2",
		"RAck has the RSeq and the CSeq of a reliable provisional response.")
	reliableOverlap = should("100rel.overlap", finding.Derived, "RFC 3262 3",
		"A second reliable provisional response waits for the PRACK of the first. It only warns, as TS 34.229-1 C.11a lets them overlap.")
	reliableSuccess = shall("100rel.early-success", finding.Read, "RFC 3262 3",
		"A 2xx waits for the PRACK of a reliable provisional response that held an SDP.")
)

// maxReliables is how many reliable provisional responses to one INVITE are remembered.
const maxReliables = 32

// maxFirstRSeq leaves room for the later ones, which may not wrap (RFC 3262 3).
const maxFirstRSeq = 1<<31 - 1

// reliable is a reliable provisional response.
type reliable struct {
	response         *sip.Message
	rseq             uint32
	hasSDP, hasOffer bool
	acknowledged     bool
}

func (j *judge) reliabilityHeaders(m *sip.Message) {
	if m.Method == sip.Prack && !m.Has("RAck") {
		j.fail(reliableHeaders, 0).say("RAck is missing: a PRACK must have it").want("RAck", absent)
	}
	if m.IsRequest() || m.Status >= 200 {
		return
	}
	required := m.HasToken("Require", "100rel")
	h, numbered := m.Find("RSeq")
	n, isNumber := m.RSeq()
	switch {
	case required && m.Status == 100:
		j.fail(reliableHeaders, lineOf(m, "Require")).say("a 100 is never sent reliably")
	case required && !numbered:
		j.fail(reliableHeaders, lineOf(m, "Require")).say("the response requires 100rel and has no RSeq").want("RSeq", absent)
	case numbered && !required:
		j.fail(reliableHeaders, h.Line).say("the response has an RSeq and does not require 100rel").want("Require: 100rel", absent)
	case isNumber && n == 0:
		j.fail(reliableHeaders, h.Line).say("RSeq starts from 1").want("above 0", h.Value)
	}
}

func (o *observer) reliabilityAgreed(request *sip.Message) {
	m := o.m
	switch {
	case m.Status <= 100 || m.Status >= 200:
	case m.IsReliable():
		if b := o.check(reliableAgreed, lineOf(m, "Require"), request.Method == sip.Invite && allowsReliable(request)); b != nil {
			b.say("the response is reliable, but its request is no INVITE that supports 100rel")
		}
	// A proxy may send a 199 of its own, which is never reliable (RFC 6228 6).
	case request.HasToken("Require", "100rel") && m.Status != 199:
		o.fail(reliableAgreed, m.FirstLine).say("the INVITE requires 100rel, so the response must be reliable").want("Require: 100rel", absent)
	}
}

// reliableResponse notes a reliable provisional response. It returns nil for a retransmission.
func (o *observer) reliableResponse(inv *invitation) *reliable {
	m := o.m
	if slices.ContainsFunc(inv.reliables, func(r *reliable) bool { return bytes.Equal(r.response.Raw, m.Raw) }) {
		return nil
	}
	rseq, numbered := m.RSeq()
	if n := len(inv.reliables); n > 0 && numbered {
		o.nextReliable(inv.reliables[n-1], rseq, n == 1)
	} else if rseq > maxFirstRSeq && o.x.whole() {
		o.fail(reliableRSeq, lineOf(m, "RSeq")).say("the first RSeq is too high").want("at most "+strconv.Itoa(maxFirstRSeq), m.Get("RSeq"))
	}
	r := &reliable{response: m, rseq: rseq}
	inv.reliables = append(inv.reliables[max(len(inv.reliables)-maxReliables, 0):], r)
	return r
}

func (o *observer) nextReliable(previous *reliable, rseq uint32, second bool) {
	m := o.m
	if o.x.whole() || rseq == previous.rseq && m.Status != previous.response.Status {
		if b := o.check(reliableRSeq, lineOf(m, "RSeq"), rseq == previous.rseq+1); b != nil {
			b.say("RSeq must be one more than in the previous reliable provisional response").
				want(strconv.FormatUint(uint64(previous.rseq)+1, 10), m.Get("RSeq"))
		}
	}
	if second && !previous.acknowledged && o.x.whole() {
		o.fail(reliableOverlap, m.FirstLine).say("the response is sent reliably before the " + previous.response.Label() + " has had its PRACK")
	}
}

func (o *observer) successAfterPrack(inv *invitation) {
	i := slices.IndexFunc(inv.reliables, func(r *reliable) bool { return r.hasSDP && !r.acknowledged })
	if i >= 0 && o.x.whole() {
		o.fail(reliableSuccess, o.m.FirstLine).
			say("the 2xx is sent before the " + inv.reliables[i].response.Label() + ", which held an SDP, has had its PRACK")
	}
}

func (o *observer) prack(t *transaction) {
	invite := o.call.find(func(i *transaction) bool {
		return i.from == o.from && i.request.Method == sip.Invite &&
			slices.ContainsFunc(i.invitations, func(inv *invitation) bool { return inv.dialog == t.dialog })
	})
	var inv *invitation
	var r *reliable
	if invite != nil {
		inv = invite.invitation(t.dialog)
		r = o.acknowledgedBy(inv)
	} else if o.x.whole() {
		o.fail(reliableRAck, lineOf(o.m, "RAck")).say("no reliable provisional response awaits a PRACK from this party")
	}
	switch {
	case r != nil && r.hasOffer && !r.acknowledged && o.SDP == nil:
		o.missing("the " + r.response.Label() + " held an offer, so the PRACK must hold the answer")
	case r != nil && r.hasOffer && !r.acknowledged:
		o.complete(t.dialog, inv.first, t)
	case r != nil || invite != nil && invite.offer != nil:
		o.offerInRequest(t)
	default:
		o.prackOutOfContext(t)
	}
	if r != nil {
		r.acknowledged = true
	}
}

// prackOutOfContext handles a PRACK for a response that was not seen. Its SDP may be an offer or an answer.
func (o *observer) prackOutOfContext(t *transaction) {
	rack, _ := o.m.RAck()
	if invite := o.call.invite(o.from, rack.CSeq.Number, ""); invite != nil {
		invite.invitation(t.dialog).unclear = true
		if invite.offer != nil {
			o.offerInRequest(t)
			return
		}
	}
	if o.SDP != nil {
		o.Role = trace.Answer
	}
}

// acknowledgedBy returns the response that the PRACK names. If it names none, and one is waiting, that is taken as meant.
func (o *observer) acknowledgedBy(inv *invitation) *reliable {
	m, cseq := o.m, inv.tx.request.CSeq()
	rack, readable := m.RAck()
	if i := slices.IndexFunc(inv.reliables, func(r *reliable) bool { return r.rseq == rack.RSeq }); i >= 0 && rack.CSeq == cseq {
		o.check(reliableRAck, lineOf(m, "RAck"), true)
		return inv.reliables[i]
	}
	// The response may have been overtaken by the 2xx, or belong to an earlier INVITE.
	if !o.x.whole() || inv.accepted && rack.CSeq == cseq || rack.CSeq != cseq && o.call.closest(o.from, rack.CSeq, "") != nil && rack.CSeq.Method == sip.Invite {
		return nil
	}
	i := slices.IndexFunc(inv.reliables, func(r *reliable) bool { return !r.acknowledged })
	if i < 0 {
		o.fail(reliableRAck, lineOf(m, "RAck")).say("no reliable provisional response awaits a PRACK from this party")
		return nil
	}
	if readable {
		o.fail(reliableRAck, lineOf(m, "RAck")).say("RAck must have the RSeq and the CSeq of the "+inv.reliables[i].response.Label()).
			want(sip.RAck{RSeq: inv.reliables[i].rseq, CSeq: cseq}.String(), rack.String())
	}
	return inv.reliables[i]
}
