package ipsec

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Kind says what is wrong with a packet.
type Kind int

// The kinds of breach.
const (
	Clear            Kind = iota // it came to a protected port without ESP
	WrongAssociation             // its SPI is not that of its ports
	Integrity                    // its ICV is wrong, or it does not decrypt
	Replay                       // its sequence number was refused
	Malformed                    // what is inside is no intact UDP or TCP
)

// Breach is a packet that the associations do not allow.
type Breach struct {
	Kind Kind
	// Text says what happened and, if that can be told, the likely cause. It shows no key.
	Text string
	// Inner is what the packet carried, as far as that can be read.
	Inner network.Packet
	// Delivered says that the host hands Inner over all the same.
	Delivered bool
}

// maxGuesses is on how many of a peer's sets a packet with an unknown SPI is tried.
const maxGuesses = 4

func (s *Set) report(kind Kind, in segment, text string) (delivered bool) {
	delivered = s.host.options.Lenient && (kind == Clear || kind == WrongAssociation)
	if s.Observer.Breach != nil {
		inner := network.Packet{At: s.host.loop.Now(), Transport: in.transport, From: in.pair.remote, To: s.host.localAddr(in.pair), Payload: in.payload}
		s.Observer.Breach(Breach{Kind: kind, Text: text, Inner: inner, Delivered: delivered})
	}
	return delivered
}

// admitClear reports what came to a protected port without ESP, and says whether to deliver it.
func (h *Host) admitClear(transport network.Transport, p pair, payload []byte) bool {
	s := h.setNear(p)
	if s == nil {
		return h.options.Lenient
	}
	s.observe(transport, p.remote, h.localAddr(p), payload)
	text := fmt.Sprintf("it came without ESP, over %s from port %d to the protected port %d", transport, p.remote.Port(), p.local)
	if s.linkOf(p) == nil {
		text += "; no security association joins these two ports"
	}
	return s.report(Clear, segment{transport: transport, pair: p, payload: payload}, text)
}

// receive takes an ESP packet. It may be for another program at this address, or be one of our own.
func (h *Host) receive(from netip.Addr, raw []byte) {
	header, err := esp.ParseHeader(raw)
	if err != nil || h.closed {
		return
	}
	sets := h.sets[from]
	for _, s := range slices.Backward(sets) {
		for i := range s.links {
			if s.links[i].inSPI == header.SPI {
				s.receive(&s.links[i], raw)
				return
			}
		}
	}
	for _, s := range sets[max(len(sets)-maxGuesses, 0):] {
		if s.receiveOnUnknownSPI(raw) {
			return
		}
	}
}

func (s *Set) observeArrival(raw []byte) {
	s.observe(network.ESP, netip.AddrPortFrom(s.PeerAddr, 0), netip.AddrPortFrom(s.host.Source(s.PeerAddr), 0), raw)
}

// receive follows the order of RFC 4303 3.4: only an authentic packet moves the replay window.
func (s *Set) receive(l *link, raw []byte) {
	h := s.host
	s.observeArrival(raw)
	p, err := s.codec.Open(raw)
	name := func() string { return fmt.Sprintf("ESP packet %d on SPI %d", p.Sequence, p.SPI) }
	in, readable := parseSegment(s.PeerAddr, p)
	if err == nil && !readable && p.NextHeader != esp.NoNextHeader && s.keys.Encryption != nil {
		err = esp.ErrPadding // a wrong key leaves a valid pad length once in 256 times
	}
	if err != nil {
		s.report(Integrity, segment{pair: l.pair}, fmt.Sprintf("%s: %v; %s", name(), err, esp.Diagnose(raw, s.Suite, s.CK, s.IK)))
		return
	}
	if err := l.window.Accept(p.Sequence); err != nil {
		text := fmt.Sprintf("%s: %v", name(), err)
		if errors.Is(err, esp.ErrReplay) {
			text += "; even a retransmission needs a new one"
		}
		s.report(Replay, in, text)
		return
	}
	s.used = true
	switch {
	case p.NextHeader == esp.NoNextHeader:
	case !readable:
		s.report(Malformed, segment{pair: l.pair}, fmt.Sprintf("%s holds no whole UDP or TCP: its next header is %d", name(), p.NextHeader))
	case !h.Addr().IsUnspecified() && !in.intact(h.Addr(), p.NextHeader): // otherwise its destination is not known
		s.report(Malformed, in, fmt.Sprintf("%s has a wrong %s checksum, as it would behind a NAT", name(), in.transport))
	case in.pair == l.pair || s.report(WrongAssociation, in, s.wrongSPI(in, p.SPI)):
		h.deliver(in)
	}
}

// receiveOnUnknownSPI reports whether the packet has this set's keys and is for one of its ports.
func (s *Set) receiveOnUnknownSPI(raw []byte) bool {
	p, err := s.codec.Open(raw)
	in, readable := parseSegment(s.PeerAddr, p)
	if err != nil || !readable || !s.ownsPort(in.pair.local) {
		return false
	}
	s.observeArrival(raw)
	if s.report(WrongAssociation, in, s.wrongSPI(in, p.SPI)) {
		s.host.deliver(in)
	}
	return true
}

func (s *Set) wrongSPI(in segment, spi uint32) string {
	text := fmt.Sprintf("it came over %s from port %d to port %d on SPI %d", in.transport, in.pair.remote.Port(), in.pair.local, spi)
	l := s.linkOf(in.pair)
	if l == nil {
		return text + ", but no association of that set joins these two ports"
	}
	text += fmt.Sprintf(", but these ports have SPI %d", l.inSPI)
	switch spi {
	case s.Own.SPIC, s.Own.SPIS:
		text += "; the sender has exchanged spi-c and spi-s"
	case s.Peer.SPIC, s.Peer.SPIS:
		text += "; the sender used an SPI of its own, where the receiver's is due"
	}
	return text
}

func (h *Host) deliver(in segment) {
	if in.transport == network.TCP {
		h.receiveTCP(in)
	} else if s := h.sockets[in.pair.local]; s != nil {
		s.receive(in.pair.remote, in.payload)
	}
}
