package inspect_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const coreSize = 4

// throughCore puts four proxies, 10.0.0.1 to 10.0.0.4, between the sender of the first packet and its peer.
// Each may change what it passes on.
func throughCore(t *testing.T, packets []network.Packet, change func(proxy int, m *sip.Builder)) (hops []network.Packet) {
	t.Helper()
	for _, p := range packets {
		way := []netip.AddrPort{alice}
		for n := range coreSize {
			way = append(way, netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, 0, 0, byte(n + 1)}), 5060))
		}
		if way = append(way, bob); p.From.Addr() != packets[0].From.Addr() {
			slices.Reverse(way)
		}
		m, err := sip.Parse(p.Payload)
		if err != nil {
			t.Fatal(err)
		}
		branch := m.TopVia().Branch()
		for hop := range coreSize + 1 {
			b := sip.Edit(m)
			if hop > 0 {
				change(int(way[hop].Addr().As4()[3]), b)
				m, _ = b.Message()
				b = sip.Edit(m)
			}
			vias := way[1 : hop+1]
			if !m.IsRequest() {
				vias = slices.Clone(way[hop+1 : coreSize+1])
				slices.Reverse(vias)
			}
			for _, proxy := range vias {
				b.Prepend("Via", fmt.Sprintf("SIP/2.0/UDP %s;branch=%s.%s", proxy, branch, proxy.Addr()))
			}
			hops = append(hops, network.Packet{At: p.At + time.Duration(hop)*time.Microsecond, Transport: network.UDP, From: way[hop], To: way[hop+1], Payload: b.Bytes()})
		}
	}
	return hops
}

func TestACallThroughACoreIsReadable(t *testing.T) {
	packets := signalling(played(t, "8.29"))
	call := slices.IndexFunc(packets, func(p network.Packet) bool { return bytes.HasPrefix(p.Payload, []byte("INVITE")) })
	file := read(t, written(t, throughCore(t, packets[call:], func(proxy int, m *sip.Builder) {
		if proxy == 2 && strings.HasPrefix(m.StartLine, "INVITE") {
			m.Add("P-Charging-Vector", "icid-value=1").Remove("Supported").Add("Supported", "100rel, precondition, timer, path")
		}
	})))
	expect(t, "findings", found(file), nil)
	text, everyHop := shown(file), report.Text{AllHops: true}.File(file)
	expectText(t, text, "192.0.2.1 4 proxies 192.0.2.2", "10.0.0.1 nothing 10.0.0.2 INVITE: added P-Charging-Vector; changed Supported")
	arrows := func(text string) int { return strings.Count(text, ">│") + strings.Count(text, "│<") }
	expect(t, "arrows", []int{arrows(text), arrows(everyHop)}, []int{2 * len(packets[call:]), 5 * len(packets[call:])})
	if lines := strings.Count(text, "\n"); lines >= 150 {
		t.Errorf("%d lines", lines)
	}
	for columns, text := range map[int]string{132: text + everyHop, 100: report.Text{Width: 100, AllHops: true}.File(file)} {
		for line := range strings.Lines(text) {
			if utf8.RuneCountInString(line) > columns+1 {
				t.Fatalf("wider than %d columns:\n%s", columns, line)
			}
		}
	}
}

func TestOneDefectIsOneFindingAtTheHopThatMadeIt(t *testing.T) {
	packets := new(script).request("INVITE", offer, "Expires: soon").response("200 OK", answer).request("ACK").hangUp().packets
	data := written(t, throughCore(t, packets, func(proxy int, m *sip.Builder) {
		if proxy == 3 && !strings.HasPrefix(m.StartLine, "SIP") {
			m.Add("P-Asserted-Identity", "<sip:a@<null>>")
		}
	}))
	var got []string
	for _, f := range summarised(read(t, data)).Findings {
		got = append(got, fmt.Sprint(f.Subject, ": ", f.MessageText, " x", f.Count))
	}
	expect(t, "findings", got, []string{
		"INVITE from 192.0.2.1 in frame 1: Expires: soon x5",
		"INVITE from 10.0.0.3 in frame 4: P-Asserted-Identity: <sip:a@<null>> x6",
	})
	expectText(t, shown(read(t, data)), "INVITE from 10.0.0.3 to 10.0.0.4", "in frame 4, seen 6 times")

	waived, _ := inspect.Read("f", bytes.NewReader(data), inspect.Options{Waive: []string{"syntax.header"}})
	expect(t, "verdict with a waiver", verdictOf(waived), finding.Pass)
	expectText(t, shown(waived), "WAIVED syntax.header fired 11 times")
}

func TestAFailureIsTracedToTheHopThatMadeIt(t *testing.T) {
	packets := throughCore(t, invite().response("503 Service Unavailable").packets, func(int, *sip.Builder) {})
	for want, packets := range map[string][]network.Packet{
		"503 Service Unavailable from 192.0.2.2": packets,
		"503 Service Unavailable from 10.0.0.3":  slices.Concat(packets[:3], packets[7:]),
	} {
		expectText(t, shown(read(t, written(t, packets))), want)
	}
	unheard := (&script{packets: slices.Clone(packets[:4])}).repeat(6).packets
	for _, p := range replaced(packets[7:], "503 Service Unavailable", "408 Request Timeout") {
		p.At += 32 * time.Second
		unheard = append(unheard, p)
	}
	expect(t, "ending", read(t, written(t, unheard)).Calls[0].Overview.Ending, &trace.Ending{
		Status: 408, Message: "408 Request Timeout", Step: "11", By: "10.0.0.3", Cause: trace.NoResponse,
		Evidence: "10.0.0.3 sent the INVITE of step 4 to 10.0.0.4 7 times, and no response is in the file",
	})
}

func TestTheLogOfAProxyHasThreeParties(t *testing.T) {
	var log strings.Builder
	for _, p := range proxied(t, signalling(played(t, "H.17.1")), alice, netip.MustParseAddrPort("10.0.0.1:5060"), bob) {
		log.WriteString(logForms["syslog"](string(p.Payload)))
	}
	file := read(t, []byte(log.String()))
	expect(t, "findings", found(file), nil)
	expect(t, "parties", lastCall(file).Parties, []trace.Party{"A", "B", "C"})
}
