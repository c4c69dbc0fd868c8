// Package dialog keeps what the requests of one SIP dialog share (RFC 3261 12).
package dialog

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// Dialog is a dialog, or the requests that come before one or never make one. A copy is independent.
type Dialog struct {
	CallID              string
	LocalTag, RemoteTag string
	Route               []string

	from, to string
	target   sip.URI

	sequence       uint32
	remoteSequence uint32
}

// Start is for a first request. from and to are header values without tags.
func Start(callID, from, tag, to string, target sip.URI) Dialog {
	return Dialog{CallID: callID, LocalTag: tag, from: from + ";tag=" + tag, to: to, target: target}
}

// Accept is the dialog that answering a request makes (RFC 3261 12.1.1).
func Accept(request *sip.Message, tag string) Dialog {
	d := Dialog{
		CallID: request.CallID(), LocalTag: tag, RemoteTag: request.From().Tag(), Route: recordRoute(request),
		from: request.Get("To") + ";tag=" + tag, to: request.Get("From"), target: request.From().URI,
		remoteSequence: request.CSeq().Number,
	}
	d.Retarget(request)
	return d
}

// Establish takes the peer's tag, route set and target from a response to the first request (RFC 3261 12.1.2),
// or from a NOTIFY that comes ahead of it (RFC 6665 4.4.1).
func (d *Dialog) Establish(m *sip.Message) {
	d.Route = recordRoute(m)
	peer := m.From()
	if !m.IsRequest() {
		peer = m.To()
		slices.Reverse(d.Route)
	}
	if d.RemoteTag == "" && peer.Tag() != "" {
		d.RemoteTag = peer.Tag()
		d.to += ";tag=" + d.RemoteTag
	}
	d.Retarget(m)
}

func recordRoute(m *sip.Message) []string {
	var route []string
	for _, h := range m.List("Record-Route") {
		route = append(route, h.Value)
	}
	return route
}

// Retarget follows the Contact of a target refresh request or its response.
func (d *Dialog) Retarget(m *sip.Message) {
	if contact := m.Contact().URI; !contact.IsZero() {
		contact.Headers = ""
		d.target = contact
	}
}

// Has reports whether a request belongs to the dialog.
func (d *Dialog) Has(request *sip.Message) bool {
	return request.CallID() == d.CallID &&
		strings.EqualFold(request.To().Tag(), d.LocalTag) && strings.EqualFold(request.From().Tag(), d.RemoteTag)
}

// InOrder takes note of a request's sequence number, unless it is lower than the last (RFC 3261 12.2.2).
func (d *Dialog) InOrder(request *sip.Message) bool {
	if request.CSeq().Number < d.remoteSequence {
		return false
	}
	d.remoteSequence = request.CSeq().Number
	return true
}

// Next takes the next local sequence number.
func (d *Dialog) Next() uint32 {
	d.sequence++
	return d.sequence
}

// NewRequest starts a request, which still lacks its Via (RFC 3261 12.2.1.1).
func (d *Dialog) NewRequest(method string, sequence uint32) *sip.Builder {
	uri, route := d.target, d.Route
	if first := d.firstHop(); len(route) > 0 && !first.Params.Has("lr") { // a strict router
		uri, route = first, append(slices.Clone(route[1:]), "<"+d.target.String()+">")
	}
	b := sip.NewRequest(method, uri.String()).Add("Max-Forwards", "70")
	if len(route) > 0 {
		b.Add("Route", strings.Join(route, ", "))
	}
	return b.Add("From", d.from).Add("To", d.to).Add("Call-ID", d.CallID).
		Add("CSeq", sip.CSeq{Number: sequence, Method: method}.String())
}

func (d *Dialog) firstHop() sip.URI {
	if len(d.Route) == 0 {
		return d.target
	}
	first, _ := sip.ParseAddress(d.Route[0])
	return first.URI
}

// NextHop is where the first route or else the target points, if that is an IP address, and whether it asks for TCP.
func (d *Dialog) NextHop() (to netip.AddrPort, tcp bool) {
	uri := d.firstHop()
	to, _ = uri.AddrPort()
	return to, strings.EqualFold(uri.Params.Get("transport"), "tcp")
}
