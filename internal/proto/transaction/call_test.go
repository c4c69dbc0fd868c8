package transaction_test

import (
	"net/netip"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// party makes and takes calls of INVITE, reliable 183, PRACK, 200, ACK and BYE.
type party struct {
	layer                      *transaction.Layer
	addr                       netip.AddrPort
	requests, answers, failure int // passed up
	completed                  int
}

func newParty(t testing.TB, loop *clock.Loop, host network.Host) *party {
	p := &party{}
	p.layer = transaction.New(loop, host, transaction.Options{OnRequest: p.answer})
	port, err := p.layer.Listen(0)
	if err != nil {
		t.Fatal(err)
	}
	p.addr = netip.AddrPortFrom(host.Addr(), port)
	t.Cleanup(func() { p.layer.Close(); host.Close() })
	return p
}

func (p *party) answer(s *transaction.Server, in transaction.Incoming) {
	switch p.requests++; in.Message.Method {
	case sip.Invite:
		s.Respond(reliable(reply(in.Message, 183, "b"), "1"))
	case sip.Prack:
		s.Respond(reply(in.Message, 200, "b"))
		s.Invite.Respond(reply(s.Invite.Request.Message, 200, "b"))
	case sip.Bye:
		s.Respond(reply(in.Message, 200, "b"))
	}
}

func (p *party) call(callID string, hop transaction.Hop, bodySize int) {
	build := func(method, number string) *sip.Builder {
		return newRequest(method, p.addr.String(), method+callID).Set("Call-ID", callID).Set("CSeq", number+" "+method)
	}
	failed := func(error) { p.failure++ }
	var invite *transaction.Client
	invite = p.layer.Request(build(sip.Invite, "1").SetBody("text/plain", make([]byte, bodySize)), hop, func(in transaction.Incoming) {
		if p.answers++; in.Message.Status == 183 {
			p.layer.Request(build(sip.Prack, "2").SetToTag("b").Add("RAck", "1 1 INVITE"), hop, nil, failed)
			return
		}
		invite.Ack(in.Message, build(sip.Ack, "1").SetToTag("b"), hop)
		invite.Close()
		p.layer.Request(build(sip.Bye, "3").SetToTag("b"), hop, func(transaction.Incoming) { p.completed++ }, failed)
	}, failed)
}

func (p *party) wantCalls(t *testing.T, callee *party, n int) {
	t.Helper()
	equal(t, "completed, failed, responses to INVITE, requests",
		[]int{p.completed, p.failure, p.answers, callee.requests}, []int{n, 0, 2 * n, 4 * n})
}

// Both ends call at the same moment, so over TCP both dial the same pair of ports.
func TestCallsOnLoopback(t *testing.T) {
	for _, addr := range []string{"127.0.0.1", "::1"} {
		for name, c := range map[string]struct {
			transport network.Transport
			bodySize  int
		}{"UDP": {network.UDP, 500}, "TCP": {network.TCP, 50_000}, "moved to TCP": {network.UDP, 2000}} {
			t.Run(addr+" "+name, func(t *testing.T) {
				const calls = 20
				loop := clock.NewWall(1)
				a := newParty(t, loop, network.NewSockets(loop, netip.MustParseAddr(addr)))
				b := newParty(t, loop, network.NewSockets(loop, netip.MustParseAddr(addr)))
				for n := range calls {
					a.call("a"+strconv.Itoa(n), transaction.Hop{Transport: c.transport, Remote: b.addr}, c.bodySize)
					b.call("b"+strconv.Itoa(n), transaction.Hop{Transport: c.transport, Remote: a.addr}, c.bodySize)
				}
				for a.completed+b.completed < 2*calls && loop.Now() < 20*time.Second {
					if err := loop.RunFor(t.Context(), time.Millisecond); err != nil {
						t.Fatal(err)
					}
				}
				a.wantCalls(t, b, calls)
				b.wantCalls(t, a, calls)
			})
		}
	}
}

// callInMemory makes calls at 1000 a second, and runs on for a while after the last.
func callInMemory(t testing.TB, impairment network.Impairment, calls int, linger time.Duration) (loop *clock.Loop, caller, callee *party) {
	loop = clock.NewVirtual(1)
	memory := network.NewMemory(loop)
	caller = newParty(t, loop, memory.Host(layerAddr.Addr()))
	callee = newParty(t, loop, network.Tap(memory.Host(peerAddr.Addr()), loop, impairment, nil))
	for n := range calls {
		caller.call(strconv.Itoa(n), transaction.Hop{Remote: callee.addr}, 800)
		if err := loop.RunFor(t.Context(), time.Millisecond); err != nil {
			t.Fatal(err)
		}
	}
	if err := loop.RunFor(t.Context(), linger); err != nil {
		t.Fatal(err)
	}
	return loop, caller, callee
}

func TestEachMessageIsPassedUpOnceOnABadNetwork(t *testing.T) {
	bad := network.Impairment{Loss: 0.1, Duplicate: 0.1, Reorder: 0.1, Jitter: 200 * time.Millisecond}
	loop, caller, callee := callInMemory(t, bad, 1000, 3*time.Minute)
	caller.wantCalls(t, callee, 1000)
	equal(t, "timers left", loop.Pending(), 0)
}

// BenchmarkCall counts both ends. What they keep is measured a second after the last call, and again after 64*T1.
func BenchmarkCall(b *testing.B) {
	const calls = 10_000
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for b.Loop() {
		before := heap()
		loop, _, _ := callInMemory(b, network.Impairment{}, calls, time.Second)
		b.ReportMetric((heap()-before)/calls, "B/completed-call")
		if err := loop.RunFor(b.Context(), time.Minute); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric((heap()-before)/calls, "B/forgotten-call")
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*calls), "ns/call")
}
