package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// PrintedDefect is one thing that is wrong in a printed clause, and the findings that show it.
type PrintedDefect struct {
	Kind     trace.PrintedKind `json:"kind"`
	Erratum  string            `json:"erratum,omitempty"`
	Clause   string            `json:"clause"`
	Step     string            `json:"step"`
	Printed  string            `json:"printed"`
	Run      string            `json:"run"`
	Reason   string            `json:"reason"`
	Breaches []Breach          `json:"breaches"`
}

// Breach is one finding of a printed defect.
type Breach struct {
	Step    string `json:"step"`
	Row     string `json:"row,omitempty"`
	Rule    string `json:"rule"`
	Source  string `json:"source"`
	Message string `json:"message"`
	Place
}

func newPrintedDefects(v *trace.Validation) []PrintedDefect {
	if v.PrintedDefects == nil {
		return nil
	}
	safe := terminal.Safe
	return each(v.PrintedDefects, func(d trace.PrintedDefect) PrintedDefect {
		return PrintedDefect{
			Kind: d.Kind, Erratum: safe(d.Name), Clause: safe(d.Clause), Step: safe(d.Step),
			Printed: safe(d.Printed), Run: safe(d.Run), Reason: safe(d.Reason),
			Breaches: each(d.Breaches, func(b trace.Breach) Breach {
				return Breach{safe(b.Step), safe(b.Row), safe(b.Rule.ID), safe(b.Rule.Source), safe(b.Message), newPlace(b.At)}
			}),
		}
	})
}

var printedHeadings = map[trace.PrintedKind]string{
	trace.InClause:  "Defects of the clause",
	trace.InOther:   "Defects of the clauses that it refers to",
	trace.Omission:  "Further faults of a UE that the clause does not notice",
	trace.Editorial: "Editorial remarks",
}

func (c Case) inPrintedDefects() string {
	shown := slices.DeleteFunc(slices.Clone(c.PrintedDefects), func(d PrintedDefect) bool { return len(d.Breaches) == 0 })
	if len(shown) == 0 {
		return ""
	}
	return " from " + terminal.Count(len(shown), "printed defect")
}

// title reads "Step 1 of TS 34.229-1 C.21". The clause is named only where it is another.
func (d PrintedDefect) title() string {
	switch {
	case d.Erratum == "":
		return "Not recorded as an erratum"
	case d.Kind == trace.InOther:
		return join(", ", d.Clause, prefixed("step ", d.Step))
	}
	return cmp.Or(prefixed("Step ", d.Step), "The whole clause")
}

// defects shows the findings of a validation: for a clause as printed, by their cause.
func (t Text) defects(c Case) string {
	if c.PrintedDefects == nil {
		return t.findings(c, c.Findings)
	}
	var blocks []string
	for i, d := range c.PrintedDefects {
		if i == 0 || d.Kind != c.PrintedDefects[i-1].Kind {
			blocks = append(blocks, t.heading(printedHeadings[d.Kind])+"\n")
		}
		lines := []string{
			fmt.Sprintf("%2d. %s%s", i+1, d.title(), enclosed(" (", d.Erratum, ")")),
			prefixed("    printed  ", d.Printed), prefixed("    we run   ", d.Run), prefixed("    because  ", d.Reason),
		}
		for _, b := range d.Breaches {
			lines = append(lines,
				"    "+t.Colour.Paint(terminal.Red, "FAIL")+"     "+join(": ", prefixed("step ", b.Step), b.Row, b.Message),
				"             "+t.Colour.Paint(terminal.Dim, join(", ", "rule "+b.Rule+enclosed(" [", b.Source, "]"), b.location())))
		}
		blocks = append(blocks, join("\n", lines...)+"\n")
	}
	return paragraphs(blocks...)
}

// markdownText keeps text from a case file from being read as markup.
var markdownText = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "~", `\~`, "<", "&lt;", ">", "&gt;", "&", "&amp;",
).Replace

// ChangeRequest writes the printed defects of a case as Markdown, for its author to send on.
func ChangeRequest(c Case) string {
	var b strings.Builder
	fmt.Fprintf(&b, "# %s\n\n", markdownText(join(": ", c.ID, c.Title)))
	if len(c.PrintedDefects) == 0 {
		return b.String() + "No defect was found in the clause as printed.\n"
	}
	b.WriteString("Found by playing the clause as printed against a reference UE, both correct and with known faults. " +
		"The descriptions and proposals are those of the case file, and not the clause's own words.\n")
	for i, d := range c.PrintedDefects {
		if i == 0 || d.Kind != c.PrintedDefects[i-1].Kind {
			fmt.Fprintf(&b, "\n## %s\n", printedHeadings[d.Kind])
		}
		fmt.Fprintf(&b, "\n### %d. %s\n", i+1, markdownText(d.title()))
		if d.Erratum != "" {
			fmt.Fprintf(&b, "\n- **Printed:** %s\n- **Proposed:** %s\n- **Reason:** %s\n", markdownText(d.Printed), markdownText(d.Run), markdownText(d.Reason))
		}
		if len(d.Breaches) > 0 {
			b.WriteString("\n| Step | What is printed | Rule broken | Source |\n|---|---|---|---|\n")
		}
		for _, breach := range d.Breaches {
			cells := []string{breach.Step, cmp.Or(breach.Row, "no row"), breach.Message + " (" + breach.Rule + ")", breach.Source}
			fmt.Fprintf(&b, "| %s |\n", strings.Join(each(cells, markdownText), " | "))
		}
	}
	return b.String()
}
