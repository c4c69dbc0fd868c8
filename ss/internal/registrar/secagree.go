package registrar

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
)

var protectionRule = finding.Rule{ID: "registration.protected-ports", Level: finding.Shall, Basis: finding.Derived, Source: "TS 34.229-1 8.1"}

// Association is one set of security associations.
type Association struct {
	secagree.Endpoint        // the UE's
	Client            uint16 // the SS's protected client port
	securityServer    []secagree.Mechanism

	set               *ipsec.Set // nil without ESP
	granted, replaced bool       // by a 2xx
	replacedAt        time.Duration
}

func (a Association) inUse() bool { return a.granted && !a.replaced }

// joins reports whether a message from one of the UE's ports to one of the SS's is on these associations.
func (a Association) joins(from, to, server uint16) bool {
	return from == a.PortC && to == server || from == a.PortS && to == a.Client
}

// Protected reports whether the registration has security associations.
func (r *Registration) Protected() bool { return len(r.Associations) > 0 }

// InUse are the associations on which the SS sends its requests: the last to get a 2xx, or else the newest.
// There must be some.
func (r *Registration) InUse() Association {
	if i := slices.IndexFunc(r.Associations, Association.inUse); i >= 0 {
		return r.Associations[i]
	}
	return r.Newest()
}

// Newest are the associations of the last challenge. There must be some.
func (r *Registration) Newest() Association { return r.Associations[len(r.Associations)-1] }

// associate adds the associations of a challenge. A UE that starts again without protection has dropped those that it had.
// Otherwise the oldest make room.
func (r *Registration) associate(newest Association, register *sip.Message) {
	for i := range r.Associations {
		if a := &r.Associations[i]; !register.Has("Security-Verify") || i <= len(r.Associations)-pcscf.ClientPorts && !a.inUse() {
			a.set.Delete()
			a.set, a.granted = nil, false
		}
	}
	r.Associations = append(r.Associations, newest)
}

// SecurityServer makes the two entries of TS 34.229-1 A.1.2, with a cipher that the UE offered.
// Before them goes aes-gcm or aes-gmac, if the SS is set to prefer it and the UE offered it.
func (g *Registrar) SecurityServer(r *Registration, register *sip.Message) string {
	offered, _ := secagree.Parse(headerValues(register, "Security-Client")...)
	settings, cipher := &g.config.SS, secagree.AESCBC
	for _, candidate := range []string{secagree.Null, secagree.TripleDES, secagree.AESCBC, settings.Encryption} {
		if candidate != secagree.AESGCM && slices.ContainsFunc(offered, func(m secagree.Mechanism) bool { return suiteOf(m).EAlg == candidate }) {
			cipher = candidate
		}
	}
	suites := []secagree.Algorithms{{Alg: secagree.HMACSHA1, EAlg: cipher}, {Alg: secagree.HMACMD5, EAlg: cipher}}
	var newer secagree.Algorithms
	switch {
	case settings.Encryption == secagree.AESGCM:
		newer = secagree.Algorithms{Alg: secagree.Null, EAlg: secagree.AESGCM}
	case settings.Integrity == secagree.AESGMAC:
		newer = secagree.Algorithms{Alg: secagree.AESGMAC, EAlg: secagree.Null}
	}
	if settings.Integrity == secagree.HMACMD5 {
		slices.Reverse(suites)
	}
	if newer.Alg != "" && slices.Contains(suitesOf(offered), newer) {
		suites = slices.Insert(suites, 0, newer)
	}
	var replaced uint16
	if r.Protected() && register.Has("Security-Verify") {
		replaced = r.InUse().Client
	}
	list := secagree.Offer(g.node.NewEnds(replaced), suites...)
	for i := range list {
		list[i].Q = [...]string{"0.9", "0.7", "0.5"}[i]
	}
	return secagree.Format(list)
}

func suiteOf(m secagree.Mechanism) secagree.Algorithms {
	return secagree.Algorithms{Alg: m.Alg, EAlg: cmp.Or(m.EAlg, secagree.Null)}
}

func suitesOf(list []secagree.Mechanism) []secagree.Algorithms {
	suites := make([]secagree.Algorithms, len(list))
	for i, m := range list {
		suites[i] = suiteOf(m)
	}
	return suites
}

// SecurityServerFor is what a request must repeat in Security-Verify. One that crosses a re-authentication
// still has the list of the associations that it came on.
func (g *Registrar) SecurityServerFor(r *Registration, m *sip.Message, in transaction.Incoming) []secagree.Mechanism {
	for _, a := range slices.Backward(r.Associations) {
		recent := !a.replaced || g.node.Loop.Now()-a.replacedAt <= changeOverTime
		if recent && m.Method != sip.Register && a.joins(in.Source.Port(), in.Local.Port(), g.node.Ports.Server) {
			return a.securityServer
		}
	}
	return r.SecurityServer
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
func (g *Registrar) AssociationFrom(port uint16) (Association, bool) {
	return g.association(func(a Association) bool { return a.PortC == port })
}

func (g *Registrar) association(fits func(Association) bool) (Association, bool) {
	for _, r := range [...]*Registration{&g.Normal, &g.Emergency} {
		for _, ends := range slices.Backward(r.Associations) {
			if fits(ends) {
				return ends, true
			}
		}
	}
	return Association{}, false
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
		Expected: fmt.Sprintf("from port %d to port %d", r.InUse().PortC, ports.Server),
		Actual:   fmt.Sprintf("from port %d to port %d", in.Source.Port(), in.Local.Port()),
	}}
}

// cameProtected also allows a request on the TCP connection that the SS opened, since that pair of ports is protected too.
func (g *Registrar) cameProtected(in transaction.Incoming) bool {
	from, to := in.Source.Port(), in.Local.Port()
	_, found := g.association(func(a Association) bool {
		return a.joins(from, to, g.node.Ports.Server) && (to == g.node.Ports.Server || in.Transport == network.TCP)
	})
	return found
}
