package inspect

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// minFragment is the shortest part of a telephone number or of a Call-ID that picks a call.
const minFragment = 6

// isPicked reports whether one of the words names the call, or there are none.
func (c *call) isPicked(words []string) bool {
	return len(words) == 0 || slices.ContainsFunc(words, c.isNamedBy)
}

func (c *call) isNamedBy(word string) bool {
	o := c.Overview
	if strings.TrimPrefix(word, "call-") == strconv.Itoa(o.Number) || word == o.CallID || slices.Contains(c.Parties, trace.Party(word)) {
		return true
	}
	if addr, err := netip.ParseAddr(word); err == nil && slices.ContainsFunc(c.way.hops, func(h *hop) bool { return slices.Contains(h.addrs[:], addr) }) {
		return true
	}
	first := c.opening
	parties := append(first.Addresses("P-Asserted-Identity"), first.From(), first.To())
	return len(word) >= minFragment && strings.HasPrefix(o.CallID, word) ||
		slices.ContainsFunc(parties, func(a sip.Address) bool { return isParty(word, a) })
}

// isParty knows a party by its URI, with or without the scheme, by its user, host or display name, or by the end of its number.
func isParty(word string, a sip.Address) bool {
	user, _, _ := strings.Cut(a.URI.User, ";")
	address := user + "@" + a.URI.Host
	names := [...]string{a.URI.String(), a.URI.Scheme + ":" + address, address, user, a.URI.Host, a.Display}
	if slices.ContainsFunc(names[:], func(name string) bool { return name != "" && strings.EqualFold(name, word) }) {
		return true
	}
	digits := strings.NewReplacer("-", "", " ", "", "+", "")
	number := digits.Replace(word)
	return len(number) >= minFragment && strings.Trim(number, "0123456789") == "" && strings.HasSuffix(digits.Replace(user), number)
}
