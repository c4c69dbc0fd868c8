package ue

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
)

const (
	allow   = "INVITE, ACK, CANCEL, BYE, PRACK, UPDATE, INFO, NOTIFY, OPTIONS"
	imsType = "application/3gpp-ims+xml"
	accept  = sip.SDPType + ", " + imsType
)

// The option tags of a call.
const (
	reliableTag     = "100rel"
	preconditionTag = "precondition"
	timerTag        = "timer"
)

// response starts a response. Outside a dialog it gets a tag of its own.
func (p *Phone) response(request *sip.Message, status int) *sip.Builder {
	return p.taggedResponse(request, status, "")
}

func (p *Phone) taggedResponse(request *sip.Message, status int, tag string) *sip.Builder {
	b := sip.NewResponse(request, status, "")
	if status > 100 && request.To().Tag() == "" && request.Has("To") {
		if tag == "" {
			tag = p.token()
		}
		b.SetToTag(tag)
	}
	if request.Method != sip.Cancel { // TS 24.229 5.1.2A.2
		b.Add("P-Access-Network-Info", p.access)
	}
	return b
}

func (p *Phone) respond(tx *transaction.Server, status int) {
	tx.Respond(p.response(tx.Request.Message, status))
}

// receive gets every distinct request.
func (p *Phone) receive(tx *transaction.Server, in transaction.Incoming) {
	m := in.Message
	if m.Method == sip.Ack {
		if c, l := p.findDialog(m); c != nil {
			c.acknowledged(l, m)
			c.advance()
		}
		return
	}
	if p.unprotected(in) {
		p.emit(Error, "ignored "+m.Method+" that came to the unprotected port")
		tx.Close()
		return
	}
	if refusal := p.screen(m); refusal != nil {
		tx.Respond(refusal)
		return
	}
	p.dispatch(tx, m)
}

// unprotected reports whether a request avoids a security association that stands (TS 33.203 7.1).
func (p *Phone) unprotected(in transaction.Incoming) bool {
	unregisteredCall := p.call != nil && p.call.link.registration == nil
	return in.Local.Port() == p.port && p.normal != nil && p.normal.security.established != nil && !unregisteredCall
}

// screen returns the refusal of a request that no part of the phone could serve (RFC 3261 8.2), or nil.
func (p *Phone) screen(m *sip.Message) *sip.Builder {
	switch {
	case !strings.EqualFold(m.Version, sip.Version):
		return p.response(m, 505)
	case m.CallID() == "" || m.From().URI.IsZero() || m.To().URI.IsZero() || !m.Has("Via") || m.CSeq().Method != m.Method,
		m.CutShort(): // RFC 3261 18.3
		return p.response(m, 400)
	case !slices.Contains(allowed, m.Method):
		return p.response(m, 405).Add("Allow", allow)
	case m.Method == sip.Cancel:
		return nil
	}
	var unsupported []string
	for _, h := range m.List("Require") {
		if !p.supports(strings.ToLower(h.Value)) {
			unsupported = append(unsupported, h.Value)
		}
	}
	if unsupported != nil {
		return p.response(m, 420).Add("Unsupported", strings.Join(unsupported, ", "))
	}
	negotiates := m.Method == sip.Invite || m.Method == sip.Update || m.Method == sip.Prack
	if _, described := m.SDP(); negotiates && !described && len(m.Body) > 0 && !strings.HasPrefix(m.ContentType(), "multipart/") {
		return p.response(m, 415).Add("Accept", accept)
	}
	return nil
}

var allowed = strings.Split(allow, ", ")

func (p *Phone) supports(tag string) bool {
	return tag == reliableTag || tag == "sec-agree" || tag == preconditionTag && p.ue.Preconditions ||
		tag == timerTag && p.ue.SessionTimer || tag == "gruu" && p.ue.GRUU
}

// supported is the value of Supported.
func (p *Phone) supported(preconditions, timer bool) string {
	tags := reliableTag
	if preconditions {
		tags += ", " + preconditionTag
	}
	if timer {
		tags += ", " + timerTag
	}
	return tags
}

func (p *Phone) dispatch(tx *transaction.Server, m *sip.Message) {
	c, l := p.findDialog(m)
	switch inDialog := m.To().Tag() != ""; {
	case m.Method == sip.Cancel:
		p.cancelled(tx)
	case p.crossing.is(m):
		p.prackedLate(tx)
	case c != nil:
		c.receive(l, tx)
		c.advance()
	case m.Method == sip.Notify && p.normal != nil && p.normal.subscription.has(m):
		p.normal.subscription.notified(tx)
	case m.Method == sip.Invite && !inDialog:
		p.invited(tx)
	case m.Method == sip.Options && !inDialog:
		p.describeSelf(tx)
	default:
		p.respond(tx, 481)
	}
}

func (p *Phone) findDialog(m *sip.Message) (*call, *leg) {
	for _, c := range p.calls {
		for _, l := range c.legs {
			if l.dialog.Has(m) {
				return c, l
			}
		}
	}
	return nil, nil
}

// linkBack is the link for a dialog that a request starts.
func (p *Phone) linkBack(in transaction.Incoming) link {
	return link{phone: p, registration: p.registrationAt(in.Local.Port()), peer: in.Back()}
}

// describeSelf answers OPTIONS.
func (p *Phone) describeSelf(tx *transaction.Server) {
	tx.Respond(p.response(tx.Request.Message, 200).
		Add("Contact", p.linkBack(tx.Request).contact()+p.featureTags()).
		Add("Allow", allow).Add("Accept", accept).Add("Supported", p.supported(p.ue.Preconditions, p.ue.SessionTimer)))
}

// cancelled answers CANCEL (RFC 3261 9.2).
func (p *Phone) cancelled(tx *transaction.Server) {
	m, c := tx.Request.Message, p.call
	switch {
	case tx.Invite == nil:
		p.respond(tx, 481)
	case c == nil || c.invitation == nil || c.invitation.tx != tx.Invite:
		p.respond(tx, 200)
	default:
		tx.Respond(p.taggedResponse(m, 200, c.leg().dialog.LocalTag))
		if !tx.Invite.Answered() {
			c.refuse(487, "cancelled by the caller")
			c.advance()
		}
	}
}

func (p *Phone) cannotRead(g transaction.Garbage) {
	p.emit(Error, "cannot read what came from "+g.Source.String()+": "+g.Err.Error())
}
