package network_test

import (
	"bytes"
	"errors"
	"net/netip"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var (
	loopback4 = netip.MustParseAddr("127.0.0.1")
	loopback6 = netip.IPv6Loopback()
)

// bench is two hosts that can reach each other.
type bench struct {
	*testing.T
	loop *clock.Loop
	a, b network.Host
}

func onMemory(t *testing.T) bench {
	loop := clock.NewVirtual(1)
	memory := network.NewMemory(loop)
	return bench{t, loop, memory.Host(netip.MustParseAddr("192.0.2.1")), memory.Host(netip.MustParseAddr("192.0.2.2"))}
}

func onSockets(t *testing.T, addr netip.Addr) bench {
	loop := clock.NewWall(1)
	b := bench{t, loop, network.NewSockets(loop, addr), network.NewSockets(loop, addr)}
	t.Cleanup(func() { b.a.Close(); b.b.Close() })
	return b
}

// onEveryNetwork holds the memory network and real sockets to the same contract.
func onEveryNetwork(t *testing.T, test func(bench)) {
	t.Run("memory", func(t *testing.T) { test(onMemory(t)) })
	t.Run("IPv4", func(t *testing.T) { test(onSockets(t, loopback4)) })
	t.Run("IPv6", func(t *testing.T) { test(onSockets(t, loopback6)) })
}

func (b bench) until(what string, done func() bool) {
	b.Helper()
	for end := b.loop.Now() + 20*time.Second; !done(); {
		if err := b.loop.RunFor(b.Context(), time.Millisecond); err != nil || b.loop.Now() > end {
			b.Fatalf("waited in vain for %s (%v)", what, err)
		}
	}
}

func ignore(netip.AddrPort, []byte) {}

func (b bench) udp(h network.Host, receive func(netip.AddrPort, []byte)) network.Socket {
	b.Helper()
	s, err := h.ListenUDP(0, receive)
	if err != nil {
		b.Fatal(err)
	}
	return s
}

// stream records what a connection delivers.
type stream struct {
	conn           network.Conn
	opened, closed int
	data           []byte
	err            error
}

func (s *stream) Opened()           { s.opened++ }
func (s *stream) Data(chunk []byte) { s.data = append(s.data, chunk...) }
func (s *stream) Closed(err error)  { s.closed, s.err = s.closed+1, err }

func dial(h network.Host, port uint16, to netip.AddrPort) *stream {
	s := &stream{}
	s.conn = h.DialTCP(port, to, s)
	return s
}

type server struct {
	network.Listener
	accepted []*stream
}

func (b bench) tcp(h network.Host) *server {
	b.Helper()
	s := &server{}
	var err error
	s.Listener, err = h.ListenTCP(0, func(c network.Conn) network.Receiver {
		s.accepted = append(s.accepted, &stream{conn: c})
		return s.accepted[len(s.accepted)-1]
	})
	if err != nil {
		b.Fatal(err)
	}
	return s
}

func TestDatagramsArriveWholeAndInOrder(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		var sizes []int
		sender := b.udp(b.a, ignore)
		receiver := b.udp(b.b, func(from netip.AddrPort, payload []byte) {
			if from != sender.LocalAddr() {
				b.Errorf("from %v, want %v", from, sender.LocalAddr())
			}
			sizes = append(sizes, len(payload))
		})
		for _, size := range []int{1, 70000, 65507, 0} {
			sender.Send(receiver.LocalAddr(), make([]byte, size))
		}
		b.until("three datagrams", func() bool { return len(sizes) >= 3 })
		if sizes[0] != 1 || sizes[1] != 65507 || sizes[2] != 0 {
			b.Errorf("sizes %v, want 1, 65507 and 0", sizes)
		}
	})
}

func TestClosedSocketHearsNothing(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		heard, marked := 0, false
		var receiver network.Socket
		sender := b.udp(b.a, func(netip.AddrPort, []byte) { marked = true })
		receiver = b.udp(b.b, func(from netip.AddrPort, payload []byte) {
			heard++
			receiver.Send(from, payload)
			receiver.Close()
		})
		for range 5 {
			sender.Send(receiver.LocalAddr(), []byte("x"))
		}
		b.until("the echo", func() bool { return marked })
		if heard != 1 {
			b.Errorf("heard %d datagrams, want 1", heard)
		}
	})
}

func TestBusyPortIsNamedAndFreedByClose(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		socket, listener, err := network.ListenBoth(b.a, 0, ignore, nil)
		if err != nil || socket.LocalAddr() != listener.LocalAddr() {
			b.Fatalf("ListenBoth: %v", err)
		}
		local := socket.LocalAddr()
		_, udpErr := b.a.ListenUDP(local.Port(), ignore)
		_, tcpErr := b.a.ListenTCP(local.Port(), nil)
		for transport, err := range map[string]error{"UDP": udpErr, "TCP": tcpErr} {
			want := "cannot listen on " + transport + " " + local.String() + ": the port is in use"
			if !errors.Is(err, network.ErrPortInUse) || err.Error() != want {
				b.Errorf("got %v, want %s", err, want)
			}
		}
		socket.Close()
		listener.Close()
		if _, _, err := network.ListenBoth(b.a, local.Port(), ignore, nil); err != nil {
			b.Errorf("after Close: %v", err)
		}
		b.a.Close()
		if _, err := b.a.ListenUDP(0, ignore); !errors.Is(err, network.ErrClosed) {
			b.Errorf("on a closed host: %v", err)
		}
	})
}

func TestPairsAreEvenAndOdd(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		for range 20 {
			got := ""
			sender := b.udp(b.b, ignore)
			b.udp(b.a, ignore) // so that the next free port is odd as often as even
			rtp, rtcp, err := network.ListenPair(b.b,
				func(_ netip.AddrPort, p []byte) { got = "rtp:" + string(p) + got },
				func(_ netip.AddrPort, p []byte) { got += " rtcp:" + string(p) })
			if err != nil {
				b.Fatal(err)
			}
			if port := rtp.LocalAddr().Port(); port%2 != 0 || rtcp.LocalAddr().Port() != port+1 {
				b.Fatalf("ports %v and %v", rtp.LocalAddr(), rtcp.LocalAddr())
			}
			sender.Send(rtp.LocalAddr(), []byte("1"))
			sender.Send(rtcp.LocalAddr(), []byte("2"))
			b.until("each handler to get its own", func() bool { return got == "rtp:1 rtcp:2" })
		}
	})
}

func TestConnectionCarriesEverythingBeforeItCloses(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		listener := b.tcp(b.b)
		client := dial(b.a, 0, listener.LocalAddr())
		client.conn.Write([]byte("hello"))
		b.until("the greeting", func() bool { return len(listener.accepted) == 1 && len(listener.accepted[0].data) == 5 })
		peer, long := listener.accepted[0], bytes.Repeat([]byte("0123456789"), 20_000)
		peer.conn.Write(long)
		peer.conn.Close()
		b.until("the end", func() bool { return client.closed > 0 })
		if !bytes.Equal(client.data, long) || client.err != nil || client.opened != 1 {
			b.Errorf("client: %d of %d bytes, opened %d times, %v", len(client.data), len(long), client.opened, client.err)
		}
		if peer.closed != 0 || peer.opened != 1 || peer.conn.RemoteAddr() != client.conn.LocalAddr() {
			b.Errorf("server: %+v from %v, want from %v", peer, peer.conn.RemoteAddr(), client.conn.LocalAddr())
		}
	})
}

func TestRefusedConnection(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		listener := b.tcp(b.b)
		listener.Close()
		client := dial(b.a, 0, listener.LocalAddr())
		client.conn.Write([]byte("hello"))
		b.until("the refusal", func() bool { return client.closed > 0 })
		if !errors.Is(client.err, network.ErrRefused) || client.opened != 0 {
			b.Errorf("got %+v, want a refusal", client)
		}
	})
}

func TestDialFromAListeningPortAgainAndAgain(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		own, listener := b.tcp(b.a), b.tcp(b.b)
		for n := range 3 {
			client := dial(b.a, own.LocalAddr().Port(), listener.LocalAddr())
			client.conn.Write([]byte("hello"))
			client.conn.Close()
			b.until("the connection to end", func() bool { return len(listener.accepted) > n && listener.accepted[n].closed > 0 })
			if peer := listener.accepted[n]; string(peer.data) != "hello" || peer.conn.RemoteAddr() != own.LocalAddr() {
				b.Errorf("got %q from %v, want hello from %v", peer.data, peer.conn.RemoteAddr(), own.LocalAddr())
			}
		}
		dial(b.b, 0, own.LocalAddr())
		b.until("the port to accept still", func() bool { return len(own.accepted) == 1 })
	})
}

func TestMemoryLatency(t *testing.T) {
	b := onMemory(t)
	var late []time.Duration
	receiver := b.udp(b.b, func(_ netip.AddrPort, payload []byte) {
		late = append(late, b.loop.Now()-time.Duration(payload[0])*time.Millisecond)
	})
	sender := b.udp(b.a, ignore)
	for ms := range byte(100) {
		b.loop.After(time.Duration(ms)*time.Millisecond, func() { sender.Send(receiver.LocalAddr(), []byte{ms}) })
	}
	b.until("all datagrams", func() bool { return len(late) == 100 })
	for i, d := range late {
		if d != 5*time.Millisecond {
			t.Fatalf("datagram %d took %v, want 5ms", i, d)
		}
	}
}

func BenchmarkMemoryDatagram(b *testing.B) {
	loop := clock.NewVirtual(1)
	host := network.NewMemory(loop).Host(loopback4)
	echo(b, loop, network.Tap(host, loop, network.Impairment{}, func(network.Packet) {}))
}

func BenchmarkSocketDatagram(b *testing.B) {
	loop := clock.NewWall(1)
	echo(b, loop, network.NewSockets(loop, loopback4))
}

// echo sends a datagram from a socket to itself, b.N times in turn.
func echo(b *testing.B, loop *clock.Loop, host network.Host) {
	defer host.Close()
	var socket network.Socket
	left := b.N
	socket, err := host.ListenUDP(0, func(from netip.AddrPort, payload []byte) {
		if left--; left == 0 {
			loop.Stop()
		}
		socket.Send(from, payload)
	})
	if err != nil {
		b.Fatal(err)
	}
	socket.Send(socket.LocalAddr(), make([]byte, 73))
	b.ReportAllocs()
	b.ResetTimer()
	if err := loop.Run(b.Context()); err != nil {
		b.Fatal(err)
	}
}

func TestAPayloadInTheSocketsRoomArrivesAsItWasSent(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		const count = 100 // more than leave together
		payload := func(i int) []byte { return bytes.Repeat([]byte{byte(i)}, 1+i*37%200) }
		var got [][]byte
		to := b.udp(b.b, func(_ netip.AddrPort, p []byte) { got = append(got, p) }).LocalAddr()
		senders := []network.Socket{b.udp(b.a, ignore), b.udp(b.a, ignore)}
		b.loop.After(0, func() {
			for i := range count {
				s := senders[i%3%2]
				s.Send(to, append(network.Room(s, 100), payload(i)...))
			}
		})
		b.until("the datagrams", func() bool { return len(got) == count })
		for i, p := range got {
			if !bytes.Equal(p, payload(i)) {
				b.Fatalf("datagram %d is % x", i, p)
			}
		}
	})
}
