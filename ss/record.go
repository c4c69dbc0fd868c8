package ss

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// The IDs of the rules that the SS applies itself. Those of rows come from the rows, and the general rules have their own.
const (
	ruleTimeout      = "sequence.timeout"
	ruleUnexpected   = "sequence.unexpected"
	ruleResponse     = "sequence.response"
	ruleMissing      = "sequence.missing"
	ruleOrder        = "sequence.order"
	ruleTooEarly     = "sequence.too-early"
	ruleSDPPresent   = "sdp.present"
	ruleUnbuildable  = "case.unbuildable"
	ruleMediaAddress = "case.media-address"
	ruleUserAction   = "case.user-action"
)

// maxEntries bounds the trace of a UE that floods the SS.
const maxEntries = 20_000

// record is the trace as it grows.
type record struct {
	trace *trace.Trace
	state *trace.State
	// current is the entry of the message being handled, and waitingSince the first since the SS began to wait.
	current, waitingSince int
	// sending is the turn whose message is on its way through the transaction layer.
	sending   *turn
	unchecked []unchecked

	aborted, abortedInPreamble bool
	undecided                  bool // packet loss or overload kept something from being judged
}

// unchecked is a row that was passed over for want of a value.
type unchecked struct {
	turn *turn
	row  *table.Row
}

func (s *Session) entry() *trace.Entry { return &s.trace.Entries[s.current] }

func sectionOf(t *turn) trace.Section {
	if t.step.Preamble {
		return trace.Preamble
	}
	return trace.Body
}

// section is the part of the case that the run is in.
func (s *Session) section() trace.Section {
	if s.phase != playing {
		return trace.Postamble
	}
	return sectionOf(s.awaited())
}

func (s *Session) addEntry(e trace.Entry, t *turn) int {
	e.At, e.State = s.now(), s.state
	if t != nil && t.inSequence() {
		e.Section, e.Step, e.Why = sectionOf(t), t.step.ID, t.step.Why
	} else {
		e.Section = s.section()
	}
	if s.trace.Entries == nil {
		s.trace.Entries = make([]trace.Entry, 0, s.usualEntries())
	}
	if s.trace.Entries = append(s.trace.Entries, e); len(s.trace.Entries) == maxEntries {
		s.sim.loop.After(0, func() {
			s.Interrupt("the run reached the limit of " + strconv.Itoa(maxEntries) + " messages")
			s.finish()
		})
	}
	return len(s.trace.Entries) - 1
}

// usualEntries is one for each step that is to be played, and three for the last watch and the release.
func (s *Session) usualEntries() int {
	n := 3
	for _, t := range s.turns {
		if t.state != skipped {
			n++
		}
	}
	return n
}

func (s *Session) note(text string) {
	s.current = s.addEntry(trace.Entry{Kind: trace.Note, Label: text}, nil)
}

// onEvent puts each SIP message on the ladder, before it is handled.
func (s *Session) onEvent(e transaction.Event) {
	if e.Message == nil {
		return
	}
	entry := trace.Entry{
		Kind: trace.Message, Label: e.Message.Label(), From: trace.UE, To: trace.SS,
		Source: e.Source, Dest: e.Dest, Transport: e.Transport, Raw: e.Raw, Retransmission: e.Retransmission,
	}
	if e.Sent {
		entry.From, entry.To = trace.SS, trace.UE
	}
	if e.Retransmission {
		if !s.fellBackToUDP(e) {
			s.addCopy(entry)
		}
		return
	}
	s.current = s.addEntry(entry, s.sending)
	if e.Sent && s.sending != nil && s.sending.message == nil {
		s.sent(s.sending, e)
	}
}

// addCopy adds a retransmitted or lost message under the step of its original, if that is known.
func (s *Session) addCopy(e trace.Entry) {
	i := s.addEntry(e, nil)
	for _, earlier := range slices.Backward(s.trace.Entries[:i]) {
		if bytes.Equal(earlier.Raw, e.Raw) {
			added := &s.trace.Entries[i]
			added.Step, added.Retransmission = earlier.Step, true
			return
		}
	}
}

func (s *Session) onPacket(p network.Packet) {
	p.At -= s.start
	if s.options.KeepPackets {
		s.trace.Packets = append(s.trace.Packets, p)
	}
	if p.Transport != network.UDP {
		return
	}
	if s.call != nil && s.call.judge != nil {
		s.call.judge.Packet(p)
	}
	if p.Lost {
		s.onLost(p)
	}
}

// onLost shows a SIP message that the simulated network dropped. Nothing is judged by it: the SS has not seen it.
func (s *Session) onLost(p network.Packet) {
	m, err := sip.Parse(p.Payload)
	if err != nil {
		return
	}
	if last := len(s.trace.Entries) - 1; last >= 0 && s.trace.Entries[last].From == trace.SS && bytes.Equal(s.trace.Entries[last].Raw, p.Payload) {
		s.trace.Entries[last].Lost = true
		return
	}
	s.addCopy(trace.Entry{
		Kind: trace.Message, Label: m.Label(), From: trace.UE, To: trace.SS,
		Source: p.From, Dest: p.To, Transport: p.Transport, Raw: p.Payload, Lost: true,
	})
}

// report records a finding against the UE at a turn. One outside the sequence counts at the step being awaited.
func (s *Session) report(t *turn, f finding.Finding) {
	if s.phase != playing && s.aborted {
		return // the call is already broken, and how it ends says nothing new
	}
	f.Side = finding.UE
	s.place(t, f)
}

// reportDefect records a finding against the case. Once the UE has failed, the SS builds on what the UE got wrong,
// so that what follows says nothing about the case.
func (s *Session) reportDefect(t *turn, f finding.Finding) {
	if s.failed(finding.UE) && !s.plan.Reading.OwnChecks || s.aborted || !t.inSequence() {
		return
	}
	// The same goes for a value that the UE was only warned of, and that the SS has copied.
	if !f.Fails() && slices.ContainsFunc(s.trace.Findings, func(g finding.Finding) bool { return g.Side == finding.UE && g.Rule.ID == f.Rule.ID }) {
		return
	}
	// A later description inherits the wrong lines of an earlier one.
	if f.Text != "" && f.At == t.step.At && slices.ContainsFunc(s.trace.Findings, func(g finding.Finding) bool {
		return g.Rule.ID == f.Rule.ID && g.Text == f.Text && g.Side == finding.Case && g.Expected == f.Expected
	}) {
		return
	}
	f.Side = finding.Case
	s.place(t, f)
}

func (s *Session) place(t *turn, f finding.Finding) {
	if f.Subject == "" {
		f.Subject = subject(t)
	}
	if f.Line > 0 && f.Text == "" && t.message != nil {
		f.Text = t.message.LineText(f.Line)
	}
	if !t.inSequence() {
		t = s.awaited()
	}
	f.Step, f.Preamble, f.Purpose = t.step.ID, t.step.Preamble, strings.Join(t.step.Purposes, ", ")
	f.At = cmp.Or(f.At, t.step.At)
	t.failed = t.failed || f.Fails() && f.Side == finding.UE
	s.trace.Findings = append(s.trace.Findings, f)
	if len(s.trace.Entries) > 0 {
		s.entry().Findings = append(s.entry().Findings, f)
	}
}

func subject(t *turn) string {
	sender := " from the UE"
	if t.fromSS() {
		sender = " from the SS"
	}
	switch {
	case t.message != nil && t.message.IsRequest():
		return t.message.Method + sender
	case t.message != nil:
		return strconv.Itoa(t.message.Status) + " " + t.message.Reason + sender
	case t.step.Kind == casefile.Send || t.step.Kind == casefile.Receive:
		return t.step.Label() + sender
	}
	return t.step.Label()
}

// noteUnchecked lists the rows that the run had no way to apply, apart from those that only lack an earlier message.
func (s *Session) noteUnchecked() {
	why := "for want of a value"
	if s.normal.assumed {
		why = "since the registration was not seen"
	}
	note := append(append(make([]byte, 0, 512), "not checked, "...), why...)
	add := func(parts ...string) {
		for _, part := range parts {
			note = append(note, part...)
		}
	}
	var last *turn
	separator := ": "
	for i, u := range s.unchecked {
		same := func(other unchecked) bool { return other.turn == u.turn && other.row.Rule.ID == u.row.Rule.ID }
		switch {
		case u.row.Rule.ID == "header.cseq.number" || slices.ContainsFunc(s.unchecked[:i], same):
		case u.turn == last:
			add(", ", u.row.Rule.ID)
		default:
			add(separator, "step ", u.turn.step.ID, ": ", u.row.Rule.ID)
			last, separator = u.turn, "; "
		}
	}
	if last == nil {
		return
	}
	if s.sim.uncheckedNote != string(note) {
		s.sim.uncheckedNote = string(note)
	}
	s.trace.Notes = append(s.trace.Notes, s.sim.uncheckedNote)
}

// updateState gives the current entry, and those after it, a new state if anything changed.
func (s *Session) updateState(streamsChanged bool) {
	next := trace.State{Registration: s.registrationState(), Dialog: "none"}
	if s.call != nil {
		next.Dialog, next.Streams = s.call.state, s.call.agreed
	}
	if s.state == nil || streamsChanged || next.Registration != s.state.Registration || next.Dialog != s.state.Dialog {
		s.state = new(next)
		s.entry().State = s.state
	}
}
