package sender

import (
	"cmp"
	"net/netip"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
)

// hopFor says how a request reaches the UE. It goes only to an address that the UE has sent from, or that the user named.
func hopFor(ue *uecontext.Context, r *sequencer.StepRun) transaction.Hop {
	if r.IsResponse() {
		return transaction.Hop{Transport: r.Trigger.Transport}
	}
	if invite := r.Request(); invite != r && invite.Client != nil && r.Method() != sip.Prack {
		return invite.Client.Hop()
	}
	flow, peer, registration := ue.Flow, ue.Flow.Peer, ue.RegistrationOf(r)
	hop := transaction.Hop{Transport: network.UDP, LocalPort: flow.Ports.Unprotected, Remote: peer.Source}
	contact := registration.Contact
	if r.Dialog != nil {
		// A GRUU, or a Contact that the UE got wrong, leaves the registered one.
		target, _ := sip.ParseURI(r.Dialog.UE.Contact)
		if contact.IsZero() || target.Host == contact.Host && target.Port == contact.Port && target.Params.Has("transport") {
			contact = target
		}
	}
	if ue.Config.SS.TCP || strings.EqualFold(contact.Params.Get("transport"), "tcp") || flow.OnlyTCP && !registration.Protected() {
		hop.Transport = network.TCP
	}
	stated, isAddress := contact.AddrPort()
	switch {
	case registration.Protected():
		ends := registration.InUse()
		hop.LocalPort, hop.Remote = ends.Client, netip.AddrPortFrom(flow.UE(), ends.PortS)
		hop.Otherwise = transaction.PortPair{Local: flow.Ports.Server, Remote: ends.PortC}
	case hop.Transport == network.TCP && peer.Transport == network.TCP && flow.Layer.Connected(peer.Back()):
		hop = peer.Back()
	case isAddress && stated.Addr() == flow.UE():
		hop.Remote = stated
	case peer.Transport == network.TCP && peer.Message != nil:
		// The port of a connection is no port that the UE listens on.
		hop.Remote = netip.AddrPortFrom(flow.UE(), uint16(cmp.Or(peer.Message.TopVia().Port, sip.DefaultPort)))
	}
	hop.KeepUDP = flow.RefusedAnother(hop.Remote)
	return hop
}
