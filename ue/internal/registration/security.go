package registration

import (
	"errors"
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// security is the security agreement of one registration (TS 24.229 5.1.1.2.2, 5.1.1.5.1).
type security struct {
	table       *Table
	serverPort  uint16            // stays for as long as the registration
	offered     secagree.Endpoint // in Security-Client
	temporary   *ua.Association   // between a challenge and the response to our answer
	established *ua.Association
	waived      bool // the network makes no agreement, and the phone is set to do without
}

// wanted reports whether a REGISTER is to offer an agreement.
func (s *security) wanted() bool { return s.table.agent.UE.Auth == config.AKA && !s.waived }

// waive does without an agreement, and reports whether that is allowed. ESP never falls back to the clear,
// and neither does a registration that has had protection.
func (s *security) waive() bool {
	if a := s.table.agent; !s.wanted() || !a.UE.SecAgreeOptional || a.IPsec != nil || s.established != nil {
		return false
	}
	s.release()
	s.waived = true
	return true
}

// inUse is the association for a REGISTER or for anything else, or nil.
func (s *security) inUse(registering bool) *ua.Association {
	if s.temporary != nil && (registering || s.established == nil) {
		return s.temporary
	}
	return s.established
}

// propose opens a new client port and draws new SPIs, for the next Security-Client.
func (s *security) propose() error {
	a := s.table.agent
	s.withdraw()
	var err error
	if s.serverPort == 0 {
		if s.serverPort, err = a.OpenPort(); err != nil {
			return fmt.Errorf("no protected server port: %w", err)
		}
	}
	s.offered = secagree.Endpoint{PortS: s.serverPort}
	if s.offered.PortC, err = a.OpenPort(); err != nil {
		return fmt.Errorf("no protected client port: %w", err)
	}
	s.drawSPIs()
	return nil
}

func (s *security) client() string { return secagree.Format(secagree.Offer(s.offered, s.suites()...)) }

// agree sets up the temporary association from a challenge.
func (s *security) agree(challenge *message.Message, keys aka.Keys) error {
	values := challenge.All("Security-Server")
	switch {
	case len(values) > 0:
	case s.table.agent.IPsec != nil || s.established != nil:
		return errors.New("the 401 has no Security-Server, and the phone does not fall back to the clear")
	default:
		return errors.New("the 401 has no Security-Server (ue.sec-agree-optional allows AKA without one)")
	}
	list, err := secagree.Parse(values...)
	if err != nil {
		return fmt.Errorf("the Security-Server of the 401 cannot be read: %w", err)
	}
	chosen, found := secagree.Choose(list, s.suites()...)
	if !found {
		return errors.New("the 401 has no Security-Server with a mechanism that the phone offered")
	}
	s.temporary = &ua.Association{Own: s.offered, Peer: chosen.Endpoint, Verify: strings.Join(values, ", ")}
	return s.protect(chosen, keys)
}

// establish follows a 2xx: the temporary association, if there was a challenge, replaces the old one.
func (s *security) establish() {
	if s.temporary != nil {
		if s.established != nil {
			s.table.retire(s.established.Own.PortC)
		}
		s.established, s.offered = s.temporary, secagree.Endpoint{}
	}
	s.withdraw()
}

func (s *security) withdraw() {
	s.table.retire(s.offered.PortC)
	s.offered, s.temporary = secagree.Endpoint{}, nil
}

// release deletes every association.
func (s *security) release() {
	s.withdraw()
	if s.established != nil {
		s.table.retire(s.established.Own.PortC)
	}
	s.table.retire(s.serverPort)
	s.established, s.serverPort, s.waived = nil, 0, false
}
