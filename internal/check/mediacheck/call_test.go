package mediacheck_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// message builds one from "A|B, method or status, CSeq number, CSeq method, B's tag or -, and any direction".
// A is the caller, and the SDP has the direction.
func message(t *testing.T, line string) (*sip.Message, rules.End) {
	t.Helper()
	word := append(strings.Fields(line), "")
	from, isRequest := rules.End(word[0][0]-'A'), word[1][0] > '9'
	first, tags := "SIP/2.0 "+word[1]+" Reason", [2]string{";tag=a", strings.TrimSuffix(";tag="+word[4], ";tag=-")}
	if isRequest {
		first = word[1] + " sip:peer@example.org SIP/2.0"
	}
	if isRequest == (from == rules.B) {
		tags[0], tags[1] = tags[1], tags[0]
	}
	body := ""
	if word[5] != "" {
		body = fmt.Sprintf("v=0\r\no=- 1 %s IN IP4 192.0.2.%d\r\ns=-\r\nc=IN IP4 192.0.2.%[2]d\r\nt=0 0\r\nm=audio 4000 RTP/AVP 0\r\na=%s\r\n", word[2], from+1, word[5])
	}
	m, err := sip.Parse(fmt.Appendf(nil, "%s\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK%s%s\r\nFrom: <sip:x@h>%s\r\nTo: <sip:y@h>%s\r\nCall-ID: c\r\n"+
		"CSeq: %[2]s %[3]s\r\nContent-Type: application/sdp\r\nContent-Length: %[6]d\r\n\r\n%s", first, word[2], word[3], tags[0], tags[1], len(body), body))
	if err != nil {
		t.Fatal(err)
	}
	return m, from
}

func TestCallFollowsTheSignalling(t *testing.T) {
	const invite, answer, ack = "A INVITE 1 INVITE - sendrecv", "B 200 1 INVITE b sendrecv", "A ACK 1 ACK b"
	for _, tc := range []struct {
		name     string
		messages []string
		want     string // the state and A's direction
		silent   bool   // 10 s without RTP then fail A
	}{
		{"trying", []string{invite, "B 100 1 INVITE -"}, "calling", false},
		{"ringing", []string{invite, "B 180 1 INVITE b"}, "early", false},
		{"answered", []string{invite, answer, ack}, "confirmed sendrecv", true},
		{"refused", []string{invite, "B 486 1 INVITE b"}, "ended", false},
		{"held", []string{invite, answer, ack, "B INVITE 7 INVITE b sendonly", "A 200 7 INVITE b recvonly"}, "confirmed recvonly", false},
		{"an offer is out", []string{invite, answer, ack, "A INVITE 2 INVITE b sendonly"}, "confirmed sendrecv", false},
		{"it is refused", []string{invite, answer, ack, "A INVITE 2 INVITE b sendonly", "B 488 2 INVITE b"}, "confirmed sendrecv", true},
		{"a 2xx crosses the CANCEL", []string{invite, "A CANCEL 1 CANCEL -", answer, ack}, "confirmed sendrecv", true},
		{"released", []string{invite, answer, ack, "B BYE 7 BYE b"}, "ended sendrecv", false},
		{"BYE in the only early dialog", []string{invite, "B 180 1 INVITE b", "A BYE 2 BYE b"}, "ended", false},
		{"BYE in one of two", []string{invite, "B 180 1 INVITE x", "B 180 1 INVITE b", "A BYE 2 BYE x", answer, ack}, "confirmed sendrecv", true},
		{"a second 2xx", []string{invite, answer, ack, "B 200 1 INVITE x inactive", "A ACK 1 ACK x", "A BYE 2 BYE x"}, "confirmed sendrecv", true},
	} {
		judge := mediacheck.New(mediacheck.Options{Parties: [2]trace.Party{trace.UE, trace.SS}, Judged: [2]bool{true, false}})
		for _, judge := range []*mediacheck.Judge{judge, nil} {
			c, exchange := mediacheck.NewCall(judge), rules.NewExchange(rules.Options{})
			for _, line := range tc.messages {
				m, from := message(t, line)
				c.Observe(0, m, from, exchange.Observe(m, from, network.UDP), "1")
			}
			got := c.State()
			for _, s := range c.Streams() {
				got += " " + string(s.Direction)
			}
			findings := text(c.End(10 * time.Second).Findings)
			if got != tc.want || strings.Contains(findings, "media.rtp-missing") != (tc.silent && judge != nil) {
				t.Errorf("%s: %s, want %s\n%s", tc.name, got, tc.want, findings)
			}
		}
	}
}
