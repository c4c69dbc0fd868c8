// Package table is the language of a message table: rows for header fields and SDP lines, written with
// placeholders and conditions. The same rows build a message that the SS sends and judge one that it receives.
package table

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/suggest"
)

// Row is what header rows and SDP rows share: where they stand, when they apply and what a breach costs.
type Row struct {
	Text string // as written, without its tags
	At   finding.Position
	Rule finding.Rule
	If   *Condition

	Optional bool // checked only when the message has the thing
	Absent   bool // the message must not have the thing
	// Extension says that a name or value of the row which no standard defines is meant, and no misprint.
	Extension bool

	// Erratum names the erratum that the row belongs to: as its printed value, or else as the value we run.
	Erratum string
	Printed bool

	// Defect says why the row cannot be executed. Such a row is passed over.
	Defect string
}

// Origin is where rows come from, and what they inherit from there.
type Origin struct {
	Words  *Vocabulary
	Sent   bool // the rows build a message of the SS
	Source string
	Basis  finding.Basis
}

// Vocabulary holds the names that a Scope answers to, each with its meaning.
type Vocabulary struct {
	Facts, Values, Tests map[string]string
	// Breakers has an entry for each of the Tests.
	Breakers map[string]Breaker
}

// Scope is what a run knows as it builds or judges one message.
type Scope interface {
	Judge
	// Values returns what a placeholder may stand for; a message is built with the first.
	// There are none when the run cannot know, and a check that needs them is passed over.
	Values(name string) Values
	// Test applies a named test to a value.
	Test(name, value string) Outcome
	// Earlier returns the message that a reference names, or nil.
	Earlier(Reference) *sip.Message
}

// Values are the texts that a placeholder stands for. The zero Values are none.
// It is no slice because most placeholders have one value, which then needs no allocation.
type Values struct {
	count  int
	first  string
	others []string
}

// Only returns one value.
func Only(value string) Values { return Values{count: 1, first: value} }

// AnyOf returns the values of a list.
func AnyOf(list []string) Values {
	if len(list) == 0 {
		return Values{}
	}
	return Values{len(list), list[0], list[1:]}
}

func (v Values) at(i int) string {
	if i == 0 {
		return v.first
	}
	return v.others[i-1]
}

// Outcome is the result of a named test. The zero Outcome is a pass.
type Outcome struct {
	Problem string
	Unknown bool // the run cannot tell
}

// Reference names an earlier message. The zero Reference is the request that the message at hand belongs to.
type Reference struct {
	Step   string // a step number, or a method for the last step with that request
	Before bool   // the UE's previous request of the same method
}

// Result is one row applied to one message.
type Result struct {
	Row     *Row
	Problem string // empty for a pass
	Unknown bool   // the row was passed over for want of a value
	Line    int    // of the message; 0 when the thing is not there
	Wanted  string // filled for a failure, and for a pass when asked
	Actual  string
}

// MaxRowLength bounds a row; a real one is under 300 characters.
const MaxRowLength = 8192

// parseRow reads the tags of one line: `Route: (absent)  [if A6; derived]`.
func parseRow(line string, at finding.Position, o Origin) (Row, error) {
	if len(line) > MaxRowLength {
		return Row{}, fmt.Errorf("a row may have at most %d characters", MaxRowLength)
	}
	if i := strings.IndexFunc(line, isControl); i >= 0 {
		return Row{}, fmt.Errorf("the row holds the control character %q", line[i])
	}
	r := Row{At: at, Rule: finding.Rule{Level: finding.Shall, Basis: o.Basis, Source: o.Source}}
	r.Text = strings.TrimSpace(line)
	for {
		open := strings.LastIndex(r.Text, " [")
		if open < 0 || !strings.HasSuffix(r.Text, "]") || strings.HasPrefix(r.Text[open:], " [::") {
			break
		}
		for tag := range strings.SplitSeq(r.Text[open+2:len(r.Text)-1], ";") {
			if err := r.applyTag(strings.TrimSpace(tag)); err != nil {
				return Row{}, err
			}
		}
		r.Text = strings.TrimSpace(r.Text[:open])
	}
	r.Rule.Setting = r.If.Setting()
	if r.Rule.Basis == finding.Unverified {
		r.Rule.Level = finding.Should
	}
	return r, nil
}

func isControl(r rune) bool { return r < ' ' || r == 0x7f }

var tagNames = []string{"if", "optional", "absent", "should", "extension", "read", "derived", "unverified", "added", "source", "erratum", "printed"}

func (r *Row) applyTag(tag string) error {
	word, rest, _ := strings.Cut(tag, " ")
	rest = strings.TrimSpace(rest)
	switch basis := finding.Basis(tag); {
	case tag == "optional":
		r.Optional = true
	case tag == "absent":
		r.Absent = true
	case tag == "extension":
		r.Extension = true
	case tag == "should":
		r.Rule.Level = finding.Should
	case basis == finding.Read, basis == finding.Derived, basis == finding.Unverified, basis == finding.Added:
		r.Rule.Basis = basis
	case word == "if":
		c, err := ParseCondition(rest)
		r.If = r.If.And(c)
		return err
	case word == "source" && rest != "":
		r.Rule.Source = rest
	case (word == "erratum" || word == "printed") && rest != "":
		r.Erratum, r.Printed = rest, word == "printed"
	case strings.HasPrefix(word, "Note"): // pasted from a clause along with its line
	default:
		return fmt.Errorf("unknown tag [%s]; %s", tag, suggest.Hint(word, tagNames))
	}
	return nil
}

// flag records the first reason why the row cannot be executed.
func (r *Row) flag(err error) {
	if err != nil && r.Defect == "" {
		r.Defect = err.Error()
	}
}

var errCheckOnly = errors.New("[optional] describes what a UE may send; the SS needs to be told")

// pasted undoes what a word processor does to a line of a clause.
var pasted = strings.NewReplacer("\t", " ", "\u00a0", " ", "\u201c", `"`, "\u201d", `"`,
	"\u2011", "-", "\u2013", "-", "\u2014", "-", "\u200b", "")

// WithoutTypography returns a line with plain spaces, quotes and dashes.
func WithoutTypography(line string) string {
	if strings.ContainsFunc(line, func(r rune) bool { return r == '\t' || r > unicode.MaxASCII }) {
		return pasted.Replace(line)
	}
	return line
}

// cleanLine returns a row's line without bullet and typographic marks; "" for a blank line or a comment.
func cleanLine(line string) string {
	line = strings.TrimLeft(WithoutTypography(line), " -\u2022")
	if strings.HasPrefix(line, "#") {
		return ""
	}
	return strings.TrimSpace(line)
}

// ruleID joins the parts of a rule's ID, in lower case and without spaces.
func ruleID(parts ...string) string {
	id := make([]byte, 0, 96)
	for _, p := range parts {
		if p != "" && len(id) > 0 {
			id = append(id, '.')
		}
		for _, r := range p {
			if r == ' ' {
				r = '-'
			}
			id = utf8.AppendRune(id, unicode.ToLower(r))
		}
	}
	return string(id)
}
