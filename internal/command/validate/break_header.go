package validate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/table"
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
	put := func(name, text string) []wrong { return []wrong{{change, name, text}} }
	asBefore := func(method, header string) []wrong {
		if m := s.before(func(m *sip.Message) bool { return m.Method == method }); m != nil {
			return put("that of the "+method+" before", m.Get(header))
		}
		return nil
	}
	switch test {
	case "body-length":
		if s.entry.Transport == network.TCP {
			return nil // there the length is what ends the body, so no message has a wrong one
		}
	case "ue-host":
		return put("another address", "192.0.2.99")
	case "unprotected-port":
		if offered, _ := secagree.Parse(s.Get("Security-Client")); len(offered) > 0 {
			return put("the protected server port", strconv.Itoa(int(offered[0].PortS)))
		}
		return nil
	case "new-call-id":
		return asBefore(sip.Register, "Call-ID")
	case "another-call-id":
		return asBefore(s.Method, "Call-ID")
	case "auts":
		return put("another SQN", alter(actual[:1])+actual[1:])
	case "security-client":
		return put("no hmac-sha-1-96", strings.ReplaceAll(actual, "hmac-sha-1-96", "hmac-md5-96"))
	case "new-security-client":
		if m := s.before(func(m *sip.Message) bool { return m.Method == sip.Register && !m.Has("Security-Verify") }); m != nil {
			return put("that of the first REGISTER", m.Get("Security-Client"))
		}
	case "security-verify":
		return put("another SPI", strings.ReplaceAll(actual, "spi-c=", "spi-c=1"))
	case "cid-of-location", "cid-of-msd":
		return put("another Content-ID", strings.Replace(actual, "cid:", "cid:x", 1))
	case "pidf-lo", "msd":
		return put("cut short", actual[:len(actual)/2])
	case "msd-update":
		all := put("cut short", actual[:len(actual)/2])
		if m := s.before(func(m *sip.Message) bool { _, has := m.Part(ecall.MSDType); return has }); m != nil {
			part, _ := m.Part(ecall.MSDType)
			all = append(all, put("the MSD before", string(part.Body))...)
		}
		return all
	}
	return []wrong{changed(actual)}
}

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
