package rules

import (
	"fmt"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

var (
	preconditionTable = shall("precondition.table", finding.Read, "RFC 3312 5.1.1",
		"A stream with preconditions has curr and des lines for both local and remote, or for e2e.")
	preconditionStrength = shall("precondition.strength", finding.Read, "RFC 3312 5.2",
		"An answer swaps local with remote and send with recv, and never lowers a strength.")
	preconditionStatus = shall("precondition.status", finding.Derived, "RFC 3312 5.2, RFC 4032 4.1",
		"An answer's remote status is what the offer reported as local, or less if the answer moves the stream.")
	preconditionDropped = shall("precondition.dropped", finding.Derived, "RFC 3312 5.2, 11",
		"An answer has preconditions if the offer has mandatory ones and either message requires the extension.")
	preconditionAlerting = shall("precondition.alerting", finding.Derived, "RFC 3312 5.1, 6",
		"The callee sends neither 180 nor 200 while a mandatory precondition is unmet, since the set-up must not go on without it.")
)

// preconditionLine is the line of one attribute for one segment, or else the m= line.
func preconditionLine(m *sdp.Media, attribute string, segment sdp.Segment) int {
	for l := range m.Attributes(attribute) {
		if p, ok := l.Precondition(); ok && p.Segment == segment {
			return l.Number
		}
	}
	return mLine(m)
}

// malformedPreconditions reports whether a line has a syntax finding already, and so leaves a hole in the table.
func malformedPreconditions(m *sdp.Media) bool {
	for _, l := range m.Lines {
		if _, ok := l.Precondition(); !ok && l.IsPrecondition() {
			return true
		}
	}
	return false
}

func (j *judge) preconditionTable(m *sdp.Media) {
	table := m.Preconditions()
	var none sdp.Status
	segmented := table[sdp.Local] != none || table[sdp.Remote] != none
	for i, s := range table {
		segment := sdp.Segment(i)
		inUse := s != none || segmented && segment != sdp.EndToEnd
		if !inUse || s.HasCurrent && s.HasDesired || malformedPreconditions(m) {
			continue
		}
		missing := "curr"
		if s.HasCurrent {
			missing = "des"
		}
		j.fail(preconditionTable, mLine(m)).say(about(m, fmt.Sprintf("the preconditions have no %s line for %s", missing, segment))).
			want(fmt.Sprintf("a=%s:qos for %s", missing, segment), absent)
	}
}

func (j *judge) answeredStrengths(o, a *sdp.Media) {
	answered := a.Preconditions()
	if !answered.Present() {
		return
	}
	offered := o.Preconditions().Reverse()
	for i, got := range answered {
		segment, wanted := sdp.Segment(i), offered[i]
		if !wanted.HasDesired || !got.HasDesired {
			continue
		}
		if b := j.check(preconditionStrength, preconditionLine(a, "des", segment), got.Send >= wanted.Send && got.Recv >= wanted.Recv); b != nil {
			b.say(about(a, fmt.Sprintf("the answer's %s strength is below the offer's %s one", segment, segment.Reverse()))).
				want(strengths(wanted), strengths(got))
		}
	}
}

// answeredStatus takes the answerer's side of the agreement so far, or nil. A stream that it moves starts again.
func (j *judge) answeredStatus(offer, answer, before *sdp.Description) {
	for i := range min(len(offer.Media), len(answer.Media)) {
		o, a := &offer.Media[i], &answer.Media[i]
		if o.Kind != a.Kind || o.Removed() || a.Removed() {
			continue
		}
		wanted, got := o.Preconditions().Reverse()[sdp.Remote], a.Preconditions()[sdp.Remote]
		if !wanted.HasCurrent || !got.HasCurrent {
			continue
		}
		moved := before != nil && i < len(before.Media) && !before.Media[i].Removed() && before.Media[i].RTP() != a.RTP()
		holds := got.Current == wanted.Current || moved && wanted.Current.Covers(got.Current)
		if b := j.check(preconditionStatus, preconditionLine(a, "curr", sdp.Remote), holds); b != nil {
			b.say(about(a, "the answer's remote status must be what the offer reported as local")).want(wanted.Current.String(), got.Current.String())
		}
	}
}

func strengths(s sdp.Status) string {
	if s.Send == s.Recv {
		return s.Send.String()
	}
	return s.Send.String() + " send, " + s.Recv.String() + " recv"
}

// preconditionsKept judges an answer that was sent under Require: precondition.
func (j *judge) preconditionsKept(offer, answer *sdp.Description) {
	for i := range min(len(offer.Media), len(answer.Media)) {
		o, a := &offer.Media[i], &answer.Media[i]
		t := o.Preconditions()
		mandatory := t[sdp.Local].Required()|t[sdp.Remote].Required()|t[sdp.EndToEnd].Required() != sdp.FlowNone
		if mandatory && !o.Removed() && !a.Removed() && !a.Preconditions().Present() && !malformedPreconditions(a) {
			j.fail(preconditionDropped, mLine(a)).say(about(a, "the offer has mandatory preconditions, and the answer has none"))
		}
	}
}

func requiresPreconditions(m *sip.Message) bool { return m.HasToken("Require", "precondition") }

// alerting judges a response to the INVITE that made the dialog. A callee need not report its own resources,
// but can only learn of the caller's from an SDP; and one without the extension may ignore them.
func (o *observer) alerting(d *dialog, inv *invitation) {
	m := o.m
	alerts := m.Status == 180 || isSuccess(m)
	inv.alerted = inv.alerted || alerts
	fresh := o.Role == trace.Answer && d.sent[o.from].last == o.SDP
	if !inv.alerted || inv.alertingJudged || !alerts && !fresh {
		return
	}
	caller, callee := d.sent[o.from.Other()], d.sent[o.from]
	if caller.last == nil {
		return
	}
	for i := range caller.last.Media {
		if whose := o.unmet(inv, i, caller, callee, alerts && fresh); whose != "" {
			inv.alertingJudged = true
			line := m.FirstLine
			what := m.Label() + " was sent"
			if !alerts {
				line, what = 0, "the callee alerted"
			}
			o.fail(preconditionAlerting, line).say(about(&caller.last.Media[i], what+" before the "+whose+" mandatory preconditions were met"))
			return
		}
	}
}

// unmet says whose resources the callee knows to be missing for a stream, if anyone's. With inAlert, its
// latest description came in the alerting response itself, and so speaks for that moment.
func (o *observer) unmet(inv *invitation, stream int, caller, callee sent, inAlert bool) string {
	callers := &caller.last.Media[stream]
	var told sdp.Preconditions
	if callee.last != nil && stream < len(callee.last.Media) {
		if callee.last.Media[stream].Removed() {
			return ""
		}
		told = callee.last.Media[stream].Preconditions()
	}
	switch {
	case callers.Removed():
		return ""
	case inAlert && !told[sdp.Local].Met():
		return "callee's"
	case inAlert && !told[sdp.Remote].Met():
		return "caller's"
	case !o.x.whole():
		return ""
	case !told.Present() && !requiresPreconditions(inv.tx.request) && !requiresPreconditions(o.m):
		return ""
	}
	reported := callers.Preconditions().Reverse()[sdp.Remote]
	required := reported.Required()
	if callee.order >= caller.order {
		required |= told[sdp.Remote].Required()
	}
	if reported.HasCurrent && !reported.Current.Covers(required) {
		return "caller's"
	}
	return ""
}
