package dispatch

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
)

// sessionFor finds or starts the session of a message that has a new Call-ID; nil if it is to have none.
func (v *service) sessionFor(e transaction.Event) *routed {
	m := e.Message
	if !m.IsRequest() {
		return v.router.onlySessionAt(e.Source)
	}
	// One of many calls that finds no room is no stray of another call.
	opens := v.opens(e) && (v.hasRoom() || m.Method == sip.Invite && v.Calls > 1)
	if !opens || v.ssBegins() || v.reopens && v.isAwaited(m) {
		if s, awaited := v.likeliest(m, e.Source); s != nil && (awaited || !opens || v.ssBegins()) {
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
	case m.ToTag() != "" && m.Method != sip.Register, m.Method == sip.Register && registrar.IsDeregistration(m):
		return false
	case v.ssBegins():
		return v.UE.IsZero()
	}
	return v.opening.Has(m.Method) && e.Dest.Port() == v.router.Node.Ports.Unprotected
}

// isAwaited reports whether any session waits for a request that could also open a new one.
// Under load that spares a look at each of the calls in progress.
func (v *service) isAwaited(m *sip.Message) bool {
	isLikeOpening := func(r *sequencer.StepRun) bool {
		return r.State == sequencer.Pending && r.Step.Kind == casefile.Receive &&
			slices.ContainsFunc(v.opening.Forms, func(f casefile.Form) bool { return r.Step.Has(f.Method) })
	}
	v.mayReopen = slices.DeleteFunc(v.mayReopen, func(s *routed) bool {
		return !s.isLive() || !slices.ContainsFunc(s.UE.Sequence.Steps, isLikeOpening)
	})
	return slices.ContainsFunc(v.mayReopen, func(s *routed) bool { return awaits(s.UE, m) })
}

// likeliest finds the session of the UE that sent a request, and says whether it is waiting for just that.
// An address alone does not tell a UE: it takes a port, an identity or a tag besides.
func (v *service) likeliest(m *sip.Message, source netip.AddrPort) (best *routed, awaited bool) {
	contact := m.Contact().URI
	if s := v.router.byGRUU[contact.Params.Get("gr")]; s != nil && s.UE.Flow.UE() == source.Addr() && m.ToTag() == "" && s.Playing() {
		return s, awaits(s.UE, m)
	}
	const byTag, byIdentity, byStep, byPort = 32, 16, 4, 2
	// A request from a registered Contact is that UE's even if it comes early. A REGISTER may be its next session's.
	byContact := 8
	if m.Method == sip.Register {
		byContact = 1
	}
	subscriber, tag, bestScore := v.options.HSS.SubscriberOf(m), m.ToTag(), 0
	for s := range v.router.sessions {
		ue := s.UE
		moves := ue.Sequence.Moved && m.Method == sip.Register && subscriber == ue.Registrar.Subscriber
		if ue.Flow.UE() != source.Addr() && !moves {
			continue
		}
		_, protected := ue.Registrar.AssociationFrom(source.Port())
		hasTag := slices.ContainsFunc(ue.Dialogs.Calls, func(c *dialog.Call) bool { return c.Dialog.SS.Tag == tag })
		// In a dialog a shared port or identity is as likely to be that of a call that is over.
		if !hasTag && v.Calls > 1 && (tag != "" || subscriber != nil && subscriber != ue.Registrar.Subscriber) {
			continue
		}
		score := points(byTag, hasTag) + points(byPort, protected || ue.Flow.Uses(source)) + points(byIdentity, subscriber == ue.Registrar.Subscriber)
		if score == 0 {
			continue
		}
		score += points(byStep, awaits(ue, m)) + points(byContact, ue.Registrar.Normal.IsContact(contact))
		if score > bestScore {
			best, bestScore = s, score
		}
	}
	return best, bestScore&byStep != 0
}

func points(n int, earned bool) int {
	if earned {
		return n
	}
	return 0
}

// awaits reports whether a request with a new Call-ID is the session's next, and not the first of another session.
func awaits(ue *uecontext.Context, m *sip.Message) bool {
	if m.Method == sip.Register {
		if r := ue.CurrentRegistration(); r.Challenge.Nonce != "" && !r.Active {
			return strings.Contains(m.Get("Authorization"), r.Challenge.Nonce) && ue.StepFor(m) != nil
		}
		return ue.StepFor(m) != nil && registrar.IsEmergency(m) == ue.Sequence.InEmergency()
	}
	step := ue.StepFor(m)
	return step != nil && (m.Method != sip.Invite || len(ue.Dialogs.Calls) == 0 || !step.Step.ReInvite)
}

// watchForKeepAlive takes a blank datagram or a ping as the sign that there is a UE to call.
func (v *service) watchForKeepAlive(p network.Packet) {
	node := v.router.Node
	toSS := p.To.Port() == node.Ports.Unprotected && p.To.Addr() == node.Host.Source(p.From.Addr())
	if !v.ssBegins() || !v.UE.IsZero() || !toSS || len(bytes.TrimLeft(p.Payload, "\r\n \x00")) > 0 || !v.hasRoom() {
		return
	}
	for s := range v.router.sessions {
		if s.UE.Flow.Uses(p.From) {
			return
		}
	}
	v.admit(transaction.Incoming{Source: p.From, Local: p.To, Transport: p.Transport})
}
