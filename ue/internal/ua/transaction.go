package ua

import (
	"errors"

	sipgo "github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// This file is the border to the transaction layer, which has its own reading of each message.
// Nothing else in the phone sees that reading.

// forLayer hands over a message that has been composed.
func forLayer(m *message.Message) *sip.Builder {
	b := &sip.Builder{StartLine: m.StartLine(), Headers: make(sip.Headers, 0, len(m.Headers())), Body: m.Body()}
	for _, h := range m.Headers() {
		if h.Name() != "Content-Length" { // the layer writes it last
			b.Add(h.Name(), h.Value())
		}
	}
	return b
}

func reasonPhrase(status int) string { return sip.StatusText(status) }

func (a *Agent) receive(tx *transaction.Server, in transaction.Incoming) {
	s := &Server{agent: a, tx: tx, back: in.Back()}
	if s.Request, s.Malformed = message.Parse(in.Message.Raw); s.Malformed == nil {
		s.Malformed = s.Request.CheckRequest()
	} else {
		s.Request = salvage(in.Message)
	}
	if s.Malformed != nil {
		a.cannotRead(in.Source, s.Malformed)
	}
	a.OnRequest(s)
}

// salvage keeps as much of a request that sipgo refuses as a 400 must repeat.
func salvage(request *sip.Message) *message.Message {
	m := message.NewRequest(sipgo.RequestMethod(request.Method), sipgo.Uri{})
	for _, name := range echoed {
		for _, h := range request.All(name) {
			m.Add(name, h.Value)
		}
	}
	m.To, _ = message.ParseAddress(m.Get("To"))
	return m
}

// client is one client transaction.
type client struct {
	tx      *transaction.Client
	request *message.Message
	latest  *sip.Message // response
}

// startClient sends a request. A failure comes as a response: a timeout as 408, a transport error as 503
// (RFC 3261 8.1.3.1), and a final response that cannot be read as 502.
func (a *Agent) startClient(request *message.Message, hop transaction.Hop, onResponse func(*message.Message)) *client {
	c := &client{request: request}
	fail := func(status int, err error) { onResponse(message.NewResponse(status, "("+err.Error()+")")) }
	c.tx = a.layer.Request(forLayer(request), hop, func(in transaction.Incoming) {
		m, err := message.Parse(in.Message.Raw)
		if err == nil {
			c.latest = in.Message
			onResponse(m)
		} else if a.cannotRead(in.Source, err); in.Message.Status >= 200 {
			fail(502, errors.New("the response cannot be read"))
		}
	}, func(err error) {
		if errors.Is(err, transaction.ErrTimeout) {
			fail(408, err)
		} else {
			fail(503, err)
		}
	})
	return c
}

// ack acknowledges the latest response, which is a 2xx.
func (c *client) ack(ack *message.Message, hop transaction.Hop) {
	c.tx.Ack(c.latest, forLayer(ack), hop)
}

// OnTimeout sets what happens when a response to this INVITE gets no PRACK or no ACK.
func (s *Server) OnTimeout(f func()) { s.tx.OnTimeout = func(*sip.Message) { f() } }
