package mediacheck_test

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var badNetwork = network.Impairment{Loss: 0.1, Duplicate: 0.05, Reorder: 0.1, Delay: 40 * time.Millisecond, Jitter: 150 * time.Millisecond}

// variety draws a legal agreement.
func variety(seed uint64) script {
	r := rand.New(rand.NewPCG(seed, 0))
	s := []script{
		{codec: sdp.AMR, fmtp: "mode-set=0,2,4,7"}, {codec: sdp.AMRWB}, {codec: sdp.AMRWB, fmtp: "octet-align=1"},
		{codec: sdp.EVS, fmtp: "br=5.9-24.4"}, {codec: sdp.EVS, fmtp: "hf-only=1 evs-mode-switch=1"},
		{codec: sdp.H264}, {codec: sdp.H264, fmtp: "packetization-mode=1"},
	}[r.IntN(7)]
	if s.seed = seed; s.codec != sdp.H264 {
		s.keys, s.expected = "1100*#D", "1100*#D"
	}
	shares := [][2]int{{0, 2000}, {0, 0}, {600, 2000}, {800, 0}, {0, 300}, {8000, 6000}}[r.IntN(6)]
	as, ptime := []int{0, 10, 30, 42, 315}[r.IntN(5)], time.Duration(r.IntN(6))*20*time.Millisecond
	trr, holding := time.Duration(r.IntN(3))*2500*time.Millisecond, []sdp.Direction{sdp.RecvOnly, sdp.SendOnly, sdp.Inactive}[r.IntN(3)]
	s.terms = func(step string, agreed *sdp.Stream) {
		agreed.RS, agreed.RR, agreed.Remote.AS, agreed.Remote.PTime, agreed.Feedback.TRRInterval = shares[0], shares[1], as, ptime, trr
		if step == held {
			agreed.Direction, agreed.RR = holding, max(agreed.RR, int(seed%2)*800)
		}
	}
	return s
}

const seeds = 150

func TestCorrectSendersPass(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		if r := variety(seed).record(t).judge(); len(r.Findings)+len(r.Undecided) > 0 {
			t.Fatalf("seed %d:\n%s%s", seed, text(r.Findings), text(r.Undecided))
		}
	}
}

func TestABadNetworkFailsNobody(t *testing.T) {
	t.Parallel()
	undecided := 0
	for seed := range uint64(seeds) {
		s := variety(seed)
		s.impairment = badNetwork
		r := s.record(t).judge()
		if len(r.Findings) > 0 {
			t.Fatalf("seed %d:\n%s", seed, text(r.Findings))
		}
		undecided += min(len(r.Undecided), 1)
	}
	if undecided > seeds/20 {
		t.Errorf("%d of %d calls are undecided", undecided, seeds)
	}
}

// A busy machine keeps the receiver waiting, then hands it RTP and RTCP in a bunch, in either order.
func TestStallsFailNobodyInRealTime(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		s, r := variety(seed), rand.New(rand.NewPCG(seed, 1))
		var stalledUntil [2]time.Duration
		s.realTime = true
		s.wire = func(_ *call, p network.Packet) []network.Packet {
			until := &stalledUntil[p.To.Port()%2]
			if p.At > *until && r.IntN(30) == 0 {
				*until = p.At + time.Duration(r.Int64N(int64(1800*time.Millisecond)))
			}
			p.At = max(p.At, *until)
			return []network.Packet{p}
		}
		if r := s.record(t).judge(); len(r.Findings) > 0 {
			t.Fatalf("seed %d:\n%s", seed, text(r.Findings))
		}
	}
}

// rewriter sends what edit makes of each RTP packet, with sequence numbers and SR counts to match.
func rewriter(edit func(n int, p *rtp.Packet) (send bool)) wire {
	var seen int
	var packets, octets uint32
	media := onRTP(func(_ *call, p *rtp.Packet, _ *time.Duration) bool {
		if seen++; !edit(seen-1, p) {
			return false
		}
		packets, octets, p.SequenceNumber = packets+1, octets+uint32(len(p.Payload)), uint16(65500+packets)
		return true
	})
	reports := editSR(func(sr *rtcp.SenderReport) { sr.PacketCount, sr.OctetCount = packets, octets })
	return func(c *call, p network.Packet) []network.Packet {
		if p.To == c.agreed.Remote.RTCP {
			return reports(c, p)
		}
		return media(c, p)
	}
}

func TestHabitsOfOtherSendersPass(t *testing.T) {
	narrow, speech := amr.Format{}, amr.Low.Frame(amr.Narrow, 0, 0)
	for name, s := range map[string]script{
		"DTX": {wire: rewriter(func(n int, p *rtp.Packet) bool {
			if p.Marker = n%100 == 0; n%100 >= 30 {
				p.Payload = narrow.Append(nil, amr.NoRequest, []amr.Frame{{Type: amr.Narrow.SID(), Data: make([]byte, 5)}})
			}
			return n%100 <= 30 || n%8 == 0
		})},
		"redundancy": {wire: rewriter(func(_ int, p *rtp.Packet) bool {
			p.Payload, p.Timestamp = narrow.Append(nil, amr.NoRequest, []amr.Frame{speech, speech}), p.Timestamp-160
			return true
		})},
		// Two frames of 12.2 kbit/s in a packet need 21 kbit/s, and one alone would need 29.
		"a talkspurt ends inside a packet": {
			terms: in(always, func(s *sdp.Stream) { s.Remote.AS, s.Remote.PTime = 21, 40*time.Millisecond }),
			wire: rewriter(func(n int, p *rtp.Packet) bool {
				if p.Marker = n%20 == 0; n%20 == 19 {
					p.Payload = narrow.Append(nil, amr.NoRequest, []amr.Frame{amr.Low.Frame(amr.Narrow, 7, 0)})
				}
				return true
			}),
		},
		"a damaged frame": {wire: rewriter(func(_ int, p *rtp.Packet) bool {
			p.Payload[1] &^= 0x40
			return true
		})},
		"a dropped frame now and then": {wire: rewriter(func(n int, _ *rtp.Packet) bool { return n%50 != 7 })},
		"a spare payload type": {
			terms: in(always, func(s *sdp.Stream) { s.Remote.Spare = []uint8{8} }),
			wire:  editRTP(func(_ string, p *rtp.Packet) { p.PayloadType = 8 }),
		},
		"a new source on resume": {wire: editRTP(func(step string, p *rtp.Packet) {
			if step == resumed || step == removed {
				p.SSRC, p.SequenceNumber, p.Timestamp = 7, p.SequenceNumber+9000, p.Timestamp+123456789
			}
		})},
		"APP and XR in a compound": {wire: editRTCP(func(parts []rtcp.Packet) []rtcp.Packet {
			return append(parts, &rtcp.ApplicationDefined{Name: "3GM7"}, &rtcp.ExtendedReport{})
		})},
		"a padded last packet": {wire: editRTCP(func(parts []rtcp.Packet) []rtcp.Packet {
			return append(parts[:1], &rtcp.RawPacket{0xa1, 202, 0, 3, 0, 0, 0, 9, 1, 1, 'u', 0, 0, 0, 0, 4})
		})},
		"application feedback": {wire: editRTCP(func(parts []rtcp.Packet) []rtcp.Packet {
			return append(parts, &rtcp.RawPacket{0x8f, 206, 0, 3, 0, 0, 0, 9, 0, 0, 0, 0, 'A', 'B', 'C', 'D'})
		})},
		"reduced-size RTCP": {terms: in(always, func(s *sdp.Stream) { s.ReducedSize = true }), wire: besideRTCP(&rtcp.ApplicationDefined{Name: "3GM7"})},
		"STUN":              {wire: besideRTCP(&rtcp.RawPacket{0, 1, 0, 0})},
		"SRTP": {
			terms: in(always, func(s *sdp.Stream) { s.Encrypted = true }),
			wire:  editRTP(func(_ string, p *rtp.Packet) { p.Payload = []byte("ciphertext") }),
		},
		"ready without a word": {
			terms:  in(waiting, func(s *sdp.Stream) { s.Remote.Preconditions = []string{"curr:qos local sendrecv"} }),
			belief: in(waiting, func(s *sdp.Stream) { s.Waiting = false }),
		},
	} {
		s.codec = sdp.AMR
		if findings := s.record(t).judge().Findings; len(findings) > 0 {
			t.Errorf("%s:\n%s", name, text(findings))
		}
	}
}

// The sizes are those of RFC 4867 Table 1 and TS 26.445 Table A.1.
func TestRequestsAreObeyedAndJudged(t *testing.T) {
	for _, tc := range []struct {
		script
		size int // of the UE's last payload; 0 if the request cannot be made
	}{
		{script{codec: sdp.AMR, request: 4750}, 14},
		{script{codec: sdp.AMRWB, request: 8850}, 24},
		{script{codec: sdp.EVS, fmtp: "br=5.9-24.4 bw=nb-swb", request: 9600}, 24},
		{script{codec: sdp.EVS, fmtp: "br=5.9-24.4 bw=nb-swb", request: 5900}, 20},
		{script{codec: sdp.EVS, fmtp: "br=13.2 mode-set=0,1,2", request: 8850}, 23},
		{script{codec: sdp.EVS, fmtp: "br=13.2 evs-mode-switch=1", request: 6600}, 17},
		{script{codec: sdp.EVS, fmtp: "br=13.2 evs-mode-switch=1", request: 13200}, 33},
		{script{codec: sdp.AMRWB, fmtp: "mode-set=2", asked: 8850}, 0},
		{script{codec: sdp.AMRWB, asked: 12200}, 0},
		{script{codec: sdp.EVS, fmtp: "cmr=-1", asked: 9600}, 0},
	} {
		tc.asked = max(tc.asked, tc.request)
		size := 0
		tc.wire = editRTP(func(step string, p *rtp.Packet) {
			if step == active && tc.request != 0 {
				size = len(p.Payload)
			}
		})
		for _, tc.realTime = range []bool{false, true} {
			if r := tc.record(t).judge(); len(r.Findings) > 0 || size != tc.size || len(r.Unjudged) > 0 != (tc.size == 0) {
				t.Errorf("%s %s, CMR %s: %d bytes, unjudged %v\n%s", tc.codec, tc.fmtp, tc.asked, size, r.Unjudged, text(r.Findings))
			}
		}
	}
}

func TestFlowsCountEachPhase(t *testing.T) {
	c := script{codec: sdp.EVS, fmtp: "br=13.2", keys: "42", impairment: network.Impairment{Loss: 0.1, Duplicate: 0.1, Jitter: 12 * time.Millisecond}}.record(t)
	r := c.judge()
	flow := r.Flows[0]
	if flow.From != trace.UE || flow.Digits != "42" || !flow.Synthetic || len(flow.RTP) != 2 || len(r.Notes) != 1 {
		t.Errorf("flow %+v, notes %q", flow, r.Notes)
	}
	var names []trace.PhaseName
	reports := 0
	for _, p := range flow.Phases {
		names, reports = append(names, p.Name), reports+p.RTCP
		if p.Name != trace.Active && p.Name != trace.Resumed {
			continue
		}
		// Two delays drawn evenly from 12 ms differ by 4 ms on average.
		sent := int((p.To - p.From) / (20 * time.Millisecond))
		if off := p.Packets + p.Lost - sent; off < -3 || off > 3 || p.Lost < sent/20 || p.Jitter < 2*time.Millisecond || p.Jitter > 6*time.Millisecond {
			t.Errorf("%d packets were sent: %+v", sent, p)
		}
	}
	if diff := cmp.Diff([]trace.PhaseName{trace.Waiting, trace.Active, trace.Held, trace.Resumed, trace.Removed}, names); diff != "" {
		t.Errorf("phases (-want +got):\n%s", diff)
	}
	arrived := slices.DeleteFunc(c.trace.Packets, func(p network.Packet) bool { return p.Lost || p.To != c.agreed.Remote.RTCP })
	if reports != len(arrived) || len(flow.RTCP) != len(arrived) {
		t.Errorf("%d RTCP packets arrived; counted %d, listed %d", len(arrived), reports, len(flow.RTCP))
	}
}

func BenchmarkJudge(b *testing.B) {
	c := script{codec: sdp.AMRWB}.record(b)
	for b.Loop() {
		c.judge()
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(c.trace.Packets)), "ns/packet")
}

// SIP and RTP go different ways, so the first picture may come ahead of the answer that lets it be sent.
func TestAnIDRCountsThoughItOvertakesItsAnswer(t *testing.T) {
	const idr, otherSlice = 0x65, 0x41 // the header of a NAL unit (H.264 7.3.1)
	s := script{codec: sdp.H264, realTime: true}
	agreed := s.agreement(netip.MustParseAddrPort("192.0.2.1:4000"), netip.MustParseAddrPort("192.0.2.2:5000"))
	for name, before := range map[string]func(*sdp.Stream){
		"preconditions":        func(s *sdp.Stream) { s.Waiting = true },
		"another payload type": func(s *sdp.Stream) { s.Remote.Format.PayloadType++ },
	} {
		for first, want := range map[byte]string{idr: "", otherSlice: "media.idr-at-start"} {
			j, earlier := s.newJudge(), agreed
			send := func(n uint16, at time.Duration, unit byte) {
				packet, _ := (&rtp.Packet{
					Header:  rtp.Header{Version: 2, Marker: true, PayloadType: 97, SequenceNumber: n, Timestamp: 9000 * uint32(n), SSRC: 1},
					Payload: []byte{unit, 0x88, 0},
				}).Marshal()
				j.Packet(network.Packet{At: at, Transport: network.UDP, From: agreed.Local.RTP, To: agreed.Remote.RTP, Payload: packet})
			}
			before(&earlier)
			j.Agree(0, []sdp.Stream{earlier}, "1")
			j.Offered(10 * time.Millisecond)
			send(0, 20*time.Millisecond, first)
			j.Agree(30*time.Millisecond, []sdp.Stream{agreed}, "2")
			j.Confirmed(30 * time.Millisecond)
			send(1, 120*time.Millisecond, otherSlice)
			if got, _, _ := strings.Cut(text(j.Result().Findings), " "); got != want {
				t.Errorf("%s, first unit %#x: got %q, want %q", name, first, got, want)
			}
		}
	}
}
