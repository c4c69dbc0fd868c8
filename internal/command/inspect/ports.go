package inspect

import (
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/record/capture"
)

// maxSharers is how many legs may listen on one port, as the two sides of a B2BUA do.
const maxSharers = 4

// portMap finds the leg of a datagram.
type portMap struct {
	declared map[netip.AddrPort][]*leg
	// translated holds the port of a party's SDP at the address from which it signals, where that is another.
	translated map[netip.AddrPort]*leg
}

func newPortMap() portMap {
	return portMap{map[netip.AddrPort][]*leg{}, map[netip.AddrPort]*leg{}}
}

func (pm portMap) claim(l *leg) {
	for _, p := range l.paths {
		for end, port := range p.declared {
			if !port.IsValid() || slices.Contains(pm.declared[port], l) {
				continue
			}
			others := slices.DeleteFunc(pm.declared[port], (*leg).ended)
			pm.declared[port], l.ports = append(others[max(len(others)-maxSharers+1, 0):], l), append(l.ports, port)
			if l.hosts[end] != port.Addr() {
				pm.translated[netip.AddrPortFrom(l.hosts[end], port.Port())] = l
			}
		}
	}
}

func (pm portMap) release(l *leg) {
	for _, port := range l.ports {
		if pm.declared[port] = slices.DeleteFunc(pm.declared[port], func(other *leg) bool { return other == l }); len(pm.declared[port]) == 0 {
			delete(pm.declared, port)
		}
		for _, host := range l.hosts {
			if key := netip.AddrPortFrom(host, port.Port()); pm.translated[key] == l {
				delete(pm.translated, key)
			}
		}
	}
}

// deliver reports whether the datagram is media of a call. Where legs share a port, its source decides.
func (pm portMap) deliver(it capture.Item) (taken bool) {
	legs := pm.declared[it.To]
	for _, l := range legs {
		if len(legs) == 1 || slices.Contains(l.ports, it.From) {
			l.take(it, it.To)
			taken = true
		}
	}
	if taken || it.Payload[0]>>6 != rtpVersion {
		return taken
	}
	for _, l := range append(slices.Concat(legs, pm.declared[it.From]), pm.translated[it.To], pm.translated[it.From]) {
		if l == nil {
			continue
		}
		if port, ok := l.behindNAT(it.From, it.To); ok {
			l.take(it, port)
			return true
		}
	}
	return false
}
