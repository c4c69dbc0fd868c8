package ss

// This file holds what the SS allows a phone that acts by itself, beyond the steps of the case.

import (
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

const (
	// subscriptionWait is how long the preamble waits for the subscription before the case goes on beside it.
	subscriptionWait = 5 * time.Second
	// maxResyncs is how often a card may ask for resynchronisation where the case has no step for it.
	maxResyncs = 2
)

// isBesideTheCase reports whether a request has the method of a step, but is plainly about something else.
func (s *Session) isBesideTheCase(t *turn, m *sip.Message) bool {
	if s.options.Driven {
		return false
	}
	switch m.Method {
	case sip.Register:
		refreshes := s.normal.active && m.CallID() == s.normal.last.CallID() && !m.Contact().URI.Params.Has("sos")
		return refreshes && s.inEmergency() || isDeregistration(m) && s.intent.Verb != user.SwitchOff && t.step.Preamble
	case sip.Subscribe:
		event, _ := sip.ParseValue(m.Get("Event"))
		return event.Token != "" && !strings.EqualFold(event.Token, "reg")
	case sip.Update: // a session refresh
		_, hasSDP := m.SDP()
		return !hasSDP && t.step.SDP != nil && t.step.SDPIf == nil
	}
	return false
}

// asksToResynchronise reports whether a REGISTER refuses a challenge that was meant to be good, for its SQN.
// A card that has been used elsewhere does that, and it is no fault (TS 33.102 6.3.5).
func (s *Session) asksToResynchronise(m *sip.Message) bool {
	r := s.currentRegistration()
	if m.Method != sip.Register || r.vector.Nonce == "" || r.flaw != aka.NoFlaw || r.resyncs == maxResyncs {
		return false
	}
	credentials, _ := digest.ParseCredentials(m.Get("Authorization"))
	if credentials.AUTS == "" {
		return false
	}
	r.resyncs++
	return true
}

// onStrayRegister answers a REGISTER that no step awaits: a refresh, a resynchronisation, or the UE's leaving.
func (s *Session) onStrayRegister(awaited, t *turn) {
	r, m := s.registrationOf(t), t.message
	leaves := isDeregistration(m) && r == &s.normal && r.active && (m.Get("Contact") == "*" || m.Contact().URI.Equal(r.contact))
	switch {
	case r.resync != nil:
		s.forbid(t, credentialsRule, r.resync)
	case r.refusal != nil:
		s.reply(t, 401)
	case !leaves || s.options.Driven || s.phase != playing:
		s.reply(t, 200)
	case awaited == &s.end:
		s.reply(t, 200)
		s.endWatch(awaited)
	default:
		f := sequenceFinding(awaited, ruleUnexpected, "the UE de-registered in the middle of the case")
		f.Expected, f.Actual, f.Subject = describe(awaited), "REGISTER with an expiry of 0", subject(t)
		s.report(awaited, f)
		s.reply(t, 200)
		s.abort()
	}
}

// isSetUpDifferently reports whether a REGISTER shows that the UE and the configuration have different identities
// or keys. The refusal says so, and the rows that fail for the same cause would only bury that.
func (s *Session) isSetUpDifferently(t *turn) bool {
	if s.sim.service == nil || t.message.Method != sip.Register {
		return false
	}
	r := s.registrationOf(t)
	credentials, _ := digest.ParseCredentials(t.message.Get("Authorization"))
	foundWrongMAC := r.refusal != nil && r.flaw == aka.NoFlaw && r.vector.Nonce != "" &&
		credentials.Nonce == r.vector.Nonce && credentials.Response == "" && credentials.AUTS == ""
	return s.stranger != "" || foundWrongMAC
}

// overtakesLastAck reports whether a BYE ends a case that lacks only its ACK, so soon that the network can explain it.
func (s *Session) overtakesLastAck(ack, bye *turn) bool {
	if s.options.Driven || s.phase != playing || bye.message.Method != sip.Bye || bye.dialog == nil ||
		ack.step.Kind != casefile.Receive || !ack.step.Has(sip.Ack) || s.onlyTCP || s.now()-ack.trigger.at > transaction.T2 {
		return false
	}
	return !slices.ContainsFunc(s.turns[ack.step.Index+1:], func(t *turn) bool { return t.owed && t.step.Kind != casefile.Watch })
}

func (s *Session) awaitOvertakenAck(ack *turn) {
	s.after(usualWait, func() {
		f := sequenceFinding(ack, ruleMissing, "the UE hung up, and its ACK never came (packet loss can explain this)")
		f.Rule.Level = finding.Should
		s.note("no ACK")
		s.report(ack, f)
		s.abort()
	})
}

// adaptToGRUU gives no GRUU to a phone that does not ask for one, and demands none of it (RFC 5627 5.2).
func (s *Session) adaptToGRUU(register *turn) {
	if s.sim.service == nil || !s.gruu || s.normal.last != nil || register.message.HasToken("Supported", "gruu") {
		return
	}
	s.gruu = false
	s.trace.Notes = append(s.trace.Notes, "the UE's REGISTER lacks Supported: gruu, so it was judged as a UE without GRUUs")
}

// inSubscription reports whether a step belongs to the preamble's subscription to the reg event.
func (t *turn) inSubscription() bool {
	if !t.step.Preamble {
		return false
	}
	method := rootMethod(t.step)
	return method == sip.Subscribe || method == sip.Notify
}

// mayGoOnWithout reports whether a step need not hold up the case: a phone may call as soon as it is registered.
func (s *Session) mayGoOnWithout(t *turn) bool { return !s.options.Driven && t.inSubscription() }

// setSubscriptionAside lets the steps of the subscription before t happen when they will.
func (s *Session) setSubscriptionAside(t *turn) {
	for _, earlier := range s.turns[:t.step.Index] {
		earlier.aside = earlier.aside || earlier.state == pending && earlier.inSubscription()
	}
}

// reportNoSubscription leaves a case undecided whose preamble was never completed.
func (s *Session) reportNoSubscription() {
	i := slices.IndexFunc(s.turns, func(t *turn) bool { return t.aside && t.state == pending && t.owed && !t.fromSS() })
	if i < 0 {
		return
	}
	t := s.turns[i]
	f := sequenceFinding(t, ruleMissing, "the UE never sent "+t.step.Label()+"; the case went on without the subscription to the reg event")
	f.Rule.Level, f.Side, s.undecided = finding.Should, finding.UE, true
	s.note("no " + t.step.Label())
	s.place(t, f)
}

// lingers reports whether the end of the case has no media to watch, and so has to leave the UE time to hang up.
func (s *Session) lingers() bool {
	return !s.options.Driven && !s.hasMedia() && s.call != nil && s.call.state == rules.Confirmed
}
