package ue

import (
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/security/digest"
)

func TestTheFirstKnownAKAAlgorithmIsAnswered(t *testing.T) {
	r, _ := newRegistrar(t)
	first := r.await("REGISTER")
	vector := r.centre.Challenge(r.loop.Rand("test"), aka.NoFlaw)
	offer := func(algorithm string) digest.Challenge {
		return digest.Challenge{Realm: r.subscriber.Domain, Nonce: vector.Nonce, Algorithm: algorithm, QOP: []string{digest.Auth}}
	}
	r.expected = digest.Expected{Challenge: offer(digest.AKAv2SHA256), Username: r.subscriber.IMPI, Vector: vector}
	response := sip.NewResponse(first.Message, 401, "").SetToTag("net").Add("Security-Server", securityServer)
	for _, algorithm := range []string{"AKAv3-SHA-3", digest.AKAv2SHA256, digest.AKAv1} {
		response.Add("WWW-Authenticate", offer(algorithm).String())
	}
	first.tx.Respond(response)
	r.verify(r.await("REGISTER"), "Authorization")
}

func TestNextNonceIsUsedAndRspauthIsChecked(t *testing.T) {
	r, phone := newRegistrar(t, with(func(ue *config.UE) { ue.Auth = config.Digest }))
	challenge := digest.Challenge{Realm: "example.org", Nonce: "one", Algorithm: digest.SHA512, QOP: []string{digest.Auth}}
	r.expected = digest.Expected{Challenge: challenge, Username: r.subscriber.IMPI, Password: r.subscriber.Password}
	r.await("REGISTER").reply(401, "WWW-Authenticate: "+challenge.String())
	second := r.await("REGISTER")
	info := digest.Confirm(r.verify(second, "Authorization"), r.expected)
	info.NextNonce, r.expected.Challenge.Nonce = "two", "two"
	second.reply(200, "Contact: "+second.Get("Contact")+";expires=3600", "Authentication-Info: "+info.String())
	r.await("SUBSCRIBE").reply(200, "Expires: 600000")

	phone.do("re-register")
	refresh := r.await("REGISTER", `nonce="two"`, "nc=00000001")
	r.verify(refresh, "Authorization")
	refresh.reply(200, "Contact: "+refresh.Get("Contact")+";expires=3600", `Authentication-Info: rspauth="`+info.RspAuth+`"`)
	r.run(time.Second)
	phone.wantEvents("registered", "error registration failed: Authentication-Info: rspauth is wrong")
}
