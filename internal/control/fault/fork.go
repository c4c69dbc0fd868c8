package fault

import (
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// forkFaults are about an INVITE that makes several dialogs.
var forkFaults = []*Fault{
	{
		Name: "first-fork-only", Description: "Follows the first early dialog of its INVITE, and sends no PRACK in any other.",
		withholds: sip.Prack,
		message:   func(o *outgoing) bool { return o.Method == sip.Prack && o.prackOfAnotherFork() != nil && o.send() },
	},
	{
		Name: "ack-wrong-fork", Description: "Acknowledges the 200 of a forked INVITE in a dialog other than the one that answered.",
		shownBy: []string{"header.to*"},
		message: func(o *outgoing) bool {
			other := o.prackOfAnotherFork()
			return o.Method == sip.Ack && o.inDialog() && other != nil && o.set("To", other.Get("To"))
		},
	},
	{
		Name: "keep-second-answer", Description: "Acknowledges the 200 of a second callee, and does not release that dialog.",
		withholds: sip.Bye,
		message: func(o *outgoing) bool {
			return o.Method == sip.Bye && strings.HasPrefix(o.Get("Reason"), "SIP;cause=200") && o.send()
		},
	},
}

// prackOfAnotherFork is a PRACK that the phone has sent in this call to another callee, or nil.
func (o *outgoing) prackOfAnotherFork() *sip.Message {
	for _, m := range o.past.requests {
		if m.Method == sip.Prack && m.CallID() == o.CallID() && m.ToTag() != o.ToTag() {
			return m
		}
	}
	return nil
}
