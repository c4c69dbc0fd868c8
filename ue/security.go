package ue

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// algorithms are those that the phone offers. It agrees on them and uses the ports, but applies no ESP.
var algorithms = []secagree.Algorithms{
	{Alg: secagree.HMACSHA1, EAlg: secagree.AESCBC},
	{Alg: secagree.HMACSHA1, EAlg: secagree.TripleDES},
	{Alg: secagree.HMACMD5, EAlg: secagree.AESCBC},
	{Alg: secagree.HMACMD5, EAlg: secagree.TripleDES},
	{Alg: secagree.HMACSHA1, EAlg: secagree.Null},
	{Alg: secagree.HMACMD5, EAlg: secagree.Null},
}

// association stands for the four security associations of TS 33.203 7.1.
type association struct {
	own, peer secagree.Endpoint
	verify    string // the network's Security-Server
}

// hop is the way of every request, and over UDP of every response too.
func (a *association) hop(pcscf netip.Addr) transaction.Hop {
	return transaction.Hop{LocalPort: a.own.PortC, Remote: netip.AddrPortFrom(pcscf, a.peer.PortS)}
}

// security is the security agreement of one registration (TS 24.229 5.1.1.2.2, 5.1.1.5.1).
type security struct {
	phone       *Phone
	serverPort  uint16            // stays for as long as the registration
	offered     secagree.Endpoint // in Security-Client
	temporary   *association      // between a challenge and the response to our answer
	established *association
}

// inUse is the association for a REGISTER or for anything else, or nil.
func (s *security) inUse(registering bool) *association {
	if s.temporary != nil && (registering || s.established == nil) {
		return s.temporary
	}
	return s.established
}

// propose opens a new client port and draws new SPIs, for the next Security-Client.
func (s *security) propose() error {
	p := s.phone
	s.withdraw()
	var err error
	if s.serverPort == 0 {
		if s.serverPort, err = p.layer.Listen(0); err != nil {
			return fmt.Errorf("no protected server port: %w", err)
		}
	}
	const reservedSPIs = 256
	spi := reservedSPIs + p.random.Uint32N(1<<30)
	s.offered = secagree.Endpoint{SPIC: spi, SPIS: spi + 1, PortS: s.serverPort}
	if s.offered.PortC, err = p.layer.Listen(0); err != nil {
		return fmt.Errorf("no protected client port: %w", err)
	}
	return nil
}

func (s *security) client() string { return secagree.Format(secagree.Offer(s.offered, algorithms...)) }

// agree sets up the temporary association from a challenge.
func (s *security) agree(challenge *sip.Message) error {
	var values []string
	for _, h := range challenge.All("Security-Server") {
		values = append(values, h.Value)
	}
	list, err := secagree.Parse(values...)
	if err != nil {
		return fmt.Errorf("the Security-Server of the 401 cannot be read: %w", err)
	}
	chosen, found := secagree.Choose(list, algorithms...)
	if !found {
		return errors.New("the 401 has no Security-Server with a mechanism that the phone offered")
	}
	s.temporary = &association{own: s.offered, peer: chosen.Endpoint, verify: strings.Join(values, ", ")}
	return nil
}

// establish follows a 2xx: the temporary association, if there was a challenge, replaces the old one.
func (s *security) establish() {
	if s.temporary != nil {
		if s.established != nil {
			s.phone.retire(s.established.own.PortC)
		}
		s.established, s.offered = s.temporary, secagree.Endpoint{}
	}
	s.withdraw()
}

func (s *security) withdraw() {
	s.phone.retire(s.offered.PortC)
	s.offered, s.temporary = secagree.Endpoint{}, nil
}

// release deletes every association.
func (s *security) release() {
	s.withdraw()
	if s.established != nil {
		s.phone.retire(s.established.own.PortC)
	}
	s.phone.retire(s.serverPort)
	s.established, s.serverPort = nil, 0
}

// retirement keeps a port open for the transactions that still use it, and keeps its number from coming back at once.
type retirement struct{ timer *clock.Timer }

func (p *Phone) retire(port uint16) {
	if port == 0 {
		return
	}
	r := &retirement{}
	r.timer = p.loop.After(transaction.Timeout, func() {
		p.layer.ClosePort(port)
		p.retired = slices.DeleteFunc(p.retired, func(other *retirement) bool { return other == r })
	})
	p.retired = append(p.retired, r)
}

// registrationAt returns the registration whose protected server port this is, or else the normal one.
func (p *Phone) registrationAt(port uint16) *registration {
	if p.emergency != nil && p.emergency.security.serverPort == port {
		return p.emergency
	}
	return p.normal
}

// redirect sends a response over UDP from our protected client port to the network's server port.
func (p *Phone) redirect(request transaction.Incoming, usual transaction.Hop) transaction.Hop {
	r := p.registrationAt(request.Local.Port())
	if r == nil || request.Transport == network.TCP || r.security.serverPort != request.Local.Port() {
		return usual
	}
	if a := r.security.inUse(false); a != nil {
		return a.hop(request.Source.Addr())
	}
	return usual
}
