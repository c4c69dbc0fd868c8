package yamlfile

import (
	"slices"
	"strings"
)

// ParseBuiltIn is Parse for a file that ships in the binary, and is read anew by every process.
// It takes a short cut through the plain YAML that nearly all of those are written in, and leaves the rest to Parse.
//
// The short cut looks for no mistakes, so no user's file takes it. A test compares the two on every built-in file.
func ParseBuiltIn(name, text string) (*Node, error) {
	if root, ok := parsePlain(name, text); ok {
		return root, nil
	}
	return Parse(name, []byte(text))
}

// plainReader reads indented maps and lists, literal and folded blocks, and values and brackets of one line, with comments.
type plainReader struct {
	file   string
	lines  []string
	next   int // the index of the line at hand
	gaveUp bool
}

func parsePlain(name, text string) (root *Node, ok bool) {
	if strings.ContainsAny(text, "\r\t") || strings.Contains(text, " \n") {
		return nil, false
	}
	r := plainReader{file: name, lines: strings.Split(text, "\n")}
	root = r.nested(-1)
	return root, !r.gaveUp && r.indent() < 0
}

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }

// indent moves to the next line with content, and returns its indentation; -1 if there is none.
func (r *plainReader) indent() int {
	for ; r.next < len(r.lines) && !r.gaveUp; r.next++ {
		line := r.lines[r.next]
		if n := indentOf(line); n < len(line) && line[n] != '#' {
			return n
		}
	}
	return -1
}

func (r *plainReader) node(kind Kind) *Node { return &Node{Kind: kind, File: r.file, Line: r.next + 1} }

func (r *plainReader) giveUp() *Node {
	r.gaveUp = true
	return &Node{}
}

// nested reads the map or list that starts on the next line, further in than its parent.
func (r *plainReader) nested(parent int) *Node {
	column := r.indent()
	if column <= parent {
		return r.giveUp()
	}
	if !strings.HasPrefix(r.lines[r.next][column:], "- ") {
		return r.keys(column)
	}
	list := r.node(List)
	for r.indent() == column && strings.HasPrefix(r.lines[r.next][column:], "- ") {
		if item := r.lines[r.next][column+2:]; keyLength(item) > 0 {
			list.Items = append(list.Items, r.keys(column+2))
		} else {
			list.Items = append(list.Items, r.value(item, column))
		}
	}
	return list
}

// keyLength is that of the key that text starts with, or 0.
func keyLength(text string) int {
	n := strings.IndexFunc(text, func(c rune) bool { return !isKeyLetter(c) })
	if n > 0 && text[n-1] != ' ' && (text[n:] == ":" || strings.HasPrefix(text[n:], ": ")) {
		return n
	}
	return 0
}

func isKeyLetter(c rune) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '-' || c == '.' || c == ' ' || c == ';'
}

// keys reads a map whose first key is at a column of the line at hand.
func (r *plainReader) keys(column int) *Node {
	n, keys := r.node(Map), make([]Key, 0, 16) // on the stack, so that the copy that is kept has no spare room
	for more := true; more; more = r.indent() == column {
		text := r.lines[r.next][column:]
		length := keyLength(text)
		if length == 0 {
			return r.giveUp()
		}
		key := Key{Name: text[:length], Line: r.next + 1}
		key.Value = r.value(strings.TrimLeft(text[length+1:], " "), column)
		keys = append(keys, key)
	}
	n.Keys = slices.Clone(keys)
	return n
}

// value reads what starts with text, the rest of the line at hand.
func (r *plainReader) value(text string, parent int) *Node {
	if before, _, found := strings.Cut(text, " #"); found && !strings.ContainsAny(before, `"'`) {
		text = strings.TrimRight(before, " ")
	}
	switch text {
	case "":
		r.next++
		return r.nested(parent)
	case "|", ">":
		return r.block(text == "|", parent)
	}
	n, rest := r.inline(text, "")
	if r.next++; rest != "" {
		return r.giveUp()
	}
	return n
}

func (r *plainReader) block(literal bool, parent int) *Node {
	n := r.node(Scalar)
	r.next++
	first := r.next
	for r.next < len(r.lines) && indentOf(r.lines[r.next]) > parent {
		r.next++
	}
	lines := r.lines[first:r.next]
	if len(lines) == 0 {
		return r.giveUp()
	}
	margin, separator := indentOf(lines[0]), "\n"
	for i, line := range lines {
		if own := indentOf(line); own < margin || own > margin && !literal {
			return r.giveUp()
		}
		lines[i] = line[margin:]
	}
	if !literal {
		separator = " "
	}
	lines[len(lines)-1] += "\n"
	n.Text, n.Block = strings.Join(lines, separator), literal
	return n
}

// inline reads one value off the start of text. Without quotes or brackets, it goes up to one of the ends.
func (r *plainReader) inline(text, ends string) (n *Node, rest string) {
	switch {
	case text == "" || strings.IndexByte("&*!|>'#%@`?-,]}", text[0]) >= 0:
		return r.giveUp(), ""
	case text[0] == '[':
		return r.brackets(r.node(List), text[1:], "]")
	case text[0] == '{':
		return r.brackets(r.node(Map), text[1:], "}")
	}
	n = r.node(Scalar)
	if text[0] == '"' {
		var closed bool
		if n.Text, rest, closed = strings.Cut(text[1:], `"`); !closed || strings.Contains(n.Text, `\`) {
			return r.giveUp(), ""
		}
		return n, rest
	}
	if n.Text = text; strings.ContainsAny(text, ends) {
		end := strings.IndexAny(text, ends)
		n.Text, rest = text[:end], text[end:]
	}
	if strings.Contains(n.Text, ": ") || strings.Contains(n.Text, " #") || strings.HasSuffix(n.Text, " ") {
		return r.giveUp(), ""
	}
	return n, rest
}

func (r *plainReader) brackets(n *Node, text, closing string) (_ *Node, rest string) {
	for more := true; more; text, more = strings.CutPrefix(text, ", ") {
		var value *Node
		switch length := keyLength(text); {
		case n.Kind == List:
			value, text = r.inline(text, ",]}")
			n.Items = append(n.Items, value)
		case length == 0:
			return r.giveUp(), ""
		default:
			name := text[:length]
			value, text = r.inline(strings.TrimLeft(text[length+1:], " "), ",]}")
			n.Keys = append(n.Keys, Key{Name: name, Line: n.Line, Value: value})
		}
	}
	rest, closed := strings.CutPrefix(text, closing)
	if !closed {
		return r.giveUp(), ""
	}
	return n, rest
}
