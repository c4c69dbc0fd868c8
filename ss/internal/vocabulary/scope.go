// Package vocabulary holds the words of the case language that a run gives a meaning: facts, placeholders and named tests.
// Each is declared once, with all its properties, in facts.go, placeholders.go or tests.go.
package vocabulary

import (
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
)

// Words lists the facts, placeholders and named tests, for the case loader and the manual.
func Words() *table.Vocabulary {
	v := &table.Vocabulary{Facts: map[string]string{}, Values: map[string]string{}, Tests: map[string]string{}, Breakers: map[string]table.Breaker{}}
	for name, f := range facts {
		v.Facts[name] = f.meaning
	}
	for name, p := range placeholders {
		v.Values[name] = p.meaning
	}
	for name, t := range tests {
		v.Tests[name], v.Breakers[name] = t.meaning, t.breaker
	}
	return v
}

// Scope answers the tables of one step from what the session knows.
type Scope struct {
	*uecontext.Context
	run *sequencer.StepRun
}

// NewScope returns the scope in which a step's message is built or judged, or its condition decided.
func NewScope(x *uecontext.Context, r *sequencer.StepRun) *Scope { return &Scope{x, r} }

// Holds decides one term of a condition.
func (c *Scope) Holds(term table.Term) table.Truth {
	if q, ok := questionOf(term); ok {
		return c.ask(&q)
	}
	return c.named(term.Name, c)
}

// named decides a switch, or a condition of the default message, whose own terms go to j.
func (c *Scope) named(name string, j table.Judge) table.Truth {
	var usual *casefile.Default
	if c.run.Form != nil {
		usual = c.run.Form.Default
	}
	truth, _ := c.run.Step.Named(name, usual, j)
	return truth
}

// question is a term that only the run can answer.
type question struct {
	term table.Term
	fact *fact // nil for a term about a header or a step
}

func questionOf(term table.Term) (question, bool) {
	if term.Header != "" || term.Step != "" {
		return question{term: term}, true
	}
	f, ok := facts[term.Name]
	return question{term, f}, ok
}

func (c *Scope) ask(q *question) table.Truth {
	switch r := c.run; {
	case q.term.Header != "":
		return table.TruthOf(r.Message != nil && r.Message.Has(q.term.Header))
	case q.term.Step != "":
		return table.TruthOf(stepHolds(c.Sequence.Refer(r, q.term.Step), q.term.Name))
	case q.fact.needsRegistration != nil && c.registrationUnseen() && q.fact.needsRegistration(c):
		return table.Unknown
	}
	return table.TruthOf(q.fact.holds(c))
}

func stepHolds(r *sequencer.StepRun, property string) bool {
	switch {
	case r == nil || r.State != sequencer.Done:
		return false
	case property == "":
		return true
	case r.Message == nil:
		return false
	case property == "reliable":
		return r.Message.IsReliable()
	case property == "sdp":
		_, has := r.Message.SDP()
		return has
	}
	return property == r.Message.Method || property == strconv.Itoa(r.Message.Status)
}

// registrationUnseen reports whether the UE's message is judged under a registration that was only assumed.
// For its own messages the SS takes the plainest one: no security associations, and the configured identity.
func (c *Scope) registrationUnseen() bool {
	return c.Registrar.Normal.Assumed && !c.run.FromSS() && c.registration().Assumed
}

// Values returns what a placeholder stands for.
func (c *Scope) Values(name string) table.Values {
	p := placeholders[name]
	if p.needsRegistration && c.registrationUnseen() {
		return table.Values{}
	}
	return p.values(c)
}

// Test applies a named test.
func (c *Scope) Test(name, value string) table.Outcome { return tests[name].apply(c, value) }

// Earlier finds the message that a row copies from.
func (c *Scope) Earlier(ref table.Reference) *sip.Message {
	switch {
	case ref.Before:
		return c.before()
	case ref.Step != "":
		if r := c.Sequence.Refer(c.run, ref.Step); r != nil {
			return r.Message
		}
	case c.run.Trigger != nil:
		return c.request()
	}
	return nil
}

// before is the UE's previous request of this step's method.
func (c *Scope) before() *sip.Message {
	if c.run.Method() == sip.Register {
		return c.registration().Last
	}
	var found *sip.Message
	for _, r := range c.Sequence.Steps {
		if r != c.run && r.Message != nil && !r.FromSS() && r.Message.Method == c.run.Method() {
			found = r.Message
		}
	}
	return found
}

func (c *Scope) registration() *registrar.Registration { return c.RegistrationOf(c.run) }

// request is the request that the step's message belongs to; nil while the SS is still building it.
func (c *Scope) request() *sip.Message { return c.run.Request().Message }
