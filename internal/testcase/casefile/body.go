package casefile

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// bodySpec is the long form of a step's body. The short form is the text alone.
type bodySpec struct {
	Type string `yaml:"type"`
	Text string `yaml:"text"`
	Hex  string `yaml:"hex"`
}

// addBody adds a step's body to its header rows. Without a type of its own it has that of the step's Content-Type row.
func (s *Step) addBody(n *yamlfile.Node, origin table.Origin) error {
	spec := bodySpec{Text: n.Text}
	if n.Kind != yamlfile.Scalar {
		if err := n.Decode(&spec); err != nil {
			return err
		}
	}
	if (spec.Text == "") == (spec.Hex == "") {
		return n.Errorf("a body needs exactly one of text and hex")
	}
	if spec.Type == "" {
		spec.Type = literalOf(s.draft.headers, "Content-Type")
	}
	if spec.Type == "" {
		return n.Errorf("the body has no media type: give the step a Content-Type row, or write body: {type: text/plain, text: ...}")
	}
	row, err := table.ParseBodyRow(table.BodySpec{MediaType: spec.Type, Content: spec.Text + spec.Hex, Hex: spec.Hex != ""}, position(n), origin)
	if err != nil {
		return n.Errorf("%v", err)
	}
	s.draft.headers, s.draft.bodyType = append(s.draft.headers, row), spec.Type
	return nil
}

// literalOf is what the last row about a header gives it, without parameters; "" if that is no plain text.
func literalOf(rows []*table.HeaderRow, header string) string {
	for _, row := range slices.Backward(rows) {
		if row.Field != (table.Field{Header: header}) {
			continue
		}
		if p := row.Want.Pattern; len(p) > 0 && p[0].Kind == table.Literal {
			token, _, _ := strings.Cut(p[0].Text, ";")
			return strings.TrimSpace(token)
		}
		break
	}
	return ""
}
