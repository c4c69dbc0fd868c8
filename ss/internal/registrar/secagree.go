package registrar

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var protectionRule = finding.Rule{ID: "registration.protected-ports", Level: finding.Shall, Basis: finding.Derived, Source: "TS 34.229-1 8.1"}

// Protected reports whether the registration has security associations.
func (r *Registration) Protected() bool { return len(r.Associations) > 0 }

// UEEnds are the UE's ports and SPIs in the newest security associations. There must be some.
func (r *Registration) UEEnds() secagree.Endpoint { return r.Associations[len(r.Associations)-1] }

// SecurityServer makes the two entries of TS 34.229-1 A.1.2, with a cipher that the UE offered.
func (g *Registrar) SecurityServer(register *sip.Message) string {
	offered, _ := secagree.Parse(headerValues(register, "Security-Client")...)
	cipher := secagree.AESCBC
	for _, candidate := range []string{secagree.Null, secagree.TripleDES, secagree.AESCBC} {
		if slices.ContainsFunc(offered, func(m secagree.Mechanism) bool { return m.EAlg == candidate }) {
			cipher = candidate
		}
	}
	first, second := g.config.SS.Integrity, secagree.HMACMD5
	if first == second {
		second = secagree.HMACSHA1
	}
	const lowestSPI, spiRange = 1 << 16, 1 << 30
	spi := lowestSPI + g.node.Random.Uint32N(spiRange)
	list := secagree.Offer(
		secagree.Endpoint{SPIC: spi, SPIS: spi + 1, PortC: g.node.Ports.Client, PortS: g.node.Ports.Server},
		secagree.Algorithms{Alg: first, EAlg: cipher}, secagree.Algorithms{Alg: second, EAlg: cipher})
	list[0].Q, list[1].Q = "0.9", "0.7"
	return secagree.Format(list)
}

// OfferedEnds returns the protected ports and SPIs that a REGISTER offers.
func OfferedEnds(register *sip.Message) (secagree.Endpoint, bool) {
	offered, _ := secagree.Parse(headerValues(register, "Security-Client")...)
	if i := slices.IndexFunc(offered, func(m secagree.Mechanism) bool { return m.Check() == nil }); i >= 0 {
		return offered[i].Endpoint, true
	}
	return secagree.Endpoint{}, false
}

// AssociationFrom finds the security associations that have this port of the UE as their client port.
func (g *Registrar) AssociationFrom(port uint16) (secagree.Endpoint, bool) {
	return g.association(func(ends secagree.Endpoint) bool { return ends.PortC == port })
}

func (g *Registrar) association(fits func(secagree.Endpoint) bool) (secagree.Endpoint, bool) {
	for _, r := range [...]*Registration{&g.Normal, &g.Emergency} {
		for _, ends := range slices.Backward(r.Associations) {
			if fits(ends) {
				return ends, true
			}
		}
	}
	return secagree.Endpoint{}, false
}

// ProtectionFindings checks that a request which the security associations cover went from protected port to protected port.
func (g *Registrar) ProtectionFindings(r *Registration, in transaction.Incoming) []finding.Finding {
	m, ports := in.Message, g.node.Ports
	if m.Method == sip.Register && !r.Active && r.flaw != aka.NoFlaw && in.Local.Port() == ports.Server {
		return []finding.Finding{{
			Rule: protectionRule, Message: "the UE set up security associations from a challenge that it had to refuse",
			Expected: fmt.Sprintf("to port %d", ports.Unprotected), Actual: fmt.Sprintf("to port %d", in.Local.Port()),
		}}
	}
	covered := r.Active && m.Method != sip.Register || m.Has("Security-Verify")
	if !m.IsRequest() || !r.Protected() || !covered || g.cameProtected(in) {
		return nil
	}
	return []finding.Finding{{
		Rule: protectionRule, Message: "the request did not use the security associations",
		Expected: fmt.Sprintf("from port %d to port %d", r.UEEnds().PortC, ports.Server),
		Actual:   fmt.Sprintf("from port %d to port %d", in.Source.Port(), in.Local.Port()),
	}}
}

// cameProtected also allows a request on the TCP connection that the SS opened, since that pair of ports is protected too.
func (g *Registrar) cameProtected(in transaction.Incoming) bool {
	from, to := in.Source.Port(), in.Local.Port()
	_, found := g.association(func(ue secagree.Endpoint) bool {
		return from == ue.PortC && to == g.node.Ports.Server || in.Transport == network.TCP && from == ue.PortS && to == g.node.Ports.Client
	})
	return found
}
