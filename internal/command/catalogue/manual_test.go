package catalogue_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/scenarios"
	"github.com/imsloop/imsloop/ss"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/catalogue.md and docs/placeholders.md, and the counts in README.md")

var library = runner.NewLibrary(scenarios.Files())

// keepCurrent compares what follows the mark in a page of the manual, or with -update rewrites it.
func keepCurrent(t *testing.T, name, want string) {
	t.Helper()
	const mark = "<!-- What follows is written by: make golden -->\n"
	page, err := os.ReadFile("../../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	prose, got, _ := strings.Cut(string(page), mark)
	if *update {
		if err := os.WriteFile("../../../docs/"+name, []byte(prose+mark+want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("docs/%s is out of date; run make golden\n%s", name, diff)
	}
}

func TestTheManualListsEveryCase(t *testing.T) {
	entries, err := catalogue.Entries(library)
	if err != nil {
		t.Fatal(err)
	}
	groups := [][2]string{
		{"registration", "Registration"}, {"mo-call", "Calls from the UE"}, {"mt-call", "Calls to the UE"},
		{"hold", "Hold"}, {"video", "Adding and removing video"}, {"release", "Release"}, {"srvcc", "SRVCC"},
		{"emergency", "Emergency calls and eCall"}, {"session-timer", "Session timer"}, {"media", "Media"},
		{"codec", "Codecs"}, {"forking", "Forking and early media"}, {"conference", "Conference and three-way calls"},
		{"services", "Supplementary services"}, {"sms", "SMS over IP"},
	}
	var page strings.Builder
	fmt.Fprintf(&page, "\nThere are %s.\n", catalogue.Counts(entries))
	for _, group := range groups {
		heading := fmt.Sprintf("\n## %s\n\n`--group %s`\n\n| Case | Kind | Title | Access | Preamble | Steps | Contents |\n|---|---|---|---|---|---|---|\n", group[1], group[0])
		entries = slices.DeleteFunc(entries, func(e catalogue.Entry) bool {
			if e.Group == group[0] {
				fmt.Fprintf(&page, "%s| [%s](../scenarios/%[2]s.yaml) | %s | %s | %s | %s | %s | %s |\n",
					heading, e.ID, e.Kind, e.Title, e.Access, strings.Join(e.Preamble, ", "), e.Basis.Steps, e.Basis.Contents)
				heading = ""
			}
			return e.Group == group[0]
		})
	}
	for _, e := range entries {
		t.Errorf("%s is in the group %q, which has no heading here", e.ID, e.Group)
	}
	keepCurrent(t, "catalogue.md", page.String())
}

func TestTheReadmeCountsTheCases(t *testing.T) {
	const name = "../../../README.md"
	entries, err := catalogue.Entries(library)
	if err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	counts := regexp.MustCompile(`\d+ test cases, \d+ generic procedures and \d+ extras`)
	want := catalogue.Counts(entries)
	if got := counts.Find(page); *update && got != nil {
		if err := os.WriteFile(name, counts.ReplaceAllLiteral(page, []byte(want)), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(got) != want {
		t.Errorf("README.md says %q, and there are %s; run make golden", got, want)
	}
}

func TestTheManualListsEveryPlaceholder(t *testing.T) {
	words := ss.Vocabulary()
	wildcards, spellings := map[string]string{}, map[string]string{}
	for name, piece := range table.Wildcards() {
		wildcards[name] = describeWildcard(piece)
	}
	for name, usual := range table.Spellings() {
		spellings[name] = "`(" + usual + ")`"
	}
	var page strings.Builder
	for _, section := range []struct {
		heading, intro, form string
		meanings             map[string]string
	}{
		{"Values", "The SS fills these in when it sends a message, and compares with them when it checks one, as in `From URI: (impu)`.\nIf it does not know the value, it skips the check and says so in a note.", "(%s)", words.Values},
		{"Values in the SS's SDP", "These are only for the `sdp` of an `ss` step, as in `m=audio (port) RTP/AVP (fmt)`.", "(%s)", table.SDPValues},
		{"Wildcards", "These are only for checks. They stand for what the UE is free to choose, as in `b=AS:(bandwidth)`.", "(%s)", wildcards},
		{"Tests", "These are only for checks. Each tests a whole value, as in `Content-Length: (body-length)`.", "(%s)", words.Tests},
		{"The specification's spellings", "These let a line be pasted from a clause.", "(%s)", spellings},
		{"Facts", "A [condition](case-files.md#conditions) may ask about these, as in `[if aka and not udp]`.", "%s", words.Facts},
	} {
		fmt.Fprintf(&page, "\n## %s\n\n%s\n\n| Name | Meaning |\n|---|---|\n", section.heading, section.intro)
		for _, name := range slices.Sorted(maps.Keys(section.meanings)) {
			fmt.Fprintf(&page, "| `"+section.form+"` | %s |\n", name, section.meanings[name])
		}
	}
	keepCurrent(t, "placeholders.md", page.String())
}

func describeWildcard(piece table.Piece) string {
	switch {
	case piece.Kind == table.Anything:
		return "any text"
	case piece.Kind == table.Word:
		return "anything up to the next space"
	case piece.High == math.MaxUint64:
		return "a whole number"
	}
	return fmt.Sprintf("a number from %d to %d", piece.Low, piece.High)
}
