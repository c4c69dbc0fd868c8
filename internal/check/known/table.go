// Package known is the table of the names and values that SIP, SDP and IMS define, each with its source.
// It tells a misprint from an extension: a misprint is unknown and close to a name in the table.
package known

import (
	_ "embed"
	"strconv"
	"strings"
	"sync"
)

//go:embed names.txt
var tableText string

// sets is the table by the IDs of its sets. It is read when first needed, as most commands never ask.
var sets = sync.OnceValue(func() map[string]*set { return readTable(tableText) })

// set is the names that can stand in one place, such as the option tags.
type set struct {
	title  string // what one of them is called
	closed bool   // no extension is possible
	exact  bool   // letter case counts

	entries  []*entry          // in the order of the table
	byName   map[string]*entry // by its key, and by its usual spelling
	prefixes []*entry
}

// entry is one name.
type entry struct {
	name       string // of a prefix, without its star
	source     string
	prefix     bool
	value      []form // one for each word
	parameters *set
}

// form is what one word of a value may be. The zero form takes anything.
type form struct {
	names     *set
	isURI     bool
	isNumber  bool
	low, high uint64
	list      bool // several, with commas between them
	span      bool // one, or the first and the last with a hyphen between them
}

func (s *set) key(name string) string {
	if s.exact {
		return name
	}
	return strings.ToLower(name)
}

func (s *set) add(e *entry) {
	if e.prefix {
		s.prefixes = append(s.prefixes, e)
	} else if s.byName[s.key(e.name)] == nil {
		s.byName[s.key(e.name)], s.byName[e.name], s.entries = e, e, append(s.entries, e)
	}
}

// find returns nil for a name that is not in the set.
func (s *set) find(name string) *entry {
	if e := s.byName[name]; e != nil {
		return e
	}
	name = s.key(name)
	if e := s.byName[name]; e != nil {
		return e
	}
	for _, e := range s.prefixes {
		if strings.HasPrefix(name, s.key(e.name)) {
			return e
		}
	}
	return nil
}

// tableReader makes a set when it is first named, since a line may name one that comes later.
type tableReader map[string]*set

func (r tableReader) set(id string) *set {
	if r[id] == nil {
		r[id] = &set{byName: map[string]*entry{}}
	}
	return r[id]
}

// readTable reads the format that names.txt describes. A test holds the file to it.
func readTable(text string) map[string]*set {
	r := tableReader{}
	var current *set
	included := map[*set][]*set{}
	for line := range strings.Lines(text) {
		var cells [4]string
		for i, cell := range strings.SplitN(line, "|", len(cells)) {
			cells[i] = strings.TrimSpace(cell)
		}
		switch first := cells[0]; {
		case first == "" || first[0] == '#':
		case first[0] == '[':
			id, title, _ := strings.Cut(first[1:], "] ")
			current = r.set(id)
			current.title, current.closed, current.exact = title, strings.Contains(cells[1], "closed"), strings.Contains(cells[1], "exact")
		case first[0] == '+' && cells[1] == "":
			included[current] = append(included[current], r.set(first[1:]))
		default:
			r.addEntries(current, cells)
		}
	}
	var takeIn func(s *set)
	takeIn = func(s *set) {
		for _, other := range included[s] {
			takeIn(other)
			for _, e := range other.entries {
				s.add(e)
			}
		}
	}
	for s := range included {
		takeIn(s)
	}
	return r
}

func (r tableReader) addEntries(s *set, cells [4]string) {
	shared := entry{source: cells[1]}
	for word := range strings.FieldsSeq(cells[2]) {
		shared.value = append(shared.value, r.form(word))
	}
	if cells[3] != "" {
		shared.parameters = r.set(cells[3])
	}
	for name := range strings.FieldsSeq(cells[0]) {
		e := shared
		e.name, e.prefix = strings.CutSuffix(name, "*")
		s.add(&e)
	}
}

func (r tableReader) form(word string) (f form) {
	word, f.list = strings.CutSuffix(word, ",")
	word, f.span = strings.CutSuffix(word, "-")
	low, high, isRange := strings.Cut(word, "..")
	switch {
	case word == "*":
	case word == "uri":
		f.isURI = true
	case isRange:
		f.isNumber = true
		f.low, _ = strconv.ParseUint(low, 10, 64)
		f.high, _ = strconv.ParseUint(high, 10, 64)
	default:
		f.names = r.set(word)
	}
	return f
}
