package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

const (
	maxValue = 1024 // bytes in one setting
	maxItems = 1000 // in one list
)

// section is a part of the file under check. It knows where to place a complaint, and keeps the first.
type section struct {
	node    *yamlfile.Node // nil when the file lacks this part
	nearest *yamlfile.Node // the innermost part round it that the file has
	err     *error
}

func newSection(root *yamlfile.Node) section {
	return section{node: root, nearest: root, err: new(error)}
}

func (s section) in(key string) section {
	n := s.node.Get(key)
	return section{node: n, nearest: cmp.Or(n, s.nearest), err: s.err}
}

func (s section) items() []section {
	items := make([]section, len(s.node.Items))
	for i, n := range s.node.Items {
		items[i] = section{node: n, nearest: n, err: s.err}
	}
	return items
}

// has reports whether the file names the key, with or without a value.
func (s section) has(key string) bool { return s.node.Get(key) != nil }

// gives reports whether the file has a value for the key.
func (s section) gives(key string) bool {
	n := s.node.Get(key)
	return n != nil && (n.Text != "" || len(n.Items) > 0)
}

func (s section) keep(err error) {
	if *s.err == nil {
		*s.err = err
	}
}

func (s section) fail(key, format string, args ...any) {
	s.keep(s.in(key).nearest.Errorf("%s: %s", key, fmt.Sprintf(format, args...)))
}

// failOn is fail for a value that may be one item of a list, and then points at that item.
func (s section) failOn(key, value, format string, args ...any) {
	at := s.in(key).nearest
	if i := slices.IndexFunc(at.Items, func(n *yamlfile.Node) bool { return n.Text == value }); i >= 0 {
		at = at.Items[i]
	}
	s.keep(at.Errorf("%s: %q %s", key, value, fmt.Sprintf(format, args...)))
}

// checkText holds every setting, present or future, to one short line of visible text, so that none can add a header.
func checkText(s section, n *yamlfile.Node) {
	invisible := func(r rune) bool { return !unicode.IsGraphic(r) }
	switch {
	case len(n.Text) > maxValue:
		s.keep(n.Errorf("the value is longer than the limit of %d bytes", maxValue))
	case len(n.Items) > maxItems:
		s.keep(n.Errorf("the list is longer than the limit of %d items", maxItems))
	case n.Continued: // and a later complaint would quote that line, which may hold a key
		s.keep(n.Errorf("the value goes on in the next line; check that line's indentation, and that a space follows its colon"))
	case strings.ContainsFunc(n.Text, invisible):
		s.keep(n.Errorf("the value holds a line break, a tab or another invisible character"))
	}
	for _, item := range n.Items {
		checkText(s, item)
	}
	for _, key := range n.Keys {
		checkText(s, key.Value)
	}
}

// oneOf checks an enumeration without regard to case, and gives the value its proper spelling.
func oneOf[T ~string](s section, key string, value *T, allowed ...T) {
	if i := slices.IndexFunc(allowed, func(a T) bool { return strings.EqualFold(string(a), string(*value)) }); i >= 0 {
		*value = allowed[i]
		return
	}
	names := make([]string, len(allowed))
	for i, name := range allowed {
		names[i] = string(name)
	}
	s.failOn(key, string(*value), "is not known; %s", suggest.Hint(string(*value), names))
}

// someOf is oneOf for a list, in which nothing may come twice.
func someOf[T ~string](s section, key string, values []T, allowed ...T) {
	for i := range values {
		oneOf(s, key, &values[i], allowed...)
		if slices.Contains(values[:i], values[i]) {
			s.failOn(key, string(values[i]), "is listed twice")
		}
	}
}

func within[T cmp.Ordered](s section, key string, value, lowest, highest T) {
	if value < lowest || value > highest {
		s.fail(key, "%v is outside the range from %v to %v", value, lowest, highest)
	}
}

func (s section) digits(key, value string, fewest, most int) {
	if len(value) >= fewest && len(value) <= most && strings.Trim(value, "0123456789") == "" {
		return
	}
	if fewest == most {
		s.failOn(key, value, "is not %d digits", most)
	} else {
		s.failOn(key, value, "is not %d to %d digits", fewest, most)
	}
}

func (s section) octets(key string, value Hex, want int) {
	if len(value) != want {
		s.fail(key, "expected %d hexadecimal digits, found %d", 2*want, 2*len(value))
	}
}

// bare checks text that goes between quotes or angle brackets in a header.
func (s section) bare(key, value string) {
	for _, r := range value {
		if r <= ' ' || r > '~' || strings.ContainsRune(`<>"\`, r) {
			s.failOn(key, value, "may not hold %+q", r)
			return
		}
	}
}

func (s section) uri(key, value string, schemes ...string) {
	s.bare(key, value)
	uri, err := sip.ParseURI(value)
	switch {
	case !slices.Contains(schemes, uri.Scheme):
		s.failOn(key, value, "is not a URI that starts with %s:", strings.Join(schemes, ": or "))
	case err != nil:
		s.failOn(key, value, "is not a valid URI: %v", err)
	case uri.Headers != "":
		s.failOn(key, value, "may not carry headers")
	}
}
