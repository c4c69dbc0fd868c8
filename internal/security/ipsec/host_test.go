package ipsec

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/security/secagree"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// party keeps what reaches a host.
type party struct {
	*Host
	datagrams []string
	accepted  []*stream
	breaches  []Breach
	wire      []network.Packet
	ends      secagree.Endpoint
	set       *Set
}

type stream struct {
	network.Conn
	got           []byte
	opened, ended bool
	err           error
}

func (s *stream) Opened()           { s.opened = true }
func (s *stream) Data(chunk []byte) { s.got = append(s.got, chunk...) }
func (s *stream) Closed(err error)  { s.ended, s.err = true, err }

func (p *party) listen() uint16 {
	socket, _, err := network.ListenBoth(p.Host, 0,
		func(_ netip.AddrPort, payload []byte) { p.datagrams = append(p.datagrams, string(payload)) },
		func(c network.Conn) network.Receiver {
			p.accepted = append(p.accepted, &stream{Conn: c})
			return p.accepted[len(p.accepted)-1]
		})
	return must(socket, err).LocalAddr().Port()
}

func (p *party) at(port uint16) netip.AddrPort { return netip.AddrPortFrom(p.Addr(), port) }

func (p *party) send(from uint16, to netip.AddrPort, text string) {
	p.sockets[from].Send(to, []byte(text))
}

type rig struct {
	loop   *clock.Loop
	ue, ss *party
	suite  esp.Suite
	keys   byte
}

func newRig(suite esp.Suite, ueAddr, ssAddr string, ue, ss Options) *rig {
	r := &rig{loop: clock.NewVirtual(1), suite: suite}
	memory := network.NewMemory(r.loop)
	r.ue = &party{Host: must(Wrap(r.loop, memory.Host(netip.MustParseAddr(ueAddr)), "ue", ue))}
	r.ss = &party{Host: must(Wrap(r.loop, memory.Host(netip.MustParseAddr(ssAddr)), "ss", ss))}
	for _, p := range []*party{r.ue, r.ss} {
		p.ends = secagree.Endpoint{PortC: p.listen(), PortS: p.listen()}
	}
	r.agree()
	return r
}

func usualRig(ue Faults, ss Options) *rig {
	return newRig(esp.Suites()[0], "192.0.2.1", "192.0.2.2", Options{Faults: ue}, ss)
}

func (r *rig) agree() {
	r.keys += 2
	for _, p := range []*party{r.ue, r.ss} {
		p.ends.SPIC, p.ends.SPIS = p.NewSPI(p.ends.PortC), p.NewSPI(p.ends.PortS)
	}
	for _, sides := range [][2]*party{{r.ue, r.ss}, {r.ss, r.ue}} {
		p, peer := sides[0], sides[1]
		p.set = must(p.Install(Agreement{
			PeerAddr: peer.Addr(), Own: p.ends, Peer: peer.ends, Suite: r.suite,
			CK: bytes.Repeat([]byte{r.keys}, 16), IK: bytes.Repeat([]byte{r.keys + 1}, 16),
		}, Observer{
			Wire:   func(packet network.Packet) { p.wire = append(p.wire, packet) },
			Breach: func(b Breach) { p.breaches = append(p.breaches, b) },
		}))
	}
}

// settle runs until no timer is left, so it also shows that none runs for ever.
func (r *rig) settle() { _ = r.loop.Run(context.Background()) }

func (r *rig) request(text string) { r.ue.send(r.ue.ends.PortC, r.ss.at(r.ss.ends.PortS), text) }

func (r *rig) dial() *stream {
	s := &stream{}
	s.Conn = r.ue.DialTCP(r.ue.ends.PortC, r.ss.at(r.ss.ends.PortS), s)
	return s
}

func TestEverySuiteCarriesUDPAndTCP(t *testing.T) {
	long := bytes.Repeat([]byte("REGISTER "), 9000)
	for _, addrs := range [][2]string{{"192.0.2.1", "192.0.2.2"}, {"2001:db8::1", "2001:db8::2"}, {"127.0.0.1", "127.0.0.1"}} {
		for _, suite := range esp.Suites() {
			r := newRig(suite, addrs[0], addrs[1], Options{}, Options{})
			r.request("ping")
			r.ss.send(r.ss.ends.PortC, r.ue.at(r.ue.ends.PortS), "pong")
			client := r.dial()
			client.Write(long)
			r.settle()
			server := r.ss.accepted[0]
			server.Write([]byte("200"))
			server.Close()
			r.settle()
			if !slices.Equal(r.ss.datagrams, []string{"ping"}) || !slices.Equal(r.ue.datagrams, []string{"pong"}) ||
				!bytes.Equal(server.got, long) || string(client.got) != "200" || !client.ended || client.err != nil {
				t.Errorf("%v %v: got %q, %q, %d octets, %+v", addrs, suite, r.ss.datagrams, r.ue.datagrams, len(server.got), client)
			}
			if left := len(r.ue.conns) + len(r.ss.conns); left > 0 || r.ue.breaches != nil || r.ss.breaches != nil || r.loop.Now() > time.Second {
				t.Errorf("%v %v: %d connections at %v; %v %v", addrs, suite, left, r.loop.Now(), r.ue.breaches, r.ss.breaches)
			}
			for _, p := range r.ss.wire {
				readable := bytes.Contains(p.Payload, []byte("REGISTER"))
				if p.Transport != network.ESP || len(p.Payload) > 1500-40 || readable && suite.EAlg != secagree.Null {
					t.Fatalf("%v: on the wire was %+v", suite, p)
				}
			}
		}
	}
}

func TestTCPSurvivesLoss(t *testing.T) {
	long := bytes.Repeat([]byte("0123456789"), 800)
	for seed := range uint64(200) {
		random, lost := rand.New(rand.NewPCG(seed, 0)), 0
		lossy := Faults{Packet: func(raw []byte) [][]byte {
			if lost < 4 && random.IntN(4) == 0 {
				lost++
				return nil
			}
			return [][]byte{raw}
		}}
		r := usualRig(lossy, Options{Faults: lossy})
		client := r.dial()
		client.Write(long)
		r.settle()
		if len(r.ss.accepted) != 1 {
			t.Fatalf("seed %d: %d connections, %v", seed, len(r.ss.accepted), client.err)
		}
		r.ss.accepted[0].Write(long)
		r.settle()
		if !bytes.Equal(r.ss.accepted[0].got, long) || !bytes.Equal(client.got, long) || client.ended {
			t.Errorf("seed %d: %d and %d octets arrived, %v", seed, len(r.ss.accepted[0].got), len(client.got), client.err)
		}
	}
}

func TestHowAConnectionFails(t *testing.T) {
	for want, spoil := range map[error]func(*rig){
		network.ErrRefused: func(r *rig) { r.ss.listeners[r.ss.ends.PortS].Close() },
		errSilent:          func(r *rig) { r.ss.set.Delete() },
		errNoAssociation:   func(r *rig) { r.ue.set.Delete() },
	} {
		r := usualRig(Faults{}, Options{Lenient: true})
		spoil(r)
		client := r.dial()
		if client.Write([]byte("secret")); client.ended {
			t.Errorf("%v: the receiver was called inside DialTCP", want)
		}
		if r.settle(); !errors.Is(client.err, want) || r.ss.accepted != nil {
			t.Errorf("got %v and %d connections, want %v", client.err, len(r.ss.accepted), want)
		}
	}
}

func TestNothingLeavesInTheClear(t *testing.T) {
	r := usualRig(Faults{}, Options{Lenient: true})
	r.ue.send(r.ue.ends.PortC, r.ss.at(r.ss.ends.PortC), "no association")
	r.ue.set.Delete()
	r.request("deleted")
	r.ue.send(r.ue.listen(), r.ss.at(r.ss.listen()), "unprotected")
	if r.settle(); !slices.Equal(r.ss.datagrams, []string{"unprotected"}) {
		t.Errorf("got %q", r.ss.datagrams)
	}
}

func TestBreaches(t *testing.T) {
	for want, c := range map[string]struct {
		faults           Faults
		kind             Kind
		strict, tolerant int // datagrams delivered
	}{
		"without ESP, over UDP from port 49152 to the protected port 49152; no security": {Faults{Message: func(_ []byte, a, _ *Agreement) (Detour, bool) {
			return Detour{From: a.Own.PortC, To: a.Peer.PortC, Clear: true}, true
		}}, Clear, 0, 1},
		"exchanged spi-c and spi-s": {Faults{Agreement: func(a *Agreement) { a.Peer.SPIC, a.Peer.SPIS = a.Peer.SPIS, a.Peer.SPIC }}, WrongAssociation, 0, 1},
		"an SPI of its own":         {Faults{Agreement: func(a *Agreement) { a.Peer.SPIS = a.Own.SPIC }}, WrongAssociation, 0, 1},
		"exchanged CK and IK":       {Faults{Agreement: func(a *Agreement) { a.CK, a.IK = a.IK, a.CK }}, Integrity, 0, 0},
		"has been used before":      {Faults{Packet: func(raw []byte) [][]byte { return [][]byte{raw, raw} }}, Replay, 1, 1},
	} {
		for lenient, delivered := range map[bool]int{false: c.strict, true: c.tolerant} {
			r := usualRig(c.faults, Options{Lenient: lenient})
			r.request("ping")
			r.settle()
			if b := r.ss.breaches; len(b) != 1 || b[0].Kind != c.kind || !strings.Contains(b[0].Text, want) || len(r.ss.datagrams) != delivered {
				t.Errorf("%s, lenient %t: got %+v and %q", want, lenient, b, r.ss.datagrams)
			}
		}
	}
}

func TestWhatIsInsideMustBeIntact(t *testing.T) {
	r := usualRig(Faults{}, Options{Lenient: true})
	l := r.ue.set.links[0]
	behindNAT := newDatagram(l.pair, []byte("ping"))
	setChecksum(netip.MustParseAddr("192.0.2.99"), r.ss.Addr(), esp.UDP, behindNAT)
	for i, p := range []esp.Packet{
		{NextHeader: esp.UDP, Payload: behindNAT},
		{NextHeader: esp.NoNextHeader, Payload: []byte("dummy")},
		{NextHeader: esp.UDP, Payload: append(newDatagram(l.pair, []byte("no checksum")), "padding"...)},
	} {
		p.Header = esp.Header{SPI: l.outSPI, Sequence: uint32(i + 1)}
		r.ue.raw.Send(r.ss.Addr(), r.ue.set.codec.Seal(p))
	}
	r.settle()
	if b := r.ss.breaches; len(b) != 1 || b[0].Kind != Malformed || !slices.Equal(r.ss.datagrams, []string{"no checksum"}) {
		t.Errorf("got %+v and %q", b, r.ss.datagrams)
	}
}

func TestClearConnectionIsNeverAnswered(t *testing.T) {
	for _, lenient := range []bool{false, true} {
		r, client := usualRig(Faults{}, Options{Lenient: lenient}), &stream{}
		r.ue.Host.Host.DialTCP(r.ue.ends.PortC, r.ss.at(r.ss.ends.PortS), client).Write([]byte("REGISTER"))
		r.settle()
		for _, s := range r.ss.accepted {
			s.Write([]byte("200"))
		}
		r.settle()
		if b := r.ss.breaches; len(b) != 1 || b[0].Kind != Clear || (len(r.ss.accepted) == 1) != lenient || client.got != nil {
			t.Errorf("lenient %t: got %+v, and the answer %q", lenient, b, client.got)
		}
	}
}

func TestChangeOverWithTheSamePortsAtTheSS(t *testing.T) {
	r := usualRig(Faults{}, Options{})
	toUE := &stream{}
	toUE.Conn = r.ss.DialTCP(r.ss.ends.PortC, r.ue.at(r.ue.ends.PortS), toUE)
	fromUE := r.dial()
	r.settle()
	old := r.ue.ends
	r.ue.ends.PortC = r.ue.listen()
	r.agree()
	spiOfAnswer := func() uint32 {
		r.ss.send(r.ss.ends.PortC, r.ue.at(r.ue.ends.PortS), "answer")
		return must(esp.ParseHeader(r.ss.wire[len(r.ss.wire)-1].Payload)).SPI
	}
	if spi := spiOfAnswer(); spi != old.SPIS {
		t.Errorf("the 401 went on SPI %d", spi)
	}
	r.request("REGISTER")
	r.settle()
	if spi := spiOfAnswer(); spi != r.ue.ends.SPIS {
		t.Errorf("the 200 went on SPI %d", spi)
	}
	r.ue.sockets[old.PortC].Close()
	r.settle()
	toUE.Write([]byte("NOTIFY"))
	r.settle()
	if !fromUE.ended || !r.ss.accepted[0].ended || string(r.ue.accepted[0].got) != "NOTIFY" {
		t.Errorf("old connection %+v, kept connection %+v", fromUE, r.ue.accepted[0])
	}
}

// FuzzInside gives a host with an open connection authentic packets of any content.
func FuzzInside(f *testing.F) {
	f.Add(true, []byte("\x00\x00\x00\x00\x00\x00\x00\x00\x50\x18\xff\xff\x00\x00\x00\x00data"))
	f.Add(false, []byte("\x00\x0c\x00\x00ping"))
	f.Fuzz(func(t *testing.T, isTCP bool, afterPorts []byte) {
		r := usualRig(Faults{}, Options{Lenient: true})
		r.dial().Write([]byte("first"))
		r.settle()
		p, protocol := r.ue.set.links[0].pair, byte(esp.UDP)
		raw := slices.Concat(newDatagram(p, nil)[:4], afterPorts, make([]byte, max(16-len(afterPorts), 0)))
		if isTCP {
			protocol = esp.TCP
			next := r.ue.conns[0].handler.ControlBlock()
			for i := range 4 { // relative to the connection's numbers, so that some fall in the window
				raw[4+i] ^= byte(next.SendNext() >> (24 - 8*i))
				raw[8+i] ^= byte(next.RecvNext() >> (24 - 8*i))
			}
		}
		r.ue.Host.send(p, protocol, raw)
		if _ = r.loop.RunFor(context.Background(), time.Minute); !bytes.HasPrefix(r.ss.accepted[0].got, []byte("first")) || len(r.ss.wire) > 200 {
			t.Errorf("got %q in %d packets", r.ss.accepted[0].got, len(r.ss.wire))
		}
	})
}

// RFC 4303 3.3.3.
func TestTheSequenceNumberNeverWraps(t *testing.T) {
	r := usualRig(Faults{}, Options{})
	for i := range r.ue.set.links {
		r.ue.set.links[i].sent = math.MaxUint32 - 1
	}
	r.request("last")
	r.request("one more")
	if r.settle(); !slices.Equal(r.ss.datagrams, []string{"last"}) || len(r.ue.wire) != 1 {
		t.Errorf("%d packets left, and %q arrived", len(r.ue.wire), r.ss.datagrams)
	}
}
