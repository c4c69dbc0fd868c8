package validate_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/scenarios"
)

// yamlBlocks returns a page of the manual, and its examples.
func yamlBlocks(t *testing.T, name string) (page string, blocks []string) {
	t.Helper()
	data, err := os.ReadFile("../../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	for _, rest := range strings.Split(string(data), "```yaml\n")[1:] {
		block, _, _ := strings.Cut(rest, "```")
		blocks = append(blocks, block)
	}
	return string(data), blocks
}

func TestTheTutorialTellsWhatHappens(t *testing.T) {
	t.Parallel()
	page, blocks := yamlBlocks(t, "writing-cases.md")
	draft, mended := blocks[1], blocks[2]
	findings := validated(t, write(t, draft), false).Findings
	if len(findings) != 3 {
		t.Errorf("the page tells of three findings, and there are %d", len(findings))
	}
	for _, f := range findings {
		_, row, _ := strings.Cut(page, "| `"+f.Rule.ID+"` | ")
		if says, _, _ := strings.Cut(row, " |"); says == "" || !strings.HasPrefix(f.Message, says) {
			t.Errorf("the page does not tell of %s: %s", f.Rule.ID, f.Message)
		}
	}
	head, _, _ := strings.Cut(draft, "  - step: 2")
	_, tail, _ := strings.Cut(draft, "  - step: 4")
	final := head + mended + "  - step: 4" + tail
	if result := validated(t, write(t, final), false); len(result.Findings)+len(result.Validation.Unreached) > 0 {
		t.Error(report.Text{}.Case(result))
	}
}

func TestTheTutorialsFurtherExamplesAreValid(t *testing.T) {
	_, blocks := yamlBlocks(t, "writing-cases.md")
	for _, block := range blocks[3:] {
		title, _, _ := strings.Cut(block, "\n")
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			if result := validated(t, write(t, block), false); len(result.Findings) > 0 {
				t.Error(report.Text{}.Case(result))
			}
		})
	}
}

func TestEveryExampleOfTheReferencePasses(t *testing.T) {
	_, blocks := yamlBlocks(t, "case-files.md")
	for i, block := range blocks {
		t.Run(strconv.Itoa(i+1), func(t *testing.T) {
			t.Parallel()
			result, err := scenarios.Run(t.Context(), write(t, block), scenarios.Options{})
			if err != nil || result.Verdict != scenarios.Pass || len(result.Findings) > 0 {
				t.Errorf("%s\n%v\n%s", block, err, result)
			}
		})
	}
}

func TestTheExampleOfTheReferenceIsClean(t *testing.T) {
	t.Parallel()
	_, blocks := yamlBlocks(t, "case-files.md")
	if result := validated(t, write(t, blocks[0]), false); len(result.Findings) > 0 {
		t.Error(report.Text{}.Case(result))
	}
}
