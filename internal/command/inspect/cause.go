package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

const (
	// transactionTimeout is 64 times T1 (RFC 3261 17.1).
	transactionTimeout = 32 * time.Second
	// A message that is repeated this often was not just slow to be answered.
	requestRepeats = 2
	answerRepeats  = 4
)

// refused explains a final response of 400 or above.
func (x *explainer) refused(a attempt, now time.Duration) {
	o, response := x.overview, x.sightings[a.final].m
	o.Outcome, o.Ending = trace.Failed, x.ending(a.final)
	e := o.Ending
	switch status := response.Status; {
	case (status == 401 || status == 407 || status == 403) && x.credentialsRefused(a):
		e.Cause, e.Evidence = trace.CredentialsRefused, cmp.Or(x.auth.evidence, "the request answered a challenge, and was not let in")
	case (status == 401 || status == 407) && x.auth.keySet != nil && x.auth.keySet.unread:
		o.Outcome, o.Ending = trace.Incomplete, nil
	case status == 401 || status == 407:
		o.Outcome = trace.Challenged
	case status == 580:
		e.Cause = trace.PreconditionsUnmet
		x.blamePreconditions()
	case o.Method == sip.Invite && (status == 488 || status == 606 || status == 415) && x.blameOffer(a):
	case x.silence(a, now) != "":
		e.Cause, e.Evidence = trace.NoResponse, x.silence(a, now)
	case slices.Contains([]int{408, 480, 488, 500, 503, 504}, status) && x.blamePreconditions():
	case status == 408 || status == 504:
		e.Cause = trace.NoResponse
	}
}

// credentialsRefused reports whether the attempt answered a challenge. An answer to a stale nonce is not refused, only asked for again.
func (x *explainer) credentialsRefused(a attempt) bool {
	if a.request == none {
		return false
	}
	request, response := x.sightings[a.request].m, x.sightings[a.final].m
	if again, err := digest.ParseChallenge(challengeOf(response)); err == nil && again.Stale {
		return false
	}
	given, err := digest.ParseCredentials(cmp.Or(request.Get("Proxy-Authorization"), request.Get("Authorization")))
	if err != nil || given.Nonce == "" || given.AUTS != "" {
		return false
	}
	if response.Status == 403 {
		// A proxy that accepts an INVITE's credentials may still forbid the call.
		return request.Method == sip.Register || len(x.hops) == 1 && x.first(a.request, func(m *sip.Message) bool { return m.Status > 100 && m.Status < 200 }) == none
	}
	// A refresh repeats old credentials, and may well be challenged anew; so may a request that another server has let in.
	before := none
	for i := a.request - 1; i >= 0 && before == none; i-- {
		if m := x.sightings[i].m; m != nil && m.Status >= 200 && m.CSeq().Method == request.Method {
			before = i
		}
	}
	return before != none && x.sightings[before].m.Status == response.Status
}

func challengeOf(response *sip.Message) string {
	return cmp.Or(response.Get("WWW-Authenticate"), response.Get("Proxy-Authenticate"))
}

// silence says who never responded to an attempt, or is empty if the file does not show that anyone did not.
func (x *explainer) silence(a attempt, now time.Duration) string {
	if a.request == none {
		return ""
	}
	var heard []*hop
	last := none
	for i := len(x.sightings) - 1; i >= a.request; i-- {
		switch s := x.sightings[i]; {
		case s.m == nil || s.m.CSeq() != a.cseq:
		case !s.m.IsRequest() && s.from == rules.B:
			// If some fork has made progress, the silence of another explains nothing.
			if heard = append(heard, s.hop); s.m.Status > 100 && s.m.Status < 300 {
				return ""
			}
		case s.m.IsRequest() && s.from == rules.A && !slices.Contains(heard, s.hop) && last == none:
			last = i
		}
	}
	if last == none {
		return ""
	}
	s, e := x.sightings[last], x.entries[last]
	if s.unreachable {
		return fmt.Sprintf("%s sent the %s of step %s to %s, and ICMP reports that as unreachable", e.From, e.Label, e.Step, e.Dest)
	}
	// Over UDP a sender that does not repeat its request has had a response, which the capture missed.
	waited := s.repeats >= requestRepeats || e.Transport == network.TCP && now-e.At >= transactionTimeout
	if !waited || a.final != none && s.hop == x.hops[0] {
		return ""
	}
	return fmt.Sprintf("%s sent the %s of step %s to %s %s, and no response is in the file", e.From, e.Label, e.Step, e.To, times(s.repeats+1))
}

func times(n int) string {
	if n == 1 {
		return "once"
	}
	return terminal.Count(n, "time")
}

// blamePreconditions gives the ending that cause if a party never reported the resources that it needed.
func (x *explainer) blamePreconditions() bool {
	// A phone that rings has its resources, whether it said so or not (RFC 3312 6).
	if x.first(0, func(m *sip.Message) bool { return m.Status == 180 }) != none || !slices.ContainsFunc(x.hops, (*hop).isWaiting) {
		return false
	}
	var parties []string
	for _, end := range [...]rules.End{rules.A, rules.B} {
		d, party := x.lastSDP(end)
		for i := 0; d != nil && i < len(d.Media); i++ {
			table := d.Media[i].Preconditions()
			if !d.Media[i].Removed() && (!table[sdp.Local].Met() || !table[sdp.EndToEnd].Met()) && !slices.Contains(parties, string(party)) {
				parties = append(parties, string(party))
			}
		}
	}
	e := x.overview.Ending
	if e.Cause = trace.PreconditionsUnmet; parties != nil {
		e.Evidence = "no SDP from " + strings.Join(parties, " or ") + " reports its resources as reserved (a=curr:qos)"
	}
	return true
}

func (h *hop) isWaiting() bool {
	return slices.ContainsFunc(h.agreed, func(s sdp.Stream) bool { return s.Waiting && !s.Removed })
}

func codecsOf(d *sdp.Description) (names []string) {
	for i := 0; d != nil && i < len(d.Media); i++ {
		for _, f := range d.Media[i].Formats() {
			if f.Codec != "" && !f.Codec.IsAuxiliary() && !slices.Contains(names, string(f.Codec)) {
				names = append(names, string(f.Codec))
			}
		}
	}
	return names
}

// blameOffer explains the refusal of an INVITE's offer. The codecs are to blame if the response says so, or lists others.
func (x *explainer) blameOffer(a attempt) bool {
	offer, _ := x.lastSDP(rules.A)
	if offer == nil {
		return false
	}
	e, offered := x.overview.Ending, codecsOf(offer)
	var supported []string
	if part, ok := x.sightings[x.origin(a.final)].m.SDP(); ok {
		d, _ := sdp.Parse(part.Body)
		supported = codecsOf(d)
	}
	shared := slices.ContainsFunc(supported, func(name string) bool { return slices.Contains(offered, name) })
	// RFC 3261 20.43: 305 is "incompatible media format". The other codes there name other causes.
	warned := func(code string) bool {
		return slices.ContainsFunc(e.Warnings, func(w string) bool { return strings.HasPrefix(w, code) })
	}
	explained := strings.ToLower(strings.Join(slices.Concat(e.Reasons, e.Warnings, []string{e.Message}), " "))
	e.Cause, e.Evidence = trace.NoCommonCodec, "the offer has "+cmp.Or(strings.Join(offered, ", "), "no codec")
	switch {
	case supported != nil && !shared:
		e.Evidence += ", and the response lists " + strings.Join(supported, ", ")
	case warned("305"), strings.Contains(explained, "codec"), offered == nil:
	case shared || warned("30") || warned("33") || warned("37") || e.Status == 415:
		e.Cause = trace.OfferRefused
	default:
		e.Cause, e.Evidence = trace.OfferRefused, "the response does not say why; the usual reason is no common codec, and "+e.Evidence
	}
	return true
}

// faultAfterAnswer finds what kept an answered call from working.
func (x *explainer) faultAfterAnswer(a attempt) (trace.Cause, string) {
	if a.final != none {
		made := x.origin(a.final)
		s, e := x.sightings[made], x.entries[made]
		acknowledged := slices.ContainsFunc(x.entries[made:], func(later trace.Entry) bool { return later.Label == sip.Ack && later.To == e.From })
		if s.repeats >= answerRepeats && !acknowledged {
			return trace.NoAck, fmt.Sprintf("%s sent the 2xx of step %s %s, and no ACK reached it", e.From, e.Step, times(s.repeats+1))
		}
	}
	if h := x.hops[0]; len(h.agreed) > 0 && !h.hadMedia && !h.startedLate {
		offer, _ := x.lastSDP(rules.A)
		return trace.NoCommonCodec, "offer and answer agree on no stream; the caller has " + cmp.Or(strings.Join(codecsOf(offer), ", "), "no codec")
	}
	if x.oneWay != "" {
		return trace.OneWayMedia, x.oneWay
	}
	return "", ""
}
