package network_test

import (
	"encoding/binary"
	"net/netip"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	datagrams = 5000
	spacing   = 20 * time.Millisecond
)

type outcome struct {
	arrived  []int // by number
	took     []time.Duration
	recorded []network.Packet
	lost     int
}

// impair sends numbered datagrams out of a tapped host, or into it.
func impair(t *testing.T, impairment network.Impairment, outwards bool) outcome {
	b, o := onMemory(t), outcome{}
	from, to := b.a, network.Tap(b.b, b.loop, impairment, func(p network.Packet) {
		if o.recorded = append(o.recorded, p); p.Lost {
			o.lost++
		}
	})
	if outwards {
		from, to = to, from
	}
	sender, receiver := b.udp(from, ignore), b.udp(to, func(_ netip.AddrPort, payload []byte) {
		n := int(binary.BigEndian.Uint16(payload))
		o.arrived, o.took = append(o.arrived, n), append(o.took, b.loop.Now()-time.Duration(n)*spacing-network.Latency)
	})
	for n := range uint16(datagrams) {
		b.loop.After(time.Duration(n)*spacing, func() { sender.Send(receiver.LocalAddr(), binary.BigEndian.AppendUint16(nil, n)) })
	}
	if err := b.loop.RunFor(t.Context(), time.Hour); err != nil {
		t.Fatal(err)
	}
	return o
}

// aboutATenth allows five standard deviations of the binomial distribution.
func aboutATenth(n int) bool { return n > datagrams/10-106 && n < datagrams/10+106 }

func TestImpairments(t *testing.T) {
	for _, c := range []struct {
		impairment network.Impairment
		holds      func(outcome) bool
	}{
		{network.Impairment{}, func(o outcome) bool {
			return len(o.arrived) == datagrams && len(o.recorded) == datagrams && slices.Max(o.took) == 0
		}},
		{network.Impairment{Loss: 0.1}, func(o outcome) bool { return aboutATenth(o.lost) && len(o.arrived) == datagrams-o.lost }},
		{network.Impairment{Loss: 1}, func(o outcome) bool { return o.lost == datagrams && len(o.arrived) == 0 }},
		{network.Impairment{Duplicate: 0.1}, func(o outcome) bool { return aboutATenth(len(o.arrived) - datagrams) }},
		{network.Impairment{Reorder: 0.1}, func(o outcome) bool { return len(o.arrived) == datagrams && !slices.IsSorted(o.arrived) }},
		{network.Impairment{Delay: 40 * time.Millisecond, Jitter: 10 * time.Millisecond}, func(o outcome) bool {
			return slices.Min(o.took).Milliseconds() == 40 && slices.Max(o.took).Milliseconds() == 49
		}},
	} {
		for _, outwards := range []bool{false, true} {
			if o := impair(t, c.impairment, outwards); !c.holds(o) {
				t.Errorf("%+v, outwards %v: %d arrived, %d recorded, %d lost", c.impairment, outwards, len(o.arrived), len(o.recorded), o.lost)
			}
		}
	}
}

func TestImpairmentRepeatsAndIsRecordedInOrder(t *testing.T) {
	all := network.Impairment{Loss: 0.1, Duplicate: 0.1, Reorder: 0.1, Jitter: 50 * time.Millisecond}
	first := impair(t, all, false)
	if !reflect.DeepEqual(first, impair(t, all, false)) {
		t.Error("the same seed gave another outcome")
	}
	if !slices.IsSortedFunc(first.recorded, func(a, b network.Packet) int { return int(a.At - b.At) }) {
		t.Error("packets were recorded out of order")
	}
}

func TestTapRecordsOnlyTheTCPThatFlowed(t *testing.T) {
	onEveryNetwork(t, func(b bench) {
		var got []network.Packet
		host := network.Tap(b.a, b.loop, network.Impairment{Loss: 1}, func(p network.Packet) {
			p.At = 0
			got = append(got, p)
		})
		gone, listener := b.tcp(b.b), b.tcp(b.b)
		gone.Close()
		refused, client := dial(host, 0, gone.LocalAddr()), dial(host, 0, listener.LocalAddr())
		refused.conn.Write([]byte("never"))
		client.conn.Write([]byte("ask"))
		b.until("both outcomes", func() bool { return refused.closed > 0 && len(listener.accepted) == 1 })
		listener.accepted[0].conn.Write([]byte("answer"))
		b.until("the answer", func() bool { return len(client.data) > 0 })
		near, far := listener.accepted[0].conn.RemoteAddr(), listener.LocalAddr()
		want := []network.Packet{
			{Transport: network.TCP, From: near, To: far, Payload: []byte("ask")},
			{Transport: network.TCP, From: far, To: near, Payload: []byte("answer")},
		}
		if !reflect.DeepEqual(got, want) {
			b.Errorf("recorded %v, want %v", got, want)
		}
	})
}

func TestTapCloseStopsDelayedDatagrams(t *testing.T) {
	b := onMemory(t)
	host := network.Tap(b.a, b.loop, network.Impairment{Delay: time.Second}, nil)
	socket := b.udp(host, ignore)
	socket.Send(socket.LocalAddr(), []byte("x"))
	held := b.loop.Pending()
	host.Close()
	if held != 1 || b.loop.Pending() != 0 {
		t.Errorf("%d timers before Close and %d after, want 1 and 0", held, b.loop.Pending())
	}
}

func TestFreePortsAvoidWhatWiresharkMisreads(t *testing.T) {
	b := onMemory(t)
	for range 10_000 {
		socket, _, err := network.ListenBoth(b.a, 0, ignore, nil)
		if err != nil || socket.LocalAddr().Port() == 54328 || socket.LocalAddr().Port() == 57000 {
			t.Fatalf("got %v, %v", socket, err)
		}
	}
}
