package registrar

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
)

// maxResyncs is how often a USIM may ask for resynchronisation where the case has no step for it.
const maxResyncs = 2

var (
	credentialsRule = finding.Rule{ID: "registration.credentials", Level: finding.Shall, Basis: finding.Read, Source: "TS 34.229-1 A.1.1"}
	subscriberRule  = finding.Rule{ID: "registration.subscriber", Level: finding.Shall, Basis: finding.Derived, Source: "TS 34.229-1 A.1.1"}

	// ErrNotChallenged refuses credentials that answer no challenge.
	ErrNotChallenged = errors.New("the UE has not been challenged")
)

// Authenticate verifies the credentials of a REGISTER, and leaves the result in r.Refusal.
func (g *Registrar) Authenticate(r *Registration, register *sip.Message) {
	if r.Tag == "" {
		r.Tag, r.gruuID = g.node.Token(), g.node.Token()
	}
	if r.Refusal, r.ResyncError = nil, nil; g.config.UE.Auth == config.GIBA || r.Assumed {
		return
	}
	credentials, err := digest.ParseCredentials(register.Get("Authorization"))
	centre := g.hss.centres[g.Subscriber]
	switch {
	case r.Challenge.Nonce == "":
		r.Refusal = ErrNotChallenged
	case err != nil:
		r.Refusal = fmt.Errorf("no usable credentials: %w", err)
	case credentials.AUTS != "" && centre != nil:
		r.Refusal, r.ResyncError = errors.New("the UE asks for resynchronisation: its SQN is ahead of the SS's"), centre.Resync(r.vector, credentials.AUTS)
	default:
		expected := g.expected(r.Challenge, r.vector, register)
		if r.Refusal = digest.Verify(credentials, expected); r.Refusal == nil && g.config.SS.AuthenticationInfo {
			r.proof = digest.Confirm(credentials, expected)
		}
	}
}

// Algorithm is the digest algorithm that the SS is set to challenge a REGISTER with.
func Algorithm(c *config.Config) string {
	if c.UE.Auth == config.AKA {
		return c.SS.AKAAlgorithm
	}
	return c.SS.DigestAlgorithm
}

// AuthenticationInfo proves to the UE that the SS knows its password too. With SIP Digest it also gives the next nonce.
func (g *Registrar) AuthenticationInfo(r *Registration) string {
	info := r.proof
	if !r.Challenge.IsAKA() {
		info.NextNonce = g.DigestNonce()
	}
	return info.String()
}

func (r *Registration) learnNextNonce(authenticationInfo string) {
	if info, _ := digest.ParseInfo(authenticationInfo); info.NextNonce != "" && !r.Challenge.IsAKA() {
		r.Challenge.Nonce, r.NonceUses = info.NextNonce, 0
	}
}

// VerifyProxyAuthorization checks a request's answer to the SS's 407.
func (g *Registrar) VerifyProxyAuthorization(request, challenger *sip.Message) error {
	challenge, _ := digest.ParseChallenge(challenger.Get("Proxy-Authenticate"))
	credentials, err := digest.ParseCredentials(request.Get("Proxy-Authorization"))
	if err != nil {
		return err
	}
	return digest.Verify(credentials, g.expected(challenge, aka.Vector{}, request))
}

func (g *Registrar) expected(challenge digest.Challenge, v aka.Vector, m *sip.Message) digest.Expected {
	return digest.Expected{
		Challenge: challenge, Username: g.Subscriber.IMPI, Password: g.Subscriber.Password, Vector: v,
		Method: m.Method, RequestURI: m.RequestURIText(), Body: m.Body,
	}
}

// Objection says why the SS must answer the latest REGISTER with 403 in place of this status; nil if it need not.
func (g *Registrar) Objection(r *Registration, status int) *finding.Finding {
	switch {
	case g.unknownIdentity != "":
		return refuse(subscriberRule, fmt.Errorf(
			"%s is no subscriber of the configuration, whose first is %s; give its identities and keys under subscriber or ss.subscribers",
			g.unknownIdentity, g.Subscriber.IMPI))
	case r.Refusal != nil && status/100 == 2:
		return refuse(credentialsRule, r.Refusal)
	}
	return nil
}

// BadResync is the finding on a REGISTER whose auts was no good; nil for any other.
func (r *Registration) BadResync() *finding.Finding {
	if r.ResyncError == nil {
		return nil
	}
	return refuse(credentialsRule, r.ResyncError)
}

func refuse(rule finding.Rule, why error) *finding.Finding {
	return &finding.Finding{Rule: rule, Message: "the SS refuses the registration: " + why.Error()}
}

// DigestNonce makes a nonce for SIP Digest.
func (g *Registrar) DigestNonce() string {
	random := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, g.node.Random.Uint64()), g.node.Random.Uint64())
	return base64.StdEncoding.EncodeToString(random)
}

// AKANonce makes the secret half of a challenge. The rest is learnt from the response as it is sent.
// An easy challenge has no zero octet in RES, which some UEs cut their password at.
func (g *Registrar) AKANonce(r *Registration, flaw aka.Flaw, easy bool) string {
	centre, err := g.hss.centreOf(g.Subscriber)
	if err != nil {
		return ""
	}
	challenge := centre.HardChallenge
	if easy {
		challenge = centre.EasyChallenge
	}
	r.vector, r.flaw = challenge(g.node.Random, flaw), flaw
	return r.vector.Nonce
}

// AllowsResync reports whether a REGISTER refuses a challenge that was meant to be good, for its SQN, and counts it.
// A USIM that has been used elsewhere does that, and it is no fault (TS 33.102 6.3.5).
func (r *Registration) AllowsResync(m *sip.Message) bool {
	if m.Method != sip.Register || r.vector.Nonce == "" || r.flaw != aka.NoFlaw || r.resyncs == maxResyncs {
		return false
	}
	credentials, _ := digest.ParseCredentials(m.Get("Authorization"))
	if credentials.AUTS == "" {
		return false
	}
	r.resyncs++
	return true
}

// IsSetUpDifferently reports whether a REGISTER shows that the UE and the configuration have different identities or keys.
func (g *Registrar) IsSetUpDifferently(r *Registration, register *sip.Message) bool {
	if g.unknownIdentity != "" || r.Refusal == nil || r.flaw != aka.NoFlaw || r.vector.Nonce == "" {
		return g.unknownIdentity != ""
	}
	credentials, _ := digest.ParseCredentials(register.Get("Authorization"))
	return credentials.Nonce == r.vector.Nonce && credentials.Response == "" && credentials.AUTS == "" // it found the MAC wrong
}
