package ua

import (
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// Credentials answer one challenge, as often as its nonce is used.
type Credentials struct {
	Challenge digest.Challenge
	Password  []byte
	AUTS      string
	count     int
}

// Signature is credentials as one request carried them. The zero value stands for none.
type Signature struct {
	by   *Credentials
	sent digest.Credentials
}

// FindChallenge returns the first challenge for AKA, or for a password, whose algorithm is known (RFC 8760 2.4).
func FindChallenge(m *message.Message, header string, forAKA bool) (digest.Challenge, bool) {
	for _, value := range m.All(header) {
		c, err := digest.ParseChallenge(value)
		if err == nil && c.Supported() && c.IsAKA() == forAKA {
			return c, true
		}
	}
	return digest.Challenge{}, false
}

// Sign adds the header to a finished request. It does nothing on nil.
func (c *Credentials) Sign(a *Agent, m *message.Message, header string) Signature {
	if c == nil {
		return Signature{}
	}
	c.count++
	answer, err := c.Challenge.Answer(digest.Request{
		Username: a.Subscriber.IMPI, Password: c.Password, AUTS: c.AUTS,
		Method: string(m.Method), URI: m.URI.String(), Body: m.Body(), CNonce: a.Token(), Count: c.count,
	})
	if err != nil {
		a.Emit(event.Error, "cannot answer the challenge: "+err.Error())
		return Signature{}
	}
	m.Set(header, answer.String())
	return Signature{c, answer}
}

// Confirm checks the rspauth of the response, and takes its nextnonce (RFC 2617 3.2.3).
// With AKA a new nonce would need new keys, so the old one stays.
func (s Signature) Confirm(response *message.Message, header string) error {
	c := s.by
	if c == nil || response.Get(header) == "" {
		return nil
	}
	info, err := digest.ParseInfo(strings.Join(response.All(header), ", "))
	if err == nil {
		err = info.Check(s.sent, c.Password, response.Body())
	}
	if err != nil {
		return fmt.Errorf("%s: %w", header, err)
	}
	if info.NextNonce != "" && info.NextNonce != c.Challenge.Nonce && !c.Challenge.IsAKA() {
		c.Challenge.Nonce, c.count = info.NextNonce, 0
	}
	return nil
}
