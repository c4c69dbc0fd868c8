package ipsec

import (
	"errors"
	"math"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/security/secret"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Agreement is what an authentication and its security agreement give one party.
type Agreement struct {
	PeerAddr  netip.Addr
	Own, Peer secagree.Endpoint
	Suite     esp.Suite
	CK, IK    secret.Hex
}

// Observer hears what happens on a set. Either function may be nil.
type Observer struct {
	// Wire gets each packet of the set as it is on the wire: ESP, or what arrived in the clear.
	Wire func(network.Packet)
	// Breach is called before a lenient host delivers what is wrong.
	Breach func(Breach)
}

// Set is the four security associations of one agreement.
type Set struct {
	Agreement
	Observer Observer
	host     *Host
	keys     esp.Keys
	codec    *esp.Codec
	// links join the own client port to the peer's server port, and the own server port to the peer's client port.
	links [2]link
	used  bool // the peer has sent on it
}

// link is the two associations between two ports.
type link struct {
	pair
	inSPI, outSPI uint32
	window        esp.Window
	sent          uint32
}

// Install sets up the associations, in place of any with the same own SPIs.
// The host must be listening on both of its own ports.
func (h *Host) Install(a Agreement, observer Observer) (*Set, error) {
	if h.options.Faults.Agreement != nil {
		h.options.Faults.Agreement(&a)
	}
	if h.sockets[a.Own.PortC] == nil || h.sockets[a.Own.PortS] == nil {
		return nil, errors.New("the protected ports are not open")
	}
	s := &Set{Agreement: a, host: h, Observer: observer, links: [2]link{
		{pair: pair{a.Own.PortC, netip.AddrPortFrom(a.PeerAddr, a.Peer.PortS)}, inSPI: a.Own.SPIC, outSPI: a.Peer.SPIS},
		{pair: pair{a.Own.PortS, netip.AddrPortFrom(a.PeerAddr, a.Peer.PortC)}, inSPI: a.Own.SPIS, outSPI: a.Peer.SPIC},
	}}
	var err error
	if s.keys, err = esp.Derive(a.Suite, a.CK, a.IK); err != nil {
		return nil, err
	}
	if s.codec, err = esp.NewCodec(s.keys); err != nil {
		return nil, err
	}
	h.Protect(a.Own.PortC)
	h.Protect(a.Own.PortS)
	h.sets[a.PeerAddr] = append(h.sets[a.PeerAddr], s)
	if i := slices.IndexFunc(h.sets[a.PeerAddr], func(old *Set) bool { return old != s && old.Own == a.Own }); i >= 0 {
		h.sets[a.PeerAddr][i].Delete()
	}
	return s, nil
}

// Used reports whether the peer has sent an authentic packet on the set.
func (s *Set) Used() bool { return s.used }

// Rows describes the four associations for Wireshark.
func (s *Set) Rows() []esp.Row {
	own, peer := esp.Only(s.host.Source(s.PeerAddr)), esp.Only(s.PeerAddr)
	var rows []esp.Row
	for _, l := range s.links {
		rows = append(rows, esp.Row{From: peer, To: own, SPI: l.inSPI, Keys: s.keys}, esp.Row{From: own, To: peer, SPI: l.outSPI, Keys: s.keys})
	}
	return rows
}

// Delete removes the associations, after ending the connections that no other set covers. The ports stay protected.
// It does nothing on a nil or deleted set.
func (s *Set) Delete() {
	if s == nil {
		return
	}
	h := s.host
	others := slices.DeleteFunc(slices.Clone(h.sets[s.PeerAddr]), func(other *Set) bool { return other == s })
	for _, l := range s.links {
		covered := slices.ContainsFunc(others, func(other *Set) bool { return other.linkOf(l.pair) != nil })
		if c := h.connAt(l.pair); c != nil && !covered {
			c.abort(errNoAssociation)
		}
	}
	if h.sets[s.PeerAddr] = others; len(others) == 0 {
		delete(h.sets, s.PeerAddr)
	}
}

func (h *Host) deleteSetsAt(port uint16) {
	var doomed []*Set
	for _, sets := range h.sets {
		for _, s := range sets {
			if s.ownsPort(port) {
				doomed = append(doomed, s)
			}
		}
	}
	slices.SortStableFunc(doomed, func(a, b *Set) int { return a.PeerAddr.Compare(b.PeerAddr) }) // so that a run repeats
	for _, s := range doomed {
		s.Delete()
	}
}

func (s *Set) ownsPort(port uint16) bool { return port == s.Own.PortC || port == s.Own.PortS }

func (s *Set) linkOf(p pair) *link {
	for i := range s.links {
		if s.links[i].pair == p {
			return &s.links[i]
		}
	}
	return nil
}

// setFor finds the set on which to send. An old and a new set share a pair of ports when one side keeps its client
// port. The old one is then taken until the peer has used the new one, so that a challenge goes on the set of its request.
func (h *Host) setFor(p pair) (best *Set) {
	for _, s := range h.sets[p.remote.Addr()] {
		if s.linkOf(p) != nil && (best == nil || s.used || !best.used) {
			best = s
		}
	}
	return best
}

// setNear finds the newest set that has both ports, even if no association joins the two.
func (h *Host) setNear(p pair) *Set {
	for _, s := range slices.Backward(h.sets[p.remote.Addr()]) {
		if port := p.remote.Port(); s.ownsPort(p.local) && (port == s.Peer.PortC || port == s.Peer.PortS) {
			return s
		}
	}
	return nil
}

// send protects a UDP datagram or a TCP segment. It drops one that no association covers.
func (h *Host) send(p pair, protocol byte, segment []byte) {
	s := h.setFor(p)
	if s == nil || h.closed {
		return
	}
	l, local := s.linkOf(p), h.Source(s.PeerAddr)
	counter := &l.sent
	if s.Peer.SPIC == s.Peer.SPIS {
		counter = &s.links[0].sent // or an IV would be used twice
	}
	if *counter == math.MaxUint32 {
		return // it must not wrap (RFC 4303 3.3.3)
	}
	*counter++
	setChecksum(local, s.PeerAddr, protocol, segment)
	packets := [][]byte{s.codec.Seal(esp.Packet{Header: esp.Header{SPI: l.outSPI, Sequence: *counter}, NextHeader: protocol, Payload: segment})}
	if h.options.Faults.Packet != nil {
		packets = h.options.Faults.Packet(packets[0])
	}
	for _, raw := range packets {
		s.observe(network.ESP, netip.AddrPortFrom(local, 0), netip.AddrPortFrom(s.PeerAddr, 0), raw)
		h.raw.Send(s.PeerAddr, raw)
	}
}

func (h *Host) sendDatagram(p pair, payload []byte) {
	if len(payload) <= maxDatagram {
		h.send(p, esp.UDP, newDatagram(p, payload))
	}
}

func (s *Set) observe(transport network.Transport, from, to netip.AddrPort, payload []byte) {
	if s.Observer.Wire != nil {
		s.Observer.Wire(network.Packet{At: s.host.loop.Now(), Transport: transport, From: from, To: to, Payload: payload})
	}
}
