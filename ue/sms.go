package ue

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/shortmessage"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// The events of SMS over IP. The detail of each starts with the other party's number.
const (
	SMSSent      = EventName(event.SMSSent)      // the service centre has taken every part
	SMSFailed    = EventName(event.SMSFailed)    // it was not sent, or a status report says that it will not arrive
	SMSDelivered = EventName(event.SMSDelivered) // a status report says that a message, or one part of it, has arrived
	SMSReceived  = EventName(event.SMSReceived)  // the text follows the number
)

// SendSMS submits a text for a number, in several parts if it is long. It needs the setting ue.sms-over-ip.
// SMSSent or SMSFailed follows.
func (d *Device) SendSMS(to, text string) error {
	return d.do(user.Action{Verb: user.SendSMS, Argument: to + " " + text})
}

func (p *Phone) sendSMS(a user.Action) error {
	switch {
	case !p.agent.UE.SMSOverIP:
		return errors.New("SMS over IP is off; set ue.sms-over-ip to true")
	case p.switchingOff || p.off:
		return errors.New("the phone is switched off")
	}
	if _, _, err := p.wayToServiceCentre(); err != nil && !errors.Is(err, shortmessage.ErrNotYet) {
		return err
	}
	return p.shortMessages.Send(user.CutWord(a.Argument))
}

// wayToServiceCentre gives the public service identity of the centre (TS 24.341 5.3.1.2), and the link that leads there.
func (p *Phone) wayToServiceCentre() (ua.Link, sip.Uri, error) {
	identity, err := p.parseCallee(cmp.Or(p.agent.UE.SMSCIdentity, p.agent.UE.SMSC))
	peer, literal := message.AddrPort(identity)
	switch r := p.registrations.Normal; {
	case err != nil:
	case r.Busy():
		err = shortmessage.ErrNotYet
	case r.Registered():
		return r.Link(), identity, nil
	case p.agent.PCSCF.IsValid():
		err = errNotRegistered
	case !literal:
		err = fmt.Errorf("without a P-CSCF ue.smsc-psi needs an IP address, and %s has none", &identity)
	}
	return ua.Link{Agent: p.agent, Peer: transaction.Hop{LocalPort: p.agent.Port, Remote: peer}}, identity, err
}

func (p *Phone) onMessage(tx *ua.Server) {
	if p.switchingOff || p.off {
		tx.Reply(480)
		return
	}
	p.shortMessages.Receive(tx, p.linkBack(tx))
}
