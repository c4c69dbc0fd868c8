package scenarios_test

import (
	"strings"
	"testing"

	"github.com/imsloop/imsloop/scenarios"
)

func TestCasesOfANewAuthorGetTheVerdictThatTheirEvidenceAllows(t *testing.T) {
	for _, c := range []struct {
		file    string
		verdict scenarios.Verdict
		says    []string
	}{
		{"pause-with-register", scenarios.Fail, []string{"REGISTER during the pause", "200 OK (SUBSCRIBE)"}},
		{"watch-never-played", scenarios.Inconclusive, []string{"skipped: watch the media", "not judged: media and TP1"}},
		{"early-media", scenarios.Pass, nil},
		{"early-media-without-rtcp", scenarios.Inconclusive, []string{"nothing shows that it arrives", "not judged: media and TP1"}},
		{"second-call", scenarios.Pass, nil},
	} {
		result, err := scenarios.Run(t.Context(), "testdata/"+c.file+".yaml", scenarios.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if result.Verdict != c.verdict || result.Purposes[0].Verdict != c.verdict {
			t.Errorf("want %s for the case and TP1:\n%v", c.verdict, result)
		}
		for _, text := range c.says {
			if !strings.Contains(result.String(), text) {
				t.Errorf("no %q in:\n%v", text, result)
			}
		}
	}
}
