package call

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/message"
)

// maxTargets is how many URIs one call tries, its first included.
const maxTargets = 6

// redirects is the target set of an outgoing call (RFC 3261 8.1.3.4).
type redirects struct {
	known   []sip.Uri // each is tried once, so that a loop ends
	current int
}

// follow takes a failure of the initial INVITE, and reports whether it has pointed the leg at another target.
// An emergency call keeps its URN.
func (r *redirects) follow(root *leg, m *message.Message) bool {
	c := root.call
	if m.Status >= 600 || m.Status == 380 || c.IsEmergency() {
		return false
	}
	if m.Status >= 300 && m.Status <= 302 {
		r.add(m.Addresses("Contact"), c.agent.PCSCF.IsValid())
	}
	if r.current+1 >= len(r.known) {
		return false
	}
	r.current++
	root.dialog.Redirect(r.known[r.current])
	return true
}

// add takes the contacts that the phone can call, the highest q first.
func (r *redirects) add(contacts []message.Address, throughPCSCF bool) {
	slices.SortStableFunc(contacts, func(a, b message.Address) int { return cmp.Compare(preference(b), preference(a)) })
	for _, contact := range contacts {
		uri, err := message.ParseURI(contact.URI.String())
		uri.Headers = nil
		_, literal := message.AddrPort(uri)
		callable := err == nil && (uri.Scheme == "sip" || uri.Scheme == "tel") && (throughPCSCF || literal)
		if callable && len(r.known) < maxTargets && !slices.ContainsFunc(r.known, func(other sip.Uri) bool { return message.SameURI(uri, other) }) {
			r.known = append(r.known, uri)
		}
	}
}

func preference(contact message.Address) float64 {
	if q, err := strconv.ParseFloat(message.Param(contact.Params, "q"), 64); err == nil {
		return q
	}
	return 1
}
