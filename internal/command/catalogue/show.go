package catalogue

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/terminal"
	"github.com/imsloop/imsloop/ss"
)

// View says how a case is shown.
type View struct {
	// Config is the user's. With the case's pre-test conditions it decides which rows apply.
	Config   config.Config
	Preamble bool   // show the preamble's steps too
	Step     string // show only this step's tables
	Colour   terminal.Colour
}

// page is one case being written out.
type page struct {
	View
	plan  *casefile.Plan
	lines []string
}

// Show writes a case as resolved tables.
func (v View) Show(plan *casefile.Plan) (string, error) {
	var err error
	if v.Config, err = plan.Configure(v.Config); err != nil {
		return "", err
	}
	p := &page{View: v, plan: plan}
	if v.Step != "" {
		err = p.oneStep()
	} else {
		p.whole()
	}
	return strings.TrimLeft(strings.Join(p.lines, "\n"), "\n") + "\n", err
}

func (p *page) whole() {
	steps := slices.DeleteFunc(slices.Clone(p.plan.Steps), func(s *casefile.Step) bool { return s.Preamble && !p.Preamble })
	p.summary()
	p.settings()
	p.variations()
	p.purposes()
	p.sequence(steps)
	for _, s := range steps {
		if s.IsMessage() {
			p.message(s)
		}
	}
	p.errata()
	p.defects()
}

func (p *page) heading(text string) {
	p.lines = append(p.lines, "", p.Colour.Paint(terminal.Bold, terminal.Safe(text)))
}

func (p *page) add(indent string, lines []string) {
	for _, line := range lines {
		p.lines = append(p.lines, indent+line)
	}
}

func (p *page) summary() {
	f := p.plan.File
	p.heading(f.ID + "  " + f.Title)
	rows := [][]string{
		{"source", f.Source},
		{"steps", basisMeanings[f.StepsBasis()]},
		{"contents", basisMeanings[f.ContentsBasis()]},
		{"group", cmp.Or(f.Group, "none")},
		{"access", string(p.Config.UE.Access)},
		{"preamble", cmp.Or(strings.Join(p.plan.Preambles, ", "), "none")},
		{"file", f.Name},
	}
	if p.plan.Reading.OwnChecks {
		rows = append(rows, []string{"reading", "as printed"})
	}
	p.add("  ", align(rows))
}

func (p *page) settings() {
	var rows [][]string
	for _, s := range p.plan.Settings() {
		rows = append(rows, []string{s.Key, s.Value})
	}
	if len(rows) > 0 {
		p.heading("Pre-test conditions")
		p.add("  ", align(rows))
	}
}

func (p *page) variations() {
	if len(p.plan.Variations) > 0 {
		p.heading("Further variations, for validate")
	}
	for _, v := range p.plan.Variations {
		p.add("  ", wrap("", v.Name))
	}
}

func (p *page) purposes() {
	if len(p.plan.Purposes) > 0 {
		p.heading("Test purposes")
	}
	for _, purpose := range p.plan.Purposes {
		p.add("  ", wrap(purpose.ID+"  ", purpose.Text))
	}
}

var actors = map[casefile.Kind]string{
	casefile.Send: "UE <- SS", casefile.Receive: "UE -> SS", casefile.User: "user", casefile.Watch: "SS", casefile.Pause: "SS",
}

func (p *page) sequence(steps []*casefile.Step) {
	p.heading("Sequence")
	rows := make([][]string, len(steps))
	for i, s := range steps {
		rows[i] = []string{s.ID, actors[s.Kind], s.Label(), strings.Join(p.remarks(s), "; ")}
	}
	p.add("  ", align(rows))
}

// remarks lists what a step says beyond its message.
func (p *page) remarks(s *casefile.Step) []string {
	var all []string
	note := func(holds bool, remark string) {
		if holds {
			all = append(all, remark)
		}
	}
	timed := func(lead string, d time.Duration) { note(d > 0, lead+d.String()) }
	note(s.Optional, "optional")
	note(p.isConditional(s), "if "+s.If.String())
	if t := s.Trigger; t != nil {
		note(s.If == nil && t.ID != "" && (t.Optional || p.isConditional(t)), "only after step "+t.ID)
	}
	if n := len(s.Parallel); n > 0 {
		note(true, "parallel to "+strings.Join(slices.Compact([]string{s.Parallel[0].ID, s.Parallel[n-1].ID}), "-"))
	}
	note(s.Call != "" && len(p.plan.Calls) > 1, "call "+s.Call)
	note(len(s.Tolerates) > 0, "tolerates "+strings.Join(s.Tolerates, ", "))
	note(s.Unanswered, "left unanswered")
	note(s.Fork, "from a second callee")
	note(s.Kind == casefile.Watch && s.Lasts == 0, "long enough to judge RTCP")
	timed("for ", s.Lasts)
	timed("not before ", s.NotBefore)
	timed("within ", s.Timeout)
	timed("waits up to ", s.Wait)
	note(s.Effect != "", "effect: "+string(s.Effect))
	note(len(s.Purposes) > 0, strings.Join(s.Purposes, ", "))
	return all
}

func (p *page) isConditional(s *casefile.Step) bool {
	return s.If.Decide(ss.StaticConditions(p.plan, &p.Config, s, nil)) != table.True
}

func (p *page) errata() {
	if len(p.plan.Errata) > 0 {
		p.heading("Errata")
	}
	for _, e := range p.plan.Errata {
		name := e.ID
		if e.Step != "" {
			name += ", " + e.File.Clause() + " step " + e.Step
		}
		p.add("  ", wrap("", name))
		p.add("    ", slices.Concat(wrap("printed  ", e.Printed), wrap("we run   ", e.Run), wrap("because  ", e.Reason)))
	}
}

func (p *page) defects() {
	if len(p.plan.Defects) > 0 {
		p.heading("Defects")
	}
	for _, d := range p.plan.Defects {
		p.add("  ", wrap("step "+d.Step+": ", d.Message))
	}
}
