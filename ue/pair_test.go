package ue

import (
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// newPair returns two phones that call each other directly.
func newPair(t testing.TB, options ...option) (w *world, a, b *handset) {
	w = newWorld(t, 1)
	return w, w.attach(w.net.Host(addrA), options...), w.attach(w.hostB(network.Impairment{}), options...)
}

func inCall(t *testing.T, dial string, options ...option) (w *world, a, b *handset) {
	t.Helper()
	w, a, b = newPair(t, options...)
	a.do(dial)
	w.run(time.Second)
	b.do("accept")
	w.run(time.Second)
	a.wantEvents("ringing", "established")
	b.wantEvents("incoming-call", "established")
	w.wire = nil
	return w, a, b
}

func TestCallSetup(t *testing.T) {
	const plain = ">INVITE <100 <183 >PRACK <200 <180 <200 >ACK"
	for name, tc := range map[string]struct {
		set  func(*config.UE)
		flow string
	}{
		"preconditions": {func(*config.UE) {}, ">INVITE <100 <183 >PRACK <200 >UPDATE <200 <180 <200 >ACK"},
		"reliable 180": {
			func(ue *config.UE) { ue.Choices.Reliable180 = true },
			">INVITE <100 <183 >PRACK <200 >UPDATE <200 <180 >PRACK <200 <200 >ACK",
		},
		"bearer in PRACK":  {func(ue *config.UE) { ue.Choices.OfferInPRACK = true }, plain},
		"WLAN":             {func(ue *config.UE) { ue.Access = config.WLAN }, plain},
		"no preconditions": {func(ue *config.UE) { ue.Preconditions = false }, plain},
		"eager ringing": {
			func(ue *config.UE) { ue.Access, ue.Choices.EagerRinging = config.WLAN, true },
			">INVITE <100 <183 <180 >PRACK <200 <200 >ACK",
		},
		"fixed line": {
			func(ue *config.UE) { ue.Access, ue.Preconditions = config.Fixed, false },
			">INVITE <100 <180 >PRACK <200 <200 >ACK",
		},
		"nothing optional": {
			func(ue *config.UE) { ue.Access, ue.Choices = config.WLAN, config.Choices{Answer: config.In200} },
			">INVITE <200 >ACK",
		},
		"TCP": {func(ue *config.UE) { ue.Access, ue.Choices.TCP = config.WLAN, true }, plain},
	} {
		t.Run(name, func(t *testing.T) {
			w, a, b := newPair(t, with(tc.set), autoAnswer)
			a.do("dial")
			w.wantFlow(tc.flow)
			if rtp, _ := w.traffic(addrA, time.Second); rtp != 50 {
				t.Errorf("%d RTP packets in a second, want 50", rtp)
			}
			b.do("hang-up")
			w.wantFlow("<BYE >200")
			b.wantEvents("incoming-call sip:+12025550100@", "established EVS", "ended hung up")
		})
	}
}

func TestNoAlertingOrMediaBeforeTheBearer(t *testing.T) {
	w, a, b := newPair(t, with(func(ue *config.UE) { ue.BearerDelay = 1500 * time.Millisecond }))
	a.do("dial-video")
	wire := w.wantFlow(">INVITE <100 <183 >PRACK <200")
	wantText(t, wire[2].Message, "a=conf:qos remote sendrecv", "a=curr:qos local none", "Require: precondition, 100rel")
	b.wantEvents()
	b.do("accept")
	if len(w.media) > 0 {
		t.Error("media flowed before the preconditions were met")
	}
	w.wantFlow(">UPDATE <200 <180 <200 >ACK")
	a.wantEvents("ringing", "established EVS H264")
}

func TestBearerThatNeverComes(t *testing.T) {
	never := with(func(ue *config.UE) { ue.NoBearer = true })
	w := newWorld(t, 1)
	a, b := w.attach(w.net.Host(addrA)), w.attach(w.hostB(network.Impairment{}), never)
	a.do("dial")
	w.run(8 * time.Second)
	wire := w.wantFlow(">INVITE <100 <183 >PRACK <200 >UPDATE <200 <580 >ACK")
	wantText(t, wire[7].Message, "m=audio 0 ", "a=des:qos failure local sendrecv")
	b.do("dial")
	w.run(8 * time.Second)
	wire = w.wantFlow("<INVITE >100 >183 <PRACK >200 <CANCEL >200 >487 <ACK")
	wantText(t, wire[5].Message, "Reason: SIP;cause=580")
}

func TestUnansweredCallEnds(t *testing.T) {
	w, a, b := newPair(t)
	ring := func() {
		a.do("dial")
		w.run(time.Second)
		w.wire = nil
	}
	ring()
	a.do("hang-up")
	wantText(t, w.wantFlow(">CANCEL <200 <487 >ACK")[0].Message, `Reason: RELEASE_CAUSE;cause=1`)
	ring()
	a.do("reject")
	wantText(t, w.wantFlow(">CANCEL <200 <487 >ACK")[0].Message, `Reason: SIP;cause=486;text="Busy Here"`)
	ring()
	b.do("reject")
	w.wantFlow("<486 >ACK")
	ring()
	w.run(3 * time.Minute)
	if !a.calls.Empty() || !b.calls.Empty() {
		t.Error("the call still rings")
	}
}

func TestHoldFromBothEnds(t *testing.T) {
	w, a, b := inCall(t, "dial-video")
	for _, step := range []struct {
		phone                 *handset
		action, offer, answer string
		flows                 bool
	}{
		{a, "hold", "sendonly", "recvonly", false},
		{b, "hold", "inactive", "inactive", false},
		{a, "resume", "recvonly", "sendonly", false},
		{b, "resume", "sendrecv", "sendrecv", true},
	} {
		w.wire = nil
		step.phone.do(step.action)
		w.run(time.Second)
		for i, direction := range map[int]string{0: step.offer, 2: step.answer} {
			if n := strings.Count(w.wire[i].String(), "a="+direction); n != 2 {
				t.Errorf("%s: want a=%s on both streams of\n%s", step.action, direction, w.wire[i])
			}
		}
		for _, from := range []*handset{a, b} {
			if rtp, rtcp := w.traffic(from.Addr().Addr(), 25*time.Second); rtp > 0 != step.flows || rtcp == 0 {
				t.Errorf("after %s with %s: %d RTP and %d RTCP packets", step.action, step.offer, rtp, rtcp)
			}
		}
	}
	a.wantEvents("held by the user", "held by the peer", "resumed by the user", "resumed by the peer")
}

func TestHoldChoices(t *testing.T) {
	w, a, _ := inCall(t, "dial", with(func(ue *config.UE) { ue.Choices.HoldByUpdate, ue.Choices.HoldInactive = true, true }))
	a.do("hold")
	wantText(t, w.wantFlow(">UPDATE <200")[1].Message, "a=inactive")
	a.do("resume")
	wantText(t, w.wantFlow(">UPDATE <200")[0].Message, "a=sendrecv")
}

func TestRTCPComesOnForHold(t *testing.T) {
	w, a, _ := inCall(t, "dial", with(func(ue *config.UE) { ue.SpeechRTCP = false }))
	for _, step := range []struct{ action, rr string }{{"hold", "b=RR:2000"}, {"resume", "b=RR:0"}} {
		a.do(step.action)
		wire := w.wantFlow(">INVITE <100 <200 >ACK")
		wantText(t, wire[0].Message, step.rr)
		wantText(t, wire[2].Message, step.rr)
		if _, rtcp := w.traffic(addrA, 10*time.Second); rtcp > 0 != (step.action == "hold") {
			t.Errorf("%d RTCP packets after %s", rtcp, step.action)
		}
	}
}

func TestGlare(t *testing.T) {
	w, a, b := inCall(t, "dial")
	a.do("hold")
	b.do("hold")
	w.run(5 * time.Second)
	var retries []time.Duration
	for _, s := range w.wire {
		if s.Method == "INVITE" {
			retries = append(retries, s.packet.At-w.wire[0].packet.At)
		}
	}
	w.wantFlow("<INVITE >INVITE <491 >491 <ACK >ACK <INVITE >100 >200 <ACK >INVITE <100 <200 >ACK")
	const slack = 4 * network.Latency
	if retries[2] > 2*time.Second+slack || retries[3] < 2100*time.Millisecond || retries[3] > 4*time.Second+slack {
		t.Errorf("the callee tried again after %v and the caller after %v, against RFC 3261 14.1", retries[2], retries[3])
	}
}

func TestAddAndRemoveVideo(t *testing.T) {
	w, a, b := inCall(t, "dial", with(func(ue *config.UE) { ue.Preconditions, ue.Choices.VideoCapNeg = false, true }))
	a.do("add-video")
	wantText(t, w.wantFlow(">INVITE <100")[0].Message, " RTP/AVP 120", "a=tcap:1 RTP/AVPF", "a=pcfg:1 t=1", "!AMR")
	b.do("accept")
	wantText(t, w.wantFlow("<200 >ACK")[0].Message, " RTP/AVPF 120", "a=acfg:1 t=1")
	a.do("remove-video")
	wantText(t, w.wantFlow(">INVITE <100 <200 >ACK")[0].Message, "m=video 0 RTP/AVPF 120")
	a.do("add-video")
	w.wantFlow(">INVITE <100")
	b.do("reject")
	wantText(t, w.wantFlow("<200 >ACK")[0].Message, "m=video 0")
	a.wantEvents("video-added", "video-removed")
	b.wantEvents("incoming-video", "video-added", "video-removed", "incoming-video")
}

func TestAddedVideoWaitsForItsBearer(t *testing.T) {
	w, a, b := inCall(t, "dial")
	a.do("add-video")
	w.wantFlow(">INVITE <100 <183 >PRACK <200 >UPDATE <200")
	if rtp, _ := w.traffic(addrB, time.Second); rtp != 50 {
		t.Errorf("%d packets in a second before the user agreed, want just the 50 of speech", rtp)
	}
	b.do("reject")
	wantText(t, w.wantFlow("<200 >ACK <INVITE >100 >200 <ACK")[2].Message, "m=video 0")
}

func TestSRVCC(t *testing.T) {
	const reason = `Reason: SIP;cause=487;text="handover cancelled"`
	w, a, b := newPair(t)
	a.do("dial")
	w.run(time.Second)
	w.wire = nil
	a.do("srvcc", "srvcc-failed")
	wantText(t, w.wantFlow(">UPDATE <200")[0].Message, reason)
	b.do("accept", "srvcc")
	wantText(t, w.wantFlow("<200 >ACK <INVITE >100 >200 <ACK")[2].Message, "m=audio 0 RTP/AVP", "b=AS:")
	if rtp, rtcp := w.traffic(addrB, time.Minute); rtp+rtcp > 0 {
		t.Errorf("%d packets on a removed stream", rtp+rtcp)
	}
	b.do("srvcc-failed")
	wantText(t, w.wantFlow("<INVITE >100 >200 <ACK")[0].Message, reason, "!m=audio 0")
	if rtp, _ := w.traffic(addrA, time.Second); rtp == 0 {
		t.Error("speech did not come back")
	}
}

func TestResumeWhileThereIsNoStream(t *testing.T) {
	w, a, b := inCall(t, "dial")
	for _, step := range []struct {
		phone  *handset
		action string
	}{{a, "hold"}, {b, "hold"}, {a, "srvcc"}, {b, "resume"}, {a, "srvcc-failed"}, {a, "resume"}} {
		step.phone.do(step.action)
		w.run(time.Second)
	}
	if rtp, _ := w.traffic(addrA, time.Second); rtp != 50 {
		t.Errorf("%d RTP packets in a second after both resumed, want 50", rtp)
	}
}

func TestDTMFWaitsForTheResume(t *testing.T) {
	w, a, b := inCall(t, "dial")
	a.do("hold")
	w.run(time.Second)
	if a.try("dtmf 1") == nil {
		t.Error("a key was taken while the call was held")
	}
	a.do("resume", "dtmf 4#")
	w.run(time.Second)
	b.wantEvents("held", "resumed", "dtmf 4", "dtmf #")
}

func TestPhoneThatIsSwitchedOffTakesNoCall(t *testing.T) {
	w, a, b := newPair(t)
	b.do("switch-off")
	a.do("dial")
	w.wantFlow(">INVITE <480 >ACK")
	b.do("switch-on")
	a.do("dial")
	w.run(time.Second)
	b.wantEvents("switched-off", "incoming-call")
}

func TestCallWithAVanishedPeerEnds(t *testing.T) {
	w, a, b := inCall(t, "dial")
	a.do("hold")
	w.run(time.Minute)
	a.wantEvents("held")
	b.Close()
	w.run(a.agent.UE.Inactivity + time.Second)
	a.wantEvents("ended no RTP or RTCP")
}

func TestImpossibleActions(t *testing.T) {
	_, idle, _ := newPair(t, with(func(ue *config.UE) { ue.Video = false }))
	_, busy, _ := inCall(t, "dial")
	for _, tc := range []struct {
		phone         *handset
		action, cause string
	}{
		{idle, "hold", "cannot hold: there is no call"},
		{idle, "re-register", "no P-CSCF"},
		{idle, "dial sip:bob@example.org", "needs an IP address"},
		{idle, "dial mailto:bob@example.org", "neither a number nor"},
		{idle, "dial-video", "no video"},
		{busy, "dial", "a call already"},
		{busy, "resume", "not put on hold"},
		{busy, "accept", "nothing is waiting"},
		{busy, "remove-video", "has no video"},
	} {
		if err := tc.phone.try(tc.action); err == nil || !strings.Contains(err.Error(), tc.cause) {
			t.Errorf("%s: got %v, want %q", tc.action, err, tc.cause)
		}
	}
}

// BenchmarkCall is two new phones and one call with preconditions, which ends as soon as it stands.
func BenchmarkCall(b *testing.B) {
	for b.Loop() {
		w := newWorld(b, 1)
		caller, callee := w.attach(w.net.Host(addrA)), w.attach(w.net.Host(addrB), autoAnswer)
		caller.do("dial")
		w.run(220 * time.Millisecond)
		caller.do("hang-up")
		w.run(20 * time.Millisecond)
		callee.wantEvents("incoming-call", "established", "ended")
	}
}
