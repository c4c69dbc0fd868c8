package transaction

import (
	"errors"
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// maxResponses is how many distinct responses a live transaction can tell from retransmissions.
const maxResponses = 256

// Client is a client transaction (RFC 3261 17.1, RFC 6026 7.2).
type Client struct {
	// Request is the request with its Via corrected, before Rewrite. It is nil if it could not be parsed.
	Request *sip.Message

	layer      *Layer
	key        id
	out        *outgoing
	onResponse func(Incoming)
	onFailure  func(error)
	timers     *repeater
	proceeding bool
	accepted   bool // an INVITE that has a 2xx, and waits for those of other forks
	closed     bool
	responses  []id
	cancel     func() // a CANCEL that waits for a provisional response
}

// Request sends any request but ACK. Its top Via needs a branch of its own; the layer corrects the transport.
// onResponse gets each distinct provisional response, the final one, and for an INVITE the 2xx of every fork.
// onFailure gets ErrTimeout or a transport error in place of a final response. Either may be nil.
func (l *Layer) Request(request *sip.Builder, hop Hop, onResponse func(Incoming), onFailure func(error)) *Client {
	return l.request(request, hop, true, onResponse, onFailure)
}

func (l *Layer) request(b *sip.Builder, hop Hop, mayMove bool, onResponse func(Incoming), onFailure func(error)) *Client {
	c := &Client{layer: l, onResponse: onResponse, onFailure: onFailure}
	var err error
	if c.out, c.Request, err = l.prepareRequest(b, hop, mayMove); err == nil {
		err = l.checkHop(hop)
	}
	if err != nil {
		l.loop.Post(func() { c.fail(err) })
		return c
	}
	sent := l.asSent(c.out, c.Request)
	c.key, c.out.client = clientID(sent), c
	if twin := l.clients[c.key]; twin != nil {
		twin.Close()
	}
	l.clients[c.key] = c
	c.startTimers()
	l.send(c.out, sent)
	return c
}

func (l *Layer) checkHop(hop Hop) error {
	switch {
	case l.port(hop.LocalPort) == nil:
		return fmt.Errorf("cannot send from port %d: it is not open", hop.LocalPort)
	case !hop.Remote.IsValid():
		return errors.New("cannot send a request: there is no address to send it to")
	}
	return nil
}

// Hop is the way the request went, after any change of transport.
func (c *Client) Hop() Hop { return c.out.hop }

func (c *Client) isInvite() bool { return c.Request.Method == sip.Invite }

// wasReceived reports whether a response has come, or none matters any more.
func (c *Client) wasReceived() bool { return c.closed || len(c.responses) > 0 }

func (c *Client) startTimers() {
	first, ceiling := c.layer.options.T1, c.layer.options.T2
	if c.out.hop.Transport == network.TCP {
		first = forever
	}
	if c.isInvite() {
		ceiling = forever
	}
	c.timers.stop()
	c.timers = c.layer.repeat(first, ceiling, func() { c.layer.resend(c.out) }, c.timeOut)
}

// wait runs f after 64*T1, in place of the timers so far.
func (c *Client) wait(f func()) {
	c.timers.stop()
	c.timers = c.layer.repeat(forever, forever, nil, f)
}

func (c *Client) timeOut() { c.fail(ErrTimeout) }

func (c *Client) fail(err error) {
	if c.closed || c.layer.closed {
		return
	}
	c.Close()
	if c.onFailure != nil {
		c.onFailure(err)
	}
}

// Close gives up the transaction: no more retransmissions and no more callbacks. Repeats of its responses are
// still absorbed and acknowledged. An INVITE that only rings needs it, since no timer ends that; an accepted
// one frees its memory sooner with it.
func (c *Client) Close() {
	if c.closed {
		return
	}
	c.closed, c.cancel = true, nil
	c.timers.stop()
	if l := c.layer; l.clients[c.key] == c {
		delete(l.clients, c.key)
		l.seen.put(c.key, nil)
		for _, response := range c.responses {
			l.seen.put(response, nil)
		}
	}
}

func (l *Layer) receiveResponse(in Incoming) {
	m := in.Message
	key, mark := clientID(m), fingerprint(m)
	c := l.clients[key]
	repeated := c == nil && l.seen.has(mark) || c != nil && slices.Contains(c.responses, mark)
	if !l.observe(in, repeated) {
		return
	}
	acknowledged := false
	if m.Status >= 200 && m.CSeq().Method == sip.Invite && (c == nil || c.accepted) {
		var ack *outgoing
		if ack, acknowledged = l.acks.get(ackID(m)); acknowledged {
			l.resend(ack)
		}
	}
	if repeated {
		return
	}
	if c == nil {
		l.seen.put(mark, nil)
	} else {
		c.responses = append(c.responses[max(0, len(c.responses)+1-maxResponses):], mark)
	}
	if c != nil && !c.closed && (!c.accepted || m.Status/100 == 2 && !acknowledged) {
		c.receive(in)
	} else if l.options.OnStray != nil {
		in.Late = c != nil || l.seen.has(key)
		l.options.OnStray(in)
	}
}

func (c *Client) receive(in Incoming) {
	switch status := in.Message.Status; {
	case status < 200:
		c.proceed()
	case !c.isInvite():
		c.Close()
	case status >= 300:
		c.Close()
		if !c.layer.options.ManualAck {
			c.Ack(in.Message, c.newFailureAck(in.Message), Hop{})
		}
	case !c.accepted:
		c.accepted, c.cancel = true, nil
		c.wait(c.Close) // timer M
	}
	if c.onResponse != nil && !c.layer.closed {
		c.onResponse(in)
	}
	if cancel := c.cancel; cancel != nil {
		c.cancel = nil
		cancel()
	}
}

func (c *Client) proceed() {
	switch {
	case c.proceeding:
	case c.isInvite():
		c.timers.stop()
	case c.out.hop.Transport == network.UDP:
		c.timers.interval = c.layer.options.T2
	}
	c.proceeding = true
}

// Ack sends the ACK for a final response, and sends it again whenever that response is repeated.
// Only the ACK for a 2xx takes hop; any other follows the INVITE (RFC 3261 17.1.1.3).
func (c *Client) Ack(response *sip.Message, ack *sip.Builder, hop Hop) {
	success := response.Status < 300
	if !success {
		hop = c.Hop()
	}
	if o, m, err := c.layer.prepareRequest(ack, hop, success); err == nil {
		c.layer.acks.put(ackID(response), o)
		c.layer.send(o, m)
	}
}

// newFailureAck returns the ACK for a final response other than 2xx (RFC 3261 17.1.1.3).
func (c *Client) newFailureAck(response *sip.Message) *sip.Builder {
	return c.companion(sip.Ack, response)
}

// NewCancel returns the CANCEL for the request (RFC 3261 9.1).
func (c *Client) NewCancel() *sip.Builder { return c.companion(sip.Cancel, c.Request) }

// companion builds a request that shares the branch, and takes its To from another message.
func (c *Client) companion(method string, to *sip.Message) *sip.Builder {
	m := c.Request
	if m == nil {
		return sip.NewRequest(method, "")
	}
	return sip.NewRequest(method, m.RequestURIText()).
		Add("Via", m.TopVia().String()).
		Add("Max-Forwards", "70").
		Copy(m, "Route", "From").Copy(to, "To").Copy(m, "Call-ID", "User-Agent").
		Add("CSeq", sip.CSeq{Number: m.CSeq().Number, Method: method}.String())
}

// Cancel sends a CANCEL, such as NewCancel's, as soon as a provisional response allows it, and never once a
// final one has come (RFC 3261 9.1). The callbacks are the CANCEL's own. The INVITE then ends with a final
// response or with ErrTimeout.
func (c *Client) Cancel(cancel *sip.Builder, onResponse func(Incoming), onFailure func(error)) {
	if c.closed || c.accepted {
		return
	}
	send := func() {
		c.wait(c.timeOut)
		c.layer.request(cancel, c.Hop(), false, onResponse, onFailure)
	}
	if c.proceeding {
		send()
	} else {
		c.cancel = send
	}
}
