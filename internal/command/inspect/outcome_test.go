package inspect_test

import (
	"bytes"
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var (
	alice = netip.MustParseAddrPort("192.0.2.1:5060")
	bob   = netip.MustParseAddrPort("192.0.2.2:5060")
)

// script writes the messages of one Call-ID from Alice to Bob by hand, a second apart.
type script struct {
	packets []network.Packet
	cseq    int
	method  string
	toTag   string
}

func (s *script) send(from, to netip.AddrPort, start, branch, toTag, cseq string, more []string) *script {
	text := fmt.Sprintf("%s\nVia: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK%s\nMax-Forwards: 70\nFrom: \"Alice\" <sip:+15550100@example.org>;tag=a\n"+
		"To: <sip:bob@example.org>%s\nCall-ID: scripted\nCSeq: %s\nContact: <sip:%s>\n", start, branch, toTag, cseq, from.Addr())
	body := ""
	for _, extra := range more {
		if strings.HasPrefix(extra, "v=0") {
			body, extra = strings.ReplaceAll(extra, "\n", "\r\n"), "Content-Type: application/sdp"
		}
		text += extra + "\n"
	}
	payload := strings.ReplaceAll(text, "\n", "\r\n") + fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body)
	s.packets = append(s.packets, network.Packet{At: s.now(), Transport: network.UDP, From: from, To: to, Payload: []byte(payload)})
	return s
}

func (s *script) now() time.Duration {
	if len(s.packets) == 0 {
		return 0
	}
	return s.packets[len(s.packets)-1].At + time.Second
}

func (s *script) request(method string, more ...string) *script {
	uri, toTag, branch := "sip:bob@example.org", s.toTag, ""
	if s.toTag != "" {
		uri, branch = "sip:192.0.2.2", method
	}
	if method != "ACK" && method != "CANCEL" {
		s.cseq, s.method, branch = s.cseq+1, method, ""
	}
	return s.send(alice, bob, method+" "+uri+" SIP/2.0", fmt.Sprint(s.cseq, branch), toTag, fmt.Sprint(s.cseq, " ", method), more)
}

func (s *script) response(status string, more ...string) *script {
	if s.method == "INVITE" && status[0] == '2' {
		s.toTag = ";tag=b"
	}
	return s.send(bob, alice, "SIP/2.0 "+status, fmt.Sprint(s.cseq), ";tag=b", fmt.Sprint(s.cseq, " ", s.method), more)
}

func (s *script) repeat(n int) *script {
	for range n {
		again := s.packets[len(s.packets)-1]
		again.At = s.now()
		s.packets = append(s.packets, again)
	}
	return s
}

// speech adds four seconds of G.711 on each way, given as source and destination.
func (s *script) speech(ways ...[2]string) *script {
	start := s.now() - 990*time.Millisecond
	for n := range 200 {
		for ssrc, way := range ways {
			header := []byte{0x80, 0, 0, byte(n), 0, 0, byte(n * 160 >> 8), byte(n * 160), 0, 0, 0, byte(ssrc + 1)}
			s.packets = append(s.packets, network.Packet{
				At: start + time.Duration(n)*20*time.Millisecond, Transport: network.UDP,
				From: netip.MustParseAddrPort(way[0]), To: netip.MustParseAddrPort(way[1]), Payload: append(header, make([]byte, 160)...),
			})
		}
	}
	return s
}

func description(host, media string) string {
	return fmt.Sprintf("v=0\no=- 1 1 IN IP4 %[1]s\ns=-\nc=IN IP4 %[1]s\nt=0 0\nm=audio %s\n", host, media)
}

var (
	offer, answer  = description("192.0.2.1", "4000 RTP/AVP 0"), description("192.0.2.2", "5000 RTP/AVP 0")
	toBob, toAlice = [2]string{"192.0.2.1:4000", "192.0.2.2:5000"}, [2]string{"192.0.2.2:5000", "192.0.2.1:4000"}
)

func invite() *script { return new(script).request("INVITE", offer) }

func established() *script { return invite().response("200 OK", answer).request("ACK") }

func (s *script) hangUp(more ...string) *script { return s.request("BYE", more...).response("200 OK") }

func TestOutcomes(t *testing.T) {
	const (
		challenge   = `WWW-Authenticate: Digest realm="r", nonce="n"`
		credentials = `Authorization: Digest username="a", realm="r", nonce="n", uri="sip:r", response="0123"`
		qos         = "a=curr:qos local %s\na=curr:qos remote %s\na=des:qos mandatory local sendrecv\na=des:qos mandatory remote sendrecv\n"
	)
	challenged := func() *script { return new(script).request("REGISTER").response("401 Unauthorized", challenge) }
	reserving := func() *script {
		return new(script).request("INVITE", "Supported: 100rel, precondition", offer+fmt.Sprintf(qos, "sendrecv", "none")).
			response("183 Session Progress", "Require: 100rel, precondition", "RSeq: 1", answer+fmt.Sprintf(qos, "none", "sendrecv"))
	}
	for name, c := range map[string]struct {
		*script
		outcome trace.CallOutcome
		cause   trace.Cause
		text    string
	}{
		"a call":              {established().speech(toBob, toAlice).hangUp(), trace.Answered, "", "answered 6.0 PCMU"},
		"with no end":         {established(), trace.Answered, "", "answered 1.0+ PCMU"},
		"dropped":             {established().hangUp("Reason: SIP;cause=503"), trace.Answered, "", "BYE from 192.0.2.1, in step 4 Reason: SIP;cause=503"},
		"a refused re-INVITE": {established().request("INVITE", offer).response("488 No").request("ACK"), trace.Answered, "", "488 No (re-INVITE)"},
		"joined late":         {&script{packets: established().hangUp().packets[3:]}, trace.Answered, "", ""},
		"one way":             {established().speech(toBob).hangUp(), trace.Failed, trace.OneWayMedia, "200 RTP packets of audio from 192.0.2.1 and 0 from 192.0.2.2"},
		"no ACK":              {invite().response("200 OK", answer).repeat(6), trace.Failed, trace.NoAck, "sent the 2xx of step 2 7 times"},
		"no stream":           {invite().response("200 OK", description("192.0.2.2", "0 RTP/AVP 8")).request("ACK").hangUp(), trace.Failed, trace.NoCommonCodec, ""},
		"busy":                {invite().response("486 Busy Here", "Reason: Q.850;cause=17"), trace.Failed, "", "486 Busy Here from 192.0.2.2"},
		"moved":               {invite().response("302 Moved"), trace.Redirected, "", ""},
		"ringing":             {invite().response("180 Ringing"), trace.Incomplete, "", ""},
		"just sent":           {invite(), trace.Incomplete, "", ""},
		"silence":             {invite().repeat(6), trace.Failed, trace.NoResponse, "to 192.0.2.2 7 times"},
		"timeout":             {invite().response("408 Request Timeout"), trace.Failed, trace.NoResponse, ""},
		"cancelled":           {invite().response("180 Ringing").request("CANCEL").response("487 Terminated"), trace.Cancelled, "", "CANCEL from 192.0.2.1"},
		"no bearer":           {reserving().response("580 Precondition Failure"), trace.Failed, trace.PreconditionsUnmet, "no SDP from 192.0.2.2 reports"},
		"gave up on a bearer": {reserving().request("CANCEL").response("487 Terminated"), trace.Cancelled, trace.PreconditionsUnmet, ""},
		"busy, QoS pending":   {reserving().response("486 Busy Here"), trace.Failed, "", ""},
		"other codecs":        {invite().response("488 No", description("192.0.2.2", "0 RTP/AVP 8")), trace.Failed, trace.NoCommonCodec, "the offer has PCMU, and the response lists PCMA"},
		"warning 305":         {invite().response("606 No", `Warning: 305 b "Incompatible media format"`), trace.Failed, trace.NoCommonCodec, ""},
		"warning 302":         {invite().response("488 No", `Warning: 302 b "SRTP only"`), trace.Failed, trace.OfferRefused, ""},
		"a bare 488":          {invite().response("488 No"), trace.Failed, trace.OfferRefused, "the usual reason is no common codec"},
		"registered":          {challenged().request("REGISTER", credentials).response("200 OK"), trace.Registered, "", ""},
		"refresh under way":   {challenged().request("REGISTER", credentials).response("200 OK").request("REGISTER"), trace.Registered, "", ""},
		"deregistered":        {new(script).request("REGISTER", "Expires: 0").response("200 OK"), trace.Deregistered, "", ""},
		"challenged":          {challenged(), trace.Challenged, "", ""},
		"forbidden":           {challenged().request("REGISTER", credentials).response("403 Forbidden"), trace.Failed, trace.CredentialsRefused, ""},
		"challenged again":    {challenged().request("REGISTER", credentials).response("401 No", challenge), trace.Failed, trace.CredentialsRefused, ""},
		"stale":               {challenged().request("REGISTER", credentials).response("401 No", challenge+", stale=true"), trace.Challenged, "", ""},
		"unknown user":        {new(script).request("REGISTER").response("403 Forbidden"), trace.Failed, "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			file := read(t, written(t, c.packets))
			o := file.Calls[0].Overview
			expect(t, "outcome", o.Outcome, c.outcome)
			expect(t, "cause", cmp.Or(o.Ending, &trace.Ending{}).Cause, c.cause)
			expectText(t, shown(file), c.text)
		})
	}
}

func TestCallsArePickedByNumberCallIDOrParty(t *testing.T) {
	second := replaced(replaced(invite().packets, "scripted", "another@host"), "bob@", "carol@")
	second[0].To = netip.MustParseAddrPort("192.0.2.20:5060")
	data := written(t, append(second, invite().packets...))
	for word, want := range map[string][]int{
		"1": {1}, "2": {2}, "scripted": {2}, "another": {1}, "carol": {1}, "sip:bob@example.org": {2}, "192.0.2.2": {2},
		"alice": {1, 2}, "555-0100": {1, 2}, "3": nil, "dave": nil,
	} {
		file, err := inspect.Read("f", bytes.NewReader(data), inspect.Options{Calls: []string{word}})
		var numbers []int
		for _, call := range file.Calls {
			numbers = append(numbers, call.Overview.Number)
		}
		if expect(t, word, numbers, want); (err != nil) != (want == nil) {
			t.Errorf("%s: %v", word, err)
		}
	}
}

func TestNoFloodHidesALoneCall(t *testing.T) {
	packets := repeated(new(script).request("OPTIONS").response("404 Not Found").packets, 200, time.Minute)
	for _, p := range established().hangUp().packets {
		p.At += 200 * time.Minute
		packets = append(packets, p)
	}
	text := shown(read(t, written(t, packets)))
	expectText(t, text, "200 failed, 1 answered", "f/call-201 INVITE")
	expect(t, "ladders", strings.Count(text, ", Call-ID "), report.MaxLadders)
}

func TestMediaBehindNATs(t *testing.T) {
	private, alsoPrivate := description("10.0.0.1", "4000 RTP/AVP 0"), description("10.0.0.2", "5000 RTP/AVP 0")
	for name, c := range map[string]struct {
		offer, answer string
		ways          [][2]string
		note          string
	}{
		"another port":    {private, answer, [][2]string{{"192.0.2.1:61000", toBob[1]}, {toBob[1], "192.0.2.1:61000"}}, "200 packets went to 192.0.2.1:61000"},
		"another address": {private, answer, [][2]string{{"198.51.100.7:9000", toBob[1]}, {toBob[1], "198.51.100.7:9000"}}, "200 packets went to 198.51.100.7:9000"},
		"both ends":       {private, alsoPrivate, [][2]string{{"192.0.2.1:61000", toBob[1]}, {toBob[1], "192.0.2.1:61000"}}, "a NAT moved the media of 192.0.2.2"},
		"not followed":    {private, answer, [][2]string{{"192.0.2.1:61000", toBob[1]}, {toBob[1], "10.0.0.1:4000"}}, "192.0.2.1 seems to be behind a NAT and may hear nothing"},
	} {
		file := read(t, written(t, new(script).request("INVITE", c.offer).response("200 OK", c.answer).request("ACK").speech(c.ways...).hangUp().packets))
		rtp, _ := rtpCounts(file.Calls[0])
		expect(t, name, rtp, []int{200, 200})
		expectText(t, shown(file), c.note)
	}
	astray := read(t, written(t, established().speech(toBob, [2]string{toBob[1], "203.0.113.9:4000"}).hangUp().packets))
	expect(t, "RTP to a stranger", astray.Calls[0].Overview.Ending.Cause, trace.OneWayMedia)
}

func TestRTPWithoutSDPIsCounted(t *testing.T) {
	packets := slices.Delete(new(script).speech(toBob).packets, 50, 53)
	for i := range packets {
		packets[i].At += time.Second + time.Duration(i%2)*4*time.Millisecond
	}
	s := summarised(read(t, written(t, packets))).Streams[0]
	expect(t, "packets, lost and clock", []int{s.Packets, s.Lost, s.ClockRate}, []int{197, 3, 8000})
	if s.JitterMS < 3.9 || s.JitterMS > 4.1 { // every packet is 4 ms off its predecessor
		t.Errorf("jitter %v ms", s.JitterMS)
	}
}

func TestNoTimingIsJudgedAcrossAStepOfTheClock(t *testing.T) {
	packets := established().speech(toBob, toAlice).hangUp().packets
	for i := range packets {
		if packets[i].At += time.Hour; i > 100 && i < 300 {
			packets[i].At -= 30 * time.Minute
		} else if i >= 300 {
			packets[i].At -= 20 * time.Minute
		}
	}
	file := read(t, written(t, packets))
	expect(t, "findings", found(file), nil)
	expectText(t, shown(file), "time steps backwards once, first by 1799.980 s at frame 102", "the timing of its media was not judged")
}

func TestAnICMPErrorExplainsSilence(t *testing.T) {
	sent := invite().packets[0].Payload
	ip := func(protocol, from, to byte, payload []byte) []byte {
		size := 20 + len(payload)
		return append([]byte{0x45, 0, byte(size >> 8), byte(size), 0, 0, 0, 0, 64, protocol, 0, 0, 192, 0, 2, from, 192, 0, 2, to}, payload...)
	}
	datagram := ip(17, 1, 2, append([]byte{0x13, 0xc4, 0x13, 0xc4, byte((8 + len(sent)) >> 8), byte(8 + len(sent)), 0, 0}, sent...))
	for _, quoted := range []int{28, len(datagram)} {
		var file bytes.Buffer
		w := pcapgo.NewWriter(&file)
		_ = w.WriteFileHeader(1<<16, layers.LinkTypeRaw)
		for _, frame := range [][]byte{datagram, ip(1, 2, 1, append([]byte{3, 3, 0, 0, 0, 0, 0, 0}, datagram[:quoted]...))} {
			_ = w.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(1, 0), CaptureLength: len(frame), Length: len(frame)}, frame)
		}
		expectText(t, shown(read(t, file.Bytes())), "cause: no response", "to 192.0.2.2:5060, and ICMP reports that as unreachable", "1 SIP message;")
	}
}
