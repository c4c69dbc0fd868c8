package mediacheck

import "github.com/imsloop/imsloop/internal/record/finding"

// Rules lists every check.
func Rules() []finding.Rule {
	all := make([]finding.Rule, ruleCount)
	for r := range ruleCount {
		all[r] = r.describe()
	}
	return all
}
