package vocabulary

import (
	"slices"

	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// DecidedTables remembers each header table as it was last decided, for an SS that plays one case many times.
// docs/performance.md has what that saves.
type DecidedTables map[tableKey]*decidedTable

// tableKey has no step for a default message outside the sequence, since that has no conditions of its own.
type tableKey struct {
	step    *casefile.Step
	headers *table.Headers
}

// decidedTable is a table with the answers that led there. The rest of its conditions is fixed by the case files,
// so the same answers give the same rows.
type decidedTable struct {
	answers []answer
	headers *table.Headers
}

type answer struct {
	question
	truth table.Truth
}

// Headers is the header table of the scope's message. A nil DecidedTables remembers nothing.
func (tables DecidedTables) Headers(c *Scope) *table.Headers {
	full := c.run.Form.Headers
	if tables == nil {
		return full
	}
	key := tableKey{headers: full}
	if c.run.InSequence() {
		key.step = c.run.Step
	}
	if d := tables[key]; d != nil && d.holdsFor(c) {
		return d.headers
	}
	d := &decidedTable{}
	d.headers = full.Settle(recorder{c, d})
	tables[key] = d
	return d.headers
}

func (d *decidedTable) holdsFor(c *Scope) bool {
	for i := range d.answers {
		if a := &d.answers[i]; c.ask(&a.question) != a.truth {
			return false
		}
	}
	return true
}

// recorder decides terms as its scope does, and writes down the run's answers.
type recorder struct {
	scope *Scope
	into  *decidedTable
}

func (r recorder) Holds(term table.Term) table.Truth {
	q, ok := questionOf(term)
	if !ok {
		return r.scope.named(term.Name, r)
	}
	truth := r.scope.ask(&q)
	if !slices.ContainsFunc(r.into.answers, func(a answer) bool { return a.term == term }) {
		r.into.answers = append(r.into.answers, answer{q, truth})
	}
	return truth
}
