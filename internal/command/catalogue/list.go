// Package catalogue describes cases without playing them: the list, one case as resolved tables,
// and the pages of the manual that are written from the same data.
package catalogue

import (
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// Entry is one case in the list. Its JSON keys are promised.
type Entry struct {
	ID       string        `json:"id"`
	Title    string        `json:"title"`
	Group    string        `json:"group"`
	Access   config.Access `json:"access"`
	Source   string        `json:"source"`
	Basis    Basis         `json:"basis"`
	Preamble []string      `json:"preamble"`
	Kind     Kind          `json:"kind"`
}

// Kind tells the specification's test cases from its building blocks, and both from what is ours.
type Kind string

// The kinds.
const (
	TestCase  Kind = "test-case" // a numbered test case, with test purposes
	Procedure Kind = "procedure" // a generic procedure, which test cases are built from
	Extra     Kind = "extra"
)

func kindOf(plan *casefile.Plan) Kind {
	switch {
	case plan.File.StepsBasis() == finding.Added:
		return Extra
	case len(plan.Purposes) > 0:
		return TestCase
	}
	return Procedure
}

// Counts says how many entries there are of each kind: "22 test cases, 45 generic procedures and 13 extras".
func Counts(entries []Entry) string {
	count := map[Kind]int{}
	for _, e := range entries {
		count[e.Kind]++
	}
	return terminal.Count(count[TestCase], "test case") + ", " + terminal.Count(count[Procedure], "generic procedure") +
		" and " + terminal.Count(count[Extra], "extra")
}

// Basis says how far a case's steps and its message contents are its source's word.
type Basis struct {
	Steps    finding.Basis `json:"steps"`
	Contents finding.Basis `json:"contents"`
}

// Entries describes every built-in case, in the order of the IDs.
func Entries(library *casefile.Library) ([]Entry, error) {
	ids := library.IDs()
	var entries []Entry
	describe := func(i int) (Entry, error) {
		plan, err := runner.Load(library, ids[i], false)
		if err != nil {
			return Entry{}, err
		}
		cfg, err := plan.Configure(config.Default())
		f := plan.File
		return Entry{
			ID: f.ID, Title: f.Title, Group: f.Group, Access: cfg.UE.Access, Source: f.Source,
			Basis: Basis{f.StepsBasis(), f.ContentsBasis()}, Preamble: append([]string{}, plan.Preambles...), Kind: kindOf(plan),
		}, err
	}
	err := runner.Each(len(ids), runtime.GOMAXPROCS(0), describe, func(e Entry) error {
		entries = append(entries, e)
		return nil
	})
	return entries, err
}

// Groups lists the groups that the entries have.
func Groups(entries []Entry) []string {
	return distinct(entries, func(e Entry) string { return e.Group })
}

// Accesses lists the access networks that the entries have.
func Accesses(entries []Entry) []string {
	return distinct(entries, func(e Entry) string { return string(e.Access) })
}

func distinct(entries []Entry, of func(Entry) string) []string {
	values := make([]string, len(entries))
	for i, e := range entries {
		values[i] = of(e)
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// Filter picks entries. An empty field picks all, and letter case never matters.
type Filter struct {
	Group, Access string
	Words         []string // each must be in the ID, title, group or source
}

// Apply returns the entries that fit. A group or an access that no entry has is an error.
func (f Filter) Apply(entries []Entry) ([]Entry, error) {
	group, access := strings.ToLower(f.Group), strings.ToLower(f.Access)
	if known := Groups(entries); group != "" && !slices.Contains(known, group) {
		return nil, fmt.Errorf("there is no group %q; %s", f.Group, suggest.Hint(group, known))
	}
	if known := Accesses(entries); access != "" && !slices.Contains(known, access) {
		return nil, fmt.Errorf("there is no access %q; %s", f.Access, suggest.Hint(access, known))
	}
	fitting := []Entry{}
	for _, e := range entries {
		text := strings.ToLower(strings.Join([]string{e.ID, e.Title, e.Group, e.Source}, "\n"))
		lacks := func(word string) bool { return !strings.Contains(text, strings.ToLower(word)) }
		if (group == "" || e.Group == group) && (access == "" || string(e.Access) == access) && !slices.ContainsFunc(f.Words, lacks) {
			fitting = append(fitting, e)
		}
	}
	return fitting, nil
}

// WriteJSON writes the list for programs.
func WriteJSON(w io.Writer, entries []Entry) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Format int     `json:"format"`
		Cases  []Entry `json:"cases"`
	}{1, entries})
}

const basisLegend = "read: in the source; derived: our conclusion from what was read; added: ours."

// List is the list for people.
func List(entries []Entry, colour terminal.Colour) string {
	if len(entries) == 0 {
		return "No case fits.\n"
	}
	rows := [][]string{{"CASE", "GROUP", "ACCESS", "STEPS", "CONTENTS", "TITLE"}}
	for _, e := range entries {
		rows = append(rows, []string{e.ID, e.Group, string(e.Access), string(e.Basis.Steps), string(e.Basis.Contents), e.Title})
	}
	lines := align(rows)
	lines[0] = colour.Paint(terminal.Bold, lines[0])
	return strings.Join(lines, "\n") + "\n\n" + Counts(entries) + ".\n" + terminal.Count(len(entries), "case") + ". " + basisLegend + "\n"
}
