package media

import (
	"strings"
	"testing"
	"time"

	"github.com/pion/rtcp"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// The bounds are 0.5 and 1.5 times Td over e-3/2 (RFC 3550 6.3.1), and reconsideration brings the mean to Td.
func TestReportIntervals(t *testing.T) {
	type bounds struct{ low, high float64 }
	for _, tc := range []struct {
		name             string
		avpf             bool
		rr               int
		trr              time.Duration
		first, gap, mean bounds
	}{
		{"AVP", false, 2000, 0, bounds{1.02, 3.08}, bounds{2.05, 6.16}, bounds{4.8, 5.2}},
		// Two members' reports of 64 to 100 bytes in 100 bit/s.
		{"AVP, little bandwidth", false, 100, 0, bounds{4.2, 19.8}, bounds{4.2, 19.8}, bounds{10.2, 16}},
		{"AVPF", true, 2500, 0, bounds{0.41, 1.24}, bounds{0.16, 0.79}, bounds{0.41, 0.64}},
		{"AVPF with trr-int", true, 2500, 5 * time.Second, bounds{0.41, 1.24}, bounds{2.5, 8.3}, bounds{5, 5.7}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			var total, count float64
			for seed := range uint64(20) {
				c := newCall(t, setup{seed: seed}, sdp.AMR, "")
				c.agreed.Direction, c.agreed.AVPF, c.agreed.RR, c.agreed.Feedback.TRRInterval = sdp.Inactive, tc.avpf, tc.rr, tc.trr
				c.play(2 * time.Minute)
				want, previous := tc.first, 0.0
				for i, report := range c.rtcpTo(c.agreed.Local) {
					gap := report.at.Seconds() - previous
					if gap < want.low || gap > want.high {
						t.Fatalf("seed %d: report %d came after %.2f s, want %v", seed, i, gap, want)
					}
					if want, previous = tc.gap, report.at.Seconds(); i > 0 {
						total, count = total+gap, count+1
					}
				}
			}
			if mean := total / count; !(mean >= tc.mean.low && mean <= tc.mean.high) {
				t.Errorf("the mean gap is %.2f s, want %v", mean, tc.mean)
			}
		})
	}
}

func TestReportsTellTheTruth(t *testing.T) {
	c := newCall(t, setup{impairment: network.Impairment{Loss: 0.1, Jitter: 12 * time.Millisecond}}, sdp.AMR, "")
	c.play(time.Minute)
	report := last(c.rtcpTo(c.agreed.Local))
	sr := report.parts[0].(*rtcp.SenderReport)
	if sent := uint32(report.at / (20 * time.Millisecond)); sr.PacketCount != sent || sr.OctetCount != 32*sent {
		t.Errorf("after %d packets of 32 bytes: %v", sent, sr)
	}

	block := sr.Reports[0]
	packets, arrived := c.rtpTo(c.agreed.Remote), uint32(0)
	expected := uint32(uint16(block.LastSequenceNumber)-packets[0].SequenceNumber) + 1
	for _, p := range packets {
		if uint32(p.SequenceNumber-packets[0].SequenceNumber) < expected {
			arrived++
		}
	}
	if block.TotalLost != expected-arrived || block.FractionLost < 10 || block.FractionLost > 45 {
		t.Errorf("%d of %d arrived: %+v", arrived, expected, block)
	}
	// Two delays drawn evenly from 12 ms differ by 4 ms on average, which is 32 units.
	if block.Jitter < 16 || block.Jitter > 48 {
		t.Errorf("jitter %d, want about 32", block.Jitter)
	}
	// RFC 3550 6.4.1: now - LSR - DLSR is the time that the echoed SR took to arrive.
	oneWay := time.Duration(uint32(sr.NTPTime>>16)-block.LastSenderReport-block.Delay) * time.Second >> 16
	if oneWay < 4*time.Millisecond || oneWay > 18*time.Millisecond {
		t.Errorf("LSR and DLSR give a delay of %v, want 5 to 17 ms", oneWay)
	}
}

// In memory every packet takes equally long, so there is no jitter (RFC 3550 6.4.1).
func TestJitterIsNotMadeUp(t *testing.T) {
	for name, disturb := range map[string]func(c *call){
		"a keep-alive comes first": func(c *call) {
			c.a.Mute(true)
			c.play(time.Second)
			c.a.out.send(c.a.out.newPacket(0), 20, 0, false)
			c.a.Mute(false)
		},
		"the clock rate changes": func(c *call) {
			c.play(time.Minute)
			c.agreed.Local.Format, c.agreed.Remote.Format = format(sdp.AMRWB, 98, ""), format(sdp.AMRWB, 99, "")
		},
		"one packet strays to number 0": func(c *call) {
			c.a.out.sequence = 30000
			c.play(time.Second)
			stray := c.a.out
			stray.sequence = 0
			stray.send(stray.newPacket(0), c.agreed.Remote.Format.PayloadType, 0, false)
		},
	} {
		c := newCall(t, setup{}, sdp.AMR, "")
		disturb(c)
		c.play(200 * time.Millisecond)
		if block := c.b.in.report(c.loop.Now())[0]; block.Jitter != 0 || block.TotalLost != 0 {
			t.Errorf("%s: %+v", name, block)
		}
	}
}

func TestTheEndsHaveUserNamesOfTheirOwn(t *testing.T) {
	c := newCall(t, setup{}, sdp.AMR, "")
	c.play(4 * time.Second)
	user := func(to sdp.End) string {
		name, _, _ := strings.Cut(partsOf[*rtcp.SourceDescription](c.rtcpTo(to))[0].Chunks[0].Items[0].Text, "@")
		return name
	}
	if name := user(c.agreed.Local); name == user(c.agreed.Remote) {
		t.Errorf("both are %s, so on loopback they have one CNAME", name)
	}
}

func TestNTPTime(t *testing.T) {
	// The example of RFC 3550 Figure 2.
	if got := ntpTime(time.Date(1995, time.November, 10, 11, 33, 25, 125e6, time.UTC)); got != 0xb44db705_20000000 {
		t.Errorf("got %#x", got)
	}
}

func FuzzReceive(f *testing.F) {
	f.Add([]byte("\x80\x60\x00\x01\x00\x00\x00\x00\x00\x00\x00\x01\xf4\x40"))
	f.Add([]byte("\x83\xcd\x00\x04\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x02\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		for _, codec := range []sdp.Codec{sdp.AMRWB, sdp.EVS, sdp.H264} {
			c := newCall(t, setup{}, codec, "")
			c.agreed.Feedback = sdp.Feedback{NACK: true, PLI: true, FIR: true, TMMBR: true}
			c.play(100 * time.Millisecond)
			c.a.receiveRTP(c.agreed.Remote.RTP, datagram)
			c.a.receiveRTCP(c.agreed.Remote.RTCP, datagram)
			if c.wait(7 * time.Second); len(c.rtcpTo(c.agreed.Remote)) == 0 {
				t.Error("RTCP has stopped")
			}
		}
	})
}

func TestRTCPThatPionRefusesKeepsAHeldCallAlive(t *testing.T) {
	const report = "\x80\xc9\x00\x01\x00\x00\x00\x09"
	for name, last := range map[string]string{
		"padded SDES":          "\xa1\xca\x00\x03\x00\x00\x00\x09\x01\x01u\x00\x00\x00\x00\x04",
		"application feedback": "\x8f\xce\x00\x03\x00\x00\x00\x09\x00\x00\x00\x00ABCD",
	} {
		c := newCall(t, setup{}, sdp.AMR, "")
		c.agreed.Direction = sdp.Inactive
		c.a.Apply(c.agreed)
		c.wait(10 * time.Second)
		c.b.rtcp.Send(c.agreed.Local.RTCP, []byte(report+last))
		c.wait(time.Second)
		if heard := c.a.LastHeard(); heard < 10*time.Second {
			t.Errorf("%s: last heard at %v", name, heard)
		}
	}
}
