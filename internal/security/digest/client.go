package digest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	httpdigest "github.com/icholy/digest"
)

// Request is what a client puts into its answer to a challenge.
type Request struct {
	Username string
	Password []byte // for AKA, that of Challenge.AKAPassword; empty beside AUTS
	Method   string
	URI      string
	Body     []byte // covered by auth-int only
	CNonce   string
	Count    int    // how often the nonce has been used, from 1
	AUTS     string // base64, to ask for resynchronisation
}

// Answer computes credentials. Of the qualities of protection on offer it prefers auth.
func (c Challenge) Answer(r Request) (Credentials, error) {
	if !c.Supported() {
		return Credentials{}, fmt.Errorf("digest algorithm %q is not supported", c.Algorithm)
	}
	answer := Credentials{
		Username: r.Username, Realm: c.Realm, Nonce: c.Nonce, URI: r.URI,
		Algorithm: c.Algorithm, Opaque: c.Opaque, AUTS: r.AUTS,
	}
	if len(c.QOP) > 0 {
		answer.QOP, answer.NC, answer.CNonce = Auth, fmt.Sprintf("%08x", r.Count), r.CNonce
		if !slices.Contains(c.QOP, Auth) {
			answer.QOP = AuthInt
		}
		if !slices.Contains(c.QOP, answer.QOP) {
			return Credentials{}, fmt.Errorf("qop %q is not supported", strings.Join(c.QOP, ","))
		}
	}
	var err error
	answer.Response, err = sum{Credentials: answer, method: r.Method, body: r.Body, password: r.Password}.response()
	return answer, err
}

// sum is everything that goes into a response.
type sum struct {
	Credentials
	method         string
	body, password []byte
}

// response is the request-digest of RFC 2617 3.2.2.1. AKA differs in the password alone.
func (s sum) response() (string, error) {
	challenge := httpdigest.Challenge{Realm: s.Realm, Nonce: s.Nonce, Algorithm: algorithmOf(s.Algorithm).hashName}
	options := httpdigest.Options{
		Username: s.Username, Password: string(s.password), Method: s.method, URI: s.URI, Cnonce: s.CNonce,
		GetBody: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(s.body)), nil },
	}
	if s.QOP != "" {
		// Left unchecked, the library would make up a count and a random cnonce.
		count, err := strconv.ParseUint(s.NC, 16, 31)
		if err != nil || count == 0 || len(s.NC) != 8 || s.NC != strings.ToLower(s.NC) {
			return "", fmt.Errorf("nc is %q; with qop it must be 8 lower-case hex digits, counting from 00000001", s.NC)
		}
		if s.CNonce == "" {
			return "", errors.New("cnonce is missing; qop requires one")
		}
		challenge.QOP, options.Count = []string{s.QOP}, int(count)
	}
	credentials, err := httpdigest.Digest(&challenge, options)
	if err != nil {
		return "", err
	}
	return credentials.Response, nil
}
