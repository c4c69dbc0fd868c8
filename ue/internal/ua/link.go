package ua

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
)

// Association stands for the four security associations of TS 33.203 7.1.
type Association struct {
	Own, Peer secagree.Endpoint
	Verify    string // the network's Security-Server
}

// Hop is the way of every request, and over UDP of every response too.
func (a *Association) Hop(pcscf netip.Addr) transaction.Hop {
	return transaction.Hop{
		LocalPort: a.Own.PortC, Remote: netip.AddrPortFrom(pcscf, a.Peer.PortS),
		Otherwise: transaction.PortPair{Local: a.Own.PortS, Remote: a.Peer.PortC},
	}
}

// Binding is what the network granted at registration.
type Binding struct {
	Identity      string // the public identity that requests come from; never a barred one
	GRUU          string
	TemporaryGRUU string
	ServiceRoute  []string
	Path          []string
}

// Registration is what a request needs of the registration under which it is sent.
type Registration interface {
	Binding() Binding
	// Association is the one in use for a REGISTER or for any other request, or nil.
	Association(registering bool) *Association
	// RequestFailed hears of a failure response, which may say that the network has lost the registration.
	RequestFailed(response *message.Message)
}

// Link is the way by which a dialog's requests leave, and the name under which they do.
type Link struct {
	Agent        *Agent
	Registration Registration    // nil in a direct call, and in an emergency call without one
	Peer         transaction.Hop // in a direct call, for a target that is no IP address
	// Registering makes requests use the security association that is being set up.
	Registering bool
	// Anonymous withholds the user's identity.
	Anonymous bool
}

func (l Link) association() *Association {
	if l.Registration == nil {
		return nil
	}
	return l.Registration.Association(l.Registering)
}

func (l Link) binding() Binding {
	if l.Registration == nil {
		return Binding{Identity: l.Agent.Subscriber.IMPUs[0]}
	}
	return l.Registration.Binding()
}

// RequestFailed tells the registration, if there is one, of a failure response.
func (l Link) RequestFailed(response *message.Message) {
	if l.Registration != nil {
		l.Registration.RequestFailed(response)
	}
}

// hop never resolves a name.
func (l Link) hop(d *dialog.Dialog) transaction.Hop {
	hop := transaction.Hop{LocalPort: l.Agent.Port, Remote: l.Agent.PCSCF}
	if a := l.association(); a != nil {
		hop = a.Hop(hop.Remote.Addr())
	} else if !hop.Remote.IsValid() {
		hop = l.directHop(d)
	}
	if l.Agent.UE.Choices.TCP || d != nil && d.RoutesOverTCP() {
		hop.Transport = network.TCP
	}
	return hop
}

func (l Link) directHop(d *dialog.Dialog) transaction.Hop {
	to, tcp := d.NextHop()
	if !to.IsValid() {
		return l.Peer
	}
	hop := transaction.Hop{LocalPort: l.Agent.Port, Remote: to}
	if tcp {
		hop.Transport = network.TCP
	}
	return hop
}

// Addr is the phone's address as the next hop sees it.
func (l Link) Addr() netip.Addr {
	return l.Agent.Host.Source(cmp.Or(l.Agent.PCSCF, l.Peer.Remote).Addr()).WithZone("")
}

// URI is where the phone takes requests and responses: the protected server port, if there is one.
func (l Link) URI() sip.Uri {
	addr, port := l.Addr(), l.Agent.Port
	if a := l.association(); a != nil {
		port = a.Own.PortS
	}
	uri := sip.Uri{Scheme: "sip", Host: addr.String(), Port: int(port)}
	if addr.Is6() {
		uri.Host = "[" + uri.Host + "]"
	}
	return uri
}

// ContactURI is URI, with a user part under a registration.
func (l Link) ContactURI() sip.Uri {
	uri := l.URI()
	if l.Registration != nil {
		uri.User = l.Agent.user
	}
	return uri
}

// via leaves the transport to the transaction layer.
func (l Link) via() *sip.ViaHeader {
	own := l.URI()
	via := &sip.ViaHeader{ProtocolName: "SIP", ProtocolVersion: "2.0", Transport: "UDP", Host: own.Host, Port: own.Port}
	via.Params.Add("branch", sip.RFC3261BranchMagicCookie+l.Agent.Token())
	if l.association() == nil {
		via.Params.Add("rport", "")
	}
	return via
}

// Contact is a GRUU if the network gave one (TS 24.229 5.1.2A.1.1), without parameters.
func (l Link) Contact() string {
	if gruu := l.gruu(); gruu != "" {
		return "<" + gruu + ">"
	}
	own := l.ContactURI()
	return "<" + own.String() + ">"
}

// Identity is the public identity that requests come from.
func (l Link) Identity() string { return l.binding().Identity }

// StartDialog prepares a first request to a target. Its preloaded route is the P-CSCF, and then the
// Service-Route (TS 24.229 5.1.2A.1.1).
func (l Link) StartDialog(from string, target sip.Uri) dialog.Dialog {
	d := dialog.Start(l.Agent.Token(), from, l.Agent.Token(), "<"+target.String()+">", target)
	if l.Agent.PCSCF.IsValid() {
		d.Route = append([]string{"<sip:" + l.hop(nil).Remote.String() + ";lr>"}, l.binding().ServiceRoute...)
	}
	return d
}

// RefreshTime is when to refresh a registration or a subscription: 600 s before its end, or half way through
// a short period (TS 24.229 5.1.1.4.1). It is a little early, so that the request arrives by then.
func RefreshTime(expiry time.Duration) time.Duration {
	due := max(expiry/2, expiry-600*time.Second)
	return due - min(due/10, 2*time.Second)
}
