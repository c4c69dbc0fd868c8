package trace

import "github.com/imsloop/imsloop/internal/record/finding"

// Waiver is a rule whose breach the user accepts, and what became of it in one run.
type Waiver struct {
	Rule  string // its ID
	Fired int
	First finding.Finding // zero unless it fired
}

// Waivers are all those of one run.
type Waivers []Waiver

// NewWaivers returns the waivers of the rules with these IDs, none of which has fired yet.
func NewWaivers(rules []string) Waivers {
	var waivers Waivers
	for _, id := range rules {
		waivers = append(waivers, Waiver{Rule: id})
	}
	return waivers
}

// Accept reports whether a finding is waived, and counts it if so. The caller then records it nowhere else.
// A defect of the case is never waived.
func (waivers Waivers) Accept(f finding.Finding) bool {
	for i := range waivers {
		if w := &waivers[i]; w.Rule == f.Rule.ID && f.Side != finding.Case {
			if w.Fired++; w.Fired == 1 {
				w.First = f
			}
			return true
		}
	}
	return false
}
