package validate

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

const (
	ruleShortWatch   = "case.short-watch"
	ruleMediaAddress = "case.media-address"
)

// shortWatches finds each watch whose stated time would not do on sockets. It only warns, since the SS lengthens such a watch.
func shortWatches(plan *casefile.Plan, t *trace.Trace) []finding.Finding {
	var all []finding.Finding
	for _, s := range plan.Steps {
		if s.Kind != casefile.Watch || s.Lasts == 0 || !isOwn(plan, s) {
			continue
		}
		e := run{Trace: t}.entryOf(s)
		if e == nil || e.State == nil {
			continue
		}
		if least := mediacheck.LeastWatch(e.State.Streams); s.Lasts < least {
			f := defect(ruleShortWatch, s.At, s.Place, fmt.Sprintf("a watch of %v is too short to judge the media on sockets, so the SS makes it longer", s.Lasts))
			f.Rule.Level, f.Expected = finding.Should, fmt.Sprintf("watch: %v or more, or watch: rtcp", least)
			all = append(all, f)
		}
	}
	return all
}

// peersAddresses finds an o= or c= row that has the address of the side which receives the description.
func peersAddresses(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, s := range plan.Steps {
		own, peers := "ss-address", "ue-address"
		if s.Kind == casefile.Receive {
			own, peers = peers, own
		}
		for _, r := range rowsOf(s) {
			isAddress := r.sdp != nil && (r.sdp.Key == "o" || r.sdp.Key == table.KeyConnection) && !r.Absent
			if isAddress && slices.ContainsFunc(r.want().Pattern, func(p table.Piece) bool { return p.Kind == table.Variable && p.Text == peers }) {
				f := defect(ruleMediaAddress, r.At, s.Place,
					fmt.Sprintf("%s= has the address of the %s, which receives this SDP; did you mean (%s)?", r.sdp.Key, strings.ToUpper(peers[:2]), own))
				f.Rule.Source, f.Rule.Basis = "RFC 4566 5.2, 5.7", finding.Derived
				all = append(all, f)
			}
		}
	}
	return all
}

// brokenParameterSets finds H.264 parameter sets of the SS that are not base64, as after a slip in typing them.
func brokenParameterSets(plan *casefile.Plan) []finding.Finding {
	var all []finding.Finding
	for _, s := range plan.Steps {
		for _, r := range rowsOf(s) {
			_, sets, has := strings.Cut(r.Text, "sprop-parameter-sets=")
			if sets, _, _ = strings.Cut(sets, ";"); !has || s.Kind != casefile.Send || strings.Contains(sets, "(") {
				continue
			}
			for set := range strings.SplitSeq(strings.TrimSpace(sets), ",") {
				if _, err := base64.StdEncoding.DecodeString(set); err != nil {
					f := defect(ruleValue, r.At, s.Place, fmt.Sprintf("the parameter set %q is not base64; is a character missing?", set))
					f.Rule.Source, f.Rule.Basis = "RFC 6184 8.1", finding.Derived
					all = append(all, f)
				}
			}
		}
	}
	return all
}
