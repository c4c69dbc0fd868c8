package ue

import (
	"context"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/event"
)

var (
	addrA = netip.MustParseAddr("192.0.2.1")
	addrB = netip.MustParseAddr("192.0.2.2")
)

// world is a network in memory. What passes addrB is judged by the general rules.
type world struct {
	t      testing.TB
	loop   *clock.Loop
	net    *network.Memory
	judge  *rules.Exchange
	judged [2]bool // by rules.End
	wire   []sighting
	media  []network.Packet
	framer map[[2]netip.AddrPort]*sip.Framer
}

// sighting is a SIP message as addrB saw it, without its retransmissions.
type sighting struct {
	*sip.Message
	packet network.Packet
}

func newWorld(t testing.TB, seed uint64) *world {
	loop := clock.NewVirtual(seed)
	return &world{
		t: t, loop: loop, net: network.NewMemory(loop), judge: rules.NewExchange(rules.Options{}),
		judged: [2]bool{true, true}, framer: map[[2]netip.AddrPort]*sip.Framer{},
	}
}

func (w *world) hostB(impairment network.Impairment) network.Host {
	return network.Tap(w.net.Host(addrB), w.loop, impairment, w.record)
}

func (w *world) record(p network.Packet) {
	const rtpVersion2 = 2
	switch key := [2]netip.AddrPort{p.From, p.To}; {
	case p.Lost && p.From.Addr() != addrB || len(p.Payload) == 0:
	case p.Transport == network.TCP:
		if w.framer[key] == nil {
			w.framer[key] = &sip.Framer{}
		}
		w.framer[key].Add(p.Payload)
		for raw, _ := w.framer[key].Next(); raw != nil; raw, _ = w.framer[key].Next() {
			w.see(raw, p)
		}
	case p.Payload[0]>>6 == rtpVersion2:
		w.media = append(w.media, p)
	default:
		w.see(p.Payload, p)
	}
}

func (w *world) see(raw []byte, p network.Packet) {
	m, err := sip.Parse(raw)
	if err != nil || slices.ContainsFunc(w.wire, func(s sighting) bool { return string(s.Raw) == string(raw) }) {
		return
	}
	w.wire = append(w.wire, sighting{m, p})
	from := rules.A
	if p.From.Addr() == addrB {
		from = rules.B
	}
	for _, f := range w.judge.Observe(m, from, p.Transport).Findings {
		if w.judged[from] {
			w.t.Errorf("%v breaks a rule: %+v\n%s\nafter %s", p.From, f, raw, w.flow())
		}
	}
}

func (w *world) run(d time.Duration) {
	if err := w.loop.RunFor(context.Background(), d); err != nil {
		w.t.Fatal(err)
	}
}

// flow lists the messages so far: ">INVITE <100", with > for those from addrA.
func (w *world) flow() string {
	words := make([]string, len(w.wire))
	for i, s := range w.wire {
		words[i] = ">"
		if s.packet.From.Addr() == addrB {
			words[i] = "<"
		}
		words[i] += label(s.Message)
	}
	return strings.Join(words, " ")
}

func label(m *sip.Message) string {
	if m.IsRequest() {
		return m.Method
	}
	return strings.Fields(m.StartLine)[1]
}

// wantFlow lets a second pass, compares the messages and forgets them.
func (w *world) wantFlow(want string) []sighting {
	w.t.Helper()
	w.run(time.Second)
	if got := w.flow(); got != want {
		w.t.Fatalf("the flow is\n%s, want\n%s", got, want)
	}
	wire := w.wire
	w.wire = nil
	return wire
}

// traffic counts the RTP and RTCP packets that an address sends in a period from now.
func (w *world) traffic(from netip.Addr, d time.Duration) (rtp, rtcp int) {
	w.media = nil
	w.run(d)
	for _, p := range w.media {
		if p.From.Addr() == from && p.From.Port()%2 == 0 {
			rtp++
		} else if p.From.Addr() == from {
			rtcp++
		}
	}
	return rtp, rtcp
}

// handset is a phone with what it told its user.
type handset struct {
	*Phone
	t      testing.TB
	events []string
}

type option func(*Setup)

func with(change func(*config.UE)) option { return func(s *Setup) { change(&s.Config.UE) } }

func autoAnswer(s *Setup) { s.autoAnswer = true }

func (w *world) attach(host network.Host, options ...option) *handset {
	h := &handset{t: w.t}
	setup := Setup{Config: config.Default(), Port: sip.DefaultPort, onEvent: func(e event.Event) { h.events = append(h.events, newEvent(e).String()) }}
	setup.Config.UE.Callee = "sip:b@" + addrB.String()
	if host.Addr() == addrB {
		setup.Config.UE.Callee = "sip:a@" + addrA.String()
	}
	for _, o := range options {
		o(&setup)
	}
	var err error
	if h.Phone, err = Attach(w.loop, host, setup); err != nil {
		w.t.Fatal(err)
	}
	return h
}

func (h *handset) try(line string) error {
	h.t.Helper()
	a, err := user.Parse(line)
	if err != nil {
		h.t.Fatal(err)
	}
	return h.Do(a)
}

func (h *handset) do(lines ...string) {
	h.t.Helper()
	for _, line := range lines {
		if err := h.try(line); err != nil {
			h.t.Fatal(err)
		}
	}
}

// wantEvents compares the start of each event since the last call.
func (h *handset) wantEvents(want ...string) {
	h.t.Helper()
	if !slices.EqualFunc(h.events, want, strings.HasPrefix) {
		h.t.Fatalf("the events are %q, want %q", h.events, want)
	}
	h.events = nil
}

// wantText looks for each text in a message, or with a leading ! for its absence.
func wantText(t testing.TB, m *sip.Message, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if bare, absent := strings.CutPrefix(text, "!"); strings.Contains(m.String(), bare) == absent {
			t.Errorf("want %q in\n%s", text, m)
		}
	}
}
