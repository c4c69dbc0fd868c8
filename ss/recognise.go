package ss

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// sessionFor finds or starts the session of a message that has a new Call-ID; nil if it is to have none.
func (v *service) sessionFor(e transaction.Event) *Session {
	m := e.Message
	if !m.IsRequest() {
		return v.sim.onlySessionAt(e.Source)
	}
	// One of many calls that finds no room is no stray of another call.
	opens := v.opens(e) && (v.hasRoom() || m.Method == sip.Invite && v.Calls > 1)
	if !opens || v.reopens || v.callsFirst() {
		if s, awaited := v.likeliest(m, e.Source); s != nil && (awaited || !opens || v.callsFirst()) {
			return s
		}
	}
	if !opens || !v.hasRoom() {
		return nil
	}
	return v.admit(transaction.Incoming{Message: m, Transport: e.Transport, Source: e.Source, Local: e.Dest})
}

// opens reports whether a request can be the first of a session.
func (v *service) opens(e transaction.Event) bool {
	m := e.Message
	switch {
	case m.To().Tag() != "" && m.Method != sip.Register, m.Method == sip.Register && isDeregistration(m):
		return false
	case v.callsFirst():
		return v.UE.IsZero()
	}
	return v.opening.Has(m.Method) && e.Dest.Port() == v.sim.port
}

// likeliest finds the session of the UE that sent a request, and says whether it is waiting for just that.
// An address alone does not tell a UE: it takes a port, an identity or a tag besides.
func (v *service) likeliest(m *sip.Message, source netip.AddrPort) (best *Session, awaited bool) {
	const byTag, byIdentity, byTurn, byPort, byContact = 16, 8, 4, 2, 1
	subscriber, bestScore := v.subscriberOf(m), 0
	for s := range v.sim.each {
		if s.peer.Source.Addr() != source.Addr() {
			continue
		}
		_, protected := s.associationFrom(source.Port())
		inDialog := m.To().Tag() != ""
		score := points(byTag, s.call != nil && s.call.dialog.ssTag == m.To().Tag()) + points(byPort, protected || s.uses(source))
		// In a dialog a shared port or identity is as likely to be that of a call that is over.
		if inDialog && score < byTag && v.Calls > 1 || subscriber != nil && subscriber != s.subscriber && score < byTag && v.Calls > 1 {
			continue
		}
		if score += points(byIdentity, subscriber == s.subscriber); score == 0 {
			continue
		}
		score += points(byTurn, s.awaits(m)) + points(byContact, s.normal.isContact(m.Contact().URI))
		if score > bestScore {
			best, bestScore = s, score
		}
	}
	return best, bestScore&byTurn != 0
}

func points(n int, earned bool) int {
	if earned {
		return n
	}
	return 0
}

// awaits reports whether a request with a new Call-ID is the session's next, and not the first of another call.
func (s *Session) awaits(m *sip.Message) bool {
	if s.phase != playing || s.stepFor(m) == nil {
		return false
	}
	switch r := s.currentRegistration(); {
	case m.Method == sip.Invite:
		return s.call == nil || !s.stepFor(m).step.ReInvite
	case m.Method != sip.Register:
		return true
	case r.challenge.Nonce != "" && !r.active:
		return strings.Contains(m.Get("Authorization"), r.challenge.Nonce)
	default:
		return m.Contact().URI.Params.Has("sos") == s.inEmergency()
	}
}

func (r *registration) isContact(uri sip.URI) bool {
	return r.active && (uri.Params.Get("gr") == r.gruuID || uri.Equal(r.contact))
}

// watchForKeepAlive takes a blank datagram or a ping as the sign that there is a UE to call.
func (v *service) watchForKeepAlive(p network.Packet) {
	toSS := p.To.Port() == v.sim.port && p.To.Addr() == v.sim.host.Source(p.From.Addr())
	if !v.callsFirst() || !v.UE.IsZero() || !toSS || len(bytes.TrimLeft(p.Payload, "\r\n \x00")) > 0 || !v.hasRoom() {
		return
	}
	if !slices.ContainsFunc(v.sim.sessions(), func(s *Session) bool { return s.uses(p.From) }) {
		v.admit(transaction.Incoming{Source: p.From, Local: p.To, Transport: p.Transport})
	}
}
