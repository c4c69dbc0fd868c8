// Package registrar is the SS's S-CSCF towards one UE: its registrations, their authentication and their security agreement.
package registrar

import (
	"cmp"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
)

// Registrar is the two registrations of one UE.
type Registrar struct {
	Normal, Emergency Registration
	Subscriber        *config.Subscriber
	// GRUU says that the UE uses GRUUs.
	GRUU bool

	config *config.Config
	hss    *HSS
	node   *pcscf.Node
	// unknownIdentity is what the UE registers, if the configuration lacks it.
	unknownIdentity string
}

// Registration is one binding and its security.
type Registration struct {
	Last    *sip.Message // the latest REGISTER that has been judged
	Tag     string
	Active  bool
	Assumed bool // it was made before the case, where the SS could not see it
	IMPU    string
	Contact sip.URI

	Challenge digest.Challenge
	NonceUses int
	// Refusal says why the latest REGISTER may not be accepted, and ResyncError why its auts was no good.
	Refusal, ResyncError error

	SecurityServer []secagree.Mechanism
	// Associations has a set for each challenge, the newest last.
	Associations []Association

	instance, gruuID string
	proof            digest.Info // for the latest credentials, if the SS is set to send it
	vector           aka.Vector
	flaw             aka.Flaw // of the vector
	resyncs          int      // that the case has no step for
}

// New returns a registrar that takes the UE for the configuration's first subscriber.
func New(c *config.Config, hss *HSS, node *pcscf.Node) Registrar {
	return Registrar{Subscriber: &c.Subscriber, GRUU: c.UE.GRUU, config: c, hss: hss, node: node}
}

// Identify chooses the subscriber by the UE's first message.
func (g *Registrar) Identify(first *sip.Message) {
	if found := g.hss.SubscriberOf(first); found != nil {
		g.Subscriber = found
	} else if !g.Normal.Assumed {
		g.unknownIdentity = cmp.Or(privateIdentity(first), first.From().URI.String(), "the UE's identity")
	}
}

// UEMoved ends both registrations, whose bindings and security associations were those of the UE's old address.
func (g *Registrar) UEMoved() {
	g.Release()
	for _, r := range [...]*Registration{&g.Normal, &g.Emergency} {
		r.Active, r.Associations = false, nil
	}
}

// State is the registration state as a trace has it.
func (g *Registrar) State() string {
	switch {
	case g.Emergency.Active:
		return "registered, with emergency"
	case g.Normal.Active, g.Normal.Assumed:
		return "registered"
	case g.Normal.Challenge.Nonce != "" && g.Normal.Refusal != nil:
		return "challenged"
	}
	return "none"
}

// LearnRequest takes in a REGISTER that has been judged.
func (r *Registration) LearnRequest(register *sip.Message) {
	if r.Last = register; r.Challenge.Nonce != "" && r.Refusal == nil {
		r.NonceUses++
	}
}

// LearnResponse takes in the SS's own response to a REGISTER, as it went out.
func (g *Registrar) LearnResponse(r *Registration, register, response *sip.Message) {
	switch {
	case response.Status == 401:
		r.Challenge, _ = digest.ParseChallenge(response.Get("WWW-Authenticate"))
		r.SecurityServer, _ = secagree.Parse(headerValues(response, "Security-Server")...)
		r.NonceUses = 0
		if ends, ok := OfferedEnds(register); ok && len(r.SecurityServer) > 0 {
			r.associate(Association{Endpoint: ends, Client: g.node.ClientPort(r.SecurityServer[0].PortC), securityServer: r.SecurityServer}, register)
		}
	case response.Status/100 == 2:
		r.changeOver(g.node.Loop.Now())
		if value := response.Get("Authentication-Info"); value != "" {
			r.learnNextNonce(value)
		}
		if r.Active = !IsDeregistration(register); r.Active {
			r.IMPU, r.Contact = register.AddrSpec("To"), register.Contact().URI
			r.instance = register.Contact().Params.Get("+sip.instance")
		}
	}
}

// IsContact reports whether a URI is the registered Contact or one of its GRUUs.
func (r *Registration) IsContact(uri sip.URI) bool {
	return r.Active && (uri.Params.Get("gr") == r.gruuID || uri.Equal(r.Contact))
}

// IsEndedBy reports whether a REGISTER removes this binding.
func (r *Registration) IsEndedBy(m *sip.Message) bool {
	return IsDeregistration(m) && r.Active && (m.Get("Contact") == "*" || m.Contact().URI.Equal(r.Contact))
}

// IsDeregistration reports whether a REGISTER asks for an expiry of 0.
func IsDeregistration(register *sip.Message) bool {
	if expires, ok := register.Contact().Params.Lookup("expires"); ok {
		return expires == "0"
	}
	return register.Get("Expires") == "0"
}

// IsEmergency reports whether a request's Contact is that of an emergency registration (TS 24.229 7.2A.13).
func IsEmergency(request *sip.Message) bool { return request.Contact().URI.Params.Has("sos") }

func headerValues(m *sip.Message, name string) []string {
	var values []string
	for _, h := range m.All(name) {
		values = append(values, h.Value)
	}
	return values
}
