package report

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Waiver is a rule whose breach the user accepted, and how often it fired.
type Waiver struct {
	Rule  string   `json:"rule"`
	Fired int      `json:"fired"`
	First *Finding `json:"first,omitempty"`
}

// Waivers are those of a case, or their sums over several.
type Waivers []Waiver

func newWaivers(waivers trace.Waivers) Waivers {
	var all Waivers
	for _, w := range waivers {
		out := Waiver{Rule: terminal.Safe(w.Rule), Fired: w.Fired}
		if w.Fired > 0 {
			out.First = new(newFinding(w.First))
		}
		all = append(all, out)
	}
	return all
}

// Add counts more into the sums.
func (sums *Waivers) Add(more Waivers) {
	for _, w := range more {
		i := slices.IndexFunc(*sums, func(sum Waiver) bool { return sum.Rule == w.Rule })
		if i < 0 {
			i, *sums = len(*sums), append(*sums, Waiver{Rule: w.Rule})
		}
		(*sums)[i].Fired += w.Fired
	}
}

// count reads "2 waived", or nothing if no waiver fired.
func (sums *Waivers) count() string {
	fired := 0
	for _, w := range *sums {
		fired += w.Fired
	}
	if fired == 0 {
		return ""
	}
	return fmt.Sprint(fired, " waived")
}

// Waivers lists what was waived, a line for each rule.
func (t Text) Waivers(waivers Waivers) string {
	text := ""
	for _, w := range waivers {
		outcome := "never fired"
		if w.Fired > 0 {
			outcome = "fired " + terminal.Count(w.Fired, "time")
		}
		if w.First != nil {
			outcome += "; first: " + w.First.headline()
		}
		text += fmt.Sprintf("%s %s %s\n", t.Colour.Paint(terminal.Yellow, "WAIVED"), w.Rule, outcome)
	}
	return text
}
