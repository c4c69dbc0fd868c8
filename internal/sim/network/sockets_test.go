package network_test

import (
	"net"
	"net/netip"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/sim/network"
)

func TestUnspecifiedAddress(t *testing.T) {
	for _, c := range []struct{ bound, peer netip.Addr }{
		{netip.IPv4Unspecified(), loopback4},
		{netip.IPv6Unspecified(), loopback6},
		{netip.IPv6Unspecified(), loopback4},
	} {
		b := onSockets(t, c.peer)
		var packets []network.Packet
		host := network.Tap(network.NewSockets(b.loop, c.bound), b.loop, network.Impairment{},
			func(p network.Packet) { packets = append(packets, p) })
		t.Cleanup(host.Close)
		var echo network.Socket
		echo = b.udp(host, func(from netip.AddrPort, payload []byte) { echo.Send(from, payload) })
		answered, target := false, netip.AddrPortFrom(c.peer, echo.LocalAddr().Port())
		peer := b.udp(b.a, func(netip.AddrPort, []byte) { answered = true })
		peer.Send(target, []byte("x"))
		b.until("the echo", func() bool { return answered })
		if packets[0].From != peer.LocalAddr() || packets[0].To != target || packets[1].From != target {
			t.Errorf("bound to %v: recorded %v, want real addresses", c.bound, packets)
		}
		own, listener := b.tcp(host), b.tcp(b.a)
		dial(host, own.LocalAddr().Port(), listener.LocalAddr())
		b.until("the connection", func() bool { return len(listener.accepted) == 1 })
		if got, want := listener.accepted[0].conn.RemoteAddr(), netip.AddrPortFrom(c.peer, own.LocalAddr().Port()); got != want {
			t.Errorf("bound to %v: dialled from %v, want %v", c.bound, got, want)
		}
	}
}

// deafPeer takes connections and never reads them.
func deafPeer(t *testing.T) netip.AddrPort {
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: loopback4.AsSlice()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return netip.MustParseAddrPort(listener.Addr().String())
}

func TestPeerThatDoesNotReadLosesItsConnection(t *testing.T) {
	b := onSockets(t, loopback4)
	client, megabyte := dial(b.a, 0, deafPeer(t)), make([]byte, 1<<20)
	b.until("the connection to be given up", func() bool {
		client.conn.Write(megabyte)
		return client.closed > 0
	})
	if client.err == nil || !strings.Contains(client.err.Error(), "more than 8 MiB unread") {
		t.Errorf("got %v, want the limit named", client.err)
	}
}

func TestResetIsAnError(t *testing.T) {
	b := onSockets(t, loopback4)
	listener := b.tcp(b.a)
	peer, err := net.DialTCP("tcp4", nil, net.TCPAddrFromAddrPort(listener.LocalAddr()))
	if err != nil {
		t.Fatal(err)
	}
	b.until("the connection", func() bool { return len(listener.accepted) == 1 })
	_ = peer.SetLinger(0)
	_ = peer.Close()
	b.until("the reset", func() bool { return listener.accepted[0].closed > 0 })
	if listener.accepted[0].err == nil {
		t.Error("a reset was reported as an orderly end")
	}
}

// The loop is not running when the host closes, so its goroutines are stuck in every way they can be.
func TestCloseLeavesNoGoroutine(t *testing.T) {
	before := runtime.NumGoroutine()
	b := onSockets(t, loopback4)
	socket, listener := b.udp(b.a, ignore), b.tcp(b.a)
	for range 1000 {
		socket.Send(socket.LocalAddr(), []byte("x"))
	}
	for range 20 {
		dial(b.a, 0, listener.LocalAddr()).conn.Write(make([]byte, 1000))
	}
	dial(b.a, 0, deafPeer(t)).conn.Write(make([]byte, 8<<20))
	b.a.Close()
	b.until("the goroutines to end", func() bool { return runtime.NumGoroutine() <= before })
	if len(listener.accepted) != 0 {
		t.Errorf("%d connections were accepted after Close", len(listener.accepted))
	}
}

func TestConnectionLimitIsNamed(t *testing.T) {
	b := onSockets(t, loopback4)
	gone := b.tcp(b.b)
	gone.Close()
	for range network.MaxConnections {
		dial(b.a, 0, gone.LocalAddr()) // each counts until the loop has heard of its refusal
	}
	extra := dial(b.a, 0, gone.LocalAddr())
	b.until("the refusal", func() bool { return extra.closed > 0 })
	if want := "the limit of 4096 TCP connections is reached"; extra.err == nil || extra.err.Error() != want {
		t.Errorf("got %v, want %s", extra.err, want)
	}
}

func TestWhatIsSentAsTheLoopStopsLeavesInOrder(t *testing.T) {
	const sent = 100
	b := onSockets(t, loopback4)
	peer, err := net.ListenUDP("udp4", &net.UDPAddr{IP: loopback4.AsSlice()})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = peer.Close() }()
	ignore := func(netip.AddrPort, []byte) {}
	one, other := b.udp(b.a, ignore), b.udp(b.a, ignore)
	senders := []network.Socket{one, one, other}
	b.loop.After(0, func() {
		for i := range sent {
			senders[i%3].Send(netip.MustParseAddrPort(peer.LocalAddr().String()), []byte{byte(i)})
		}
		b.loop.Stop()
	})
	if err := b.loop.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	_ = peer.SetReadDeadline(time.Now().Add(10 * time.Second))
	for i, got := 0, []byte{0}; i < sent; i++ {
		if _, from, err := peer.ReadFromUDPAddrPort(got); err != nil || int(got[0]) != i || from != senders[i%3].LocalAddr() {
			t.Fatalf("datagram %d: got %d from %v, and %v", i, got[0], from, err)
		}
	}
}

func TestAPairOfHostsHearsNoStranger(t *testing.T) {
	b := onSockets(t, loopback4)
	one, other := network.NewSocketPair(b.loop, loopback4)
	t.Cleanup(func() { one.Close(); other.Close() })
	var heard []string
	to := b.udp(one, func(_ netip.AddrPort, payload []byte) { heard = append(heard, string(payload)) }).LocalAddr()
	ignore := func(netip.AddrPort, []byte) {}
	stranger, partner := b.udp(b.a, ignore), b.udp(other, ignore)
	stranger.Send(to, []byte("stranger"))
	partner.Send(to, []byte("partner"))
	if b.until("a datagram", func() bool { return len(heard) > 0 }); heard[0] != "partner" {
		t.Errorf("heard %q", heard)
	}
}
