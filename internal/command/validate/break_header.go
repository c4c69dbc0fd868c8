package validate

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss"
)

// breakHeader lists the ways of breaking a header row in a message that keeps it.
func breakHeader(r *table.HeaderRow, s *sample) []mutation {
	f, m := r.Field, s.Message
	name, token, values := f.String(), r.Token(), f.Read(m, nil)
	switch {
	case r.Absent:
		return []mutation{mutate(add, name+": "+token, sip.Edit(m).Add(f.Header, token))}
	case r.Want.Kind == table.Missing:
		return []mutation{mutate(add, name, withField(m, f, exampleOf(f)))}
	case token != "" && r.Optional:
		return nil
	case token != "":
		return breakToken(r, m)
	}
	var all []mutation
	if !r.Optional && canLack(f, r.Want.Kind == table.Present) {
		all = append(all, mutate(drop, name, withoutField(m, f)))
	}
	// An optional field that the UE left out is put in, with a wrong value.
	actual := cmp.Or(example(r.Want.Pattern), exampleOf(f))
	if len(values) > 0 {
		actual = values[0].Text
	} else if isFixed(r.Want.Pattern) && f.Class() == table.Address {
		actual = exampleOf(f)
	}
	for _, w := range wrongValues(r, actual, s) {
		label := name
		if w.name != "" {
			label += ": " + w.name
		}
		all = append(all, mutate(w.way, label, withField(m, f, w.text)))
	}
	return all
}

// breakToken takes a token out of its list. Under a condition such as "has Accept" that may lift the row,
// so it is also replaced by another.
func breakToken(r *table.HeaderRow, m *sip.Message) []mutation {
	name, token := r.Field.Header, r.Token()
	var kept []string
	for _, h := range m.List(name) {
		if word, _, _ := strings.Cut(h.Value, ";"); !strings.EqualFold(strings.TrimSpace(word), token) {
			kept = append(kept, h.Value)
		}
	}
	if len(kept) > 0 {
		return []mutation{mutate(drop, name+": "+token, sip.Edit(m).Set(name, strings.Join(kept, ", ")))}
	}
	return []mutation{
		mutate(drop, name+": "+token, sip.Edit(m).Remove(name)),
		mutate(change, name+": "+token, sip.Edit(m).Set(name, alter(token))),
	}
}

// canLack is false of a field without which a message belongs to no step. The general rules judge such a message,
// so that is tried only as a last resort.
func canLack(f table.Field, lastResort bool) bool {
	if f.Header == table.RequestURI && f.Param == "" && f.Part != table.Port || f.Header == table.ReasonPhrase {
		return false
	}
	if lastResort {
		return true
	}
	if f.Param != "" {
		return f.Header != "Via" || !strings.EqualFold(f.Param, "branch")
	}
	if f.Part == table.Port || f.Part == table.DisplayName {
		return true
	}
	return !slices.Contains([]string{"Via", "From", "To", "Call-ID", "CSeq"}, f.Header)
}

func wrongValues(r *table.HeaderRow, actual string, s *sample) []wrong {
	switch f, p := r.Field, r.Want.Pattern; {
	case r.Want.Kind == table.Present:
		return nil
	case r.Want.Kind == table.Tested:
		return failTest(r.Want.Test, actual, s)
	case r.Want.Kind == table.Like && !isFixed(p):
		if _, whole := split(p, actual); !whole {
			actual, _, _ = strings.Cut(actual, ";")
		}
		return breakPattern(p, actual, 0)
	case f.Header == table.Body && f.Param == "":
		return []wrong{changed(actual)}
	case f.Part == table.URI && f.Param == "":
		return []wrong{{way: change, text: otherURI(actual)}}
	case f.Part != table.Whole || f.Param != "" && f.Header != table.Body:
		return []wrong{{way: change, text: other(actual, allowed(p))}}
	}
	return breakWhole(r, actual)
}

// allowed lists the texts of a pattern that has no variable.
func allowed(p table.Pattern) []string {
	texts := []string{""}
	for _, piece := range p {
		var longer []string
		for _, text := range texts {
			for _, option := range literals(piece) {
				longer = append(longer, text+option)
			}
		}
		texts = longer
	}
	return texts
}

// breakWhole spoils a header's value by its grammar.
func breakWhole(r *table.HeaderRow, actual string) []wrong {
	elements := slices.Collect(sip.Elements(actual))
	with := func(name string, elements ...string) wrong { return wrong{change, name, strings.Join(elements, ", ")} }
	last := len(elements) - 1
	switch f := r.Field; {
	case f.Class() == table.Address, f.Class() == table.AddressList:
		address, _ := sip.ParseAddress(elements[last])
		address.URI, _ = sip.ParseURI(otherURI(address.URI.String()))
		return []wrong{with("", append(elements[:last:last], address.String())...)}
	case f.Class() == table.Via:
		via, _ := sip.ParseVia(elements[last])
		via.Host = alter(via.Host)
		return []wrong{with("", append(elements[:last:last], via.String())...)}
	case f.Header == "CSeq" || f.Header == "RAck":
		number, rest, _ := strings.Cut(actual, " ")
		return []wrong{with("", alter(number)+" "+rest)}
	case f.Class() == table.Text, f.Class() == table.Credentials:
		return []wrong{changed(actual)}
	}
	token, params, _ := strings.Cut(actual, ";")
	all := []wrong{with("", strings.TrimSuffix(other(token, allowed(r.Want.Pattern))+";"+params, ";"))}
	wanted, _ := sip.ParseValue(example(r.Want.Pattern))
	have, _ := sip.ParseValue("x;" + params)
	for _, p := range wanted.Params {
		all = append(all, wrong{drop, ";" + p.Name, token + have.Params.Without(p.Name).String()})
	}
	return all
}

func otherURI(text string) string {
	uri, _ := sip.ParseURI(text)
	switch {
	case uri.IsSIP() && !strings.Contains(uri.Host, ":"):
		uri.Host = alter(uri.Host)
	case uri.Opaque != "":
		uri.Opaque = alter(uri.Opaque)
	default:
		uri.User = alter(uri.User)
	}
	return uri.String()
}

// failTest gives values that a named test must refuse.
func failTest(test, actual string, s *sample) []wrong {
	var all []wrong
	right := table.Sample{Value: actual, Message: s.Message, Transport: s.entry.Transport, Before: s.before, Altered: changed(actual).text}
	for _, b := range words().Breakers[test](right) {
		all = append(all, wrong{change, b.Name, b.Value})
	}
	return all
}

var words = sync.OnceValue(ss.Vocabulary)

// exampleOf is a well-formed value for a field that the UE left out.
func exampleOf(f table.Field) string {
	switch class := f.Class(); {
	case f.Part == table.Port || f.Part == table.Number:
		return "5999"
	case f.Param != "" || f.Part == table.Host || f.Part == table.DisplayName:
		return "mutant"
	case f.Part == table.URI:
		return "sip:mutant@example.com"
	case class == table.Address || class == table.AddressList:
		return "<sip:mutant@example.com;lr>"
	case class == table.Credentials:
		return "Digest"
	case strings.HasPrefix(f.Header, "Security-"):
		return "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=5062;port-s=5064"
	}
	return "1"
}
