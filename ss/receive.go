package ss

import (
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

func (s *Session) onRequest(server *transaction.Server, in transaction.Incoming) {
	s.peer = in
	var t *turn
	if s.phase == playing && !s.asksToResynchronise(in.Message) {
		t = s.stepFor(in.Message)
	}
	if t == nil {
		s.onStrayRequest(server, in)
	} else {
		if in.Message.Method != sip.Ack {
			t.server = server
		}
		s.take(t, in)
	}
	s.advance()
}

// onResponse takes a response to one of the SS's requests.
func (s *Session) onResponse(request *turn, in transaction.Incoming) {
	if s.phase == over {
		return
	}
	var t *turn
	if s.phase == playing && !request.settled {
		t = s.responseStep(request, func(f casefile.Form) bool { return f.Status == in.Message.Status })
	}
	if t == nil {
		s.onUnlistedResponse(request, in)
	} else {
		s.take(t, in)
	}
	s.advance()
}

// onFailure ends the case when a request that a step awaits the answer to has timed out or could not be sent.
func (s *Session) onFailure(request *turn, err error) {
	if s.phase == over || request.settled {
		return
	}
	request.settled = true
	if t := s.responseStep(request, isFinal); s.phase == playing && t != nil && !t.step.Optional {
		s.timeOut(s.awaitedFromUE(t), "("+err.Error()+")")
	}
	s.advance()
}

func isFinal(f casefile.Form) bool { return f.Status >= 200 }

// awaitedFromUE is the message that the sequence is stuck at, or else t.
func (s *Session) awaitedFromUE(t *turn) *turn {
	if awaited := s.awaited(); awaited.step.Kind == casefile.Receive {
		return awaited
	}
	return t
}

// take plays a step with the message that came for it.
func (s *Session) take(t *turn, in transaction.Incoming) {
	obstacle := s.obstacle(t)
	s.overtake(t)
	m := in.Message
	t.message, t.transport, t.state, t.at = m, in.Transport, done, s.now()
	t.form = &t.step.Forms[slices.IndexFunc(t.step.Forms, func(f casefile.Form) bool {
		return f.Status == m.Status && (f.Status != 0 || f.Method == m.Method)
	})]
	t.dialog = s.dialogOfReceived(t)
	entry := s.entry()
	entry.Step, entry.Why, entry.Section = t.step.ID, t.step.Why, sectionOf(t)
	if obstacle != nil {
		s.report(t, sequenceFinding(t, ruleOrder, m.Label()+" came before "+describe(obstacle)))
	}
	s.checkTiming(t)
	if m.Status >= 200 {
		s.closeProvisionals(t)
	}
	s.judge(t, in)
	if t.step.ID == s.options.StopAfter && t.step.ID != "" {
		s.aborted = true
		s.finish()
	}
}

func (s *Session) checkTiming(t *turn) {
	if t.step.NotBefore == 0 {
		return
	}
	var last time.Duration
	for _, earlier := range s.turns[:t.step.Index] {
		if earlier.state == done && earlier.fromSS() {
			last = max(last, earlier.at)
		}
	}
	if waited := t.at - last; waited < t.step.NotBefore {
		f := sequenceFinding(t, ruleTooEarly, t.message.Label()+" came too early")
		f.Expected, f.Actual = "at least "+t.step.NotBefore.String()+" after the SS's last message", waited.Round(time.Millisecond).String()
		s.report(t, f)
	}
}

// closeProvisionals gives up the provisional responses that a final one has made impossible.
func (s *Session) closeProvisionals(final *turn) {
	for _, t := range s.turns {
		if t.state != pending || t.trigger != final.trigger || !t.step.IsProvisional() {
			continue
		}
		// A network that is set to lose datagrams loses these all the time, so that is not worth a warning.
		if t.state = skipped; t.owed && !s.sim.lossy() {
			s.reportUnlessLost(t, sequenceFinding(t, ruleMissing, "the UE sent its final response without "+t.step.Label()), true)
		}
	}
}

// judge applies the step's tables, if there is a step, and the general rules to a message from the UE.
func (s *Session) judge(t *turn, in transaction.Incoming) {
	if t.message.Method == sip.Register {
		s.adaptToGRUU(t)
		s.authenticate(t)
	}
	seen := s.observe(t)
	if t.step != nil && !s.isSetUpDifferently(t) {
		s.checkTables(t, seen)
	}
	protection, before := s.protectionFindings(t, in), s.agreedStreams()
	s.learn(t, seen)
	if s.plan.Reading.OwnChecks {
		return
	}
	s.entry().Checks = append(s.entry().Checks, seen.Checks...)
	for _, f := range slices.Concat(protection, s.effectFindings(t, seen, before), seen.Findings) {
		s.report(t, f)
	}
}

// observe shows a message to the general rules.
func (s *Session) observe(t *turn) rules.Observation {
	from := rules.A
	if t.fromSS() {
		from = rules.B
	}
	seen := s.exchange.Observe(t.message, from, t.transport)
	s.entry().SDP = seen.Role
	return seen
}

func (s *Session) checkTables(t *turn, seen rules.Observation) {
	sc := s.scopeOf(t)
	results := sc.headers().Check(t.message, sc, s.options.KeepChecks, s.sim.results[:0])
	if t.step.SDP != nil && t.step.SDPIf.Decide(sc) == table.True {
		present := table.Result{Row: sdpPresenceRow(t.step), Wanted: "a session description"}
		if seen.SDP == nil {
			present.Problem, present.Actual = "the message has no SDP", "nothing"
			results = append(results, present)
		} else {
			if t.step.SDPIf == nil || !slices.Contains(t.step.SDPIf.Terms(), table.Term{Name: "sdp"}) {
				results = append(results, present)
			}
			results = t.step.SDP.Check(seen.SDP, sc, s.options.KeepChecks, results)
		}
	}
	for _, r := range results {
		s.recordResult(t, r)
	}
	s.sim.results = results
}

// sdpPresenceRow stands for the SDP table as a whole.
func sdpPresenceRow(step *casefile.Step) *table.Row {
	row := &table.Row{Text: "Body application/sdp: (present)", At: step.At, Rule: step.Rule}
	// Any row implies a description, so the first that can fail the UE speaks for them all.
	if rows := step.SDP.Rows; len(rows) > 0 {
		row.Rule = rows[max(slices.IndexFunc(rows, func(r *table.SDPRow) bool { return r.Rule.Level == finding.Shall }), 0)].Rule
	}
	row.Rule.ID = ruleSDPPresent
	return row
}

func (s *Session) recordResult(t *turn, r table.Result) {
	if r.Unknown {
		s.unchecked = append(s.unchecked, unchecked{t, r.Row})
		return
	}
	if s.options.KeepChecks {
		s.entry().Checks = append(s.entry().Checks,
			finding.Check{Rule: r.Row.Rule, Line: r.Line, Wanted: r.Wanted, Passed: r.Problem == "", At: r.Row.At})
	}
	if r.Problem != "" {
		s.report(t, finding.Finding{Rule: r.Row.Rule, Message: r.Problem, Expected: r.Wanted, Actual: r.Actual, Line: r.Line, At: r.Row.At})
	}
}

// describe names a step in a sentence.
func describe(t *turn) string {
	what := t.step.Label()
	switch t.step.Kind {
	case casefile.Send:
		what = "the SS's " + what
	case casefile.User:
		what = "the user's " + what
	case casefile.Watch, casefile.Pause:
		what = "the end of the wait"
	default:
	}
	if t.step.ID == "" {
		return what
	}
	return fmt.Sprintf("%s (step %s)", what, t.step.ID)
}
