package ua

import (
	"cmp"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// maxChallenges is how many challenges one request answers.
const maxChallenges = 4

// Request is a request of ours until its final response, through any 401 and 407.
type Request struct {
	Link   Link
	Dialog *dialog.Dialog
	Method sip.RequestMethod
	// Fill adds what is special to the request, each time it is sent.
	Fill func(*message.Message)
	// OnResponse gets a timeout as 408 and a transport error as 503 (RFC 3261 8.1.3.1).
	OnResponse func(*message.Message)
	// OnResend, if set, runs before the request is sent again with credentials.
	OnResend func()

	client              *client
	sequence            uint32
	proxy, server       *Credentials
	forProxy, forServer Signature // in the request as last sent
	challenges          int
	cancelled           bool
}

// Send sends the request, and returns it.
func (r *Request) Send() *Request {
	a := r.Link.Agent
	r.sequence = r.Dialog.Next()
	m := r.Dialog.NewRequest(r.Method, r.sequence, r.Link.via())
	if association := r.Link.association(); association != nil {
		m.Add("Require", "sec-agree").Add("Proxy-Require", "sec-agree").Add("Security-Verify", association.Verify)
	}
	m.Add("P-Access-Network-Info", a.access).Add("User-Agent", product)
	if r.Fill != nil {
		r.Fill(m)
	}
	proxy := r.proxy
	if proxy == nil && r.Method != sip.REGISTER {
		proxy = a.proxy
	}
	r.forProxy, r.forServer = proxy.Sign(a, m, "Proxy-Authorization"), r.server.Sign(a, m, "Authorization")
	r.client = a.startClient(m, r.Link.hop(r.Dialog), r.receive)
	return r
}

func (r *Request) receive(m *message.Message) {
	if m.Succeeded() {
		r.confirm(m)
	}
	if !r.takesChallenge(m) {
		r.OnResponse(m)
		return
	}
	if r.OnResend != nil {
		r.OnResend()
	}
	r.Send()
}

// confirm tells the user of a network that does not prove itself. The request has had its effect all the same.
func (r *Request) confirm(m *message.Message) {
	if err := cmp.Or(r.forServer.Confirm(m, "Authentication-Info"), r.forProxy.Confirm(m, "Proxy-Authentication-Info")); err != nil {
		r.Link.Agent.Emit(event.Error, "the response to "+string(r.Method)+": "+err.Error())
	}
}

// takesChallenge prepares credentials, unless those just sent for such a challenge were refused.
// A 401 to REGISTER is the registration's business.
func (r *Request) takesChallenge(m *message.Message) bool {
	var slot **Credentials
	var header string
	switch {
	case m.Status == 407:
		slot, header = &r.proxy, "Proxy-Authenticate"
	case m.Status == 401 && r.Method != sip.REGISTER:
		slot, header = &r.server, "WWW-Authenticate"
	default:
		return false
	}
	challenge, found := FindChallenge(m, header, false)
	if !found || r.cancelled || *slot != nil && !challenge.Stale || r.challenges == maxChallenges {
		return false
	}
	a := r.Link.Agent
	r.challenges++
	*slot = &Credentials{Challenge: challenge, Password: []byte(a.Subscriber.Password)}
	if m.Status == 407 {
		a.proxy = r.proxy
	}
	return true
}

// Acknowledge sends the ACK for the 2xx that OnResponse is handling, with the credentials of the INVITE (RFC 3261 13.2.2.4).
func (r *Request) Acknowledge(d *dialog.Dialog) {
	ack := d.NewRequest(sip.ACK, r.sequence, r.Link.via()).Copy(r.client.request, "Authorization", "Proxy-Authorization", "User-Agent")
	r.client.ack(ack, r.Link.hop(d))
}

// Cancel sends CANCEL as soon as that is allowed (RFC 3261 9.1). reason is the value of a Reason header, or empty.
func (r *Request) Cancel(reason string) {
	if r.cancelled {
		return
	}
	r.cancelled = true
	invite := r.client.request
	m := message.NewRequest(sip.CANCEL, invite.URI).Copy(invite, "Via", "Max-Forwards", "Route", "From", "To", "Call-ID").
		Append(&sip.CSeqHeader{SeqNo: r.sequence, MethodName: sip.CANCEL}).Add("User-Agent", product)
	if reason != "" {
		m.Add("Reason", reason)
	}
	r.client.tx.Cancel(forLayer(m), nil, nil)
}

// Close gives the request up. It does nothing on nil.
func (r *Request) Close() {
	if r != nil {
		r.client.tx.Close()
	}
}
