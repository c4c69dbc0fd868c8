package registration

import (
	"bytes"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

const reginfoType = "application/reginfo+xml"

// reginfo is the part of RFC 3680 5 that the phone acts on.
type reginfo struct {
	Registrations []registrationInfo `xml:"registration"`
}

type registrationInfo struct {
	AOR      string        `xml:"aor,attr"`
	State    string        `xml:"state,attr"`
	Contacts []contactInfo `xml:"contact"`
}

type contactInfo struct {
	State      string `xml:"state,attr"`
	Event      string `xml:"event,attr"`
	Expires    string `xml:"expires,attr"`
	RetryAfter string `xml:"retry-after,attr"`
	URI        string `xml:"uri"`
}

// subscribe follows the state of the registration (TS 24.229 5.1.1.3, RFC 3680).
func (r *Registration) subscribe() {
	r.subscription = r.table.options.Subscriptions.Subscribe(subscription.Options{
		Link: r.Link(), Event: "reg", Accept: reginfoType, Expiry: longExpiry, OnNotify: r.notified,
	})
}

// notified follows a network that shortens the registration or ends it (TS 24.229 5.1.1.5A, 5.1.1.7).
// The registration outlives an identity only if the notice shows another that is still registered.
func (r *Registration) notified(m *message.Message) {
	part, _ := m.Part(reginfoType)
	matters := bytes.Contains(part.Body, []byte("terminated")) || bytes.Contains(part.Body, []byte("shortened"))
	var info reginfo
	if r.leaving || !matters || xmlbody.Unmarshal(part.Body, &info) != nil {
		return
	}
	var ended []string // identities
	var ending contactInfo
	remains := false
	for _, registration := range info.Registrations {
		contact, found := r.ownNotice(registration)
		switch expiry, stated := message.ParseSeconds(contact.Expires); {
		case !found:
		case contact.State == "terminated":
			ended, ending = append(ended, registration.AOR), contact
		case stated && contact.Event == "shortened":
			r.timer.Reset(ua.RefreshTime(expiry))
			remains = true
		default:
			remains = true
		}
	}
	if len(ended) > 0 && !remains {
		r.endedByNetwork(ending)
		return
	}
	for _, identity := range ended {
		r.identities = slices.DeleteFunc(r.identities, isIdentity(identity))
		r.chooseIdentity()
	}
}

// ownNotice finds what a notice says of our contact under one of our identities.
func (r *Registration) ownNotice(registration registrationInfo) (contactInfo, bool) {
	registered, _ := message.ParseURI(r.identity)
	if is := isIdentity(registration.AOR); !is(registered) && !slices.ContainsFunc(r.identities, is) {
		return contactInfo{}, false
	}
	for _, contact := range registration.Contacts {
		uri, err := message.ParseURI(strings.TrimSpace(contact.URI))
		if err == nil && (sameContact(uri, *r.contactURI()) || sameContact(uri, r.contact)) {
			return contact, true
		}
	}
	return contactInfo{State: registration.State, Event: "unregistered"}, registration.State == "terminated" && len(registration.Contacts) == 0
}

// endedByNetwork registers afresh if the cause invites that (RFC 3680 4.7.1).
func (r *Registration) endedByNetwork(notice contactInfo) {
	r.table.options.OnDeregistered(r)
	r.agent.Emit(event.Deregistered, notice.Event)
	r.stop()
	switch wait, stated := message.ParseSeconds(notice.RetryAfter); {
	case notice.Event == "deactivated":
		r.start()
	case notice.Event == "probation" && stated:
		r.timer.Reset(wait)
	case notice.Event == "probation", notice.Event == "expired":
		r.timer.Reset(r.backOff())
	}
	r.table.options.OnChange()
}
