package network_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// party listens on a kept port.
type party struct {
	datagrams string
	stream    stream
	conn      network.Conn
	socket    network.Socket
	listener  network.Listener
}

func (b bench) party(k *network.Kept) *party {
	p := &party{}
	var err error
	p.socket, p.listener, err = network.ListenBoth(k, k.Port(),
		func(_ netip.AddrPort, payload []byte) { p.datagrams += string(payload) },
		func(conn network.Conn) network.Receiver { p.conn = conn; return &p.stream })
	if err != nil {
		b.Fatal(err)
	}
	k.Resume()
	return p
}

func TestWhatComesBetweenTwoPartiesGoesToTheSecond(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		k, err := network.Keep(b.a, b.loop, 0, func() network.Cutter {
			return func(chunk []byte) [][]byte { return [][]byte{chunk} }
		})
		if err != nil {
			b.Fatal(err)
		}
		first, to := b.party(k), netip.AddrPortFrom(b.a.Addr(), k.Port())
		peer, peerStream := b.udp(b.b, ignore), &stream{}
		peerConn := b.b.DialTCP(0, to, peerStream)
		send := func(text string) { peer.Send(to, []byte(text)); peerConn.Write([]byte(text)) }
		send("1")
		b.until("the first party's data", func() bool { return first.datagrams == "1" && string(first.stream.data) == "1" })

		k.Hold()
		first.conn.Close()
		first.socket.Close()
		first.listener.Close()
		k.Close()
		send("2")
		end := b.loop.Now() + 50*time.Millisecond
		b.until("a while", func() bool { return b.loop.Now() > end })

		second := b.party(k)
		send("3")
		b.until("the second party's data", func() bool { return second.datagrams == "23" && string(second.stream.data) == "23" })
		if first.datagrams != "1" || second.stream.opened != 1 || peerStream.closed != 0 {
			b.Errorf("the first heard %q, the second was opened %d times, and the peer closed %d times", first.datagrams, second.stream.opened, peerStream.closed)
		}
		second.conn.Close()
		b.until("the end of the connection", func() bool { return peerStream.closed == 1 })
	})
}
