package ss

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// The facts that the configuration and the sequence settle, those that rest on a method, and those on a status too.
var (
	settledFacts = []string{
		"always", "aka", "digest", "giba", "e-utran", "nr", "wlan", "fixed", "gruu", "video-capable", "preconditions",
		"session-timer", "location", "emergency", "ecall-manual", "ecall-automatic", "video-call", "from-ss", "trying",
	}
	methodFacts = []string{"invite", "cancel", "re-invite"}
	statusFacts = []string{"success", "target-refresh"}
)

// foresight decides conditions before any run. What only a run can tell is unknown.
type foresight struct{ scope }

// Foresee returns a judge of the conditions in one step, with form as its message; form is nil for any other step.
func Foresee(plan *casefile.Plan, cfg *config.Config, step *casefile.Step, form *casefile.Form) table.Judge {
	s := &Session{plan: plan, config: cfg}
	s.gruu = cfg.UE.GRUU
	s.layOutTurns()
	for _, earlier := range plan.Steps[:step.Index] {
		if earlier.Kind == casefile.User && setsIntent(earlier.Action.Verb) {
			s.intent = earlier.Action
		}
	}
	t := s.turns[step.Index]
	t.form = form
	return &foresight{scope{Session: s, turn: t}}
}

// Holds decides one term of a condition.
func (f *foresight) Holds(term table.Term) table.Truth {
	if term.Header != "" || term.Step != "" {
		return table.Unknown
	}
	if _, isFact := facts[term.Name]; isFact {
		return f.fact(term.Name)
	}
	var usual *casefile.Default
	if f.turn.form != nil {
		usual = f.turn.form.Default
	}
	truth, _ := f.turn.step.Named(term.Name, usual, f)
	return truth
}

func (f *foresight) fact(name string) table.Truth {
	step, request := f.turn.step, f.turn.request().step
	switch {
	case slices.Contains(settledFacts, name), strings.HasPrefix(name, "ue."),
		slices.Contains(methodFacts, name) && len(request.Forms) == 1,
		slices.Contains(statusFacts, name) && len(request.Forms) == 1 && len(step.Forms) == 1:
		return table.TruthOf(facts[name].answer(&f.scope))
	case name == "protected" && (f.config.UE.Auth != config.AKA || !request.Has(sip.Register)):
		return table.TruthOf(f.config.UE.Auth == config.AKA)
	case name == "proxy-challenged" && !slices.ContainsFunc(f.turns[:step.Index], func(t *turn) bool { return t.status() == 407 }):
		return table.False
	case name == "in-dialog" && (request.Has(sip.Register) || request.Has(sip.Invite)):
		return table.TruthOf(request.ReInvite)
	case name == "in-dialog" && slices.ContainsFunc([]string{sip.Prack, sip.Update, sip.Info, sip.Bye, sip.Notify}, request.Has):
		return table.True
	case name == "sdp" && step.Kind == casefile.Send && step.SDPIf == nil:
		return table.TruthOf(step.SDP != nil)
	case name == "reliable" && step.Kind == casefile.Send:
		return table.False
	}
	return table.Unknown
}
