package media

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// call is two streams in memory. The wire is watched at b, so what a sends is seen as it arrives.
type call struct {
	tb      testing.TB
	loop    *clock.Loop
	a, b    *Stream
	agreed  sdp.Stream // as a sees it
	packets []network.Packet
}

type setup struct {
	seed       uint64
	ipv6       bool
	options    Options // of a
	impairment network.Impairment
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

func newCall(tb testing.TB, s setup, codec sdp.Codec, fmtp string) *call {
	tb.Helper()
	c := &call{tb: tb, loop: clock.NewVirtual(s.seed)}
	addrA, addrB := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	if s.ipv6 {
		addrA, addrB = netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("2001:db8::2")
	}
	memory := network.NewMemory(c.loop)
	watched := network.Tap(memory.Host(addrB), c.loop, s.impairment, func(p network.Packet) { c.packets = append(c.packets, p) })
	open := func(host network.Host, options Options, payloadType uint8) (*Stream, sdp.End) {
		stream, err := Open(c.loop, host, options)
		if err != nil {
			tb.Fatal(err)
		}
		return stream, sdp.End{
			RTP: netip.AddrPortFrom(host.Addr(), stream.Port()), RTCP: netip.AddrPortFrom(host.Addr(), stream.Port()+1),
			Format: format(codec, payloadType, fmtp),
		}
	}
	c.agreed = sdp.Stream{Kind: sdp.Audio, Direction: sdp.SendRecv, RR: 2000}
	c.a, c.agreed.Local = open(memory.Host(addrA), s.options, 96)
	c.b, c.agreed.Remote = open(watched, Options{Name: "b", Tone: HighTone}, 97)
	if codec == sdp.H264 {
		c.agreed.Kind, c.agreed.AVPF, c.agreed.RR = sdp.Video, true, 2500
	}
	return c
}

// play applies the agreement at both ends, and lets time pass. Only the packets of that time are kept.
func (c *call) play(d time.Duration) {
	c.a.Apply(c.agreed)
	c.b.Apply(c.agreed.Reverse())
	c.wait(network.Latency) // for packets in flight
	c.wait(d)
}

func (c *call) wait(d time.Duration) {
	c.packets = c.packets[:0]
	if err := c.loop.RunFor(c.tb.Context(), d); err != nil {
		c.tb.Fatal(err)
	}
}

func (c *call) rtpTo(end sdp.End) []rtp.Packet {
	var all []rtp.Packet
	for _, p := range c.packets {
		if p.To == end.RTP && !p.Lost {
			var packet rtp.Packet
			if err := packet.Unmarshal(p.Payload); err != nil {
				c.tb.Fatal(err)
			}
			all = append(all, packet)
		}
	}
	return all
}

type report struct {
	at    time.Duration
	parts []rtcp.Packet
}

func (c *call) rtcpTo(end sdp.End) []report {
	var all []report
	for _, p := range c.packets {
		if p.To == end.RTCP {
			parts, err := rtcp.Unmarshal(p.Payload)
			if err == nil {
				err = rtcp.CompoundPacket(parts).Validate()
			}
			if err != nil {
				c.tb.Fatal(err)
			}
			all = append(all, report{p.At, parts})
		}
	}
	return all
}

// partsOf returns the RTCP packets of one type.
func partsOf[T rtcp.Packet](compounds []report) []T {
	var found []T
	for _, c := range compounds {
		for _, part := range c.parts {
			if p, ok := part.(T); ok {
				found = append(found, p)
			}
		}
	}
	return found
}

func last[T any](all []T) T { return all[len(all)-1] }

func BenchmarkTenSecondCall(b *testing.B) {
	for _, codec := range []sdp.Codec{sdp.AMRWB, sdp.EVS, sdp.H264} {
		b.Run(string(codec), func(b *testing.B) {
			for b.Loop() {
				newCall(b, setup{}, codec, "br=13.2").play(10 * time.Second)
			}
		})
	}
}
