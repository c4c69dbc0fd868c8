package mediacheck_test

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
)

// The steps of the call that every test plays.
const (
	waiting = "waiting"
	active  = "active"
	held    = "held"
	resumed = "resumed"
	removed = "removed"
)

// script is one stream through all its phases, with a UE that may be wrong.
type script struct {
	seed       uint64
	codec      sdp.Codec
	fmtp       string
	realTime   bool
	impairment network.Impairment
	// terms changes what is agreed, and belief what the UE takes for agreed.
	terms, belief func(step string, s *sdp.Stream)
	// wire replaces a packet from the UE with any number of packets.
	wire func(c *call, p network.Packet) []network.Packet
	// keys are pressed in the active phase, and expected is what the judge is told.
	keys, expected string
	// request is the CMR that the SS sends in the active phase, and asked is what the judge is told.
	request, asked payload.Mode
}

type call struct {
	script
	step   string
	agreed sdp.Stream // Local is the UE
	trace  trace.Trace
}

func format(codec sdp.Codec, payloadType uint8, fmtp string) sdp.Format {
	rates := map[sdp.Codec]int{sdp.AMR: 8000, sdp.AMRWB: 16000, sdp.EVS: 16000, sdp.H264: 90000}
	f := sdp.Format{Codec: codec, PayloadType: payloadType, ClockRate: rates[codec]}
	for _, p := range strings.Fields(fmtp) {
		name, value, _ := strings.Cut(p, "=")
		f.Params = append(f.Params, sdp.Param{Name: name, Value: value})
	}
	return f
}

func (s script) agreement(ue, ss netip.AddrPort) sdp.Stream {
	end := func(rtp netip.AddrPort) sdp.End {
		e := sdp.End{RTP: rtp, RTCP: netip.AddrPortFrom(rtp.Addr(), rtp.Port()+1), Format: format(s.codec, 97, s.fmtp), AS: 315}
		if s.codec != sdp.H264 {
			e.AS, e.MaxPTime = 42, 240*time.Millisecond
			e.Events = sdp.Format{Codec: sdp.TelephoneEvent, PayloadType: 101, ClockRate: e.Format.ClockRate}
		}
		return e
	}
	agreed := sdp.Stream{Kind: sdp.Audio, Local: end(ue), Remote: end(ss), Direction: sdp.SendRecv, RR: 2000}
	if s.codec == sdp.H264 {
		agreed.Kind, agreed.AVPF, agreed.RR = sdp.Video, true, 2500
		agreed.Feedback = sdp.Feedback{NACK: true, PLI: true, FIR: true, TMMBR: true, TRRInterval: 5 * time.Second}
	}
	return agreed
}

func (s script) at(step string, agreed sdp.Stream) sdp.Stream {
	agreed.Waiting = step == waiting
	if step == held {
		agreed.Direction = sdp.RecvOnly
	}
	if s.terms != nil {
		s.terms(step, &agreed)
	}
	if step == removed {
		return sdp.Stream{Kind: agreed.Kind, Removed: true, Direction: sdp.Inactive}
	}
	return agreed
}

// record plays the call, and returns what the SS saw of it.
func (s script) record(tb testing.TB) *call {
	tb.Helper()
	must := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	c := &call{script: s, trace: trace.Trace{Parties: []trace.Party{trace.UE, trace.SS}}}
	loop := clock.NewVirtual(s.seed)
	memory, ueAddr, ssAddr := network.NewMemory(loop), netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	ue, err := media.Open(loop, memory.Host(ueAddr), media.Options{Name: "ue"})
	must(err)
	ss, err := media.Open(loop, network.Tap(memory.Host(ssAddr), loop, s.impairment, c.tap), media.Options{Name: "ss", Tone: media.HighTone})
	must(err)
	c.agreed = s.agreement(netip.AddrPortFrom(ueAddr, ue.Port()), netip.AddrPortFrom(ssAddr, ss.Port()))

	for _, c.step = range []string{waiting, active, held, resumed, removed} {
		agreed := s.at(c.step, c.agreed)
		state := &trace.State{Streams: []sdp.Stream{agreed}}
		c.trace.Entries = append(c.trace.Entries, trace.Entry{At: loop.Now(), Step: c.step, State: state})
		ss.Apply(agreed.Reverse())
		ss.Mute(c.step == held)
		if s.belief != nil {
			s.belief(c.step, &agreed)
		}
		if agreed.Kind != "" {
			ue.Apply(agreed)
		}
		if c.step == active && s.keys != "" {
			must(ue.SendDigits(s.keys))
		}
		if c.step == active && s.request != 0 {
			must(ss.RequestMode(int(s.request)))
		}
		length := s.newJudge().Needs([]sdp.Stream{s.at(active, c.agreed)})
		if c.step == waiting {
			length = 150 * time.Millisecond
		}
		must(loop.RunFor(tb.Context(), length))
	}
	c.trace.Duration = loop.Now()
	slices.SortStableFunc(c.trace.Packets, func(a, b network.Packet) int { return int(a.At - b.At) })
	return c
}

func (c *call) tap(p network.Packet) {
	if c.wire == nil || p.From.Addr() != c.agreed.Local.RTP.Addr() {
		c.trace.Packets = append(c.trace.Packets, p)
		return
	}
	p.Payload = slices.Clone(p.Payload)
	c.trace.Packets = append(c.trace.Packets, c.wire(c, p)...)
}

func (s script) newJudge() *mediacheck.Judge {
	return mediacheck.New(mediacheck.Options{
		Parties: [2]trace.Party{trace.UE, trace.SS}, Judged: [2]bool{true, true},
		Lossy: s.impairment != network.Impairment{}, RealTime: s.realTime,
	})
}

func (c *call) judge() mediacheck.Result {
	j := c.newJudge()
	j.Packet(network.Packet{Transport: network.UDP, To: netip.MustParseAddrPort("192.0.2.2:5060"), Payload: []byte("INVITE")})
	entries := c.trace.Entries
	until := func(at time.Duration) {
		for ; len(entries) > 0 && entries[0].At <= at; entries = entries[1:] {
			e := entries[0]
			j.Offered(e.At)
			j.Agree(e.At, e.State.Streams, e.Step)
			if e.Step == active {
				j.Answered(e.At)
			}
			if e.Step == active && c.expected != "" {
				j.ExpectDigits(e.At, trace.UE, c.expected, "keys")
			}
			if e.Step == active && c.asked != 0 {
				j.ExpectMode(e.At, trace.UE, c.asked, "cmr")
			}
			j.Confirmed(e.At)
		}
	}
	for _, p := range c.trace.Packets {
		until(p.At)
		j.Packet(p)
	}
	until(c.trace.Duration)
	j.End(c.trace.Duration)
	return j.Result()
}

// text is the findings, one a line.
func text(findings []finding.Finding) string {
	var b strings.Builder
	for _, f := range findings {
		b.WriteString(f.Rule.ID + " at " + f.Step + ", " + f.Subject + " | " + f.Message + " | expected " + f.Expected + " | seen " + f.Actual + "\n")
	}
	return b.String()
}
