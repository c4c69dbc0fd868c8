package offer

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

type bearers struct{ up bool }

func (b *bearers) Reserved(Slot) bool { return b.up }

func (*bearers) Port(slot Slot) uint16 {
	if slot.Kind == sdp.Audio {
		return 5000
	}
	return 5002
}

const v4, v6 = "192.0.2.1", "2001:db8::1"

func newSession(addr string, changes ...func(*config.UE)) *Session {
	ue := config.Default().UE
	for _, change := range changes {
		change(&ue)
	}
	s := New(Setup{UE: &ue, Addr: netip.MustParseAddr(addr), ID: 7, Preconditions: ue.Preconditions, Resources: &bearers{}})
	return &s
}

func codecs(list ...config.Codec) func(*config.UE) { return func(ue *config.UE) { ue.Codecs = list } }

func evs(name string) func(*config.UE) { return func(ue *config.UE) { ue.EVS = name } }

func describe(version int, lines ...string) []byte {
	head := fmt.Sprintf("v=0\r\no=- 1 %d IN IP4 192.0.2.2\r\ns=-\r\nc=IN IP4 192.0.2.2\r\nt=0 0\r\n", version)
	return []byte(head + strings.Join(lines, "\r\n") + "\r\n")
}

func answer(t *testing.T, s *Session, offer []byte) []byte {
	t.Helper()
	if refusal := s.Receive(offer); refusal != nil {
		t.Fatalf("%v:\n%s", refusal, offer)
	}
	return s.Answer()
}

// wantLines looks for whole lines or, with a leading !, for the absence of a text.
func wantLines(t *testing.T, body []byte, lines ...string) {
	t.Helper()
	for _, line := range lines {
		text, absent := strings.CutPrefix(line, "!")
		if !absent {
			text = "\n" + text + "\r"
		}
		if strings.Contains(string(body), text) == absent {
			t.Errorf("want %q in\n%s", line, body)
		}
	}
}

// The figures are those of TS 26.114 tables 6.7 to 6.9.
func TestBandwidthOfAFirstOffer(t *testing.T) {
	for _, tc := range []struct {
		change func(*config.UE)
		v4, v6 string
	}{{codecs(config.AMR), "29", "37"}, {codecs(config.AMRWB, config.AMR), "41", "49"}, {evs("A1"), "41", "49"}, {evs("B2"), "42", "50"}} {
		wantLines(t, newSession(v4, tc.change).Offer(DesiredMedia{}), "b=AS:"+tc.v4, "b=RS:0", "b=RR:2000", "a=ptime:20", "a=maxptime:240", "!mode-set")
		wantLines(t, newSession(v6, tc.change).Offer(DesiredMedia{}), "b=AS:"+tc.v6, "c=IN IP6 "+v6)
	}
}

// The table is that of GSMA IR.92 2.4.3.3.
func TestEVSAnswers(t *testing.T) {
	fmtp := map[string]string{
		"A1": "br=5.9-13.2; bw=nb-swb; mode-set=0,1,2", "A2": "br=5.9-24.4; bw=nb-swb", "B0": "br=13.2; bw=swb; mode-set=0,1,2",
		"B1": "br=9.6-13.2; bw=swb; mode-set=0,1,2", "B2": "br=9.6-24.4; bw=swb",
	}
	for offered, row := range map[string]string{
		"A1": "A1 A1 A1 A1 A1", "A2": "A1 A2 A1 A1 A2", "B0": "B0 B0 B0 B0 B0", "B1": "A1 A1 B1 B1 B1", "B2": "A1 A2 B1 B1 B2",
	} {
		for i, want := range strings.Fields(row) {
			own := []string{"A1", "A2", "B0", "B1", "B2"}[i]
			payloadType, as := "104", "b=AS:30"
			if offered[0] == 'B' && want[0] == 'A' {
				payloadType = "105"
			}
			if want[1] == '2' {
				as = "b=AS:42"
			}
			got := answer(t, newSession(v4, evs(own)), newSession(v4, evs(offered)).Offer(DesiredMedia{}))
			wantLines(t, got, "a=fmtp:"+payloadType+" "+fmtp[want]+"; max-red=220", as)
		}
	}
}

func TestSpeechAnswers(t *testing.T) {
	const rest = "mode-change-capability=2; max-red=220"
	for name, tc := range map[string]struct{ offer, want []string }{
		"the order of the m= line decides": {
			[]string{"m=audio 9000 RTP/AVP 0 99 97 98 100", "a=rtpmap:97 AMR-WB/16000", "a=rtpmap:98 telephone-event/16000", "a=rtpmap:99 AMR/8000", "a=rtpmap:100 telephone-event/8000"},
			[]string{"m=audio 5000 RTP/AVP 99 100", "a=fmtp:99 " + rest},
		},
		"mode-set stays and unknown parameters go": {
			[]string{"m=audio 9000 RTP/AVP 97", "a=rtpmap:97 amr-wb/16000", "a=fmtp:97 mode-set=0,1,2; odd=1; mode-change-period=2"},
			[]string{"a=fmtp:97 mode-set=0,1,2; " + rest, "b=AS:30"},
		},
		"crc is passed over": {
			[]string{"m=audio 9000 RTP/AVP 96 97", "a=rtpmap:96 AMR/8000", "a=fmtp:96 crc=1", "a=rtpmap:97 AMR/8000", "a=fmtp:97 octet-align=1"},
			[]string{"a=fmtp:97 octet-align=1; " + rest},
		},
		"RTCP off stays off": {
			[]string{"m=audio 9000 RTP/AVP 97", "b=RS:0", "b=RR:0", "a=rtpmap:97 AMR/8000"}, []string{"b=RS:0", "b=RR:0"},
		},
		"EVS repeats ch-aw-recv": {
			[]string{"m=audio 9000 RTP/AVP 96", "a=rtpmap:96 EVS/16000", "a=fmtp:96 br=13.2; bw=swb; ch-aw-recv=3"},
			[]string{"a=fmtp:96 br=13.2; bw=swb; mode-set=0,1,2; ch-aw-recv=3; max-red=220"},
		},
		"other streams get port 0": {
			[]string{"m=image 9004 udptl t38", "m=audio 9000 RTP/AVP 97", "a=rtpmap:97 AMR/8000"}, []string{"m=image 0 udptl t38"},
		},
	} {
		t.Run(name, func(t *testing.T) { wantLines(t, answer(t, newSession(v4), describe(1, tc.offer...)), tc.want...) })
	}
}

func fieldSample(t testing.TB, name string) []byte {
	t.Helper()
	raw, err := os.ReadFile("../../../testdata/field/" + name + ".sip")
	if err != nil {
		t.Fatal(err)
	}
	m, err := sip.Parse(raw)
	if err != nil {
		t.Fatal(err)
	}
	part, _ := m.SDP()
	return part.Body
}

func TestFieldSamples(t *testing.T) {
	s := newSession(v4)
	wantLines(t, answer(t, s, fieldSample(t, "invite-evs-inactive")),
		"m=audio 5000 RTP/AVP 120 123", "a=fmtp:120 br=13.2; bw=nb-wb; max-red=220", "a=inactive", "a=conf:qos remote sendrecv")
	if s.setup.Resources = (&bearers{up: true}); s.Met() {
		t.Error("the preconditions are met although the caller's resources are pending")
	}
	wantLines(t, answer(t, newSession(v4, codecs(config.AMRWB)), fieldSample(t, "invite-evs-inactive")), "m=audio 5000 RTP/AVP 121 123")
	wantLines(t, answer(t, newSession(v6), fieldSample(t, "invite-octet-align-first")), "m=audio 5000 RTP/AVP 100 105", "!octet-align")
	wantLines(t, answer(t, newSession(v4), fieldSample(t, "invite-video-capneg")),
		"m=video 5002 RTP/AVPF 109", "a=acfg:1 t=1", "a=rtcp-fb:* ccm fir", "!trr-int", "!Z0LgDZWgUH5A")

	s = newSession(v4)
	hold := fieldSample(t, "reinvite-hold-sendonly")
	answer(t, s, []byte(strings.Replace(string(hold), "sendonly", "sendrecv", 1)))
	wantLines(t, answer(t, s, hold), "o=- 7 8 IN IP4 192.0.2.1", "a=recvonly", "b=RR:2000",
		"a=fmtp:112 octet-align=0; mode-change-capability=2; max-red=220")
	wantLines(t, answer(t, s, hold), "o=- 7 8 IN IP4 192.0.2.1")
	wantLines(t, s.Offer(DesiredMedia{}), "a=sendrecv") // RFC 6337 5.3
}

func TestRefusedOffers(t *testing.T) {
	amr := []string{"m=audio 9000 RTP/AVP 97", "a=rtpmap:97 AMR/8000"}
	for name, tc := range map[string]struct {
		addr   string
		lines  []string
		status int
	}{
		"no codec":       {v4, []string{"m=audio 9000 RTP/AVP 0"}, 488},
		"secure RTP":     {v4, []string{"m=audio 9000 RTP/SAVP 97", amr[1]}, 488},
		"other family":   {v6, amr, 488},
		"no stream":      {v4, nil, 488},
		"end-to-end qos": {v4, append(amr[:2:2], "a=curr:qos e2e none", "a=des:qos mandatory e2e sendrecv"), 580},
	} {
		if refusal := newSession(tc.addr).Receive(describe(1, tc.lines...)); refusal == nil || refusal.Status != tc.status {
			t.Errorf("%s: got %+v, want %d", name, refusal, tc.status)
		}
	}
}

// randomStream writes a legal media section.
func randomStream(random *rand.Rand, kind sdp.Kind, port int) []string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	encodings := []string{
		"AMR/8000|" + pick("max-red=0", "octet-align=1", "mode-set=0,2,4,7", "octet-align=1; crc=1"),
		"AMR-WB/16000/1|" + pick("mode-change-capability=2", "octet-align=1; mode-set=0,1,2", "octet-align=0"),
		"EVS/16000|" + pick("max-red=0", "br=13.2; bw=swb", "br=9.6-24.4; bw=swb", "br=5.9-24.4; bw=nb-swb; hf-only=1", "br-recv=13.2; bw=wb"),
		"opus/48000/2|useinbandfec=1", "telephone-event/8000|0-15", "telephone-event/16000|0-15",
	}
	proto := "RTP/AVP"
	if kind == sdp.Video {
		proto = pick("RTP/AVP", "RTP/AVPF", "RTP/SAVPF")
		encodings = []string{
			"H264/90000|profile-level-id=" + pick("42e00c", "42E01F", "42c01e", "42e00a"),
			"H264/90000|packetization-mode=" + pick("1", "2") + "; profile-level-id=" + pick("640c1f", "42e01f"), "H265/90000|level-id=93",
		}
	}
	lines := []string{fmt.Sprintf("m=%s %d %s", kind, port, proto), "b=AS:" + pick("49", "500"), "b=RS:" + pick("0", "800"), "b=RR:" + pick("0", "2000")}
	for _, i := range random.Perm(len(encodings))[random.IntN(len(encodings)):] {
		encoding, params, _ := strings.Cut(encodings[i], "|")
		lines[0] += fmt.Sprint(" ", 96+i)
		lines = append(lines, fmt.Sprintf("a=rtpmap:%d %s", 96+i, encoding), fmt.Sprintf("a=fmtp:%d %s", 96+i, params))
	}
	if random.IntN(2) == 0 {
		lines = append(lines, "a=curr:qos local "+pick("none", "send", "sendrecv"), "a=curr:qos remote none",
			"a=des:qos "+pick("mandatory", "optional")+" local sendrecv", "a=des:qos "+pick("mandatory", "optional", "none")+" remote sendrecv")
	}
	return append(lines, "a="+pick("sendrecv", "sendonly", "recvonly", "inactive", "ptime:20"))
}

func TestEveryAnswerSatisfiesRFC3264(t *testing.T) {
	answered := 0
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := newSession(v4, func(ue *config.UE) {
			ue.Codecs, ue.Video, ue.Choices.HoldInactive = ue.Codecs[random.IntN(3):], random.IntN(4) > 0, random.IntN(2) == 0
		})
		var kinds []sdp.Kind
		var last *sdp.Description
		for version := range 3 {
			kinds = append(kinds, []sdp.Kind{sdp.Audio, sdp.Video}[random.IntN(2)])
			var lines []string
			for i, kind := range kinds {
				lines = append(lines, randomStream(random, kind, min(random.IntN(5), 1)*(9000+2*i))...)
			}
			body := describe(version, lines...)
			if s.Receive(body) != nil {
				continue
			}
			answered++
			offer, _ := sdp.Parse(body)
			got, _ := sdp.Parse(s.Answer())
			if fault := breach(offer, got, last); fault != "" {
				t.Fatalf("seed %d: %s\n%s\n%s", seed, fault, body, got.Lines.Bytes())
			}
			last = got
		}
	}
	if answered < 2000 {
		t.Errorf("only %d offers were answered", answered)
	}
}

// breach says how an answer goes against RFC 3264 6 and 8, or the general rules.
func breach(offer, answer, previous *sdp.Description) string {
	if findings := rules.SDP(answer); len(findings) > 0 {
		return findings[0].Message
	}
	if len(answer.Media) != len(offer.Media) {
		return "the number of m= lines differs"
	}
	if previous != nil {
		before, _ := previous.Origin()
		if !answer.SameContent(previous) {
			before.Version = before.Version.Next()
		}
		if now, _ := answer.Origin(); now != before {
			return "o= should be " + before.String()
		}
	}
	for i := range offer.Media {
		o, a := &offer.Media[i], &answer.Media[i]
		foreign := func(f sdp.Format) bool {
			offered, _ := o.Format(f.PayloadType)
			changed := func(name string) bool { return f.Params.Or(name, "0") != offered.Params.Or(name, "0") }
			return !f.SameEncoding(offered) || changed("octet-align") || changed("packetization-mode") || f.Codec != sdp.EVS && changed("mode-set")
		}
		switch {
		case a.Kind != o.Kind || a.Proto != o.Proto || len(a.Payloads) == 0 || o.Removed() && !a.Removed():
			return "an m= line does not match"
		case a.Removed():
		case a.Direction().Sends() && !o.Direction().Receives() || a.Direction().Receives() && !o.Direction().Sends():
			return "a direction is not allowed"
		case slices.ContainsFunc(a.Formats(), foreign) || a.Formats()[0].Codec.IsAuxiliary():
			return "a format was not offered"
		case a.Preconditions().Present() != o.Preconditions().Present():
			return "preconditions are in one description only"
		}
	}
	return ""
}

func FuzzSession(f *testing.F) {
	for _, name := range []string{"invite-evs-inactive", "invite-video-capneg", "invite-ecall-binary-msd", "reinvite-hold-sendonly"} {
		f.Add(fieldSample(f, name))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		s := newSession(v4)
		if s.Receive(body) == nil {
			s.Answer()
		}
		s.Offer(DesiredMedia{Video: true})
		_ = s.TakeAnswer(body)
		s.Current(sdp.Audio)
		s.Current(sdp.Video)
		if !s.Stable() {
			t.Error("an offer is still open after its answer")
		}
	})
}

// TS 24.229 6.1.2: a stream that was offered inactive for want of resources is made active by the next offer,
// whether or not the peer knows preconditions.
func TestInactiveUntilReserved(t *testing.T) {
	for _, peerHasPreconditions := range []bool{true, false} {
		s := newSession(v4, func(ue *config.UE) { ue.Choices.InactiveUntilReserved = true })
		peer := newSession("192.0.2.2", func(ue *config.UE) { ue.Preconditions = peerHasPreconditions })
		first := s.Offer(DesiredMedia{})
		wantLines(t, first, "a=inactive", "a=curr:qos local none")
		if err := s.TakeAnswer(answer(t, peer, first)); err != nil {
			t.Fatal(err)
		}
		s.setup.Resources.(*bearers).up = true
		if !s.OwesConfirmation() || s.Held() {
			t.Fatalf("with the bearer up: owes an offer %v, held %v", s.OwesConfirmation(), s.Held())
		}
		second := s.Offer(s.State())
		wantLines(t, second, "a=sendrecv", "!inactive")
		if err := s.TakeAnswer(answer(t, peer, second)); err != nil || s.OwesConfirmation() {
			t.Errorf("after the second answer: error %v, owes an offer %v", err, s.OwesConfirmation())
		}
	}
}
