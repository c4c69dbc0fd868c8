package dialog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss/internal/mediawatch"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
	"github.com/imsloop/imsloop/ss/internal/registrar"
)

// The event packages that the SS knows by name.
const (
	RegEvent   = "reg"
	ReferEvent = "refer"
)

const (
	refer = "REFER"
	// firstCSeq is the example number of TS 34.229-1 A.2.9.
	firstCSeq = 4711
	// notifierContact is that of TS 34.229-1 A.1.5.
	notifierContact = "sip:scscf.3gpp.org"
)

// Subscription is the usage that a SUBSCRIBE or a REFER makes.
type Subscription struct {
	Dialog *Dialog
	Event  string
	// Request is the latest that made or refreshed it, and SSNotifies says that this came from the UE.
	Request    *sip.Message
	SSNotifies bool
}

// Table is all dialogs of one session, the oldest first.
type Table struct {
	Calls         []*Call
	subscriptions []*Subscription
	dialogs       []*Dialog

	config *config.SS
	flow   *pcscf.Flow
	media  mediawatch.Settings
}

// NewTable starts without a dialog.
func NewTable(c *config.SS, flow *pcscf.Flow, media mediawatch.Settings) Table {
	return Table{config: c, flow: flow, media: media}
}

// OpenAsUAS starts a dialog from a request of the UE.
func (t *Table) OpenAsUAS(request *sip.Message, r *registrar.Registration) *Dialog {
	d := &Dialog{
		Registration: r, CallID: request.CallID(),
		SS: Party{URI: request.AddrSpec("To"), Tag: t.flow.Token(), Contact: t.config.CalleeContact},
		UE: Party{URI: request.AddrSpec("From"), Tag: request.FromTag()},
	}
	if request.Method == sip.Subscribe {
		d.SS.Contact = notifierContact
	}
	t.dialogs = append(t.dialogs, d)
	return d
}

// OpenAsUAC starts a dialog for a request of the SS, from the configured caller to a public identity.
func (t *Table) OpenAsUAC(impu string, r *registrar.Registration) *Dialog {
	d := &Dialog{
		Registration: r, CallID: t.flow.Token() + "@3gpp.org",
		SS: Party{URI: t.config.Caller, Tag: t.flow.Token(), Contact: callerContact(t.config.Caller), CSeq: firstCSeq - 1},
		UE: Party{URI: impu},
	}
	t.dialogs = append(t.dialogs, d)
	return d
}

// callerContact is the caller with the example port of TS 34.229-1 A.2.9. A Contact must be a SIP URI (RFC 3261 8.1.1.8).
func callerContact(caller string) string {
	uri, _ := sip.ParseURI(caller)
	if !uri.IsSIP() {
		uri = sip.URI{Scheme: "sip", User: "caller", Host: "3gpp.org"}
	}
	uri.Port = cmp.Or(uri.Port, 6543)
	return uri.String()
}

// BeginCall gives a new dialog its INVITE usage.
func (t *Table) BeginCall(d *Dialog, name string, mo bool) {
	c := &Call{Name: name, MO: mo, Number: 1, Dialog: d, Media: mediawatch.New(&t.media, t.flow, d.SS.Tag)}
	for _, earlier := range t.Calls {
		if earlier.Dialog.CallID == d.CallID {
			c.Number = earlier.Number
			break
		}
		c.Number = max(c.Number, earlier.Number+1)
	}
	d.Call, t.Calls = c, append(t.Calls, c)
}

// ForkOf is the early dialog with a second callee, made from the UE's INVITE alone.
func (t *Table) ForkOf(c *Call) *Dialog {
	if c.Fork == nil {
		d := t.OpenAsUAS(c.invite, c.Dialog.Registration)
		d.SS.Contact = strings.Replace(d.SS.Contact, "sip:", "sip:second-", 1)
		d.Learn(Message{Message: c.invite, Request: c.invite})
		d.Call, d.UE.SDP, d.OfferOpen = c, c.firstOffer, c.firstOffer != nil
		c.Fork = d
	}
	return c.Fork
}

// Call finds the latest call of a name. Without a name it is the live call: the latest that has not ended,
// or else the latest. It is nil if there is none.
func (t *Table) Call(name string) *Call {
	var latest *Call
	for _, c := range slices.Backward(t.Calls) {
		if c.Name == name || name == "" && c.Live() {
			return c
		}
		if name == "" && latest == nil {
			latest = c
		}
	}
	return latest
}

// Of finds the dialog that a request from the UE names by its Call-ID; nil if there is none.
func (t *Table) Of(request *sip.Message) *Dialog {
	for _, d := range slices.Backward(t.dialogs) {
		switch {
		case d.CallID != request.CallID():
		case d.Call != nil:
			return d.Call.DialogWithTag(request.ToTag())
		default:
			return d
		}
	}
	return nil
}

// EventOf is the package of the subscription that a request makes or belongs to; "" if it names none.
func EventOf(request *sip.Message) string {
	if request.Method == refer {
		return ReferEvent
	}
	event, _ := sip.ParseValue(request.Get("Event"))
	return strings.ToLower(event.Token)
}

// Subscribes reports whether a request of this method makes a subscription.
func Subscribes(method string) bool { return method == sip.Subscribe || method == refer }

// Subscribe records a subscription as the latest. One to the same package in the same dialog gives way to it.
func (t *Table) Subscribe(s Subscription) {
	t.subscriptions = append(slices.DeleteFunc(t.subscriptions, func(old *Subscription) bool {
		return old.Dialog == s.Dialog && old.Event == s.Event && old.SSNotifies == s.SSNotifies
	}), &s)
}

// Subscription finds the latest subscription that fits; nil if there is none.
func (t *Table) Subscription(fits func(*Subscription) bool) *Subscription {
	for _, s := range slices.Backward(t.subscriptions) {
		if fits(s) {
			return s
		}
	}
	return nil
}
