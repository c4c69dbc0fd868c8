package report

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/imsloop/imsloop/internal/output/ladder"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Text renders reports for a person to read.
type Text struct {
	Colour   terminal.Colour
	Preamble bool // draw the preamble in full
	AllHops  bool // draw the messages between proxies too
	Width    int  // in columns; 0 for terminal.DefaultWidth
}

// Ladder lays a trace out, with the preamble as asked.
func (t Text) Ladder(tr *trace.Trace) ladder.Ladder {
	layOut := ladder.NewFolded
	if t.Preamble {
		layOut = ladder.New
	}
	l := layOut(tr)
	l.Width = t.Width
	return l
}

// Case shows one case in full, and ends with its verdict.
func (t Text) Case(tr *trace.Trace) string {
	c := NewCase(tr)
	if c.Verdict == finding.Skipped {
		return t.Line(c)
	}
	last := fmt.Sprintf("%s %s: %s\n", t.verdict(c.Verdict, 0), c.ID, join(", ", c.figures(), fmt.Sprint("seed ", c.Seed)))
	return paragraphs(append(t.details(tr, c), last)...)
}

func (t Text) details(tr *trace.Trace, c Case) []string {
	title := t.heading(join("  ", c.ID, c.Title)) + "\n"
	if c.Mutants != nil {
		return []string{title, t.defects(c), t.validation(c)}
	}
	var clause, added []Finding
	for _, f := range c.Findings {
		if f.isAdded(c) {
			added = append(added, f)
		} else {
			clause = append(clause, f)
		}
	}
	blocks := []string{title, t.Ladder(tr).Text(t.Colour), t.findings(c, clause), t.purposes(c.Purposes), t.media(c.Media)}
	if len(added) > 0 {
		blocks = append(blocks, t.heading("Added checks")+" (ours, beyond the clause and its test purposes)\n"+t.findings(c, added))
	}
	return append(blocks, t.Waivers(c.Waived), t.notes(c.Notes))
}

// Line shows one case among several: its verdict, and under it whatever went wrong.
func (t Text) Line(c Case) string {
	line := fmt.Sprintf("%s %-26s %s %s\n", t.verdict(c.Verdict, len("ERROR")), c.ID, c.Title, t.Colour.Paint(terminal.Dim, "("+c.figures()+")"))
	details := t.findings(c, c.Findings)
	if c.Mutants != nil && (c.Verdict != finding.Pass || len(c.Unreached) > 0) {
		details = paragraphs(t.defects(c), t.validation(c))
	}
	if details == "" && c.Verdict == finding.Inconclusive {
		details = t.notes(c.Notes) // they say why
	}
	if details == "" {
		return line
	}
	for l := range strings.Lines(details) {
		line += strings.TrimRight("      "+l, " \n") + "\n"
	}
	return line
}

func (c Case) figures() string {
	if c.Verdict == finding.Skipped {
		return c.Skipped
	}
	if m := c.Mutants; m != nil {
		return join(", ", fmt.Sprintf("%d/%d variations pass, %d/%d mutants killed",
			c.passedVariations(), len(c.Variations), m.Killed, m.Total), countFindings(c.Findings)+c.inPrintedDefects())
	}
	return join(", ", fmt.Sprintf("%.1f s", float64(c.SimulatedMS)/1000), countFindings(c.Findings), c.Waived.count(),
		prefixed("not judged: ", strings.Join(c.Unjudged, " and ")), enclosed("the fault ", c.IdleFault, " changed nothing"))
}

func countFindings(findings []Finding) string {
	failures := 0
	for _, f := range findings {
		if f.Fails {
			failures++
		}
	}
	var counts []string
	if failures > 0 {
		counts = append(counts, terminal.Count(failures, "finding"))
	}
	if warnings := len(findings) - failures; warnings > 0 {
		counts = append(counts, terminal.Count(warnings, "warning"))
	}
	return strings.Join(counts, ", ")
}

// Tally counts verdicts.
type Tally map[finding.Verdict]int

// Summary is the last line of a report on several cases.
func (t Text) Summary(tally Tally) string {
	total := 0
	var counts []string
	for _, v := range []finding.Verdict{finding.Pass, finding.Fail, finding.Inconclusive, finding.Error, finding.Skipped} {
		if n := tally[v]; n > 0 {
			total += n
			counts = append(counts, t.Colour.Paint(verdictStyle(v), fmt.Sprintf("%d %s", n, v)))
		}
	}
	return join(": ", terminal.Count(total, "case"), strings.Join(counts, ", ")) + "\n"
}

func (t Text) purposes(purposes []Purpose) string {
	if len(purposes) == 0 {
		return ""
	}
	width := 0
	for _, p := range purposes {
		width = max(width, len(p.Verdict))
	}
	text := t.heading("Test purposes") + "\n"
	for _, p := range purposes {
		text += fmt.Sprintf("  %s  %s  %s\n", p.ID, t.verdict(p.Verdict, width), p.Text)
	}
	return text
}

func (t Text) media(flows []Flow) string {
	if !slices.ContainsFunc(flows, func(f Flow) bool { return len(f.Phases) > 0 }) {
		return ""
	}
	rows := []string{"  stream\tsent\tphase\ttime/s\t  RTP\tlost\tjitter/ms\tRTCP"}
	var digits string
	for _, f := range flows {
		stream, sent := join(" ", f.Kind, f.Codec), f.From+" > "+f.To
		if f.Synthetic {
			stream += " (filler)"
		}
		if f.Digits != "" {
			digits += fmt.Sprintf("  DTMF %s: %s\n", sent, f.Digits)
		}
		for i, p := range f.Phases {
			if p.Name == trace.Waiting && p.Packets+p.RTCP == 0 && i < len(f.Phases)-1 {
				continue // every call starts so
			}
			rows = append(rows, fmt.Sprintf("  %s\t%s\t%s\t%.1f-%.1f\t%5d\t%4d\t%9.1f\t%4d",
				stream, sent, p.Name, float64(p.FromMS)/1000, float64(p.ToMS)/1000, p.Packets, p.Lost, p.JitterMS, p.RTCP))
			stream, sent = "", ""
		}
	}
	var table strings.Builder
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, strings.Join(rows, "\n")) // a strings.Builder cannot fail
	_ = w.Flush()
	return t.heading("Media") + "\n" + table.String() + digits
}

func (t Text) notes(notes []string) string {
	var b strings.Builder
	for _, note := range notes {
		b.WriteString(t.Colour.Paint(terminal.Dim, "note: "+note) + "\n")
	}
	return b.String()
}

func (t Text) heading(text string) string { return t.Colour.Paint(terminal.Bold, text) }

func (t Text) verdict(v finding.Verdict, width int) string {
	return t.Colour.Paint(verdictStyle(v), fmt.Sprintf("%-*s", width, strings.ToUpper(string(v))))
}

func verdictStyle(v finding.Verdict) terminal.Style {
	switch v {
	case finding.Pass:
		return terminal.Green
	case finding.Fail:
		return terminal.Red
	default:
		return terminal.Yellow
	}
}

// paragraphs puts a blank line between blocks of whole lines.
func paragraphs(blocks ...string) string { return join("\n", blocks...) }

// join joins the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), separator)
}

// prefixed is prefix+s, or nothing for an empty s.
func prefixed(prefix, s string) string {
	if s == "" {
		return ""
	}
	return prefix + s
}
