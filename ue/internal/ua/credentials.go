package ua

import (
	"cmp"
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

// FindChallenge returns the first challenge with an algorithm.
func FindChallenge(m *message.Message, header, algorithm string) (digest.Challenge, bool) {
	for _, value := range m.All(header) {
		c, err := digest.ParseChallenge(value)
		if err == nil && strings.EqualFold(cmp.Or(c.Algorithm, digest.MD5), algorithm) {
			return c, true
		}
	}
	return digest.Challenge{}, false
}

// Sign adds the header to a finished request. It does nothing on nil.
func (c *Credentials) Sign(a *Agent, m *message.Message, header string) {
	if c == nil {
		return
	}
	c.count++
	answer, err := c.Challenge.Answer(digest.Request{
		Username: a.Subscriber.IMPI, Password: c.Password, AUTS: c.AUTS,
		Method: string(m.Method), URI: m.URI.String(), Body: m.Body(), CNonce: a.Token(), Count: c.count,
	})
	if err != nil {
		a.Emit(event.Error, "cannot answer the challenge: "+err.Error())
		return
	}
	m.Set(header, answer.String())
}
