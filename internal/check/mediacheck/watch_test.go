package mediacheck_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// sending says whether a scripted UE sends at a time.
type sending func(at time.Duration) bool

func until(end time.Duration) sending { return func(at time.Duration) bool { return at < end } }

var never, forever = until(0), until(time.Hour)

// watched is an answered AMR call that changes to the given agreement at once, and is then watched.
type watched struct {
	change    func(*sdp.Stream)
	rtp, rtcp sending
	written   time.Duration
	hangsUp   time.Duration // if not 0, the call ends then
}

func (w watched) play(realTime bool) (r mediacheck.Result, lasted time.Duration) {
	j := mediacheck.New(mediacheck.Options{Parties: [2]trace.Party{trace.UE, trace.SS}, Judged: [2]bool{true, false}, RealTime: realTime})
	agreed := script{codec: sdp.AMR}.agreement(ueRTP, ssRTP)
	j.Agree(0, []sdp.Stream{agreed}, "1")
	j.Answered(0)
	if w.change != nil {
		w.change(&agreed)
	}
	j.Agree(0, []sdp.Stream{agreed}, "2")
	j.Confirmed(0)

	speech := amr.Format{}.Append(nil, amr.NoRequest, []amr.Frame{amr.Low.Frame(amr.Narrow, 0, 0)})
	report, _ := rtcp.Marshal([]rtcp.Packet{&rtcp.ReceiverReport{SSRC: 9}, rtcp.NewCNAMESourceDescription(9, "ue")})
	var now time.Duration
	var sent uint16
	for end := w.written; now < end && (w.hangsUp == 0 || now < w.hangsUp); {
		if w.rtp(now) {
			sent++
			header := rtp.Header{Version: 2, Marker: true, PayloadType: 97, SequenceNumber: sent, Timestamp: uint32(now.Milliseconds() * 8)}
			data, _ := rtp.Packet{Header: header, Payload: speech}.Marshal()
			j.Packet(network.Packet{At: now, Transport: network.UDP, To: ssRTP, Payload: data})
		}
		if now%(5*time.Second) == time.Second && w.rtcp(now) {
			j.Packet(network.Packet{At: now, Transport: network.UDP, To: netip.AddrPortFrom(ssRTP.Addr(), ssRTP.Port()+1), Payload: report})
		}
		if now += 20 * time.Millisecond; now >= end || now == w.hangsUp {
			end = now + j.Watch(now)
		}
	}
	j.End(now)
	return j.Result(), now
}

func TestAWatchDecidesAlikeInMemoryAndOnSockets(t *testing.T) {
	const s = time.Second
	hold := func(agreed *sdp.Stream) { agreed.Direction = sdp.RecvOnly }
	remove := func(agreed *sdp.Stream) { *agreed = sdp.Stream{Kind: sdp.Audio, Removed: true} }
	for _, tc := range []struct {
		name string
		watched
		finding, unjudged string
	}{
		{"correct", watched{nil, forever, forever, s, 0}, "", ""},
		{"correct on hold", watched{hold, never, forever, s, 0}, "", ""},
		{"correct after removal", watched{remove, never, never, s, 0}, "", ""},
		{"no RTP", watched{nil, never, forever, s, 0}, "media.rtp-missing at 2", ""},
		{"RTP stops", watched{nil, until(s), forever, s, 0}, "media.rtp-missing at 2", ""},
		{"RTP stops late", watched{nil, until(7 * s), forever, 9 * s, 0}, "media.rtp-missing at 2", ""},
		{"RTP starts late", watched{nil, func(at time.Duration) bool { return at > 4*s }, forever, 9 * s, 0}, "media.rtp-missing at 2", ""},
		{"RTP pauses", watched{nil, func(at time.Duration) bool { return at < s || at > 5*s }, forever, 9 * s, 0}, "media.rtp-missing at 2", ""},
		{"no RTCP", watched{nil, forever, never, s, 0}, "media.rtcp-missing at 2", ""},
		{"RTCP stops", watched{hold, never, until(2 * s), 8 * s, 0}, "media.rtcp-missing at 2", ""},
		{"RTP goes on when held", watched{hold, forever, forever, s, 0}, "media.rtp-on-hold at 2", ""},
		{"RTP goes on after removal", watched{remove, forever, never, s, 0}, "media.on-removed-stream at 2", ""},
		{"RTCP goes on after removal", watched{remove, never, forever, s, 0}, "media.on-removed-stream at 2", ""},
		{"RTCP goes on when off", watched{func(agreed *sdp.Stream) { agreed.RR = 0 }, forever, forever, s, 0}, "media.rtcp-when-off at 2", ""},
		{"the call ends before a report", watched{nil, forever, forever, 9 * s, s / 2}, "", "media.rtcp-missing at 2"},
		{"a hold ends at once", watched{hold, never, forever, 9 * s, 2 * s}, "", "media.rtp-on-hold at 2"},
		{"reports too rare to wait for", watched{func(agreed *sdp.Stream) { agreed.RR = 50 }, forever, never, s, 0}, "", "media.rtcp-missing at 2"},
	} {
		inMemory, lasted := tc.play(false)
		onSockets, lastedOnSockets := tc.play(true)
		for _, r := range []mediacheck.Result{inMemory, onSockets} {
			unjudged := ""
			for _, u := range r.Unjudged {
				unjudged += u.Rule.ID + " at " + u.Step
			}
			if got := text(r.Findings); !strings.HasPrefix(got, tc.finding) || tc.finding == "" && got != "" || unjudged != tc.unjudged {
				t.Errorf("%s: findings %q, unjudged %q", tc.name, got, unjudged)
			}
		}
		if tc.finding == "" && lasted != lastedOnSockets {
			t.Errorf("%s: %v in memory, %v on sockets", tc.name, lasted, lastedOnSockets)
		}
	}
}

func TestAWatchEndsWhateverTheSenderDoes(t *testing.T) {
	rarely := func(at time.Duration) bool { return at%(2900*time.Millisecond) == 0 }
	if r, lasted := (watched{rtp: rarely, rtcp: forever, written: 5 * time.Second}).play(true); lasted > time.Minute {
		t.Errorf("it lasted %v: %+v", lasted, r)
	}
}

func TestASilenceTooShortToJudgeOnSocketsIsNoPass(t *testing.T) {
	r, _ := watched{rtp: until(2 * time.Second), rtcp: forever, written: time.Minute, hangsUp: 5 * time.Second}.play(true)
	if len(r.Findings) > 0 || len(r.Unjudged) != 1 || !strings.Contains(r.Notes[0], "RTP from the UE could not be judged (step 2): none had come for 3.02 s") {
		t.Errorf("%+v", r)
	}
}

// A session refresh swaps the roles of offer and answer, which can change a detail of what is agreed.
func TestAWatchGoesOnOverARefresh(t *testing.T) {
	for end, want := range map[time.Duration]int{20 * time.Second: 0, 2 * time.Second: 2} {
		j := mediacheck.New(mediacheck.Options{Parties: [2]trace.Party{trace.UE, trace.SS}, Judged: [2]bool{true, false}, RealTime: true})
		held := script{codec: sdp.AMR}.agreement(ueRTP, ssRTP)
		held.Direction = sdp.RecvOnly
		j.Agree(0, []sdp.Stream{held}, "1")
		j.Answered(0)
		j.Watch(0)
		held.Local.Format = format(sdp.AMR, 97, "mode-set=0,1,2")
		j.Agree(time.Second, []sdp.Stream{held}, "after 1")
		j.Confirmed(time.Second)
		j.End(end)
		if r := j.Result(); len(r.Unjudged) != want {
			t.Errorf("a hold that ends at %s leaves %v", end, r.Unjudged)
		}
	}
}
