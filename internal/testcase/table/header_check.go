package table

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// Check judges a message by the rows that apply, and appends the results. With all, passes are among them.
func (t *Headers) Check(m *sip.Message, s Scope, all bool, results []Result) []Result {
	var room [usualRows]Truth
	for i, applies := range t.Decide(s, room[:0]) {
		switch r := t.Rows[i]; {
		case applies == False || r.Want.Kind == Unchecked:
		case applies == Unknown:
			results = append(results, Result{Row: &r.Row, Unknown: true, Wanted: r.Text})
		default:
			results = r.check(m, s, all, results)
		}
	}
	return results
}

func (r *HeaderRow) check(m *sip.Message, s Scope, all bool, results []Result) []Result {
	var room [4]Value
	values := r.Field.Read(m, room[:0])
	mustLack := r.Absent || r.Want.Kind == Missing
	var copied []Value
	if r.Want.Kind == Copied {
		if copied = r.copied(s, make([]Value, 0, 4)); len(copied) == 0 {
			return results // the earlier message lacks the field, which leaves the UE free
		}
	}
	if r.Optional && (len(values) == 0 || r.Token() != "") {
		if all && r.Want.Pattern.known(s) {
			results = append(results, Result{Row: &r.Row, Wanted: r.describe(s) + ", if present"})
		}
		return results
	}
	result := Result{Row: &r.Row}
	var outcome Outcome
	found := slices.IndexFunc(values, func(v Value) bool {
		outcome = r.accepts(v.Text, copied, s)
		return outcome.Problem == ""
	})
	switch {
	case found >= 0 && mustLack:
		result.Line, result.Actual, result.Problem = values[found].Line, values[found].Text, r.subject()+" must be absent"
	case found >= 0:
		result.Line, result.Unknown = values[found].Line, outcome.Unknown
	case mustLack:
	case len(values) == 0 && r.Want.Kind == Like && !r.Want.Pattern.known(s):
		result.Unknown = true // what the run cannot know may be nothing
	case len(values) == 0:
		header, _ := m.Find(r.Field.Header)
		result.Line, result.Problem, result.Actual = header.Line, r.subject()+" is missing", "nothing"
	default:
		result.Line, result.Problem, result.Actual = values[0].Line, r.Field.String()+": "+outcome.Problem, joinValues(values)
	}
	if result.Problem == "" && !all {
		if result.Wanted = r.Text; result.Unknown {
			return append(results, result)
		}
		return results
	}
	result.Wanted = r.describe(s)
	if r.Field.Header == Body && r.Field.Param == "" && len(values) > 0 {
		result.Actual = "" // a body may be long or binary
	}
	return append(results, result)
}

func (r *HeaderRow) copied(s Scope, values []Value) []Value {
	if earlier := s.Earlier(r.Want.Reference); earlier != nil {
		return r.Field.Read(earlier, values)
	}
	return values
}

func (r *HeaderRow) subject() string {
	if token := r.Token(); token != "" {
		return r.Field.Header + ": " + token
	}
	return r.Field.String()
}

func joinValues(values []Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.Text
	}
	return strings.Join(texts, ", ")
}

// describe says what the row wants, with its placeholders filled in.
func (r *HeaderRow) describe(s Scope) string {
	switch {
	case r.Absent:
		return r.Text + " absent"
	case r.Want.Kind == Copied:
		return r.Field.String() + ": " + joinValues(r.copied(s, nil))
	case r.Want.Kind == Like && r.Want.Pattern.known(s):
		return r.Field.String() + ": " + r.Want.Pattern.describe(s)
	}
	return r.Text
}

// accepts judges one value of the field. copied has the earlier message's values, if the row asks for them.
func (r *HeaderRow) accepts(actual string, copied []Value, s Scope) Outcome {
	switch r.Want.Kind {
	case Tested:
		return s.Test(r.Want.Test, actual)
	case Copied:
		if !slices.ContainsFunc(copied, func(v Value) bool { return r.Field.same(v.Text, actual, true) }) {
			return Outcome{Problem: "differs from the earlier message's"}
		}
	case Like:
		return r.acceptsLike(r.fromWire(actual), s)
	default:
	}
	return Outcome{}
}

func (r *HeaderRow) acceptsLike(actual string, s Scope) Outcome {
	var fits bool
	p := r.Want.Pattern
	switch {
	case len(p) == 1 && p[0].Kind == Literal:
		fits = r.Field.same(p[0].Text, actual, false)
	case len(p) == 1 && p[0].Kind == Variable:
		wants := s.Values(p[0].Text)
		if wants.count == 0 {
			return Outcome{Unknown: true}
		}
		for i := 0; i < wants.count && !fits; i++ {
			fits = r.Field.same(wants.at(i), actual, r.Field.Header != ReasonPhrase)
		}
	case p.isFixed():
		wants := p.texts(s, make([]string, 0, usualTexts))
		if len(wants) == 0 && len(p) > 0 {
			return Outcome{Unknown: true}
		}
		fits = slices.ContainsFunc(wants, func(want string) bool { return r.Field.same(want, actual, false) })
	case !p.known(s):
		return Outcome{Unknown: true}
	default:
		fits = p.matches(actual, s) || r.Field.isWhole() && p.matches(splitValue(actual).Token, s)
	}
	switch {
	case fits:
		return Outcome{}
	case r.Token() != "":
		return Outcome{Problem: r.Token() + " is missing"}
	}
	return Outcome{Problem: "not the value that the table asks for"}
}

// same compares two values by the grammar of the field. With exact, letter case counts where the grammar is silent.
func (f Field) same(want, actual string, exact bool) bool {
	if want == actual {
		return true
	}
	switch class := f.Class(); {
	case f.isURI(), class == Credentials && f.Param == "uri":
		return sameURI(want, actual)
	case f.Part == Host:
		return strings.EqualFold(want, actual) || valuePrefix(actual, want) == len(actual)
	case strings.HasPrefix(f.Param, "+"): // a feature tag holds a list (RFC 3840 9)
		return slices.ContainsFunc(strings.Split(actual, ","), func(s string) bool {
			return strings.EqualFold(strings.TrimSpace(s), sip.Unquote(want))
		})
	case f.Header == Body && f.Param != "":
		return includesValue(want, actual)
	case !f.isWhole() || class == Text || class == Credentials:
		want, actual = strings.Join(strings.Fields(sip.Unquote(want)), " "), strings.Join(strings.Fields(actual), " ")
		return want == actual || !exact && strings.EqualFold(want, actual)
	case class == AddressList && !exact:
		return sameElements(want, actual, sameHop)
	case class == Address || class == AddressList:
		return sameElements(want, actual, sameAddress)
	case class == Via:
		return sameElements(want, actual, sameVia)
	case f.Header == "Info-Package" || f.Header == "Recv-Info": // RFC 6086 7.2
		return splitValue(actual).Token == want
	}
	return includesValue(want, actual)
}

func sameURI(a, b string) bool {
	ua, errA := sip.ParseURI(a)
	ub, errB := sip.ParseURI(b)
	return errA == nil && errB == nil && ua.Equal(ub) && includesParams(ua.Params, ub.Params)
}

func sameElements(a, b string, same func(a, b string) bool) bool {
	return slices.EqualFunc(slices.Collect(sip.Elements(a)), slices.Collect(sip.Elements(b)), same)
}

func sameAddress(want, actual string) bool {
	w, _ := sip.ParseAddress(want)
	a, _ := sip.ParseAddress(actual)
	return includesAddress(w, a)
}

// sameHop lets a route name its transport where the row does not: the UE chooses that (TS 34.229-1 5.2).
func sameHop(want, actual string) bool {
	w, _ := sip.ParseAddress(want)
	a, _ := sip.ParseAddress(actual)
	if !w.URI.Params.Has("transport") {
		a.URI.Params = a.URI.Params.Without("transport")
	}
	return includesAddress(w, a)
}

func includesAddress(w, a sip.Address) bool {
	return w.URI.Equal(a.URI) && includesParams(w.URI.Params, a.URI.Params) && includesParams(w.Params, a.Params)
}

// sameVia leaves out received and rport, which the receiver adds (RFC 3261 18.2.1, RFC 3581).
func sameVia(want, actual string) bool {
	w, _ := sip.ParseVia(want)
	a, _ := sip.ParseVia(actual)
	return w.Transport == a.Transport && strings.EqualFold(w.Host, a.Host) && w.Port == a.Port && w.Branch() == a.Branch()
}

// includesValue reports whether actual has want's token and at least its parameters.
func includesValue(want, actual string) bool {
	w, a := splitValue(want), splitValue(actual)
	return strings.EqualFold(w.Token, a.Token) && includesParams(w.Params, a.Params)
}

func includesParams(want, actual sip.Params) bool {
	return !slices.ContainsFunc(want, func(p sip.Param) bool {
		value, ok := actual.Lookup(p.Name)
		return !ok || !strings.EqualFold(value, sip.Unquote(p.Value))
	})
}
