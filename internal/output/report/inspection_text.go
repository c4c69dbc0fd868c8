package report

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// File shows an inspected file: the table of its calls, the foremost of them in full, and what concerns the file as a whole.
func (t Text) File(f File) string {
	summary := NewFileSummary(f)
	defects := defectList{all: f.Defects, shownIn: map[DefectKey]int{}}
	blocks := []string{t.callTable(f)}
	for _, call := range Foremost(f.Calls, MaxLadders) {
		blocks = append(blocks, t.call(call, &defects)...)
	}
	notes := summary.Notes
	if calls := len(f.Calls) + f.Unlisted; calls > MaxLadders {
		notes = append(notes, fmt.Sprintf("of %d calls, %d are listed and %d drawn; --call picks others, and --json and --out report on all",
			calls, min(calls, MaxRows), MaxLadders))
	}
	blocks = append(blocks,
		t.otherDefects(defects),
		t.findings(Case{ID: summary.File, Verdict: summary.Verdict}, summary.Findings),
		t.streams(summary.Streams),
		t.Waivers(summary.Waived),
		t.notes(notes))
	return paragraphs(terminal.Wrap(paragraphs(blocks...), t.width()), t.fileVerdict(f, summary))
}

// fileVerdict keeps the verdict on the rules apart from whether the calls worked.
func (t Text) fileVerdict(f File, summary InspectedFile) string {
	findings := append(NewFindings(f.Findings), each(f.Defects, func(d Defect) Finding { return Finding{Fails: d.Fails} })...)
	line := t.verdict(summary.Verdict, 0) + " " + summary.File + ": " +
		join(", ", terminal.Count(f.Messages, "SIP message"), countFindings(findings), summary.Waived.count())
	var failures []string
	for kind, n := range f.Failures {
		if n > 0 {
			failures = append(failures, terminal.Count(n, kindNames[kind]))
		}
	}
	failed := enclosed("", strings.Join(failures, " and "), " failed")
	if summary.Verdict == finding.Pass {
		failed = prefixed("no rule is broken, but ", failed)
	}
	return join("; ", line, f.Unjudged, failed) + "\n"
}

// defectList shows each defect of a file in full once.
type defectList struct {
	all     []Defect
	shownIn map[DefectKey]int // the number of a call
}

func (t Text) call(tr *trace.Trace, defects *defectList) []string {
	c := NewInspectedCall(tr)
	var findings []string
	repeats := ""
	for i, key := range DefectKeys(tr) {
		f := c.Findings[i]
		if number, shown := defects.shownIn[key]; shown {
			repeats += fmt.Sprintf("%s %s %s: %s, as in call %d\n", t.severity(c.Verdict, f), c.ID, f.where(), f.Rule, number)
			continue
		}
		defects.shownIn[key] = c.Number
		d := Defect{Calls: 1, Count: f.Count}
		if at := slices.IndexFunc(defects.all, func(d Defect) bool { return d.DefectKey == key }); at >= 0 {
			d = defects.all[at]
		}
		findings = append(findings, t.defect(c.Case, f, d))
	}
	drawn, flows := tr, c.Media
	if !t.AllHops {
		drawn = userAgentHops(tr)
		flows = slices.DeleteFunc(flows, func(f Flow) bool { return c.isProxy(f.From) && c.isProxy(f.To) })
	}
	for i := range flows {
		// A B2BUA may change the agreement several times in an instant.
		flows[i].Phases = slices.DeleteFunc(flows[i].Phases, func(p Phase) bool { return p.Packets+p.RTCP == 0 && p.ToMS-p.FromMS < 100 })
	}
	fired := slices.DeleteFunc(c.Waived, func(w Waiver) bool { return w.Fired == 0 })
	return []string{
		t.heading(join("  ", c.ID, c.Title)) + "\n", t.Ladder(drawn).Text(t.Colour), t.proxies(c.Proxies, drawn != tr),
		paragraphs(findings...), repeats, t.media(flows), t.Waivers(fired), t.notes(c.Notes),
	}
}

func (o Overview) isProxy(party string) bool {
	return slices.ContainsFunc(o.Proxies, func(p Proxy) bool { return p.Party == party })
}

func (t Text) defect(c Case, f Finding, d Defect) string {
	if f.Count = d.Count; d.Calls > 1 {
		f.Count, f.Subject = 0, f.Subject+fmt.Sprintf(", seen %d times in %d calls", d.Count, d.Calls)
	}
	return t.finding(c, f)
}

// otherDefects shows those that only calls which are not drawn have.
func (t Text) otherDefects(defects defectList) string {
	rest := slices.DeleteFunc(slices.Clone(defects.all), func(d Defect) bool { return defects.shownIn[d.DefectKey] > 0 })
	if len(rest) == 0 {
		return ""
	}
	failing := slices.DeleteFunc(slices.Clone(rest), func(d Defect) bool { return !d.Fails })
	rest = slices.Concat(failing, slices.DeleteFunc(rest, func(d Defect) bool { return d.Fails }))
	blocks := each(rest[:min(len(rest), MaxRows)], func(d Defect) string {
		return t.defect(Case{ID: terminal.Safe(d.Call), Verdict: finding.Fail}, newFinding(d.First), d)
	})
	if more := len(rest) - MaxRows; more > 0 {
		blocks = append(blocks, fmt.Sprintf("and %d more, which --json lists\n", more))
	}
	return t.heading("In calls that are not drawn") + "\n" + paragraphs(blocks...)
}

// userAgentHops draws several proxies as one party. Of the messages between them it keeps those with a finding, as notes.
func userAgentHops(tr *trace.Trace) *trace.Trace {
	proxies := tr.Overview.Proxies
	if len(proxies) < 2 {
		return tr
	}
	network := trace.Party(fmt.Sprint(len(proxies), " proxies"))
	drawnAs := func(party trace.Party) trace.Party {
		if slices.ContainsFunc(proxies, func(p trace.Proxy) bool { return p.Party == party }) {
			return network
		}
		return party
	}
	folded := &trace.Trace{ID: tr.ID, Title: tr.Title}
	for _, party := range tr.Parties {
		if !slices.Contains(folded.Parties, drawnAs(party)) {
			folded.Parties = append(folded.Parties, drawnAs(party))
		}
	}
	for _, e := range tr.Entries {
		if drawnAs(e.From) == network && drawnAs(e.To) == network {
			if len(e.Findings) == 0 {
				continue
			}
			e.Kind, e.Label = trace.Note, fmt.Sprintf("%s from %s to %s", e.Label, e.From, e.To)
		}
		e.From, e.To = drawnAs(e.From), drawnAs(e.To)
		folded.Entries = append(folded.Entries, e)
	}
	return folded
}

func (t Text) proxies(proxies []Proxy, folded bool) string {
	if len(proxies) == 0 {
		return ""
	}
	text := t.heading("Proxies") + " and what they changed, routing headers aside"
	if folded {
		text += " (--all-hops draws the hops between them)"
	}
	text += "\n"
	width := 0
	for _, p := range proxies {
		width = max(width, len(p.Party))
	}
	for _, p := range proxies {
		name, changes := p.Party, each(p.Changes, Change.String)
		if len(changes) == 0 {
			changes = []string{"nothing"}
		}
		for _, rest := range changes {
			for indent := ""; rest != ""; name, indent = "", "  " {
				var head string
				head, rest = terminal.Cut(rest, max(t.width()-width-4-len(indent), 20))
				text += fmt.Sprintf("  %-*s  %s%s\n", width, name, indent, head)
			}
		}
	}
	return text
}

// String reads "INVITE, BYE: added Reason; changed Contact".
func (c Change) String() string {
	list := func(verb string, names []string) string { return prefixed(verb+" ", strings.Join(names, ", ")) }
	return strings.Join(c.Messages, ", ") + ": " + join("; ", list("added", c.Added), list("removed", c.Removed), list("changed", c.Changed))
}

func (t Text) streams(streams []Stream) string {
	if len(streams) == 0 {
		return ""
	}
	var table strings.Builder
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, "  sent\tSSRC\ttype\tclock/Hz\ttime/s\t  RTP\tlost\tjitter/ms") // a strings.Builder cannot fail
	for _, s := range streams[:min(len(streams), MaxRows)] {
		_, _ = fmt.Fprintf(w, "  %s > %s\t%s\t%4d\t%8d\t%.1f-%.1f\t%5d\t%4d\t%9.1f\n",
			s.From, s.To, s.SSRC, s.PayloadType, s.ClockRate, float64(s.FromMS)/1000, float64(s.ToMS)/1000, s.Packets, s.Lost, s.JitterMS)
	}
	_ = w.Flush()
	if more := len(streams) - MaxRows; more > 0 {
		fmt.Fprintf(&table, "  and %d more, which --json lists\n", more)
	}
	return t.heading("RTP without SDP") + " (counted, not judged; the clock of a dynamic type is an estimate)\n" + table.String()
}
