// Package transaction is the SIP transport and transaction layer (RFC 3261 17 and 18, RFC 3262, RFC 6026).
//
// It absorbs retransmissions and nothing else. Whatever is distinct reaches a handler, however wrong it is,
// because an SS must be able to judge it. Everything runs on the loop, and no handler runs inside a call
// to the layer, except Observe and Rewrite.
package transaction

import (
	"cmp"
	"container/list"
	"errors"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// The default timers (RFC 3261 table 4), and how long a transaction waits with them.
const (
	T1      = 500 * time.Millisecond
	T2      = 4 * time.Second
	Timeout = 64 * T1
)

// ErrTimeout is the failure of a request that got no final response in time (timers B and F).
var ErrTimeout = errors.New("no final response came before the transaction timed out")

// Options are the handlers and settings of a Layer. Any may be left out.
type Options struct {
	// OnRequest gets each distinct request. For an ACK, the Server is that of its INVITE, or nil if there is none.
	OnRequest func(*Server, Incoming)
	// OnStray gets, once, each response that no transaction waits for.
	OnStray func(Incoming)
	// OnGarbage gets, once, bytes that are no SIP message and no keep-alive.
	OnGarbage func(Garbage)
	// Observe sees every message that is sent or received, before any handler does.
	Observe func(Event)
	// Rewrite is applied once to each distinct outgoing message, and must not change raw in place.
	// What it returns is sent and retransmitted; nothing drops the message.
	Rewrite func(raw []byte) [][]byte
	// Redirect may replace the hop that RFC 3261 18.2.2 gives a response, as protected ports need (TS 33.203 7.1).
	Redirect func(request Incoming, usual Hop) Hop

	// ManualAck leaves the ACK for a final response other than 2xx to Client.Ack.
	ManualAck bool
	// DropCutShort discards a response that ends before its Content-Length (RFC 3261 18.3). An SS judges it instead.
	DropCutShort bool
	// FailOnReset ends a request that has had no response when its connection is reset (RFC 3261 17.1.4).
	// An SS waits instead, since the response may still come on another connection.
	FailOnReset bool
	// KeepUDP keeps a request on UDP whatever its size.
	KeepUDP bool
	// T1 and T2 replace the default timers.
	T1, T2 time.Duration
}

// Hop says how a message leaves.
type Hop struct {
	Transport network.Transport // UDP if empty
	LocalPort uint16            // one that the layer listens on; the oldest of them if 0
	Remote    netip.AddrPort
	// Otherwise is a second pair of ports to the same peer. If the peer refuses a connection on the first,
	// and one stands on the second, the message leaves on that (TS 33.203 7.1).
	Otherwise PortPair
	// KeepUDP is the option of that name, for this request alone.
	KeepUDP bool
}

// PortPair is the port numbers at the two ends of a connection.
type PortPair struct{ Local, Remote uint16 }

// second is the hop over the second pair of ports.
func (h Hop) second() Hop {
	return Hop{Transport: network.TCP, LocalPort: h.Otherwise.Local, Remote: netip.AddrPortFrom(h.Remote.Addr(), h.Otherwise.Remote)}
}

// Incoming is a message as it arrived: the layer changes nothing in it.
type Incoming struct {
	Message       *sip.Message
	Transport     network.Transport
	Source, Local netip.AddrPort
	// Late marks a stray response whose transaction already had its final response. Reordering can cause that.
	Late bool
}

// Back is the hop that leads to the sender's own port or connection.
func (in Incoming) Back() Hop {
	return Hop{Transport: in.Transport, LocalPort: in.Local.Port(), Remote: in.Source}
}

// Garbage is input that could not be read or was refused.
type Garbage struct {
	Raw           []byte // on TCP, perhaps only the last piece
	Err           error
	Transport     network.Transport
	Source, Local netip.AddrPort
}

// Event is a message on its way in or out.
type Event struct {
	Raw            []byte
	Message        *sip.Message // nil only for a sent message that cannot be parsed
	Transport      network.Transport
	Source, Dest   netip.AddrPort
	Sent           bool
	Retransmission bool
}

// Layer is one party's ports, connections and transactions.
type Layer struct {
	loop    *clock.Loop
	host    network.Host
	options Options
	closed  bool
	ports   []*port
	reader  *reader // nil once closed

	byIdleness list.List              // the connections of all ports, the idlest first
	callsOver  map[string]*connection // by Call-ID, the connection that carried the call's INVITE

	clients map[id]*Client   // by branch and CSeq
	servers map[id]*Server   // by the fingerprint of the request
	invites map[id][]*Server // by what ACK, PRACK and CANCEL share with their INVITE

	// A completed transaction leaves only this behind.
	seen answers         // the fingerprints of messages, with the response to send again for a request
	acks memo[*outgoing] // the ACK to send again for a final response
}

// New returns a layer that listens nowhere yet.
func New(loop *clock.Loop, host network.Host, options Options) *Layer {
	options.T1, options.T2 = cmp.Or(options.T1, T1), cmp.Or(options.T2, T2)
	l := &Layer{
		loop: loop, host: host, options: options, reader: takeReader(), callsOver: map[string]*connection{},
		clients: map[id]*Client{}, servers: map[id]*Server{}, invites: map[id][]*Server{},
	}
	l.seen.start(loop, l.timeout())
	l.acks.start(loop, l.timeout())
	return l
}

// Close closes the layer's ports and connections and stops its timers. No handler runs afterwards.
// The host stays open.
func (l *Layer) Close() {
	l.closed = true
	for _, c := range l.clients {
		c.Close()
	}
	for _, s := range l.servers {
		s.Close()
	}
	for len(l.ports) > 0 {
		l.ClosePort(l.ports[0].number)
	}
	l.seen.stop()
	l.acks.stop()
	if l.reader != nil {
		readers.Put(l.reader)
		l.reader = nil
	}
}

func (l *Layer) timeout() time.Duration { return 64 * l.options.T1 }

// observe reports an arrival, and whether the layer is still open afterwards.
func (l *Layer) observe(in Incoming, retransmission bool) bool {
	if l.options.Observe != nil {
		l.options.Observe(Event{
			Raw: in.Message.Raw, Message: in.Message, Transport: in.Transport,
			Source: in.Source, Dest: in.Local, Retransmission: retransmission,
		})
	}
	return !l.closed
}

// receive takes one message. over is nil for a datagram.
func (l *Layer) receive(raw []byte, in Incoming, over *connection) {
	var err error
	in.Message, err = l.reader.parse(raw)
	l.track(in.Message, over)
	switch {
	case err != nil:
		l.refuse(raw, in, err)
	case in.Message.Method == sip.Ack:
		l.receiveAck(in)
	case in.Message.IsRequest():
		l.receiveRequest(in)
	case !l.options.DropCutShort || !in.Message.CutShort():
		l.receiveResponse(in)
	}
}

func (l *Layer) refuse(raw []byte, in Incoming, err error) {
	key := garbageID(raw, in.Source)
	if l.closed || l.options.OnGarbage == nil || l.seen.has(key) {
		return
	}
	l.seen.put(key, nil)
	l.options.OnGarbage(Garbage{Raw: raw, Err: err, Transport: in.Transport, Source: in.Source, Local: in.Local})
}
