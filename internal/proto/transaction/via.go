package transaction

import (
	"bytes"
	"cmp"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// setTransport changes UDP to TCP in the top Via of a message, or the reverse (RFC 3261 18.1.1).
// It changes three bytes and no more, so that a deliberate spelling survives.
func setTransport(raw []byte, transport network.Transport) {
	_, rest, _ := bytes.Cut(bytes.TrimLeft(raw, "\r\n"), []byte("\n"))
	for len(rest) > 0 && rest[0] != '\r' && rest[0] != '\n' {
		line, next, _ := bytes.Cut(rest, []byte("\n"))
		name, _, _ := bytes.Cut(line, []byte(":"))
		if name = bytes.TrimRight(name, " \t\r"); bytes.EqualFold(name, []byte("Via")) || bytes.EqualFold(name, []byte("v")) {
			replaceTransport(rest, transport)
			return
		}
		rest = next
	}
}

// replaceTransport takes a message from its top Via on, which may be folded.
func replaceTransport(via []byte, transport network.Transport) {
	for range 2 {
		_, via, _ = bytes.Cut(via, []byte("/"))
	}
	via = bytes.TrimLeft(via, " \t\r\n")
	old := via[:max(bytes.IndexAny(via, " \t\r\n"), 0)]
	isKnown := bytes.EqualFold(old, []byte(network.UDP)) || bytes.EqualFold(old, []byte(network.TCP))
	if isKnown && !bytes.EqualFold(old, []byte(transport)) {
		copy(old, transport)
	}
}

// stamp tells the sender of a request, in the top Via of the response, where it came from (RFC 3261 18.2.1, RFC 3581 4).
func stamp(response *sip.Builder, request Incoming) {
	source, asked := request.Source.Addr().WithZone(""), request.Message.TopVia()
	if sentBy, _ := asked.AddrPort(); sentBy.Addr() == source && !asked.Params.Has("rport") {
		return
	}
	i := slices.IndexFunc(response.Headers, func(h sip.Header) bool { return strings.EqualFold(h.Name, "Via") })
	if i < 0 {
		return
	}
	field := &response.Headers[i]
	for top := range sip.Elements(field.Value) {
		if via, err := sip.ParseVia(top); err == nil {
			if via.Params.Has("rport") {
				via.Params = via.Params.With("rport", strconv.Itoa(int(request.Source.Port())))
			}
			via.Params = via.Params.With("received", source.String())
			field.Value = strings.Replace(field.Value, top, via.String(), 1)
		}
		break
	}
}

// responseHop is where a response goes (RFC 3261 18.2.2, RFC 3581 4). It is always to the address that
// the request came from: maddr is not followed and no name is resolved.
func (l *Layer) responseHop(request Incoming) Hop {
	hop, via := request.Back(), request.Message.TopVia()
	symmetric := via.Params.Has("rport")
	if hop.Transport == network.TCP {
		symmetric = l.Connected(hop)
	}
	if !symmetric && via.Host != "" {
		hop.Remote = netip.AddrPortFrom(hop.Remote.Addr(), uint16(cmp.Or(via.Port, sip.DefaultPort)))
	}
	if l.options.Redirect != nil {
		return l.options.Redirect(request, hop)
	}
	return hop
}
