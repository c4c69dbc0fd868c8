package ss

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/security/secagree"
)

var (
	credentialsRule = finding.Rule{ID: "registration.credentials", Level: finding.Shall, Basis: finding.Read, Source: "TS 34.229-1 A.1.1"}
	protectionRule  = finding.Rule{ID: "registration.protected-ports", Level: finding.Shall, Basis: finding.Derived, Source: "TS 34.229-1 8.1"}

	errNotChallenged = errors.New("the UE has not been challenged")
)

// registrar is the UE's two registrations.
type registrar struct {
	normal, emergency registration
	gruu              bool // the UE uses GRUUs
}

// registration is one binding and its security.
type registration struct {
	last     *sip.Message // the latest REGISTER that has been judged
	tag      string
	active   bool
	assumed  bool // it was made before the case, where the SS could not see it
	impu     sip.URI
	contact  sip.URI
	instance string
	gruuID   string

	challenge digest.Challenge
	vector    aka.Vector
	flaw      aka.Flaw // of the vector
	resyncs   int      // that the case has no step for
	nonceUses int
	// refusal says why the latest REGISTER may not be accepted, and resync why its auts was no good.
	refusal, resync error

	securityServer []secagree.Mechanism
	// associations are the UE's protected ports in each set of security associations, the newest last.
	associations []secagree.Endpoint
}

func (r *registration) protected() bool { return len(r.associations) > 0 }

func (r *registration) ueEnds() secagree.Endpoint { return r.associations[len(r.associations)-1] }

func (s *Session) inEmergency() bool {
	return s.intent.Verb == user.RegisterEmergency || s.intent.Verb == user.DialEmergency || s.intent.Verb == user.ECall
}

func (s *Session) currentRegistration() *registration {
	if s.inEmergency() {
		return &s.emergency
	}
	return &s.normal
}

// registrationOf is the registration that a message is sent under, or that it makes.
func (s *Session) registrationOf(t *turn) *registration {
	request := t.request()
	switch {
	case t.dialog != nil:
		return t.dialog.registration
	case request.inSequence() || request.message == nil:
		return s.currentRegistration()
	case request.message.Contact().URI.Params.Has("sos"):
		return &s.emergency
	}
	return &s.normal
}

func (s *Session) registrationState() string {
	switch {
	case s.emergency.active:
		return "registered, with emergency"
	case s.normal.active, s.normal.assumed:
		return "registered"
	case s.normal.challenge.Nonce != "" && s.normal.refusal != nil:
		return "challenged"
	}
	return "none"
}

// authenticate verifies the credentials of a REGISTER, before its rows are applied.
func (s *Session) authenticate(t *turn) {
	r := s.registrationOf(t)
	if r.tag == "" {
		r.tag, r.gruuID = s.sim.token(), s.sim.token()
	}
	if r.refusal, r.resync = nil, nil; s.config.UE.Auth == config.GIBA || r.assumed {
		return
	}
	credentials, err := digest.ParseCredentials(t.message.Get("Authorization"))
	centre := s.sim.centres[s.subscriber]
	switch {
	case r.challenge.Nonce == "":
		r.refusal = errNotChallenged
	case err != nil:
		r.refusal = fmt.Errorf("no usable credentials: %w", err)
	case credentials.AUTS != "" && centre != nil:
		r.refusal, r.resync = errors.New("the UE asks for resynchronisation: its SQN is ahead of the SS's"), centre.Resync(r.vector, credentials.AUTS)
	default:
		r.refusal = s.verify(credentials, r.challenge, r.vector, t.message)
	}
}

func (s *Session) verify(c digest.Credentials, challenge digest.Challenge, v aka.Vector, m *sip.Message) error {
	return digest.Verify(c, digest.Expected{
		Challenge: challenge, Username: s.subscriber.IMPI, Password: s.subscriber.Password, Vector: v,
		Method: m.Method, RequestURI: m.RequestURI.String(), Body: m.Body,
	})
}

// forbid refuses a REGISTER for good, and ends the case.
func (s *Session) forbid(register *turn, rule finding.Rule, why error) {
	s.report(register, finding.Finding{Rule: rule, Message: "the SS refuses the registration: " + why.Error()})
	s.reply(register, 403)
	s.abort()
}

// newNonce makes the secret half of a challenge. The rest is learnt from the response as it is sent.
func (s *Session) newNonce(t *turn, flaw aka.Flaw) string {
	if s.config.UE.Auth != config.AKA || t.method() != sip.Register {
		random := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, s.sim.random.Uint64()), s.sim.random.Uint64())
		return base64.StdEncoding.EncodeToString(random)
	}
	centre, err := s.sim.centreOf(s.subscriber)
	if err != nil {
		return ""
	}
	r := s.registrationOf(t)
	challenge := centre.HardChallenge
	if s.sim.service != nil && (!t.inSequence() || t.step.Preamble) {
		challenge = centre.EasyChallenge // a UE that fails the registration cases for that can still take the others
	}
	r.vector, r.flaw = challenge(s.sim.random, flaw), flaw
	return r.vector.Nonce
}

// offerSecurity makes the two entries of TS 34.229-1 A.1.2, with a cipher that the UE offered.
func (s *Session) offerSecurity(register *sip.Message) string {
	offered, _ := secagree.Parse(headerValues(register, "Security-Client")...)
	cipher := secagree.AESCBC
	for _, candidate := range []string{secagree.Null, secagree.TripleDES, secagree.AESCBC} {
		if slices.ContainsFunc(offered, func(m secagree.Mechanism) bool { return m.EAlg == candidate }) {
			cipher = candidate
		}
	}
	first, second := s.config.SS.Integrity, secagree.HMACMD5
	if first == second {
		second = secagree.HMACSHA1
	}
	const lowestSPI, spiRange = 1 << 16, 1 << 30
	spi := lowestSPI + s.sim.random.Uint32N(spiRange)
	list := secagree.Offer(
		secagree.Endpoint{SPIC: spi, SPIS: spi + 1, PortC: s.sim.protectedClient, PortS: s.sim.protectedServer},
		secagree.Algorithms{Alg: first, EAlg: cipher}, secagree.Algorithms{Alg: second, EAlg: cipher})
	list[0].Q, list[1].Q = "0.9", "0.7"
	return secagree.Format(list)
}

func headerValues(m *sip.Message, name string) []string {
	var values []string
	for _, h := range m.All(name) {
		values = append(values, h.Value)
	}
	return values
}

// offeredEnds returns the protected ports and SPIs that a REGISTER offers.
func offeredEnds(register *sip.Message) (secagree.Endpoint, bool) {
	offered, _ := secagree.Parse(headerValues(register, "Security-Client")...)
	if i := slices.IndexFunc(offered, func(m secagree.Mechanism) bool { return m.Check() == nil }); i >= 0 {
		return offered[i].Endpoint, true
	}
	return secagree.Endpoint{}, false
}

func (s *Session) learnRegistration(t *turn) {
	r, m := s.registrationOf(t), t.message
	switch {
	case m.IsRequest():
		if r.last = m; r.challenge.Nonce != "" && r.refusal == nil {
			r.nonceUses++
		}
	case !t.fromSS():
	case m.Status == 401:
		r.challenge, _ = digest.ParseChallenge(m.Get("WWW-Authenticate"))
		r.securityServer, _ = secagree.Parse(headerValues(m, "Security-Server")...)
		r.nonceUses = 0
		if ends, ok := offeredEnds(t.trigger.message); ok && len(r.securityServer) > 0 {
			r.associations = append(r.associations, ends)
		}
	case m.Status/100 == 2:
		register := t.trigger.message
		if r.active = !isDeregistration(register); r.active {
			r.impu, r.contact = register.To().URI, register.Contact().URI
			r.instance = register.Contact().Params.Get("+sip.instance")
		}
	}
}

func isDeregistration(register *sip.Message) bool {
	if expires, ok := register.Contact().Params.Lookup("expires"); ok {
		return expires == "0"
	}
	return register.Get("Expires") == "0"
}

// associationFrom finds the security associations that have this port of the UE as their client port.
func (s *Session) associationFrom(port uint16) (secagree.Endpoint, bool) {
	for _, r := range []*registration{&s.normal, &s.emergency} {
		for _, ends := range slices.Backward(r.associations) {
			if ends.PortC == port {
				return ends, true
			}
		}
	}
	return secagree.Endpoint{}, false
}

// protectionFindings checks that a request which the security associations cover went from protected port
// to protected port. No ESP is applied, so the ports are all that shows.
func (s *Session) protectionFindings(t *turn, in transaction.Incoming) []finding.Finding {
	m, r := t.message, s.registrationOf(t)
	covered := r.active && m.Method != sip.Register || m.Has("Security-Verify")
	if m.Method == sip.Register && !r.active && r.flaw != aka.NoFlaw && in.Local.Port() == s.sim.protectedServer {
		return []finding.Finding{{
			Rule: protectionRule, Message: "the UE set up security associations from a challenge that it had to refuse",
			Expected: fmt.Sprintf("to port %d", s.sim.port), Actual: fmt.Sprintf("to port %d", in.Local.Port()),
		}}
	}
	if !m.IsRequest() || !r.protected() || !covered {
		return nil
	}
	if _, ok := s.associationFrom(in.Source.Port()); ok && in.Local.Port() == s.sim.protectedServer {
		return nil
	}
	return []finding.Finding{{
		Rule: protectionRule, Message: "the request did not use the security associations",
		Expected: fmt.Sprintf("from port %d to port %d", r.ueEnds().PortC, s.sim.protectedServer),
		Actual:   fmt.Sprintf("from port %d to port %d", in.Source.Port(), in.Local.Port()),
	}}
}
