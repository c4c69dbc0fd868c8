package rules_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/check/rules"
)

var update = flag.Bool("update", false, "rewrite the table of docs/rules.md")

func TestTheManualListsEveryRule(t *testing.T) {
	const path, mark = "../../../docs/rules.md", "<!-- What follows is written by: go test ./internal/check/rules -update -->\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, got, _ := strings.Cut(string(page), mark)
	var want strings.Builder
	want.WriteString("\n| Rule | Level | Basis | Source | Asks |\n|---|---|---|---|---|\n")
	for _, r := range rules.All() {
		level := string(r.Level)
		if r.BindsCase {
			level += "; shall for a case"
		}
		fmt.Fprintf(&want, "| `%s` | %s | %s | %s | %s |\n", r.ID, level, r.Basis, r.Source, r.Summary)
	}
	if *update {
		if err := os.WriteFile(path, []byte(prose+mark+want.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(want.String(), got); diff != "" {
		t.Errorf("docs/rules.md is out of date; run go test ./internal/check/rules -update\n%s", diff)
	}
}
