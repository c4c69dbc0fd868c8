package table

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

const offer = `
v=0
o=ue 18446744073709551616 5 IN IP6 2001:db8:0::100
s=a call
b=AS:400
t=0 0
m=audio 4000 RTP/AVP 101 100 102
c=IN IP6 2001:db8::100
b=AS:49
b=RS:0
b=RR:2000
a=rtpmap:101 amr-wb/16000/1
a=fmtp:101 octet-align=1; mode-set=0,1
a=rtpmap:100 AMR-WB/16000
a=fmtp:100 max-red=220;Mode-Change-Capability=2
a=rtpmap:102 telephone-event/16000
a=des:qos optional remote send
a=curr:qos local sendrecv
a=sendonly
m=video 4002 RTP/AVP 110
c=IN IP6 2001:db8::100
b=AS:315
a=tcap:1 RTP/AVPF
a=pcfg:1 t=1
a=rtpmap:110 H264/90000
a=fmtp:110 profile-level-id=42e00c;sprop-parameter-sets=AA==,BB==
m=text 4004 RTP/AVP 111
c=IN IP6 2001:db8::100
`

func TestSDPChecks(t *testing.T) {
	for _, c := range []struct{ rows, want string }{
		{"o=(username) (sess-id) (sess-version) IN (addrtype) (ue-address)\ns=(session name)\nc=IN (addrtype) (ue-address)", ""},
		{"o=(username) (sess-id) (sess-version) IN (addrtype) (ss-address)", "sdp.session.o"},
		{"\u2013 m=audio (transport port) RTP/AVP (fmt) [Note 2]\n\u2013 b=AS:\u00a0(bandwidth-value)\n\u2013 a=rtpmap: (payload type) AMR-WB/16000", ""},
		{"m=audio 0 RTP/AVP (fmt)", "sdp.audio.m"},
		{"m=audio (port) RTP/AVPF (fmt)", "sdp.audio.m"},
		{"m=image (port) (any)\nb=AS:(bandwidth)", "sdp.image.m"},
		{"m=text [absent]", "sdp.text.m"},
		{"m=audio\nb=RS:(1..)\nb=RR:(1..)", "sdp.audio.b-rs"},
		{"m=video\nb=RR:(1..)", "sdp.video.b-rr"},
		{"m=video\nb=RR:(1..) [optional]", ""},
		{"m=audio\nb=RS:1 [optional]", "sdp.audio.b-rs"},
		{"m=audio\na=rtpmap:(pt) AMR/8000\na=fmtp:(pt) max-red=0", "sdp.audio.rtpmap.amr-8000"},
		{"m=audio\na=rtpmap:(pt) (AMR/8000|AMR-WB/16000)", ""},

		// The second AMR-WB payload type is the one that fits.
		{"m=audio\na=rtpmap:(pt) AMR-WB/16000\na=fmtp:(pt) mode-change-capability=2; max-red=(0..220); mode-set=(absent)", ""},
		{"m=audio\na=rtpmap:(pt) AMR-WB/16000\na=fmtp:(pt) mode-change-capability=2; mode-set=(absent); max-red=(0..219)",
			"sdp.audio.fmtp.amr-wb-16000.max-red"},
		{"m=audio\na=rtpmap:(pt) telephone-event/(number)\na=fmtp:(pt)", "sdp.audio.fmtp.telephone-event-number"},
		{"m=audio\na=des:qos (optional|mandatory) remote send\na=curr:qos local sendrecv", ""},
		{"m=audio\na=curr:qos remote sendrecv", "sdp.audio.curr-qos-remote"},
		{"m=audio\na=curr:qos local none\na=curr:qos local sendrecv", ""},
		{"m=audio\na=(sendonly|inactive)\nm=video\na=sendrecv", ""},
		{"a=sendrecv", "sdp.media.direction"},
		{"m=audio\na=tcap [absent]\nm=video\na=tcap [absent]", "sdp.video.tcap"},
		{"m=audio\na=inactive [absent]\nm=video\na=sendonly [absent]", ""},
		{"m=audio\na=sendonly [absent]", "sdp.audio.direction"},
		{"m=video 0 (any) [absent]", ""},
		{"m=audio\nb=RR [absent]", "sdp.audio.b-rr"},
		{"m=video (port) RTP/AVPF (fmt) [if no]\nb=RR:1", ""},
	} {
		got := failures(sdpTable(t, Blank, c.rows, false).Check(description(t, offer), testScope{}, false, nil))
		if got != c.want {
			t.Errorf("%q failed %q, want %q", c.rows, got, c.want)
		}
	}
}

func answering(t testing.TB) Negotiation {
	t.Helper()
	return Negotiation{Theirs: description(t, offer), Answering: true, Port: func(i int) (uint16, error) { return uint16(6000 + 2*i), nil }}
}

func wantBuilt(t *testing.T, table *SDP, n Negotiation, want string) {
	t.Helper()
	built, err := table.Build(n, testScope{})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(crlf(want)), string(built.Bytes)); diff != "" {
		t.Error(diff)
	}
}

const answerRows = `
	v=0
	o=- 1 (sess-version) IN (addrtype) (ss-address)
	b=AS:(sum)
	m=video (port) (profile) (fmt)
	b=AS:(copy)
	b=RR:(copy)
	a=acfg:(acfg)
	a=rtpmap:(pt) H264/90000
	a=fmtp:(pt) (h264-answer)
	m=audio (port) RTP/AVP (fmt)
	b=AS:37
	a=acfg:(acfg)
	a=rtpmap:(pt) (AMR/8000|AMR-WB/16000)/1
	a=fmtp:(pt) max-red=220
	a=rtpmap:(pt) telephone-event/8000
	a=fmtp:(pt) 0-15`

func TestAnswerFollowsTheOffer(t *testing.T) {
	const want = `
v=0
o=- 1 1111111111 IN IP6 2001:db8::1
b=AS:352
m=audio 6000 RTP/AVP 100
b=AS:37
a=rtpmap:100 AMR-WB/16000/1
a=fmtp:100 max-red=220
a=recvonly
m=video 6002 RTP/AVPF 110
b=AS:315
a=acfg:1 t=1
a=rtpmap:110 H264/90000
a=fmtp:110 profile-level-id=42e00c; sprop-parameter-sets=` + h264.ParameterSets + `
m=text 0 RTP/AVP 111
`
	n := answering(t)
	wantBuilt(t, sdpTable(t, Blank, answerRows, true), n, want)

	// RFC 4867 8.3.1: the framing and the mode set of the chosen payload type come back unchanged.
	n.OctetAlign = true
	aligned := strings.NewReplacer("100 max-red=220", "101 max-red=220; octet-align=1; mode-set=0,1", "AVP 100", "AVP 101", "rtpmap:100", "rtpmap:101")
	wantBuilt(t, sdpTable(t, Blank, answerRows, true), n, aligned.Replace(want))
}

func TestAnswerBasedOnTheOffer(t *testing.T) {
	wantBuilt(t, sdpTable(t, Offer, "m=*\na=curr:qos local none", true), answering(t), `
v=0
o=- 1111111111 1111111111 IN IP6 2001:db8::1
s=a call
b=AS:400
t=0 0
m=audio 6000 RTP/AVP 100 102
c=IN IP6 2001:db8::1
b=AS:49
b=RS:0
b=RR:2000
a=rtpmap:100 AMR-WB/16000
a=fmtp:100 max-red=220;Mode-Change-Capability=2
a=rtpmap:102 telephone-event/16000
a=des:qos optional local recv
a=curr:qos remote sendrecv
a=recvonly
a=curr:qos local none
m=video 6002 RTP/AVPF 110
c=IN IP6 2001:db8::1
b=AS:315
a=rtpmap:110 H264/90000
a=fmtp:110 profile-level-id=42e00c; sprop-parameter-sets=`+h264.ParameterSets+`
a=acfg:1 t=1
m=text 0 RTP/AVP 111
c=IN IP6 2001:db8::1
`)
}

// RFC 3264 8: the version rises by one exactly when something else changes.
func TestVersionFollowsChange(t *testing.T) {
	const last = "v=0\no=- 1 99 IN IP6 2001:db8::1\nm=audio 6000 RTP/AVP 0\na=sendrecv\nm=video 0 RTP/AVP 96\n"
	n := Negotiation{Last: description(t, last)}
	wantBuilt(t, sdpTable(t, LastSDP, "a=sendrecv", true), n, last)
	wantBuilt(t, sdpTable(t, LastSDP, "a=sendonly", true), n, strings.NewReplacer("99", "100", "sendrecv", "sendonly").Replace(last))
}

func TestUnbuildableSDP(t *testing.T) {
	for _, c := range []struct {
		base       Base
		rows, want string
	}{
		{Blank, "m=audio (port) RTP/AVP (fmt)\na=rtpmap:(pt) EVS/16000", "the UE offered no EVS/16000"},
		{Blank, "m=image (port) udptl t38", "the UE's offer has no image stream"},
		{Blank, "m=audio\nb=AS:1", "the description has no audio stream"},
		{LastSDP, "a=sendonly", "the SS has sent no SDP"},
	} {
		if _, err := sdpTable(t, c.base, c.rows, true).Build(answering(t), testScope{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.rows, err, c.want)
		}
	}
}

func FuzzSDPTable(f *testing.F) {
	f.Add(answerRows, offer)
	f.Add("m=*\na=(sendonly|inactive)\nm=audio [absent]\nb=AS:(as step 1)", offer)
	f.Fuzz(func(t *testing.T, rows, body string) {
		n := answering(t)
		if theirs, err := sdp.Parse([]byte(body)); err == nil {
			n.Theirs, n.Last = theirs, theirs
		}
		for _, sent := range []bool{false, true} {
			reader := SDPReader{Origin: Origin{Words: testWords, Sent: sent}}
			var all []*SDPRow
			for line := range strings.Lines(rows) {
				more, _ := reader.Read(line, finding.Position{})
				all = append(all, more...)
			}
			for _, base := range []Base{Blank, LastSDP, Offer, Negotiated} {
				if table := NewSDP(base, all); sent {
					_, _ = table.Build(n, testScope{})
				} else {
					table.Check(n.Theirs, testScope{}, true, nil)
				}
			}
		}
	})
}

// RFC 4566 6: a direction may stand at session level.
func TestADirectionAheadOfTheStreamsIsSent(t *testing.T) {
	rows := sdpTable(t, Blank, "v=0\nt=0 0\na=sendonly\nm=audio 9 RTP/AVP 0", true)
	wantBuilt(t, rows, Negotiation{}, "v=0\nt=0 0\na=sendonly\nm=audio 9 RTP/AVP 0\n")
}

// RFC 5761 5.1.1: an answer with a=rtcp-mux agrees to take RTCP on the RTP port.
func TestAMirroredOfferPromisesNothingThatTheSSLacks(t *testing.T) {
	n := answering(t)
	n.Theirs = description(t, "v=0\nm=audio 4000 RTP/AVP 99\na=rtpmap:99 AMR/8000\na=rtcp-mux\na=3ge2ae:requested\na=ptime:20\n")
	wantBuilt(t, sdpTable(t, Offer, "", true), n, "v=0\nm=audio 6000 RTP/AVP 99\na=rtpmap:99 AMR/8000\na=ptime:20\n")
}

// RFC 3264 8.1: a new stream may take a new m= line, and leave the removed one where it is.
func TestRowsAreAboutTheStreamInUse(t *testing.T) {
	n := answering(t)
	n.Theirs = description(t, "v=0\nm=video 0 RTP/AVPF 98\nm=video 4002 RTP/AVPF 99\na=rtpmap:99 H264/90000\n")
	const rows = "v=0\nm=video (port) RTP/AVPF (fmt)\na=rtpmap:(pt) H264/90000"
	if got := failures(sdpTable(t, Blank, rows, false).Check(n.Theirs, testScope{}, false, nil)); got != "" {
		t.Errorf("failed %s", got)
	}
	const answer = "v=0\nm=video 0 RTP/AVPF 98\nm=video 6002 RTP/AVPF 99\n"
	wantBuilt(t, sdpTable(t, Blank, rows, true), n, answer+"a=rtpmap:99 H264/90000\n")
	wantBuilt(t, sdpTable(t, Offer, "m=video\nb=AS:315", true), n, answer+"b=AS:315\na=rtpmap:99 H264/90000\n")
}
