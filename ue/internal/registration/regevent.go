package registration

import (
	"bytes"
	"encoding/xml"
	"strings"

	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

const reginfoType = "application/reginfo+xml"

// reginfo is the part of RFC 3680 5 that the phone acts on.
type reginfo struct {
	Registrations []struct {
		AOR      string `xml:"aor,attr"`
		Contacts []struct {
			State   string `xml:"state,attr"`
			Event   string `xml:"event,attr"`
			Expires string `xml:"expires,attr"`
			URI     string `xml:"uri"`
		} `xml:"contact"`
	} `xml:"registration"`
}

// subscribe follows the state of the registration (TS 24.229 5.1.1.3, RFC 3680).
func (r *Registration) subscribe() {
	r.subscription = r.table.options.Subscriptions.Subscribe(subscription.Options{
		Link: r.Link(), Event: "reg", Accept: reginfoType, Expiry: longExpiry, OnNotify: r.notified,
	})
}

// notified follows a network that shortens the registration or ends it (TS 24.229 5.1.1.5A, 5.1.1.7).
func (r *Registration) notified(m *message.Message) {
	part, _ := m.Part(reginfoType)
	matters := bytes.Contains(part.Body, []byte("terminated")) || bytes.Contains(part.Body, []byte("shortened"))
	var info reginfo
	if r.leaving || !matters || xml.Unmarshal(part.Body, &info) != nil {
		return
	}
	for _, registration := range info.Registrations {
		for _, contact := range registration.Contacts {
			uri, _ := message.ParseURI(strings.TrimSpace(contact.URI))
			if registration.AOR != r.binding.Identity || !r.isOwnContact(uri) {
				continue
			}
			if expiry, stated := message.ParseSeconds(contact.Expires); stated && contact.Event == "shortened" {
				r.timer.Reset(ua.RefreshTime(expiry))
			} else if contact.State == "terminated" {
				r.endedByNetwork(contact.Event)
				return
			}
		}
	}
}

func (r *Registration) endedByNetwork(cause string) {
	r.table.options.OnDeregistered(r)
	r.agent.Emit(event.Deregistered, cause)
	if r.stop(); cause == "deactivated" {
		r.start()
	}
	r.table.options.OnChange()
}
