package rules

import (
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	messageContact = shall("message.contact", finding.Read, "RFC 3428 4, 7",
		"Neither a MESSAGE nor its 2xx has a Contact.")
	messageResponseBody = shall("message.response-body", finding.Read, "RFC 3428 7",
		"The 2xx to a MESSAGE has no body.")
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
}
