// Package xmlbody reads the small XML bodies of SIP messages into a tree, within limits.
package xmlbody

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

const (
	maxSize  = 64 << 10
	maxDepth = 32
)

// Element is an XML element.
type Element struct {
	Name     xml.Name
	Children []*Element
	attrs    []xml.Attr
	text     []byte
}

// Parse reads a well-formed UTF-8 document whose root has the given name and namespace.
func Parse(body []byte, root xml.Name) (*Element, error) {
	e, err := parseRoot(body)
	switch {
	case err != nil:
		return nil, err
	case e.Name.Local != root.Local:
		return nil, fmt.Errorf("the root element is %q, not %q", e.Name.Local, root.Local)
	case e.Name.Space != root.Space:
		return nil, fmt.Errorf("the namespace is %q, not %q", e.Name.Space, root.Space)
	}
	return e, nil
}

// CheckForm says why a body is no well-formed UTF-8 document, whatever its root.
func CheckForm(body []byte) error {
	_, err := parseRoot(body)
	return err
}

// Unmarshal is xml.Unmarshal within the limits of this package.
func Unmarshal[T any](body []byte, into *T) error {
	if err := CheckForm(body); err != nil {
		return err
	}
	return xml.Unmarshal(body, into)
}

func parseRoot(body []byte) (*Element, error) {
	if len(body) > maxSize {
		return nil, fmt.Errorf("the XML is larger than the limit of %d KiB", maxSize>>10)
	}
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimPrefix(body, []byte("\ufeff"))))
	decoder.CharsetReader = func(string, io.Reader) (io.Reader, error) { return nil, errors.New("only UTF-8 is supported") }
	var document Element
	for open := []*Element{&document}; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return document.onlyChild()
		}
		if err != nil {
			return nil, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return nil, fmt.Errorf("the XML is nested deeper than the limit of %d levels", maxDepth)
			}
			parent, child := open[len(open)-1], &Element{Name: t.Name, attrs: t.Attr}
			parent.Children, open = append(parent.Children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if len(open) == 1 && len(bytes.TrimSpace(t)) > 0 {
				return nil, errors.New("there is text outside the root element")
			}
			inner := open[len(open)-1]
			inner.text = append(inner.text, t...)
		}
	}
}

func (e *Element) onlyChild() (*Element, error) {
	if len(e.Children) != 1 {
		return nil, fmt.Errorf("the XML has %d root elements, not one", len(e.Children))
	}
	return e.Children[0], nil
}

// Attr returns the trimmed value of an attribute that has no namespace, or "".
func (e *Element) Attr(name string) string {
	for _, attr := range e.attrs {
		if attr.Name == (xml.Name{Local: name}) {
			return strings.TrimSpace(attr.Value)
		}
	}
	return ""
}

// Named returns the children that have the given name in the element's own namespace.
func (e *Element) Named(local string) []*Element {
	var found []*Element
	for _, child := range e.Children {
		if child.Name == (xml.Name{Space: e.Name.Space, Local: local}) {
			found = append(found, child)
		}
	}
	return found
}

// TextOf returns the trimmed text of the first child of a name, or "".
func (e *Element) TextOf(local string) string {
	if found := e.Named(local); len(found) > 0 {
		return string(bytes.TrimSpace(found[0].text))
	}
	return ""
}

// Escape makes text safe inside an element or a quoted attribute.
func Escape(text string) string {
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '&' || c == '\'' || c == '<' || c == '>' {
			var out strings.Builder
			_ = xml.EscapeText(&out, []byte(text)) // a Builder cannot fail
			return out.String()
		}
	}
	return text
}
