package registrar

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
)

// HSS holds the subscribers of the configuration, and their AKA sequence numbers, which outlast a session.
type HSS struct {
	// byIdentity has every identity as user@host. The user part alone finds a subscriber too,
	// so that a UE with the wrong domain is told just that.
	byIdentity map[string]*config.Subscriber
	centres    map[*config.Subscriber]*aka.Network
}

// NewHSS indexes the subscribers.
func NewHSS(c *config.Config) *HSS {
	all := []*config.Subscriber{&c.Subscriber}
	for i := range c.SS.Subscribers {
		all = append(all, &c.SS.Subscribers[i])
	}
	h := &HSS{map[string]*config.Subscriber{}, map[*config.Subscriber]*aka.Network{}}
	for _, s := range slices.Backward(all) { // the first has whatever several share
		identities := []string{s.IMPI, s.IMSI + "@" + s.Domain}
		for _, impu := range s.IMPUs {
			uri, _ := sip.ParseURI(impu)
			identities = append(identities, identityOf(uri))
		}
		for _, identity := range identities {
			name, _, _ := strings.Cut(identity, "@")
			h.byIdentity[identity], h.byIdentity[name] = s, s
		}
	}
	return h
}

func identityOf(uri sip.URI) string { return uri.User + "@" + strings.ToLower(uri.Host) }

// SubscriberOf is the subscriber that a request names; nil if the configuration has none such.
func (h *HSS) SubscriberOf(m *sip.Message) *config.Subscriber {
	private, public := privateIdentity(m), m.From().URI
	name, _, _ := strings.Cut(private, "@")
	return cmp.Or(h.byIdentity[private], h.byIdentity[identityOf(public)], h.byIdentity[name], h.byIdentity[public.User])
}

func privateIdentity(m *sip.Message) string {
	if m.Method != sip.Register {
		return ""
	}
	credentials, _ := digest.ParseCredentials(m.Get("Authorization"))
	return credentials.Username
}

func (h *HSS) centreOf(subscriber *config.Subscriber) (centre *aka.Network, err error) {
	if centre = h.centres[subscriber]; centre == nil {
		if centre, err = aka.NewNetwork(subscriber.AKA()); err == nil {
			h.centres[subscriber] = centre
		}
	}
	return centre, err
}
