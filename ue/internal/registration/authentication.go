package registration

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// maxInvalidChallenges in a row are answered (TS 24.229 5.1.1.5.12).
const maxInvalidChallenges = 2

// authentication is what the network's challenges have left.
type authentication struct {
	credentials *ua.Credentials
	signature   ua.Signature     // in the last REGISTER
	refused     digest.Challenge // the last challenge, if its MAC was wrong
	invalid     int              // challenges in a row
	answered    bool             // a Digest challenge, in this procedure
	restarted   bool             // after a challenge with no usable Security-Server, in this procedure
}

// authorize adds the Authorization of a REGISTER, which names the private identity even before a challenge.
func (auth *authentication) authorize(a *ua.Agent, m *message.Message) {
	auth.signature = auth.credentials.Sign(a, m, "Authorization")
	if auth.credentials == nil && a.UE.Auth != config.GIBA {
		m.Add("Authorization", digest.Credentials{
			Username: a.Subscriber.IMPI, Realm: cmp.Or(auth.refused.Realm, a.Subscriber.Domain), URI: "sip:" + a.Subscriber.Domain,
			Nonce: auth.refused.Nonce, Opaque: auth.refused.Opaque, Algorithm: auth.refused.Algorithm,
		}.String())
	}
}

func (r *Registration) challenged(m *message.Message) error {
	scheme := r.agent.UE.Auth
	challenge, found := ua.FindChallenge(m, "WWW-Authenticate", scheme == config.AKA)
	switch {
	case !found || scheme == config.GIBA:
		return fmt.Errorf("the 401 has no challenge that suits ue.auth: %s", scheme)
	case scheme == config.AKA:
		return r.authenticate(challenge, m)
	case r.auth.answered && !challenge.Stale:
		return errors.New("the network refused the password")
	}
	r.auth.answered = true
	r.auth.credentials = &ua.Credentials{Challenge: challenge, Password: []byte(r.agent.Subscriber.Password)}
	r.send()
	return nil
}

// authenticate answers an AKA challenge, or says what is wrong with it (TS 24.229 5.1.1.5.1, 5.1.1.5.3).
func (r *Registration) authenticate(challenge digest.Challenge, m *message.Message) error {
	answer, err := r.table.usim.Authenticate(challenge.Nonce)
	if err != nil && !errors.Is(err, aka.ErrMAC) {
		return err
	}
	auth := &r.auth
	answer.RES = r.agent.Fault.RES(answer.RES)
	auth.credentials = &ua.Credentials{Challenge: challenge, Password: challenge.AKAPassword(answer.Keys), AUTS: answer.AUTS}
	auth.refused = digest.Challenge{}
	if err == nil && answer.AUTS == "" {
		auth.invalid = 0
		r.secure(m, answer.Keys)
		return nil
	}
	if auth.invalid++; auth.invalid > maxInvalidChallenges {
		return cmp.Or(err, errors.New("the network's sequence number stays out of range"))
	}
	if err != nil {
		auth.credentials, auth.refused = nil, challenge
	}
	r.sendWithNewPorts()
	return nil
}

// secure answers over a temporary association. Without one, it starts again under a new Call-ID (TS 24.229 5.1.1.5.1),
// but only once: each challenge costs the network a vector.
func (r *Registration) secure(challenge *message.Message, keys aka.Keys) {
	if !r.security.wanted() || !challenge.Has("Security-Server") && r.security.waive() {
		r.send()
		return
	}
	switch err := r.security.agree(challenge, keys); {
	case err == nil:
		r.send()
	case r.auth.restarted || r.failures > 0:
		r.failAndRetry(err, r.backOff())
	default:
		r.auth.credentials, r.auth.restarted = nil, true
		r.newCallID()
		r.sendWithNewPorts()
	}
}
