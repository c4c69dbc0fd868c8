package table

import "slices"

// gate holds what decides whether one row of a table applies.
type gate struct {
	*Row
	// like is the first row with the same condition, so that this is decided once for a message.
	like int
	// overrides are the later rows that take this one's place when they apply.
	overrides []int
}

type gates []gate

func newGates(n int, row func(int) *Row, replaces func(later, earlier int) bool) gates {
	all := make(gates, n)
	for i := range all {
		g := &all[i]
		g.Row = row(i)
		g.like = slices.IndexFunc(all[:i+1], func(earlier gate) bool {
			return earlier.If.String() == g.If.String() && earlier.Defect == g.Defect
		})
		for earlier := 0; earlier < i && g.Defect == ""; earlier++ {
			if replaces(i, earlier) {
				all[earlier].overrides = append(all[earlier].overrides, i)
			}
		}
	}
	return all
}

// Decide appends to an empty slice, for each row, whether it applies.
func (all gates) Decide(j Judge, applies []Truth) []Truth {
	for i := range all {
		if g := &all[i]; g.like < i {
			applies = append(applies, applies[g.like])
		} else {
			applies = append(applies, min(g.If.Decide(j), TruthOf(g.Defect == "")))
		}
	}
	for i := range all {
		for _, later := range all[i].overrides {
			applies[i] = min(applies[i], True-applies[later])
		}
	}
	return applies
}

// usualRows is the table size up to which deciding the rows allocates nothing.
const usualRows = 128
