package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Term is the smallest part of a condition: a name such as A5 or aka, "step 3 reliable", or "has Accept".
type Term struct {
	Name   string // with Step: empty for "it happened", else reliable, sdp, a method or a status code
	Step   string
	Header string
}

// Truth is the value of a condition that may rest on what only a run can tell.
type Truth int8

// The truth values, ordered so that "and" is min and "or" is max.
const (
	False Truth = iota
	Unknown
	True
)

// TruthOf converts a known value.
func TruthOf(b bool) Truth {
	if b {
		return True
	}
	return False
}

// Judge tells whether terms hold.
type Judge interface {
	Holds(Term) Truth
}

// Condition is a condition cell of a table, such as "(A1, A7) and not A15". The nil Condition always holds.
type Condition struct {
	op       operator
	term     Term
	operands []*Condition
	text     string
}

type operator uint8

const (
	opTerm operator = iota
	opNot
	opAnd
	opOr
)

const maxConditionWords = 100

var intoWords = strings.NewReplacer("(", " ( ", ")", " ) ", ",", " or ")

// ParseCondition reads a condition. A comma means "or", as in the specification's tables.
func ParseCondition(text string) (*Condition, error) {
	words := slices.AppendSeq(make([]string, 0, 16), strings.FieldsSeq(intoWords.Replace(text)))
	if len(words) > maxConditionWords {
		return nil, fmt.Errorf("a condition may have at most %d words", maxConditionWords)
	}
	p := conditionParser{words}
	c, err := p.list(opOr)
	if err == nil && len(p.words) > 0 {
		err = fmt.Errorf("%q is out of place", p.words[0])
	}
	if err != nil {
		return nil, fmt.Errorf("condition %q: %w", text, err)
	}
	c.text = strings.TrimSpace(text)
	return c, nil
}

// Decide evaluates the condition.
func (c *Condition) Decide(j Judge) Truth {
	if c == nil {
		return True
	}
	switch c.op {
	case opNot:
		return True - c.operands[0].Decide(j)
	case opAnd:
		all := True
		for i := 0; i < len(c.operands) && all != False; i++ {
			all = min(all, c.operands[i].Decide(j))
		}
		return all
	case opOr:
		some := False
		for i := 0; i < len(c.operands) && some != True; i++ {
			some = max(some, c.operands[i].Decide(j))
		}
		return some
	default:
		return j.Holds(c.term)
	}
}

// Terms yields what the condition asks about.
func (c *Condition) Terms(yield func(Term) bool) { c.Asks(func(t Term) bool { return !yield(t) }) }

// Asks reports whether any term of the condition fits.
func (c *Condition) Asks(fits func(Term) bool) bool {
	if c == nil {
		return false
	}
	for _, operand := range c.operands {
		if operand.Asks(fits) {
			return true
		}
	}
	return c.op == opTerm && fits(c.term)
}

// And returns the condition that both hold.
func (c *Condition) And(other *Condition) *Condition {
	if c == nil {
		return other
	}
	if other == nil {
		return c
	}
	return &Condition{op: opAnd, operands: []*Condition{c, other}, text: "(" + c.text + ") and (" + other.text + ")"}
}

func (c *Condition) String() string {
	if c == nil {
		return ""
	}
	return c.text
}

type conditionParser struct{ words []string }

func (p *conditionParser) take(word string) bool {
	if len(p.words) == 0 || p.words[0] != word {
		return false
	}
	p.words = p.words[1:]
	return true
}

func (p *conditionParser) name() (string, bool) {
	if len(p.words) == 0 || slices.Contains([]string{"(", ")", "and", "or", "not"}, p.words[0]) {
		return "", false
	}
	name := p.words[0]
	p.words = p.words[1:]
	return name, true
}

// list reads operands joined by "or", each of which is a list joined by "and".
func (p *conditionParser) list(op operator) (*Condition, error) {
	joiner, next := "and", p.operand
	if op == opOr {
		joiner, next = "or", func() (*Condition, error) { return p.list(opAnd) }
	}
	operands := make([]*Condition, 0, 4)
	for more := true; more; more = p.take(joiner) {
		operand, err := next()
		if err != nil {
			return nil, err
		}
		operands = append(operands, operand)
	}
	if len(operands) == 1 {
		return operands[0], nil
	}
	return &Condition{op: op, operands: slices.Clone(operands)}, nil
}

func (p *conditionParser) operand() (*Condition, error) {
	switch {
	case p.take("not"):
		operand, err := p.operand()
		return &Condition{op: opNot, operands: []*Condition{operand}}, err
	case p.take("("):
		inner, err := p.list(opOr)
		if err == nil && !p.take(")") {
			err = errors.New("a bracket is not closed")
		}
		return inner, err
	case p.take("has"):
		header, ok := p.name()
		if !ok {
			return nil, errors.New(`"has" needs the name of a header after it`)
		}
		return &Condition{term: Term{Header: header}}, nil
	case p.take("step"):
		step, ok := p.name()
		if !ok {
			return nil, errors.New(`"step" needs a step number after it`)
		}
		property, _ := p.name()
		return &Condition{term: Term{Step: step, Name: property}}, nil
	}
	name, ok := p.name()
	if !ok {
		return nil, errors.New("a name is missing")
	}
	return &Condition{term: Term{Name: name}}, nil
}
