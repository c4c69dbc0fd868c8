package network_test

import (
	"encoding/binary"
	"net/netip"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// A busy socket has a timer, which is how the test tells that it is busy.
func TestABusySocketLosesNothingAndComesToRest(t *testing.T) {
	b := onSockets(t, loopback4)
	var sent, received uint32
	var receiver network.Socket
	receiver = b.udp(b.a, func(from netip.AddrPort, payload []byte) {
		receiver.Send(from, make([]byte, 1<<16)) // too long to leave, which must not hold up the next
		if receiver.Send(from, payload); string(payload) == "close" {
			receiver.Close()
		}
	})
	sender := b.udp(b.a, func(_ netip.AddrPort, echo []byte) {
		if got := binary.BigEndian.Uint32(echo); got != received && string(echo) != "close" {
			t.Fatalf("got datagram %d, want %d", got, received)
		}
		received++
	})
	burst := func(n int) {
		for range n {
			sender.Send(receiver.LocalAddr(), binary.BigEndian.AppendUint32(nil, sent))
			sent++
		}
		b.until("the burst", func() bool { return received == sent })
	}
	makeBusy := func() {
		for deadline := time.Now().Add(20 * time.Second); b.loop.Pending() < 2; burst(100) {
			if time.Now().After(deadline) {
				t.Fatal("the socket never became busy")
			}
		}
	}
	makeBusy()
	burst(100)
	b.until("the socket to come to rest", func() bool { return b.loop.Pending() == 0 })
	burst(1)

	makeBusy()
	sender.Send(receiver.LocalAddr(), []byte("close"))
	b.until("the socket to close", func() bool { return received > sent })
	if sender.Close(); b.loop.Pending() != 0 {
		t.Error("a timer outlives the socket")
	}
}

func TestWhatIsNotReceivedIsCountedAsOverflow(t *testing.T) {
	const sent, size = 400, 60_000 // three times what the socket's buffer can hold
	b := onSockets(t, loopback4)
	var received uint32
	receiver := b.udp(b.a, func(_ netip.AddrPort, payload []byte) {
		if received++; len(payload) != size {
			t.Errorf("got %d of %d bytes", len(payload), size)
		}
	})
	sender := b.udp(b.a, func(netip.AddrPort, []byte) {})
	for range sent {
		sender.Send(receiver.LocalAddr(), make([]byte, size))
	}
	b.until("every datagram to be read or counted", func() bool { return received+receiver.Overflows() == sent })
	if receiver.Overflows() == 0 || sender.Overflows() != 0 {
		t.Errorf("the receiver lost %d datagrams and the sender %d", receiver.Overflows(), sender.Overflows())
	}
}
