package table

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/text/suggest"
)

// Pattern is text with bracketed placeholders, such as "IN (addrtype) (ss-address)" or "max-red=(0..220)".
type Pattern []Piece

// Piece is a run of literal text, or one placeholder.
type Piece struct {
	Kind      PieceKind
	Text      string   // the literal, or the placeholder's name
	Choices   []string // of a Choice
	Low, High uint64   // of a Range
}

// PieceKind says what a piece matches.
type PieceKind uint8

// The kinds of piece.
const (
	Literal  PieceKind = iota // itself, in any letter case
	Variable                  // a value that the run knows
	Choice                    // one of several literals: (a|b)
	Range                     // a whole number: (0..220), (1..)
	Word                      // anything up to the next space
	Anything                  // any text
)

const maxPlaceholders = 16

// wildcards are the placeholders that stand for whatever the UE chooses.
var wildcards = map[string]Piece{
	"any": {Kind: Anything}, "session name": {Kind: Anything}, "fmt": {Kind: Anything}, "att-field": {Kind: Anything},
	"username": {Kind: Word}, "profile": {Kind: Word},
	"number": anyNumber, "bandwidth": anyNumber, "sess-id": anyNumber, "sess-version": anyNumber,
	"start-time": anyNumber, "stop-time": anyNumber,
	"pt":   {Kind: Range, High: 127},
	"port": {Kind: Range, Low: 1, High: math.MaxUint16},
}

var anyNumber = Piece{Kind: Range, High: math.MaxUint64}

// spellings are the specification's own names for placeholders, so that its lines can be pasted.
var spellings = map[string]string{
	"user-name": "username", "bandwidth-value": "bandwidth", "transport port": "port",
	"payload type": "pt", "format": "pt",
	"unicast-address for UE": "ue-address", "connection-address for UE": "ue-address",
	"unicast-address for SS": "ss-address", "connection-address for SS": "ss-address",
}

// Wildcards returns the placeholders that stand for whatever the UE chooses.
func Wildcards() map[string]Piece { return maps.Clone(wildcards) }

// Spellings returns the specification's names for placeholders, each with the usual name.
func Spellings() map[string]string { return maps.Clone(spellings) }

// parsePattern reads text. Names in local are variables that the caller fills itself.
func parsePattern(text string, o Origin, local map[string]string) (Pattern, error) {
	p := make(Pattern, 0, maxPlaceholders) // on the stack, so that the copy that is kept has no spare room
	addLiteral := func(more string) {
		if last := len(p) - 1; last >= 0 && p[last].Kind == Literal {
			p[last].Text += more
		} else {
			p = append(p, Piece{Text: more})
		}
	}
	for text != "" {
		if rest, escaped := strings.CutPrefix(text, `\(`); escaped {
			addLiteral("(")
			text = rest
			continue
		}
		if text[0] != '(' {
			run := len(text)
			if next := strings.IndexAny(text[1:], `\(`); next >= 0 {
				run = 1 + next
			}
			if name := unopened(text[:run], o); name != "" {
				return nil, fmt.Errorf("a placeholder is not opened; did you mean (%s)?", name)
			}
			addLiteral(text[:run])
			text = text[run:]
			continue
		}
		name, rest, closed := strings.Cut(text[1:], ")")
		if !closed {
			return nil, errors.New(`a placeholder is not closed; write \( for a literal bracket`)
		}
		piece, err := parsePlaceholder(name, o, local)
		if err != nil {
			return nil, err
		}
		p, text = append(p, piece), rest
	}
	if len(p) > 2*maxPlaceholders+1 || p.combinations() > maxCombinations {
		return nil, fmt.Errorf("a row may have at most %d placeholders and %d combinations of choices", maxPlaceholders, maxCombinations)
	}
	return append(Pattern(nil), p...), nil
}

// unopened returns the placeholder whose name and closing bracket stand in literal text, or "".
func unopened(literal string, o Origin) string {
	before, _, closed := strings.Cut(literal, ")")
	if !closed {
		return ""
	}
	start := strings.LastIndexAny(before, " :=")
	name := before[start+1:]
	if _, isWildcard := wildcards[name]; start >= 0 && (isWildcard || spellings[name] != "" || o.Words.Values[name] != "") {
		return name
	}
	return ""
}

const maxCombinations = 256

func (p Pattern) combinations() int {
	n := 1
	for _, piece := range p {
		n = min(n*max(len(piece.Choices), 1), maxCombinations+1)
	}
	return n
}

func parsePlaceholder(name string, o Origin, local map[string]string) (Piece, error) {
	written := name
	if usual, ok := spellings[name]; ok {
		name = usual
	}
	if _, ok := local[name]; ok || o.Words.Values[name] != "" {
		return Piece{Kind: Variable, Text: name}, nil
	}
	if strings.Contains(name, "|") {
		return Piece{Kind: Choice, Text: name, Choices: strings.Split(name, "|")}, nil
	}
	piece, ok := wildcards[name]
	if !ok {
		piece, ok = parseRange(name)
	}
	switch isTest := o.Words.Tests[name] != ""; {
	case (ok || isTest) && o.Sent:
		return Piece{}, fmt.Errorf("(%s) describes what a UE may send, and gives the SS no value to send", written)
	case ok:
		piece.Text = name
		return piece, nil
	case isTest:
		return Piece{}, fmt.Errorf("(%s) is a test of a whole value, and cannot stand beside other text", name)
	}
	known := slices.Concat(sortedKeys(o.Words.Values), sortedKeys(o.Words.Tests), sortedKeys(local), slices.Sorted(maps.Keys(wildcards)))
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return Piece{}, fmt.Errorf("undefined placeholder (%s); did you mean (%s)?", name, nearest)
	}
	return Piece{}, fmt.Errorf(`undefined placeholder (%s); docs/placeholders.md lists them, and \( is a literal bracket`, name)
}

func sortedKeys(m map[string]string) []string { return slices.Sorted(maps.Keys(m)) }

func parseRange(name string) (Piece, bool) {
	low, high, ok := strings.Cut(name, "..")
	piece := anyNumber
	var errLow, errHigh error
	piece.Low, errLow = strconv.ParseUint(low, 10, 64)
	if high != "" {
		piece.High, errHigh = strconv.ParseUint(high, 10, 64)
	}
	return piece, ok && errLow == nil && errHigh == nil && piece.Low <= piece.High
}

// valuer supplies the values of variables.
type valuer interface {
	Values(name string) Values
}

// isFixed reports whether the pattern stands for a few known texts.
func (p Pattern) isFixed() bool {
	return !slices.ContainsFunc(p, func(piece Piece) bool { return piece.Kind > Choice })
}

// options returns the texts that a Literal, Choice or Variable stands for.
func (piece *Piece) options(v valuer) Values {
	switch piece.Kind {
	case Literal:
		return Only(piece.Text)
	case Choice:
		return AnyOf(piece.Choices)
	case Variable:
		return v.Values(piece.Text)
	default:
		return Only("(" + piece.Text + ")")
	}
}

// texts lists what the pattern stands for, with wildcards as written; nothing if a variable has no value.
// It writes over texts, to use its room.
func (p Pattern) texts(v valuer, texts []string) []string {
	texts = append(texts[:0], "")
	for i := range p {
		options, starts := p[i].options(v), len(texts)
		for _, start := range texts[:starts] {
			for n := range options.count {
				texts = append(texts, start+options.at(n))
			}
		}
		texts = append(texts[:0], texts[starts:min(len(texts), starts+maxCombinations)]...)
	}
	return texts
}

// describe says what the pattern wants, for a person.
func (p Pattern) describe(v valuer) string {
	var room [usualTexts]string
	return strings.Join(p.texts(v, room[:0]), " or ")
}

// usualTexts is room enough for texts to allocate no list.
const usualTexts = 12

// known reports whether every variable has a value.
func (p Pattern) known(v valuer) bool {
	for i := range p {
		if p[i].Kind == Variable && v.Values(p[i].Text).count == 0 {
			return false
		}
	}
	return true
}

// expand writes the pattern with the first value of each placeholder.
func (p Pattern) expand(v valuer) (string, error) {
	text := make([]byte, 0, 256)
	for i := range p {
		options := p[i].options(v)
		if options.count == 0 {
			return "", fmt.Errorf("(%s) has no value at this point", p[i].Text)
		}
		if len(p) == 1 {
			return options.first, nil
		}
		text = append(text, options.first...)
	}
	return string(text), nil
}
