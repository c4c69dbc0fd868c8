//go:build interop

package interop

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
)

// sipp is one SIPp address. Scenarios run on it one after another, since one scenario cannot both register and take a call.
type sipp struct {
	tb   testing.TB
	port int
	dir  string
	args []string
}

func newSIPp(tb testing.TB) *sipp {
	tb.Helper()
	s, subscriber := &sipp{tb: tb, port: freePorts(tb), dir: tb.TempDir()}, config.Default().Subscriber
	s.args = []string{
		"-i", loopback, "-ci", loopback, "-mi", loopback, "-bind_local",
		"-p", strconv.Itoa(s.port), "-cp", strconv.Itoa(s.port + 1), "-mp", strconv.Itoa(s.port + 2),
		"-nostdin", "-m", "1", "-timeout", "120s", "-timeout_error", "-trace_logs", "-log_file", "log",
		"-key", "domain", subscriber.Domain, "-key", "impu", subscriber.IMPUs[0], "-key", "impi", subscriber.IMPI,
		"-au", subscriber.IMPI, "-ap", subscriber.Password, "-auth_uri", subscriber.Domain,
	}
	return s
}

// mistake replaces the first occurrence of a text in a scenario. The zero mistake changes nothing.
type mistake struct{ right, wrong string }

func (s *sipp) start(scenario string, m mistake, args ...string) *process {
	s.tb.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "sipp", scenario+".xml"))
	must(s.tb, err)
	if !strings.Contains(string(text), m.right) {
		s.tb.Fatalf("%s has no %q", scenario, m.right)
	}
	file := writeTemp(s.tb, scenario+".xml", []byte(strings.Replace(string(text), m.right, m.wrong, 1)))
	return start(s.tb, s.dir, tool(s.tb, "sipp", "sip-tester"), append(append([]string{"-sf", file}, s.args...), args...)...)
}

// register plays a registration, and keeps its GRUU for the next scenario.
func (s *sipp) register(scenario string, ss simulator, args ...string) {
	s.tb.Helper()
	s.start(scenario, mistake{}, append(args, ss.addr)...).wantExit(0)
	log, err := os.ReadFile(filepath.Join(s.dir, "log"))
	must(s.tb, err)
	_, gruu, _ := strings.Cut(string(log), "gruu ")
	s.args = append(s.args, "-key", "gruu", strings.TrimSpace(gruu))
}

func packetsFrom(result report.Case, party string) (packets int) {
	for _, flow := range result.Media {
		for _, phase := range flow.Phases {
			if flow.From == party {
				packets += phase.Packets
			}
		}
	}
	return packets
}

func TestSIPpAsTheUE(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, registration, clause string
		mistake                    mistake
		findings                   []string
	}{
		{name: "H.17.1", registration: "C.2b", clause: "H.17.1"},
		{
			"H.17.1 without the level of its video", "C.2b", "H.17.1", mistake{"profile-level-id=42e00c", "packetization-mode=0"},
			[]string{"2 sdp.video.fmtp.h264-90000.profile-level-id"},
		},
		{name: "H.17.2", registration: "C.2b", clause: "H.17.2"},
		{
			"H.17.2 with another packetization mode", "C.2b", "H.17.2", mistake{"packetization-mode=0", "packetization-mode=1"},
			[]string{"7 sdp.video.fmtp.h264-90000.packetization-mode", "7 h264.packetization-mode"},
		},
		{name: "C.11a", registration: "C.2c", clause: "C.11a"},
		{
			"C.11a without the precondition tag", "C.2c", "C.11a", mistake{"Require: 100rel, precondition", "Require: 100rel"},
			[]string{"2A header.require.precondition"},
		},
		{
			"C.11a as if over LTE", "C.2c", "C.11a", mistake{"IEEE-802.11n;i-wlan-node-id=020000000001", "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001"},
			[]string{"2A header.p-access-network-info.access-type"},
		},
		{
			"C.11a with a parameter added to Record-Route", "C.2c", "C.11a", mistake{"Record-Route: [$route]", "Record-Route: [$route];added"},
			[]string{"3 dialog.record-route"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			ss, ue := startSS(t, c.clause, "--mmi", "none", "--signalling-only", "--config", "testdata/sipp/subscriber.yaml"), newSIPp(t)
			ue.register(c.registration, ss)
			ue.start(c.clause, c.mistake, ss.addr).wantExit(0)
			ss.wantFindings(min(len(c.findings), 1), c.findings...)
		})
	}
}

func TestSIPpIsWarnedOfANewOfferInItsACK(t *testing.T) {
	t.Parallel()
	ss := startSS(t, "C.21c", "--assume-registered", "--signalling-only", "--mmi", "none")
	offer := "Content-Type: application/sdp\nContent-Length: [len]\n\nv=0\no=ue 2000 2 IN IP4 [local_ip]\ns=-\nc=IN IP4 [media_ip]\nt=0 0\nm=audio 0 RTP/AVP 0"
	newSIPp(t).start("C.21c-release", mistake{"1 ACK\n    Content-Length: 0", "1 ACK\n" + offer}, ss.addr).wantExit(0)
	ss.wantFindings(0, "8 offer-answer.in-ack")
}

// SIPp 3.6 has a fault that the registration cases are meant to find. As a preamble, the same steps let it through.
func TestSIPpIsToldThatItCutsRESShort(t *testing.T) {
	t.Parallel()
	ss := startSS(t, "C.2c", "--mmi", "none", "--config", "testdata/sipp/subscriber.yaml")
	newSIPp(t).start("C.2c", mistake{}, ss.addr).wantExit(1)
	result := ss.wantFindings(1, "4 header.authorization.response", "4 registration.credentials")
	if said := result.Findings[0].Message; !strings.Contains(said, "RES was cut at its first zero octet") {
		t.Errorf("the SS said: %s", said)
	}
}

func TestSIPpMakesManyCallsAtOnce(t *testing.T) {
	t.Parallel()
	const calls = 100
	for transport, flag := range map[string]string{"UDP": "u1", "TCP": "t1"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			ss := startSS(t, "C.21c", "--assume-registered", "--signalling-only", "--mmi", "none", "--calls", strconv.Itoa(calls))
			newSIPp(t).start("C.21c-release", mistake{}, "-t", flag, "-m", strconv.Itoa(calls), "-r", "50", ss.addr).wantExit(0)
			if results := ss.results(0); len(results) != calls {
				t.Errorf("%d verdicts for %d calls", len(results), calls)
			}
		})
	}
}

func TestSIPpCallsOurUE(t *testing.T) {
	t.Parallel()
	ue := startUE(t, "", "--auto-answer")
	newSIPp(t).start("network-calls", mistake{}, ue.addr).wantExit(0)
	for _, event := range []string{"established AMR-WB", "held", "resumed", "ended released by the peer"} {
		ue.await("event " + event)
	}
}

func TestOurUECallsSIPp(t *testing.T) {
	t.Parallel()
	ue, network := startUE(t, ""), newSIPp(t)
	run := network.start("network-answers", mistake{})
	ue.do("dial sip:far@"+local(network.port), "established AMR-WB") // it repeats the INVITE until SIPp is up
	ue.do("hold", "held")
	ue.do("resume", "resumed")
	ue.do("hang-up", "ended")
	run.wantExit(0)
}
