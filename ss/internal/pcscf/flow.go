package pcscf

import (
	"net/netip"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// maxPorts bounds the ports that a UE is known by. Past it, its messages still find their session by their identity.
const maxPorts = 32

// Flow is the way between the SS and the UE of one session.
type Flow struct {
	*Node
	// Peer is the UE's latest request, which tells where the UE is.
	Peer transaction.Incoming
	// FirstUE is the address of its first request.
	FirstUE netip.Addr
	// OnlyTCP marks a UE that has sent nothing over UDP.
	OnlyTCP bool
	// Start is the loop's time at which the session began.
	Start time.Duration

	uePorts         []uint16
	overflowsBefore uint32
}

// NewFlow starts a flow whose UE has not been heard from.
func (n *Node) NewFlow() Flow {
	return Flow{Node: n, Start: n.Loop.Now(), overflowsBefore: n.overflowsOfLate()}
}

// Open says where the UE is, by its first message or by the user's word.
func (f *Flow) Open(first transaction.Incoming) {
	f.Peer, f.OnlyTCP, f.overflowsBefore = first, first.Transport == network.TCP, f.overflowsOfLate()
	f.uePorts = append(f.uePorts, first.Source.Port())
}

// Follow learns the UE's ports and transports from a message in either direction.
func (f *Flow) Follow(e transaction.Event) {
	ue := e.Source
	if e.Sent {
		ue = e.Dest
	}
	if !slices.Contains(f.uePorts, ue.Port()) && len(f.uePorts) < maxPorts {
		f.uePorts = append(f.uePorts, ue.Port())
	}
	f.OnlyTCP = f.OnlyTCP && (e.Sent || e.Transport == network.TCP)
}

// Uses reports whether an address and port are the UE's.
func (f *Flow) Uses(ue netip.AddrPort) bool {
	return f.UE() == ue.Addr() && slices.Contains(f.uePorts, ue.Port())
}

// Now is the time since the session began.
func (f *Flow) Now() time.Duration { return f.Loop.Now() - f.Start }

// UE is the address that the UE sends from. It is not valid before the UE has been heard from.
func (f *Flow) UE() netip.Addr { return f.Peer.Source.Addr() }

// SS is the SS's own address, as the UE reaches it.
func (f *Flow) SS() netip.Addr { return f.Host.Source(f.UE()) }

// Overloaded reports whether the SS has lost datagrams during this session. Any of them may have been the UE's,
// even if it has only been heard over TCP: a phone sends its large INVITE that way, and the rest over UDP.
func (f *Flow) Overloaded() bool { return f.Layer.Overflows() != f.overflowsBefore }

// UnclaimedSince names the messages from the UE's address that no session took, from a time of this session on.
func (f *Flow) UnclaimedSince(since time.Duration) []string {
	var labels []string
	for _, u := range f.unclaimed {
		if u.from == f.UE() && u.at >= f.Start+since {
			labels = append(labels, u.label)
		}
	}
	return labels
}
