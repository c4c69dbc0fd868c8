package rules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	rtcpLimit = shall("rtcp-bandwidth.limit", finding.Read, "TS 26.114 7.3.1",
		"b=RS is at most 8000 and b=RR at most 6000.")
	rtcpZero = should("rtcp-bandwidth.zero-kept", finding.Read, "IR.92 3.2.4",
		"For speech, a b=RS or b=RR offered as 0 is answered with 0.")
	rtcpReceivers = should("rtcp-bandwidth.rr", finding.Read, "TS 26.114 7.3.1",
		"b=RR is above 0, unless a speech-only call that is not on hold turns RTCP off, or the offer had 0.")
	rtcpFeedback = shall("offer-answer.feedback", finding.Read, "RFC 4585 4.2, RFC 5104 7.2",
		"An answer neither adds nor alters rtcp-fb lines.")
)

func (j *judge) rtcpLimits(m *sdp.Media) {
	within := func(name string, limit int) {
		l, _ := m.Find('b', name)
		n, _ := sdp.Number(l.Arg())
		if b := j.check(rtcpLimit, l.Number, n <= limit); b != nil {
			b.say(about(m, "b="+name+" is above its limit; it counts bit/s")).want("at most "+strconv.Itoa(limit), l.Arg())
		}
	}
	within("RS", 8000)
	within("RR", 6000)
}

func isZero(m *sdp.Media, bandwidth string) bool {
	n, ok := m.EffectiveBandwidth(bandwidth)
	return ok && n == 0
}

func bandwidthLine(m *sdp.Media, name string) int {
	if l, ok := m.Find('b', name); ok {
		return l.Number
	}
	return mLine(m)
}

func (j *judge) rtcpZeroKept(o, a *sdp.Media) {
	for _, name := range [...]string{"RS", "RR"} {
		if a.Kind != sdp.Audio || !isZero(o, name) {
			continue
		}
		if b := j.check(rtcpZero, bandwidthLine(a, name), isZero(a, name)); b != nil {
			l, _ := a.Find('b', name)
			b.say(about(a, "b="+name+" was offered as 0, and should be answered with 0")).want("0", orAbsent(l.Arg()))
		}
	}
}

// rtcpOn judges an answer to the given offer, or an offer if that is nil.
func (j *judge) rtcpOn(d, offer *sdp.Description) {
	speechOnly := !slices.ContainsFunc(d.Media, func(m sdp.Media) bool { return m.Kind != sdp.Audio && !m.Removed() })
	for i := range d.Media {
		m := &d.Media[i]
		if _, stated := m.EffectiveBandwidth("RR"); !stated || m.Removed() {
			continue
		}
		// A stream may also be inactive while it waits for its resources.
		held := m.Direction() != sdp.SendRecv && m.Preconditions().Met()
		turnedOff := speechOnly && !held && isZero(m, "RS")
		asked := offer != nil && i < len(offer.Media) && isZero(&offer.Media[i], "RR")
		if b := j.check(rtcpReceivers, bandwidthLine(m, "RR"), !isZero(m, "RR") || turnedOff || asked); b != nil {
			b.say(about(m, "b=RR should be above 0, or a party that sends no RTP, as on hold, sends no RTCP either")).want("above 0", "0")
		}
	}
}

func (j *judge) feedback(o, a *sdp.Media) {
	// Attributes offered as capabilities (RFC 5939 3.4.1) are not followed.
	if _, ok := o.Attribute("acap"); ok {
		return
	}
	for l := range a.Attributes("rtcp-fb") {
		if b := j.check(rtcpFeedback, l.Number, offersFeedback(o, a, l)); b != nil {
			b.say(about(a, "the answer has an rtcp-fb line that the offer has not"))
		}
	}
}

func offersFeedback(o, a *sdp.Media, answered sdp.Line) bool {
	pt, kind, specific := sdp.CutPayloadType(answered.Arg())
	for l := range o.Attributes("rtcp-fb") {
		offeredPT, offeredKind, offeredSpecific := sdp.CutPayloadType(l.Arg())
		if !sameFeedback(kind, offeredKind) {
			continue
		}
		if !offeredSpecific || slices.ContainsFunc(a.Formats(), func(f sdp.Format) bool {
			match, _ := o.Match(f)
			return (!specific || f.PayloadType == pt) && match.PayloadType == offeredPT
		}) {
			return true
		}
	}
	return false
}

// sameFeedback lets an answer change or drop the packet rate of TMMBR, but not add one (RFC 5104 7.2).
func sameFeedback(answered, offered string) bool {
	const tmmbr = "ccm tmmbr"
	return strings.EqualFold(answered, offered) || strings.HasPrefix(answered, tmmbr) && strings.HasPrefix(offered, tmmbr+" smaxpr=")
}
