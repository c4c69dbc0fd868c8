package registration

import (
	"fmt"

	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/ue/internal/event"
)

// usualSuites are offered unless the configuration names others.
var usualSuites = []secagree.Algorithms{
	{Alg: secagree.HMACSHA1, EAlg: secagree.AESCBC},
	{Alg: secagree.HMACSHA1, EAlg: secagree.TripleDES},
	{Alg: secagree.HMACMD5, EAlg: secagree.AESCBC},
	{Alg: secagree.HMACMD5, EAlg: secagree.TripleDES},
	{Alg: secagree.HMACSHA1, EAlg: secagree.Null},
	{Alg: secagree.HMACMD5, EAlg: secagree.Null},
}

// suitesWithESP put the newer ones first, because Kamailio 5.6 lacks them and takes the last entry.
var suitesWithESP = append([]secagree.Algorithms{
	{Alg: secagree.Null, EAlg: secagree.AESGCM},
	{Alg: secagree.AESGMAC, EAlg: secagree.Null},
}, usualSuites...)

// suites are those of Security-Client.
func (s *security) suites() []secagree.Algorithms {
	a := s.table.agent
	var chosen []secagree.Algorithms
	for _, suite := range a.UE.IPsecSuites {
		chosen = append(chosen, suite.Algorithms())
	}
	switch {
	case chosen != nil:
		return chosen
	case a.IPsec != nil:
		return suitesWithESP
	}
	return usualSuites
}

func (s *security) drawSPIs() {
	const reservedSPIs = 256
	if a := s.table.agent; a.IPsec != nil {
		s.offered.SPIC, s.offered.SPIS = a.IPsec.NewSPI(s.offered.PortC), a.IPsec.NewSPI(s.offered.PortS)
	} else {
		s.offered.SPIC = reservedSPIs + a.Random.Uint32N(1<<30)
		s.offered.SPIS = s.offered.SPIC + 1
	}
}

// protect applies ESP to the ports on offer, if the phone is set to. The associations last until their client port is closed.
func (s *security) protect(chosen secagree.Mechanism, keys aka.Keys) error {
	a := s.table.agent
	if a.IPsec == nil {
		return nil
	}
	var told [ipsec.Malformed + 1]bool // of each kind, the user hears once
	_, err := a.IPsec.Install(
		ipsec.Agreement{PeerAddr: a.PCSCF.Addr(), Own: s.offered, Peer: chosen.Endpoint, Suite: chosen.Algorithms, CK: keys.CK, IK: keys.IK},
		ipsec.Observer{Breach: func(b ipsec.Breach) {
			if !told[b.Kind] {
				told[b.Kind] = true
				a.Emit(event.Error, "discarded a packet from the P-CSCF: "+b.Text)
			}
		}})
	if err != nil {
		return fmt.Errorf("cannot set up the security associations: %w", err)
	}
	return nil
}
