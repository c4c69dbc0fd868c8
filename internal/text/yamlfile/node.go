// Package yamlfile reads a YAML file into a small tree that remembers lines and keeps every value as it was
// written, and decodes such a tree strictly onto a struct. Every error is a *textfile.Error.
package yamlfile

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// Kind is the shape of a node.
type Kind int

// The shapes.
const (
	Empty  Kind = iota // nothing was written; the words null and ~ are scalars like any other
	Scalar             // Text
	List               // Items
	Map                // Keys
)

// String names the shape as error messages do.
func (k Kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys with values"}[k]
}

// Node is one value. Aliases share nodes, so treat a tree as read-only.
type Node struct {
	Kind  Kind
	File  string
	Line  int
	Text  string // never read as a number, so that 8.10 and 00101 survive
	Block bool   // Text is a literal block, which starts on the line after Line
	// Continued marks a value without quotes that goes on in the next line.
	Continued bool
	Items     []*Node
	Keys      []Key // in the order written
}

// Key is one entry of a map.
type Key struct {
	Name  string
	Line  int
	Value *Node
}

// TextLine is one line of a scalar, with its place in the file.
type TextLine struct {
	Text string
	Line int
}

// Get returns the value of a key, or nil when there is none. It may be called on nil.
func (n *Node) Get(name string) *Node {
	if n == nil {
		return nil
	}
	for _, key := range n.Keys {
		if key.Name == name {
			return key.Value
		}
	}
	return nil
}

// Lines splits a scalar into its lines, blank ones included. Outside a literal block all are placed on Line.
func (n *Node) Lines() []TextLine {
	lines := make([]TextLine, 0, strings.Count(n.Text, "\n")+1)
	for text := range strings.Lines(n.Text) {
		line := n.Line
		if n.Block {
			line += 1 + len(lines)
		}
		lines = append(lines, TextLine{Text: strings.TrimSuffix(text, "\n"), Line: line})
	}
	return lines
}

// Errorf returns an error placed at the node.
func (n *Node) Errorf(format string, args ...any) error {
	return textfile.Errorf(n.File, n.Line, format, args...)
}

// CheckKeys refuses the first key of a map that is not among the known ones, and suggests the nearest.
func (n *Node) CheckKeys(known ...string) error {
	for _, key := range n.Keys {
		if !slices.Contains(known, key.Name) {
			return textfile.Errorf(n.File, key.Line, "unknown key %q; %s", key.Name, suggest.Hint(key.Name, known))
		}
	}
	return nil
}
