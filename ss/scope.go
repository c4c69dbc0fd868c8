package ss

import (
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// scope gives the tables of one turn what the session knows. The names that it answers to are in facts.go,
// values.go and computed.go.
type scope struct {
	*Session
	turn *turn
	// given is the room for the values of placeholders.
	given []string
}

// scopeOf returns the scope in which a turn's message is built or judged. It lasts until the next message's.
func (s *Session) scopeOf(t *turn) *scope {
	sc := &s.sim.scope
	*sc = scope{Session: s, turn: t, given: sc.given[:0]}
	return sc
}

// word is a name of the case-file language, with its meaning for the manual.
type word[F any] struct {
	meaning string
	answer  F
}

func meanings[F any](words map[string]word[F]) map[string]string {
	all := make(map[string]string, len(words))
	for name, w := range words {
		all[name] = w.meaning
	}
	return all
}

// Vocabulary lists the facts, placeholders and named tests that case files may use.
func Vocabulary() *table.Vocabulary {
	return &table.Vocabulary{Facts: meanings(facts), Values: meanings(values), Tests: meanings(tests)}
}

// Holds decides one term of a condition.
func (c *scope) Holds(term table.Term) table.Truth {
	if q, ok := questionOf(term); ok {
		return c.ask(&q)
	}
	return c.named(term.Name, c)
}

// named decides a switch, or a condition of the default message, whose own terms go to j.
func (c *scope) named(name string, j table.Judge) table.Truth {
	var usual *casefile.Default
	if c.turn.form != nil {
		usual = c.turn.form.Default
	}
	truth, _ := c.turn.step.Named(name, usual, j)
	return truth
}

// question is a term that only the run can answer.
type question struct {
	term table.Term
	fact func(*scope) bool // nil for a term about a header or a step
}

func questionOf(term table.Term) (question, bool) {
	if term.Header != "" || term.Step != "" {
		return question{term: term}, true
	}
	fact, ok := facts[term.Name]
	return question{term, fact.answer}, ok
}

func (c *scope) ask(q *question) table.Truth {
	switch t := c.turn; {
	case q.term.Header != "":
		return table.TruthOf(t.message != nil && t.message.Has(q.term.Header))
	case q.term.Step != "":
		return table.TruthOf(stepHolds(c.referredTo(t, q.term.Step), q.term.Name))
	case c.cannotKnow(q.term.Name):
		return table.Unknown
	}
	return table.TruthOf(q.fact(c))
}

func stepHolds(t *turn, property string) bool {
	switch {
	case t == nil || t.state != done:
		return false
	case property == "":
		return true
	case t.message == nil:
		return false
	case property == "reliable":
		return t.message.IsReliable()
	case property == "sdp":
		_, has := t.message.SDP()
		return has
	}
	return property == t.message.Method || property == strconv.Itoa(t.message.Status)
}

// Values returns what a placeholder stands for.
func (c *scope) Values(name string) []string {
	if c.cannotKnow(name) {
		return nil
	}
	return values[name].answer(c)
}

// Test applies a named test.
func (c *scope) Test(name, value string) table.Outcome { return tests[name].answer(c, value) }

// Earlier finds the message that a row copies from.
func (c *scope) Earlier(ref table.Reference) *sip.Message {
	switch {
	case ref.Before:
		return c.before()
	case ref.Step != "":
		if t := c.referredTo(c.turn, ref.Step); t != nil {
			return t.message
		}
	case c.turn.trigger != nil:
		return c.turn.request().message
	}
	return nil
}

// before is the UE's previous request of this turn's method.
func (c *scope) before() *sip.Message {
	if c.turn.method() == sip.Register {
		return c.registration().last
	}
	var found *sip.Message
	for _, t := range c.turns {
		if t != c.turn && t.message != nil && !t.fromSS() && t.message.Method == c.turn.method() {
			found = t.message
		}
	}
	return found
}

func (c *scope) registration() *registration { return c.registrationOf(c.turn) }

// request is the request that the turn's message belongs to; nil while the SS is still building it.
func (c *scope) request() *sip.Message { return c.turn.request().message }
