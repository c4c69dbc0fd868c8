package pcscf

import (
	"slices"

	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/security/secagree"
)

const (
	// ClientPorts is how many protected client ports the SS has with ESP. Each re-authentication takes the next,
	// because a phone's kernel tells its associations apart by their ports (TS 33.203 7.4).
	ClientPorts = 4
	// maxLingering sets outlast their sessions, so that a UE can still de-register.
	maxLingering = 64
)

// protectPorts opens the further client ports, and lets nothing leave a protected port without ESP.
func (n *Node) protectPorts() error {
	n.clientPorts = []uint16{n.Ports.Client}
	for len(n.clientPorts) < ClientPorts {
		port, err := n.Layer.Listen(0)
		if err != nil {
			return err
		}
		n.clientPorts = append(n.clientPorts, port)
	}
	for _, port := range append(n.clientPorts, n.Ports.Server) {
		n.IPsec.Protect(port)
	}
	return nil
}

// NewEnds draws the SS's SPIs and ports for a challenge. replaced is its client port in the associations before, or 0.
func (n *Node) NewEnds(replaced uint16) secagree.Endpoint {
	if n.IPsec == nil {
		const lowestSPI, spiRange = 1 << 16, 1 << 30
		spi := lowestSPI + n.Random.Uint32N(spiRange)
		return secagree.Endpoint{SPIC: spi, SPIS: spi + 1, PortC: n.Ports.Client, PortS: n.Ports.Server}
	}
	client := n.clientPorts[(slices.Index(n.clientPorts, replaced)+1)%ClientPorts]
	return secagree.Endpoint{SPIC: n.IPsec.NewSPI(client), SPIS: n.IPsec.NewSPI(n.Ports.Server), PortC: client, PortS: n.Ports.Server}
}

// ClientPort is the port that a Security-Server names, if that is one of the SS's. A case may name another on purpose.
func (n *Node) ClientPort(named uint16) uint16 {
	if slices.Contains(n.clientPorts, named) {
		return named
	}
	return n.Ports.Client
}

// Install sets up associations, in place of any that an ended session has left on the same ports of the UE.
func (n *Node) Install(a ipsec.Agreement, observer ipsec.Observer) (*ipsec.Set, error) {
	n.lingering = slices.DeleteFunc(n.lingering, func(old *ipsec.Set) bool {
		stale := old.PeerAddr == a.PeerAddr && (old.Peer.PortS == a.Peer.PortS || old.Peer.PortC == a.Peer.PortC)
		if stale {
			old.Delete()
		}
		return stale
	})
	return n.IPsec.Install(a, observer)
}

// Linger takes over a set whose session has ended.
func (n *Node) Linger(set *ipsec.Set) {
	set.Observer = ipsec.Observer{}
	if n.lingering = append(n.lingering, set); len(n.lingering) > maxLingering {
		n.lingering[0].Delete()
		n.lingering = slices.Delete(n.lingering, 0, 1)
	}
}
