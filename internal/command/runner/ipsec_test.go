package runner_test

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/scenarios"
)

// playSecured plays a case with settings on top of the defaults.
func playSecured(t *testing.T, name, settings string, job runner.Job) *trace.Trace {
	t.Helper()
	var err error
	if job.Plan, err = runner.Load(runner.NewLibrary(scenarios.Files()), name, false); err != nil {
		t.Fatal(err)
	}
	if job.Config, err = config.Parse("settings", []byte(settings)); err != nil {
		t.Fatal(err)
	}
	job.KeepPackets = true
	played, err := runner.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return played
}

func TestEverySuiteProtectsAllAfterTheChallenge(t *testing.T) {
	for i, suite := range esp.Suites() {
		settings := "esp: true\nss: {integrity: " + strings.Replace(suite.Alg, "null", "hmac-md5-96", 1) + ", encryption: " + suite.EAlg + "}"
		job := runner.Job{Seed: 1, IPv6: i%2 == 1}
		played := playSecured(t, "re-authentication", settings, job)
		if played.Verdict != finding.Pass || len(played.Findings) > 0 || len(played.Associations) != 8 || played.Associations[7].Keys.Suite != suite {
			t.Fatalf("%v: %s with %v on %v", suite, played.Verdict, played.Findings, played.Associations)
		}
		// The last messages are on the second set, and only the first REGISTER and its 401 are on none.
		var inClear, lastSet int
		for _, p := range played.Packets {
			if p.Transport != network.ESP {
				inClear += bytes.Count(p.Payload, []byte("\r\nCSeq: "))
				continue
			}
			header, _ := esp.ParseHeader(p.Payload)
			lastSet = slices.IndexFunc(played.Associations, func(r esp.Row) bool { return r.SPI == header.SPI && r.From.Contains(p.From.Addr()) }) / 4
		}
		if inClear != 2 || lastSet != 1 {
			t.Errorf("%v: %d messages in the clear, and the last on set %d", suite, inClear, lastSet)
		}
		if i == 0 && !reflect.DeepEqual(playSecured(t, "re-authentication", settings, job).Packets, played.Packets) {
			t.Error("the same seed gave other packets")
		}
	}
}

func TestWhatTheSSSaysOfEachESPFault(t *testing.T) {
	for name, want := range map[string]struct {
		verdict       finding.Verdict
		subject, text string
	}{
		"notify-answer-in-clear": {finding.Fail, "200 OK from the UE", "without ESP, over UDP from port 49153 to the protected port 5066; no security association joins"},
		"esp-swapped-spis":       {finding.Fail, "a packet from the UE", "has exchanged spi-c and spi-s"},
		"esp-swapped-keys":       {finding.Inconclusive, "a packet from the UE", "the ICV is wrong; the sender has exchanged CK and IK"},
		"esp-replay":             {finding.Fail, "a packet from the UE", "the sequence number has been used before"},
		"keep-old-association":   {finding.Fail, "INVITE from the UE", "on the old security associations, 4.5s after the 200 OK"},
	} {
		f, err := fault.ByName(name)
		if err != nil {
			t.Fatal(err)
		}
		played := playSecured(t, "re-authentication", "format: 1", runner.Job{Seed: 1, Fault: f}) // the fault turns ESP on
		if played.Verdict != want.verdict || len(played.Findings) == 0 {
			t.Errorf("%s: %s with %v", name, played.Verdict, played.Findings)
		} else if first := played.Findings[0]; !f.ShownBy(first) || first.Subject != want.subject || !strings.Contains(first.Message, want.text) {
			t.Errorf("%s: got %+v", name, first)
		}
	}
}

// detour is a phone that sends some messages another way.
type detour struct {
	faulthook.None
	way func(raw []byte, inUse, previous *ipsec.Agreement) (ipsec.Detour, bool)
}

func (d detour) IPsec() ipsec.Faults { return ipsec.Faults{Message: d.way} }

func TestMessagesOnOtherWays(t *testing.T) {
	for want, way := range map[string]func([]byte, *ipsec.Agreement, *ipsec.Agreement) (ipsec.Detour, bool){
		"3 ipsec.association": func(raw []byte, _, previous *ipsec.Agreement) (ipsec.Detour, bool) {
			if previous == nil || !bytes.HasPrefix(raw, []byte("REGISTER")) {
				return ipsec.Detour{}, false
			}
			return ipsec.Detour{From: previous.Own.PortC, To: previous.Peer.PortS}, true
		},
		"10 ipsec.clear": func(raw []byte, inUse, _ *ipsec.Agreement) (ipsec.Detour, bool) {
			return ipsec.Detour{From: inUse.Own.PortC, To: 5060, Clear: true}, bytes.Contains(raw, []byte(" BYE\r\n"))
		},
	} {
		played := playSecured(t, "re-authentication", "esp: true", runner.Job{
			Seed: 1, Hook: func(func() *casefile.Step) faulthook.Hook { return detour{way: way} },
		})
		if found := played.Findings; len(found) != 1 || found[0].Step+" "+found[0].Rule.ID != want {
			t.Errorf("got %v, want %s", found, want)
		}
	}
}

func TestABadNetworkDrawsNoESPFinding(t *testing.T) {
	for seed := range uint64(10) {
		played := playSecured(t, "re-authentication", "esp: true\nss: {media: false}",
			runner.Job{Seed: seed, Impairment: network.Impairment{Loss: 0.1, Duplicate: 0.2, Reorder: 0.2}})
		if played.Verdict == finding.Fail || played.Verdict == finding.Error {
			t.Errorf("seed %d: %s with %v", seed, played.Verdict, played.Findings)
		}
	}
}

func TestEveryDigestAlgorithmRegisters(t *testing.T) {
	for _, c := range []struct{ name, setting, algorithm string }{
		{"re-authentication", "aka-algorithm", "AKAv2-MD5"}, {"re-authentication", "aka-algorithm", "AKAv2-SHA-256"}, {"34.229-1/9.2", "aka-algorithm", "AKAv2-SHA-256"},
		{"C.2b", "digest-algorithm", "SHA-256"}, {"H.17.1", "digest-algorithm", "SHA-512-256"},
	} {
		played := playSecured(t, c.name, "ss: {media: false, authentication-info: true, "+c.setting+": "+c.algorithm+"}", runner.Job{Seed: 1})
		sent := func(from trace.Party, text string) bool {
			return slices.ContainsFunc(played.Entries, func(e trace.Entry) bool { return e.From == from && bytes.Contains(e.Raw, []byte(text)) })
		}
		if played.Verdict != finding.Pass || !sent(trace.UE, "algorithm="+c.algorithm) || !sent(trace.SS, "rspauth=") ||
			sent(trace.SS, "nextnonce=") != (c.setting == "digest-algorithm") {
			t.Errorf("%v: %s with %v", c, played.Verdict, played.Findings)
		}
	}
}
