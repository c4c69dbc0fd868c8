package inspect_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/scenarios"
)

// played returns the packets of a case that passes, with each SIP message in one piece.
func played(t testing.TB, name string) []network.Packet {
	t.Helper()
	plan, err := runner.Load(runner.NewLibrary(scenarios.Files()), name, false)
	if err != nil {
		t.Fatal(err)
	}
	run, err := runner.Run(t.Context(), runner.Job{Plan: plan, Config: config.Default(), Seed: 1, KeepPackets: true})
	if err != nil {
		t.Fatal(err)
	}
	var packets []network.Packet
	if _, err := capture.Read(bytes.NewReader(written(t, run.Packets)), func(it capture.Item) {
		it.Payload = bytes.Clone(it.Payload)
		packets = append(packets, it.Packet)
	}); err != nil {
		t.Fatal(err)
	}
	return packets
}

func written(t testing.TB, packets []network.Packet) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := capture.Write(&file, time.Unix(1_700_000_000, 0), packets); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func read(t testing.TB, data []byte) report.File {
	t.Helper()
	file, err := inspect.Read("f", bytes.NewReader(data), inspect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// summarised is the file as --json has it.
func summarised(file report.File) report.InspectedFile {
	summary := report.NewFileSummary(file)
	for _, t := range file.Calls {
		call := report.NewInspectedCall(t)
		summary.Calls, summary.Findings = append(summary.Calls, call), append(summary.Findings, call.Findings...)
	}
	return summary
}

// found lists the findings as "rule: line".
func found(file report.File) (all []string) {
	for _, f := range summarised(file).Findings {
		all = append(all, f.Rule+": "+f.MessageText)
	}
	return all
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func isSIP(p network.Packet) bool { return p.Payload[0] < 0x80 }

// signalling returns the SIP messages as datagrams, with the Via to match.
func signalling(packets []network.Packet) (messages []network.Packet) {
	for _, p := range packets {
		if isSIP(p) {
			p.Transport, p.Payload = network.UDP, bytes.ReplaceAll(p.Payload, []byte("SIP/2.0/TCP"), []byte("SIP/2.0/UDP"))
			messages = append(messages, p)
		}
	}
	return messages
}

func replaced(packets []network.Packet, old, changed string) []network.Packet {
	packets = slices.Clone(packets)
	for i, p := range packets {
		packets[i].Payload = bytes.ReplaceAll(p.Payload, []byte(old), []byte(changed))
	}
	return packets
}

func lastCall(file report.File) *trace.Trace { return file.Calls[len(file.Calls)-1] }

func TestACallIsSummarisedByHoldPhase(t *testing.T) {
	packets := played(t, "8.29")
	file := read(t, written(t, packets))
	expect(t, "findings", found(file), nil)
	expect(t, "notes", file.Notes, nil)
	expect(t, "messages", file.Messages, len(signalling(packets)))
	expect(t, "Call-IDs", len(file.Calls), 3)
	var phases []string
	for _, p := range lastCall(file).Flows[0].Phases[1:] {
		phases = append(phases, fmt.Sprintf("%s rtp=%v", p.Name, p.Packets > 0))
	}
	expect(t, "the UE's audio", phases, []string{"active rtp=true", "held rtp=false", "resumed rtp=true"})
}

func TestACaptureWithoutSIPIsInconclusive(t *testing.T) {
	media := slices.DeleteFunc(played(t, "C.11a"), isSIP)
	for _, packets := range [][]network.Packet{nil, media} {
		expect(t, "verdict", summarised(read(t, written(t, packets))).Verdict, finding.Inconclusive)
	}
}

func TestAWrongAnswerIsFoundFromMidCall(t *testing.T) {
	packets := replaced(signalling(played(t, "8.29")), "a=recvonly", "a=sendrecv")
	hold := slices.IndexFunc(packets, func(p network.Packet) bool { return bytes.Contains(p.Payload, []byte("a=sendonly")) })
	got := found(read(t, written(t, packets[hold:])))
	expect(t, "findings", got, []string{"offer-answer.direction: a=sendrecv", "offer-answer.direction: a=sendrecv"})
}

func TestACallThatLacksNothingIsJudgedByEveryRule(t *testing.T) {
	packets := signalling(played(t, "8.29"))
	at := func(start string) int {
		return slices.IndexFunc(packets, func(p network.Packet) bool { return bytes.HasPrefix(p.Payload, []byte(start)) })
	}
	ringing := packets[at("SIP/2.0 180")]
	packets = slices.Delete(packets, at("SIP/2.0 180"), at("SIP/2.0 180")+1)
	packets = slices.Insert(packets, at("UPDATE"), ringing)
	expect(t, "findings", found(read(t, written(t, packets))), []string{"precondition.alerting: SIP/2.0 180 Ringing"})
}

func TestRTCPThatStopsOnHoldIsAWarning(t *testing.T) {
	packets := played(t, "8.29")
	ue := packets[0].From.Addr()
	packets = slices.DeleteFunc(packets, func(p network.Packet) bool { return !isSIP(p) && p.From.Addr() == ue && p.To.Port()%2 == 1 })
	summary := summarised(read(t, written(t, packets)))
	if len(summary.Findings) == 0 || summary.Findings[0].Rule != "media.rtcp-missing" || summary.Findings[0].Fails {
		t.Errorf("got %+v", summary.Findings)
	}
}

func TestMissingAndSwappedMessagesDrawNoFinding(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"8.29", "H.17.1", "H.17.2", "C.11a", "C.47"} {
		all := signalling(played(t, name))
		clean := func(what string, packets []network.Packet) {
			if got := found(read(t, written(t, packets))); got != nil {
				t.Fatalf("%s, %s: %q", name, what, got)
			}
		}
		for from := range all {
			for _, to := range []int{from + 1, from + 2, from + 3, from + 4, len(all)} {
				clean(fmt.Sprint("without ", from, " to ", to), slices.Delete(slices.Clone(all), from, min(to, len(all))))
			}
			clean(fmt.Sprint("from ", from), all[from:])
			swapped := slices.Clone(all)
			next := min(from+1, len(all)-1)
			swapped[from], swapped[next] = swapped[next], swapped[from]
			clean(fmt.Sprint("swapped at ", from), swapped)
			clean("at random", slices.DeleteFunc(slices.Clone(all), func(network.Packet) bool { return random.IntN(5) == 0 }))
		}
	}
}

// proxied puts a proxy that adds its Via between the parties, and gives each of the three one address.
func proxied(t *testing.T, packets []network.Packet, ue, proxy, far netip.AddrPort) (hops []network.Packet) {
	t.Helper()
	for _, p := range packets {
		m, err := sip.Parse(p.Payload)
		if err != nil {
			t.Fatal(err)
		}
		from, to := ue, far
		if p.From.Addr() != packets[0].From.Addr() {
			from, to = far, ue
		}
		withVia := sip.Edit(m).Prepend("Via", "SIP/2.0/UDP "+proxy.String()+";branch="+m.TopVia().Branch()+"p").Bytes()
		first, second := p.Payload, withVia
		if !m.IsRequest() {
			first, second = second, first
		}
		hops = append(hops,
			network.Packet{At: p.At, Transport: network.UDP, From: from, To: proxy, Payload: first},
			network.Packet{At: p.At, Transport: network.UDP, From: proxy, To: to, Payload: second})
	}
	return hops
}

func TestEachHopHasItsOwnOfferAndAnswer(t *testing.T) {
	packets := signalling(played(t, "H.17.1"))
	for name, addrs := range map[string][3]string{
		"three hosts":       {"192.0.2.1:5060", "192.0.2.2:5060", "192.0.2.3:5060"},
		"one host":          {"127.0.0.1:5060", "127.0.0.1:5070", "127.0.0.1:5080"},
		"there and back in": {"192.0.2.1:5060", "192.0.2.2:5060", "192.0.2.1:5080"},
	} {
		t.Run(name, func(t *testing.T) {
			hops := proxied(t, packets, netip.MustParseAddrPort(addrs[0]), netip.MustParseAddrPort(addrs[1]), netip.MustParseAddrPort(addrs[2]))
			file := read(t, written(t, hops))
			expect(t, "findings", found(file), nil)
			answers := 0
			for _, e := range lastCall(file).Entries {
				if e.SDP == trace.Answer {
					answers++
				}
			}
			expect(t, "answers", answers, 2*3)
			expect(t, "notes", lastCall(file).Notes, []string{"no RTP or RTCP of this call is in the capture"})
		})
	}
}

func TestAMessageSentAgainIsARetransmission(t *testing.T) {
	var twice []network.Packet
	for _, p := range played(t, "C.47") {
		if twice = append(twice, p); p.Transport == network.UDP && isSIP(p) {
			p.At += 500 * time.Millisecond
			twice = append(twice, p)
		}
	}
	slices.SortStableFunc(twice, func(a, b network.Packet) int { return int(a.At - b.At) })
	file := read(t, written(t, twice))
	expect(t, "findings", found(file), nil)
	call := file.Calls[slices.IndexFunc(file.Calls, func(c *trace.Trace) bool { return strings.HasPrefix(c.Title, "INVITE") })]
	expect(t, "retransmissions", slices.ContainsFunc(call.Entries, func(e trace.Entry) bool { return e.Retransmission }), true)
	expect(t, "MSDs", len(call.Notes), 2)
	expect(t, "the update", strings.Contains(call.Notes[1], "Message: 2"), true)
}

func TestTheLimitOfMSDsThatAreShown(t *testing.T) {
	var packets []network.Packet
	for i := range 101 {
		data, err := msd.Encode(msd.MSD{Version: 2, Identifier: uint8(i + 1), VehicleType: 1, VIN: "WM9VDSVDSYA123456"})
		if err != nil {
			t.Fatal(err)
		}
		p := new(script).request("INFO").packets[0]
		m, _ := sip.Parse(p.Payload)
		p.At, p.Payload = time.Duration(i)*time.Second, sip.Edit(m).Set("CSeq", strconv.Itoa(i+1)+" INFO").SetBody(ecall.MSDType, data).Bytes()
		packets = append(packets, p)
	}
	notes := slices.DeleteFunc(lastCall(read(t, written(t, packets))).Notes, func(note string) bool { return !strings.HasPrefix(note, "the MSD of") })
	expect(t, "MSDs", len(notes), 100)
}

// repeated plays the packets n times, a while apart, each time with other Call-IDs.
func repeated(packets []network.Packet, n int, apart time.Duration) (all []network.Packet) {
	for i := range n {
		for _, p := range replaced(packets, "Call-ID: ", fmt.Sprintf("Call-ID: %d-", i)) {
			p.At += time.Duration(i) * apart
			all = append(all, p)
		}
	}
	return all
}

func TestADefectOfManyCallsIsShownOnce(t *testing.T) {
	const calls = 400
	file := read(t, written(t, repeated(new(script).request("OPTIONS", "Expires: soon").response("200 OK").packets, calls, time.Minute)))
	expect(t, "Call-IDs and findings", []int{len(file.Calls), len(found(file))}, []int{calls, calls})
	expect(t, "findings in full", strings.Count(shown(file), "Expires: soon"), 1)
	expectText(t, shown(file), "seen 400 times in 400 calls", "syntax.header, as in call 1", "FAIL f: 800 SIP messages, 1 finding")
}

func TestCallsThatATerminalLeavesOutAreNotKept(t *testing.T) {
	const rounds = 1500 // enough for calls to be closed before the file ends
	packets := repeated(signalling(played(t, "C.2b"))[:2], rounds, time.Minute)
	wrong := len(packets) - 200
	copy(packets[wrong:], replaced(packets[wrong:wrong+1], "Max-Forwards: 70", "Max-Forwards: 700"))
	data := written(t, packets)
	file, err := inspect.Read("f", bytes.NewReader(data), inspect.Options{OnlyShown: true})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "kept and unlisted", []int{len(file.Calls), file.Unlisted}, []int{report.MaxRows + 1, rounds - report.MaxRows - 1})
	expect(t, "with their messages", slices.IndexFunc(file.Calls, func(c *trace.Trace) bool { return c.Entries == nil }), report.MaxLadders)
	expect(t, "the wrong call", lastCall(file).ID, "f/call-1401")
	expect(t, "the text", report.Text{}.File(file), report.Text{}.File(read(t, data)))
}

func TestACallIsHandedOverWholeBeforeTheFileEnds(t *testing.T) {
	const rounds = 3000
	input := bytes.NewReader(written(t, repeated(signalling(played(t, "C.2b"))[:2], rounds, time.Minute)))
	var whole, early int
	_, err := inspect.Read("f", input, inspect.Options{OnlyShown: true, Everything: true, Finished: func(c *trace.Trace) {
		if len(c.Entries) == 2 && len(c.Packets) == 2 && len(c.Entries[0].Checks) > 0 {
			whole++
		}
		if input.Len() > 0 {
			early++
		}
	}})
	if err != nil || whole != rounds || early < rounds/4 {
		t.Errorf("%d calls came whole, and %d before the end: %v", whole, early, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, pattern := range []string{"../../record/capture/testdata/*.pcap", "../../../testdata/field/*.sip", "../../../testdata/field/inspect/[cefpw]*"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			data, _ := os.ReadFile(path)
			f.Add(data)
		}
	}
	f.Add(written(f, played(f, "C.11a")[:30]))
	f.Add([]byte("log\n> INFO sip:a SIP/2.0\n> l: 4\n>\n> v=0\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := inspect.Read("f", bytes.NewReader(data), inspect.Options{Everything: true})
		if err == nil && strings.ContainsRune(report.Text{}.File(file), '\x1b') {
			t.Error("an escape character reaches the terminal")
		}
	})
}

func BenchmarkSignalling(b *testing.B) {
	file := written(b, repeated(signalling(played(b, "8.29")), 1000, time.Minute))
	b.SetBytes(int64(len(file)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := inspect.Read("f", bytes.NewReader(file), inspect.Options{OnlyShown: true}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestAMisprintIsFoundEachTimeItComes(t *testing.T) {
	file := read(t, written(t, repeated(new(script).request("OPTIONS", "Suported: timer").packets, 3, time.Minute)))
	expect(t, "findings", found(file), slices.Repeat([]string{"name.near-miss: Suported: timer"}, 3))
}
