package yamlfile

import (
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

// builder turns the parser's syntax tree into Nodes.
type builder struct {
	file    string
	anchors map[string]anchor
	weight  int // of everything so far, with aliases expanded
	deepest int // level reached inside the anchor being built
}

// anchor is a named node, with what each alias of it adds to the tree.
type anchor struct {
	node           *Node
	weight, height int
}

func lineOf(source ast.Node) int { return source.GetToken().Position.Line }

func (b *builder) build(source ast.Node, depth int) (*Node, error) {
	n := &Node{File: b.file, Line: lineOf(source)}
	if err := b.grow(n, nodeWeight+len(source.GetToken().Value), depth); err != nil {
		return nil, err
	}
	switch s := source.(type) {
	case *ast.AnchorNode:
		return b.define(s, depth)
	case *ast.AliasNode:
		name := s.Value.GetToken().Value
		target, ok := b.anchors[name]
		if !ok {
			return nil, n.Errorf("no anchor of this name ends before this alias; put a value that starts with * in quotes")
		}
		return target.node, b.grow(n, target.weight, depth+target.height)
	case *ast.TagNode:
		if s.Start.Value != "!!str" {
			return nil, n.Errorf("YAML tags are not supported; put a value that starts with ! in quotes")
		}
		return b.build(s.Value, depth)
	case *ast.MappingNode:
		return n, b.fillMap(n, s.Values, depth)
	case *ast.SequenceNode:
		return n, b.fillList(n, s.Values, depth)
	case *ast.LiteralNode:
		n.Kind, n.Text, n.Block = Scalar, s.Value.Value, s.Start.Type == token.LiteralType
		return n, b.grow(n, len(n.Text), depth)
	case ast.ScalarNode:
		if t := s.GetToken(); t.Type != token.ImplicitNullType {
			n.Kind, n.Text = Scalar, t.Value
			n.Continued = t.Indicator == token.NotIndicator && strings.Contains(strings.TrimSpace(t.Origin), "\n")
		}
		return n, nil
	}
	return nil, n.Errorf("this YAML construct (%s) is not supported", source.Type().YAMLName())
}

func (b *builder) grow(at *Node, weight, depth int) error {
	b.weight += weight
	b.deepest = max(b.deepest, depth)
	if depth > maxDepth {
		return tooDeep(b.file, at.Line)
	}
	if b.weight > maxWeight {
		return at.Errorf("aliases expand the file past the limit of %d MiB", maxWeight>>20)
	}
	return nil
}

func (b *builder) define(source *ast.AnchorNode, depth int) (*Node, error) {
	weight, deepest := b.weight, b.deepest
	b.deepest = depth
	n, err := b.build(source.Value, depth)
	if err != nil {
		return nil, err
	}
	b.anchors[source.Name.GetToken().Value] = anchor{node: n, weight: b.weight - weight, height: b.deepest - depth}
	b.deepest = max(b.deepest, deepest)
	return n, nil
}

func (b *builder) fillList(n *Node, values []ast.Node, depth int) error {
	n.Kind = List
	for _, value := range values {
		item, err := b.build(value, depth+1)
		if err != nil {
			return err
		}
		n.Items = append(n.Items, item)
	}
	return nil
}

func (b *builder) fillMap(n *Node, entries []*ast.MappingValueNode, depth int) error {
	n.Kind = Map
	lines := make(map[string]int, len(entries))
	var merged []*Node
	for _, entry := range entries {
		key, err := b.build(entry.Key, depth+1)
		if err != nil {
			return err
		}
		if key.Kind != Scalar {
			return key.Errorf("a key must be a single value")
		}
		// Such a word may be the rest of a password, and is not quoted.
		if isLoneWord(entry) {
			return key.Errorf("a word in {braces} has no colon and no value; put a value that holds a comma in quotes")
		}
		if first, seen := lines[key.Text]; seen {
			return givenTwice(b.file, lineOf(entry.Key), key.Text, first)
		}
		lines[key.Text] = key.Line
		value, err := b.build(entry.Value, depth+1)
		switch {
		case err != nil:
			return err
		case !entry.Key.IsMergeKey():
			n.Keys = append(n.Keys, Key{Name: key.Text, Line: key.Line, Value: value})
		case value.Kind == List:
			merged = value.Items
		default:
			merged = []*Node{value}
		}
	}
	return merge(n, merged, lines)
}

// isLoneWord recognises the b of {k: a,b}.
func isLoneWord(entry *ast.MappingValueNode) bool {
	next := entry.Key.GetToken().Next
	for next != nil && next.Type == token.ImplicitNullType {
		next = next.Next
	}
	return next != nil && (next.Type == token.CollectEntryType || next.Type == token.MappingEndType)
}

func givenTwice(file string, line int, key string, first int) error {
	return textfile.Errorf(file, line, "key %q is already given on line %d", key, first)
}

// merge adds the keys of the maps named by "<<" that n does not give itself.
func merge(n *Node, sources []*Node, lines map[string]int) error {
	for _, source := range sources {
		if source.Kind != Map {
			return textfile.Errorf(n.File, lines["<<"], "<< needs %s, not %s", Map, source.Kind)
		}
		for _, key := range source.Keys {
			if _, seen := lines[key.Name]; !seen {
				lines[key.Name] = key.Line
				n.Keys = append(n.Keys, key)
			}
		}
	}
	return nil
}
