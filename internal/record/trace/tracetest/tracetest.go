// Package tracetest builds a small trace for the tests of what is drawn from one.
package tracetest

import (
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Hostile is text that would do harm wherever it did not stay text.
const Hostile = "</script><img src=x onerror=alert(1)>\x1b[2J\u009b\xff;#]]>"

// Answer is the index of the 200 OK among the entries of Hold.
const Answer = 4

// Hold is a call put on hold, in which the UE wrongly answers sendrecv and goes on sending.
// The seed changes its identifiers, counters and ports.
func Hold(seed int) *trace.Trace {
	wrongDirection := finding.Finding{
		Rule:    finding.Rule{ID: "offer-answer.direction", Level: finding.Shall, Basis: finding.Read, Source: "RFC 3264 6.1"},
		Message: "audio: the answer to a sendonly offer must be recvonly or inactive", Expected: "a=recvonly", Actual: "a=sendrecv",
		Line: 18, Text: "a=sendrecv", Side: finding.UE, Step: "3", Subject: "200 OK from the UE", Purpose: "TP1",
		At: finding.Position{File: "hold.yaml", Line: 3},
	}
	sendsOnHold := finding.Finding{
		Rule:    finding.Rule{ID: "media.direction", Level: finding.Shall, Basis: finding.Added, Source: "RFC 3264 5.1"},
		Message: fmt.Sprintf("audio: %d RTP packets on hold", 499+seed), Side: finding.UE, Step: "4",
	}
	offer := message(seed, "INVITE sip:ue@192.0.2.2:%d SIP/2.0", "INVITE", "sendonly")
	t := &trace.Trace{
		ID: "demo/hold", Title: "Call hold", Seed: uint64(seed), Start: time.Unix(1_700_000_000, 0).UTC(), Duration: 12600 * time.Millisecond,
		Parties: []trace.Party{trace.UE, trace.SS}, Preambles: []string{"C.2"}, Verdict: finding.Fail,
		Purposes: []trace.Purpose{{ID: "TP1", Text: "The UE accepts the hold", Verdict: finding.Fail}},
		Findings: []finding.Finding{wrongDirection, sendsOnHold}, Notes: []string{"ESP is not applied"},
		Entries: []trace.Entry{
			{Kind: trace.Action, Section: trace.Preamble, Step: "C.2/1", Label: "switch-on"},
			sent(0, trace.UE, "C.2/2", "REGISTER", message(seed+100, "REGISTER sip:192.0.2.1:%d SIP/2.0", "REGISTER", "")),
			sent(2000, trace.SS, "1", "INVITE", offer),
			sent(2500, trace.SS, "1", "INVITE", offer),
			sent(2505, trace.UE, "3", "200 OK (INVITE)", message(seed, "SIP/2.0 200 OK", "INVITE", "sendrecv")),
			{At: 2510 * time.Millisecond, Kind: trace.Watch, Section: trace.Body, Step: "4", Label: "media on hold", Lasts: 10 * time.Second},
			{At: 12510 * time.Millisecond, Kind: trace.Action, Section: trace.Body, Step: "5", Label: "hang-up"},
		},
		Flows: []trace.Flow{{
			Kind: sdp.Audio, From: trace.UE, To: trace.SS, Codec: sdp.AMRWB,
			Phases: []trace.Phase{
				{Name: trace.Active, Span: trace.Span{To: 2500 * time.Millisecond}, Packets: 125, RTCP: 1},
				{Name: trace.Held, Span: trace.Span{From: 2500 * time.Millisecond, To: 12500 * time.Millisecond}, Packets: 500, Lost: 2, Jitter: 1500 * time.Microsecond, RTCP: 2},
			},
			RTP: []trace.Span{{To: 12500 * time.Millisecond}}, RTCP: []time.Duration{time.Second, 6 * time.Second, 11 * time.Second},
		}},
	}
	t.Entries[1].Section = trace.Preamble
	t.Entries[2].SDP, t.Entries[2].Lost, t.Entries[3].Retransmission = trace.Offer, true, true
	t.Entries[Answer].SDP, t.Entries[Answer].Findings = trace.Answer, []finding.Finding{wrongDirection}
	for _, e := range t.Entries {
		if e.Kind == trace.Message {
			t.Packets = append(t.Packets, network.Packet{At: e.At, Transport: e.Transport, From: e.Source, To: e.Dest, Payload: e.Raw, Lost: e.Lost})
		}
	}
	return t
}

// Attacked is Hold with Hostile in every text that a peer or a case file supplies.
func Attacked() *trace.Trace {
	t := Hold(1)
	t.ID, t.Title, t.Notes[0], t.Purposes[0].Text, t.Preambles[0] = "../"+Hostile, Hostile, Hostile, Hostile, Hostile
	t.Flows[0].Codec = Hostile
	f := &t.Findings[0]
	f.Message, f.Expected, f.Actual, f.Text, f.Subject, f.Step, f.At.File = Hostile, Hostile, Hostile, Hostile, Hostile, Hostile, Hostile
	e := &t.Entries[Answer]
	e.Label, e.Step, e.Why, e.Findings = Hostile, Hostile, Hostile, t.Findings[:1]
	e.Raw = []byte(strings.NewReplacer("200 OK", "200 "+Hostile, "AMR-WB", Hostile).Replace(string(e.Raw)))
	return t
}

func sent(ms int, from trace.Party, step, label string, raw []byte) trace.Entry {
	e := trace.Entry{
		At: time.Duration(ms) * time.Millisecond, Kind: trace.Message, Section: trace.Body, Step: step, Label: label, Raw: raw, Transport: network.UDP,
		From: trace.UE, To: trace.SS, Source: netip.MustParseAddrPort("192.0.2.2:5060"), Dest: netip.MustParseAddrPort("192.0.2.1:5060"),
	}
	if from == trace.SS {
		e.From, e.To, e.Source, e.Dest = e.To, e.From, e.Dest, e.Source
	}
	return e
}

func message(seed int, startLine, method string, direction sdp.Direction) []byte {
	n := 5000 + seed*7919%40000
	body := ""
	if direction != "" {
		body = fmt.Sprintf("v=0\r\no=- %d %[1]d IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n"+
			"m=audio %[1]d RTP/AVP 97\r\nb=RR:2000\r\na=rtpmap:97 AMR-WB/16000/1\r\na=%s\r\nm=video 0 RTP/AVPF 99\r\n", n, direction)
	}
	head := strings.ReplaceAll(startLine+"\r\nVia: SIP/2.0/UDP 192.0.2.1:%d;branch=z9hG4bK%d\r\n"+
		"From: <sip:a@example.org>;tag=a%d\r\nTo: <sip:b@example.org>;tag=b%d\r\nCall-ID: call-%d\r\nCSeq: %d "+method, "%d", fmt.Sprint(n))
	return fmt.Appendf(nil, "%s\r\nContent-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s", head, len(body), body)
}
