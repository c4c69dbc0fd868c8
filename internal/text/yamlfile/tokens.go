package yamlfile

import (
	"strings"
	"unicode"

	"github.com/goccy/go-yaml/token"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

// checkLimits comes before parsing, because the parser keeps the whole path of keys for every value.
func checkLimits(name string, tokens token.Tokens) error {
	if len(tokens) > maxTokens {
		return textfile.Errorf(name, 0, "more than the limit of %d YAML tokens", maxTokens)
	}
	var columns []int // of the open block maps and lists
	brackets := 0
	for _, t := range tokens {
		isKey := t.NextType() == token.MappingValueType || t.PreviousType() == token.MappingKeyType
		switch {
		case isKey && len(t.Value) > maxKey:
			return textfile.Errorf(name, t.Position.Line, "a key is longer than the limit of %d bytes", maxKey)
		case brackets == 0 && (isKey || t.Type == token.SequenceEntryType):
			for len(columns) > 0 && columns[len(columns)-1] >= t.Position.Column {
				columns = columns[:len(columns)-1]
			}
			columns = append(columns, t.Position.Column)
		}
		if brackets = bracketsAfter(t, brackets); brackets+len(columns) > maxDepth {
			return tooDeep(name, t.Position.Line)
		}
	}
	return nil
}

func bracketsAfter(t *token.Token, open int) int {
	switch t.Type {
	case token.SequenceStartType, token.MappingStartType:
		return open + 1
	case token.SequenceEndType, token.MappingEndType:
		return max(open-1, 0)
	default:
		return open
	}
}

// checkBlanks refuses the tabs and non-breaking spaces that the parser would misread without a word.
func checkBlanks(name string, tokens token.Tokens, lines []string) error {
	brackets, checked := 0, 0
	for _, t := range tokens {
		line := t.Position.Line
		isBlockText := isBlockHeader(t.Prev) || t.PreviousType() == token.CommentType && isBlockHeader(t.Prev.Prev)
		if isBlockText || t.Type == token.CommentType || line < 1 || line > len(lines) {
			continue
		}
		if line != checked && brackets == 0 {
			if cause := oddBlank(lines[line-1]); cause != "" {
				return textfile.Errorf(name, line, "%s", cause)
			}
		}
		if t.Indicator == token.NotIndicator && strings.Contains(strings.TrimSpace(t.Origin), "\t") {
			return textfile.Errorf(name, line, "a tab inside a value; replace it with a space")
		}
		brackets, checked = bracketsAfter(t, brackets), line
	}
	return nil
}

func isBlockHeader(t *token.Token) bool {
	return t != nil && (t.Type == token.LiteralType || t.Type == token.FoldedType)
}

func tooDeep(name string, line int) error {
	return textfile.Errorf(name, line, "nested deeper than the limit of %d levels", maxDepth)
}

// oddBlank explains a tab or a non-breaking space where YAML needs a plain space, or returns "".
func oddBlank(line string) string {
	rest := strings.TrimLeft(line, " ")
	if strings.HasPrefix(rest, "\t") {
		return "a tab in the indentation; YAML indents with spaces"
	}
	rest = strings.TrimLeft(rest, " -")
	key, value, _ := strings.Cut(rest, ":")
	if startsWithOddSpace(rest) || !strings.ContainsAny(key, ` "'`) && startsWithOddSpace(value) {
		return "a non-breaking space, as pasted from a web page or a document; replace it with a plain space"
	}
	return ""
}

func startsWithOddSpace(s string) bool {
	return strings.IndexFunc(s, func(r rune) bool { return r > unicode.MaxASCII && unicode.IsSpace(r) }) == 0
}
