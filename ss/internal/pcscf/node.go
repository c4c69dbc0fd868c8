// Package pcscf is the SS as a UE meets it on the network: its ports, and its flow with each UE.
package pcscf

import (
	"math/rand/v2"
	"net/netip"
	"strconv"
	"time"

	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Ports are the SS's SIP ports, each for UDP and TCP. Client and Server are the protected ones (TS 33.203 7.1).
type Ports struct{ Unprotected, Client, Server uint16 }

// Node is what all sessions of one SS share of the network.
type Node struct {
	Loop   *clock.Loop
	Host   network.Host
	IPsec  *ipsec.Host // beneath Host; nil unless ESP is applied
	Layer  *transaction.Layer
	Ports  Ports
	Random *rand.Rand
	// Lossy says that the network is set to impair datagrams, and RealTime that the loop follows the wall clock.
	Lossy, RealTime bool

	overflows      uint32 // the datagrams lost by reading too slowly, when the system was last asked
	overflowsUntil time.Duration
	unclaimed      []unclaimed
	refusal        refusal
	clientPorts    []uint16
	lingering      []*ipsec.Set
}

// Listen opens the ports, and takes a free one for each 0.
func (n *Node) Listen(wanted Ports) (err error) {
	n.Ports = wanted
	for _, port := range []*uint16{&n.Ports.Unprotected, &n.Ports.Client, &n.Ports.Server} {
		if *port, err = n.Layer.Listen(*port); err != nil {
			return err
		}
	}
	if n.IPsec != nil {
		return n.protectPorts()
	}
	return nil
}

// Token returns a fresh value for a tag, a branch or a Call-ID.
func (n *Node) Token() string {
	const leadingBit = 1 << 63 // keeps the length fixed
	return strconv.FormatUint(n.Random.Uint64()|leadingBit, 36)
}

// overflowsOfLate may be a little old, so that a call rather counts a loss from just before it than misses one.
func (n *Node) overflowsOfLate() uint32 {
	const sampling = 100 * time.Millisecond
	if now := n.Loop.Now(); now >= n.overflowsUntil {
		n.overflows, n.overflowsUntil = n.Layer.Overflows(), now+sampling
	}
	return n.overflows
}

// unclaimed is a message that belonged to no session.
type unclaimed struct {
	at    time.Duration
	from  netip.Addr
	label string
}

// Unclaimed remembers a message that no session took, so that a timeout can tell of it.
func (n *Node) Unclaimed(from netip.Addr, label string) {
	const kept = 64
	n.unclaimed = append(n.unclaimed[max(len(n.unclaimed)+1-kept, 0):], unclaimed{n.Loop.Now(), from, label})
}
