package rules

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var (
	sipMandatory = shall("sip.mandatory-header", finding.Read, "RFC 3261 8.1.1, 20, RFC 4028 6",
		"Via, From, To, Call-ID and CSeq are present; so are Max-Forwards in a request, Content-Type with a body, and what a status code calls for.")
	sipBranch = shall("sip.branch", finding.Read, "RFC 3261 8.1.1.7",
		"The top Via of a request has a branch that starts with z9hG4bK. Only a CANCEL and the ACK for a failure reuse one.")
	sipContact = shall("sip.contact", finding.Derived, "RFC 3261 8.1.1.8, 12.1.1, RFC 3311 7, RFC 3515 2, RFC 3265 7.1",
		"One Contact with a SIP URI is in INVITE, UPDATE, SUBSCRIBE and their 2xx, in REFER and NOTIFY, and in a reliable 1xx that makes a dialog.")
	sipTransport = shall("sip.via-transport", finding.Read, "RFC 3261 18.1.1",
		"The top Via of a request names the transport that it was sent over.")
	sipStreamLength = shall("sip.stream-length", finding.Read, "RFC 3261 18.3",
		"A message sent over TCP has a Content-Length.")
	sipTrailing = should("sip.trailing-bytes", finding.Derived, "RFC 3261 18.3",
		"Nothing follows the body, since a receiver discards it.")
	dialogTags = shall("dialog.tags", finding.Read, "RFC 3261 8.1.1.3, 8.2.6.2, 12.2.1.1",
		"A request has a From tag; a request in a dialog and a response other than 100 have a To tag.")
)

// message applies the rules that need no other message, and returns the session description if there is one.
// The transport is empty when it is not known.
func (j *judge) message(m *sip.Message, transport network.Transport) *sdp.Description {
	j.sipSyntax(m)
	j.mandatoryHeaders(m)
	j.tags(m)
	if needsContact(m) {
		j.contact(m)
	}
	j.framing(m, transport)
	if m.IsRequest() && m.Has("Via") {
		j.topVia(m, transport)
	}
	j.reliabilityHeaders(m)
	j.sessionInterval(m)
	j.infoHeaders(m)
	j.eventHeaders(m)
	j.referHeaders(m)
	j.instantMessage(m)
	parts := j.parts(m)
	j.eCall(m, parts)
	if p, ok := sessionPart(parts); ok {
		return j.sessionDescription(p, isMultipart(m))
	}
	return nil
}

// sessionPart passes over an early-session description (RFC 3959), which takes no part in the session's offer and answer.
func sessionPart(parts []sip.Part) (sip.Part, bool) {
	for _, p := range parts {
		if p.Type == sip.SDPType && !strings.EqualFold(p.Disposition.Token, "early-session") {
			return p, true
		}
	}
	return sip.Part{}, false
}

// statusHeaders are the fields without which a status code says nothing.
var statusHeaders = map[int]string{
	401: "WWW-Authenticate", 405: "Allow", 407: "Proxy-Authenticate", 420: "Unsupported",
	422: "Min-SE", 423: "Min-Expires",
}

func (j *judge) mandatoryHeaders(m *sip.Message) {
	need := func(name, where string) {
		if !m.Has(name) {
			j.fail(sipMandatory, 0).say(name+" is missing: "+where+" must have it").want(name, absent)
		}
	}
	for _, name := range [...]string{"Via", "From", "To", "Call-ID", "CSeq"} {
		need(name, "every message")
	}
	if m.IsRequest() {
		need("Max-Forwards", "every request")
	} else if name, ok := statusHeaders[m.Status]; ok {
		need(name, "a "+strconv.Itoa(m.Status)+" response")
	}
	if len(m.Body) > 0 {
		need("Content-Type", "a message with a body")
	}
}

func (j *judge) tags(m *sip.Message) {
	need := func(header, tag, what string) {
		if line := lineOf(m, header); line > 0 {
			if b := j.check(dialogTags, line, tag != ""); b != nil {
				b.say(header+" has no tag: "+what+" must have one").want("a tag", absent)
			}
		}
	}
	if m.IsRequest() {
		need("From", m.FromTag(), "every request")
	}
	switch m.Method {
	case sip.Bye, sip.Prack, sip.Update, sip.Info, sip.Ack:
		need("To", m.ToTag(), m.Method)
	case "":
		if m.Status > 100 {
			need("To", m.ToTag(), "a response other than 100")
		}
	}
}

// needsContact leaves out the 202 to a REFER, which has no Contact in TS 34.229-1 A.3.3.
func needsContact(m *sip.Message) bool {
	switch m.CSeq().Method {
	case sip.Invite, sip.Update, sip.Subscribe:
		return m.IsRequest() || isSuccess(m)
	case sip.Refer, sip.Notify:
		return m.IsRequest()
	}
	return false
}

func (j *judge) contact(m *sip.Message) {
	contacts := m.List("Contact")
	if len(contacts) == 0 {
		j.fail(sipContact, 0).say("Contact is missing, so the peer has no target for its requests").want("Contact", absent)
	} else if b := j.check(sipContact, contacts[len(contacts)-1].Line, len(contacts) == 1 && m.Contact().URI.IsSIP()); b != nil {
		b.say("Contact must hold exactly one SIP URI")
	}
}

func (j *judge) framing(m *sip.Message, transport network.Transport) {
	if transport == network.TCP && !m.Has("Content-Length") {
		j.fail(sipStreamLength, 0).say("Content-Length is missing: over TCP it marks the end of the message").
			want(strconv.Itoa(len(m.Body)), absent)
	}
	if extra := m.Tail[len(m.Body):]; len(bytes.Trim(extra, "\r\n")) > 0 {
		j.fail(sipTrailing, lineOf(m, "Content-Length")).say("bytes follow the body that Content-Length marks out, and are discarded").
			want(strconv.Itoa(len(m.Tail)), strconv.Itoa(len(m.Body)))
	}
}

func (j *judge) topVia(m *sip.Message, transport network.Transport) {
	via, line := m.TopVia(), lineOf(m, "Via")
	if b := j.check(sipBranch, line, strings.HasPrefix(m.Branch(), sip.MagicCookie)); b != nil {
		b.say("the branch of the top Via must start with "+sip.MagicCookie).want(sip.MagicCookie+"...", orAbsent(via.Branch()))
	}
	if transport == "" {
		return
	}
	if b := j.check(sipTransport, line, via.Transport == string(transport)); b != nil {
		b.say("the top Via names another transport than the request came over").want(string(transport), via.Transport)
	}
}

func isSuccess(m *sip.Message) bool { return m.Status >= 200 && m.Status < 300 }
