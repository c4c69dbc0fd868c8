package vocabulary

import (
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
)

// staticScope decides conditions before any run. What only a run can tell is unknown.
type staticScope struct{ scope *Scope }

// Static returns a judge of the conditions in one step, with form as its message; form is nil for any other step.
func Static(plan *casefile.Plan, cfg *config.Config, step *casefile.Step, form *casefile.Form) table.Judge {
	x := &uecontext.Context{Plan: plan, Config: cfg, Sequence: new(sequencer.New(plan, true, nil)), Registrar: new(registrar.New(cfg, nil, nil))}
	for _, earlier := range plan.Steps[:step.Index] {
		x.Sequence.UserActed(earlier.Action)
	}
	r := x.Sequence.Steps[step.Index]
	r.Form = form
	return staticScope{NewScope(x, r)}
}

func (s staticScope) Holds(term table.Term) table.Truth {
	switch q, asked := questionOf(term); {
	case !asked:
		return s.scope.named(term.Name, s)
	case q.fact == nil || q.fact.static == nil:
		return table.Unknown
	default:
		return q.fact.static(s.scope, q.fact.holds)
	}
}

// staticRule decides a fact before any run, as far as the configuration and the case settle it.
type staticRule func(c *Scope, holds func(*Scope) bool) table.Truth

// settled is for a fact that rests on the configuration and the order of the steps alone.
func settled(c *Scope, holds func(*Scope) bool) table.Truth { return table.TruthOf(holds(c)) }

// byMethod is for a fact that rests on the method, if the case allows only one.
func byMethod(c *Scope, holds func(*Scope) bool) table.Truth {
	if len(c.run.Request().Step.Forms) != 1 {
		return table.Unknown
	}
	return settled(c, holds)
}

// byStatus is for a fact that rests on the status code too.
func byStatus(c *Scope, holds func(*Scope) bool) table.Truth {
	if len(c.run.Step.Forms) != 1 {
		return table.Unknown
	}
	return byMethod(c, holds)
}
