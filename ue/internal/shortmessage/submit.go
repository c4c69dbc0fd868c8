package shortmessage

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

const (
	// maxOutbox is how many texts may wait to be sent.
	maxOutbox = 64
	// reportTime is the timer TR1M of TS 24.011.
	reportTime = 40 * time.Second
)

// outgoing is a text, with the parts that the service centre has not yet taken.
type outgoing struct {
	to    sms.Address
	parts []sms.UserData
}

// submission is the first part in the outbox, on its way.
type submission struct {
	request   *ua.Request
	reference uint8
}

// Send puts a text in the outbox. Its parts go one at a time, each after the report on the one before.
func (s *Service) Send(number, text string) error {
	to, err := sms.ParseNumber(number)
	if err != nil {
		return err
	}
	if len(s.outbox) == maxOutbox {
		return fmt.Errorf("the limit of %d waiting texts is reached", maxOutbox)
	}
	s.concatenation++
	parts, err := sms.Split(text, s.concatenation)
	if err == nil {
		s.outbox = append(s.outbox, &outgoing{to, parts})
	}
	return err
}

// Advance submits the next part, if there is one and it can go now.
func (s *Service) Advance() {
	if s.submission != nil || len(s.outbox) == 0 {
		return
	}
	if err := s.submit(s.outbox[0]); err != nil && !errors.Is(err, ErrNotYet) {
		s.giveUp(err.Error())
	}
}

func (s *Service) submit(o *outgoing) error {
	link, identity, err := s.way()
	if err != nil {
		return err
	}
	centre, err := sms.ParseNumber(s.agent.UE.SMSC)
	if err != nil {
		return err
	}
	s.relayReference++
	s.messageReference++
	body, err := sms.Encode(sms.RPDU{Type: sms.RPData, FromUE: true, Reference: s.relayReference, Centre: centre, TPDU: &sms.TPDU{
		Type: sms.Submit, Reference: s.messageReference, Address: o.to, WantsStatus: s.agent.UE.SMSStatusReport, UserData: o.parts[0],
	}})
	if err != nil {
		return err
	}
	sent := &submission{reference: s.relayReference}
	sent.request = newRequest(link, identity, func(m *message.Message) { m.SetBody(sms.MediaType, body) })
	sent.request.OnResponse = func(m *message.Message) {
		if m.Status >= 300 && s.submission == sent {
			s.giveUp(m.Outcome())
			link.RequestFailed(m)
		}
	}
	s.submission = sent
	s.reportDue.Reset(reportTime)
	sent.request.Send()
	return nil
}

// onReport takes the service centre's RP-ACK or RP-ERROR. It may overtake the 202.
func (s *Service) onReport(tx *ua.Server, m sms.RPDU) {
	sent, named := s.submission, tx.Request.List("In-Reply-To")
	if sent == nil || m.Reference != sent.reference || len(named) > 0 && !slices.Contains(named, sent.request.Dialog.CallID) {
		tx.Reply(488)
		return
	}
	tx.Reply(200)
	if m.Type == sms.RPError {
		s.giveUp(fmt.Sprintf("the service centre refused it with RP cause %d", m.Cause))
		return
	}
	s.endSubmission()
	o := s.outbox[0]
	if o.parts = o.parts[1:]; len(o.parts) == 0 {
		s.agent.Emit(event.SMSSent, o.to.String())
		s.outbox = s.outbox[1:]
	}
	s.Advance()
}

// giveUp drops the first text of the outbox, with all its parts. The phone does not try again by itself.
func (s *Service) giveUp(cause string) {
	s.endSubmission()
	s.agent.Emit(event.SMSFailed, s.outbox[0].to.String()+" "+cause)
	s.outbox = s.outbox[1:]
	s.Advance()
}

func (s *Service) endSubmission() {
	if s.submission != nil {
		s.submission.request.Close()
	}
	s.submission = nil
	s.reportDue.Stop()
}

// onStatus says nothing while the service centre is still trying (TS 23.040 9.2.3.15).
func (s *Service) onStatus(report *sms.TPDU) {
	const stillTrying, givenUp = 0x20, 0x40
	switch {
	case report.Status < stillTrying:
		s.agent.Emit(event.SMSDelivered, report.Address.String())
	case report.Status >= givenUp:
		s.agent.Emit(event.SMSFailed, fmt.Sprintf("%s it was not delivered, with status 0x%02x", report.Address, report.Status))
	}
}
