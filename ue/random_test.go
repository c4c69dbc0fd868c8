package ue

import (
	"fmt"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/call"
)

// randomPhone makes every free choice by chance.
func randomPhone(w *world, name string) option {
	random := w.loop.Rand(name)
	coin := func() bool { return random.IntN(2) == 0 }
	mostly := func() bool { return random.IntN(4) > 0 }
	return func(s *Setup) {
		ue := &s.Config.UE
		s.autoAnswer = coin()
		ue.Access = []config.Access{config.EUTRAN, config.NR, config.WLAN, config.Fixed}[random.IntN(4)]
		ue.EVS = []string{"A1", "A2", "B0", "B1", "B2"}[random.IntN(5)]
		ue.Codecs = ue.Codecs[random.IntN(3):]
		ue.BearerDelay = time.Duration(random.IntN(4)) * 150 * time.Millisecond
		ue.Preconditions, ue.SessionTimer, ue.SpeechRTCP, ue.Video = mostly(), coin(), coin(), mostly()
		ue.Choices = config.Choices{
			Send100: coin(), Send180: coin(), Reliable180: coin(), EagerRinging: coin(), OfferInPRACK: coin(),
			HoldByUpdate: coin(), HoldInactive: coin(), VideoCapNeg: coin(), OctetAlign: coin(), TCP: !mostly(),
			RefreshByInvite: coin(),
			Answer:          []config.AnswerPlace{config.In183, config.In180, config.In200}[random.IntN(3)],
		}
		ue.Inactivity = 0 // it must not hide a call that only one side has
	}
}

func TestRandomActionsKeepTwoPhonesConsistent(t *testing.T) {
	verbs := []user.Verb{
		user.Dial, user.DialVideo, user.Accept, user.Accept, user.Accept, user.Reject, user.HangUp, user.Hold, user.Hold,
		user.Resume, user.Resume, user.AddVideo, user.AddVideo, user.RemoveVideo, user.SRVCC, user.SRVCCFailed,
	}
	pauses := []time.Duration{0, 3 * time.Millisecond, 12 * time.Millisecond, 160 * time.Millisecond, time.Second}
	for seed := range uint64(400) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := newWorld(t, seed)
			var impairment network.Impairment
			if seed%2 == 1 {
				impairment = network.Impairment{Loss: 0.1, Duplicate: 0.05, Reorder: 0.1}
			}
			phones := []*handset{w.attach(w.net.Host(addrA), randomPhone(w, "a")), w.attach(w.hostB(impairment), randomPhone(w, "b"))}
			random := w.loop.Rand("users")
			for range 40 {
				_ = phones[random.IntN(2)].Do(user.Action{Verb: verbs[random.IntN(len(verbs))]}) // many are impossible
				w.run(pauses[random.IntN(len(pauses))])
			}
			settle(w, phones)
			wantConsistent(t, w, phones[0], phones[1])
			for _, p := range phones {
				p.Close()
			}
			w.run(time.Second)
			if n := w.loop.Pending(); n > 0 {
				t.Errorf("%d timers outlive the phones", n)
			}
		})
	}
}

// settle accepts whatever is asked until neither phone has anything left to do.
func settle(w *world, phones []*handset) {
	busy := func(p *handset) bool {
		live := p.calls.Live()
		return len(p.queue) > 0 || len(live) == 0 && !p.calls.Empty() || p.calls.Any(func(c *call.Call) bool { return !c.Settled() })
	}
	for i := 0; i < 120 && (busy(phones[0]) || busy(phones[1])); i++ {
		for _, p := range phones {
			_ = p.try("accept")
		}
		w.run(time.Second)
	}
	if busy(phones[0]) || busy(phones[1]) {
		w.t.Fatalf("the phones never came to rest: %s", w.flow())
	}
}

func wantConsistent(t *testing.T, w *world, a, b *handset) {
	t.Helper()
	if len(a.calls.Live()) != len(b.calls.Live()) {
		t.Fatalf("the phones have different calls: %s\n%q\n%q", w.flow(), a.events, b.events)
	}
	for i, x := range a.calls.Live() {
		y := b.calls.Live()[i]
		for _, kind := range []sdp.Kind{sdp.Audio, sdp.Video} {
			ours, wePlay := x.Playing(kind)
			theirs, theyPlay := y.Playing(kind)
			theirs = theirs.Reverse()
			switch held := !x.Active() || !y.Active(); {
			case ours.Removed != theirs.Removed || wePlay == ours.Removed || theyPlay != wePlay:
				t.Errorf("%s is there for one phone only: %s", kind, w.flow())
			case ours.Removed:
			case ours.Direction != theirs.Direction || ours.Local.RTP != theirs.Local.RTP || ours.Remote.RTP != theirs.Remote.RTP ||
				ours.Remote.Format.PayloadType != theirs.Remote.Format.PayloadType || ours.RR != theirs.RR:
				t.Errorf("the phones disagree:\n%+v\n%+v\n%s", ours, theirs, w.flow())
			case held == (ours.Direction == "sendrecv"):
				t.Errorf("%s is %s although held is %v: %s", kind, ours.Direction, held, w.flow())
			}
		}
	}
}
