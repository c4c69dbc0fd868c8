package network

import (
	"net"
	"net/netip"
)

// ParseAddrPort reads "IP:port" as a user writes it, and looks up no name: ":port" and "localhost:port" are on 127.0.0.1.
func ParseAddrPort(text string) (netip.AddrPort, error) {
	if host, port, err := net.SplitHostPort(text); err == nil && (host == "" || host == "localhost") {
		text = net.JoinHostPort("127.0.0.1", port)
	}
	addr, err := netip.ParseAddrPort(text)
	return netip.AddrPortFrom(addr.Addr().Unmap(), addr.Port()), err
}
