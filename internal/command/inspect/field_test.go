package inspect_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// Each file in testdata/field/inspect has a trait of real captures or logs.
func fieldFile(t *testing.T, name string) report.File {
	t.Helper()
	return read(t, []byte(fieldSample(t, "inspect/"+name)))
}

func rawMessages(file report.File) (all []string) {
	for _, call := range file.Calls {
		for _, e := range call.Entries {
			all = append(all, string(e.Raw))
		}
	}
	return all
}

func shown(file report.File) string { return report.Text{}.File(file) }

func expectText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func verdictOf(file report.File) finding.Verdict { return summarised(file).Verdict }

func rtpCounts(call *trace.Trace) (rtp, rtcp []int) {
	for _, f := range call.Flows {
		rtp, rtcp = append(rtp, 0), append(rtcp, 0)
		for _, p := range f.Phases {
			rtp[len(rtp)-1] += p.Packets
			rtcp[len(rtcp)-1] += p.RTCP
		}
	}
	return rtp, rtcp
}

func TestLogsAndWrappingsHoldTheControlCall(t *testing.T) {
	want := rawMessages(fieldFile(t, "control.pcap"))
	expect(t, "messages", len(want), 5)
	for _, name := range []string{
		"control.sip", "log-logcat.txt", "log-ngrep.txt", "log-double-spaced.txt", "log-syslog-escapes.txt", "wrap-scat.pcap", "wrap-vxlan.pcap", "wrap-hep.pcap",
	} {
		file := fieldFile(t, name)
		expect(t, name, rawMessages(file), want)
		expect(t, name, found(file), nil)
		expect(t, name, verdictOf(file), finding.Pass)
		expect(t, name, file.Calls[0].Overview.Outcome, trace.Answered)
	}
}

func TestMediaThatANATMoved(t *testing.T) {
	file := fieldFile(t, "media-nat.pcap")
	rtp, _ := rtpCounts(file.Calls[0])
	expect(t, "RTP", rtp, []int{300, 300})
	expect(t, "findings", found(file), nil)
	expectText(t, shown(file), "a NAT moved the media of 127.0.0.21: its SDP says 127.0.0.99:40000, and 300 packets went to 127.0.0.21:40000")
}

func TestAFailedCallBreaksNoRule(t *testing.T) {
	file := fieldFile(t, "failed-call.pcap")
	expect(t, "verdict", verdictOf(file), finding.Pass)
	expect(t, "JSON", summarised(file).Calls[0].Overview, report.Overview{
		Number: 1, CallID: "c1", Method: "INVITE", From: "sip:alice@example.org", To: "sip:bob@example.org", AtMS: new(int64),
		Outcome: "failed", Codecs: []string{}, Proxies: []report.Proxy{},
		Ending: &report.Ending{
			Status: 580, Message: "580 Precondition Failure", Step: "2", By: "192.0.2.2", Cause: "preconditions never met",
			Reasons: []string{`RELEASE_CAUSE;cause=3;text="No bearer"`}, Warnings: []string{`399 ue "bearer timer ran out"`},
		},
	})
	table, _, _ := strings.Cut(shown(file), "\n\n")
	expect(t, "the table", table, `Calls in f: 1 failed
  call  time/s  request  from               to               outcome  lasted/s  codec  findings
     1   0.000  INVITE   alice@example.org  bob@example.org  failed          -  -      none
        580 Precondition Failure from 192.0.2.2, in step 2
        Reason: RELEASE_CAUSE;cause=3;text="No bearer"
        Warning: 399 ue "bearer timer ran out"
        cause: preconditions never met`)
	expectText(t, shown(file), "PASS f: 3 SIP messages; no rule is broken, but 1 call failed")
}

func TestACallComesBeforeTwentyRegistrations(t *testing.T) {
	blocks := strings.Split(shown(fieldFile(t, "call-after-20-registers.pcap")), "\n\n")
	expect(t, "the first row", strings.Fields(strings.Split(blocks[0], "\n")[2])[0], "21")
	expect(t, "the first ladder", blocks[1], "f/call-21  INVITE, Call-ID c1")
}

func TestPacketsSeenThreeTimesAreCountedOnce(t *testing.T) {
	call := fieldFile(t, "seen-three-times.pcap").Calls[0]
	rtp, rtcp := rtpCounts(call)
	expect(t, "messages, RTP and RTCP", slices.Concat([]int{len(call.Entries)}, rtp, rtcp), []int{5, 150, 150, 1, 1})
}

func TestHabitsOfRealPhonesDoNotFail(t *testing.T) {
	expect(t, "a port in To", verdictOf(fieldFile(t, "to-port.pcap")), finding.Pass)
	file := fieldFile(t, "empty-cname.pcap")
	expect(t, "an empty CNAME", verdictOf(file), finding.Pass)
	expectText(t, shown(file), "WARN", "the CNAME is empty")
}

func TestEncryptedESPInUDPIsNamed(t *testing.T) {
	file := fieldFile(t, "esp-in-udp.pcap")
	expect(t, "verdict", verdictOf(file), finding.Inconclusive)
	expectText(t, shown(file), "encrypted ESP with no key", "not read: 5 of 5 frames")
}

func TestPresenceIsNoLocation(t *testing.T) {
	if text := shown(fieldFile(t, "presence.pcap")); strings.Contains(text, "location") {
		t.Error(text)
	}
}
