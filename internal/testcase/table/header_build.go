package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// RowError is a row that could not be built.
type RowError struct {
	Row *Row
	Err error
}

func (e *RowError) Error() string { return fmt.Sprintf("%s: %v", e.Row.Text, e.Err) }

// Build writes the rows that apply into a message. sdp, if not nil, is the first part of its body.
func (t *Headers) Build(b *sip.Builder, sdp []byte, s Scope) *RowError {
	d := headerDraft{Builder: b}
	if sdp != nil {
		d.parts = []sip.Part{{Type: sip.SDPType, Body: sdp}}
	}
	var room [usualRows]Truth
	for i, applies := range t.Decide(s, room[:0]) {
		if applies != True {
			continue
		}
		if err := d.apply(t.Rows[i], s); err != nil {
			return &RowError{&t.Rows[i].Row, err}
		}
	}
	d.attachBody()
	return nil
}

type headerDraft struct {
	*sip.Builder
	parts []sip.Part
}

func (d *headerDraft) apply(r *HeaderRow, s Scope) error {
	switch r.Want.Kind {
	case Missing:
		d.remove(r.Field)
	case Present:
		return d.set(r.Field, "")
	case Copied:
		if values := r.copied(s, nil); len(values) > 0 {
			return d.set(r.Field, joinValues(values))
		}
	default:
		value, err := r.Want.Pattern.expand(s)
		if err != nil || r.Absent {
			return err
		}
		if value, err = r.toWire(value); err != nil {
			return err
		}
		return d.set(r.Field, value)
	}
	return nil
}

func (d *headerDraft) remove(f Field) {
	switch {
	case f.Header == Body:
		d.parts = slices.DeleteFunc(d.parts, func(p sip.Part) bool { return f.MediaType == "" || strings.EqualFold(p.Type, f.MediaType) })
	case f.isWhole():
		d.Remove(f.Header)
	case d.Has(f.Header):
		v := splitValue(d.Get(f.Header))
		d.Set(f.Header, v.Token+v.Params.Without(f.Param).String())
	}
}

func (d *headerDraft) set(f Field, value string) error {
	old, class := d.Get(f.Header), f.Class()
	switch {
	case f.Header == RequestURI:
		method, _, _ := strings.Cut(d.StartLine, " ")
		d.StartLine = method + " " + value + " " + sip.Version
	case f.Header == ReasonPhrase:
		d.StartLine = d.StartLine[:min(len(d.StartLine), len("SIP/2.0 200 "))] + value
	case f.Header == Body:
		return d.setPart(f, value)
	case class == Tokens && old != "":
		d.Set(f.Header, old+", "+value)
	case class == Via && old == "" && f.isWhole():
		d.Prepend(f.Header, value)
	case f.isWhole():
		d.Set(f.Header, value)
	case f.Part == URI:
		_, params, _ := strings.Cut(old, ">")
		d.Set(f.Header, "<"+value+">"+params)
	case old == "":
		return fmt.Errorf("the message has no %s to take the parameter", f.Header)
	default:
		d.Set(f.Header, withParam(f, old, value))
	}
	return nil
}

func withParam(f Field, old, value string) string {
	if f.Class() == Credentials {
		auth, _ := sip.ParseAuth(old)
		auth.Params = auth.Params.With(f.Param, value)
		return auth.String()
	}
	if !strings.Contains(old, f.Param) {
		if value == "" {
			return old + ";" + f.Param
		}
		return old + ";" + f.Param + "=" + value
	}
	if a, err := sip.ParseAddress(old); err == nil && f.Class() == Address {
		a.Params = a.Params.With(f.Param, value)
		return a.String()
	}
	v := splitValue(old)
	return v.Token + v.Params.With(f.Param, value).String()
}

func (d *headerDraft) setPart(f Field, value string) error {
	i := slices.IndexFunc(d.parts, func(p sip.Part) bool { return strings.EqualFold(p.Type, f.MediaType) })
	switch {
	case f.Param == "" && i < 0:
		d.parts = append(d.parts, sip.Part{Type: f.MediaType, Body: []byte(value)})
	case f.Param == "":
		d.parts[i].Body = []byte(value)
	case i < 0:
		return errors.New("no earlier row gives that part of the body")
	default:
		part := &d.parts[i]
		if part.Headers == nil {
			part.Headers = sip.Headers{{Name: "Content-Type", Value: part.Type}}
		}
		part.Headers = append(part.Headers, sip.Header{Name: f.Param, Value: value})
	}
	return nil
}

// attachBody writes the parts: as a multipart if there are several, or if Content-Type says so.
func (d *headerDraft) attachBody() {
	stated := splitValue(d.Get("Content-Type"))
	switch {
	case len(d.parts) == 0:
	case len(d.parts) > 1 || strings.HasPrefix(stated.Token, "multipart/"):
		boundary, ok := stated.Params.Lookup("boundary")
		if !ok {
			boundary = "boundary1"
		}
		d.Remove("Content-Type").SetBody(sip.Multipart(boundary, d.parts...))
	case stated.Token != "":
		d.Body = d.parts[0].Body
	default:
		d.SetBody(d.parts[0].Type, d.parts[0].Body)
	}
}
