package fault

import (
	"bytes"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/body/mwi"
	"github.com/imsloop/imsloop/internal/body/ussd"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// serviceFaults are about identity, forwarding, several calls at once, message waiting and USSD.
var serviceFaults = []*Fault{
	{
		Name: "no-privacy", Description: "Leaves Privacy out although its user withholds the identity.",
		shownBy: []string{"header.privacy*"},
		message: func(o *outgoing) bool { return (o.startsCall() || o.answersInvite()) && o.remove("Privacy") },
	},
	{
		Name: "named-from", Description: "Asks for privacy, and names its user in From all the same.",
		shownBy: []string{"header.from*"}, message: nameTheCaller,
	},
	{
		Name: "stop-at-second-callee", Description: "Sends PRACK only in the first early dialog, so a forwarded call gets no further.",
		withholds: sip.Prack,
		message: func(o *outgoing) bool {
			first := o.past.firstRequest(o.CallID(), sip.Prack)
			return o.Method == sip.Prack && first != nil && first.ToTag() != o.ToTag() && o.send()
		},
	},
	{
		Name: "no-waiting-alert", Description: "Rings for a second call, and does not tell the caller that it waits.",
		shownBy: []string{"header.alert-info*"},
		message: func(o *outgoing) bool { return o.Status == 180 && o.remove("Alert-Info") },
	},
	{
		Name: "no-answer-to-waiting", Description: "Sends no 200 OK when its user accepts a waiting call.",
		withholds: "200",
		message: func(o *outgoing) bool {
			waited := func(m *sip.Message) bool {
				return m.CallID() == o.CallID() && m.CSeq() == o.CSeq() && m.Has("Alert-Info")
			}
			return o.Status == 200 && slices.ContainsFunc(o.past.responses, waited) && o.send()
		},
	},
	{
		Name: "hold-as-sendrecv", Description: "Holds a call with an offer that still says sendrecv.",
		shownBy: []string{"effect.held", "sdp.*.direction"},
		message: func(o *outgoing) bool {
			return o.IsRequest() && o.eachStream(func(m *sdp.Media) sdp.Lines {
				if m.Direction() != sdp.SendOnly {
					return m.Lines
				}
				return m.WithDirection(sdp.SendRecv)
			})
		},
	},
	{
		Name: "no-second-call", Description: "Does not make a call while another is on hold.",
		withholds: sip.Invite,
		message: func(o *outgoing) bool {
			isHeld := func(m *sip.Message) bool {
				h := o.past.calls[m.CallID()]
				return h.answered && h.holds() && o.past.firstRequest(m.CallID(), sip.Bye) == nil
			}
			return o.startsCall() && slices.ContainsFunc(o.past.requests, isHeld) && o.send()
		},
	},
	{
		Name: "no-mwi-subscribe", Description: "Does not subscribe to its message summary, although it is set to.",
		withholds: sip.Subscribe,
		message:   func(o *outgoing) bool { return o.Method == sip.Subscribe && o.Get("Event") == mwi.Event && o.send() },
	},
	{
		Name: "ignore-mwi-notify", Description: "Does not respond to a NOTIFY with its message summary.",
		withholds: sip.Notify, message: ignoreNotify(mwi.Event, 0),
	},
	{
		Name: "ignore-mwi-update", Description: "Responds only to the first NOTIFY with its message summary.",
		withholds: sip.Notify, message: ignoreNotify(mwi.Event, 1),
	},
	{
		Name: "forget-reg-subscription", Description: "Does not respond to a NOTIFY for reg once it has subscribed to its message summary too.",
		withholds: sip.Notify,
		message: func(o *outgoing) bool {
			return slices.ContainsFunc(o.past.requests, func(m *sip.Message) bool { return m.Get("Event") == mwi.Event }) && ignoreNotify("reg", 0)(o)
		},
	},
	{
		Name: "escaped-ussd-string", Description: "Escapes # in the XML of a USSD request, as it must in the Request-URI.",
		shownBy: []string{"header.body.application/*"},
		message: func(o *outgoing) bool {
			part, found := o.Part(ussd.MediaType)
			return found && o.setPart(part, bytes.ReplaceAll(part.Body, []byte("#<"), []byte("%23<")))
		},
	},
}

func nameTheCaller(o *outgoing) bool {
	first := o.past.firstRequest(o.CallID(), sip.Invite)
	if o.startsCall() {
		first = o.Message
	}
	return o.IsRequest() && first != nil && first.Has("Privacy") && strings.Contains(o.Get("From"), "anonymous.invalid") &&
		o.set("From", first.Get("P-Preferred-Identity")+";tag="+o.FromTag())
}

// ignoreNotify withholds the responses to the NOTIFYs of an event package, apart from the first few of each subscription.
func ignoreNotify(event string, answered int) func(*outgoing) bool {
	return func(o *outgoing) bool {
		if o.IsRequest() || o.CSeq().Method != sip.Notify {
			return false
		}
		h := o.past.calls[o.CallID()]
		return h.event == event && h.notified >= answered && o.send()
	}
}
