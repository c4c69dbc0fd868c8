package sip

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Param is one parameter. The value is as written, quotes included; it is empty for a flag such as lr.
type Param struct{ Name, Value string }

// Params are parameters in order. Names match whatever their case.
type Params []Param

// Lookup returns the first parameter of a name, without its quotes.
func (ps Params) Lookup(name string) (string, bool) {
	for _, p := range ps {
		if sameName(p.Name, name) {
			return Unquote(p.Value), true
		}
	}
	return "", false
}

// Get returns the first parameter of a name, without its quotes, or "".
func (ps Params) Get(name string) string {
	value, _ := ps.Lookup(name)
	return value
}

// Has reports whether a parameter is present, with or without a value.
func (ps Params) Has(name string) bool {
	_, ok := ps.Lookup(name)
	return ok
}

// With returns a copy in which a parameter has a value, given as it is to be written.
func (ps Params) With(name, value string) Params {
	with := append(make(Params, 0, len(ps)+1), ps...)
	for i, p := range with {
		if sameName(p.Name, name) {
			with[i].Value = value
			return with
		}
	}
	return append(with, Param{name, value})
}

// Without returns the parameters less one. It leaves ps as they are.
func (ps Params) Without(name string) Params {
	if !ps.Has(name) {
		return ps
	}
	return slices.DeleteFunc(slices.Clone(ps), func(p Param) bool { return sameName(p.Name, name) })
}

// String writes each parameter after a semicolon.
func (ps Params) String() string { return string(ps.appendTo(make([]byte, 0, usualText))) }

func (ps Params) appendTo(text []byte) []byte {
	for _, p := range ps {
		if text = appendAll(text, ";", p.Name); p.Value != "" {
			text = appendAll(text, "=", p.Value)
		}
	}
	return text
}

// ParseParams reads what follows the first semicolon of a value.
func ParseParams(s string) (Params, error) { return parseParams(s, ';') }

// parseParams reads what follows the first separator. It returns all it could read, and the first fault.
func parseParams(s string, separator byte) (Params, error) {
	params := make(Params, 0, min(strings.Count(s, string(separator))+1, 16))
	fault := readParams(s, separator, func(p Param) { params = append(params, p) })
	return params, fault
}

func readParams(s string, separator byte, take func(Param)) (fault error) {
	for more := true; more; {
		var text string
		text, s, more = cutOutside(s, separator)
		name, value, hasValue := cut(text, '=')
		p := Param{trim(name), trim(value)}
		if fault == nil {
			fault = p.check(hasValue)
		}
		if p.Name != "" {
			take(p)
		}
	}
	return fault
}

var errEmptyParam = errors.New("a parameter is empty")

func (p Param) check(hasValue bool) error {
	switch {
	case p.Name == "":
		return errEmptyParam
	case !IsToken(p.Name):
		return fmt.Errorf("the parameter name %q is not a token", p.Name)
	case hasValue && !valueChars.spans(p.Value) && (p.Value == "" || quotedLength(p.Value) != len(p.Value)):
		return fmt.Errorf("the value of %s is not a token, a host or a quoted string", p.Name)
	}
	return nil
}

// Value is a token with parameters, such as "1800;refresher=uac" or "multipart/mixed;boundary=b".
type Value struct {
	Token  string
	Params Params
}

// ParseValue reads a token with parameters. Like every parser of values here,
// it returns all it could read along with the first fault.
func ParseValue(s string) (Value, error) {
	token, rest, found := cutOutside(s, ';')
	v := Value{Token: trim(token)}
	var err error
	if found {
		v.Params, err = parseParams(rest, ';')
	}
	if v.Token == "" {
		err = errEmptyValue
	}
	return v, err
}

var errEmptyValue = errors.New("the value is empty")

// CheckValue is ParseValue for a caller that needs no parameter.
func CheckValue(s string) (token string, err error) {
	token, rest, found := cutOutside(s, ';')
	if token = trim(token); token == "" {
		return "", errEmptyValue
	}
	if found {
		err = readParams(rest, ';', func(Param) {})
	}
	return token, err
}

// String writes the value.
func (v Value) String() string { return v.Token + v.Params.String() }

// Auth is a challenge or credentials (RFC 3261 22.4).
type Auth struct {
	Scheme string
	Params Params
}

// ParseAuth reads the value of Authorization, WWW-Authenticate and their like.
func ParseAuth(s string) (Auth, error) {
	scheme, rest := cutSpace(trim(s))
	params, err := parseParams(rest, ',')
	if !IsToken(scheme) {
		err = errors.New("it does not start with a scheme such as Digest")
	}
	return Auth{scheme, params}, err
}

// AuthParam is ParseAuth and Lookup for a caller that needs one parameter.
func AuthParam(s, name string) (scheme, value string, found bool) {
	scheme, rest := cutSpace(trim(s))
	for more := true; more; {
		var text string
		text, rest, more = cutOutside(rest, ',')
		if its, value, _ := cut(text, '='); sameName(trim(its), name) {
			return scheme, Unquote(trim(value)), true
		}
	}
	return scheme, "", false
}

// String writes the value.
func (a Auth) String() string {
	text := appendAll(make([]byte, 0, 2*usualText), a.Scheme, " ")
	for i, p := range a.Params {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendAll(text, p.Name, "=", p.Value)
	}
	return string(text)
}
