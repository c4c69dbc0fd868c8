package ss

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// dialog is what the SS holds of a call's dialog, or of the subscription's (RFC 3261 12).
// It is learnt from the messages that went over the wire, the SS's own included.
type dialog struct {
	registration *registration
	callID       string
	ssURI, ssTag string
	ueURI, ueTag string

	ssContact, ueContact string
	routeSet             string // as the UE must put it in Route

	ssCSeq, ueCSeq uint32 // the last of each side
	ueHasCSeq      bool
	ssRSeq, ueRSeq uint32 // the last of each side for the current INVITE; 0 before the first

	ours, theirs *sdp.Description // the last of each side
	offerOpen    bool             // theirs awaits its answer
	answered     bool             // the current INVITE's offer has its answer
}

// firstCSeq is the example number of TS 34.229-1 A.2.9.
const firstCSeq = 4711

// openedBy starts a dialog from a request of the UE.
func (s *Session) openedBy(m *sip.Message, ssContact string) *dialog {
	return &dialog{
		registration: s.currentRegistration(), callID: m.CallID(),
		ssURI: m.To().URI.String(), ssTag: s.sim.token(), ssContact: ssContact,
		ueURI: m.From().URI.String(), ueTag: m.From().Tag(),
	}
}

// dialogOfReceived finds or starts the dialog of a message from the UE. Within the sequence the step decides,
// so that a message with a wrong tag or Call-ID is judged against the dialog that it should have been in.
func (s *Session) dialogOfReceived(t *turn) *dialog {
	m := t.message
	switch {
	case t.trigger != nil:
		return t.trigger.dialog
	case m.Method == sip.Register || !m.IsRequest():
		return nil
	case !t.inSequence():
		return s.dialogByCallID(m)
	case m.Method == sip.Subscribe:
		if s.subscription == nil || m.To().Tag() == "" || m.CallID() != s.subscription.callID {
			s.subscription = s.openedBy(m, "sip:scscf.3gpp.org")
		}
		return s.subscription
	case m.Method == sip.Invite && !t.step.ReInvite:
		s.beginCall(t, s.openedBy(m, s.config.SS.CalleeContact))
	}
	return s.call.dialogWithTag(m.To().Tag())
}

func (s *Session) dialogByCallID(m *sip.Message) *dialog {
	if s.subscription != nil && s.subscription.callID == m.CallID() {
		return s.subscription
	}
	if d := s.call.dialogWithTag(m.To().Tag()); d != nil && d.callID == m.CallID() {
		return d
	}
	return nil
}

// dialogToSend finds or starts the dialog of a message from the SS.
func (s *Session) dialogToSend(t *turn) *dialog {
	switch {
	case t.step.Fork && s.call != nil && t.trigger == s.call.invite:
		return s.forkedDialog()
	case t.trigger != nil:
		return t.trigger.dialog
	case t.method() == sip.Notify:
		return s.subscription
	case t.method() == sip.Invite && !t.step.ReInvite:
		s.intent.Verb = ""
		s.beginCall(t, &dialog{
			registration: s.currentRegistration(), callID: s.sim.token() + "@3gpp.org",
			ssURI: s.config.SS.Caller, ssTag: s.sim.token(), ssContact: callerContact(s.config.SS.Caller),
			ueURI: s.subscriber.IMPUs[0], ssCSeq: firstCSeq - 1,
		})
	}
	return s.call.dialogWithTag("")
}

// callerContact is the caller with the example port of TS 34.229-1 A.2.9. A Contact must be a SIP URI (RFC 3261 8.1.1.8).
func callerContact(caller string) string {
	uri, _ := sip.ParseURI(caller)
	if !uri.IsSIP() {
		uri = sip.URI{Scheme: "sip", User: "caller", Host: "3gpp.org"}
	}
	uri.Port = cmp.Or(uri.Port, 6543)
	return uri.String()
}

// forkedDialog is the early dialog with a second callee, made from the UE's INVITE alone.
func (s *Session) forkedDialog() *dialog {
	c := s.call
	if c.fork == nil {
		invite := c.invite.message
		c.fork = s.openedBy(invite, strings.Replace(s.config.SS.CalleeContact, "sip:", "sip:second-", 1))
		c.fork.learnFromUE(c.invite)
		c.fork.theirs, c.fork.offerOpen = c.firstOffer, c.firstOffer != nil
	}
	return c.fork
}

// learn makes a message that was sent or received part of the session's state.
func (s *Session) learn(t *turn, seen rules.Observation) {
	m := t.message
	if t.trigger != nil && (m.Status >= 200 || m.Method == sip.Ack || m.Method == sip.Prack) {
		t.trigger.settled = true
		// A PRACK or ACK counts for what its step says, even if it is too wrong for the transaction to take it.
		if invite := t.request().server; invite != nil && m.IsRequest() && (t.server == nil || t.server.Invite == nil) {
			invite.StopRetransmitting()
		}
	}
	if t.method() == sip.Register {
		s.learnRegistration(t)
	}
	if d := t.dialog; d != nil {
		if t.fromSS() {
			d.learnFromSS(t)
		} else {
			d.learnFromUE(t)
		}
		if d != s.subscription {
			d.learnSDP(t, seen)
			s.learnCall(t, seen)
		}
	}
	s.updateState(seen.Streams != nil)
}

func refreshesTarget(t *turn) bool {
	method := t.method()
	return (method == sip.Invite || method == sip.Update || method == sip.Subscribe) && t.status() != 100 && t.status() < 300
}

func (d *dialog) learnFromSS(t *turn) {
	m := t.message
	if contact := m.Contact().URI; refreshesTarget(t) && !contact.IsZero() {
		d.ssContact = contact.String()
	}
	if rseq, ok := m.RSeq(); ok {
		d.ssRSeq = rseq
	}
	if m.IsRequest() {
		d.ssCSeq = max(d.ssCSeq, m.CSeq().Number)
	}
	if m.Method == sip.Invite {
		d.ueRSeq, d.answered = 0, false
	}
	if !refreshesTarget(t) || t.request().message.To().Tag() != "" {
		return
	}
	var routes []string
	for _, h := range m.List("Record-Route") {
		routes = append(routes, h.Value)
	}
	if !m.IsRequest() {
		slices.Reverse(routes)
	}
	d.routeSet = strings.Join(routes, ", ")
}

func (d *dialog) learnFromUE(t *turn) {
	m := t.message
	if contact := m.Contact().URI; refreshesTarget(t) && !contact.IsZero() {
		d.ueContact = contact.String()
	}
	if rseq, ok := m.RSeq(); ok {
		d.ueRSeq = rseq
	}
	if m.Method == sip.Invite {
		d.ssRSeq, d.answered = 0, false
	}
	switch {
	case m.Status > 100 && (d.ueTag == "" || m.Status >= 200 && t.method() == sip.Invite && !t.isReInvite()) && m.To().Tag() != "":
		d.ueTag = m.To().Tag()
	case m.IsRequest() && m.Method != sip.Ack && m.Method != sip.Cancel:
		d.ueCSeq, d.ueHasCSeq = max(d.ueCSeq, m.CSeq().Number), true
	}
}

func (d *dialog) learnSDP(t *turn, seen rules.Observation) {
	switch {
	case seen.Refused && t.fromSS():
		d.offerOpen = false
	case seen.SDP == nil || seen.Role == trace.Repeat:
	case t.fromSS():
		d.answered = d.answered || d.offerOpen
		d.ours, d.offerOpen = seen.SDP, false
	default:
		d.answered = d.answered || seen.Role == trace.Answer
		d.theirs, d.offerOpen = seen.SDP, seen.Role == trace.Offer || t.message.Method == sip.Invite
	}
}
