package fault

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

const sessionExpires = "Session-Expires"

var timerFaults = []*Fault{
	{
		Name: "no-timer-tag", Description: "Asks for a session interval without Supported: timer.",
		shownBy: []string{"header.supported.timer"},
		message: func(o *outgoing) bool {
			var others []string
			for _, tag := range values(o.List("Supported")) {
				if tag != "timer" {
					others = append(others, tag)
				}
			}
			return o.Method == sip.Invite && o.Has(sessionExpires) && o.set("Supported", strings.Join(others, ", "))
		},
	},
	{
		Name: "ignore-min-se", Description: "Tries again after a 422 without the Min-SE that it was told.",
		shownBy: []string{"header.min-se"},
		message: func(o *outgoing) bool { return o.Method == sip.Invite && o.remove("Min-SE") },
	},
	{
		Name: "no-session-expires", Description: "Leaves Session-Expires out of its 200, as if it had no session timer.",
		shownBy: []string{"header.session-expires*"},
		message: func(o *outgoing) bool { return o.Status == 200 && o.remove(sessionExpires) },
	},
	{
		Name: "no-session-refresh", Description: "Never sends the session refresh that it has taken on.",
		withholds: "UPDATE or re-INVITE",
		message:   func(o *outgoing) bool { return refreshesSession(o) && o.send() },
	},
	{
		Name: "one-session-refresh", Description: "Refreshes a session once, and then never again.",
		withholds: "UPDATE or re-INVITE",
		message: func(o *outgoing) bool {
			return refreshesSession(o) && slices.ContainsFunc(o.past.requests, namesItselfRefresher) && o.send()
		},
	},
}

func namesItselfRefresher(m *sip.Message) bool {
	return strings.Contains(m.Get(sessionExpires), "refresher=uac")
}

// refreshesSession reports whether a request is a session refresh and nothing more (RFC 4028 7.4).
func refreshesSession(o *outgoing) bool {
	if !o.inDialog() || !namesItselfRefresher(o.Message) {
		return false
	}
	now, before := descriptionOf(o.Message), o.earlierSDP()
	return now == nil || before != nil && string(now.Lines.Bytes()) == string(before.Lines.Bytes())
}
