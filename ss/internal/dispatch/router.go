// Package dispatch brings each message and packet to its session, and starts sessions as UEs turn up.
package dispatch

import (
	"container/list"
	"net/netip"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
	"github.com/imsloop/imsloop/ss/internal/session"
)

// maxKeys bounds what a session is known by. Past it, the messages of a UE still find it by their identity.
const maxKeys = 256

// Router is the handler of the SS's transaction layer.
type Router struct {
	Node *pcscf.Node

	// sole is the session of Play, which gets everything. service is that of Serve. One of the two is set.
	sole    *routed
	service *service

	live   list.List // of *routed, the oldest first
	byKey  map[routeKey]*routed
	byPort map[uint16]*routed // the SS's RTP ports
	byGRUU map[string]*routed // the gr value of the public GRUU that a session has handed out
	// receiver is the session of the message being handled, and sender that of the one being sent.
	receiver, sender *routed
}

// routeKey is a Call-ID with the address of its UE, or the branch of a request from the SS.
type routeKey struct {
	text string
	ue   netip.Addr
}

// routed is a session with what the router knows it by.
type routed struct {
	*session.Session
	router *Router
	listed *list.Element
	keys   []routeKey
	done   func(*trace.Trace)
}

// Play starts a case against the only UE of the network: whatever arrives is taken to be from it.
func (rt *Router) Play(options session.Options, done func(*trace.Trace)) *session.Session {
	rt.sole = rt.start(&options, false, done)
	return rt.sole.Session
}

func (rt *Router) start(options *session.Options, vacant bool, done func(*trace.Trace)) *routed {
	s := &routed{router: rt, done: done}
	s.Session, s.listed = session.New(options, s, vacant), rt.live.PushBack(s)
	return s
}

func (s *routed) Sending(on bool) {
	if s.router.sender = nil; on {
		s.router.sender = s
	}
}

func (s *routed) BindMedia(rtpPort uint16, taken bool) {
	if !taken {
		delete(s.router.byPort, rtpPort)
	} else if s.router.service != nil {
		s.router.byPort[rtpPort] = s
	}
}

func (s *routed) Finished(t *trace.Trace) {
	s.forget()
	s.done(t)
}

func (s *routed) forget() {
	rt := s.router
	rt.live.Remove(s.listed)
	delete(rt.byGRUU, s.UE.Registrar.Normal.GRUUID())
	for _, key := range s.keys {
		if rt.byKey[key] == s {
			delete(rt.byKey, key)
		}
	}
}

func (s *routed) isLive() bool { return s != nil && !s.Over() }

func (s *routed) bind(key routeKey) {
	if key.text != "" && s.router.byKey[key] != s && len(s.keys) < maxKeys {
		s.router.byKey[key], s.keys = s, append(s.keys, key)
	}
}

// follow learns from a message how to know the next ones of the session.
func (s *routed) follow(e transaction.Event) {
	// Sessions may share a connection, so a packet is a whole message.
	s.Record.Packet(network.Packet{At: s.UE.Flow.Now(), Transport: e.Transport, From: e.Source, To: e.Dest, Payload: e.Raw})
	s.UE.Flow.Follow(e)
	switch m := e.Message; {
	case e.Sent && m.Status == 200 && m.CSeq().Method == sip.Register:
		if gr := s.UE.Registrar.Normal.GRUUID(); gr != "" {
			s.router.byGRUU[gr] = s
		}
	case !m.IsRequest() || e.Retransmission:
	case e.Sent:
		s.bind(routeKey{m.CallID(), e.Dest.Addr()})
		s.bind(routeKey{text: m.Branch()})
	default:
		s.bind(routeKey{m.CallID(), e.Source.Addr()})
	}
}

// sessions lists the live sessions. The one that is yielded may end meanwhile.
func (rt *Router) sessions(yield func(*routed) bool) {
	for e := rt.live.Front(); e != nil; {
		s, _ := e.Value.(*routed)
		if e = e.Next(); !yield(s) {
			return
		}
	}
}

// Snapshots copies the traces so far of the oldest sessions that have a UE, at most n of them.
func (rt *Router) Snapshots(n int) (traces []*trace.Trace) {
	for s := range rt.sessions {
		if len(traces) == n {
			break
		}
		if !s.Vacant() {
			traces = append(traces, s.Record.Snapshot())
		}
	}
	return traces
}

// Interrupt gives up every case that is being played, and starts no more.
func (rt *Router) Interrupt(why string) {
	if rt.service != nil {
		rt.service.left = 0
	}
	for s := range rt.sessions {
		s.Interrupt(why)
	}
}

// Stop ends every session without a verdict.
func (rt *Router) Stop() {
	for s := range rt.sessions {
		s.Stop()
		s.forget()
	}
}

// sessionOf finds the session that already has a message's transaction or Call-ID; nil if there is none.
func (rt *Router) sessionOf(m *sip.Message, ue netip.AddrPort) *routed {
	if rt.service == nil {
		return rt.sole
	}
	if !m.IsRequest() {
		if s := rt.byKey[routeKey{text: m.Branch()}]; s != nil {
			return s
		}
	}
	return rt.byKey[routeKey{m.CallID(), ue.Addr()}]
}

// onlySessionAt finds the session of the UE that uses a port, unless several do.
func (rt *Router) onlySessionAt(ue netip.AddrPort) (only *routed) {
	for s := range rt.sessions {
		if s.UE.Flow.Uses(ue) {
			if only != nil {
				return nil
			}
			only = s
		}
	}
	return only
}

// OnEvent sees each message before any handler does, and so decides whose it is.
func (rt *Router) OnEvent(e transaction.Event) {
	if e.Message == nil {
		return
	}
	var s *routed
	switch {
	case e.Sent && rt.sender != nil:
		s = rt.sender
	case e.Sent:
		s = rt.sessionOf(e.Message, e.Dest)
	default:
		if s = rt.sessionOf(e.Message, e.Source); s == nil && !e.Retransmission && rt.service != nil {
			s = rt.service.sessionFor(e)
		}
		if rt.receiver = s; s == nil {
			rt.Node.Unclaimed(e.Source.Addr(), e.Message.Label())
		}
	}
	if !s.isLive() {
		return
	}
	if rt.service != nil {
		s.follow(e)
	}
	s.OnEvent(e)
}

// OnRequest passes on the request that OnEvent has just seen.
func (rt *Router) OnRequest(server *transaction.Server, in transaction.Incoming) {
	if rt.receiver.isLive() {
		rt.receiver.OnRequest(server, in)
	} else if rt.service != nil {
		rt.service.answerOutsider(server, in)
	}
}

// OnStrayResponse passes on a response that no transaction waits for.
func (rt *Router) OnStrayResponse(in transaction.Incoming) {
	if rt.receiver.isLive() {
		rt.receiver.OnStrayResponse(in)
	}
}

// OnGarbage passes on bytes that are no SIP message.
func (rt *Router) OnGarbage(g transaction.Garbage) {
	s := rt.sole
	if rt.service != nil {
		if s = rt.onlySessionAt(g.Source); s == nil {
			rt.service.notice("cannot read what came from " + g.Source.String() + ": " + g.Err.Error())
			rt.Node.Unclaimed(g.Source.Addr(), "something unreadable")
		}
	}
	if s.isLive() {
		s.OnGarbage(g)
	}
}

// OnPacket passes on a packet that the SS's host has sent or received.
func (rt *Router) OnPacket(p network.Packet) {
	s := rt.sole
	if rt.service != nil {
		s = rt.mediaSessionOf(p)
		rt.service.watchForKeepAlive(p)
	}
	if s.isLive() {
		s.OnPacket(p)
	}
}

func (rt *Router) mediaSessionOf(p network.Packet) *routed {
	if p.Transport != network.UDP || len(rt.byPort) == 0 {
		return nil
	}
	for _, end := range [...]netip.AddrPort{p.To, p.From} {
		// RTCP has the odd port above that of RTP.
		if s := rt.byPort[end.Port()&^1]; s != nil && end.Addr() == s.UE.Flow.SS() {
			return s
		}
	}
	return nil
}

// Redirect sends a response to a protected request over UDP from the protected client port
// to the UE's protected server port (TS 33.203 7.1).
func (rt *Router) Redirect(request transaction.Incoming, usual transaction.Hop) transaction.Hop {
	if request.Transport != network.UDP || request.Local.Port() != rt.Node.Ports.Server {
		return usual
	}
	usual.LocalPort = rt.Node.Ports.Client
	if s := rt.sessionOf(request.Message, request.Source); s != nil {
		if ends, ok := s.UE.Registrar.AssociationFrom(request.Source.Port()); ok {
			usual.LocalPort, usual.Remote = ends.Client, netip.AddrPortFrom(request.Source.Addr(), ends.PortS)
		}
	}
	return usual
}
