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
	keys      *keyring
	offer     *sip.Message // the last with a Security-Client
	challenge digest.Challenge
	vector    *aka.Vector // of the challenge, if a subscriber's keys made it and it has yet to be answered
	keySet    *keySet     // of the challenge

	evidence string // what checking the last answer showed
}

func (r *registration) follow(s *sighting, e trace.Entry, into *row) {
	switch m := s.m; {
	case m.Method == sip.Register:
		if m.Has("Security-Client") {
			r.offer = m
		}
		r.checkAnswer(s, e, into)
	case m.Status == 401 && m.CSeq().Method == sip.Register:
		r.takeChallenge(m, e.Step, into)
		if accepted := mechanisms(m, "Security-Server"); accepted != nil && r.keySet != nil && e.Source.IsValid() {
			r.keys.declare(r.keySet, e.Dest.Addr(), mechanisms(r.offer, "Security-Client"), e.Source.Addr(), accepted)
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
func (r *registration) takeChallenge(m *sip.Message, step string, into *row) {
	header := m.Get("WWW-Authenticate")
	challenge, err := digest.ParseChallenge(header)
	if err != nil {
		return
	}
	if r.keySet == nil || challenge.Nonce != r.challenge.Nonce {
		r.keySet, r.vector, r.evidence = &keySet{call: into.ID}, nil, ""
		if vector, ok := r.keys.recover(challenge.Nonce); ok {
			r.vector = &vector
			r.keys.learn(r.keySet, vector.CK, vector.IK, "the subscriber's keys")
		} else if len(r.keys.subscribers) > 0 && challenge.Algorithm == digest.AKAv1 {
			into.note("the AKA challenge of step " + step + " was not made with the keys in the configuration, so its answer was not checked")
		}
	}
	r.challenge = challenge // as it was last seen, on its way to the UE
	auth, _ := sip.ParseAuth(header)
	ck, ckErr := hex.DecodeString(auth.Params.Get("ck"))
	ik, ikErr := hex.DecodeString(auth.Params.Get("ik"))
	if ckErr == nil && ikErr == nil && len(ik) > 0 && r.keySet.ik == nil {
		r.keys.learn(r.keySet, ck, ik, "the ck and ik of a 401")
	}
}

// checkAnswer judges the first answer to an AKA challenge. Later requests only repeat it (TS 24.229 5.1.1.4.2).
func (r *registration) checkAnswer(s *sighting, e trace.Entry, into *row) {
	if r.vector == nil {
		return
	}
	header, _ := s.m.Find("Authorization")
	given, err := digest.ParseCredentials(header.Value)
	if err != nil || given.Nonce != r.challenge.Nonce {
		return
	}
	err = digest.Verify(given, digest.Expected{
		Challenge: r.challenge, Username: given.Username, Vector: *r.vector,
		Method: s.m.Method, RequestURI: s.m.RequestURIText(), Body: s.m.Body,
	})
	switch r.vector = nil; {
	case err != nil:
		r.evidence = "by the subscriber's keys, the " + err.Error()
		s.own = append(s.own, finding.Finding{Rule: credentialsRule, Message: "Authorization: " + err.Error(), Line: header.Line, Text: s.m.LineText(header.Line)})
	case given.AUTS != "":
		into.note("the UE asks for resynchronisation in step " + e.Step + ": it found the SQN of the challenge out of range")
	default:
		r.evidence = "the AKA response of step " + e.Step + " is right for the subscriber's keys"
		into.note(r.evidence)
	}
}
