package ss

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/ss/internal/dispatch"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/session"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
	"github.com/imsloop/imsloop/ss/internal/vocabulary"
)

// Setup is how a Simulator stands on its network.
type Setup struct {
	Config config.Config
	// Port is the unprotected SIP port, for UDP and TCP; 0 for a free one.
	Port uint16
	// ProtectedPorts are the client and the server port of the security associations; 0 for free ones.
	ProtectedPorts [2]uint16
	// Impairment is what the network between the SS and the UE does to datagrams.
	Impairment network.Impairment
	// RealTime says that the loop follows the wall clock, so that times are less exact.
	RealTime bool
}

// Options say how a Simulator plays one case.
type Options struct {
	// User has the user act on the UE. If it is nil, the UE is left to act by itself.
	User func(user.Action) error
	// Driven says that the UE acts only when User tells it to, so that acting before then is a fault.
	Driven bool
	// KeepChecks and KeepPackets put the passed checks, and every packet, into the trace.
	KeepChecks, KeepPackets bool
	// StopAfter ends the run as soon as the step with this ID has been judged.
	StopAfter string
	// StopAt, if set, ends the run without a postamble once it is true of a finding.
	StopAt func(finding.Finding) bool
	// Progress, if set, is told what the SS is waiting for.
	Progress func(text string)
	// Done gets the trace when the case is over.
	Done func(*trace.Trace)
	// Repeats, if set, is true for as long as the run repeats, byte for byte, one that drew no finding.
	// Until then the messages are not judged again.
	Repeats func() bool
}

// Service says how Serve meets UEs that it knows nothing about.
type Service struct {
	// Calls is how often the case is played.
	Calls int
	// AssumeRegistered leaves out the registrations of the preamble, and the checks that rest on them.
	AssumeRegistered bool
	// UE, if set, is the Contact of a UE that the SS is to call without having heard from it. Its host is an IP address.
	UE sip.URI
	// Ask, if set, has a user act on the UE at an address, which is not valid before the UE has been heard from.
	// It must not block, and calls done later, on the loop.
	Ask func(action user.Action, ue netip.AddrPort, done func(error))
	// Patience is the time that a person gets for an action, on top of the SS's timeout.
	Patience time.Duration
	// Arrival, if set, is how long the SS waits for a UE to turn up. Then it gives up, and the verdict is inconclusive.
	Arrival time.Duration
	// Notice, if set, is told of what belongs to no call.
	Notice func(text string)
	// Finished is called after the last verdict.
	Finished func()
}

// Simulator is the SS on the event loop of a run, as this module's own commands use it. Its methods are called on the loop.
type Simulator struct {
	config config.Config
	node   pcscf.Node
	hss    *registrar.HSS
	clip   *media.Clip
	router dispatch.Router
}

// Attach opens the SS's ports on a host. Its arguments are internal to this module: other programs use Listen.
func Attach(loop *clock.Loop, host network.Host, setup Setup) (*Simulator, error) {
	sim := &Simulator{config: setup.Config}
	if file := setup.Config.SS.AudioFile; file != "" {
		var err error
		if sim.clip, err = media.ReadClip(file); err != nil {
			return nil, err
		}
	}
	var protected *ipsec.Host
	if setup.Config.ESP {
		var err error
		if protected, err = ipsec.Wrap(loop, host, "ss", ipsec.Options{Lenient: true}); err != nil {
			return nil, err
		}
		host = protected
	}
	node, router := &sim.node, &sim.router
	sim.hss, router.Node = registrar.NewHSS(&sim.config), node
	*node = pcscf.Node{
		Loop: loop, IPsec: protected, Host: network.Tap(host, loop, setup.Impairment, router.OnPacket), Random: loop.Rand("ss"),
		Lossy: setup.Impairment != network.Impairment{}, RealTime: setup.RealTime,
	}
	node.Layer = transaction.New(loop, node.Host, transaction.Options{
		Observe: router.OnEvent, OnRequest: router.OnRequest, OnStray: router.OnStrayResponse, OnGarbage: router.OnGarbage,
		Redirect: router.Redirect, ManualAck: true,
	})
	if err := node.Listen(pcscf.Ports{Unprotected: setup.Port, Client: setup.ProtectedPorts[0], Server: setup.ProtectedPorts[1]}); err != nil {
		node.Layer.Close()
		protected.Detach()
		return nil, fmt.Errorf("the SS cannot listen: %w", err)
	}
	return sim, nil
}

// Addr is where a UE finds the SS: its P-CSCF address.
func (sim *Simulator) Addr() netip.AddrPort {
	return netip.AddrPortFrom(sim.node.Host.Addr(), sim.node.Ports.Unprotected)
}

// Play starts a case against the only UE of the network: whatever arrives is taken to be from it.
// The Simulator's configuration must already hold the case's pre-test conditions.
func (sim *Simulator) Play(plan *casefile.Plan, options Options) *Session {
	return &Session{sim.router.Play(sim.sessionOptions(plan, options), options.Done)}
}

// Serve plays a case with each UE or call that comes, side by side, and hands each trace to options.Done.
// The Simulator's configuration must already hold the case's pre-test conditions.
func (sim *Simulator) Serve(plan *casefile.Plan, options Options, settings Service) error {
	shared := sim.sessionOptions(plan, options)
	shared.Policy.Foreign, shared.Judges.Tables = true, vocabulary.DecidedTables{}
	shared.User.Ask, shared.User.Patience = settings.Ask, settings.Patience
	return sim.router.Serve(shared, dispatch.Service{
		Calls: settings.Calls, AssumeRegistered: settings.AssumeRegistered, UE: settings.UE, Arrival: settings.Arrival,
		Notice: settings.Notice, Done: options.Done, Finished: settings.Finished,
	})
}

func (sim *Simulator) sessionOptions(plan *casefile.Plan, o Options) session.Options {
	return session.Options{
		Plan: plan, Config: &sim.config, Policy: uecontext.Policy{Driven: o.Driven}, Node: &sim.node, HSS: sim.hss, Clip: sim.clip,
		User: session.User{Do: o.User}, KeepChecks: o.KeepChecks, KeepPackets: o.KeepPackets,
		StopAfter: o.StopAfter, StopAt: o.StopAt, Progress: o.Progress, Repeats: o.Repeats,
	}
}

// Snapshots copies the traces so far of at most n cases that are being played.
func (sim *Simulator) Snapshots(n int) []*trace.Trace { return sim.router.Snapshots(n) }

// Interrupt gives up every case that is being played, as Session.Interrupt does, and starts no more.
func (sim *Simulator) Interrupt(why string) { sim.router.Interrupt(why) }

// Close stops the SS at once, and closes its host. A session that is still playing gives no verdict.
func (sim *Simulator) Close() {
	sim.router.Stop()
	sim.node.Layer.Close()
	sim.node.Host.Close()
}

// Session is one case being played against one UE.
type Session struct{ playing *session.Session }

// Interrupt gives the case up as inconclusive, and releases its calls. Done is called as usual.
func (s *Session) Interrupt(why string) { s.playing.Interrupt(why) }

// Awaited is the first step that must still happen; nil once the case is over.
func (s *Session) Awaited() *casefile.Step {
	if !s.playing.Playing() {
		return nil
	}
	return s.playing.UE.Sequence.Due().Step
}

// Vocabulary lists the facts, placeholders and named tests that case files may use.
func Vocabulary() *table.Vocabulary { return vocabulary.Words() }

// StaticConditions returns a judge of the conditions in one step before any run, with form as its message; form is nil for any other step.
// What only a run can tell is unknown to it.
func StaticConditions(plan *casefile.Plan, cfg *config.Config, step *casefile.Step, form *casefile.Form) table.Judge {
	return vocabulary.Static(plan, cfg, step, form)
}

// Foresee is StaticConditions.
//
// Deprecated: use StaticConditions.
func Foresee(plan *casefile.Plan, cfg *config.Config, step *casefile.Step, form *casefile.Form) table.Judge {
	return StaticConditions(plan, cfg, step, form)
}
