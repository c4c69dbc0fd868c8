package ss

import (
	"net/netip"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// Options say how one case is played.
type Options struct {
	// User has the user act on the UE. If it is nil, the UE is left to act by itself.
	User func(user.Action) error
	// Driven says that the UE acts only when User tells it to, so that acting before then is a fault.
	Driven bool
	// KeepChecks and KeepPackets put the passed checks, and every packet, into the trace.
	KeepChecks, KeepPackets bool
	// StopAfter ends the run as soon as the step with this ID has been judged.
	StopAfter string
	// Progress, if set, is told what the SS is waiting for.
	Progress func(text string)
	// Done gets the trace when the case is over.
	Done func(*trace.Trace)
}

type phase uint8

const (
	playing   phase = iota
	releasing       // the verdict stands, and what is still up is being taken down
	over
)

// Session is one case being played against one UE.
type Session struct {
	sim        *Simulator
	plan       *casefile.Plan
	options    Options
	config     *config.Config
	subscriber *config.Subscriber
	phase      phase
	start      time.Duration
	// overflowsBefore is what the SS had lost to overload when the UE came.
	overflowsBefore uint32

	sequence
	record

	exchange *rules.Exchange
	// peer is the UE's latest message, which tells where the UE is.
	peer transaction.Incoming
	// intent is the user's latest action that starts a registration or a call.
	intent user.Action

	registrar
	subscription *dialog
	call         *call

	// visit is what a session of Serve has besides.
	visit

	// extras are the messages outside the sequence: strays, their answers and the release.
	extras []*turn
	// timer ends whatever the session is waiting for.
	timer *clock.Timer
}

// Play starts a case against the only UE of the network: whatever arrives is taken to be from it.
// The Simulator's configuration must already hold the case's pre-test conditions.
func (sim *Simulator) Play(plan *casefile.Plan, options Options) *Session {
	sim.sole = sim.newSession(plan, options)
	return sim.sole
}

func (sim *Simulator) newSession(plan *casefile.Plan, options Options) *Session {
	s := &Session{
		sim: sim, plan: plan, options: options, start: sim.loop.Now(), overflowsBefore: sim.overflowsOfLate(),
		config: &sim.setup.Config, subscriber: &sim.setup.Config.Subscriber,
		exchange: rules.NewExchange(rules.Options{KeepChecks: options.KeepChecks}),
	}
	s.gruu = s.config.UE.GRUU
	s.layOutTurns()
	s.trace = &trace.Trace{
		ID: plan.File.ID, Title: plan.File.Title, Start: sim.loop.Epoch().Add(s.start),
		Parties: []trace.Party{trace.UE, trace.SS}, Preambles: plan.Preambles,
	}
	for _, defect := range plan.Defects {
		s.trace.Findings = append(s.trace.Findings, defect.Finding)
	}
	s.listed = sim.live.PushBack(s)
	s.timer = sim.loop.After(0, s.advance)
	return s
}

// Interrupt gives the case up as inconclusive, and releases its call. Done is called as usual.
func (s *Session) Interrupt(why string) {
	if s.phase == playing {
		s.note(why)
		s.trace.Notes = append(s.trace.Notes, why)
		s.abort()
	}
}

// Awaited is the first step that must still happen; nil once the case is over.
func (s *Session) Awaited() *casefile.Step {
	if s.phase != playing {
		return nil
	}
	return s.awaited().step
}

func (s *Session) now() time.Duration { return s.sim.loop.Now() - s.start }

// address is the SS's own, as the UE reaches it.
func (s *Session) address() netip.Addr { return s.sim.host.Source(s.peer.Source.Addr()) }

// after replaces whatever the session was waiting for.
func (s *Session) after(d time.Duration, f func()) {
	s.timer.Stop()
	s.timer = s.sim.loop.After(d, f)
}

// abort ends the sequence early, because the call cannot go on.
func (s *Session) abort() {
	if s.phase != playing {
		return
	}
	s.aborted, s.abortedInPreamble = true, s.section() == trace.Preamble
	s.beginRelease()
}

// stop frees all that the session holds.
func (s *Session) stop() {
	s.endCall()
	s.phase = over
	s.sim.forget(s)
	s.timer.Stop()
	s.end.stopTimer()
	for _, t := range slices.Concat(s.turns, s.extras) {
		t.stopTimer()
		if t.client != nil {
			t.client.Close()
		}
		if t.server != nil {
			t.server.Close()
		}
	}
}

func (s *Session) finish() {
	if s.phase == over {
		return
	}
	s.stop()
	s.reportNoSubscription()
	s.trace.Duration, s.trace.Verdict = s.now(), s.verdict()
	for _, p := range s.plan.Purposes {
		s.trace.Purposes = append(s.trace.Purposes, trace.Purpose{ID: p.ID, Text: p.Text, Verdict: s.purposeVerdict(p.ID)})
	}
	s.noteUnchecked()
	s.options.Done(s.trace)
	if s.sim.service != nil {
		s.sim.service.carryOn()
	}
}

func (s *Session) failed(side finding.Side) bool {
	return slices.ContainsFunc(s.trace.Findings, func(f finding.Finding) bool { return f.Side == side && f.Fails() })
}

func (s *Session) verdict() finding.Verdict {
	switch {
	case s.failed(finding.Case):
		return finding.Error
	case s.abortedInPreamble:
		return finding.Inconclusive
	case s.failed(finding.UE):
		return finding.Fail
	case s.aborted || s.undecided:
		return finding.Inconclusive
	}
	return finding.Pass
}

// purposeVerdict rests on the purpose's own steps. Media checks are ours, and count for the case alone.
func (s *Session) purposeVerdict(id string) finding.Verdict {
	verdict := finding.Inconclusive
	unfinished := s.failed(finding.Case)
	for _, t := range s.turns {
		switch {
		case !slices.Contains(t.step.Purposes, id):
		case t.failed && !s.failed(finding.Case):
			return finding.Fail
		case t.state == done:
			verdict = finding.Pass
		case t.owed:
			unfinished = true
		}
	}
	if unfinished {
		return finding.Inconclusive
	}
	return verdict
}
