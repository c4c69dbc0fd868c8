//go:build interop

package interop

import (
	"slices"
	"testing"

	"github.com/imsloop/imsloop/internal/record/finding"
)

// SIPp hangs up in place of the first refresh, so TP5 fails and TP6 is never reached.
func TestSIPpFollowsTwo422s(t *testing.T) {
	t.Parallel()
	const pass, fail, open = finding.Pass, finding.Fail, finding.Inconclusive
	for name, c := range map[string]struct {
		mistake  mistake
		findings []string
		purposes []finding.Verdict
	}{
		"right":          {mistake{}, []string{"21 sequence.unexpected"}, []finding.Verdict{pass, pass, pass, pass, fail, open}},
		"the old Min-SE": {mistake{"Min-SE: 1920", "Min-SE: 1860"}, []string{"9 header.min-se", "21 sequence.unexpected"}, []finding.Verdict{pass, pass, fail, pass, fail, open}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ss := startSS(t, "7.27", "--assume-registered", "--signalling-only", "--mmi", "none")
			newSIPp(t).start("7.27", c.mistake, "-t", "t1", ss.addr).wantExit(0)
			var purposes []finding.Verdict
			for _, p := range ss.wantFindings(1, c.findings...).Purposes {
				purposes = append(purposes, p.Verdict)
			}
			if !slices.Equal(purposes, c.purposes) {
				t.Errorf("the purposes are %v, want %v", purposes, c.purposes)
			}
		})
	}
}
