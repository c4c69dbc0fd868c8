// Package faulthook is the one way into the reference UE by which it can be made to misbehave.
// It is internal so that no other program can.
package faulthook

import (
	"net/netip"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Hook changes what a phone reads and sends. Its methods run on the phone's loop, and change no argument in place.
type Hook interface {
	// Message replaces an outgoing SIP message with any number of them.
	Message(raw []byte) [][]byte
	// Packet replaces an outgoing RTP or RTCP packet; nil drops it.
	Packet(packet []byte) []byte
	// Offer is the peer's SDP offer as the phone reads it.
	Offer(body []byte) []byte
	// Play is what the phone does with a stream once offer and answer agree on it.
	Play(Playout) Playout
	// RES is the password that the phone makes of its card's answer to a challenge.
	RES(res []byte) []byte
}

// Playout is how a stream is played.
type Playout struct {
	sdp.Stream
	Muted bool
}

// None is the hook of a correct phone.
type None struct{}

// Message changes nothing.
func (None) Message(raw []byte) [][]byte { return [][]byte{raw} }

// Packet changes nothing.
func (None) Packet(packet []byte) []byte { return packet }

// Offer changes nothing.
func (None) Offer(body []byte) []byte { return body }

// Play changes nothing.
func (None) Play(p Playout) Playout { return p }

// RES changes nothing.
func (None) RES(res []byte) []byte { return res }

// Insert puts a hook between a phone and its network: it wraps the host, and goes ahead of rewrite, which may be nil.
func Insert(s Hook, host network.Host, rewrite func([]byte) [][]byte) (network.Host, func([]byte) [][]byte) {
	if rewrite == nil {
		return wrappedHost{host, s}, s.Message
	}
	return wrappedHost{host, s}, func(raw []byte) (all [][]byte) {
		for _, changed := range s.Message(raw) {
			all = append(all, rewrite(changed)...)
		}
		return all
	}
}

type wrappedHost struct {
	network.Host
	hook Hook
}

func (h wrappedHost) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (network.Socket, error) {
	socket, err := h.Host.ListenUDP(port, receive)
	if err != nil {
		return nil, err
	}
	return wrappedSocket{socket, h.hook}, nil
}

type wrappedSocket struct {
	network.Socket
	hook Hook
}

func (s wrappedSocket) Send(to netip.AddrPort, payload []byte) {
	const rtpVersion = 2 // no ASCII character, and so no SIP message, starts with these two bits
	if len(payload) > 0 && payload[0]>>6 == rtpVersion {
		payload = s.hook.Packet(payload)
	}
	if payload != nil {
		s.Socket.Send(to, payload)
	}
}
