package inspect

import (
	"encoding/hex"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/security/secagree"
)

var credentialsRule = finding.Rule{ID: "registration.credentials", Level: finding.Shall, Basis: finding.Read, Source: "RFC 3310 3.3"}

// registration is what a call's messages have told of AKA and the security agreement.
type registration struct {
	offer     *sip.Message // the last with a Security-Client
	challenge digest.Challenge
	vector    *aka.Vector // of the challenge, if a subscriber's keys made it and it has yet to be answered
	keySet    *keySet     // of the challenge

	authEvidence string // what checking the last answer showed
}

func (c *call) followRegistration(s *sighting, e trace.Entry) {
	switch m := s.m; {
	case m.Method == sip.Register:
		if m.Has("Security-Client") {
			c.offer = m
		}
		c.checkAnswer(s, e)
	case m.Status == 401 && m.CSeq().Method == sip.Register:
		c.takeChallenge(m, e.Step)
		if accepted := mechanisms(m, "Security-Server"); accepted != nil && c.keySet != nil && e.Source.IsValid() {
			c.keys.declare(c.keySet, e.Dest.Addr(), mechanisms(c.offer, "Security-Client"), e.Source.Addr(), accepted)
		}
	}
}

func mechanisms(m *sip.Message, header string) []secagree.Mechanism {
	if m == nil || !m.Has(header) {
		return nil
	}
	var values []string
	for _, h := range m.All(header) {
		values = append(values, h.Value)
	}
	list, _ := secagree.Parse(values...) // the general rules judge its syntax
	return list
}

// takeChallenge finds CK and IK: from a subscriber's keys, or in the header, where the S-CSCF puts them for the P-CSCF (TS 24.229 7.2A.1).
func (c *call) takeChallenge(m *sip.Message, step string) {
	header := m.Get("WWW-Authenticate")
	challenge, err := digest.ParseChallenge(header)
	if err != nil {
		return
	}
	if c.keySet == nil || challenge.Nonce != c.challenge.Nonce {
		c.keySet, c.vector, c.authEvidence = &keySet{call: c.ID}, nil, ""
		if vector, ok := c.keys.recover(challenge.Nonce); ok {
			c.vector = &vector
			c.keys.learn(c.keySet, vector.CK, vector.IK, "the subscriber's keys")
		} else if len(c.keys.subscribers) > 0 && challenge.Algorithm == digest.AKAv1 {
			c.note("the AKA challenge of step " + step + " was not made with the keys in the configuration, so its answer was not checked")
		}
	}
	c.challenge = challenge // as it was last seen, on its way to the UE
	auth, _ := sip.ParseAuth(header)
	ck, ckErr := hex.DecodeString(auth.Params.Get("ck"))
	ik, ikErr := hex.DecodeString(auth.Params.Get("ik"))
	if ckErr == nil && ikErr == nil && len(ik) > 0 && c.keySet.ik == nil {
		c.keys.learn(c.keySet, ck, ik, "the ck and ik of a 401")
	}
}

// checkAnswer judges the first answer to an AKA challenge. Later requests only repeat it (TS 24.229 5.1.1.4.2).
func (c *call) checkAnswer(s *sighting, e trace.Entry) {
	if c.vector == nil {
		return
	}
	header, _ := s.m.Find("Authorization")
	given, err := digest.ParseCredentials(header.Value)
	if err != nil || given.Nonce != c.challenge.Nonce {
		return
	}
	err = digest.Verify(given, digest.Expected{
		Challenge: c.challenge, Username: given.Username, Vector: *c.vector,
		Method: s.m.Method, RequestURI: s.m.RequestURI.String(), Body: s.m.Body,
	})
	switch c.vector = nil; {
	case err != nil:
		c.authEvidence = "by the subscriber's keys, the " + err.Error()
		s.own = append(s.own, finding.Finding{Rule: credentialsRule, Message: "Authorization: " + err.Error(), Line: header.Line, Text: s.m.LineText(header.Line)})
	case given.AUTS != "":
		c.note("the UE asks for resynchronisation in step " + e.Step + ": it found the SQN of the challenge out of range")
	default:
		c.authEvidence = "the AKA response of step " + e.Step + " is right for the subscriber's keys"
		c.note(c.authEvidence)
	}
}
