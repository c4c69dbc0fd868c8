package runner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/suggest"
)

// simulatorRules start the IDs of the rules that the SS applies itself. There is no list of them,
// so a mistyped one shows only in the report, as a waiver that never fired.
var simulatorRules = []string{"sequence.", "registration.", "ipsec.", "effect.", "sdp.present"}

// CheckRuleID returns an error unless a general rule, a media check or a row has the ID.
// The rows of every built-in case count beside those of plans, since one configuration serves all cases.
func CheckRuleID(id string, library *casefile.Library, plans []*casefile.Plan) error {
	known := slices.Concat(rules.IDs(), mediacheck.IDs())
	for _, plan := range plans {
		known = appendRowIDs(known, plan)
	}
	if slices.Contains(known, id) || slices.ContainsFunc(simulatorRules, func(start string) bool { return strings.HasPrefix(id, start) }) {
		return nil
	}
	for _, name := range library.IDs() {
		if plan, err := Load(library, name, false); err == nil {
			before := len(known)
			if known = appendRowIDs(known, plan); slices.Contains(known[before:], id) {
				return nil
			}
		}
	}
	slices.Sort(known)
	if nearest := suggest.Nearest(id, slices.Compact(known)); nearest != "" {
		return fmt.Errorf("there is no rule %q; did you mean %q?", id, nearest)
	}
	return fmt.Errorf(`there is no rule %q; a finding gives its ID after the word "rule"`, id)
}

func appendRowIDs(ids []string, plan *casefile.Plan) []string {
	for _, step := range plan.Steps {
		if step.Kind != casefile.Receive {
			continue
		}
		for _, form := range step.Forms {
			for _, row := range form.Headers.Rows {
				ids = append(ids, row.Rule.ID)
			}
		}
		if step.SDP != nil {
			for _, row := range step.SDP.Rows {
				ids = append(ids, row.Rule.ID)
			}
		}
	}
	return ids
}
