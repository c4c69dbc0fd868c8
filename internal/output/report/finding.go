package report

import (
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

func (t Text) findings(c Case, findings []Finding) string {
	return paragraphs(each(findings, func(f Finding) string { return t.finding(c, f) })...)
}

func (t Text) finding(c Case, f Finding) string {
	lines := []string{
		join(", ", join(" ", t.severity(c.Verdict, f), c.ID, f.where()), f.times()),
		"  " + join("   ", f.Message, enclosed("[", f.Source, "]")),
	}
	if f.MessageLine > 0 {
		lines = append(lines, fmt.Sprintf("  line %d | %s", f.MessageLine, f.MessageText))
	}
	rule := join(", ", "rule "+f.Rule+enclosed(" (", string(f.Basis), ")"), f.location())
	if f.Side == finding.Case {
		rule = "a defect of the case, not of the UE; " + rule
	}
	lines = append(lines, prefixed("  expected: ", f.Expected), prefixed("  actual:   ", f.Actual),
		enclosed("  setting:  this check depends on ", f.Setting, " in the configuration"), "  "+t.Colour.Paint(terminal.Dim, rule))
	return join("\n", lines...) + "\n"
}

// severity is the first word of a finding. What kept a case from being judged is not called the UE's failure.
func (t Text) severity(v finding.Verdict, f Finding) string {
	switch {
	case !f.Fails:
		return t.Colour.Paint(terminal.Yellow, "WARN")
	case v == finding.Inconclusive, v == finding.Error && f.Side == finding.Case:
		return t.verdict(v, 0)
	default:
		return t.verdict(finding.Fail, 0)
	}
}

// where reads "step 3, 200 OK from the UE (TP1)".
func (f Finding) where() string {
	return strings.TrimSpace(join(", ", prefixed("step ", f.Step), f.Subject) + enclosed(" (", f.Purpose, ")"))
}

func (f Finding) headline() string { return join(": ", f.where(), f.Message) }

func (f Finding) times() string {
	if f.Count < 2 {
		return ""
	}
	return fmt.Sprintf("seen %d times", f.Count)
}

func (p Place) location() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

func enclosed(open, s, end string) string {
	if s == "" {
		return ""
	}
	return open + s + end
}
