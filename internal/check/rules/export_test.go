package rules

import (
	"slices"
	"strings"
)

// All lists the rules by ID.
func All() []Rule {
	all := make([]Rule, len(catalogue))
	for i, r := range catalogue {
		all[i] = *r
	}
	slices.SortFunc(all, func(a, b Rule) int { return strings.Compare(a.ID, b.ID) })
	return all
}
