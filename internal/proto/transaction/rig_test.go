package transaction_test

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var (
	layerAddr = netip.MustParseAddrPort("192.0.2.1:5060")
	peerAddr  = netip.MustParseAddrPort("192.0.2.2:5060")
	overUDP   = transaction.Hop{Transport: network.UDP, Remote: peerAddr}
	overTCP   = transaction.Hop{Transport: network.TCP, Remote: peerAddr}
)

// rig is a layer facing a peer that is nothing but sockets, so that no transaction is tested against another.
type rig struct {
	*testing.T
	loop  *clock.Loop
	layer *transaction.Layer

	peer     network.Host
	socket   network.Socket
	listener network.Listener
	conns    []*peerConn

	wire    []arrival // what the peer got
	up      []string  // what the layer's user got
	servers []*transaction.Server
	events  []transaction.Event
}

type arrival struct {
	sentAt    time.Duration
	transport network.Transport
	raw       string
}

type peerConn struct {
	network.Conn
	rig    *rig
	closed bool
}

func (c *peerConn) Opened()           {}
func (c *peerConn) Data(chunk []byte) { c.rig.note(network.TCP, chunk) }
func (c *peerConn) Closed(error)      { c.closed = true }

func newRig(t *testing.T, options transaction.Options) *rig {
	r := &rig{T: t, loop: clock.NewVirtual(1)}
	memory := network.NewMemory(r.loop)
	options.OnRequest = func(s *transaction.Server, in transaction.Incoming) {
		r.up, r.servers = append(r.up, in.Message.Method), append(r.servers, s)
	}
	options.OnStray = func(in transaction.Incoming) {
		r.up = append(r.up, fmt.Sprintf("stray %d, late %v", in.Message.Status, in.Late))
	}
	options.OnGarbage = func(g transaction.Garbage) { r.up = append(r.up, "garbage: "+g.Err.Error()) }
	options.Observe = func(e transaction.Event) { r.events = append(r.events, e) }
	r.layer, r.peer = transaction.New(r.loop, memory.Host(layerAddr.Addr()), options), memory.Host(peerAddr.Addr())
	_, err := r.layer.Listen(layerAddr.Port())
	r.check(err)
	r.socket, r.listener, err = network.ListenBoth(r.peer, peerAddr.Port(),
		func(_ netip.AddrPort, payload []byte) { r.note(network.UDP, payload) },
		func(conn network.Conn) network.Receiver {
			r.conns = append(r.conns, &peerConn{Conn: conn, rig: r})
			return r.conns[len(r.conns)-1]
		})
	r.check(err)
	return r
}

func (r *rig) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) note(transport network.Transport, raw []byte) {
	r.wire = append(r.wire, arrival{r.loop.Now() - network.Latency, transport, string(raw)})
}

func (r *rig) wait(d time.Duration) { r.Helper(); r.check(r.loop.RunFor(r.Context(), d)) }

// step is long enough for a round trip, and short against T1.
const step = 20 * time.Millisecond

// say sends datagrams from the peer, and waits a step.
func (r *rig) say(messages ...string) {
	for _, m := range messages {
		r.socket.Send(layerAddr, []byte(m))
	}
	r.wait(step)
}

func (r *rig) dial() *peerConn {
	c := &peerConn{rig: r}
	c.Conn = r.peer.DialTCP(0, layerAddr, c)
	return c
}

// write sends on a connection of the peer, and waits a step.
func (r *rig) write(c *peerConn, text string) {
	c.Write([]byte(text))
	r.wait(step)
}

func (r *rig) onResponse(in transaction.Incoming) { r.up = append(r.up, in.Message.Label()) }

func (r *rig) onFailure(err error) { r.up = append(r.up, fmt.Sprintf("at %v: %v", r.loop.Now(), err)) }

func (r *rig) request(b *sip.Builder, hop transaction.Hop) *transaction.Client {
	return r.layer.Request(b, hop, r.onResponse, r.onFailure)
}

// sent returns what the peer got that starts with prefix.
func (r *rig) sent(prefix string) (found []arrival) {
	for _, a := range r.wire {
		if strings.HasPrefix(a.raw, prefix) {
			found = append(found, a)
		}
	}
	return found
}

// times returns when those were sent, in seconds from the first.
func (r *rig) times(prefix string) (seconds []float64) {
	found := r.sent(prefix)
	for _, a := range found {
		seconds = append(seconds, (a.sentAt - found[0].sentAt).Seconds())
	}
	return seconds
}

func (r *rig) wantUp(want ...string) {
	r.Helper()
	equal(r.T, "passed up", r.up, want)
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func newRequest(method, sentBy, branch string) *sip.Builder {
	return sip.NewRequest(method, "sip:bob@ims.example").
		Add("Via", "SIP/2.0/UDP "+sentBy+";branch=z9hG4bK"+branch).
		Add("From", "<sip:alice@ims.example>;tag=a").
		Add("To", "<sip:bob@ims.example>").
		Add("Call-ID", "call").
		Add("CSeq", "1 "+method)
}

func ours(method string) *sip.Builder   { return newRequest(method, layerAddr.String(), method) }
func theirs(method string) *sip.Builder { return newRequest(method, peerAddr.String(), method) }

func text(b *sip.Builder) string { return string(b.Bytes()) }

func (r *rig) parse(raw string) *sip.Message {
	r.Helper()
	m, err := sip.Parse([]byte(raw))
	r.check(err)
	return m
}

func reply(request *sip.Message, status int, tag string) *sip.Builder {
	return sip.NewResponse(request, status, "").SetToTag(tag)
}

func reliable(b *sip.Builder, rseq string) *sip.Builder {
	return b.Add("Require", "100rel").Add("RSeq", rseq)
}

// The times of sending, in seconds, that follow from T1 = 500 ms and T2 = 4 s (RFC 3261 17.1.1.2, 17.1.2.2).
var (
	doubling   = []float64{0, 0.5, 1.5, 3.5, 7.5, 15.5, 31.5}
	cappedAtT2 = []float64{0, 0.5, 1.5, 3.5, 7.5, 11.5, 15.5, 19.5, 23.5, 27.5, 31.5}
	once       = []float64{0}
)
