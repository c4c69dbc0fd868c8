package ss

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
)

var subscriberRule = finding.Rule{ID: "registration.subscriber", Level: finding.Shall, Basis: finding.Derived, Source: "TS 34.229-1 A.1.1"}

// subscribers finds a subscriber by any of its identities, as user@host. The user part alone finds one too,
// so that a UE with the wrong domain is told just that.
type subscribers struct {
	byIdentity map[string]*config.Subscriber
}

func indexSubscribers(c *config.Config) subscribers {
	all := []*config.Subscriber{&c.Subscriber}
	for i := range c.SS.Subscribers {
		all = append(all, &c.SS.Subscribers[i])
	}
	index := subscribers{map[string]*config.Subscriber{}}
	for _, s := range slices.Backward(all) { // the first has whatever several share
		identities := []string{s.IMPI, s.IMSI + "@" + s.Domain}
		for _, impu := range s.IMPUs {
			uri, _ := sip.ParseURI(impu)
			identities = append(identities, identityOf(uri))
		}
		for _, identity := range identities {
			name, _, _ := strings.Cut(identity, "@")
			index.byIdentity[identity], index.byIdentity[name] = s, s
		}
	}
	return index
}

func identityOf(uri sip.URI) string { return uri.User + "@" + strings.ToLower(uri.Host) }

// subscriberOf is the subscriber that a request names; nil if the configuration has none such.
func (x subscribers) subscriberOf(m *sip.Message) *config.Subscriber {
	private, public := privateIdentity(m), m.From().URI
	name, _, _ := strings.Cut(private, "@")
	return cmp.Or(x.byIdentity[private], x.byIdentity[identityOf(public)], x.byIdentity[name], x.byIdentity[public.User])
}

func privateIdentity(m *sip.Message) string {
	if m.Method != sip.Register {
		return ""
	}
	credentials, _ := digest.ParseCredentials(m.Get("Authorization"))
	return credentials.Username
}

// identify chooses the session's subscriber by the UE's first message, which may be nil.
func (s *Session) identify(first *sip.Message) {
	if first == nil {
		return
	}
	if found := s.sim.service.subscriberOf(first); found != nil {
		s.subscriber = found
	} else if !s.normal.assumed {
		s.stranger = cmp.Or(privateIdentity(first), first.From().URI.String(), "the UE's identity")
	}
}

func (s *Session) unknownSubscriber() error {
	return fmt.Errorf("%s is no subscriber of the configuration, whose first is %s; give its identities and keys under subscriber or ss.subscribers",
		s.stranger, s.subscriber.IMPI)
}

func (sim *Simulator) centreOf(subscriber *config.Subscriber) (centre *aka.Network, err error) {
	if centre = sim.centres[subscriber]; centre == nil {
		if centre, err = aka.NewNetwork(*subscriber); err == nil {
			sim.centres[subscriber] = centre
		}
	}
	return centre, err
}
