package runner_test

import (
	"bytes"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// overtaken is a UE's host that holds up the first datagram with some text in it, and tells when it does.
type overtaken struct {
	network.Host
	loop   *clock.Loop
	text   string
	onHold func()
}

type overtakenSocket struct {
	network.Socket
	host *overtaken
}

func (h *overtaken) ListenUDP(port uint16, receive func(netip.AddrPort, []byte)) (network.Socket, error) {
	s, err := h.Host.ListenUDP(port, receive)
	return overtakenSocket{s, h}, err
}

func (s overtakenSocket) Send(to netip.AddrPort, payload []byte) {
	h := s.host
	if h.onHold == nil || !bytes.Contains(payload, []byte(h.text)) {
		s.Socket.Send(to, payload)
		return
	}
	h.loop.After(0, h.onHold)
	h.onHold = nil
	h.loop.After(300*time.Millisecond, func() { s.Socket.Send(to, payload) })
}

// actionAfterSubscription is what the user does right after the preamble's subscription, if that is the next step.
func actionAfterSubscription(plan *casefile.Plan) (user.Action, bool) {
	subscribes := func(s *casefile.Step) bool { return s.Preamble && s.Root().Event == "reg" }
	first := slices.IndexFunc(plan.Steps, subscribes)
	for _, s := range plan.Steps[first+1:] {
		if !subscribes(s) {
			return s.Action, first >= 0 && s.Kind == casefile.User
		}
	}
	return user.Action{}, false
}

// outdatesSubscription reports whether a step leaves no place for a SUBSCRIBE that is still on its way.
func outdatesSubscription(s *casefile.Step) bool {
	return s.Action.Verb == user.SwitchOff || s.Action.Verb == user.ChangeAddress || !s.Preamble && s.Event == "reg"
}

// A user may act as soon as the phone is registered, and what follows may overtake the subscription to the reg event.
func TestAUserNeedNotWaitForTheSubscription(t *testing.T) {
	tried := 0
	for _, id := range library.IDs() {
		plan := newJob(t, id).Plan
		action, found := actionAfterSubscription(plan)
		if !found || slices.ContainsFunc(plan.Steps, outdatesSubscription) {
			continue
		}
		tried++
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			wantClean(t, lab{phones: []func(*config.Config){asConfigured}, early: action, overtakes: "Event: reg"}.play(t, id))
		})
	}
	if tried < 50 {
		t.Errorf("only %d cases start with an action of the user", tried)
	}
}
