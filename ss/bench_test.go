package ss_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss"
)

// recorder keeps what a phone sends.
type recorder struct {
	network.Socket
	sent [][]byte
}

func (r *recorder) Send(to netip.AddrPort, payload []byte) {
	r.sent = append(r.sent, payload)
	r.Socket.Send(to, payload)
}

// BenchmarkServe is the row "calls" of docs/performance.md without the sockets. It replays a phone's
// datagrams, which works because the SS draws the same tags from the same seed.
func BenchmarkServe(b *testing.B) {
	service := ss.Service{Calls: b.N, AssumeRegistered: true}
	p := serve(b, "C.21c", "", service).phone(firstUE)
	recording := &recorder{Socket: p.socket}
	p.socket = recording
	for range b.N {
		p.hangUp(p.call())
		p.inbox, p.traces = nil, nil
	}

	r := serve(b, "C.21c", "", service)
	from := netip.MustParseAddrPort(firstUE)
	socket, err := r.memory.Host(from.Addr()).ListenUDP(from.Port(), func(netip.AddrPort, []byte) {})
	must(b, err)
	passed := 0
	b.ReportAllocs()
	b.ResetTimer()
	for _, datagram := range recording.sent {
		socket.Send(ssAddr, datagram)
		r.pass(30 * time.Millisecond)
		if len(r.traces) > 0 && r.traces[0].Verdict == finding.Pass {
			passed, r.traces = passed+1, r.traces[:0]
		}
	}
	if passed != b.N {
		b.Fatalf("%d of %d calls passed\n%s", passed, b.N, r.reports())
	}
}
