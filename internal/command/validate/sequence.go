package validate

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/suggest"
)

// The rules of a sequence that is not whole.
const (
	ruleNoResponse = "case.no-response"
	ruleNoAck      = "case.no-ack"
	ruleNoPrack    = "case.no-prack"
	ruleNoAnswer   = "case.no-answer"
	ruleRefused    = "case.refused"
	ruleReInvite   = "case.re-invite"
)

func breaksSequence(f finding.Finding) bool {
	return slices.Contains([]string{ruleNoResponse, ruleNoAck, ruleNoPrack, ruleReInvite}, f.Rule.ID)
}

// sequel is what a message calls for from the other side.
type sequel struct {
	rule, source string
	name         string // in a sentence
	step         string // in a case file
	is           func(*casefile.Step) bool
}

var (
	finalResponse = sequel{ruleNoResponse, "RFC 3261 17", "final response", "200", func(s *casefile.Step) bool { return s.Forms[0].Status >= 200 }}
	ack           = sequel{ruleNoAck, "RFC 3261 13.2.2.4, 17.1.1.3", "ACK", sip.Ack, func(s *casefile.Step) bool { return s.Has(sip.Ack) }}
	prack         = sequel{ruleNoPrack, "RFC 3262 4", "PRACK", sip.Prack, func(s *casefile.Step) bool { return s.Has(sip.Prack) }}
)

// sequelOf says what must follow a step in every run.
func sequelOf(s *casefile.Step) (sequel, bool) {
	switch {
	case !s.IsMessage() || s.Unanswered || s.Has(sip.Ack) || s.IsProvisional():
		return sequel{}, false
	case s.IsRequest(): // a preamble may leave a call ringing, as the state that the case starts from
		return finalResponse, !s.Preamble || !s.OpensCall()
	}
	return ack, s.Forms[0].Method == sip.Invite
}

// steps lists the steps that are this sequel to s.
func (q sequel) steps(plan *casefile.Plan, s *casefile.Step) []*casefile.Step {
	return slices.DeleteFunc(slices.Clone(plan.Steps[s.Index:]), func(t *casefile.Step) bool { return t.Trigger != s || !q.is(t) })
}

func (q sequel) missingAfter(s *casefile.Step) finding.Finding {
	sender, peer := "SS", "ue"
	if s.Kind == casefile.Receive {
		sender, peer = "UE", "ss"
	}
	what := s.Label()
	if q.rule == ruleNoPrack {
		what = "reliable " + what
	}
	f := defect(q.rule, s.At, s.ID, fmt.Sprintf("no step has the %s to the %s's %s", q.name, sender, what))
	f.Rule.Source, f.Rule.Basis, f.Preamble = q.source, finding.Derived, s.Preamble
	missing := fmt.Sprintf("a later step with %s: %s", peer, q.step)
	if q.rule == ruleNoPrack && s.Kind == casefile.Receive && s.ID != "" {
		missing += " and if: step " + s.ID + " reliable, and one with ue: 200"
	}
	f.Expected = missing + "; or unanswered: true here, if the case withholds it on purpose"
	return f
}

// missingSequels finds the requests and final responses that no step follows up.
func missingSequels(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, s := range plan.Steps {
		if q, needed := sequelOf(s); needed && len(q.steps(plan, s)) == 0 && !isMistyped(plan, s, q) {
			all = append(all, q.missingAfter(s))
		}
	}
	return all
}

// idleAction finds an action of the user at the end of a case, where nothing judges what the UE then does.
func idleAction(plan *casefile.Plan, t *trace.Trace) []finding.Finding {
	last := plan.Steps[len(plan.Steps)-1]
	if len(t.Findings) > 0 || last.Kind != casefile.User || last.Action.Verb == user.DTMF { // the SS's last watch judges digits
		return nil
	}
	f := defect(ruleIncomplete, last.At, last.Place, "the case ends with the user's "+last.Label()+", and no step has what the UE then does")
	f.Rule.Level = finding.Should
	return []finding.Finding{f}
}

// isMistyped reports whether a later step is meant to be the sequel. Its misprint is then the one finding.
func isMistyped(plan *casefile.Plan, s *casefile.Step, q sequel) bool {
	return slices.ContainsFunc(plan.Steps[s.Index:], func(t *casefile.Step) bool {
		return t.IsRequest() && t.Kind != s.Kind && t.Trigger == nil && suggest.Nearest(t.Forms[0].Method, []string{q.step}) != ""
	})
}

// mistakenInvites finds an INVITE that the rest of its step shows to be a re-INVITE, and a re-INVITE outside any call.
func mistakenInvites(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, s := range plan.Steps {
		if !s.Has(sip.Invite) {
			continue
		}
		inCall := slices.ContainsFunc(plan.Steps[:s.Index], (*casefile.Step).OpensCall)
		if sign := signOfReInvite(s); sign != "" && !s.ReInvite {
			all = append(all, defect(ruleReInvite, s.At, s.ID, "INVITE starts a new call, but "+sign+"; did you mean re-INVITE?"))
		}
		if !inCall && (s.ReInvite || signOfReInvite(s) != "") {
			f := defect(ruleReInvite, s.At, s.ID, "a re-INVITE needs a call, and none is set up before this step")
			f.Expected = "a preamble such as [C.2, C.21] for a call from the UE, or [C.2, C.11 1-13] for one to it"
			all = append(all, f)
		}
	}
	return all
}

func signOfReInvite(s *casefile.Step) string {
	for _, name := range s.Conditions {
		if c, ok := s.Forms[0].Default.Condition(name); ok && c.If.String() == "re-invite" {
			return "condition " + name + " of " + s.Forms[0].Default.ID + " is for one within a call"
		}
	}
	if s.Effect != "" && s.Effect != casefile.VideoAdded {
		return "effect: " + string(s.Effect) + " changes a call that is up"
	}
	return ""
}

// looseEnd finds the first message that a run left without its sequel, where only a run can tell.
func (r run) looseEnd() (finding.Finding, bool) {
	plan := r.job.Plan
	happened := func(s *casefile.Step) bool { return r.entryOf(s) != nil }
	for _, s := range plan.Steps {
		if !s.IsMessage() || s.Unanswered || !happened(s) {
			continue
		}
		q, needed := sequelOf(s)
		if !s.IsRequest() {
			m, err := sip.Parse(r.entryOf(s).Raw)
			switch {
			case err != nil:
				continue
			case s.IsProvisional():
				q, needed = prack, m.IsReliable()
			default: // of "re-INVITE or UPDATE", the UE may have sent either
				needed = m.CSeq().Method == sip.Invite
			}
		}
		if !needed {
			continue
		}
		switch steps := q.steps(plan, s); {
		case len(steps) == 0 && s.IsProvisional() && !isMistyped(plan, s, q):
			return q.missingAfter(s), true
		case len(steps) > 0 && !r.derailed() && !slices.ContainsFunc(steps, happened):
			f := q.missingAfter(s)
			f.Message, f.Expected = f.Message+" in this run: step "+steps[0].Place+" does not apply", ""
			return f, true
		}
	}
	return finding.Finding{}, false
}

// unansweredOffers finds each offer that was neither answered nor refused (RFC 3264 4).
func (r run) unansweredOffers() []finding.Finding {
	var all []finding.Finding
	steps := r.job.Plan.Steps
	for _, s := range steps {
		if !s.IsMessage() || s.Unanswered || s.Preamble && s.OpensCall() {
			continue
		}
		settles := func(t *casefile.Step) bool {
			if t.Trigger != s {
				return false
			}
			e := r.entryOf(t)
			return e != nil && (e.SDP == trace.Answer || statusOf(e) >= 300)
		}
		if e := r.entryOf(s); e != nil && e.SDP == trace.Offer && !slices.ContainsFunc(steps[s.Index:], settles) {
			f := defect(ruleNoAnswer, s.At, s.ID, "no step has the answer to the SDP offer in this "+s.Label())
			f.Rule.Source, f.Rule.Basis, f.Expected = "RFC 3264 4", finding.Derived, "sdp or based-on: offer in the step that replies to it"
			all = append(all, f)
		}
	}
	return all
}

// refusal finds the first request of the SS that the UE refused where no step has that response.
func (r run) refusal() (finding.Finding, bool) {
	for i := range r.Entries {
		e := &r.Entries[i]
		if e.From != trace.UE || statusOf(e) < 400 {
			continue
		}
		response, _ := sip.Parse(e.Raw)
		request := r.stepAnsweredBy(response)
		if request == nil || request.Unanswered || expects(r.job.Plan, request, response.Status) {
			continue
		}
		f := defect(ruleRefused, request.At, request.ID,
			fmt.Sprintf("a correct UE (%s) refuses this %s with %d %s, and no step expects that", r.name, request.Label(), response.Status, response.Reason))
		f.Actual, f.Preamble = response.Get("Warning"), request.Preamble
		return f, true
	}
	return finding.Finding{}, false
}

func expects(plan *casefile.Plan, request *casefile.Step, status int) bool {
	return slices.ContainsFunc(finalResponse.steps(plan, request), func(s *casefile.Step) bool {
		return slices.ContainsFunc(s.Forms, func(f casefile.Form) bool { return f.Status == status })
	})
}

func (r run) stepAnsweredBy(response *sip.Message) *casefile.Step {
	for _, s := range r.job.Plan.Steps {
		if s.Kind != casefile.Send || !s.Has(response.CSeq().Method) {
			continue
		}
		if e := r.entryOf(s); e != nil {
			if m, err := sip.Parse(e.Raw); err == nil && m.Branch() == response.Branch() {
				return s
			}
		}
	}
	return nil
}

// statusOf is the status code of a response, and 0 for any other entry.
func statusOf(e *trace.Entry) int {
	if e.Label == "" || e.Label[0] < '1' || e.Label[0] > '6' {
		return 0
	}
	m, err := sip.Parse(e.Raw)
	if err != nil {
		return 0
	}
	return m.Status
}
