// Package dialog is what the SS holds of its dialogs with one UE, and of their usages: calls and subscriptions (RFC 5057).
// All of it is learnt from the messages that went over the wire, the SS's own included.
package dialog

import (
	"bytes"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/ss/internal/registrar"
)

// Party is one side of a dialog (RFC 3261 12).
type Party struct {
	URI, Tag, Contact string
	CSeq              uint32 // of its last request
	HasCSeq           bool
	RSeq              uint32 // its last for the current INVITE; 0 before the first
	// SDP is its last description, and Agreed its last that was not refused.
	SDP, Agreed *sdp.Description
}

// Dialog is one dialog, or what a request of the SS outside any dialog has in its place.
type Dialog struct {
	Registration *registrar.Registration
	// Call is the INVITE usage; nil if the dialog has none.
	Call   *Call
	CallID string
	SS, UE Party
	// RouteSet is as the UE must put it in Route.
	RouteSet string

	// OfferOpen says that the UE's last SDP awaits its answer, and Answered that the current INVITE's offer has one.
	OfferOpen, Answered bool
}

// Message is a message of a dialog, with what its transaction tells about it.
type Message struct {
	*sip.Message
	// Request is the one that a response answers, or the message itself.
	Request *sip.Message
	FromSS  bool
	Seen    rules.Observation
}

func (m Message) method() string { return m.Request.Method }

// refreshesTarget reports whether the message's Contact becomes the remote target (RFC 3261 12.2, RFC 6665 4.1.3).
func (m Message) refreshesTarget() bool {
	switch m.method() {
	case sip.Invite, sip.Update, sip.Subscribe, refer:
		return m.Status != 100 && m.Status < 300
	}
	return m.Method == sip.Notify
}

// Learn makes a message part of the dialog's state.
func (d *Dialog) Learn(m Message) {
	sender, receiver := &d.UE, &d.SS
	if m.FromSS {
		sender, receiver = receiver, sender
	}
	if contact := m.AddrSpec("Contact"); contact != "" && m.refreshesTarget() {
		sender.Contact = contact
	}
	if rseq, ok := m.RSeq(); ok {
		sender.RSeq = rseq
	}
	if m.IsRequest() && (m.FromSS || m.Method != sip.Ack && m.Method != sip.Cancel) {
		sender.CSeq, sender.HasCSeq = max(sender.CSeq, m.CSeq().Number), true
	}
	if m.Method == sip.Invite {
		receiver.RSeq, d.Answered = 0, false
	}
	if m.FromSS {
		d.learnRouteSet(m)
	} else {
		d.learnUETag(m)
	}
	if d.Call != nil {
		d.learnSDP(m)
	}
}

func (d *Dialog) learnRouteSet(m Message) {
	if !m.refreshesTarget() || m.Request.ToTag() != "" {
		return
	}
	routes := make([]string, 0, 8)
	for _, h := range m.List("Record-Route") {
		routes = append(routes, h.Value)
	}
	if !m.IsRequest() {
		slices.Reverse(routes)
	}
	d.RouteSet = strings.Join(routes, ", ")
}

func (d *Dialog) learnUETag(m Message) {
	confirms := m.Status >= 200 && m.method() == sip.Invite && m.Request.ToTag() == ""
	switch {
	case m.Status > 100 && (d.UE.Tag == "" || confirms) && m.ToTag() != "":
		d.UE.Tag = m.ToTag()
	case m.Method == sip.Notify && d.UE.Tag == "": // it may overtake the 2xx (RFC 6665 4.1.2.4)
		d.UE.Tag = m.FromTag()
	}
}

func (d *Dialog) learnSDP(m Message) {
	switch seen := m.Seen; {
	case seen.Refused && m.FromSS:
		d.OfferOpen = false
	case seen.SDP == nil || seen.Role == trace.Repeat:
	case m.FromSS:
		d.Answered = d.Answered || d.OfferOpen
		d.SS.SDP, d.OfferOpen = seen.SDP, false
	default:
		d.Answered = d.Answered || seen.Role == trace.Answer
		d.UE.SDP, d.OfferOpen = seen.SDP, seen.Role == trace.Offer || m.Method == sip.Invite
	}
	if m.Seen.Role == trace.Answer {
		d.SS.Agreed, d.UE.Agreed = d.SS.SDP, d.UE.SDP
	}
}

// IsRefreshedBy reports whether a re-INVITE or UPDATE from the UE changes nothing: it has no SDP, or its last one again (RFC 4028 7.4).
func (d *Dialog) IsRefreshedBy(m *sip.Message) bool {
	if d == nil || d.Call == nil || m.Method != sip.Invite && m.Method != sip.Update {
		return false
	}
	part, hasSDP := m.SDP()
	if !hasSDP && m.Method == sip.Update {
		return true
	}
	if m.ToTag() == "" || d.Call.Media.State() != rules.Confirmed || d.SS.Agreed == nil || d.UE.Agreed == nil {
		return false
	}
	offer, err := sdp.Parse(part.Body)
	return !hasSDP || err == nil && d.changesNothing(offer)
}

// changesNothing lets a UE that is held offer to send again, as RFC 6337 5.3 recommends: the SS's last description still answers that.
func (d *Dialog) changesNothing(offer *sdp.Description) bool {
	if len(offer.Media) != len(d.UE.Agreed.Media) || len(offer.Media) != len(d.SS.Agreed.Media) {
		return false
	}
	for i := range offer.Media {
		now, before, ours := offer.Media[i].Direction(), d.UE.Agreed.Media[i].Direction(), d.SS.Agreed.Media[i].Direction()
		if now.Receives() != before.Receives() || now.Sends() != before.Sends() && ours.Receives() {
			return false
		}
	}
	return bytes.Equal(substance(offer), substance(d.UE.Agreed))
}

// substance leaves out the directions, and the version, which some phones raise in every offer.
func substance(d *sdp.Description) []byte {
	return slices.DeleteFunc(slices.Clone(d.Lines), func(l sdp.Line) bool { return l.Type == 'o' || l.IsDirection() }).Bytes()
}
