package digest

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
)

// Expected is what a server knows when credentials arrive.
type Expected struct {
	Challenge Challenge // as it was sent
	Username  string
	Password  string     // without AKA
	Vector    aka.Vector // with AKA

	Method     string // of the request that carries the credentials
	RequestURI string
	Body       []byte
}

// Verify returns nil when the credentials answer the challenge, and otherwise says why not, never showing a secret.
// Beside auts the password is empty (RFC 3310 3.4), so such credentials prove nothing: pass auts to aka.Network.Resync
// and challenge again. The uri and opaque parameters and the growth of nc are the caller's to judge.
func Verify(c Credentials, e Expected) error {
	sent := e.Challenge
	algorithm, wantAlgorithm := cmp.Or(c.Algorithm, MD5), cmp.Or(sent.Algorithm, MD5)
	switch {
	case c.Username != e.Username:
		return fmt.Errorf("username is %q, not the private identity %q", c.Username, e.Username)
	case c.Realm != sent.Realm:
		return fmt.Errorf("realm is %q, not %q as in the challenge", c.Realm, sent.Realm)
	case c.Nonce != sent.Nonce:
		return fmt.Errorf("nonce is %q, not %q as in the challenge", c.Nonce, sent.Nonce)
	case c.Response == "" && sent.IsAKA() && c.AUTS == "":
		return errors.New("response is empty: the UE found the MAC in AUTN wrong, as it does when K, OP or OPc, or the algorithm differs between the two sides")
	case c.Response == "":
		return errors.New("response is empty")
	case !strings.EqualFold(algorithm, wantAlgorithm):
		return fmt.Errorf("algorithm is %q, not %q as in the challenge", algorithm, wantAlgorithm)
	case c.QOP != "" && !slices.Contains(sent.QOP, c.QOP), c.QOP == "" && len(sent.QOP) > 0:
		return fmt.Errorf("qop is %q, but the challenge offered %q", c.QOP, strings.Join(sent.QOP, ","))
	}
	want, err := e.sum(c).response()
	if err != nil {
		return err
	}
	if subtle.ConstantTimeCompare([]byte(want), []byte(c.Response)) != 1 {
		return errors.New("response is wrong: " + diagnose(c, e))
	}
	return nil
}

func (e Expected) sum(c Credentials) sum {
	s := sum{Credentials: c, method: e.Method, body: e.Body}
	switch {
	case !e.Challenge.IsAKA():
		s.password = []byte(e.Password)
	case c.AUTS == "":
		s.password = e.Challenge.AKAPassword(e.Vector.Keys)
	}
	return s
}

// guess is a sum with one input changed in a way that clients get wrong.
type guess struct {
	cause string
	sum   sum
}

// diagnose says which input of a wrong response differs, by trying the usual mistakes. It never shows a secret.
func diagnose(c Credentials, e Expected) string {
	right := e.sum(c)
	guesses := []guess{{"it is written in capitals, and must be lower-case hex", right}}
	guesses = append(guesses, passwordGuesses(right, e)...)
	guesses = append(guesses, inputGuesses(right, e)...)
	for _, g := range guesses {
		if response, err := g.sum.response(); err == nil && strings.EqualFold(response, c.Response) {
			return g.cause
		}
	}
	if e.Challenge.IsAKA() {
		return "no usual mistake explains it; check that both sides have the same K and OP or OPc"
	}
	return "no usual mistake explains it; check that both sides have the same password"
}

func passwordGuesses(right sum, e Expected) []guess {
	var guesses []guess
	try := func(cause string, password []byte) {
		s := right
		s.password = password
		guesses = append(guesses, guess{cause, s})
	}
	res, empty := []byte(e.Vector.RES), "it was computed with an empty password"
	if len(res) > 0 && res[0] == 0 {
		empty += ", which is what is left if RES was cut at its first zero octet"
	}
	try(empty, nil)
	if !e.Challenge.IsAKA() {
		return guesses
	}
	if algorithmOf(right.Algorithm).akaVersion == 2 && right.AUTS == "" {
		keys := e.Vector.Keys
		try("it was computed with RES, as for AKAv1; AKAv2 derives the password from RES, IK and CK", res)
		raw, _ := base64.StdEncoding.AppendDecode(nil, right.password)
		try("the AKAv2 password was used as raw octets; its base64 text is the password", raw)
		try("the AKAv2 password was derived from RES, CK and IK; the order is RES, IK, CK",
			e.Challenge.AKAPassword(aka.Keys{RES: keys.RES, CK: keys.IK, IK: keys.CK}))
	}
	try("it was computed with RES, but beside auts the password must be empty", res)
	if cut, _, found := bytes.Cut(res, []byte{0}); found {
		try("RES was cut at its first zero octet; all its octets are the password", cut)
	}
	for n := 4; n < len(res); n++ {
		try(fmt.Sprintf("only the first %d of the %d octets of RES were used", n, len(res)), res[:n])
	}
	const asText = "RES was used as %s text; its raw octets are the password"
	try(fmt.Sprintf(asText, "hex"), hex.AppendEncode(nil, res))
	try(fmt.Sprintf(asText, "hex"), bytes.ToUpper(hex.AppendEncode(nil, res)))
	try(fmt.Sprintf(asText, "base64"), base64.StdEncoding.AppendEncode(nil, res))
	for _, mistake := range e.Vector.Mistakes() {
		try(mistake.Cause, mistake.RES)
	}
	return guesses
}

func inputGuesses(right sum, e Expected) []guess {
	var guesses []guess
	try := func(input string, field func(*sum) *string, values ...string) {
		for _, value := range values {
			s := right
			*field(&s) = value
			guesses = append(guesses, guess{fmt.Sprintf("it was computed with %s %q, not %q", input, value, *field(&right)), s})
		}
	}
	user, domain, _ := strings.Cut(right.Username, "@")
	_, target, _ := strings.Cut(right.URI, ":")
	try("username", func(s *sum) *string { return &s.Username }, user, user+"@"+right.Realm, "sip:"+right.Username)
	try("realm", func(s *sum) *string { return &s.Realm }, "", domain, target, strings.ToLower(right.Realm), sip.Quote(right.Realm))
	try("uri", func(s *sum) *string { return &s.URI }, e.RequestURI, "sip:"+right.Realm, "sip:"+right.Username, target, "")
	try("method", func(s *sum) *string { return &s.method }, "REGISTER", "INVITE", "GET", strings.ToLower(right.method), "")
	try("qop", func(s *sum) *string { return &s.QOP }, "", Auth, AuthInt)
	try("algorithm", func(s *sum) *string { return &s.Algorithm }, MD5, SHA256)
	try("nc", func(s *sum) *string { return &s.NC }, "00000001")
	return guesses
}
