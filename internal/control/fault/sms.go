package fault

import (
	"slices"

	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

const instantMessage = "MESSAGE"

var brokenSMS = []string{"sms.body", "header.body.application/vnd.3gpp.sms"}

var smsFaults = []*Fault{
	{
		Name: "sms-to-recipient", Description: "Addresses the MESSAGE of an SMS to its recipient, not to the service centre.",
		shownBy: []string{"header.request-uri"},
		message: func(o *outgoing) bool {
			m, isSMS := smsOf(o.Message)
			if !isSMS || !m.Holds(sms.Submit) {
				return false
			}
			o.edit().StartLine = instantMessage + " tel:" + m.TPDU.Address.String() + " " + sip.Version
			return true
		},
	},
	{
		Name: "sms-cut-at-zero", Description: "Treats the binary SMS as a C string, so that it ends at its first zero octet.",
		shownBy: brokenSMS,
		message: func(o *outgoing) bool {
			part, found := o.Part(sms.MediaType)
			if !found {
				return false
			}
			cut, _ := cutAtZero(part.Body)
			return o.setPart(part, cut)
		},
	},
	{
		Name: "sms-new-part-reference", Description: "Gives each part of a concatenated SMS a reference of its own, so that they are never joined.",
		shownBy: brokenSMS,
		message: changeSMS(func(m *sms.RPDU) {
			if m.Holds(sms.Submit) && m.TPDU.Part().Total > 1 {
				m.TPDU.Header = slices.Clone(m.TPDU.Header)
				m.TPDU.Header[2] += uint8(m.TPDU.Part().Number - 1)
			}
		}),
	},
	{
		Name: "sms-wrong-ack", Description: "Acknowledges an SMS with another reference than the RP-DATA had.",
		shownBy: brokenSMS,
		message: changeSMS(func(m *sms.RPDU) {
			if m.Type == sms.RPAck {
				m.Reference++
			}
		}),
	},
	{
		Name: "sms-no-in-reply-to", Description: "Acknowledges an SMS without the In-Reply-To that tells the gateway which.",
		shownBy: []string{"header.in-reply-to"},
		message: func(o *outgoing) bool { return o.Method == instantMessage && o.remove("In-Reply-To") },
	},
	{
		Name: "no-sms-ack", Description: "Takes the 200 for all the answer that an SMS needs, and sends no RP-ACK.",
		withholds: instantMessage,
		message: func(o *outgoing) bool {
			m, isSMS := smsOf(o.Message)
			return isSMS && m.Type == sms.RPAck && o.send()
		},
	},
	{
		Name: "refuse-message", Description: "Answers a MESSAGE with 488, although it has registered for SMS over IP.",
		shownBy: []string{"sequence.response"},
		message: func(o *outgoing) bool {
			o.edit().SetStatus(488, "")
			return acceptsMessage(o)
		},
	},
	{
		Name: "sms-sent-again", Description: "Submits an SMS again as soon as it has the report on it, whatever that says.",
		shownBy: []string{"sequence.unexpected", "header.body.application/vnd.3gpp.sms"},
		message: submitAgain,
	},
}

func acceptsMessage(o *outgoing) bool { return o.Status == 200 && o.CSeq().Method == instantMessage }

func smsOf(m *sip.Message) (sms.RPDU, bool) {
	part, _ := m.Part(sms.MediaType)
	rpdu, err := sms.Decode(part.Body)
	return rpdu, err == nil
}

func changeSMS(change func(*sms.RPDU)) func(*outgoing) bool {
	return func(o *outgoing) bool {
		m, isSMS := smsOf(o.Message)
		if !isSMS {
			return false
		}
		change(&m)
		part, _ := o.Part(sms.MediaType)
		body, err := sms.Encode(m)
		return err == nil && o.setPart(part, body)
	}
}

func submitAgain(o *outgoing) bool {
	if !acceptsMessage(o) || len(o.past.requests) == 0 {
		return false
	}
	last := o.past.requests[len(o.past.requests)-1]
	if m, isSMS := smsOf(last); !isSMS || !m.Holds(sms.Submit) {
		return false
	}
	via := last.TopVia()
	via.Params = via.Params.With("branch", via.Branch()+"2")
	return o.send(o.Raw, sip.Edit(last).Set("Via", via.String()).Set("Call-ID", "2"+last.CallID()).Bytes())
}
