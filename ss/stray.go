package ss

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// takeExtra records and judges a message from the UE that belongs to no step.
func (s *Session) takeExtra(trigger *turn, server *transaction.Server, in transaction.Incoming) *turn {
	t := &turn{trigger: trigger, server: server, message: in.Message, transport: in.Transport, state: done, at: s.now()}
	s.extras = append(s.extras, t)
	t.dialog = s.dialogOfReceived(t)
	s.judge(t, in)
	return t
}

// onStrayRequest answers a request that no step awaits. What a phone may do at any time draws no finding.
func (s *Session) onStrayRequest(server *transaction.Server, in transaction.Incoming) {
	m := in.Message
	if m.Method == sip.Ack {
		s.takeExtra(s.unacknowledged(m), nil, in)
		return
	}
	awaited := s.awaited()
	t := s.takeExtra(nil, server, in)
	if m.Method == sip.Register {
		s.onStrayRegister(awaited, t)
		return
	}
	if s.overtakesLastAck(awaited, t) {
		s.reply(t, 200)
		s.awaitOvertakenAck(awaited)
		return
	}
	status, allowed := s.strayAnswer(t)
	if s.phase == playing && !allowed {
		s.reportUnexpected(awaited, t)
	}
	s.reply(t, status)
	if status == 200 && (m.Method == sip.Bye || m.Method == sip.Cancel) && s.phase == playing {
		if awaited == &s.end {
			s.endWatch(awaited)
			return
		}
		s.abort()
	}
}

func (s *Session) strayAnswer(t *turn) (status int, allowed bool) {
	m := t.message
	_, hasSDP := m.SDP()
	inCall := t.dialog != nil && t.dialog != s.subscription
	switch m.Method {
	case sip.Options, "PUBLISH", "MESSAGE":
		return 200, true
	case sip.Subscribe:
		if m.To().Tag() == "" {
			return 489, true
		}
		return 200, true
	case sip.Invite:
		return 488, false
	}
	switch {
	case !inCall:
		return 481, false
	case m.Method == sip.Update && hasSDP:
		return 488, false
	case m.Method == sip.Bye: // once the case is through, a UE that acts by itself may be the one to hang up
		return 200, s.awaited() == &s.end && !s.options.Driven
	}
	return 200, m.Method == sip.Update // a session refresh (RFC 4028)
}

// unacknowledged finds the SS's final response that an ACK outside the sequence is for.
func (s *Session) unacknowledged(ack *sip.Message) *turn {
	return s.findTurn(func(t *turn) bool {
		return t.fromSS() && t.needsAck() && t.message.CSeq().Number == ack.CSeq().Number
	})
}

func (t *turn) needsAck() bool {
	return t.message != nil && t.message.Status >= 200 && t.trigger != nil && t.method() == sip.Invite && !t.settled
}

func (s *Session) findTurn(fits func(*turn) bool) *turn {
	for _, turns := range [][]*turn{s.turns, s.extras} {
		if i := slices.IndexFunc(turns, fits); i >= 0 {
			return turns[i]
		}
	}
	return nil
}

// onUnlistedResponse deals with a response that no pending step has.
func (s *Session) onUnlistedResponse(request *turn, in transaction.Incoming) {
	m := in.Message
	var expected *turn
	if s.phase == playing && !request.settled {
		expected = s.responseStep(request, isFinal)
	}
	repeated := s.findTurn(func(t *turn) bool { return t.trigger == request && t.message != nil && t.message.Status == m.Status })
	t := s.takeExtra(request, nil, in)
	received := s.current
	if m.IsReliable() && request.method() == sip.Invite {
		s.sendExtra(s.stock(0, sip.Prack), t)
	}
	if t.needsAck() {
		s.sendExtra(s.stock(0, sip.Ack), t)
	}
	switch s.current = received; {
	case expected == nil, m.Status == 100, m.Status < 200 && repeated != nil:
	case m.Status < 200:
		s.reportUnexpected(s.awaitedFromUE(expected), t)
	default:
		if due := s.awaitedFromUE(expected); due.trigger == request { // it came in place of a provisional response
			expected = due
		}
		f := sequenceFinding(expected, ruleResponse, fmt.Sprintf("the UE answered the %s with %d %s", request.step.Label(), m.Status, m.Reason))
		f.Expected, f.Actual, f.Line, f.Text = expected.step.Label(), m.Label(), m.FirstLine, m.StartLine
		// A correct UE gives these when it has missed a message.
		s.reportUnlessLost(expected, f, slices.Contains([]int{408, 481, 491, 500}, m.Status))
		s.abort()
	}
}

// onStrayResponse takes a response that matches no transaction. If the UE only spoiled what a transaction is known by,
// it is judged as the response that it was meant to be.
func (s *Session) onStrayResponse(in transaction.Incoming) {
	m := in.Message
	var best *turn
	bestScore := 1
	for _, t := range slices.Concat(s.turns, s.extras) {
		if score := likeness(t, m); score > bestScore {
			best, bestScore = t, score
		}
	}
	if best == nil || in.Late {
		s.takeExtra(nil, nil, in)
		s.advance()
		return
	}
	s.onResponse(best, in)
}

// likeness counts what a response shares with a request of the SS that is still open.
func likeness(t *turn, m *sip.Message) int {
	if t.client == nil || t.settled || t.message == nil {
		return 0
	}
	score := 0
	for _, same := range []bool{
		t.message.TopVia().Branch() == m.TopVia().Branch(), t.message.CallID() == m.CallID(),
		t.message.CSeq().Number == m.CSeq().Number, t.message.CSeq().Method == m.CSeq().Method,
	} {
		if same {
			score++
		}
	}
	return score
}

func (s *Session) onGarbage(g transaction.Garbage) {
	if s.peer.Source.IsValid() && g.Source.Addr() != s.peer.Source.Addr() {
		return
	}
	s.current = s.addEntry(trace.Entry{
		Kind: trace.Message, Label: "unreadable", From: trace.UE, To: trace.SS,
		Source: g.Source, Dest: g.Local, Transport: g.Transport, Raw: g.Raw,
	}, nil)
	f := rules.Unreadable(g.Raw, g.Err)
	f.Subject = "bytes from the UE"
	s.report(s.awaited(), f)
}

func (s *Session) reportUnexpected(awaited, t *turn) {
	f := sequenceFinding(awaited, ruleUnexpected, "the UE sent "+t.message.Label()+", which the case does not have here")
	f.Expected, f.Actual, f.Subject = describe(awaited), t.message.Label(), subject(t)
	if awaited == &s.end {
		f.Expected = "nothing more"
	}
	f.Line, f.Text = t.message.FirstLine, t.message.StartLine
	// A correct UE gives a call up when its own timers run out, and a pause starts late if the message before was lost.
	s.reportUnlessLost(awaited, f, t.method() == sip.Bye || t.method() == sip.Cancel || awaited.step.Kind == casefile.Pause)
}

// timeOut ends the case for want of a message, and says what came instead.
func (s *Session) timeOut(t *turn, when string) {
	var instead []string
	for _, e := range s.trace.Entries[min(s.waitingSince, len(s.trace.Entries)):] {
		label := e.Label
		if e.Retransmission {
			label += " again"
		}
		if e.From == trace.UE && !e.Lost && !slices.Contains(instead, label) {
			instead = append(instead, label)
		}
	}
	f := sequenceFinding(t, ruleTimeout, "no "+t.step.Label()+" came "+when+"; the UE sent nothing")
	f.Expected, f.Actual = t.step.Label(), "nothing"
	if len(instead) > 0 {
		f.Actual = strings.Join(instead, ", ")
		f.Message = "no " + t.step.Label() + " came " + when + "; instead the UE sent " + f.Actual
	}
	s.note("no " + t.step.Label())
	s.entry().Step = t.step.ID
	s.reportUnlessLost(t, f, true)
	s.abort()
}

// reportUnlessLost lowers a finding to a warning where a lossy network or an overloaded SS explains it. The case is then undecided.
func (s *Session) reportUnlessLost(t *turn, f finding.Finding, explained bool) {
	excuse := ""
	switch {
	case !explained:
	case s.sim.lossy():
		excuse = " (packet loss can explain this)"
	case s.overloaded():
		excuse = " (the SS was overloaded and lost datagrams, which can explain this)"
	}
	if excuse != "" {
		f.Rule.Level, f.Message, s.undecided = finding.Should, f.Message+excuse, true
	}
	s.report(t, f)
}

func sequenceFinding(t *turn, id, message string) finding.Finding {
	f := finding.Finding{Rule: t.step.Rule, Message: message}
	f.Rule.ID = id
	return f
}
