package catalogue

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/ss"
)

var basisMeanings = map[finding.Basis]string{
	finding.Read:       "read in the source",
	finding.Derived:    "derived: our conclusion from what was read",
	finding.Unverified: "unverified: from memory, and may only warn",
	finding.Added:      "added: not the source's word",
}

var baseMeanings = map[table.Base]string{
	table.LastSDP:    "the SS's last SDP",
	table.Offer:      "the answer that mirrors the UE's offer",
	table.Negotiated: "the SS's last SDP, cut down to the formats in use",
}

func (p *page) oneStep() error {
	var numbers []string
	for _, s := range p.plan.Steps {
		if s.ID == "" || !s.IsMessage() {
			continue
		}
		if strings.EqualFold(s.ID, p.Step) {
			p.message(s)
			return nil
		}
		if !s.Preamble {
			numbers = append(numbers, s.ID)
		}
	}
	return fmt.Errorf("%s has no message at step %q; %s", p.plan.File.ID, p.Step, suggest.Hint(p.Step, numbers))
}

// message writes the rows of a step that may apply, those of its default message included.
func (p *page) message(s *casefile.Step) {
	title := s.Label() + " from the UE"
	if s.Kind == casefile.Send {
		title = s.Label() + " from the SS"
	}
	if s.ID != "" {
		title = "Step " + s.ID + ": " + title
	}
	p.heading(title)
	if s.Why != "" {
		p.add("  ", wrap("", s.Why))
	}
	var rows [][]string
	for i := range s.Forms {
		form := &s.Forms[i]
		judge := ss.StaticConditions(p.plan, &p.Config, s, form)
		rows = append(rows, []string{defaultCaption(form.Default, judge)})
		for r, applies := range form.Headers.Decide(judge, nil) {
			rows = appendRow(rows, &form.Headers.Rows[r].Row, applies, judge)
		}
	}
	if s.SDP != nil {
		rows = append(rows, sdpRows(s, ss.StaticConditions(p.plan, &p.Config, s, &s.Forms[0]))...)
	}
	p.add("  ", align(rows))
}

// defaultCaption names a default message and those of its conditions that hold.
func defaultCaption(d *casefile.Default, judge table.Judge) string {
	var holding []string
	for _, c := range d.Conditions {
		switch judge.Holds(table.Term{Name: c.Name}) {
		case table.True:
			holding = append(holding, c.Name)
		case table.Unknown:
			holding = append(holding, c.Name+" if "+c.If.String())
		default:
		}
	}
	caption := "Headers, on the default message " + d.ID
	if len(holding) > 0 {
		caption += " with " + strings.Join(holding, ", ")
	}
	return caption
}

func sdpRows(s *casefile.Step, judge table.Judge) [][]string {
	if s.SDPIf.Decide(judge) == table.False {
		return nil
	}
	caption := "SDP"
	if s.SDPIf.Decide(judge) == table.Unknown {
		caption += ", if " + s.SDPIf.String()
	}
	if base := baseMeanings[s.SDP.Base]; base != "" {
		caption += ", based on " + base
	}
	rows := [][]string{{caption}}
	applies := s.SDP.Decide(judge, nil)
	for _, section := range sections(s.SDP) {
		var media, lines [][]string
		for i, r := range s.SDP.Rows {
			switch {
			case r.Section != section:
			case r.Key == table.KeyMedia:
				media = appendRow(media, &r.Row, applies[i], judge)
			default:
				lines = appendRow(lines, &r.Row, applies[i], judge)
			}
		}
		if section != table.Session && len(media) == 0 && len(lines) > 0 {
			media = [][]string{{"  m=" + string(section)}}
		}
		rows = slices.Concat(rows, media, lines)
	}
	return rows
}

// sections lists a table's sections, each once, though exceptions may have come back to it.
func sections(t *table.SDP) []sdp.Kind {
	kinds := []sdp.Kind{table.Session}
	for _, r := range t.Rows {
		if !slices.Contains(kinds, r.Section) {
			kinds = append(kinds, r.Section)
		}
	}
	return kinds
}

// appendRow adds a row unless it cannot apply. One that cannot be executed is shown as such.
func appendRow(rows [][]string, r *table.Row, applies table.Truth, judge table.Judge) [][]string {
	holds := r.If.Decide(judge)
	if applies == table.False && (r.Defect == "" || holds == table.False) {
		return rows
	}
	return append(rows, []string{"  " + tagged(r, holds, applies), string(r.Rule.Basis), r.Rule.Source})
}

// tagged is a row with its tags. Its condition is among them if it is not known to hold.
func tagged(r *table.Row, holds, applies table.Truth) string {
	var tags []string
	tag := func(holds bool, text string) {
		if holds {
			tags = append(tags, text)
		}
	}
	tag(r.Absent, "absent")
	tag(r.Optional, "optional")
	tag(r.Extension, "extension")
	tag(r.Rule.Level == finding.Should && r.Rule.Basis != finding.Unverified, "should")
	tag(holds == table.Unknown && r.If != nil, "if "+r.If.String())
	tag(holds == table.True && applies == table.Unknown, "unless a later row applies")
	tag(r.Erratum != "" && r.Printed, "printed "+r.Erratum)
	tag(r.Erratum != "" && !r.Printed, "erratum "+r.Erratum)
	tag(r.Defect != "", "cannot be executed")
	if len(tags) == 0 {
		return r.Text
	}
	return r.Text + "  [" + strings.Join(tags, "; ") + "]"
}
