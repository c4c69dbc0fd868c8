//go:build interop

package interop

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/output/report"
)

// ipsecSuite is a pair of algorithms as Security-Client names them.
type ipsecSuite struct{ alg, ealg string }

var ipsecSuites = []ipsecSuite{
	{"hmac-sha-1-96", "aes-cbc"}, {"hmac-md5-96", "null"}, {"hmac-sha-1-96", "null"}, {"hmac-md5-96", "des-ede3-cbc"},
	{"null", "aes-gcm"}, {"aes-gmac", "null"},
}

func (s ipsecSuite) String() string { return s.alg + "+" + s.ealg }

// preferredBySS is the settings that make the SS choose the suite.
func (s ipsecSuite) preferredBySS() string {
	return fmt.Sprintf("integrity: %s, encryption: %s", strings.Replace(s.alg, "null", "hmac-sha-1-96", 1), s.ealg)
}

func (s ipsecSuite) knownToTshark() bool { return s.alg != "aes-gmac" }

func TestTsharkOpensEachSuiteWithTheTableThatOutWrites(t *testing.T) {
	t.Parallel()
	for i, suite := range ipsecSuites {
		if !suite.knownToTshark() {
			continue
		}
		t.Run(suite.String(), func(t *testing.T) {
			t.Parallel()
			out, settings := t.TempDir(), writeTemp(t, "settings.yaml", []byte("ss: {"+suite.preferredBySS()+"}"))
			output(t, imsloop(t), "run", "re-authentication", "--esp", "--config", settings, "--out", out, fmt.Sprintf("--ipv6=%t", i%2 == 1))
			wantOpenedByTshark(t, out)
		})
	}
}

// wantOpenedByTshark uses the folder of the only case as Wireshark's profile. Every ICV and checksum must be good,
// and every message of the run must come out, all but the first two from inside ESP.
func wantOpenedByTshark(t *testing.T, out string) {
	t.Helper()
	capture := filesUnder(t, out, ".pcapng")[0]
	tshark := command(t, tool(t, "tshark", "tshark"), "-n", "-r", capture, "-Y", "esp || sip", "-T", "fields",
		"-o", "esp.enable_encryption_decode:TRUE", "-o", "esp.enable_authentication_check:TRUE",
		"-o", "tcp.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE", "-o", "tcp.try_heuristic_first:TRUE", "-o", "udp.try_heuristic_first:TRUE",
		"-e", "frame.number", "-e", "esp.spi", "-e", "esp.icv_good", "-e", "tcp.checksum.status", "-e", "udp.checksum.status", "-e", "sip.CSeq")
	tshark.Env = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+filepath.Dir(capture))
	fields, err := tshark.Output()
	must(t, err)
	var inClear, inESP int
	for line := range strings.Lines(string(fields)) {
		f := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		messages := len(strings.FieldsFunc(f[5], func(r rune) bool { return r == ',' }))
		if f[1] == "" {
			inClear += messages
			continue
		}
		if inESP += messages; !slices.Contains([]string{"1", "True"}, f[2]) || f[3]+f[4] != "1" {
			t.Errorf("frame %s: ICV good is %q, and the checksum's status %q", f[0], f[2], f[3]+f[4])
		}
	}
	transcript, err := os.ReadFile(filepath.Join(filepath.Dir(capture), report.MessagesFile))
	must(t, err)
	if all := strings.Count(string(transcript), `\r\nCSeq: `); all < 4 || inClear != 2 || inESP != all-2 {
		t.Errorf("of %d messages tshark finds %d in the clear and %d in ESP", all, inClear, inESP)
	}
}

func TestESPBetweenTwoProcessesOnRawSockets(t *testing.T) {
	t.Parallel()
	folder := isolate(t, ownNamespaces, func() {
		control := local(freePorts(t))
		ss := startSS(t, "re-authentication", "--esp", "--signalling-only", "--mmi", "control:"+control, "--out", share+"/out")
		ss.out = share + "/out"
		ue := startUE(t, ss.expects, "--esp", "--pcscf", ss.addr, "--control", control)
		ss.wantFindings(0)
		ue.wantNoError()

		control = local(freePorts(t))
		ss = startSS(t, "C.2", "--esp", "--mmi", "control:"+control)
		startUE(t, ss.expects, "--pcscf", ss.addr, "--control", control)
		ss.wantFindings(1, "6 ipsec.clear")

		for _, args := range [][]string{{"ue"}, {"ss", "C.2"}, {"run", "C.2", "--net", "udp"}} {
			unprivileged := start(t, "", tool(t, "setpriv", "util-linux"),
				slices.Concat([]string{"--bounding-set", "-net_raw", "--inh-caps", "-net_raw", imsloop(t)}, args, []string{"--esp"})...)
			unprivileged.await("needs CAP_NET_RAW")
			unprivileged.wantExit(2)
		}
	})
	if folder != "" {
		wantOpenedByTshark(t, folder+"/out")
	}
}
