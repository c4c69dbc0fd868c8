package fault

import (
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

const referEvent = "refer"

// referFaults are about conferences and transfers.
var referFaults = []*Fault{
	{
		Name: "wrong-conference-factory", Description: "Makes a conference at a URI of its own invention, not at the factory of TS 23.003.",
		shownBy: []string{"header.request-uri"},
		message: func(o *outgoing) bool {
			home, isFactory := strings.CutPrefix(o.RequestURIText(), "sip:mmtel@conf-factory.")
			return o.startsCall() && isFactory && o.retarget("sip:conference@"+home)
		},
	},
	{
		Name: "keep-early-target", Description: "Goes on sending requests to the Contact of a 183, although the 200 has another.",
		shownBy: []string{"dialog.target", "header.request-uri"},
		message: func(o *outgoing) bool {
			prack := o.past.firstRequest(o.CallID(), sip.Prack)
			return o.inDialog() && prack != nil && prack.ToTag() == o.ToTag() && o.retarget(prack.RequestURIText())
		},
	},
	{
		Name: "refer-to-self", Description: "Puts its own identity into Refer-To.",
		shownBy: []string{"header.refer-to*"},
		message: func(o *outgoing) bool {
			return o.Method == sip.Refer && o.set("Refer-To", "<"+o.From().URI.String()+">")
		},
	},
	{
		Name: "no-replaces", Description: "Moves the peer of a call by a REFER whose Refer-To has no Replaces.",
		shownBy: []string{"header.refer-to*"},
		message: func(o *outgoing) bool {
			target, _, replaces := strings.Cut(o.Get("Refer-To"), "?Replaces=")
			return replaces && o.set("Refer-To", target+">")
		},
	},
	{
		Name: "swapped-replaces-tags", Description: "Writes the tags in Replaces as it sees the call, not as the peer does.",
		shownBy: []string{"refer.replaces", "header.refer-to*"},
		message: func(o *outgoing) bool {
			return o.Method == sip.Refer && o.set("Refer-To", strings.NewReplacer("to-tag", "from-tag", "from-tag", "to-tag").Replace(o.Get("Refer-To")))
		},
	},
	{
		Name: "ignore-refer-notify", Description: "Does not respond to a NOTIFY for its REFER.",
		withholds: sip.Notify, message: ignoreNotify(referEvent, 0),
	},
	{
		Name: "ignore-refer-outcome", Description: "Responds only to the first NOTIFY for its REFER.",
		withholds: sip.Notify, message: ignoreNotify(referEvent, 1),
	},
	{
		Name: "ignore-second-refer", Description: "Does not respond to the NOTIFYs for a second REFER in one dialog.",
		withholds: sip.Notify,
		message: func(o *outgoing) bool {
			return o.past.calls[o.CallID()].refers > 1 && ignoreNotify(referEvent, 0)(o)
		},
	},
	{
		Name: "no-refer-outcome", Description: "Follows a REFER, and never tells the referrer how the call went.",
		withholds: sip.Notify,
		message: func(o *outgoing) bool {
			return o.Method == sip.Notify && strings.HasPrefix(o.Get("Subscription-State"), "terminated") && o.send()
		},
	},
	{
		Name: "no-referred-by", Description: "Follows a REFER, and does not copy its Referred-By into the INVITE.",
		shownBy: []string{"header.referred-by*"},
		message: func(o *outgoing) bool { return o.startsCall() && o.remove("Referred-By") },
	},
}

func (o *outgoing) retarget(uri string) bool {
	if uri == o.RequestURIText() {
		return false
	}
	o.edit().StartLine = o.Method + " " + uri + " " + sip.Version
	return true
}
