package yamlfile

import (
	"encoding"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Unmarshaler is a type that reads itself from a node.
type Unmarshaler interface {
	UnmarshalNode(n *Node) error
}

// Decode overlays the node on what target points to: only the keys present change a struct, and a key that no
// `yaml` tag names is an error. Lists replace, into new memory; a single value counts as a list of one.
// It fills strings, booleans, numbers, durations, slices, structs, pointers to those, Unmarshalers and
// encoding.TextUnmarshalers, and leaves a *Node raw.
func (n *Node) Decode(target any) error {
	return decode(n, reflect.ValueOf(target).Elem(), "")
}

// decode fills v from n. The label, such as "timeout: ", starts each message.
func decode(n *Node, v reflect.Value, label string) error {
	switch target := v.Addr().Interface().(type) {
	case **Node:
		*target = n
		return nil
	case Unmarshaler:
		return target.UnmarshalNode(n)
	case encoding.TextUnmarshaler:
		if n.Kind > Scalar {
			return wrongKind(n, label, Scalar)
		}
		if err := target.UnmarshalText([]byte(n.Text)); err != nil {
			return n.Errorf("%s%v", label, err)
		}
		return nil
	}
	switch v.Kind() {
	case reflect.Pointer:
		fresh := reflect.New(v.Type().Elem())
		if !v.IsNil() {
			fresh.Elem().Set(v.Elem())
		}
		v.Set(fresh)
		return decode(n, fresh.Elem(), label)
	case reflect.Struct:
		return decodeStruct(n, v, label)
	case reflect.Slice:
		return decodeSlice(n, v, label)
	default:
		if n.Kind > Scalar {
			return wrongKind(n, label, Scalar)
		}
		if expected := setScalar(v, n.Text); expected != "" {
			return n.Errorf("%sexpected %s, found %q", label, expected, n.Text)
		}
		return nil
	}
}

func wrongKind(n *Node, label string, want Kind) error {
	hint := ""
	switch {
	case want == Scalar:
		hint = `; put text that starts with [ or {, or holds ": ", in quotes`
	case want == Map && strings.Contains(n.Text, ":"):
		hint = "; a space must follow a key's colon"
	}
	return n.Errorf("%sexpected %s, found %s%s", label, want, n.Kind, hint)
}

func decodeStruct(n *Node, v reflect.Value, label string) error {
	if n.Kind != Map && n.Kind != Empty {
		return wrongKind(n, label, Map)
	}
	fields := fieldsOf(v.Type())
	if err := n.CheckKeys(fields.names...); err != nil {
		return err
	}
	for _, key := range n.Keys {
		i := slices.Index(fields.names, key.Name)
		if err := decode(key.Value, v.FieldByIndex(fields.indexes[i]), fields.labels[i]); err != nil {
			return err
		}
	}
	return nil
}

// taggedFields are the keys of a struct, and where in it each belongs.
type taggedFields struct {
	names   []string
	labels  []string // as decode takes them
	indexes [][]int
}

var knownFields sync.Map // from reflect.Type to taggedFields

func fieldsOf(t reflect.Type) taggedFields {
	known, _ := knownFields.Load(t)
	fields, ok := known.(taggedFields)
	if ok {
		return fields
	}
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("yaml"), ","); name != "" && name != "-" {
			fields.names, fields.indexes = append(fields.names, name), append(fields.indexes, field.Index)
			fields.labels = append(fields.labels, name+": ")
		}
	}
	knownFields.Store(t, fields)
	return fields
}

func decodeSlice(n *Node, v reflect.Value, label string) error {
	items := n.Items
	switch n.Kind {
	case Map:
		return wrongKind(n, label, List)
	case Scalar:
		items = []*Node{n}
	case Empty, List:
	}
	list := reflect.MakeSlice(v.Type(), len(items), len(items))
	for i, item := range items {
		if err := decode(item, list.Index(i), label); err != nil {
			return err
		}
	}
	v.Set(list)
	return nil
}

// setScalar stores text in v. When the text does not fit, it returns what was expected.
func setScalar(v reflect.Value, text string) (expected string) {
	switch {
	case v.Kind() == reflect.String:
		v.SetString(text)
	case v.Kind() == reflect.Bool:
		word := strings.ToLower(text)
		yes := word == "true" || word == "yes" || word == "on"
		if !yes && word != "false" && word != "no" && word != "off" {
			return "true or false"
		}
		v.SetBool(yes)
	case v.Type() == reflect.TypeFor[time.Duration]():
		d, err := time.ParseDuration(strings.Join(strings.Fields(text), ""))
		if err != nil {
			return "a duration with its unit, such as 500ms or 5s"
		}
		v.SetInt(int64(d))
	case v.CanFloat():
		f, err := strconv.ParseFloat(text, v.Type().Bits())
		if err != nil || math.IsNaN(f) || math.IsInf(f, 0) {
			return "a number such as 7.25"
		}
		v.SetFloat(f)
	default:
		return setInteger(v, text)
	}
	return ""
}

func setInteger(v reflect.Value, text string) (expected string) {
	// YAML 1.1 reads 020 as octal, YAML 1.2 as decimal, and its writer may have meant hexadecimal.
	if digits := strings.TrimLeft(text, "+-"); len(digits) > 1 && digits[0] == '0' && digits[1] != 'x' && digits[1] != 'X' {
		return "a whole number without leading zeros, or 0x and hexadecimal digits"
	}
	if v.CanUint() {
		u, err := strconv.ParseUint(text, 0, v.Type().Bits())
		if err != nil {
			return "a whole number from 0 to " + strconv.FormatUint(math.MaxUint64>>(64-v.Type().Bits()), 10)
		}
		v.SetUint(u)
		return ""
	}
	i, err := strconv.ParseInt(text, 0, v.Type().Bits())
	if err != nil {
		return "a whole number"
	}
	v.SetInt(i)
	return ""
}
