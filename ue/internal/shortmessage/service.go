// Package shortmessage sends and receives SMS over IP (TS 24.341 5.3).
package shortmessage

import (
	"errors"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// ErrNotYet is what a Way returns while a registration is under way. Advance asks again.
var ErrNotYet = errors.New("the phone is registering")

// Way returns the link to the service centre, and the centre's identity.
type Way func() (ua.Link, sip.Uri, error)

// Service is the phone's outbox, and the messages of which it has only some parts.
type Service struct {
	agent *ua.Agent
	way   Way

	outbox     []*outgoing
	submission *submission  // nil unless a part awaits its report
	reportDue  *clock.Timer // TR1M
	// Each counts up, and wraps round.
	relayReference, messageReference, concatenation uint8

	incomplete []*incoming
	reports    []*ua.Request // that await their response
}

// New starts with nothing to send.
func New(agent *ua.Agent, way Way) *Service {
	s := &Service{agent: agent, way: way}
	s.reportDue = agent.Loop.NewTimer(func() { s.giveUp("the service centre sent no report") })
	return s
}

// Forget is a loss of power. The references count on, as a USIM keeps TP-MR.
func (s *Service) Forget() {
	s.endSubmission()
	for _, r := range s.reports {
		r.Close()
	}
	s.outbox, s.incomplete, s.reports = nil, nil, nil
}

// Receive takes a MESSAGE. link leads back to its sender.
func (s *Service) Receive(tx *ua.Server, link ua.Link) {
	part, found := tx.Request.Part(sms.MediaType)
	if !found {
		tx.Respond(tx.Response(415).Add("Accept", sms.MediaType))
		return
	}
	m, err := sms.Decode(part.Body)
	switch {
	case len(part.Body) < 2 || m.FromUE || m.Type == sms.RPSMMA:
		tx.Reply(400)
	case m.Type != sms.RPData:
		s.onReport(tx, m)
	case err != nil:
		tx.Reply(200)
		s.agent.Emit(event.Error, "cannot read an SMS: "+err.Error())
		s.report(tx.Request, link, sms.RPDU{Type: sms.RPError, Reference: m.Reference, Cause: sms.CauseInvalidMessage})
	default:
		tx.Reply(200)
		s.report(tx.Request, link, sms.RPDU{Type: sms.RPAck, Reference: m.Reference, TPDU: &sms.TPDU{Type: sms.DeliverReport}})
		if m.Holds(sms.StatusReport) {
			s.onStatus(m.TPDU)
		} else {
			s.onDeliver(m.TPDU)
		}
	}
}

// maxReports is how many reports may await their response. Past that the oldest is no longer repeated.
const maxReports = 64

// report answers an RP-DATA with a MESSAGE of its own to the gateway that sent it (TS 24.341 5.3.2.4).
func (s *Service) report(delivery *message.Message, link ua.Link, answer sms.RPDU) {
	gateway := delivery.From.URI
	if asserted := delivery.Addresses("P-Asserted-Identity"); len(asserted) > 0 {
		gateway = asserted[0].URI
	}
	gateway.Headers, answer.FromUE = nil, true
	body, _ := sms.Encode(answer) // it holds nothing that can be too long
	r := newRequest(link, gateway, func(m *message.Message) { m.Add("In-Reply-To", delivery.CallID()).SetBody(sms.MediaType, body) })
	r.OnResponse = func(m *message.Message) {
		if m.Status < 200 {
			return
		}
		s.reports = slices.DeleteFunc(s.reports, func(other *ua.Request) bool { return other == r })
		if !m.Succeeded() {
			s.agent.Emit(event.Error, "the report on an SMS got "+m.Outcome())
		}
	}
	if len(s.reports) == maxReports {
		s.reports[0].Close()
		s.reports = s.reports[1:]
	}
	s.reports = append(s.reports, r.Send())
}

// newRequest prepares a MESSAGE, which has a Call-ID of its own and makes no dialog.
func newRequest(link ua.Link, to sip.Uri, fill func(*message.Message)) *ua.Request {
	return &ua.Request{Link: link, Dialog: new(link.StartDialog("<"+link.Identity()+">", to)), Method: sip.MESSAGE, Fill: fill}
}
