package network

import "fmt"

// NextHost returns a new host at the address after that of h, as a device has after a change of address.
// On sockets only IPv4 loopback has addresses to spare. The caller closes the new host.
func NextHost(h Host) (Host, error) {
	next := h.Addr().Next()
	switch h := h.(type) {
	case *memoryHost:
		return h.net.Host(next), nil
	case *socketHost:
		if next.Is4() && next.IsLoopback() && h.addr.IsLoopback() {
			return &socketHost{loop: h.loop, addr: next, partners: h.partners}, nil
		}
	}
	return nil, fmt.Errorf("%s has no other address beside it: that needs the network in memory, or IPv4 loopback", h.Addr())
}
