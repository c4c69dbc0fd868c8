package ue

import (
	"cmp"
	"net/netip"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/dialog"
)

// link is the way by which a dialog's requests leave, and the name under which they do.
type link struct {
	phone        *Phone
	registration *registration   // nil in a direct call, and in an emergency call without one
	peer         transaction.Hop // in a direct call, for a target that is no IP address
	// registering makes requests use the security association that is being set up.
	registering bool
}

func (l link) association() *association {
	if l.registration == nil {
		return nil
	}
	return l.registration.security.inUse(l.registering)
}

// hop never resolves a name.
func (l link) hop(d *dialog.Dialog) transaction.Hop {
	p := l.phone
	hop := transaction.Hop{LocalPort: p.port, Remote: p.setup.PCSCF}
	if a := l.association(); a != nil {
		hop = a.hop(hop.Remote.Addr())
	} else if !hop.Remote.IsValid() {
		hop = l.directHop(d)
	}
	if p.ue.Choices.TCP {
		hop.Transport = network.TCP
	}
	return hop
}

func (l link) directHop(d *dialog.Dialog) transaction.Hop {
	to, tcp := d.NextHop()
	if !to.IsValid() {
		return l.peer
	}
	hop := transaction.Hop{LocalPort: l.phone.port, Remote: to}
	if tcp {
		hop.Transport = network.TCP
	}
	return hop
}

// addr is the phone's address as the next hop sees it.
func (l link) addr() netip.Addr {
	return l.phone.host.Source(cmp.Or(l.phone.setup.PCSCF, l.peer.Remote).Addr()).WithZone("")
}

// sentBy is where the phone takes requests and responses: the protected server port, if there is one.
func (l link) sentBy() string {
	port := l.phone.port
	if a := l.association(); a != nil {
		port = a.own.PortS
	}
	return netip.AddrPortFrom(l.addr(), port).String()
}

// via leaves the transport to the transaction layer.
func (l link) via() string {
	via := "SIP/2.0/UDP " + l.sentBy() + ";branch=" + sip.MagicCookie + l.phone.token()
	if l.association() == nil {
		via += ";rport"
	}
	return via
}

// contact is the public GRUU if the network gave one (TS 24.229 5.1.2A.1.1), without parameters.
func (l link) contact() string {
	if l.registration != nil && l.registration.gruu != "" {
		return "<" + l.registration.gruu + ">"
	}
	return "<sip:" + l.sentBy() + ">"
}

func (l link) identity() string {
	if l.registration != nil {
		return l.registration.defaultIdentity
	}
	return l.phone.setup.Config.Subscriber.IMPUs[0]
}

// route is the preloaded route of a first request: the P-CSCF, and then the Service-Route (TS 24.229 5.1.2A.1.1).
func (l link) route() []string {
	if !l.phone.setup.PCSCF.IsValid() {
		return nil
	}
	route := []string{"<sip:" + l.hop(nil).Remote.String() + ";lr>"}
	if r := l.registration; r != nil && !r.emergency {
		route = append(route, r.serviceRoute...)
	}
	return route
}

// startDialog prepares a first request to a target.
func (l link) startDialog(from string, target sip.URI) dialog.Dialog {
	d := dialog.Start(l.phone.token(), from, l.phone.token(), "<"+target.String()+">", target)
	d.Route = l.route()
	return d
}
