package ss

import (
	"slices"

	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// maxStocks bounds the default messages that are kept, because a UE chooses the method of a response.
const maxStocks = 64

// precedents are what the calls of one service share, so that each need not work it out again.
type precedents struct {
	tables map[*casefile.Form]*precedent
	stocks map[stockKey]*casefile.Step
}

type stockKey struct {
	status int
	method string
}

// precedent is a header table as it was last decided, with the answers that led there.
// The rest of a table's conditions is fixed by the case files, so the same answers give the same rows.
type precedent struct {
	answers []answer
	headers *table.Headers
}

type answer struct {
	question
	truth table.Truth
}

// headers is the header table of the turn's message.
func (c *scope) headers() *table.Headers {
	form, v := c.turn.form, c.sim.service
	if v == nil {
		return form.Headers
	}
	p := v.tables[form]
	if p != nil && p.holdsFor(c) {
		return p.headers
	}
	p = &precedent{}
	p.headers = form.Headers.Settle(hearing{c, p})
	// A stock step past the limit is made anew each time, so its table would only pile up.
	if step := c.turn.step; c.turn.inSequence() || v.stocks[stockKey{form.Status, form.Method}] == step {
		v.tables[form] = p
	}
	return p.headers
}

func (p *precedent) holdsFor(c *scope) bool {
	for i := range p.answers {
		if a := &p.answers[i]; c.ask(&a.question) != a.truth {
			return false
		}
	}
	return true
}

// hearing decides terms as its scope does, and writes down the run's answers.
type hearing struct {
	scope  *scope
	record *precedent
}

func (h hearing) Holds(term table.Term) table.Truth {
	q, ok := questionOf(term)
	if !ok {
		return h.scope.named(term.Name, h)
	}
	truth := h.scope.ask(&q)
	if !slices.ContainsFunc(h.record.answers, func(a answer) bool { return a.term == term }) {
		h.record.answers = append(h.record.answers, answer{q, truth})
	}
	return truth
}

// stock is the step of a default message outside the sequence: a request, or with a status the response to method.
func (s *Session) stock(status int, method string) *casefile.Step {
	v, key := s.sim.service, stockKey{status, method}
	if v == nil {
		return s.plan.Stock(status, method)
	}
	step := v.stocks[key]
	if step == nil {
		if step = s.plan.Stock(status, method); len(v.stocks) < maxStocks {
			v.stocks[key] = step
		}
	}
	return step
}
