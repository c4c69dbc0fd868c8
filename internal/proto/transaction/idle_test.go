package transaction_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// exchange opens a connection, and has the layer answer a request on it.
func (r *rig) exchange(request *sip.Builder, status int) *peerConn {
	c := r.dial()
	r.write(c, text(request))
	server := r.servers[len(r.servers)-1]
	server.Respond(reply(server.Request.Message, status, "b").Copy(server.Request.Message, "Contact"))
	return c
}

func TestAnIdleConnectionStaysOnlyForARegistrationOrACall(t *testing.T) {
	r := newRig(t, transaction.Options{})
	silent, pinging := r.dial(), r.dial()
	challenged := r.exchange(newRequest(sip.Register, peerAddr.String(), "1"), 401)
	registered := r.exchange(theirs(sip.Register).Add("Contact", "<sip:alice@192.0.2.2>"), 200)
	calling := r.exchange(theirs(sip.Invite), 200)
	for range 4 {
		r.wait(2 * time.Minute)
		r.write(pinging, "\r\n\r\n")
	}
	equal(t, "closed: silent, pinging, challenged, registered, calling",
		[]bool{silent.closed, pinging.closed, challenged.closed, registered.closed, calling.closed}, []bool{true, false, true, false, false})
	r.say(text(theirs(sip.Bye)))
	r.wait(4 * time.Minute)
	equal(t, "closed after a BYE over UDP", calling.closed, true)
}

func TestTheIdlestConnectionMakesRoom(t *testing.T) {
	r := newRig(t, transaction.Options{})
	registered := r.exchange(theirs(sip.Register).Add("Contact", "<sip:alice@192.0.2.2>"), 200)
	var idle []*peerConn
	for range network.MaxConnections - 1 {
		idle = append(idle, r.dial())
	}
	r.wait(step)
	r.write(idle[0], "\r\n\r\n")
	newcomer := r.exchange(theirs(sip.Options), 200)
	r.wait(step)
	equal(t, "closed: registered, woken, idlest, next, newcomer",
		[]bool{registered.closed, idle[0].closed, idle[1].closed, idle[2].closed, newcomer.closed}, []bool{false, false, true, false, false})
}

// TS 33.203 7.1: a request may use the connection that stands, on either pair of protected ports.
func TestARefusedRequestTakesTheStandingConnection(t *testing.T) {
	r := newRig(t, transaction.Options{})
	standing := r.dial()
	r.wait(step)
	r.request(ours(sip.Options), transaction.Hop{
		Transport: network.TCP, Remote: netip.AddrPortFrom(peerAddr.Addr(), 7000),
		Otherwise: transaction.PortPair{Local: layerAddr.Port(), Remote: standing.LocalAddr().Port()},
	})
	r.wait(2 * step)
	sent := r.sent("OPTIONS")
	if len(sent) != 1 || len(r.conns) > 0 {
		t.Fatalf("the peer got %v, and %d new connections", r.wire, len(r.conns))
	}
	r.write(standing, text(reply(r.parse(sent[0].raw), 200, "b")))
	r.wantUp("200 OK (OPTIONS)")
}
