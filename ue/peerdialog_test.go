package ue

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// peerDialog is a dialog of the scripted network. It stands on the reader of the SS, and shares nothing with the phone.
type peerDialog struct {
	CallID              string
	LocalTag, RemoteTag string
	Route               []string

	from, to string
	target   sip.URI

	sequence uint32
}

// startDialog is for a first request. from and to are header values without tags.
func startDialog(callID, from, tag, to string, target sip.URI) peerDialog {
	return peerDialog{CallID: callID, LocalTag: tag, from: from + ";tag=" + tag, to: to, target: target}
}

// acceptDialog is the dialog that answering a request makes (RFC 3261 12.1.1).
func acceptDialog(request *sip.Message, tag string) peerDialog {
	d := peerDialog{
		CallID: request.CallID(), LocalTag: tag, RemoteTag: request.From().Tag(), Route: recordRoute(request),
		from: request.Get("To") + ";tag=" + tag, to: request.Get("From"), target: request.From().URI,
	}
	d.Retarget(request)
	return d
}

// Establish takes the peer's tag, route set and target from a response to the first request (RFC 3261 12.1.2),
// or from a NOTIFY that comes ahead of it (RFC 6665 4.4.1).
func (d *peerDialog) Establish(m *sip.Message) {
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
func (d *peerDialog) Retarget(m *sip.Message) {
	if contact := m.Contact().URI; !contact.IsZero() {
		contact.Headers = ""
		d.target = contact
	}
}

// Next takes the next local sequence number.
func (d *peerDialog) Next() uint32 {
	d.sequence++
	return d.sequence
}

// NewRequest starts a request, which still lacks its Via (RFC 3261 12.2.1.1).
func (d *peerDialog) NewRequest(method string, sequence uint32) *sip.Builder {
	uri, route := d.target, d.Route
	b := sip.NewRequest(method, uri.String()).Add("Max-Forwards", "70")
	if len(route) > 0 {
		b.Add("Route", strings.Join(route, ", "))
	}
	return b.Add("From", d.from).Add("To", d.to).Add("Call-ID", d.CallID).
		Add("CSeq", sip.CSeq{Number: sequence, Method: method}.String())
}
