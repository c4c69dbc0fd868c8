package ss

import (
	"bytes"
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// sendStep sends the message of a step, or ends the case if its tables cannot be filled in.
func (s *Session) sendStep(t *turn) {
	if t.isResponse() && t.method() == sip.Register {
		if s.stranger != "" {
			s.forbid(t.trigger, subscriberRule, s.unknownSubscriber())
			return
		}
		if err := s.registrationOf(t).refusal; err != nil && t.status()/100 == 2 {
			s.forbid(t.trigger, credentialsRule, err)
			return
		}
	}
	if err := s.send(t); err != nil {
		message := "the SS cannot build its " + t.step.Label() + ": " + err.Error()
		s.note(message)
		s.reportDefect(t, finding.Finding{Rule: casefile.DefectRule(ruleUnbuildable), Message: message, At: err.Row.At})
		s.abort()
	}
}

// reply answers a request with a default message.
func (s *Session) reply(request *turn, status int) {
	s.sendExtra(s.stock(status, request.method()), request)
}

// sendExtra sends a default message outside the sequence. One that cannot be built is not sent:
// the UE has then left out something that it was already faulted for.
func (s *Session) sendExtra(step *casefile.Step, trigger *turn) bool {
	t := &turn{step: step, trigger: trigger}
	s.extras = append(s.extras, t)
	if trigger != nil && !step.Has(sip.Cancel) && !step.IsProvisional() {
		trigger.settled = true
	}
	return s.send(t) == nil
}

func (s *Session) send(t *turn) *table.RowError {
	t.form, t.dialog = &t.step.Forms[0], s.dialogToSend(t)
	hop := s.hopFor(t)
	t.transport = hop.Transport
	b, err := s.build(t)
	if err != nil {
		return err
	}
	if !t.isResponse() && !hop.Remote.IsValid() {
		return &table.RowError{Row: &table.Row{Text: t.step.Label()}, Err: errors.New("the UE has not yet been heard from")}
	}
	t.state, t.at = done, s.now()
	s.sending, s.sim.sender = t, s
	defer func() { s.sending, s.sim.sender = nil, nil }()
	switch {
	case t.isResponse():
		t.trigger.server.Respond(b)
	case t.method() == sip.Ack:
		t.request().client.Ack(t.trigger.message, b, hop)
	default:
		t.client = s.sim.layer.Request(b, hop,
			func(in transaction.Incoming) { s.onResponse(t, in) },
			func(err error) { s.onFailure(t, err) })
	}
	if t.message == nil {
		return &table.RowError{Row: &table.Row{Text: b.StartLine}, Err: errors.New("the result is no SIP message")}
	}
	return nil
}

func (s *Session) build(t *turn) (*sip.Builder, *table.RowError) {
	sc := s.scopeOf(t)
	var description []byte
	if t.step.SDP != nil && t.step.SDPIf.Decide(sc) == table.True {
		built, err := t.step.SDP.Build(s.negotiation(t), sc)
		if err != nil {
			return nil, err
		}
		t.built, description = &built, built.Bytes
	}
	b := &s.sim.builder
	if t.isResponse() {
		b.StartResponse(t.trigger.message, t.form.Status, "")
	} else {
		b.StartRequest(t.form.Method, "")
	}
	return b, sc.headers().Build(b, description, sc)
}

// sent follows up a message as it leaves: it becomes part of the state, and the general rules judge it too.
func (s *Session) sent(t *turn, e transaction.Event) {
	t.message, t.transport = e.Message, e.Transport
	s.entry().Step, s.entry().Why = t.step.ID, t.step.Why
	seen, before := s.observe(t), s.agreedStreams()
	s.learn(t, seen)
	for _, f := range slices.Concat(seen.Findings, s.effectFindings(t, seen, before), s.addressFindings(seen.SDP)) {
		f.At = cmp.Or(f.At, t.rowBehind(f.Line))
		s.reportDefect(t, f)
	}
}

// addressFindings finds a description of the SS's that would have the UE send its media to itself.
func (s *Session) addressFindings(d *sdp.Description) []finding.Finding {
	if d == nil {
		return nil
	}
	for _, l := range d.Lines {
		if l.Type != 'c' {
			continue
		}
		if addr, _ := sdp.ParseConnection(l.Value).Addr(); addr == s.peer.Source.Addr() && addr != s.address() {
			return []finding.Finding{{
				Rule:    finding.Rule{ID: ruleMediaAddress, Level: finding.Shall, Basis: finding.Derived, Source: "RFC 3264 5.1"},
				Message: "c= says where the sender receives media, and this is the UE's address",
				Line:    l.Number, Expected: s.address().String(), Actual: addr.String(),
			}}
		}
	}
	return nil
}

// rowBehind finds the row of the step's own tables that gave a line of the message.
func (t *turn) rowBehind(line int) finding.Position {
	if part, ok := t.message.SDP(); ok && t.built != nil && line >= part.Line && line-part.Line < len(t.built.Rows) {
		if row := t.built.Rows[line-part.Line]; row != nil {
			return row.At
		}
	}
	name := table.RequestURI
	if line != t.message.FirstLine {
		name, _, _ = strings.Cut(t.message.LineText(line), ":")
	}
	at := t.step.At
	for _, row := range t.form.Headers.Rows {
		if row.Field.Header == name && row.At.File == t.step.At.File {
			at = row.At
		}
	}
	return at
}

// hopFor says how a request reaches the UE. It goes only to an address that the UE has sent from, or that the user named.
func (s *Session) hopFor(t *turn) transaction.Hop {
	if t.isResponse() {
		return transaction.Hop{Transport: t.trigger.transport}
	}
	if invite := t.request(); invite != t && invite.client != nil && t.method() != sip.Prack {
		return invite.client.Hop()
	}
	hop := transaction.Hop{Transport: network.UDP, LocalPort: s.sim.port, Remote: s.peer.Source}
	registration := s.registrationOf(t)
	contact := registration.contact
	if t.dialog != nil {
		// A GRUU, or a Contact that the UE got wrong, leaves the registered one.
		target, _ := sip.ParseURI(t.dialog.ueContact)
		if contact.IsZero() || target.Host == contact.Host && target.Port == contact.Port && target.Params.Has("transport") {
			contact = target
		}
	}
	if s.config.SS.TCP || strings.EqualFold(contact.Params.Get("transport"), "tcp") || s.onlyTCP && !registration.protected() {
		hop.Transport = network.TCP
	}
	stated, isAddress := contact.AddrPort()
	switch {
	case registration.protected():
		hop.LocalPort, hop.Remote = s.sim.protectedClient, netip.AddrPortFrom(hop.Remote.Addr(), registration.ueEnds().PortS)
	case hop.Transport == network.TCP && s.peer.Transport == network.TCP && s.sim.layer.Connected(s.peer.Back()):
		hop = s.peer.Back()
	case isAddress && stated.Addr() == hop.Remote.Addr():
		hop.Remote = stated
	case s.peer.Transport == network.TCP && s.peer.Message != nil:
		// The port of a connection is no port that the UE listens on.
		hop.Remote = netip.AddrPortFrom(hop.Remote.Addr(), uint16(cmp.Or(s.peer.Message.TopVia().Port, sip.DefaultPort)))
	}
	return hop
}

// fellBackToUDP reports whether a request, moved to TCP for its size, now leaves over UDP because the UE
// refused the connection (RFC 3261 18.1.1). It then takes the place of the one that never left.
func (s *Session) fellBackToUDP(e transaction.Event) bool {
	if !e.Sent || e.Transport != network.UDP || !e.Message.IsRequest() {
		return false
	}
	t := s.findTurn(func(t *turn) bool {
		return t.fromSS() && t.transport == network.TCP && t.message != nil && t.message.Method == e.Message.Method &&
			t.message.TopVia().Branch() == e.Message.TopVia().Branch()
	})
	if t == nil {
		return false
	}
	unsent := func(raw []byte) bool { return bytes.Equal(raw, t.message.Raw) }
	for i := range s.trace.Entries {
		if entry := &s.trace.Entries[i]; unsent(entry.Raw) {
			entry.Raw, entry.Transport = e.Raw, e.Transport
		}
	}
	s.trace.Packets = slices.DeleteFunc(s.trace.Packets, func(p network.Packet) bool { return unsent(p.Payload) })
	t.message, t.transport = e.Message, e.Transport
	s.exchange.Observe(t.message, rules.B, t.transport)
	return true
}
