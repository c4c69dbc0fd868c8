package transaction

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// MaxServers is how many requests may await a final response, or its ACK, at once.
const MaxServers = 100_000

var errTooManyServers = fmt.Errorf("the limit of %d open server transactions is reached", MaxServers)

// Server is a server transaction (RFC 3261 17.2, RFC 6026 7.1). It sends nothing by itself, not even 100.
type Server struct {
	Request Incoming
	// Invite is, for a CANCEL or a PRACK, the transaction that it refers to. It is nil if there is none,
	// or none any more: an INVITE is forgotten once its final response is acknowledged.
	Invite *Server
	// OnTimeout, if set, gets a response whose PRACK or ACK did not come in 64*T1.
	OnTimeout func(response *sip.Message)

	layer   *Layer
	mark    id
	status  int  // of the first final response
	latest  wire // what a retransmitted request is answered with
	pending []*awaited
	expiry  *repeater
	closed  bool
}

// awaited is a response that is repeated until its PRACK or ACK comes.
type awaited struct {
	response *sip.Message // before Rewrite
	sent     *sip.Message
	timers   *repeater
}

func (a *awaited) isFinal() bool { return a.response.Status >= 200 }

func (l *Layer) receiveRequest(in Incoming) {
	m := in.Message
	mark := fingerprint(m)
	answer, repeated := l.seen.get(mark)
	if s := l.servers[mark]; s != nil {
		answer, repeated = s.latest, true
	}
	if !repeated && len(l.servers) == MaxServers {
		l.refuse(m.Raw, in, errTooManyServers)
		return
	}
	if !l.observe(in, repeated) {
		return
	}
	if repeated {
		l.resend(&outgoing{wire: answer, hop: l.responseHop(in)})
		return
	}
	s := l.newServer(in, mark)
	if l.options.OnRequest != nil {
		l.options.OnRequest(s, in)
	}
	if !s.closed && !s.isInvite() {
		s.expiry = l.repeat(forever, forever, nil, s.Close) // by then the client has given up
	}
}

func (l *Layer) newServer(in Incoming, mark id) *Server {
	s, m := &Server{Request: in, layer: l, mark: mark}, in.Message
	l.servers[mark] = s
	switch m.Method {
	case sip.Invite:
		key := inviteID(m, m.CSeq().Number)
		l.invites[key] = append(l.invites[key], s)
	case sip.Cancel:
		s.Invite = l.inviteByBranch(m)
	case sip.Prack:
		s.Invite = l.receivePrack(m)
	}
	return s
}

func (l *Layer) inviteByBranch(m *sip.Message) *Server {
	for _, s := range l.invites[inviteID(m, m.CSeq().Number)] {
		if sameBranch(s.Request.Message, m) {
			return s
		}
	}
	return nil
}

// receivePrack ends the retransmission of the response that a PRACK names, and returns its transaction.
func (l *Layer) receivePrack(m *sip.Message) (invite *Server) {
	rack, ok := m.RAck()
	if !ok || rack.CSeq.Method != sip.Invite {
		return nil
	}
	named := func(a *awaited) bool {
		rseq, ok := a.sent.RSeq()
		return ok && rseq == rack.RSeq && !a.isFinal()
	}
	for _, invite = range l.invites[inviteID(m, rack.CSeq.Number)] {
		// Forks may number their responses alike. A wrong tag alone is not a reason to go on.
		if invite.settle(func(a *awaited) bool { return named(a) && sameToTag(a.sent, m) }) || invite.settle(named) {
			break
		}
	}
	return invite
}

func sameToTag(a, b *sip.Message) bool { return strings.EqualFold(a.ToTag(), b.ToTag()) }

func (l *Layer) receiveAck(in Incoming) {
	m := in.Message
	s := l.inviteByBranch(m)
	for _, candidate := range l.invites[inviteID(m, m.CSeq().Number)] {
		if s == nil && candidate.Answered() {
			s = candidate
		}
	}
	// Some peers give each copy of an ACK a new branch, so the Via does not count.
	mark := content(m)
	forThisFork := func(a *awaited) bool { return a.isFinal() && sameToTag(a.sent, m) }
	repeated := l.seen.has(mark) && (s == nil || !slices.ContainsFunc(s.pending, forThisFork))
	if !l.observe(in, repeated) || repeated {
		return
	}
	l.seen.put(mark, nil)
	if s != nil && !s.settle(forThisFork) {
		s.settle((*awaited).isFinal)
	}
	if l.options.OnRequest != nil {
		l.options.OnRequest(s, in)
	}
}

func (s *Server) isInvite() bool { return s.Request.Message.Method == sip.Invite }

// Answered reports whether a final response has been sent.
func (s *Server) Answered() bool { return s.status != 0 }

// Respond sends a response, with received and rport added to its top Via where they are due.
// To an INVITE, a reliable provisional response is repeated until its PRACK or a final response, and a final
// response until its ACK. It returns the response as it was before Rewrite, or nil if that is no SIP message.
func (s *Server) Respond(response *sip.Builder) *sip.Message {
	l := s.layer
	stamp(response, s.Request)
	raw := response.Bytes()
	m, _ := l.reader.parse(raw)
	o := &outgoing{wire: l.rewrite(raw), hop: l.responseHop(s.Request)}
	if m != nil && !s.closed {
		s.advance(m, o)
	}
	l.send(o, m)
	return m
}

func (s *Server) advance(m *sip.Message, o *outgoing) {
	options := &s.layer.options
	switch {
	case s.Answered():
		if s.status < 300 && m.Status/100 == 2 {
			s.await(m, o, options.T1, options.T2) // another fork
		}
	case m.Status < 200:
		s.latest = o.wire
		if s.isInvite() && m.IsReliable() {
			s.await(m, o, options.T1, forever)
		}
	case !s.isInvite():
		s.status, s.latest = m.Status, o.wire
		s.Close()
	default:
		s.StopRetransmitting()
		s.status, s.latest = m.Status, o.wire
		first := options.T1
		if m.Status < 300 {
			s.latest = nil // RFC 6026 7.1
		} else if o.hop.Transport == network.TCP {
			first = forever
		}
		s.await(m, o, first, options.T2)
	}
}

func (s *Server) await(m *sip.Message, o *outgoing, first, ceiling time.Duration) {
	l, a := s.layer, &awaited{response: m, sent: s.layer.asSent(o, m)}
	again := func() { l.resend(&outgoing{wire: o.wire, hop: l.responseHop(s.Request)}) }
	a.timers = l.repeat(first, ceiling, again, func() {
		s.settle(func(other *awaited) bool { return other == a })
		if s.OnTimeout != nil {
			s.OnTimeout(m)
		}
	})
	s.pending = append(s.pending, a)
}

// settle stops repeating the responses that match, and reports whether there were any.
func (s *Server) settle(match func(*awaited) bool) bool {
	before := len(s.pending)
	s.pending = slices.DeleteFunc(s.pending, func(a *awaited) bool {
		settled := match(a)
		if settled {
			a.timers.stop()
		}
		return settled
	})
	settled := len(s.pending) < before
	if settled && s.Answered() && len(s.pending) == 0 {
		s.latest = nil
		s.Close()
	}
	return settled
}

// StopRetransmitting treats every response so far as acknowledged. It is for a PRACK or ACK
// that is too wrong to match, but that the user takes all the same.
func (s *Server) StopRetransmitting() { s.settle(func(*awaited) bool { return true }) }

// Close gives up the transaction. Repeats of the request are still absorbed, and a later response is sent once.
// Only an INVITE that will get no final response needs it.
func (s *Server) Close() {
	if s.closed {
		return
	}
	s.closed = true
	s.StopRetransmitting()
	s.expiry.stop()
	l, m := s.layer, s.Request.Message
	delete(l.servers, s.mark)
	l.seen.put(s.mark, s.latest)
	if !s.isInvite() {
		return
	}
	key := inviteID(m, m.CSeq().Number)
	if l.invites[key] = slices.DeleteFunc(l.invites[key], func(other *Server) bool { return other == s }); len(l.invites[key]) == 0 {
		delete(l.invites, key)
	}
}
