package catalogue

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// defaultPrefix names a default message outright, where a case has the same number.
const defaultPrefix = "defaults/"

// FindDefault returns the default message that a name means, or nil. A case of the same name comes first.
func FindDefault(library *casefile.Library, name string) (*casefile.Default, error) {
	id, outright := strings.CutPrefix(name, defaultPrefix)
	if _, err := library.ByName(name); err == nil && !outright {
		return nil, nil
	}
	all, err := library.Defaults()
	id = strings.TrimPrefix(id, "34.229-1/")
	if i := slices.IndexFunc(all, func(d *casefile.Default) bool { return strings.EqualFold(d.ID, id) }); i >= 0 {
		return all[i], nil
	}
	return nil, err
}

// ListDefaults writes the name and title of each default message that has all the words in them.
func ListDefaults(all []*casefile.Default, words []string) string {
	var rows [][]string
	for _, d := range slices.SortedFunc(slices.Values(all), func(a, b *casefile.Default) int { return casefile.CompareIDs(a.ID, b.ID) }) {
		lacks := func(word string) bool {
			return !strings.Contains(strings.ToLower(d.ID+" "+d.Title), strings.ToLower(word))
		}
		if !slices.ContainsFunc(words, lacks) {
			rows = append(rows, []string{defaultPrefix + d.ID, d.Title})
		}
	}
	return strings.Join(align(rows), "\n") + "\n"
}

// ShowDefault writes a default message: its conditions, and every row with the condition under which it applies.
func (v View) ShowDefault(d *casefile.Default) (string, error) {
	p := &page{View: v}
	p.heading(d.ID + "  " + d.Title)
	p.add("  ", align([][]string{{"default message", d.Source()}, {"file", d.Name}}))
	if len(d.Conditions) > 0 {
		p.heading("Conditions")
	}
	var rows [][]string
	for _, c := range d.Conditions {
		holds := "when a step names it"
		if c.If != nil {
			holds = "by itself if " + c.If.String()
		}
		rows = append(rows, []string{c.Name, c.Meaning, holds})
	}
	p.add("  ", align(rows))
	for _, sent := range []bool{false, true} {
		if !d.IsSentBy(sent) {
			continue
		}
		headers, err := d.Headers(sent)
		if err != nil {
			return "", err
		}
		p.heading(map[bool]string{false: "Checked in a message of the UE", true: "Sent by the SS"}[sent])
		rows = nil
		for _, r := range headers.Rows {
			rows = append(rows, []string{tagged(&r.Row, table.Unknown, table.Unknown), string(r.Rule.Basis), cmp.Or(r.Rule.Source, d.Source())})
		}
		p.add("  ", align(rows))
	}
	return strings.TrimLeft(strings.Join(p.lines, "\n"), "\n") + "\n", nil
}
