package ue

import (
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// handler takes the requests of one method.
type handler struct {
	method sip.RequestMethod
	// outside gets a request that has no To tag, and inside one that has. Where either is nil, the answer is 481.
	outside, inside func(*Phone, *ua.Server)
}

// handlers are in the order of the Allow header, which lists just these.
var handlers = []handler{
	{sip.INVITE, (*Phone).onInvite, (*Phone).onCallRequest},
	{sip.ACK, (*Phone).onAck, (*Phone).onAck},
	{sip.CANCEL, (*Phone).onCancel, (*Phone).onCancel},
	{sip.BYE, nil, (*Phone).onCallRequest},
	{sip.PRACK, nil, (*Phone).onCallRequest},
	{sip.UPDATE, nil, (*Phone).onCallRequest},
	{sip.INFO, nil, (*Phone).onCallRequest},
	{sip.NOTIFY, nil, (*Phone).onNotify},
	{sip.OPTIONS, (*Phone).onOptions, (*Phone).onCallRequest},
	{sip.REFER, (*Phone).onRefer, (*Phone).onRefer},
	{sip.MESSAGE, (*Phone).onMessage, (*Phone).onMessage},
}

func allowedMethods(ue *config.UE) (methods []sip.RequestMethod) {
	for _, h := range handlers {
		if h.method != sip.MESSAGE || ue.SMSOverIP {
			methods = append(methods, h.method)
		}
	}
	return methods
}

// receive gets every distinct request.
func (p *Phone) receive(tx *ua.Server) {
	m := tx.Request
	inDialog := m.To.Tag() != ""
	if m.Method == sip.INVITE && !inDialog {
		p.calls.Number(m.CallID()) // a call counts even if it is refused
	}
	if m.Method != sip.ACK && !p.admit(tx) {
		return
	}
	h := handlers[slices.IndexFunc(handlers, func(h handler) bool { return h.method == m.Method })]
	handle := h.outside
	if inDialog {
		handle = h.inside
	}
	if handle == nil {
		tx.Reply(481)
		return
	}
	handle(p, tx)
}

// admit turns away a request that no part of the phone could serve (RFC 3261 8.2).
func (p *Phone) admit(tx *ua.Server) bool {
	m := tx.Request
	unsupported := slices.DeleteFunc(m.List("Require"), p.agent.Supports)
	// Any other method has bodies of its own or, as BYE does, takes effect whatever it carries.
	negotiates := m.Method == sip.INVITE || m.Method == sip.UPDATE || m.Method == sip.PRACK || m.Method == sip.OPTIONS
	switch {
	case tx.Back().LocalPort == p.agent.Port && p.registrations.Protected() && !p.calls.Uses(nil): // TS 33.203 7.1
		p.agent.Emit(event.Error, "ignored "+string(m.Method)+" that came to the unprotected port")
		tx.Close()
	case !strings.EqualFold(m.Version(), "SIP/2.0"):
		tx.Reply(505)
	case tx.Malformed != nil:
		tx.Reply(400)
	case !slices.Contains(p.agent.Methods, m.Method):
		tx.Respond(tx.Response(405).Add("Allow", p.agent.Allow()))
	case len(unsupported) > 0 && m.Method != sip.CANCEL:
		tx.Respond(tx.Response(420).Add("Unsupported", strings.Join(unsupported, ", ")))
	case negotiates && len(m.Body()) > 0 && m.Has("Content-Encoding") && !m.HasToken("Content-Encoding", "identity"):
		tx.Respond(tx.Response(415).Add("Accept-Encoding", "identity"))
	case negotiates && slices.ContainsFunc(m.Parts(), isUnknownAndRequired):
		tx.Respond(tx.Response(415).Add("Accept", ua.Accept))
	default:
		return true
	}
	return false
}

// waitingIndication is how a network says that a call is a waiting one (TS 24.615 4.4.1). The phone knows that itself.
const waitingIndication = "application/vnd.3gpp.cw+xml"

// understoodBodies are the media types that a request of a call may require (RFC 3261 8.2.3).
var understoodBodies = []string{message.SDPType, ua.IMSType, ecall.ControlType, waitingIndication}

func isUnknownAndRequired(part message.Part) bool {
	return !part.Optional && !slices.ContainsFunc(understoodBodies, func(known string) bool { return strings.EqualFold(known, part.Type) })
}

// linkBack is the link for a dialog that a request starts.
func (p *Phone) linkBack(tx *ua.Server) ua.Link {
	link := ua.Link{Agent: p.agent, Peer: tx.Back()}
	if r := p.registrations.At(tx.Back().LocalPort); r != nil {
		link.Registration = r
	}
	return link
}

func (p *Phone) onInvite(tx *ua.Server) {
	r := p.registrations.At(tx.Back().LocalPort)
	if p.switchingOff || p.off || p.agent.PCSCF.IsValid() && !r.Registered() && !r.Busy() {
		tx.Reply(480)
		return
	}
	link := p.linkBack(tx)
	link.Anonymous = p.anonymous
	p.calls.Invited(tx, link)
}

func (p *Phone) onCallRequest(tx *ua.Server) {
	if !p.services.TakesUSSD(tx) {
		p.calls.Request(tx)
	}
}

func (p *Phone) onAck(tx *ua.Server) { p.calls.Ack(tx.Request) }

func (p *Phone) onCancel(tx *ua.Server) { p.calls.Cancel(tx) }

func (p *Phone) onNotify(tx *ua.Server) { p.subscriptions.Notify(tx) }

func (p *Phone) onOptions(tx *ua.Server) { tx.DescribePhone(p.linkBack(tx)) }
