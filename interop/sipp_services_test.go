//go:build interop

package interop

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// registerOver plays the AKA registration over another access. It keeps what later requests need, and returns where they go.
func (s *sipp) registerOver(access string, ss simulator) (protected string) {
	s.tb.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "sipp", "C.2c.xml"))
	must(s.tb, err)
	scenario := strings.NewReplacer("IEEE-802.11n;i-wlan-node-id=020000000001", access, ";video;", ";audio;video;").Replace(string(text))
	args := append([]string{"-sf", writeTemp(s.tb, "register.xml", []byte(scenario)), ss.addr}, s.args...)
	start(s.tb, s.dir, tool(s.tb, "sipp", "sip-tester"), args...).wantExit(0)
	log, err := os.ReadFile(filepath.Join(s.dir, "log"))
	must(s.tb, err)
	s.args = append(s.args, "-key", "access", access)
	for line := range strings.Lines(string(log)) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		if s.args = append(s.args, "-key", key, value); key == "port" {
			protected = loopback + ":" + value
		}
	}
	return protected
}

func TestSIPpUsesSupplementaryServices(t *testing.T) {
	t.Parallel()
	const eutran, nr = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001", "3GPP-NR-FDD;utran-cell-id-3gpp=00101000001000000001"
	for _, c := range []struct {
		name, clause, access string
		scenarios            []string
		mistake              mistake // in the scenario that is named after the clause
		findings             []string
	}{
		{name: "15.18", clause: "15.18", access: eutran, scenarios: []string{"15.18"}},
		{
			"15.18 with the factory in Refer-To", "15.18", eutran, []string{"15.18"}, mistake{"Refer-To: <sip:final@", "Refer-To: <sip:mmtel@"},
			[]string{"1 header.refer-to.uri"},
		},
		{name: "8.38", clause: "8.38", access: nr, scenarios: []string{"A.4.1", "8.38", "released"}},
		{
			"8.38 with an ordinary ring", "8.38", nr, []string{"A.4.1", "8.38", "released"}, mistake{"service:call-waiting", "service:normal"},
			[]string{"8 header.alert-info"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			ss, ue := startSS(t, c.clause, "--mmi", "none", "--signalling-only", "--config", "testdata/sipp/subscriber.yaml"), newSIPp(t)
			protected := ue.registerOver(c.access, ss)
			for _, scenario := range c.scenarios {
				var m mistake
				if scenario == c.clause {
					m = c.mistake
				}
				ue.start(scenario, m, protected).wantExit(0)
			}
			ss.wantFindings(min(len(c.findings), 1), c.findings...)
		})
	}
}
