package fault

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// forkFaults are about an INVITE that makes several dialogs, and about early media.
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
	{
		Name: "no-199-tag", Description: "Leaves 199 out of Supported, so that it is never told when an early dialog ends.",
		shownBy: []string{"header.supported*"},
		message: func(o *outgoing) bool {
			tags := values(o.List("Supported"))
			return o.startsCall() && slices.Contains(tags, "199") &&
				o.set("Supported", strings.Join(slices.DeleteFunc(tags, func(tag string) bool { return tag == "199" }), ", "))
		},
	},
	{
		Name: "no-early-media-header", Description: "Does not say in its INVITE that it supports P-Early-Media.",
		shownBy: []string{"header.p-early-media*"},
		message: func(o *outgoing) bool { return o.startsCall() && o.remove("P-Early-Media") },
	},
}

// prackOfAnotherFork is a PRACK that the phone has sent in this call to another callee, or nil.
func (o *outgoing) prackOfAnotherFork() *sip.Message {
	for _, m := range o.past.requests {
		if m.Method == sip.Prack && m.CallID() == o.CallID() && m.To().Tag() != o.To().Tag() {
			return m
		}
	}
	return nil
}
