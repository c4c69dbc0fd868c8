package transaction

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// MaxUDPRequest is the largest request that stays on UDP when the path MTU is unknown (RFC 3261 18.1.1).
const MaxUDPRequest = 1300

// wire is what goes out for one message: that message, unless Rewrite says otherwise.
type wire [][]byte

// outgoing is a message that can be sent again.
type outgoing struct {
	wire   wire
	hop    Hop
	moved  bool    // to TCP, for its size alone
	client *Client // that waits for a response to it, if any
}

// prepareRequest chooses the transport, corrects the Via to match and applies Rewrite.
// The message is the request before Rewrite.
func (l *Layer) prepareRequest(b *sip.Builder, hop Hop, mayMove bool) (*outgoing, *sip.Message, error) {
	hop.Transport = cmp.Or(hop.Transport, network.UDP)
	o := &outgoing{hop: hop}
	tooLarge := func(raw []byte) bool {
		return len(raw) > MaxUDPRequest && o.hop.Transport == network.UDP && mayMove && !l.options.KeepUDP && !hop.KeepUDP
	}
	raw := b.Bytes()
	if tooLarge(raw) {
		o.hop.Transport, o.moved = network.TCP, true
	}
	setTransport(raw, o.hop.Transport)
	m, err := l.reader.parse(raw)
	if err != nil {
		return o, nil, fmt.Errorf("cannot send %.80q: %w", b.StartLine, err)
	}
	o.wire = l.rewrite(m.Raw)
	if slices.ContainsFunc(o.wire, tooLarge) {
		o.switchTo(network.TCP)
		o.moved = true
	}
	return o, m, nil
}

func (l *Layer) rewrite(raw []byte) wire {
	if l.options.Rewrite == nil {
		return wire{raw}
	}
	return l.options.Rewrite(raw)
}

func (o *outgoing) switchTo(transport network.Transport) {
	o.hop.Transport, o.wire = transport, slices.Clone(o.wire)
	for i, raw := range o.wire {
		o.wire[i] = slices.Clone(raw)
		setTransport(o.wire[i], transport)
	}
}

// parsed returns raw as a message, without parsing it again if it is the one known.
func (l *Layer) parsed(raw []byte, known *sip.Message) *sip.Message {
	if known != nil && bytes.Equal(raw, known.Raw) {
		return known
	}
	m, _ := l.reader.parse(raw)
	return m
}

// asSent returns the message that the peer will see for m, or m itself if it will see none.
func (l *Layer) asSent(o *outgoing, m *sip.Message) *sip.Message {
	for _, raw := range o.wire {
		if sent := l.parsed(raw, m); sent != nil && sent.IsRequest() == m.IsRequest() {
			return sent
		}
	}
	return m
}

// send puts a message on the wire for the first time.
func (l *Layer) send(o *outgoing, m *sip.Message) { l.transmit(o, m, false) }

func (l *Layer) resend(o *outgoing) { l.transmit(o, nil, true) }

func (l *Layer) transmit(o *outgoing, known *sip.Message, retransmission bool) {
	p := l.port(o.hop.LocalPort)
	if p == nil || len(o.wire) == 0 {
		return
	}
	// The observer hears of a message first, and then of what the network did to it.
	for i := 0; l.options.Observe != nil && i < len(o.wire); i++ {
		l.options.Observe(Event{
			Raw: o.wire[i], Message: l.parsed(o.wire[i], known), Transport: o.hop.Transport,
			Source: p.localFor(o.hop.Remote), Dest: o.hop.Remote, Sent: true, Retransmission: retransmission,
		})
	}
	if o.hop.Transport == network.TCP {
		c := p.connectionTo(o.hop.Remote)
		l.track(known, c)
		c.write(o)
		return
	}
	l.track(known, nil)
	for _, raw := range o.wire {
		p.socket.Send(o.hop.Remote, raw)
	}
}

// reroute finds another way for a message whose connection never stood.
func (l *Layer) reroute(o *outgoing, err error) {
	switch {
	case l.closed || o.client != nil && o.client.closed:
	case l.Connected(o.hop):
		// The peer dialled the same pair of ports at the same moment, and won.
		l.port(o.hop.LocalPort).connectionTo(o.hop.Remote).write(o)
	case l.Connected(o.hop.second()):
		o.hop = o.hop.second()
		l.resend(o)
	case o.moved:
		o.moved = false
		o.switchTo(network.UDP) // RFC 3261 18.1.1
		if o.client != nil {
			o.client.startTimers()
		}
		l.resend(o)
	case o.client != nil:
		o.client.fail(fmt.Errorf("cannot connect to TCP %s: %w", o.hop.Remote, cmp.Or(err, network.ErrRefused)))
	}
}
