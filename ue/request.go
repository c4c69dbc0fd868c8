package ue

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/ue/internal/dialog"
)

// maxChallenges is how many challenges one request answers.
const maxChallenges = 4

// request is a request of ours until its final response, through any 401 and 407.
type request struct {
	link   link
	dialog *dialog.Dialog
	method string
	// fill adds what is special to the request, each time it is sent.
	fill func(*sip.Builder)
	// onResponse gets a timeout as 408 and a transport error as 503 (RFC 3261 8.1.3.1).
	onResponse func(*sip.Message)
	// onResend, if set, runs before the request is sent again with credentials.
	onResend func()

	client        *transaction.Client
	sequence      uint32
	proxy, server *credentials
	challenges    int
	cancelled     bool
}

func (r *request) send() *request {
	p := r.link.phone
	r.sequence = r.dialog.Next()
	b := r.dialog.NewRequest(r.method, r.sequence).Prepend("Via", r.link.via())
	a := r.link.association()
	if a != nil {
		b.Add("Require", "sec-agree").Add("Proxy-Require", "sec-agree").Add("Security-Verify", a.verify)
	}
	b.Add("P-Access-Network-Info", p.access)
	if r.fill != nil {
		r.fill(b)
	}
	proxy := r.proxy
	if proxy == nil && r.method != sip.Register {
		proxy = p.proxy
	}
	proxy.sign(p, b, "Proxy-Authorization")
	r.server.sign(p, b, "Authorization")
	r.client = p.layer.Request(b, r.link.hop(r.dialog), r.receive, func(err error) { r.fail(b, err) })
	return r
}

func (r *request) receive(in transaction.Incoming) {
	if !r.takesChallenge(in.Message) {
		r.onResponse(in.Message)
		return
	}
	if r.onResend != nil {
		r.onResend()
	}
	r.send()
}

// takesChallenge prepares credentials, unless those just sent for such a challenge were refused.
// A 401 to REGISTER is the registration's business.
func (r *request) takesChallenge(m *sip.Message) bool {
	var slot **credentials
	var header string
	switch {
	case m.Status == 407:
		slot, header = &r.proxy, "Proxy-Authenticate"
	case m.Status == 401 && r.method != sip.Register:
		slot, header = &r.server, "WWW-Authenticate"
	default:
		return false
	}
	challenge, found := findChallenge(m, header, digest.MD5)
	if !found || r.cancelled || *slot != nil && !challenge.Stale || r.challenges == maxChallenges {
		return false
	}
	p := r.link.phone
	r.challenges++
	*slot = &credentials{challenge: challenge, password: []byte(p.setup.Config.Subscriber.Password)}
	if m.Status == 407 {
		p.proxy = r.proxy
	}
	return true
}

func (r *request) fail(b *sip.Builder, err error) {
	status := 503
	if errors.Is(err, transaction.ErrTimeout) {
		status = 408
	}
	response := sip.NewRequest("", "").SetStatus(status, "("+err.Error()+")").Add("CSeq", b.Get("CSeq"))
	if m, err := response.Message(); err == nil {
		r.onResponse(m)
	}
}

// acknowledge sends the ACK for a 2xx, with the credentials of the INVITE (RFC 3261 13.2.2.4).
func (r *request) acknowledge(response *sip.Message, d *dialog.Dialog) {
	ack := d.NewRequest(sip.Ack, r.sequence).Prepend("Via", r.link.via()).
		Copy(r.client.Request, "Authorization", "Proxy-Authorization")
	r.client.Ack(response, ack, r.link.hop(d))
}

// cancel sends CANCEL as soon as that is allowed. reason is the value of a Reason header, or empty.
func (r *request) cancel(reason string) {
	if r.cancelled {
		return
	}
	r.cancelled = true
	b := r.client.NewCancel()
	if reason != "" {
		b.Add("Reason", reason)
	}
	r.client.Cancel(b, nil, nil)
}

// close gives the request up. It does nothing on nil.
func (r *request) close() {
	if r != nil {
		r.client.Close()
	}
}

// addToken adds an option tag to a list such as Require, on one line.
func addToken(b *sip.Builder, name, token string) {
	if list := b.Get(name); list != "" {
		token = list + ", " + token
	}
	b.Set(name, token)
}

// seconds reads the number at the start of a value such as that of Expires or Retry-After.
func seconds(value string) (time.Duration, bool) {
	digits := value[:len(value)-len(strings.TrimLeft(value, "0123456789"))]
	n, err := strconv.ParseUint(digits, 10, 32)
	return time.Duration(n) * time.Second, err == nil
}

func inSeconds(d time.Duration) string { return strconv.FormatInt(int64(d/time.Second), 10) }

// outcome names a final response for the user.
func outcome(m *sip.Message) string { return strconv.Itoa(m.Status) + " " + m.Reason }

func succeeded(m *sip.Message) bool { return m.Status/100 == 2 }
