// Package judge applies the tables of a step, its stated effect and the general rules to each message of a session.
// A breach in the UE's message is a finding against the UE; one in the SS's own is a defect of the case.
package judge

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/record"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
	"github.com/imsloop/imsloop/ss/internal/vocabulary"
)

const (
	ruleSDPPresent   = "sdp.present"
	ruleMediaAddress = "case.media-address"
)

// Protection applies ESP, and judges it.
type Protection interface {
	Challenged(response *sequencer.StepRun)
	Received(*sequencer.StepRun, transaction.Incoming)
}

// Judge follows the messages of one session.
type Judge struct {
	// Protection is nil unless ESP is applied.
	Protection Protection
	// Repeats, if set, says that the run so far is one that drew no finding. What changes no state is then left out.
	Repeats func() bool

	ue       *uecontext.Context
	record   *record.Record
	shared   *Shared
	exchange *rules.Exchange
}

// Shared is what the judges of one case have in common. They judge one message at a time.
type Shared struct {
	Tables       vocabulary.DecidedTables
	results      []table.Result
	descriptions rules.SoundDescriptions
}

// New starts with nothing seen.
func New(ue *uecontext.Context, rec *record.Record, shared *Shared) Judge {
	exchange := rules.NewExchange(rules.Options{KeepChecks: rec.KeepChecks, Descriptions: &shared.descriptions})
	return Judge{ue: ue, record: rec, shared: shared, exchange: exchange}
}

// Received judges a message from the UE, by its step's tables if it has a step, and makes it part of the state.
func (j *Judge) Received(r *sequencer.StepRun, in transaction.Incoming) {
	registration, judgeRows := j.ue.RegistrationOf(r), r.Step != nil
	if r.Message.Method == sip.Register {
		j.adaptToGRUU(r.Message)
		j.ue.Registrar.Authenticate(registration, r.Message)
		// The refusal will say so, and the rows that fail for the same cause would only bury that.
		judgeRows = judgeRows && (!j.ue.Policy.Foreign || !j.ue.Registrar.IsSetUpDifferently(registration, r.Message))
	}
	seen := j.observe(r)
	if r.Judged = judgeRows; judgeRows && !j.repeats() {
		j.checkTables(r, seen)
	}
	if j.Protection != nil {
		j.Protection.Received(r, in)
	}
	protection, before := j.ue.Registrar.ProtectionFindings(registration, in), j.ue.CallOf(r).Streams()
	j.learn(r, seen)
	if j.ue.Plan.Reading.OwnChecks {
		return
	}
	j.record.Entry().Checks = append(j.record.Entry().Checks, seen.Checks...)
	for _, f := range slices.Concat(protection, j.effectFindings(r, seen, before), seen.Findings) {
		j.record.Report(r, f)
	}
	j.judgeSpeech(r)
}

// Sent judges a message of the SS as it leaves, and makes it part of the state.
func (j *Judge) Sent(r *sequencer.StepRun) {
	seen, before := j.observe(r), j.ue.CallOf(r).Streams()
	j.learn(r, seen)
	if j.Protection != nil && r.Message.Status == 401 && r.Method() == sip.Register {
		j.Protection.Challenged(r)
	}
	for _, f := range slices.Concat(seen.Findings, j.effectFindings(r, seen, before), j.addressFindings(seen.SDP)) {
		f.At = cmp.Or(f.At, rowBehind(r, f.Line))
		j.record.ReportDefect(r, f)
	}
	j.judgeSpeech(r)
}

// Resent shows the general rules a request of the SS again, now that it leaves by another transport.
func (j *Judge) Resent(r *sequencer.StepRun) {
	j.exchange.ObserveSound(r.Message, rules.B, r.Transport)
}

func (j *Judge) repeats() bool { return j.Repeats != nil && j.Repeats() }

func (j *Judge) observe(r *sequencer.StepRun) rules.Observation {
	from := rules.A
	if r.FromSS() {
		from = rules.B
	}
	observe := j.exchange.Observe
	if j.repeats() || r.FromSS() && !r.InSequence() { // a default message is no part of the case, and draws no finding
		observe = j.exchange.ObserveSound
	}
	seen := observe(r.Message, from, r.Transport)
	j.record.Entry().SDP = seen.Role
	return seen
}

func (j *Judge) learn(r *sequencer.StepRun, seen rules.Observation) {
	j.ue.Learn(r, seen)
	if d := r.Dialog; d != nil && d.Call != nil && !d.Call.Live() {
		j.record.EndCall(d.Call)
	}
	j.record.UpdateState(r, seen.Streams != nil)
}

// adaptToGRUU gives no GRUU to a phone that does not ask for one, and demands none of it (RFC 5627 5.2).
func (j *Judge) adaptToGRUU(register *sip.Message) {
	if g := j.ue.Registrar; j.ue.Policy.Foreign && g.GRUU && g.Normal.Last == nil && !register.HasToken("Supported", "gruu") {
		g.GRUU = false
		j.record.Remark("the UE's REGISTER lacks Supported: gruu, so it was judged as a UE without GRUUs")
	}
}

func (j *Judge) checkTables(r *sequencer.StepRun, seen rules.Observation) {
	scope, step, all := vocabulary.NewScope(j.ue, r), r.Step, j.record.KeepChecks
	results := j.shared.Tables.Headers(scope).Check(r.Message, scope, all, j.shared.results[:0])
	if step.SDP != nil && step.SDPIf.Decide(scope) == table.True {
		const wanted = "a session description"
		if seen.SDP == nil {
			results = append(results, table.Result{Row: sdpPresenceRow(step), Wanted: wanted, Problem: "the message has no SDP", Actual: "nothing"})
		} else {
			if all && !step.SDPIf.Asks(func(t table.Term) bool { return t == table.Term{Name: "sdp"} }) {
				results = append(results, table.Result{Row: sdpPresenceRow(step), Wanted: wanted})
			}
			results = step.SDP.Check(seen.SDP, scope, all, results)
		}
	}
	j.shared.results = results
	j.record.Results(r, results, len(seen.Checks))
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

// addressFindings finds a description of the SS's that would have the UE send its media to itself.
func (j *Judge) addressFindings(d *sdp.Description) []finding.Finding {
	if d == nil {
		return nil
	}
	for _, l := range d.Lines {
		if l.Type != 'c' {
			continue
		}
		if addr, _ := sdp.ParseConnection(l.Value).Addr(); addr == j.ue.Flow.UE() && addr != j.ue.Flow.SS() {
			return []finding.Finding{{
				Rule:    finding.Rule{ID: ruleMediaAddress, Level: finding.Shall, Basis: finding.Derived, Source: "RFC 3264 5.1"},
				Message: "c= says where the sender receives media, and this is the UE's address",
				Line:    l.Number, Expected: j.ue.Flow.SS().String(), Actual: addr.String(),
			}}
		}
	}
	return nil
}

// rowBehind finds the row of the step's own tables that gave a line of the SS's message.
func rowBehind(r *sequencer.StepRun, line int) finding.Position {
	if part, ok := r.Message.SDP(); ok && r.Built != nil && line >= part.Line && line-part.Line < len(r.Built.Rows) {
		if row := r.Built.Rows[line-part.Line]; row != nil {
			return row.At
		}
	}
	name := table.RequestURI
	if line != r.Message.FirstLine {
		name, _, _ = strings.Cut(r.Message.LineText(line), ":")
	}
	at := r.Step.At
	for _, row := range r.Form.Headers.Rows {
		if row.Field.Header == name && row.At.File == r.Step.At.File {
			at = row.At
		}
	}
	return at
}
