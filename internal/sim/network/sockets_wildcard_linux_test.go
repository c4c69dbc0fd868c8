package network_test

import (
	"net/netip"
	"testing"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// All of 127/8 is loopback on Linux, and the routing table would answer any of it from 127.0.0.1.
func TestAWildcardSocketAnswersFromTheAddressThatWasAsked(t *testing.T) {
	for _, wildcard := range []netip.Addr{netip.IPv4Unspecified(), netip.IPv6Unspecified()} {
		b := onSockets(t, loopback4)
		host := network.NewSockets(b.loop, wildcard)
		defer host.Close()
		var askers []netip.AddrPort
		server, err := host.ListenUDP(0, func(from netip.AddrPort, _ []byte) { askers = append(askers, from) })
		if err != nil {
			t.Fatal(err)
		}
		answers := 0
		for _, address := range []string{"127.0.0.2", "127.0.0.3"} {
			asked := netip.AddrPortFrom(netip.MustParseAddr(address), server.LocalAddr().Port())
			client, err := b.a.ListenUDP(0, func(from netip.AddrPort, _ []byte) {
				if answers++; from != asked {
					t.Errorf("on %s, a request to %s was answered from %s", wildcard, asked, from)
				}
			})
			if err != nil {
				t.Fatal(err)
			}
			client.Send(asked, []byte("request"))
		}
		b.until("both requests", func() bool { return len(askers) == 2 })
		for _, asker := range askers {
			server.Send(asker, []byte("response"))
		}
		b.until("both responses", func() bool { return answers == 2 })
		if got := host.Source(askers[1].Addr()); got.String() != "127.0.0.3" {
			t.Errorf("on %s, the host would call itself %s", wildcard, got)
		}
	}
}
