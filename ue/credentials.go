package ue

import (
	"cmp"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/digest"
)

// credentials answer one challenge, as often as its nonce is used.
type credentials struct {
	challenge digest.Challenge
	password  []byte
	auts      string
	count     int
}

// findChallenge returns the first challenge with an algorithm.
func findChallenge(m *sip.Message, header, algorithm string) (digest.Challenge, bool) {
	for _, h := range m.All(header) {
		c, err := digest.ParseChallenge(h.Value)
		if err == nil && strings.EqualFold(cmp.Or(c.Algorithm, digest.MD5), algorithm) {
			return c, true
		}
	}
	return digest.Challenge{}, false
}

// sign adds the header to a finished request. It does nothing on nil.
func (c *credentials) sign(p *Phone, b *sip.Builder, header string) {
	if c == nil {
		return
	}
	method, rest, _ := strings.Cut(b.StartLine, " ")
	uri, _, _ := strings.Cut(rest, " ")
	c.count++
	answer, err := c.challenge.Answer(digest.Request{
		Username: p.setup.Config.Subscriber.IMPI, Password: c.password, AUTS: c.auts,
		Method: method, URI: uri, Body: b.Body, CNonce: p.token(), Count: c.count,
	})
	if err != nil {
		p.emit(Error, "cannot answer the challenge: "+err.Error())
		return
	}
	b.Set(header, answer.String())
}
