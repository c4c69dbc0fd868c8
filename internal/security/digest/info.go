package digest

import (
	"errors"
	"fmt"
	"strings"
)

// Info is the value of Authentication-Info or Proxy-Authentication-Info (RFC 2617 3.2.3).
type Info struct {
	NextNonce                string // for the next request
	RspAuth, QOP, CNonce, NC string // the server's proof that it knows the password too
}

// ParseInfo also accepts the word Digest before the parameters, which some servers send.
func ParseInfo(header string) (Info, error) {
	if fields := strings.Fields(header); len(fields) == 0 || !strings.EqualFold(fields[0], scheme) {
		header = scheme + " " + header
	}
	p, err := parseParams(header)
	return Info{
		NextNonce: valueOf(p, "nextnonce"), RspAuth: valueOf(p, "rspauth"),
		QOP: valueOf(p, "qop"), CNonce: valueOf(p, "cnonce"), NC: valueOf(p, "nc"),
	}, err
}

func (i Info) String() string {
	return strings.TrimPrefix(quoted("nextnonce", i.NextNonce)+token("qop", i.QOP)+quoted("rspauth", i.RspAuth)+
		quoted("cnonce", i.CNonce)+token("nc", i.NC), ", ")
}

// Confirm makes the server's proof for credentials that Verify has accepted, in a response without a body.
func Confirm(c Credentials, e Expected) Info {
	s := e.sum(c)
	s.method, s.body = "", nil
	rspauth, _ := s.response() // Verify has computed the same sum
	return Info{RspAuth: rspauth, QOP: c.QOP, CNonce: c.CNonce, NC: c.NC}
}

// Check returns nil unless there is an rspauth that is not the proof for the credentials that were sent.
// body is that of the response.
func (i Info) Check(sent Credentials, password, body []byte) error {
	switch {
	case i.RspAuth == "":
		return nil
	case i.CNonce != "" && i.CNonce != sent.CNonce:
		return fmt.Errorf("cnonce is %q, not %q as in the request", i.CNonce, sent.CNonce)
	case i.NC != "" && !strings.EqualFold(i.NC, sent.NC):
		return fmt.Errorf("nc is %q, not %q as in the request", i.NC, sent.NC)
	}
	if i.QOP == Auth || i.QOP == AuthInt {
		sent.QOP = i.QOP // the server may choose another
	}
	want, err := sum{Credentials: sent, body: body, password: password}.response()
	if err == nil && !strings.EqualFold(want, i.RspAuth) {
		err = errors.New("rspauth is wrong, so the network has not shown that it knows the password")
	}
	return err
}
