package rules

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	dialogTarget = shall("dialog.target", finding.Read, "RFC 3261 12.2.1.1",
		"The Request-URI in a dialog is the peer's Contact URI, with all its parameters.")
	dialogRoute = shall("dialog.route", finding.Read, "RFC 3261 12.2.1.1",
		"Route in a dialog is what lies ahead of the recorded route, in order and with all its parameters.")
	dialogRecordRoute = shall("dialog.record-route", finding.Read, "RFC 3261 12.1.1",
		"A response that makes a dialog repeats the request's Record-Route, with the same parameters.")
)

// maxAlternatives is how many targets or route sets of one end are kept while it is unclear which its peer has seen.
const maxAlternatives = 8

// routing is where the requests of a dialog go. An empty list means that it is not known.
type routing struct {
	targets [2][]target   // of each end, the latest last
	routes  [2][]routeSet // that each end may use on this hop
}

type target struct {
	message *sip.Message // that has it as Contact
	in      *transaction // that announced it
}

func (t target) uri() sip.URI {
	uri := t.message.Contact().URI
	uri.Params, uri.Headers = uri.Params.Without("method"), "" // a Request-URI holds neither (RFC 3261 19.1.1)
	return uri
}

// routeSet is Route values, in the order of a request.
type routeSet []sip.Header

func (r *routing) addTarget(of End, m *sip.Message, in *transaction) {
	if m.Contact().URI.IsSIP() {
		known := r.targets[of]
		r.targets[of] = append(known[max(len(known)-maxAlternatives, 0):], target{m, in})
	}
}

// targetSeen drops the targets that an end had before a transaction which its peer has now acknowledged.
func (r *routing) targetSeen(of End, in *transaction) {
	for i, t := range slices.Backward(r.targets[of]) {
		if t.in == in {
			r.targets[of] = r.targets[of][i:]
			return
		}
	}
}

// learnRoutes splits the recorded route at this hop. What the request had recorded lies on its sender's side;
// what the response has in addition lies on the other.
func (o *observer) learnRoutes(d *dialog, t *transaction) {
	behind, all := t.request.List("Record-Route"), o.m.List("Record-Route")
	ahead := len(all) - len(behind)
	echoed := ahead >= 0 && sameRoutes(behind, all[ahead:]) && sameRoutes(all[ahead:], behind)
	if len(behind) > 0 {
		if b := o.check(dialogRecordRoute, lineOf(o.m, "Record-Route"), echoed); b != nil {
			b.say("the response must repeat the request's Record-Route values, in order"+changedParameter(behind, all[max(ahead, 0):])).
				want(joined(behind), joined(all))
		}
	}
	d.routes[o.from] = []routeSet{slices.Concat(behind)}
	if echoed && len(d.routes[t.from]) < maxAlternatives {
		slices.Reverse(all[:ahead])
		d.routes[t.from] = append(d.routes[t.from], slices.Concat(all[:ahead]))
	}
}

// sameRoutes asks more than URI comparison, which overlooks a parameter that one side lacks.
func sameRoutes(wanted, got routeSet) bool {
	return slices.EqualFunc(wanted, got, func(w, g sip.Header) bool {
		return w.Value == g.Value || uriOf(w).Equal(uriOf(g)) && isLoose(w) == isLoose(g) && lostFromRoute(w, g) == ""
	})
}

func lostFromRoute(wanted, got sip.Header) string {
	w, _ := sip.ParseAddress(wanted.Value)
	g, _ := sip.ParseAddress(got.Value)
	for _, p := range w.Params {
		if value, ok := g.Params.Lookup(p.Name); !ok || !strings.EqualFold(value, w.Params.Get(p.Name)) {
			return p.Name
		}
	}
	return lostFromURI(w.URI, g.URI)
}

// lostFromURI names the first parameter that got lacks, if any.
func lostFromURI(wanted, got sip.URI) string {
	for _, p := range wanted.Params {
		if !got.Params.Has(p.Name) {
			return p.Name
		}
	}
	return ""
}

// lostParameter is the end of a finding's message, if a parameter is what makes the difference.
func lostParameter(wanted, got routeSet) string {
	for i := range min(len(wanted), len(got)) {
		if name := lostFromRoute(wanted[i], got[i]); name != "" && uriOf(wanted[i]).Host == uriOf(got[i]).Host {
			return mustKeep(name)
		}
	}
	return ""
}

// changedParameter is lostParameter for a copy, which may not add one either.
func changedParameter(wanted, got routeSet) string {
	for i := range min(len(wanted), len(got)) {
		if name := lostFromRoute(got[i], wanted[i]); name != "" && sameRoutes(wanted[i:i+1], got[i:i+1]) {
			return ", and not add the parameter " + name
		}
	}
	return lostParameter(wanted, got)
}

func mustKeep(parameter string) string { return ", and keep the parameter " + parameter }

func uriOf(h sip.Header) sip.URI {
	a, _ := sip.ParseAddress(h.Value)
	return a.URI
}

func isLoose(h sip.Header) bool {
	return strings.Contains(h.Value, ";lr>") || uriOf(h).Params.Has("lr")
}

// routed judges the Request-URI and Route of a request in a dialog. Strict routing (RFC 2543) is not judged.
func (o *observer) routed(d *dialog) {
	m, sets := o.m, d.routes[o.from]
	for _, set := range sets {
		if slices.ContainsFunc(set, func(h sip.Header) bool { return !isLoose(h) }) {
			return
		}
	}
	o.targeted(d.targets[o.from.Other()], d.targets[o.from])
	// Where the 2xx may have been missed, so may the route set that holds.
	if len(sets) == 0 || !o.x.whole() && d.state == Early && m.Method != sip.Prack {
		return
	}
	route := m.List("Route")
	if b := o.check(dialogRoute, lineOf(m, "Route"), slices.ContainsFunc(sets, func(s routeSet) bool { return sameRoutes(s, route) })); b != nil {
		latest := sets[len(sets)-1]
		b.say("Route must be the route set of the dialog, in order"+lostParameter(latest, route)).want(joined(latest), joined(route))
	}
}

func (o *observer) targeted(targets, own []target) {
	m := o.m
	if len(targets) == 0 {
		return
	}
	latest := targets[len(targets)-1].uri()
	isRequestURI := func(t target) bool {
		uri := t.uri()
		return uri.Equal(m.RequestURI()) && lostFromURI(uri, m.RequestURI()) == ""
	}
	// The registrar's proxy turns a GRUU into the registered contact (RFC 5627), which is never the sender's own.
	if latest.Params.Has("gr") && len(m.List("Via")) > 1 && !slices.ContainsFunc(own, isRequestURI) {
		return
	}
	if b := o.check(dialogTarget, m.FirstLine, slices.ContainsFunc(targets, isRequestURI)); b != nil {
		text := "the Request-URI must be the peer's Contact in this dialog"
		if latest.Equal(m.RequestURI()) {
			text += mustKeep(lostFromURI(latest, m.RequestURI()))
		}
		b.say(text).want(latest.String(), m.RequestURIText())
	}
}
