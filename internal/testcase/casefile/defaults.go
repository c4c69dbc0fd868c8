package casefile

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// Default is a default message: the rows that a step has unless it says otherwise.
type Default struct {
	ID         string // its clause, such as A.2.1
	Title      string
	Name, Text string // of its file
	Conditions []Condition

	spec   defaultSpec
	byName map[string]*Condition
	// sent and checked read the rows for a message of the SS and of the UE, when they are first needed.
	sent, checked func() (*table.Headers, error)
}

// Condition is a numbered condition of a default message. It holds when a step names it, or by itself when If does.
type Condition struct {
	Name, Meaning string
	If            *table.Condition
}

type defaultSpec struct {
	Title   string `yaml:"title"`
	Message string `yaml:"message"` // a method, a status code, "request" or "response"
	For     string `yaml:"for"`     // the method that a response answers, or "another event"
	// OnlyIfNamed keeps it from being the usual one for its message, where several share a method.
	OnlyIfNamed bool           `yaml:"only-if-named"`
	Source      string         `yaml:"source"`
	Basis       basis          `yaml:"basis"`
	Uses        []string       `yaml:"uses"`
	Conditions  *yamlfile.Node `yaml:"conditions"`
	UE          *yamlfile.Node `yaml:"ue"`
	SS          *yamlfile.Node `yaml:"ss"`
}

func readDefaults(tree fs.FS, words *table.Vocabulary) ([]*Default, error) {
	names, _ := fs.Glob(tree, defaultsFolder+"/*"+extension)
	all := make([]*Default, len(names))
	var err error
	for i, name := range names {
		if all[i], err = readDefault(tree, name); err != nil {
			return nil, err
		}
	}
	for _, d := range all {
		d.sent = sync.OnceValues(func() (*table.Headers, error) { return d.merge(all, words, true) })
		d.checked = sync.OnceValues(func() (*table.Headers, error) { return d.merge(all, words, false) })
	}
	return all, nil
}

func readDefault(tree fs.FS, name string) (*Default, error) {
	text, root, err := readBuiltIn(tree, name)
	if err != nil {
		return nil, err
	}
	d := &Default{ID: strings.TrimSuffix(path.Base(name), extension), Name: builtInName(name), Text: text}
	d.spec.Source = "TS 34.229-1 " + d.ID
	if err := root.Decode(&d.spec); err != nil {
		return nil, err
	}
	d.Title = d.spec.Title
	d.Conditions, err = readConditions(d.spec.Conditions)
	d.byName = make(map[string]*Condition, len(d.Conditions))
	for i, c := range d.Conditions {
		d.byName[c.Name] = &d.Conditions[i]
	}
	return d, err
}

func (d *Default) rowsNode(sent bool) *yamlfile.Node {
	if sent {
		return d.spec.SS
	}
	return d.spec.UE
}

// merge reads one sender's rows, after those of the files that d uses. A used file that states no basis
// speaks in d's name, so that one set of rows can be read in one clause and only assumed in another.
// No used row claims more than d does.
func (d *Default) merge(all []*Default, words *table.Vocabulary, sent bool) (*table.Headers, error) {
	var rows []*table.HeaderRow
	for _, id := range append(slices.Clone(d.spec.Uses), d.ID) {
		i := slices.IndexFunc(all, func(used *Default) bool { return used.ID == id })
		if i < 0 {
			return nil, textfile.Errorf(d.Name, 0, "there is no default message %q to use", id)
		}
		voice := all[i]
		if voice.spec.Basis == "" {
			voice = d
		}
		origin := table.Origin{Words: words, Sent: sent, Source: voice.spec.Source, Basis: finding.Basis(voice.spec.Basis)}
		more, err := readHeaderRows(all[i].rowsNode(sent), origin)
		if err != nil {
			return nil, err
		}
		if all[i] != d {
			for _, row := range more {
				row.Rule = row.Rule.AtMost(finding.Basis(d.spec.Basis))
			}
		}
		rows = append(rows, more...)
	}
	for _, row := range rows {
		row.Rule.Setting = cmp.Or(row.Rule.Setting, d.settingBehind(row.If))
	}
	return table.NewHeaders(rows), nil
}

// settingBehind returns the first setting that decides one of the numbered conditions in when, or "".
func (d *Default) settingBehind(when *table.Condition) string {
	for term := range when.Terms {
		if c, ok := d.byName[term.Name]; ok && c.If.Setting() != "" {
			return c.If.Setting()
		}
	}
	return ""
}

// readConditions reads entries such as "A1: IMS security [if aka]".
func readConditions(n *yamlfile.Node) ([]Condition, error) {
	keys, err := keysOf(n)
	conditions := make([]Condition, len(keys))
	for i, key := range keys {
		meaning, when, automatic := strings.Cut(key.Value.Text, " [if ")
		conditions[i] = Condition{Name: key.Name, Meaning: meaning}
		if !automatic {
			continue
		}
		if conditions[i].If, err = table.ParseCondition(strings.TrimSuffix(when, "]")); err != nil {
			return nil, key.Value.Errorf("%v", err)
		}
	}
	return conditions, err
}

// Source is the document and clause that the message comes from.
func (d *Default) Source() string { return d.spec.Source }

// IsSentBy reports whether the message has rows of its own for the SS, or else for the UE.
func (d *Default) IsSentBy(ss bool) bool { return d.rowsNode(ss) != nil }

// Condition finds a condition by name.
func (d *Default) Condition(name string) (*Condition, bool) {
	c, ok := d.byName[name]
	return c, ok
}

// Headers returns the rows for a message of the SS, or else of the UE, those of the files that d uses first.
func (d *Default) Headers(sent bool) (*table.Headers, error) {
	if sent {
		return d.sent()
	}
	return d.checked()
}

// defaultFor picks the most specific default message for a request, or for a response to method.
func defaultFor(all []*Default, sent bool, status int, method string) *Default {
	for _, u := range usesOf(status, method) {
		for _, d := range all {
			if d.serves(u, sent) && !d.spec.OnlyIfNamed {
				return d
			}
		}
	}
	return nil
}

// defaultForOtherEvent picks the SUBSCRIBE or NOTIFY that has none of the reg event's rows. It is nil for any other method.
func defaultForOtherEvent(all []*Default, sent bool, method string) *Default {
	if i := slices.IndexFunc(all, func(d *Default) bool { return d.serves(use{method, otherEvent}, sent) }); i >= 0 {
		return all[i]
	}
	return nil
}

const otherEvent = "another event"

// fits reports whether a step may name the default message for a request, or for a response to method.
func (d *Default) fits(sent bool, status int, method string) bool {
	return status == 0 && d.serves(use{method, otherEvent}, sent) ||
		slices.ContainsFunc(usesOf(status, method), func(u use) bool { return d.serves(u, sent) })
}

// use is what a default message is for: its keys message and for.
type use struct{ message, method string }

// usesOf lists the uses that cover a message, the most specific first.
func usesOf(status int, method string) []use {
	if status == 0 {
		return []use{{method, ""}, {"request", ""}}
	}
	return []use{{strconv.Itoa(status), method}, {strconv.Itoa(status), ""}, {"response", ""}}
}

func (d *Default) serves(u use, sent bool) bool {
	return d.spec.Message == u.message && d.spec.For == u.method && d.rowsNode(sent) != nil
}
