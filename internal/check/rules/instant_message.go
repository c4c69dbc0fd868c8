package rules

import (
	"strings"

	"github.com/imsloop/imsloop/internal/body/sms"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	messageContact = shall("message.contact", finding.Read, "RFC 3428 4, 7",
		"Neither a MESSAGE nor its 2xx has a Contact.")
	messageResponseBody = shall("message.response-body", finding.Read, "RFC 3428 7",
		"The 2xx to a MESSAGE has no body.")
	smsBody = shall("sms.body", finding.Derived, "TS 24.011 7.3, TS 23.040 9.2",
		"An SMS body is a whole relay layer message, and its TPDU is of a type that this message can carry.")
)

func (j *judge) instantMessage(m *sip.Message) {
	if m.CSeq().Method != "MESSAGE" || !m.IsRequest() && !isSuccess(m) {
		return
	}
	if h, found := m.Find("Contact"); found {
		j.fail(messageContact, h.Line).say("a MESSAGE makes no dialog, so neither it nor its 2xx may have a Contact").want(absent, h.Value)
	}
	if isSuccess(m) && len(m.Body) > 0 {
		j.fail(messageResponseBody, m.BodyLine).say("the 2xx to a MESSAGE may not have a body")
	}
	// The octets are no text, so a finding points at the part's Content-Type.
	p, found := m.Part(sms.MediaType)
	if !found && m.IsRequest() && m.ContentType() == sms.MediaType {
		j.fail(smsBody, lineOf(m, "Content-Type")).say("the SMS body is empty")
	}
	if found && !strings.EqualFold(p.Headers.Get("Content-Transfer-Encoding"), "base64") {
		h, _ := p.Headers.Find("Content-Type")
		_, err := sms.Decode(p.Body)
		if b := j.check(smsBody, h.Line, err == nil); b != nil {
			b.say("the SMS does not decode: " + err.Error())
		}
	}
}
