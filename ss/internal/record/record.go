// Package record is the trace of one session as it grows: the ladder, the findings, and at the end the verdict.
package record

import (
	"bytes"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
)

// MaxEntries bounds the trace of a UE that floods the SS.
const MaxEntries = 20_000

// Options say what a record keeps, and whom it tells.
type Options struct {
	// KeepChecks and KeepPackets put the passed checks, and every packet, into the trace.
	KeepChecks, KeepPackets bool
	// Full is called when the ladder reaches MaxEntries. Found, which may be nil, is told of each finding.
	Full  func()
	Found func(finding.Finding)
}

// Record writes one trace.
type Record struct {
	Options
	Trace *trace.Trace

	ue    *uecontext.Context
	state *trace.State
	// current is the entry of the message being handled, and prompt the one at which the SS last gave the UE cause to send.
	current, prompt int
	unchecked       []unchecked
	watches         []watch
	suspicion       *suspicion
	undecided       bool // something that the case needs was kept from being judged
}

// New starts the trace of a case with the defects that were found without playing it.
func New(ue *uecontext.Context, options Options) Record {
	plan := ue.Plan
	t := &trace.Trace{
		ID: plan.File.ID, Title: plan.File.Title, Start: ue.Flow.Loop.Epoch().Add(ue.Flow.Start),
		Parties: []trace.Party{trace.UE, trace.SS}, Preambles: plan.Preambles, Waived: trace.NewWaivers(ue.Config.Waive),
	}
	for _, defect := range plan.Defects {
		t.Findings = append(t.Findings, defect.Finding)
	}
	return Record{Options: options, Trace: t, ue: ue}
}

// Entry is the row of the message being handled.
func (rec *Record) Entry() *trace.Entry { return &rec.Trace.Entries[rec.current] }

// Return makes a message's row the one being handled again.
func (rec *Record) Return(r *sequencer.StepRun) { rec.current = r.Entry }

// RoleOf is the part that a step's message has in offer and answer.
func (rec *Record) RoleOf(r *sequencer.StepRun) trace.SDPRole { return rec.Trace.Entries[r.Entry].SDP }

// add appends a row. r is nil, or outside the sequence, for one that belongs to no step.
func (rec *Record) add(e trace.Entry, r *sequencer.StepRun) int {
	t := rec.Trace
	e.At, e.State, e.Section = rec.ue.Flow.Now(), rec.state, rec.ue.Sequence.Section(r)
	if t.Entries == nil {
		t.Entries = make([]trace.Entry, 0, rec.usualEntries())
	}
	if t.Entries = append(t.Entries, e); len(t.Entries) == MaxEntries {
		rec.Full()
	}
	index := len(t.Entries) - 1
	if r != nil {
		rec.assign(index, r)
	}
	return index
}

// usualEntries is one for each step that is to be played, and three for the last watch and the release.
func (rec *Record) usualEntries() int {
	n := 3
	for _, r := range rec.ue.Sequence.Steps {
		if r.State != sequencer.Skipped {
			n++
		}
	}
	return n
}

// Assign says which step the message being handled has turned out to be.
func (rec *Record) Assign(r *sequencer.StepRun) { rec.assign(rec.current, r) }

func (rec *Record) assign(index int, r *sequencer.StepRun) {
	e := &rec.Trace.Entries[index]
	if r.Entry = index; r.InSequence() {
		e.Section, e.Step, e.Why, e.Call = rec.ue.Sequence.Section(r), r.Step.ID, r.Step.Why, r.Step.Call
		if e.From != trace.UE && e.Kind != trace.Skipped {
			rec.prompt = index
		}
	}
	if r.Dialog != nil && r.Dialog.Call != nil {
		e.Call = r.Dialog.Call.Name
	}
	if len(rec.ue.Plan.Calls) < 2 {
		e.Call = ""
	}
}

// Note puts a remark on the ladder. What is found next is shown beside it.
func (rec *Record) Note(text string) {
	rec.current = rec.add(trace.Entry{Kind: trace.Note, Label: text}, nil)
}

// Remark adds to the limits that the report lists for this run.
func (rec *Record) Remark(text string) {
	if !slices.Contains(rec.Trace.Notes, text) {
		rec.Trace.Notes = append(rec.Trace.Notes, text)
	}
}

// Action puts a user's step on the ladder.
func (rec *Record) Action(r *sequencer.StepRun) {
	rec.add(trace.Entry{Kind: trace.Action, Label: r.Step.Label()}, r)
}

// Wait puts a watch or a pause on the ladder.
func (rec *Record) Wait(r *sequencer.StepRun, label string, lasts time.Duration) {
	rec.add(trace.Entry{Kind: trace.Watch, Label: label, Lasts: lasts}, r)
}

// Waited says that a watch or a pause is over.
func (rec *Record) Waited(r *sequencer.StepRun) {
	e := &rec.Trace.Entries[r.Entry]
	e.Lasts = rec.ue.Flow.Now() - e.At
}

// Skipped puts a step that is not played on the ladder, with the reason.
func (rec *Record) Skipped(r *sequencer.StepRun, why string) {
	rec.add(trace.Entry{Kind: trace.Skipped, Label: r.Step.Label() + ": " + why}, r)
}

// Message puts a SIP message on the ladder, before it is handled. sending is its step, if the SS is sending that now.
func (rec *Record) Message(e transaction.Event, sending *sequencer.StepRun) {
	entry := trace.Entry{
		Kind: trace.Message, Label: e.Message.Label(), From: trace.UE, To: trace.SS,
		Source: e.Source, Dest: e.Dest, Transport: e.Transport, Raw: e.Raw, Retransmission: e.Retransmission,
	}
	if e.Sent {
		entry.From, entry.To = trace.SS, trace.UE
	}
	if e.Retransmission {
		rec.addCopy(entry)
		return
	}
	rec.current = rec.add(entry, sending)
}

// Unreadable puts bytes that are no SIP message on the ladder.
func (rec *Record) Unreadable(g transaction.Garbage) {
	rec.current = rec.add(trace.Entry{
		Kind: trace.Message, Label: "unreadable", From: trace.UE, To: trace.SS,
		Source: g.Source, Dest: g.Local, Transport: g.Transport, Raw: g.Raw,
	}, nil)
}

// addCopy adds a retransmitted or lost message under the step of its original, if that is known.
func (rec *Record) addCopy(e trace.Entry) {
	i := rec.add(e, nil)
	for _, earlier := range slices.Backward(rec.Trace.Entries[:i]) {
		if bytes.Equal(earlier.Raw, e.Raw) {
			added := &rec.Trace.Entries[i]
			added.Step, added.Call, added.Retransmission = earlier.Step, earlier.Call, true
			return
		}
	}
}

// Replace puts a message in the place of one that never left.
func (rec *Record) Replace(unsent []byte, e transaction.Event) {
	t := rec.Trace
	for i := range t.Entries {
		if entry := &t.Entries[i]; bytes.Equal(entry.Raw, unsent) {
			entry.Raw, entry.Transport = e.Raw, e.Transport
		}
	}
	t.Packets = slices.DeleteFunc(t.Packets, func(p network.Packet) bool { return bytes.Equal(p.Payload, unsent) })
}

// Packet keeps a packet, if that was asked for. Its time counts from the session's start.
func (rec *Record) Packet(p network.Packet) {
	if rec.KeepPackets && !rec.ue.Flow.IPsec.Carries(p) {
		rec.Trace.Packets = append(rec.Trace.Packets, p)
	}
	if p.Lost && p.Transport == network.UDP {
		rec.lost(p)
	}
}

// WirePacket keeps a packet of the security associations as it was on the wire. Its time is the loop's.
func (rec *Record) WirePacket(p network.Packet) {
	if p.At -= rec.ue.Flow.Start; rec.KeepPackets {
		rec.Trace.Packets = append(rec.Trace.Packets, p)
	}
}

// lost shows a SIP message that the simulated network dropped. Nothing is judged by it: the SS has not seen it.
func (rec *Record) lost(p network.Packet) {
	m, err := sip.Parse(p.Payload)
	if err != nil {
		return
	}
	entries := rec.Trace.Entries
	if last := len(entries) - 1; last >= 0 && entries[last].From == trace.SS && bytes.Equal(entries[last].Raw, p.Payload) {
		entries[last].Lost = true
		return
	}
	rec.addCopy(trace.Entry{
		Kind: trace.Message, Label: m.Label(), From: trace.UE, To: trace.SS,
		Source: p.From, Dest: p.To, Transport: p.Transport, Raw: p.Payload, Lost: true,
	})
}

// HeardSincePrompt names what came from the UE since the SS last gave it cause to send:
// each thing that no step took, once, and the last message that one did.
func (rec *Record) HeardSincePrompt() (strays []string, lastTaken string) {
	add := func(label string) {
		if !slices.Contains(strays, label) {
			strays = append(strays, label)
		}
	}
	var since time.Duration
	for i := rec.prompt; i < len(rec.Trace.Entries); i++ {
		e := &rec.Trace.Entries[i]
		if i == rec.prompt {
			since = e.At
		}
		switch {
		case e.From != trace.UE || e.Lost:
		case e.Retransmission:
			add(e.Label + " again")
		case slices.ContainsFunc(rec.ue.Sequence.Steps, func(r *sequencer.StepRun) bool { return r.Message != nil && r.Entry == i }):
			lastTaken = e.Label
		default:
			add(e.Label)
		}
	}
	for _, label := range rec.ue.Flow.UnclaimedSince(since) {
		add(label + " that matches nothing of this case")
	}
	return strays, lastTaken
}

// UpdateState gives the current entry, and those after it, a new state if anything changed. It shows the live call.
func (rec *Record) UpdateState(r *sequencer.StepRun, streamsChanged bool) {
	next := trace.State{Registration: rec.ue.Registrar.State(), Dialog: "none"}
	call := rec.ue.CallOf(r)
	if !call.Live() {
		call = rec.ue.Dialogs.Call("")
	}
	if call != nil {
		next.Dialog, next.Streams = call.Media.State(), call.Streams()
		if len(rec.ue.Plan.Calls) > 1 {
			next.Call = call.Name
		}
	}
	if old := rec.state; old == nil || streamsChanged || next.Registration != old.Registration || next.Dialog != old.Dialog ||
		len(rec.ue.Dialogs.Calls) > 1 {
		rec.state = new(next)
		rec.Entry().State = rec.state
	}
}
