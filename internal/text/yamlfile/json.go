package yamlfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

// ParseJSON is Parse for a file that must be JSON. A null gives an Empty node.
func ParseJSON(name string, data []byte) (*Node, error) {
	text, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	r := jsonReader{file: name, text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1}
	r.decoder.UseNumber()
	// The token stream places a syntax error less exactly than this does.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), new(json.RawMessage))); ok {
		return nil, textfile.Errorf(name, r.lineAt(max(syntax.Offset-1, 0)), "not valid JSON: %v", syntax)
	}
	return r.value(0)
}

type jsonReader struct {
	file    string
	text    string
	decoder *json.Decoder
	line    int
	counted int64 // the offset that line belongs to
}

// lineAt takes offsets in rising order.
func (r *jsonReader) lineAt(offset int64) int {
	r.line += strings.Count(r.text[r.counted:offset], "\n")
	r.counted = offset
	return r.line
}

func (r *jsonReader) value(depth int) (*Node, error) {
	token, err := r.decoder.Token()
	n := &Node{File: r.file, Line: r.lineAt(r.decoder.InputOffset())}
	switch {
	case err != nil:
		return nil, n.Errorf("not valid JSON: %v", err)
	case depth > maxDepth:
		return nil, tooDeep(r.file, n.Line)
	case token == json.Delim('['):
		n.Kind = List
		return n, r.members(n, depth)
	case token == json.Delim('{'):
		n.Kind = Map
		return n, r.members(n, depth)
	case token != nil:
		n.Kind, n.Text = Scalar, fmt.Sprint(token)
	}
	return n, nil
}

// members reads the contents of an array or an object, and its closing bracket.
func (r *jsonReader) members(n *Node, depth int) error {
	lines := map[string]int{}
	for r.decoder.More() {
		item, err := r.value(depth + 1)
		if err != nil {
			return err
		}
		if n.Kind == List {
			n.Items = append(n.Items, item)
			continue
		}
		if first, seen := lines[item.Text]; seen {
			return givenTwice(r.file, item.Line, item.Text, first)
		}
		lines[item.Text] = item.Line
		value, err := r.value(depth + 1)
		if err != nil {
			return err
		}
		n.Keys = append(n.Keys, Key{Name: item.Text, Line: item.Line, Value: value})
	}
	_, err := r.value(depth)
	return err
}

// JSON writes the tree as one line that ParseJSON reads back. Every scalar becomes a string.
func (n *Node) JSON() string {
	var parts []string
	switch n.Kind {
	case Scalar:
		return quote(n.Text)
	case List:
		for _, item := range n.Items {
			parts = append(parts, item.JSON())
		}
		return "[" + strings.Join(parts, ",") + "]"
	case Map:
		for _, key := range n.Keys {
			parts = append(parts, quote(key.Name)+":"+key.Value.JSON())
		}
		return "{" + strings.Join(parts, ",") + "}"
	default:
		return "null"
	}
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // no string is refused
	return string(quoted)
}
