package yamlfile

import (
	"errors"
	"reflect"
	"slices"

	"github.com/imsloop/imsloop/internal/text/suggest"
)

// DecodeMending is Decode onto a struct, but goes on after a mistake and returns them all, joined.
// A mistyped key is read as the one that it is nearest to. The node returned has the keys as they were read.
func (n *Node) DecodeMending(target any) (*Node, error) {
	first := n.Decode(target)
	if first == nil || n.Kind != Map {
		return n, first
	}
	known := fieldsOf(reflect.TypeOf(target).Elem()).names
	mended := *n
	mended.Keys = nil
	var errs []error
	for _, key := range n.Keys {
		one := Node{Kind: Map, File: n.File, Line: n.Line, Keys: []Key{key}}
		if !slices.Contains(known, key.Name) {
			errs = append(errs, one.CheckKeys(known...))
			if key.Name = suggest.Nearest(key.Name, known); key.Name == "" || n.Get(key.Name) != nil {
				continue
			}
			one.Keys[0] = key
		}
		if err := one.Decode(target); err != nil {
			errs = append(errs, err)
			continue
		}
		mended.Keys = append(mended.Keys, key)
	}
	return &mended, errors.Join(errs...)
}
