package registrar

import (
	"fmt"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
)

// changeOverTime is how long after the 200 a UE may still start something on the old associations.
// It leaves room for that 200 to be lost twice.
const changeOverTime = 4 * transaction.T1

// OldAssociation is the ID of the one rule here that a lost packet can explain.
const OldAssociation = "ipsec.old-association"

var (
	clearRule          = finding.Rule{ID: "ipsec.clear", Level: finding.Shall, Basis: finding.Derived, Source: "TS 24.229 5.1.1.5.1"}
	associationRule    = finding.Rule{ID: "ipsec.association", Level: finding.Shall, Basis: finding.Derived, Source: "TS 33.203 7.1"}
	integrityRule      = finding.Rule{ID: "ipsec.integrity", Level: finding.Shall, Basis: finding.Derived, Source: "RFC 4303 3.4.4"}
	replayRule         = finding.Rule{ID: "ipsec.replay", Level: finding.Shall, Basis: finding.Read, Source: "RFC 4303 3.3.3"}
	packetRule         = finding.Rule{ID: "ipsec.packet", Level: finding.Shall, Basis: finding.Derived, Source: "RFC 4303 3.1.1"}
	oldAssociationRule = finding.Rule{ID: OldAssociation, Level: finding.Shall, Basis: finding.Derived, Source: "TS 24.229 5.1.1.5.1"}
)

// BreachFinding is the finding on a packet that the associations do not allow.
func BreachFinding(b ipsec.Breach) finding.Finding {
	rules := [...]finding.Rule{
		ipsec.Clear: clearRule, ipsec.WrongAssociation: associationRule, ipsec.Integrity: integrityRule,
		ipsec.Replay: replayRule, ipsec.Malformed: packetRule,
	}
	return finding.Finding{Rule: rules[b.Kind], Message: b.Text}
}

// Protect applies ESP to the associations that a 401 has just offered, with the mechanism that the UE must choose.
// It returns nil if the 401 offers nothing that the UE can take.
func (g *Registrar) Protect(r *Registration, register *sip.Message, flow *pcscf.Flow, observer ipsec.Observer) *ipsec.Set {
	offered, _ := secagree.Parse(headerValues(register, "Security-Client")...)
	chosen, found := secagree.Choose(r.SecurityServer, suitesOf(offered)...)
	if _, usable := OfferedEnds(register); !usable || !found {
		return nil
	}
	newest := &r.Associations[len(r.Associations)-1]
	// Each entry may name its own SPIs and ports.
	if own, complete := secagree.Choose(offered, chosen.Algorithms); complete {
		newest.Endpoint = own.Endpoint
	}
	newest.set, _ = g.node.Install(ipsec.Agreement{
		PeerAddr: flow.UE(), Own: chosen.Endpoint, Peer: newest.Endpoint, Suite: chosen.Algorithms, CK: r.vector.CK, IK: r.vector.IK,
	}, observer)
	return newest.set
}

// Release hands the session's associations over to the node.
func (g *Registrar) Release() {
	for _, r := range [...]*Registration{&g.Normal, &g.Emergency} {
		for i := range r.Associations {
			if a := &r.Associations[i]; a.set != nil {
				g.node.Linger(a.set)
				a.set = nil
			}
		}
	}
}

// changeOver follows a 2xx: the associations of a challenge that the UE has answered replace the ones in use.
func (r *Registration) changeOver(now time.Duration) {
	if !r.Protected() || r.NonceUses == 0 || r.Newest().granted {
		return
	}
	for i := range r.Associations {
		if a := &r.Associations[i]; a.inUse() {
			a.replaced, a.replacedAt = true, now
		}
	}
	r.Associations[len(r.Associations)-1].granted = true
}

// JudgeESP judges what the packets alone do not show: that a message came on associations, and on the ones in use.
// sentFrom is the port from which the SS sent the request, for a response. It returns the check that passed, or a finding.
func (g *Registrar) JudgeESP(r *Registration, in transaction.Incoming, sentFrom uint16) (*finding.Check, *finding.Finding) {
	ports := g.node.Ports
	if in.Local.Port() == ports.Unprotected && (sentFrom == 0 || sentFrom == ports.Unprotected) {
		return nil, nil // whether a request may come this way is for ProtectionFindings
	}
	if !g.node.IPsec.Carries(network.Packet{From: in.Source, To: in.Local}) {
		return nil, &finding.Finding{Rule: clearRule, Message: fmt.Sprintf(
			"it came without ESP, over %s from port %d to port %d; no security association joins these two ports", in.Transport, in.Source.Port(), in.Local.Port())}
	}
	a, found := g.association(func(a Association) bool { return a.joins(in.Source.Port(), in.Local.Port(), ports.Server) })
	if !found || a.set == nil {
		return nil, nil
	}
	if answers := in.Message.Method == sip.Register && r.Refusal == nil && r.NonceUses == 0; answers && r.Protected() && a.set != r.Newest().set {
		return nil, &finding.Finding{
			Rule: associationRule, Message: "the answer to a challenge did not come on the security associations that the challenge set up",
			Expected: fmt.Sprintf("from port %d", r.Newest().PortC), Actual: fmt.Sprintf("from port %d", in.Source.Port()),
		}
	}
	// These belong to a transaction that began on the old associations.
	continues := sentFrom == a.Client || sentFrom == ports.Server || in.Message.Method == sip.Ack || in.Message.Method == sip.Cancel
	if late := g.node.Loop.Now() - a.replacedAt; a.replaced && late > changeOverTime && !continues {
		return nil, &finding.Finding{
			Rule: oldAssociationRule, Message: fmt.Sprintf("it came on the old security associations, %v after the 200 OK that replaced them", late.Round(time.Second/10)),
			Expected: fmt.Sprintf("from port %d", r.InUse().PortC), Actual: fmt.Sprintf("from port %d", in.Source.Port()),
		}
	}
	return &finding.Check{Rule: clearRule, Passed: true, Wanted: fmt.Sprintf("ESP with alg=%s and ealg=%s", a.set.Suite.Alg, a.set.Suite.EAlg)}, nil
}
