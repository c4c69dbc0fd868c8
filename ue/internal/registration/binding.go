package registration

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// assumedExpiry stands in for a time that the registrar does not state (RFC 3261 10.2.1.1).
const assumedExpiry = time.Hour

func (r *Registration) granted(m *message.Message) {
	if err := r.auth.signature.Confirm(m, "Authentication-Info"); err != nil {
		r.fail(err)
		return
	}
	contact, listed := r.ownContact(m)
	expiry, err := grantedTime(m, contact, listed)
	if err != nil {
		r.failAndRetry(err, r.backOff())
		return
	}
	r.security.establish()
	r.timer.Reset(ua.RefreshTime(expiry))
	r.bind(m, contact)
	first := !r.active
	r.active, r.failures = true, 0
	if r.emergency {
		r.agent.Emit(event.EmergencyRegistered, r.binding.Identity)
		return
	}
	r.agent.Emit(event.Registered, r.binding.Identity)
	if first {
		r.subscribe()
	}
}

// grantedTime is that of our own contact. If the 2xx lacks that one, any other may be ours as a proxy has rewritten it,
// so the shortest time counts.
func grantedTime(m *message.Message, own message.Address, listed bool) (time.Duration, error) {
	var stated []string
	if listed {
		stated = append(stated, cmp.Or(message.Param(own.Params, "expires"), m.Get("Expires")))
	} else {
		stated = append(stated, m.Get("Expires"))
		for _, contact := range m.Addresses("Contact") {
			stated = append(stated, message.Param(contact.Params, "expires"))
		}
	}
	var times []time.Duration
	for _, text := range stated {
		if expiry, readable := message.ParseSeconds(text); readable {
			times = append(times, expiry)
		}
	}
	switch {
	case len(times) == 0 && listed:
		return assumedExpiry, nil
	case len(times) == 0:
		return 0, errors.New("the 200 lists no binding of this phone, and states no time")
	case slices.Max(times) == 0:
		return 0, errors.New("the network granted no time")
	}
	return slices.Min(slices.DeleteFunc(times, func(d time.Duration) bool { return d == 0 })), nil
}

// ownContact finds our own among the contacts of a 2xx. One whose address is rewritten keeps its user part.
func (r *Registration) ownContact(m *message.Message) (message.Address, bool) {
	contacts, sent := m.Addresses("Contact"), *r.contactURI()
	if i := slices.IndexFunc(contacts, func(c message.Address) bool { return sameContact(c.URI, sent) }); i >= 0 {
		return contacts[i], true
	}
	contacts = slices.DeleteFunc(contacts, func(c message.Address) bool { return c.URI.User != sent.User || isSOS(c.URI) != r.emergency })
	if len(contacts) != 1 {
		return message.Address{}, false
	}
	return contacts[0], len(m.Addresses("Contact")) == 1 // among several, it may be an old one of ours
}

func isSOS(uri sip.Uri) bool { return message.HasParam(uri.UriParams, "sos") }

func sameContact(a, b sip.Uri) bool { return message.SameURI(a, b) && isSOS(a) == isSOS(b) }

// bind keeps what a 2xx grants. An emergency call takes no Service-Route, and keeps the registered identity unless that is barred.
func (r *Registration) bind(m *message.Message, contact message.Address) {
	if contacts := m.Addresses("Contact"); len(contacts) == 1 {
		contact = contacts[0] // whatever it has become
	}
	r.contact, r.binding.Path = contact.URI, m.List("Path")
	r.binding.GRUU, r.binding.TemporaryGRUU = r.gruuOf(contact, "pub-gruu"), r.gruuOf(contact, "temp-gruu")
	if associated := m.Addresses("P-Associated-URI"); len(associated) > 0 {
		r.identities = nil
		for _, a := range associated {
			r.identities = append(r.identities, a.URI)
		}
	}
	if !r.emergency {
		r.binding.ServiceRoute = m.List("Service-Route")
	}
	if !r.emergency || r.bars(r.identity) {
		r.chooseIdentity()
	}
}

func (r *Registration) gruuOf(contact message.Address, parameter string) string {
	if gruu, err := message.ParseURI(message.Param(contact.Params, parameter)); err == nil && r.agent.UE.GRUU {
		return gruu.String()
	}
	return ""
}

// chooseIdentity takes the first SIP URI of the associated ones, since SUBSCRIBE needs one (TS 24.229 5.1.1.3), or else the first of all.
func (r *Registration) chooseIdentity() {
	if len(r.identities) > 0 {
		r.binding.Identity = r.identities[max(slices.IndexFunc(r.identities, message.IsSIP), 0)].String()
	}
}

// bars reports whether P-Associated-URI left an identity out (TS 24.229 5.1.1.2.1).
func (r *Registration) bars(identity string) bool {
	return len(r.identities) > 0 && !slices.ContainsFunc(r.identities, isIdentity(identity))
}

// isIdentity compares without parameters such as user=phone, which networks add and drop freely.
func isIdentity(text string) func(sip.Uri) bool {
	bare := func(uri string) string {
		uri, _, _ = strings.Cut(strings.TrimSpace(uri), ";")
		return uri
	}
	return func(uri sip.Uri) bool { return strings.EqualFold(bare(uri.String()), bare(text)) }
}
