package ss

import (
	"container/list"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// What a session is known by. Past these, the messages of a UE still find it by their identity.
const (
	maxKeys  = 256
	maxPorts = 32
)

// router finds the session of each message and packet.
type router struct {
	live   list.List // of *Session, the oldest first
	byKey  map[routeKey]*Session
	byPort map[uint16]*Session // the SS's RTP ports
	// receiver is the session of the message being handled, and sender that of the one being sent.
	receiver, sender *Session
}

// routeKey is a Call-ID with the address of its UE, or the branch of a request from the SS.
type routeKey struct {
	text string
	ue   netip.Addr
}

func (r *router) sessions() []*Session {
	all := make([]*Session, 0, r.live.Len())
	for s := range r.each {
		all = append(all, s)
	}
	return all
}

func (r *router) each(yield func(*Session) bool) {
	for e := r.live.Front(); e != nil; e = e.Next() {
		if s, ok := e.Value.(*Session); ok && !yield(s) {
			return
		}
	}
}

func (r *router) bind(s *Session, key routeKey) {
	if key.text == "" || r.byKey[key] == s || len(s.keys) == maxKeys {
		return
	}
	r.byKey[key], s.keys = s, append(s.keys, key)
}

// bindMedia gives a pair of media ports to a session, or with nil takes it back.
func (sim *Simulator) bindMedia(s *Session, rtpPort uint16) {
	if s == nil {
		delete(sim.byPort, rtpPort)
	} else if sim.service != nil {
		sim.byPort[rtpPort] = s
	}
}

func (r *router) forget(s *Session) {
	r.live.Remove(s.listed)
	for _, key := range s.keys {
		if r.byKey[key] == s {
			delete(r.byKey, key)
		}
	}
}

func (s *Session) isLive() bool { return s != nil && s.phase != over }

// sessionOf finds the session that already has a message's transaction or Call-ID; nil if there is none.
func (sim *Simulator) sessionOf(m *sip.Message, ue netip.AddrPort) *Session {
	if sim.service == nil {
		return sim.sole
	}
	if !m.IsRequest() {
		if s := sim.byKey[routeKey{text: m.TopVia().Branch()}]; s != nil {
			return s
		}
	}
	return sim.byKey[routeKey{m.CallID(), ue.Addr()}]
}

// onlySessionAt finds the session of the UE that uses a port, unless several do.
func (sim *Simulator) onlySessionAt(ue netip.AddrPort) (only *Session) {
	for s := range sim.each {
		if s.uses(ue) {
			if only != nil {
				return nil
			}
			only = s
		}
	}
	return only
}

func (s *Session) uses(ue netip.AddrPort) bool {
	return s.peer.Source.Addr() == ue.Addr() && slices.Contains(s.ports, ue.Port())
}

// onEvent sees each message before any handler does, and so decides whose it is.
func (sim *Simulator) onEvent(e transaction.Event) {
	if e.Message == nil {
		return
	}
	var s *Session
	switch {
	case e.Sent && sim.sender != nil:
		s = sim.sender
	case e.Sent:
		s = sim.sessionOf(e.Message, e.Dest)
	default:
		if s = sim.sessionOf(e.Message, e.Source); s == nil && !e.Retransmission && sim.service != nil {
			s = sim.service.sessionFor(e)
		}
		sim.receiver = s
	}
	if !s.isLive() {
		return
	}
	if sim.service != nil {
		s.follow(e)
	}
	s.onEvent(e)
}

// follow learns from a message how to know the next ones of the session.
func (s *Session) follow(e transaction.Event) {
	if s.options.KeepPackets {
		// Sessions may share a connection, so a packet is a whole message.
		s.trace.Packets = append(s.trace.Packets, network.Packet{At: s.now(), Transport: e.Transport, From: e.Source, To: e.Dest, Payload: e.Raw})
	}
	m, ue := e.Message, e.Source
	if e.Sent {
		ue = e.Dest
	}
	if !slices.Contains(s.ports, ue.Port()) && len(s.ports) < maxPorts {
		s.ports = append(s.ports, ue.Port())
	}
	s.onlyTCP = s.onlyTCP && (e.Sent || e.Transport == network.TCP)
	if !m.IsRequest() || e.Retransmission {
		return
	}
	s.sim.bind(s, routeKey{m.CallID(), ue.Addr()})
	if e.Sent {
		s.sim.bind(s, routeKey{text: m.TopVia().Branch()})
	}
}

func (sim *Simulator) onRequest(server *transaction.Server, in transaction.Incoming) {
	if sim.receiver.isLive() {
		sim.receiver.onRequest(server, in)
	} else if sim.service != nil {
		sim.service.answerOutsider(server, in)
	}
}

func (sim *Simulator) onStrayResponse(in transaction.Incoming) {
	if sim.receiver.isLive() {
		sim.receiver.onStrayResponse(in)
	}
}

func (sim *Simulator) onGarbage(g transaction.Garbage) {
	s := sim.sole
	if sim.service != nil {
		if s = sim.onlySessionAt(g.Source); s == nil {
			sim.service.notice("cannot read what came from " + g.Source.String() + ": " + g.Err.Error())
		}
	}
	if s.isLive() {
		s.onGarbage(g)
	}
}

func (sim *Simulator) onPacket(p network.Packet) {
	s := sim.sole
	if sim.service != nil {
		s = sim.mediaSessionOf(p)
		sim.service.watchForKeepAlive(p)
	}
	if s.isLive() {
		s.onPacket(p)
	}
}

func (sim *Simulator) mediaSessionOf(p network.Packet) *Session {
	if p.Transport != network.UDP || len(sim.byPort) == 0 {
		return nil
	}
	for _, end := range [...]netip.AddrPort{p.To, p.From} {
		// RTCP has the odd port above that of RTP.
		if s := sim.byPort[end.Port()&^1]; s != nil && end.Addr() == s.address() {
			return s
		}
	}
	return nil
}
