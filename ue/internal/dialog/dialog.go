// Package dialog keeps what the requests of one SIP dialog share (RFC 3261 12).
// A call and a subscription are usages of a dialog, and may share one (RFC 5057).
package dialog

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/message"
)

// Dialog is a dialog, or the requests that come before one or never make one. A copy is independent.
type Dialog struct {
	CallID              string
	LocalTag, RemoteTag string
	// Route is the route set as it was written: sipgo's Route type would drop what stands outside the angle brackets.
	Route []string
	// Focus says that the peer's Contact has isfocus (RFC 4579 3.1).
	Focus bool

	from, to string
	target   sip.Uri

	sequence       uint32
	remoteSequence uint32
}

// Start is for a first request. from and to are header values without tags.
func Start(callID, from, tag, to string, target sip.Uri) Dialog {
	return Dialog{CallID: callID, LocalTag: tag, from: from + ";tag=" + tag, to: to, target: target}
}

// Accept is the dialog that answering a request makes (RFC 3261 12.1.1).
func Accept(request *message.Message, tag string) Dialog {
	d := Dialog{
		CallID: request.CallID(), LocalTag: tag, RemoteTag: request.From.Tag(), Route: request.List("Record-Route"),
		from: request.Get("To") + ";tag=" + tag, to: request.Get("From"), target: request.From.URI,
		remoteSequence: request.CSeq.SeqNo,
	}
	d.Retarget(request)
	return d
}

// Establish takes the peer's tag, route set and target from a response to the first request (RFC 3261 12.1.2),
// or from a NOTIFY that comes ahead of it (RFC 6665 4.4.1).
func (d *Dialog) Establish(m *message.Message) {
	d.Route = m.List("Record-Route")
	peer := m.From
	if m.Method == "" {
		peer = m.To
		slices.Reverse(d.Route)
	}
	if d.RemoteTag == "" && peer.Tag() != "" {
		d.RemoteTag = peer.Tag()
		d.to += ";tag=" + d.RemoteTag
	}
	d.Retarget(m)
}

// Retarget follows the Contact of a target refresh request or its response.
func (d *Dialog) Retarget(m *message.Message) {
	if contacts := m.Addresses("Contact"); len(contacts) > 0 && !contacts[0].URI.Wildcard {
		d.target = contacts[0].URI
		d.target.Headers = nil
		d.Focus = message.HasParam(contacts[0].Params, "isfocus")
	}
}

// Redirect makes the next first request go to another target. To stays as it is (RFC 3261 8.1.3.4).
func (d *Dialog) Redirect(target sip.Uri) { d.target = target }

// Has reports whether a request belongs to the dialog.
func (d *Dialog) Has(request *message.Message) bool {
	return strings.EqualFold(request.To.Tag(), d.LocalTag) && strings.EqualFold(request.From.Tag(), d.RemoteTag) &&
		request.CallID() == d.CallID
}

// InOrder takes note of a request's sequence number, unless it is lower than the last (RFC 3261 12.2.2).
func (d *Dialog) InOrder(request *message.Message) bool {
	if request.CSeq.SeqNo < d.remoteSequence {
		return false
	}
	d.remoteSequence = request.CSeq.SeqNo
	return true
}

// Next takes the next local sequence number.
func (d *Dialog) Next() uint32 {
	d.sequence++
	return d.sequence
}

// NewRequest starts a request (RFC 3261 12.2.1.1).
func (d *Dialog) NewRequest(method sip.RequestMethod, sequence uint32, via *sip.ViaHeader) *message.Message {
	uri, route := d.target, d.Route
	if first := d.firstHop(); len(route) > 0 && !message.HasParam(first.UriParams, "lr") { // a strict router
		uri, route = first, append(slices.Clone(route[1:]), "<"+d.target.String()+">")
	}
	m := message.NewRequest(method, uri).Append(via, new(sip.MaxForwardsHeader(70)))
	if len(route) > 0 {
		m.Add("Route", strings.Join(route, ", "))
	}
	return m.Add("From", d.from).Add("To", d.to).
		Append(new(sip.CallIDHeader(d.CallID)), &sip.CSeqHeader{SeqNo: sequence, MethodName: method})
}

func (d *Dialog) firstHop() sip.Uri {
	if len(d.Route) == 0 {
		return d.target
	}
	first, _ := message.ParseAddress(d.Route[0])
	return first.URI
}

// NextHop is where the first route or else the target points, if that is an IP address, and whether it asks for TCP.
func (d *Dialog) NextHop() (to netip.AddrPort, tcp bool) {
	uri := d.firstHop()
	to, _ = message.AddrPort(uri)
	return to, strings.EqualFold(message.Param(uri.UriParams, "transport"), "tcp")
}

// RoutesOverTCP reports whether the first route asks for TCP (RFC 3263 4.1).
func (d *Dialog) RoutesOverTCP() bool {
	if len(d.Route) == 0 {
		return false
	}
	_, tcp := d.NextHop()
	return tcp
}
