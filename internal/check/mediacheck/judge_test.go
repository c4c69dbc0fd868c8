package mediacheck_test

import (
	"bytes"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var ueRTP, ssRTP = netip.MustParseAddrPort("192.0.2.1:4000"), netip.MustParseAddrPort("192.0.2.2:5000")

// bench is a judge of an answered AMR call, fed by hand.
type bench struct {
	*mediacheck.Judge
	active, held []sdp.Stream
	sent         uint16
}

func newBench(lossy bool) *bench {
	agreed := script{codec: sdp.AMR}.agreement(ueRTP, ssRTP)
	b := &bench{active: []sdp.Stream{agreed}, held: []sdp.Stream{script{}.at(held, agreed)}}
	b.Judge = mediacheck.New(mediacheck.Options{Parties: [2]trace.Party{trace.UE, trace.SS}, Judged: [2]bool{true, false}, Lossy: lossy})
	b.Agree(0, b.active, "1")
	return b
}

// speak sends speech from one second to another.
func (b *bench) speak(from, to int) {
	speech := amr.Format{}.Append(nil, amr.NoRequest, []amr.Frame{amr.Low.Frame(amr.Narrow, 0, 0)})
	for at := time.Duration(from) * time.Second; at < time.Duration(to)*time.Second; at += 20 * time.Millisecond {
		b.sent++
		header := rtp.Header{Version: 2, PayloadType: 97, SequenceNumber: b.sent, Timestamp: uint32(at.Milliseconds() * 8)}
		data, _ := rtp.Packet{Header: header, Payload: speech}.Marshal()
		b.Packet(network.Packet{At: at, Transport: network.UDP, From: ueRTP, To: ssRTP, Payload: data})
	}
}

func TestSignallingDecidesWhatIsJudged(t *testing.T) {
	const s = time.Second
	for _, tc := range []struct {
		name                      string
		lossy                     bool
		play                      func(*bench)
		finding, undecided, notes string
	}{
		{name: "silence before the answer", play: func(b *bench) { b.End(60 * s) }},
		{name: "silence after it", finding: "media.rtp-missing at 1", play: func(b *bench) { b.Answered(s); b.End(3 * s) }},
		{name: "silence at an overloaded SS", undecided: "media.rtp-missing at 1", play: func(b *bench) { b.Answered(s); b.End(3 * s); b.Overloaded() }},
		{name: "what no overload explains", finding: "media.rtp-syntax at 1", play: func(b *bench) {
			b.Overloaded()
			b.Packet(network.Packet{Transport: network.UDP, To: ssRTP, Payload: []byte("no RTP")})
		}},
		{name: "a call too short to tell", play: func(b *bench) { b.Answered(0); b.End(s) }},
		{name: "a gap in mid-call", finding: "media.rtp-missing at 1", play: func(b *bench) { b.Answered(0); b.speak(0, 1); b.speak(3, 4); b.End(4 * s) }},
		{name: "silence while an offer is out", play: func(b *bench) { b.Answered(0); b.Offered(0); b.End(60 * s) }},
		{name: "silence after it is refused", finding: "media.rtp-missing at 1", play: func(b *bench) { b.Answered(0); b.Offered(0); b.Confirmed(s); b.End(3 * s) }},
		{name: "a hold too short to tell", notes: "RTCP on hold was not judged for audio from the UE", play: func(b *bench) {
			b.Answered(0)
			b.Agree(0, b.held, "2")
			b.End(6 * s)
		}},
		{name: "digits too late to tell", notes: "The audio digits from the UE could not be judged (step 3)", play: func(b *bench) { b.ExpectDigits(0, trace.UE, "1234", "3"); b.End(s) }},
		{name: "an answer that got through late", lossy: true, notes: "RTCP on hold", play: func(b *bench) {
			b.Agree(0, b.held, "2")
			b.speak(0, 4)
			b.Confirmed(4 * s)
			b.speak(4, 5) // still in flight
			b.End(6 * s)
		}},
		{name: "an answer that may not have", lossy: true, undecided: "media.rtp-on-hold at 2", notes: "RTCP on hold", play: func(b *bench) {
			b.Agree(0, b.held, "2")
			b.speak(0, 4)
			b.End(5 * s)
		}},
		{name: "a change that waits for preconditions to the end", notes: "The audio RTP from the UE could not be judged (step 2)", play: func(b *bench) {
			b.Answered(0)
			b.held[0].Waiting = true
			b.Agree(0, b.held, "2")
			b.speak(0, 1)
			b.End(60 * s)
		}},
		{name: "packets after the end", notes: "RTCP on hold", play: func(b *bench) { b.Agree(0, b.held, "2"); b.End(0); b.speak(1, 2) }},
	} {
		b := newBench(tc.lossy)
		tc.play(b)
		r := b.Result()
		for _, pair := range [][2]string{{text(r.Findings), tc.finding}, {text(r.Undecided), tc.undecided}, {strings.Join(r.Notes, "\n"), tc.notes}} {
			if got, want := pair[0], pair[1]; !strings.HasPrefix(got, want) || want == "" && got != "" {
				t.Errorf("%s: got %q, want %q", tc.name, got, want)
			}
		}
	}
}

func TestJudgingAPacketAllocatesNothing(t *testing.T) {
	c := script{codec: sdp.AMRWB}.record(t)
	j := mediacheck.New(mediacheck.Options{Judged: [2]bool{true, true}})
	j.Agree(0, []sdp.Stream{c.agreed}, "1")
	packets := slices.DeleteFunc(c.trace.Packets, func(p network.Packet) bool { return p.To != c.agreed.Remote.RTP })
	if allocations := testing.AllocsPerRun(300, func() { j.Packet(packets[0]); packets = packets[1:] }); allocations > 0 {
		t.Errorf("%v allocations for each packet", allocations)
	}
}

func TestRecordingsUndoTheNetwork(t *testing.T) {
	for codec, extension := range map[sdp.Codec]string{sdp.AMR: "amr", sdp.AMRWB: "awb", sdp.H264: "h264"} {
		c := script{codec: codec, fmtp: "packetization-mode=1"}.record(t)
		want := mediacheck.Recordings(&c.trace)
		if len(want) != 2 || want[0].Name != "ue-received-0."+extension || want[1].Name != "ss-received-0."+extension {
			t.Fatalf("%s: %d recordings", codec, len(want))
		}
		p := c.trace.Packets
		for i := 100; i < 200; i += 4 {
			p[i].Payload, p[i+2].Payload, p[i].To, p[i+2].To = p[i+2].Payload, p[i].Payload, p[i+2].To, p[i].To
		}
		c.trace.Packets = slices.Insert(p, 150, p[140:145]...)
		for i, got := range mediacheck.Recordings(&c.trace) {
			if !bytes.Equal(got.Data, want[i].Data) {
				t.Errorf("%s differs after reordering and duplication", got.Name)
			}
		}
	}
}

func TestRecordingsKeepTimeOverLoss(t *testing.T) {
	c := script{codec: sdp.AMR, impairment: network.Impairment{Loss: 0.1}}.record(t)
	file, err := amr.ParseFile(mediacheck.Recordings(&c.trace)[1].Data)
	phases := c.judge().Flows[0].Phases
	speech := slices.DeleteFunc(slices.Clone(file.Frames), func(f amr.Frame) bool { return f.Type == amr.NoData })
	arrived := 0
	for _, p := range phases {
		arrived += p.Packets
	}
	if sent := 2 * int((phases[1].To-phases[1].From)/(20*time.Millisecond)); err != nil || len(speech) != arrived || len(file.Frames) < sent-6 || len(file.Frames) > sent {
		t.Errorf("%d frames were sent and %d arrived; the file has %d, %d of them speech (%v)", sent, arrived, len(file.Frames), len(speech), err)
	}
}

func FuzzPackets(f *testing.F) {
	f.Add([]byte("\x80\x61\x00\x01\x00\x00\x00\x00\x00\x00\x00\x01\xf7\xc0"), []byte("\x80\xc9\x00\x01\x00\x00\x00\x01"), uint16(97))
	f.Add([]byte("\x80\x65\x00\x01\x00\x00\x00\x00\x00\x00\x00\x01\x01\x8a\x00\xa0"), []byte("\x80\x61\x00\x02\x00\x00\x00\x00\x00\x00\x00\x01\x7c\x85a"), uint16(0))
	f.Fuzz(func(t *testing.T, first, second []byte, number uint16) {
		for _, codec := range []sdp.Codec{sdp.AMR, sdp.AMRWB, sdp.EVS, sdp.H264} {
			agreed := script{codec: codec}.agreement(ueRTP, ssRTP)
			agreed.Remote.AS, agreed.RR, agreed.Remote.Format.ClockRate = int(number), int(number), int(number)
			c := call{trace: trace.Trace{
				Parties: []trace.Party{trace.UE, trace.SS}, Duration: time.Minute,
				Entries: []trace.Entry{{Step: active, State: &trace.State{Streams: []sdp.Stream{agreed}}}},
			}}
			for i, data := range [][]byte{first, second, first, second} {
				c.trace.Packets = append(c.trace.Packets, network.Packet{At: time.Duration(i) * time.Second, Transport: network.UDP, To: ssRTP, Payload: data})
			}
			mediacheck.Recordings(&c.trace)
			if len(c.judge().Findings) == 0 {
				t.Error("four packets in a minute passed for a call")
			}
		}
	})
}

func TestTheManualListsEveryRule(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/media.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, rule := range mediacheck.Rules() {
		row := "| `" + rule.ID + "` |"
		if rule.Level == finding.Should {
			row = "| `" + rule.ID + "` * |"
		}
		if !bytes.Contains(manual, []byte(row)) {
			t.Errorf("docs/media.md has no row %s", row)
		}
	}
}
