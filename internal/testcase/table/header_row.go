package table

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// HeaderRow is one row about the start line, a header or a body part: "Field: value".
type HeaderRow struct {
	Row
	Field Field
	Want  Want
	hex   bool // the value spells the octets of a body
}

// Want is the value cell of a row.
type Want struct {
	Kind      WantKind
	Pattern   Pattern   // of Like
	Test      string    // of Tested
	Reference Reference // of Copied
}

// WantKind says how a value cell is to be read.
type WantKind uint8

// The kinds of value cell.
const (
	Like      WantKind = iota // a pattern
	Present                   // (present): any value
	Missing                   // (absent)
	Unchecked                 // (unchecked): lifts an earlier row
	Tested                    // a named test
	Copied                    // (echo), (as before), (as step 2), (as UPDATE)
)

// ParseHeaderRows reads one line of a header table. A list of tokens gives a row for each; a comment gives none.
func ParseHeaderRows(line string, at finding.Position, o Origin) ([]*HeaderRow, error) {
	if line = cleanLine(line); line == "" {
		return nil, nil
	}
	row, err := parseRow(line, at, o)
	if err != nil {
		return nil, err
	}
	name, value, ok := strings.Cut(row.Text, ":")
	if !ok {
		return nil, fmt.Errorf(`%q is not a row: write "Field: value"`, row.Text)
	}
	field, err := parseField(name)
	if err != nil {
		return nil, err
	}
	value = strings.TrimSpace(value)
	if field.Class() != Tokens || !field.isWhole() || value == "" {
		return []*HeaderRow{newHeaderRow(row, field, value, o)}, nil
	}
	var rows []*HeaderRow
	for token := range sip.Elements(value) {
		row.Text = field.Header + ": " + token
		rows = append(rows, newHeaderRow(row, field, token, o))
	}
	return rows, nil
}

func newHeaderRow(row Row, f Field, value string, o Origin) *HeaderRow {
	r := &HeaderRow{Row: row, Field: f}
	var err error
	r.Want, err = parseWant(value, o, nil)
	r.flag(err)
	r.Rule.Setting = cmp.Or(r.Want.setting(), r.Rule.Setting)
	if r.Absent && r.Token() == "" {
		r.Want, r.Absent = Want{Kind: Missing}, false
	}
	if o.Sent {
		r.flag(r.checkSendable())
	}
	part := string(f.Part)
	if f.Header == RequestURI && f.Part == URI {
		part = ""
	}
	r.Rule.ID = ruleID("header", f.Header, f.MediaType, part, f.Param, r.Token())
	return r
}

func parseWant(value string, o Origin, local map[string]string) (Want, error) {
	name := ""
	if strings.HasPrefix(value, "(") && strings.Index(value, ")") == len(value)-1 {
		name = value[1 : len(value)-1]
	}
	switch {
	case name == "present":
		return Want{Kind: Present}, nil
	case name == "absent":
		return Want{Kind: Missing}, nil
	case name == "unchecked":
		return Want{Kind: Unchecked}, nil
	case name == "echo":
		return Want{Kind: Copied}, nil
	case name == "as before":
		return Want{Kind: Copied, Reference: Reference{Before: true}}, nil
	case strings.HasPrefix(name, "as "):
		step := strings.TrimPrefix(strings.TrimPrefix(name, "as "), "step ")
		if strings.TrimSpace(step) == "" {
			return Want{}, errors.New("(as step) needs the number of an earlier step")
		}
		return Want{Kind: Copied, Reference: Reference{Step: step}}, nil
	case o.Words.Tests[name] != "" && !o.Sent:
		return Want{Kind: Tested, Test: name}, nil
	}
	pattern, err := parsePattern(value, o, local)
	return Want{Pattern: pattern}, err
}

func (r *HeaderRow) checkSendable() error {
	switch f := r.Field; {
	case r.Optional:
		return errCheckOnly
	case r.Want.Kind == Unchecked, r.Want.Kind == Present && f.Param == "":
		return errors.New("the row gives the SS no value to send")
	case f.Part != Whole && (f.Part != URI || f.Param != ""):
		return fmt.Errorf("the SS cannot set %s alone: give the whole header", f)
	case f.Header == Body && f.MediaType == "" && r.Want.Kind != Missing:
		return errors.New("name the media type after Body")
	}
	return nil
}

// Token is what a row about a list such as Supported wants in it; "" for any other row.
func (r *HeaderRow) Token() string {
	if p := r.Want.Pattern; len(p) == 1 && p[0].Kind == Literal && r.Field.isWhole() && r.Field.Class() == Tokens {
		return p[0].Text
	}
	return ""
}

// replaces reports whether r takes the place of an earlier row: a step's exception, or the narrower of two defaults.
func (r *HeaderRow) replaces(earlier *HeaderRow) bool {
	if !strings.EqualFold(r.Field.Header, earlier.Field.Header) {
		return false
	}
	if r.Field.MediaType != "" && earlier.Field.MediaType != "" && !strings.EqualFold(r.Field.MediaType, earlier.Field.MediaType) {
		return false
	}
	liftsAll := r.Field.isWhole() && (r.Want.Kind == Missing || r.Want.Kind == Unchecked)
	wasAbsent := earlier.Field.isWhole() && earlier.Want.Kind == Missing
	return liftsAll || wasAbsent || r.Rule.ID == earlier.Rule.ID
}

// Headers is the header rows of one message: those of its default message, then the step's own.
type Headers struct {
	Rows []*HeaderRow
	gates
	settled []Truth // for each row, in place of the gates: see Settle
}

// NewHeaders makes a table in which a later row takes the place of an earlier one about the same field.
func NewHeaders(rows []*HeaderRow) *Headers {
	return &Headers{Rows: rows, gates: newGates(len(rows),
		func(i int) *Row { return &rows[i].Row },
		func(later, earlier int) bool { return rows[later].replaces(rows[earlier]) })}
}

// Decide says for each row whether it applies. It may use the room of an empty slice, and the result is not to be changed.
func (t *Headers) Decide(j Judge, room []Truth) []Truth {
	if t.settled != nil {
		return t.settled
	}
	return t.gates.Decide(j, room)
}

// Settle returns the table as it stands for a judge, and for any other that answers alike:
// the rows that do not apply are left out, and no condition is asked again.
func (t *Headers) Settle(j Judge) *Headers {
	settled := &Headers{}
	for i, applies := range t.Decide(j, nil) {
		if applies != False {
			settled.Rows, settled.settled = append(settled.Rows, t.Rows[i]), append(settled.settled, applies)
		}
	}
	return settled
}
