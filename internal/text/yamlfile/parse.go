package yamlfile

import (
	"cmp"
	"errors"
	"strings"
	"unicode"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

// Limits on a file, besides textfile.MaxSize.
const (
	maxDepth  = 64      // levels of nesting
	maxKey    = 128     // bytes
	maxTokens = 50_000  // keys, values and punctuation
	maxWeight = 4 << 20 // bytes of text with every alias expanded, counting nodeWeight for each value
	// nodeWeight makes a flood of empty values count too.
	nodeWeight = 32
)

// Parse reads one YAML document in any encoding that textfile.Decode knows. Blanks at the ends of lines are
// dropped, in literal blocks too. A file with no content gives an Empty node. The name appears in errors.
func Parse(name string, data []byte) (*Node, error) {
	text, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRightFunc(line, unicode.IsSpace)
	}
	file, err := parseSyntax(name, lines)
	if err != nil {
		return nil, err
	}
	var body ast.Node
	for _, document := range file.Docs {
		if document.Body == nil || document.Body.Type() == ast.DirectiveType {
			continue
		}
		if body != nil {
			return nil, textfile.Errorf(name, lineOf(document.Body), "a second YAML document; a file holds only one")
		}
		body = document.Body
	}
	if body == nil {
		return &Node{File: name, Line: 1}, nil
	}
	b := builder{file: name, anchors: map[string]anchor{}}
	return b.build(body, 0)
}

func parseSyntax(name string, lines []string) (file *ast.File, err error) {
	defer func() {
		// The parser is not ours, and a malformed file must not end the process.
		if recover() != nil {
			file, err = nil, textfile.Errorf(name, 0, "not valid YAML")
		}
	}()
	tokens := lexer.Tokenize(strings.Join(lines, "\n") + "\n")
	if err := cmp.Or(checkLimits(name, tokens), checkBlanks(name, tokens, lines)); err != nil {
		return nil, err
	}
	file, err = parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err == nil {
		return file, nil
	}
	// Only the message is passed on: the parser's own text quotes the file, which may hold keys.
	syntax, ok := errors.AsType[yaml.Error](err)
	if !ok || syntax.GetToken() == nil {
		return nil, textfile.Errorf(name, 0, "not valid YAML")
	}
	line := syntax.GetToken().Position.Line
	if strings.Contains(syntax.GetMessage(), misplacedKey) {
		// A key that is indented too far continues the value before it, so the mistake is on that value's last line.
		line += strings.Count(strings.TrimSpace(syntax.GetToken().Origin), "\n")
	}
	line = min(max(line, 1), len(lines))
	if cause := oddBlank(lines[line-1]); cause != "" {
		return nil, textfile.Errorf(name, line, "%s", cause)
	}
	message, _, _ := strings.Cut(syntax.GetMessage(), `: "`)
	return nil, textfile.Errorf(name, line, "not valid YAML: %s%s", message, advice(message))
}

const misplacedKey = "mapping value is not allowed"

func advice(message string) string {
	switch {
	case strings.Contains(message, misplacedKey):
		return `; check the indentation, and put a value that holds ": " in quotes`
	case strings.Contains(message, "'`' is a reserved"):
		return "; remove the ``` lines of a Markdown block, and put a value that starts with ` in quotes"
	case strings.Contains(message, "reserved character"), strings.Contains(message, "header option"), strings.Contains(message, "anchor"):
		return "; put a value that starts with a mark such as @, &, | or > in quotes"
	case strings.Contains(message, "value is not allowed"), strings.Contains(message, "non-map value"):
		return "; check the indentation, and that a space follows each key's colon"
	}
	return ""
}
