// Package session plays one case against one UE. It keeps the time, and has the other parts act in turn:
// the sequencer says what is due, the sender sends, the judge judges, and the record writes it all down.
package session

import (
	"strconv"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/judge"
	"github.com/imsloop/imsloop/ss/internal/mediawatch"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
	"github.com/imsloop/imsloop/ss/internal/record"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sender"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
)

// Options are what all sessions of one run have in common.
type Options struct {
	Plan   *casefile.Plan
	Config *config.Config
	Policy uecontext.Policy
	Node   *pcscf.Node
	HSS    *registrar.HSS
	Clip   *media.Clip
	User   User

	KeepChecks, KeepPackets bool
	// StopAfter ends the run as soon as the step with this ID has been judged, and StopAt once it says so of a finding.
	StopAfter string
	StopAt    func(finding.Finding) bool
	// Progress, if set, is told what the SS is waiting for.
	Progress func(text string)
	// Repeats, if set, says whether the run so far is one that has been judged before.
	Repeats func() bool

	Judges  judge.Shared
	senders sender.Shared
}

// Owner brings a session its messages and packets.
type Owner interface {
	// Sending says that what the transaction layer sends now is the session's, or no longer is.
	Sending(bool)
	// BindMedia says that a pair of ports is the session's, or no longer is.
	BindMedia(rtpPort uint16, taken bool)
	// Finished gets the trace.
	Finished(*trace.Trace)
}

// Session is one case being played against one UE.
type Session struct {
	UE     *uecontext.Context
	Record *record.Record

	options *Options
	owner   Owner
	judge   *judge.Judge
	sender  sender.Sender
	esp     *espWatch
	// timer ends whatever the session is waiting for, and timed is the step that it runs for.
	timer *clock.Timer
	timed *sequencer.StepRun
	// vacant marks a session that waits for a UE to turn up.
	vacant bool
	// awaitsSubscription marks one that is through its steps, and gives the reg subscription a last while.
	awaitsSubscription bool
}

// parts are made in one piece, since each message of a busy SS finds them gone from the processor's caches.
type parts struct {
	session   Session
	ue        uecontext.Context
	flow      pcscf.Flow
	sequence  sequencer.Sequence
	dialogs   dialog.Table
	record    record.Record
	judge     judge.Judge
	registrar registrar.Registrar
}

// New starts a session on the loop's next turn. A vacant one goes no further than the user's first steps until Admit.
func New(options *Options, owner Owner, vacant bool) *Session {
	c, p := options.Config, &parts{}
	s, flow := &p.session, &p.flow
	*s = Session{UE: &p.ue, Record: &p.record, options: options, owner: owner, judge: &p.judge, vacant: vacant}
	p.ue = uecontext.Context{
		Plan: options.Plan, Config: c, Policy: options.Policy, Flow: flow, Sequence: &p.sequence, Registrar: &p.registrar, Dialogs: &p.dialogs,
	}
	p.flow, p.registrar = options.Node.NewFlow(), registrar.New(c, options.HSS, options.Node)
	p.sequence = sequencer.New(options.Plan, options.Policy.Driven, observer{s})
	p.dialogs = dialog.NewTable(&c.SS, flow, mediawatch.Settings{
		Play: c.SS.Media, Judge: !options.Plan.Reading.OwnChecks, Clip: options.Clip, Bind: owner.BindMedia,
	})
	p.record = record.New(s.UE, record.Options{KeepChecks: options.KeepChecks, KeepPackets: options.KeepPackets, Full: s.overflow})
	if options.StopAt != nil {
		s.Record.Found = func(f finding.Finding) {
			if options.StopAt(f) {
				flow.Loop.After(0, s.cutShort)
			}
		}
	}
	p.judge = judge.New(s.UE, s.Record, &options.Judges)
	s.judge.Repeats = options.Repeats
	if flow.IPsec != nil {
		s.esp = &espWatch{Session: s}
		s.judge.Protection = s.esp
	}
	s.sender = sender.Sender{UE: s.UE, Record: s.Record, Judge: s.judge, Tables: options.Judges.Tables, Shared: &options.senders, UAC: uac{s}, Sending: owner.Sending}
	s.timer = flow.Loop.After(0, s.advance)
	return s
}

// Playing reports whether the verdict is still open.
func (s *Session) Playing() bool { return s.UE.Sequence.Phase == sequencer.Playing }

// Over reports whether the session has let go of everything.
func (s *Session) Over() bool { return s.UE.Sequence.Phase == sequencer.Over }

// Vacant reports whether the session still waits for its UE.
func (s *Session) Vacant() bool { return s.vacant && s.Playing() }

// Admit gives a vacant session its UE. opening is the step of the message that has come; nil if the SS is to begin.
func (s *Session) Admit(first transaction.Incoming, opening *casefile.Step) {
	s.vacant = false
	s.UE.Flow.Open(first)
	s.Record.Trace.Title += " (UE at " + first.Source.String() + ")"
	if first.Message != nil {
		s.UE.Registrar.Identify(first.Message)
	}
	if opening == nil {
		s.after(0, s.advance)
		return
	}
	// Whatever the user had to do to bring the UE here is done.
	s.timer.Stop()
	s.UE.Sequence.Review()
	s.overtake(s.UE.Sequence.Steps[opening.Index])
	s.UE.Sequence.Review()
}

// OnEvent puts each SIP message on the ladder, before it is handled.
func (s *Session) OnEvent(e transaction.Event) {
	if e.Sent {
		s.sender.OnEvent(e)
		return
	}
	s.Record.Message(e, nil)
}

// OnPacket takes a packet that the SS's host has sent or received.
func (s *Session) OnPacket(p network.Packet) {
	p.At -= s.UE.Flow.Start
	s.Record.Packet(p)
	if p.Transport != network.UDP {
		return
	}
	for _, c := range s.UE.Dialogs.Calls {
		if c.Live() && c.Media.Carries(p) {
			c.Media.Packet(p)
		}
	}
}

// Interrupt gives the case up as inconclusive, and releases its calls.
func (s *Session) Interrupt(why string) {
	if s.Playing() {
		s.Record.Note(why)
		s.Record.Remark(why)
		s.abort()
	}
}

func (s *Session) overflow() {
	s.UE.Flow.Loop.After(0, func() {
		s.Interrupt("the run reached the limit of " + strconv.Itoa(record.MaxEntries) + " messages")
		s.finish()
	})
}

// after replaces whatever the session was waiting for.
func (s *Session) after(d time.Duration, f func()) {
	s.timer.Stop()
	s.timer = s.UE.Flow.Loop.After(d, f)
}

// abort ends the sequence early, because the case cannot go on.
func (s *Session) abort() {
	if s.Playing() {
		s.UE.Sequence.AbortedIn = s.UE.Sequence.Section(nil)
		postamble{s}.begin()
	}
}

// cutShort ends the session at once, without a postamble.
func (s *Session) cutShort() {
	if s.Playing() {
		s.UE.Sequence.AbortedIn = trace.Body
	}
	s.finish()
}

// Stop frees all that the session holds, and gives no verdict.
func (s *Session) Stop() {
	for _, c := range s.UE.Dialogs.Calls {
		s.Record.EndCall(c)
	}
	s.timer.Stop()
	s.esp.close()
	s.UE.Sequence.Close()
}

func (s *Session) finish() {
	if s.Over() {
		return
	}
	s.Stop()
	s.reportNoSubscription()
	s.owner.Finished(s.Record.Close())
}

// reportNoSubscription leaves a case undecided whose preamble was never completed.
func (s *Session) reportNoSubscription() {
	if r := s.UE.Sequence.LeftAside(); r != nil {
		s.Record.Note("no " + r.Step.Label())
		s.Record.ReportUndecided(r, sequenceFinding(r, ruleMissing,
			"the UE never sent "+r.Step.Label()+"; the case went on without the subscription to the reg event"))
	}
}
