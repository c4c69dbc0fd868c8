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

// withTransport returns the message with UDP changed to TCP in its top Via, or the reverse (RFC 3261 18.1.1).
// It changes three bytes and no more, so that a deliberate spelling survives.
func withTransport(m *sip.Message, transport network.Transport) *sip.Message {
	old := m.TopVia().Transport
	if old == string(transport) || old != string(network.UDP) && old != string(network.TCP) {
		return m
	}
	via, _ := m.Find("Via")
	raw := slices.Clone(m.Raw)
	rest := raw
	for range via.Line - 1 {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	for range 2 {
		_, rest, _ = bytes.Cut(rest, []byte("/"))
	}
	copy(bytes.TrimLeft(rest, " \t\r\n"), transport)
	return cmp.Or(parsed(raw, nil), m)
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
