package casefile

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

const stepNumberRule = "case.step-number"

// stepNumber is a label such as 4 or 2A.
type stepNumber struct {
	number int
	letter byte // in capitals; 0 for none
}

func parseStepNumber(label string) (stepNumber, bool) {
	digits := leadingDigits(label)
	number, err := strconv.Atoi(label[:digits])
	switch rest := strings.ToUpper(label[digits:]); {
	case err != nil || len(rest) > 1:
		return stepNumber{}, false
	case rest == "":
		return stepNumber{number: number}, true
	default:
		return stepNumber{number, rest[0]}, true
	}
}

func (n stepNumber) String() string {
	return strings.TrimRight(strconv.Itoa(n.number)+string(rune(n.letter)), "\x00")
}

// mayFollow reports whether no step can be missing between two. A step and its printed form share a number.
func (n stepNumber) mayFollow(last stepNumber) bool {
	if n.number == last.number {
		return n.letter == last.letter || n.letter == max(last.letter+1, 'A')
	}
	return n.number == last.number+1 && n.letter <= 'A'
}

// numbering follows the numbers of a case's own steps as they are written, to notice one that was skipped.
type numbering struct {
	last       stepNumber
	known      bool // last is a number
	inIncluded bool // and that of an included step
}

// count takes the first and last number of one entry of the case's own steps.
func (r *resolver) count(sc *scope, n *yamlfile.Node, first, last string, included bool) {
	if sc.parent != nil {
		return
	}
	for _, key := range []string{"step", "steps", "as"} {
		if value := n.Get(key); value != nil && value.Text == "" {
			r.doubt(stepNumberRule, position(value), "the number after "+key+" is missing")
		}
	}
	if sc.preamble || first == "" {
		return
	}
	was := r.numbering
	next, isNumber := parseStepNumber(first)
	r.numbering.last, r.numbering.known = parseStepNumber(last)
	r.numbering.inIncluded = included
	if !isNumber || !was.known || r.lacksSteps || included && was.inIncluded || next.mayFollow(was.last) {
		return
	}
	message := fmt.Sprintf("step %s follows step %s: is one missing? If the clause has none there, write - void: with its number", next, was.last)
	if next.number < was.last.number {
		message = fmt.Sprintf("step %s follows step %s: is its number mistyped?", next, was.last)
	}
	r.doubt(stepNumberRule, position(n), message)
}

// addVoid reads an entry such as "void: 4-6", which stands for steps that a clause numbers and the case leaves out.
func (r *resolver) addVoid(sc *scope, n *yamlfile.Node) error {
	if err := n.CheckKeys("void"); err != nil {
		return err
	}
	first, last, isRange := strings.Cut(withoutSpaces(n.Get("void").Text), "-")
	if !isRange {
		last = first
	}
	_, startsWell := parseStepNumber(first)
	if _, endsWell := parseStepNumber(last); !startsWell || !endsWell {
		return n.Get("void").Errorf("void takes a step number or a range of them, such as 4-6")
	}
	r.count(sc, n, first, last, false)
	return nil
}

// countIncluded counts the steps of an include as one entry.
func (r *resolver) countIncluded(sc *scope, n *yamlfile.Node, steps []numbered) {
	first, last := "", ""
	for _, e := range steps {
		if e.label != "" {
			if last = e.label; first == "" {
				first = last
			}
		}
	}
	r.count(sc, n, first, last, true)
}

// checkPhrases doubts a status code whose words, as in "180 Session Progress", are those of another.
func (r *resolver) checkPhrases(s *Step, n *yamlfile.Node) {
	if n == nil || s.draft.unread || !strings.ContainsAny(n.Text, " \u00a0") {
		return
	}
	for i, name := range strings.Split(table.WithoutTypography(n.Text), " or ") {
		_, phrase, _ := strings.Cut(strings.TrimSpace(name), " ")
		status := s.Forms[i].Status
		for other := 100; other <= 699 && status != 0 && phrase != "" && !strings.EqualFold(phrase, sip.StatusText(status)); other++ {
			if strings.EqualFold(phrase, sip.StatusText(other)) {
				r.doubt("case.status-code", position(n), fmt.Sprintf("%s is the phrase of %d, and only the number %d counts; which is meant?", phrase, other, status))
				break
			}
		}
	}
}

func (r *resolver) doubt(id string, at finding.Position, message string) {
	rule := DefectRule(id)
	rule.Level = finding.Should
	r.plan.Doubts = append(r.plan.Doubts, finding.Finding{Rule: rule, Side: finding.Case, At: at, Message: message})
}
