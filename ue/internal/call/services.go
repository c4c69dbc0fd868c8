package call

import (
	"slices"

	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// MaxCalls is how many calls the user may have at once.
const MaxCalls = 8

var replaced = cause{detail: "replaced by another call", status: 487}

// Usage returns the dialog of an answered call and its link, for a request such as REFER that shares them.
func (c *Call) Usage() (*dialog.Dialog, ua.Link) { return &c.leg().dialog, c.link }

// Confirmed reports whether the call is answered, and is not ending.
func (c *Call) Confirmed() bool { return c.state == confirmed && c.release == nil }

// Waiting reports whether the call came in beside another, and the user has not taken it yet (TS 24.615).
func (c *Call) Waiting() bool {
	return c.besideAnother && c.state == early && !c.Ending() && c.undecided()
}

// Tell gives the user an event of a call.
func (t *Table) Tell(c *Call, name event.Name, detail string) { c.emit(name, detail) }

// Find returns the answered call whose dialog has an ID, or nil.
func (t *Table) Find(id dialog.ID) *Call {
	if i := slices.IndexFunc(t.calls, func(c *Call) bool { return c.Confirmed() && c.leg().dialog.Is(id) }); i >= 0 {
		return t.calls[i]
	}
	return nil
}

// Choose returns the call of a number, or for 0 the current one.
func (t *Table) Choose(number int) (*Call, error) { return t.choose(number, nil) }

// replacedBy returns the call that the Replaces of an INVITE names, or nil.
func (t *Table) replacedBy(invite *message.Message) *Call {
	if id, ok := dialog.ParseReplaces(invite.Get("Replaces")); ok {
		return t.Find(id)
	}
	return nil
}

// refusalBesideOthers is the status that refuses an INVITE because of the calls that there are; 0 lets it in.
func (t *Table) refusalBesideOthers(invite *message.Message) int {
	busy := func(c *Call) bool { return c.state == early || c.IsEmergency() }
	_, params := message.ParseValue(invite.Get("Replaces"))
	switch replaces, live := invite.Has("Replaces"), len(t.Live()); {
	case replaces && t.replacedBy(invite) == nil:
		return 481 // RFC 3891 3
	case live == 0:
		return 0
	case live >= MaxCalls, t.Any(busy), message.HasParam(params, "early-only"), !replaces && !t.agent.UE.CallWaiting:
		return 486
	}
	return 0
}

// placeBesideOthers makes a new incoming call take the place of the one that it replaces, or else wait for the user.
func (t *Table) placeBesideOthers(c *Call, invite *message.Message) {
	if c.replaces = t.replacedBy(invite); c.replaces != nil {
		c.desired.Hold = c.replaces.desired.Hold
		return
	}
	c.besideAnother = t.Any(func(other *Call) bool { return other != c && !other.Ending() })
}

// releaseReplaced ends the call that an answered one takes the place of (RFC 3891 3).
func (c *Call) releaseReplaced() {
	if old := c.replaces; old != nil {
		c.replaces = nil
		old.hangUp(replaced)
		old.advance()
	}
}

// forwardedTo is the last target in History-Info that has a cause (GSMA IR.92 2.3.8), or "".
func forwardedTo(response *message.Message) string {
	for _, entry := range slices.Backward(response.Addresses("History-Info")) {
		if message.HasParam(entry.URI.UriParams, "cause") {
			entry.URI.Headers = nil
			return entry.URI.String()
		}
	}
	return ""
}
