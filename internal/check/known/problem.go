package known

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/text/suggest"
)

// Wildcard stands in a text for a part that is not known yet, such as a placeholder. A word that holds it is not judged.
const Wildcard = "\uE000"

// Kind says how wrong a word is.
type Kind uint8

// The kinds of problem.
const (
	Unknown  Kind = iota // far from every known name, and so perhaps an extension
	Misprint             // close to a known name
	Illegal              // outside a range or a closed set
)

// Problem is a word that the table does not have.
type Problem struct {
	Kind   Kind
	Word   string
	What   string // what it stands as: "option tag"
	Wanted string // the name that was probably meant, or else the legal values; empty for Unknown
	Source string // of Wanted
}

// String says what is wrong, in a sentence.
func (p Problem) String() string {
	switch p.Kind {
	case Misprint:
		return fmt.Sprintf("unknown %s %q; did you mean %q?", p.What, p.Word, p.Wanted)
	case Illegal:
		return fmt.Sprintf("%q is no legal %s; expected %s", p.Word, p.What, p.Wanted)
	default:
		return fmt.Sprintf("unknown %s %q", p.What, p.Word)
	}
}

// maxProblems bounds the work on one text: each unknown word is compared with a whole set.
const maxProblems = 16

// checker gathers the problems of one text.
type checker struct{ problems []Problem }

func (c *checker) add(p Problem) {
	if len(c.problems) < maxProblems {
		c.problems = append(c.problems, p)
	}
}

func isOpen(word string) bool { return word == "" || strings.Contains(word, Wildcard) }

// name looks a word up. For a misprint it returns the entry that was meant, so that what follows is judged too.
func (c *checker) name(s *set, word string) *entry {
	if e := s.find(word); e != nil || isOpen(word) || len(c.problems) == maxProblems {
		return e
	}
	p := Problem{Word: word, What: s.title}
	meant, spelled := s.nearest(word)
	switch {
	// Numbers are all close to each other, and a suggestion would be a guess.
	case s.closed && (meant == nil || isNumeric(word)):
		names := make([]string, len(s.entries))
		for i, e := range s.entries {
			names[i] = e.name
		}
		p.Kind, p.Wanted, p.Source, meant = Illegal, "one of: "+strings.Join(names, ", "), s.entries[0].source, nil
	case meant != nil:
		p.Kind, p.Wanted, p.Source = Misprint, spelled, meant.source
	}
	c.add(p)
	return meant
}

func isNumeric(word string) bool { return strings.Trim(word, "0123456789.-") == "" }

// nearest returns the entry that a word is a slip for, and the word as it should be.
func (s *set) nearest(word string) (*entry, string) {
	// By custom these start a private name, often one made from a public one.
	if lower := strings.ToLower(word); strings.HasPrefix(lower, "x-") || strings.HasPrefix(lower, "+x-") {
		return nil, ""
	}
	var best *entry
	spelled, fewest := "", 0
	consider := func(e *entry, typed, rest string) {
		if slips, isSlip := suggest.Slips(typed, e.name); isSlip && (best == nil || slips < fewest) {
			best, spelled, fewest = e, e.name+rest, slips
		}
	}
	for _, e := range s.entries {
		consider(e, word, "")
	}
	for _, e := range s.prefixes {
		for end := max(len(e.name)-1, 1); end <= min(len(e.name)+1, len(word)); end++ {
			if word[end-1] == e.name[len(e.name)-1] {
				consider(e, word[:end], word[end:])
			}
		}
	}
	return best, spelled
}

// words judges a value whose words have spaces between them.
func (c *checker) words(of *entry, text string) *entry {
	if len(of.value) == 0 {
		return nil
	}
	words := make([]string, 0, 8)
	for word := range strings.FieldsSeq(text) {
		words = append(words, word)
	}
	return c.value(of, words)
}

// value judges the words of an entry's value. It returns the entry of the first word, if that is a name.
func (c *checker) value(of *entry, words []string) (first *entry) {
	for i, f := range of.value[:min(len(of.value), len(words))] {
		e := c.word(of, f, words[i])
		if i == 0 {
			first = e
		}
		if e != nil && len(e.value) > 0 && i == len(of.value)-1 {
			c.value(e, words[i+1:])
		}
		// A placeholder that is a whole word may stand for several.
		if words[i] == Wildcard && len(words) < len(of.value) {
			break
		}
	}
	return first
}

func (c *checker) word(of *entry, f form, word string) *entry {
	switch {
	case f.list:
		f.list = false
		for item := range strings.SplitSeq(word, ",") {
			c.word(of, f, strings.TrimSpace(item))
		}
	case f.span:
		c.span(f.names, word)
	case f.isURI:
		c.address(word)
	case f.isNumber:
		c.number(of, f, word)
	case f.names != nil:
		return c.name(f.names, word)
	}
	return nil
}

func (c *checker) number(of *entry, f form, word string) {
	if n, err := strconv.ParseUint(word, 10, 64); isOpen(word) || err == nil && n >= f.low && n <= f.high {
		return
	}
	wanted := fmt.Sprintf("a number from %d to %d", f.low, f.high)
	if f.low == f.high {
		wanted = strconv.FormatUint(f.low, 10)
	}
	c.add(Problem{Kind: Illegal, Word: word, What: "value for " + of.name, Wanted: wanted, Source: of.source})
}

func (c *checker) span(s *set, word string) {
	low, high, isRange := strings.Cut(word, "-")
	first := c.name(s, low)
	if !isRange {
		return
	}
	if last := c.name(s, high); first != nil && last != nil && slices.Index(s.entries, first) > slices.Index(s.entries, last) {
		c.add(Problem{Kind: Illegal, Word: word, What: "range for the " + s.title, Wanted: "the lower end first", Source: first.source})
	}
}
