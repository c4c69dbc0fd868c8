package media

import (
	"net/netip"
	"testing"
	"time"

	"github.com/pion/rtcp"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

func TestWhatFlows(t *testing.T) {
	type flows struct{ rtpOut, rtpIn, rtcpOut, rtcpIn bool }
	for _, tc := range []struct {
		name   string
		change func(*call)
		want   flows
	}{
		{"sendrecv", func(*call) {}, flows{true, true, true, true}},
		{"held", func(c *call) { c.agreed.Direction = sdp.RecvOnly }, flows{false, true, true, true}},
		{"holding", func(c *call) { c.agreed.Direction = sdp.SendOnly; c.a.Mute(true) }, flows{false, false, true, true}},
		{"inactive", func(c *call) { c.agreed.Direction = sdp.Inactive }, flows{false, false, true, true}},
		{"RTCP off", func(c *call) { c.agreed.RR = 0 }, flows{true, true, false, false}},
		{"only senders report", func(c *call) { c.agreed.RS, c.agreed.RR, c.agreed.Direction = 800, 0, sdp.SendOnly }, flows{true, false, true, false}},
		{"a video codec on an audio line", func(c *call) { c.agreed.Remote.Format.Codec = sdp.H264 }, flows{false, true, true, true}},
		{"removed", func(c *call) { c.agreed.Removed = true }, flows{}},
		{"waiting in mid-call", func(c *call) { c.agreed.Waiting, c.agreed.Direction = true, sdp.Inactive }, flows{true, true, true, true}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := newCall(t, setup{}, sdp.AMRWB, "")
			c.play(time.Second)
			tc.change(c)
			c.play(15 * time.Second)
			c.wait(7 * time.Second)
			us, peer := c.agreed.Local, c.agreed.Remote
			if got := (flows{c.rtpTo(peer) != nil, c.rtpTo(us) != nil, c.rtcpTo(peer) != nil, c.rtcpTo(us) != nil}); got != tc.want {
				t.Errorf("got %+v, want %+v", got, tc.want)
			}
		})
	}
}

func TestNothingFlowsBeforePreconditionsAreMet(t *testing.T) {
	c := newCall(t, setup{}, sdp.AMR, "")
	c.agreed.Waiting = true
	if c.play(10 * time.Second); len(c.packets) > 0 {
		t.Errorf("%d packets", len(c.packets))
	}
}

func TestNothingGoesToTheNullAddress(t *testing.T) {
	c := newCall(t, setup{}, sdp.AMR, "")
	null := netip.AddrPortFrom(netip.IPv4Unspecified(), 4000)
	c.agreed.Local.RTP, c.agreed.Local.RTCP = null, null
	c.play(10 * time.Second)
	for _, p := range c.packets {
		if p.To == null {
			t.Fatalf("sent %v", p)
		}
	}
}

func TestHoldAndResume(t *testing.T) {
	c := newCall(t, setup{}, sdp.AMRWB, "")
	c.play(1010 * time.Millisecond)
	before := last(c.rtpTo(c.agreed.Remote))

	c.agreed.Direction = sdp.RecvOnly
	c.play(30*time.Second - 5*time.Millisecond)
	for i, report := range c.rtcpTo(c.agreed.Remote) {
		if _, isSR := report.parts[0].(*rtcp.SenderReport); isSR != (i < 2) {
			t.Errorf("report %d on hold starts with %T", i, report.parts[0])
		}
	}

	c.agreed.Direction = sdp.SendRecv
	c.play(time.Second)
	after := c.rtpTo(c.agreed.Remote)[0]
	if after.SequenceNumber != before.SequenceNumber+1 || after.Timestamp-before.Timestamp != 30*16000+320 || !after.Marker {
		t.Errorf("before the hold: %v\nafter it: %v", before, after)
	}
}

func TestLastHeard(t *testing.T) {
	silence := func(c *call) time.Duration { return c.loop.Now() - c.a.LastHeard() }
	c := newCall(t, setup{}, sdp.AMR, "")
	c.agreed.Direction = sdp.Inactive
	if c.play(time.Minute); silence(c) > 6200*time.Millisecond {
		t.Errorf("RTCP on hold left %v of silence", silence(c))
	}
	c.agreed.RR = 20 // a report every minute or so
	c.play(0)
	for range 300 {
		if c.wait(time.Second); silence(c) > 0 {
			t.Fatalf("rare RTCP left %v of silence", silence(c))
		}
	}
	c.agreed.RR = 2000
	c.play(0)
	c.b.Close()
	if c.wait(time.Minute); silence(c) < 59*time.Second {
		t.Errorf("a vanished peer left only %v of silence", silence(c))
	}
	c.agreed.RR = 0
	if c.play(time.Minute); silence(c) != 0 {
		t.Errorf("with nothing expected, %v of silence", silence(c))
	}
}

func TestCloseSaysGoodbyeAndLeavesNoTimer(t *testing.T) {
	for rr, want := range map[int]int{2000: 1, 0: 0} {
		c := newCall(t, setup{}, sdp.AMR, "")
		c.agreed.RR = rr
		c.play(time.Second)
		c.a.Close()
		c.a.Close()
		c.wait(time.Second)
		if got := len(partsOf[*rtcp.Goodbye](c.rtcpTo(c.agreed.Remote))); got != want {
			t.Errorf("RR %d: %d BYE packets, want %d", rr, got, want)
		}
		c.b.Close()
		if c.wait(time.Second); c.loop.Pending() != 0 {
			t.Errorf("%d timers are left", c.loop.Pending())
		}
	}
}
