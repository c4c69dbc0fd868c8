package transaction_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
)

func padded(b *sip.Builder, size int) *sip.Builder {
	b.Add("Subject", "x")
	return b.Set("Subject", strings.Repeat("x", 1+size-len(b.Bytes())))
}

func TestLargeRequestMovesToTCP(t *testing.T) {
	grow := func(raw []byte) [][]byte {
		return [][]byte{bytes.Replace(raw, []byte("Via: SIP/2.0/UDP"), []byte("v :\r\n  SIP / 2.0 / udp"), 1)}
	}
	for name, c := range map[string]struct {
		size    int
		options transaction.Options
		want    network.Transport
	}{
		"1300 bytes":       {1300, transaction.Options{}, network.UDP},
		"1301 bytes":       {1301, transaction.Options{}, network.TCP},
		"told not to":      {1301, transaction.Options{KeepUDP: true}, network.UDP},
		"grown by Rewrite": {1300, transaction.Options{Rewrite: grow}, network.TCP},
	} {
		r := newRig(t, c.options)
		client := r.request(padded(ours(sip.Invite), c.size), overUDP)
		r.wait(step)
		r.say(text(reply(client.Request, 486, "b")))
		for _, a := range []arrival{r.wire[0], r.sent(sip.Ack)[0]} {
			if via := r.parse(a.raw).TopVia().Transport; a.transport != c.want || via != string(c.want) {
				t.Errorf("%s: %.6s went over %s with %s in its Via, want %s", name, a.raw, a.transport, via, c.want)
			}
		}
	}
}

func TestRefusedConnectionFallsBackToUDP(t *testing.T) {
	rewrites := 0
	r := newRig(t, transaction.Options{Rewrite: func(raw []byte) [][]byte { rewrites++; return [][]byte{raw} }})
	r.listener.Close()
	client := r.request(padded(ours(sip.Invite), 2000), overUDP)
	r.wait(time.Minute)
	equal(t, "sent at", r.times(sip.Invite), doubling)
	equal(t, "request", r.wire[0].raw, text(padded(ours(sip.Invite), 2000)))
	equal(t, "transport", client.Hop().Transport, network.UDP)
	equal(t, "rewrites", rewrites, 1)
}

func TestOnlyTheTopViaChangesItsTransport(t *testing.T) {
	for _, c := range [][3]string{
		{"Via", "SIP/2.0/UDP a;branch=1, SIP/2.0/UDP b", "Via: SIP/2.0/TCP a;branch=1, SIP/2.0/UDP b\r\n"},
		{"VIA", "SIP / 2.0 / udp a;branch=1", "VIA: SIP / 2.0 / TCP a;branch=1\r\n"},
		{"Via", "SIP/2.0/tcp a;branch=1", "Via: SIP/2.0/tcp a;branch=1\r\n"},
		{"Via", "SIP/2.0/TLS a;branch=1", "Via: SIP/2.0/TLS a;branch=1\r\n"},
	} {
		r := newRig(t, transaction.Options{})
		request := ours(sip.Options).Remove("Via").Add("Subject", "via: SIP/2.0/UDP x").Add(c[0], c[1])
		r.request(request, transaction.Hop{Transport: network.TCP, Remote: peerAddr})
		if r.wait(2 * step); !strings.Contains(r.wire[0].raw, "Subject: via: SIP/2.0/UDP x\r\n"+c[2]) {
			t.Errorf("%s left as\n%s", c[1], r.wire[0].raw)
		}
	}
}

func TestWhereResponsesGo(t *testing.T) {
	for _, c := range []struct{ via, stamped, to string }{
		{"192.0.2.2:5070;branch=1", "192.0.2.2:5070;branch=1", "192.0.2.2:5070"},
		{"192.0.2.2;branch=1", "192.0.2.2;branch=1", "192.0.2.2:5060"},
		{"ue.example:5070;branch=1", "ue.example:5070;branch=1;received=192.0.2.2", "192.0.2.2:5070"},
		{"192.0.2.9;branch=1, SIP/2.0/UDP next", "192.0.2.9;branch=1;received=192.0.2.2, SIP/2.0/UDP next", "192.0.2.2:5060"},
		{"192.0.2.2:5070;rport;branch=1", "192.0.2.2:5070;rport=6000;branch=1;received=192.0.2.2", "192.0.2.2:6000"},
		{"192.0.2.2;maddr=192.0.2.9", "192.0.2.2;maddr=192.0.2.9", "192.0.2.2:5060"},
	} {
		r := newRig(t, transaction.Options{})
		socket, err := r.peer.ListenUDP(6000, func(netip.AddrPort, []byte) {})
		r.check(err)
		socket.Send(layerAddr, theirs(sip.Bye).Set("Via", "SIP/2.0/UDP "+c.via).Bytes())
		r.wait(step)
		r.respond(r.servers[0], 200)
		sent := r.events[1]
		equal(t, c.via, []string{sent.Message.Get("Via"), sent.Dest.String()}, []string{"SIP/2.0/UDP " + c.stamped, c.to})
	}
}

func TestRedirectToProtectedPorts(t *testing.T) {
	const clientPort = 5100
	r := newRig(t, transaction.Options{Redirect: func(_ transaction.Incoming, hop transaction.Hop) transaction.Hop {
		hop.LocalPort, hop.Remote = clientPort, netip.AddrPortFrom(hop.Remote.Addr(), 5201)
		return hop
	}})
	_, err := r.layer.Listen(clientPort)
	r.check(err)
	var sources []uint16
	_, err = r.peer.ListenUDP(5201, func(from netip.AddrPort, _ []byte) { sources = append(sources, from.Port()) })
	r.check(err)
	r.say(text(theirs(sip.Bye)))
	r.respond(r.servers[0], 200)
	r.say(text(theirs(sip.Bye)))
	r.layer.ClosePort(clientPort)
	r.say(text(theirs(sip.Bye)))
	equal(t, "source ports", sources, []uint16{clientPort, clientPort})
}

func TestConnectionsAreReusedAndReopened(t *testing.T) {
	r := newRig(t, transaction.Options{})
	r.request(ours(sip.Options), overTCP)
	r.request(ours(sip.Info), overTCP)
	r.wait(step)
	equal(t, "connections for two requests", len(r.conns), 1)
	equal(t, "its source", r.conns[0].RemoteAddr().String(), layerAddr.String())
	r.conns[0].Close()

	inbound := r.dial()
	r.write(inbound, text(theirs(sip.Bye)))
	r.respond(r.servers[0], 100)
	r.wait(step)
	equal(t, "connections while the request's stands", len(r.conns), 1)
	inbound.Close()
	r.wait(step)
	r.respond(r.servers[0], 200)
	r.wait(step)
	equal(t, "connections after it closed", len(r.conns), 2)
	equal(t, "responses", len(r.sent("SIP/2.0")), 2)
}

func TestMessagesAreFramedHoweverTheyAreCut(t *testing.T) {
	stream := text(theirs(sip.Info).SetBody("text/plain", []byte("a\r\n\r\nb"))) + "\r\n\r\n" + text(theirs(sip.Bye))
	for cut := range len(stream) {
		r := newRig(t, transaction.Options{})
		conn := r.dial()
		r.write(conn, stream[:cut])
		r.write(conn, stream[cut:])
		r.wait(time.Minute)
		r.wantUp(sip.Info, sip.Bye)
		if len(r.wire) != 1 || r.wire[0].raw != "\r\n" || conn.closed {
			t.Fatalf("cut at %d: got %v, want one pong and an open connection", cut, r.wire)
		}
	}
}

func TestBadConnectionCostsOnlyItself(t *testing.T) {
	r, bye := newRig(t, transaction.Options{}), text(theirs(sip.Bye))
	cut, slow, unframed, good := r.dial(), r.dial(), r.dial(), r.dial()
	r.write(cut, bye[:40])
	cut.Close()
	r.write(unframed, text(theirs(sip.Bye).ForceContentLength("many")))
	for i := range 40 {
		slow.Write([]byte{bye[i]})
		r.wait(time.Second + step)
	}
	r.write(good, bye)
	r.wantUp("garbage: the connection ended 40 bytes into a message",
		`garbage: Content-Length "many" is not a length, so the end of the message cannot be found`,
		"garbage: a message was still not whole after 32s and 32 bytes", sip.Bye)
	equal(t, "closed", []bool{slow.closed, unframed.closed, good.closed}, []bool{true, true, false})
}

func TestDatagramsThatAreNotSIP(t *testing.T) {
	r := newRig(t, transaction.Options{})
	stun := "\x00\x01\x00\x00\x21\x12\xa4\x42" + "transaction!"
	r.say("\r\n\r\n", "\r\n", "", "\x00\x00\x00\x00", stun, "hello", "hello")
	r.wantUp("garbage: " + sip.ErrNotSIP.Error())
	if len(r.wire) != 1 || r.wire[0].raw != "\r\n" {
		t.Errorf("got %v, want one pong", r.wire)
	}
}

func TestRewriteIsAppliedOnceAndRetransmitted(t *testing.T) {
	calls := 0
	r := newRig(t, transaction.Options{Rewrite: func(raw []byte) [][]byte {
		if calls++; bytes.HasPrefix(raw, []byte(sip.Info)) {
			return nil
		}
		return [][]byte{[]byte("noise"), bytes.Replace(raw, []byte("z9hG4bK"), []byte("odd"), 1)}
	}})
	r.request(ours(sip.Bye), overUDP)
	r.request(ours(sip.Info), overUDP)
	r.wait(time.Second)
	r.say(text(reply(r.parse(r.wire[1].raw), 200, "b")))
	r.wait(time.Minute)
	r.wantUp("200 OK (BYE)", "at 32s"+timedOut)
	var events []string
	for _, e := range r.events {
		events = append(events, fmt.Sprintf("%.5s sent=%v again=%v parsed=%v", e.Raw, e.Sent, e.Retransmission, e.Message != nil))
	}
	equal(t, "events", events, []string{
		"noise sent=true again=false parsed=false", "BYE s sent=true again=false parsed=true",
		"noise sent=true again=true parsed=false", "BYE s sent=true again=true parsed=true",
		"SIP/2 sent=false again=false parsed=true",
	})
	equal(t, "rewrites", calls, 2)
}

func TestCloseStopsEverything(t *testing.T) {
	r := newRig(t, transaction.Options{})
	r.write(r.dial(), "INVITE sip:")
	r.say(text(theirs(sip.Invite)), text(theirs(sip.Bye)), text(theirs(sip.Info)))
	r.respond(r.servers[0], 200)
	r.respond(r.servers[1], 200)
	r.say(text(reply(r.request(ours(sip.Invite), overUDP).Request, 486, "b")))
	r.request(ours(sip.Bye), overUDP)
	r.wait(step)
	r.up, r.wire = nil, nil
	r.layer.Close()
	r.respond(r.servers[2], 200)
	r.request(ours(sip.Info), overUDP)
	r.say(text(theirs(sip.Options)))
	r.wantUp()
	equal(t, "messages sent", len(r.wire), 0)
	equal(t, "timers left", r.loop.Pending(), 0)
}

// FuzzReceive answers whatever arrives, over both transports. Nothing may panic or keep a timer for good.
func FuzzReceive(f *testing.F) {
	f.Add(text(theirs(sip.Invite)), text(theirs(sip.Ack)))
	f.Add(text(theirs(sip.Invite).Set("Via", "SIP/2.0/UDP [::1]:0;rport, x")), text(theirs(sip.Prack).Add("RAck", "1 1 INVITE")))
	f.Add("SIP/2.0 486 Busy\r\nv: SIP/2.0/UDP h;branch=z9hG4bKINVITE\r\nCSeq: 1 INVITE\r\n\r\n", "CANCEL x SIP/2.0\r\n\r\n")
	f.Fuzz(func(t *testing.T, first, second string) {
		r := newRig(t, transaction.Options{})
		r.request(ours(sip.Invite), overUDP)
		conn := r.dial()
		for _, input := range []string{first, second} {
			r.say(input)
			r.write(conn, input)
			for _, s := range r.servers {
				if s != nil {
					s.Respond(reliable(reply(s.Request.Message, 183, "b"), "1"))
					r.respond(s, 200)
				}
			}
		}
		r.wait(time.Hour)
		equal(t, "timers left", r.loop.Pending(), 0)
	})
}
