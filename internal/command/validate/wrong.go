package validate

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/testcase/table"
)

// wrong is a value that a row does not allow.
type wrong struct {
	way  string
	name string // what was put in
	text string
}

// split cuts text into what each piece of a pattern matches. A variable takes whatever lets the rest match.
func split(p table.Pattern, text string) ([]string, bool) {
	spans := make([]string, len(p))
	hopeless := map[[2]int]bool{}
	var match func(piece, from int) bool
	match = func(piece, from int) bool {
		if piece == len(p) || hopeless[[2]int{piece, from}] {
			return piece == len(p) && from == len(text)
		}
		for _, n := range lengths(p[piece], text[from:]) {
			if spans[piece] = text[from : from+n]; match(piece+1, from+n) {
				return true
			}
		}
		hopeless[[2]int{piece, from}] = true
		return false
	}
	return spans, match(0, 0)
}

// lengths lists how much of the start of text a piece may match.
func lengths(piece table.Piece, text string) []int {
	var all []int
	switch piece.Kind {
	case table.Literal, table.Choice:
		for _, option := range literals(piece) {
			if len(text) >= len(option) && strings.EqualFold(text[:len(option)], option) {
				all = append(all, len(option))
			}
		}
	case table.Range:
		if n := len(text) - len(strings.TrimLeft(text, "0123456789")); n > 0 {
			all = append(all, n)
		}
	case table.Word:
		word, _, _ := strings.Cut(text, " ")
		all = append(all, len(word))
	default:
		for n := range len(text) + 1 {
			all = append(all, n)
		}
	}
	return all
}

func literals(piece table.Piece) []string {
	if piece.Kind == table.Choice {
		return piece.Choices
	}
	return []string{piece.Text}
}

// breakPattern spoils each thing that a pattern asks of a text. The first skip bytes only say which line it is.
func breakPattern(p table.Pattern, text string, skip int) []wrong {
	spans, ok := split(p, text)
	if !ok {
		return []wrong{changed(text)}
	}
	var all, lastResort []wrong
	from := 0
	for i, piece := range p {
		put := func(to *[]wrong, way string, at, length int, value string) {
			was, spoilt := text[at:at+length], text[:at]+value+text[at+length:]
			if slices.ContainsFunc(p[:i], isAnything) && was != "" { // then the pattern finds it anywhere
				spoilt = text[:min(skip, at)] + replaceFolded(text[min(skip, at):], was, value)
			}
			*to = append(*to, wrong{way, was + " to " + value, spoilt})
		}
		switch span := spans[i]; piece.Kind {
		case table.Literal:
			at := from
			for word := range strings.SplitSeq(span, " ") {
				if start := max(at, skip); start < at+len(word) && strings.ContainsFunc(text[start:at+len(word)], isAlphanumeric) {
					put(&all, change, start, at+len(word)-start, other(text[start:at+len(word)], nil))
				}
				at += len(word) + 1
			}
		case table.Choice:
			put(&all, change, from, len(span), other(span, piece.Choices))
		case table.Variable:
			put(&all, change, from, len(span), other(span, nil))
		case table.Range:
			for _, n := range beyond(piece) {
				put(&all, boundary, from, len(span), n)
			}
			put(&lastResort, change, from, len(span), "x")
		default:
		}
		from += len(spans[i])
	}
	if len(all) == 0 {
		return lastResort[:min(1, len(lastResort))]
	}
	return all
}

func isAnything(piece table.Piece) bool { return piece.Kind == table.Anything }

// replaceFolded replaces every occurrence of a word, in any letter case.
func replaceFolded(text, word, by string) string {
	var b strings.Builder
	for text != "" {
		if len(text) >= len(word) && strings.EqualFold(text[:len(word)], word) {
			b.WriteString(by)
			text = text[len(word):]
		} else {
			b.WriteByte(text[0])
			text = text[1:]
		}
	}
	return b.String()
}

// beyond is the numbers just outside a range.
func beyond(piece table.Piece) []string {
	var numbers []string
	if piece.Low > 0 {
		numbers = append(numbers, strconv.FormatUint(piece.Low-1, 10))
	}
	if piece.High < math.MaxUint64 {
		numbers = append(numbers, strconv.FormatUint(piece.High+1, 10))
	}
	return numbers
}

// families are words that stand for each other, so that a mutant stays well formed.
var families = [][]string{
	{"none", "sendrecv", "send", "recv"}, {"optional", "mandatory", "failure"}, {"RTP/AVP", "RTP/AVPF", "RTP/SAVP"},
	{"IP4", "IP6"}, {"UDP", "TCP"}, {"yes", "no"},
}

// other is a value like word that is neither word nor one of allowed.
func other(word string, allowed []string) string {
	taken := func(candidate string) bool {
		return strings.EqualFold(candidate, word) || slices.ContainsFunc(allowed, func(a string) bool { return strings.EqualFold(a, candidate) })
	}
	for _, family := range families {
		if i := slices.IndexFunc(family, func(w string) bool { return !taken(w) }); i >= 0 && slices.Contains(family, word) {
			return family[i]
		}
	}
	candidate := alter(word)
	for taken(candidate) {
		candidate += candidate[len(candidate)-1:]
	}
	return candidate
}

// alter changes the last letter or digit of a text, and keeps a digit a digit.
func alter(text string) string {
	i := strings.LastIndexFunc(text, isAlphanumeric)
	if i < 0 {
		return text + "x"
	}
	var c byte
	switch was := text[i]; {
	case was == '9':
		c = '8'
	case was >= '0' && was < '9':
		c = was + 1
	case was|0x20 == 'x':
		c = 'y'
	default:
		c = 'x'
	}
	return text[:i] + string(c) + text[i+1:]
}

func isAlphanumeric(r rune) bool { return r >= '0' && r <= '9' || r|0x20 >= 'a' && r|0x20 <= 'z' }

func changed(text string) wrong { return wrong{way: change, text: other(text, nil)} }

// example is a text that a pattern allows, with any value for a variable.
func example(p table.Pattern) string {
	var b strings.Builder
	for _, piece := range p {
		switch piece.Kind {
		case table.Literal, table.Choice:
			b.WriteString(literals(piece)[0])
		case table.Range:
			b.WriteString(strconv.FormatUint(cmp.Or(piece.Low, min(1, piece.High)), 10))
		default:
			b.WriteString("1")
		}
	}
	return b.String()
}

func isFixed(p table.Pattern) bool {
	return !slices.ContainsFunc(p, func(piece table.Piece) bool { return piece.Kind > table.Choice })
}
