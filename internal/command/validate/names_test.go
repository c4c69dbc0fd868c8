package validate

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

const caseToMisprint = `title: Hold
preamble: [C.2c, C.11a]
steps:
  - ss: re-INVITE
    headers: |
      Supported: precondition
      Session-Expires: 1800;refresher=uac
      Contact;+g.3gpp.icsi-ref: "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
      Body application/3gpp-ims+xml: <ims-3gpp></ims-3gpp>
    based-on: last
    sdp: |
      m=audio
      b=AS:37
      a=ptime:20
      a=maxptime:240
      a=sendonly
  - ue: 200
    headers: |
      Require: (absent)  [if has Accept]
      Contact URI;transport: (udp|tcp)  [optional]
    sdp: |
      m=audio (port) RTP/AVP (fmt)
      a=rtpmap:(pt) AMR-WB/16000
      a=fmtp:(pt) interleaving=(absent)
      a=(recvonly|inactive)
  - ss: ACK
`

func namesAndValues(t *testing.T, library *casefile.Library, name string) []finding.Finding {
	t.Helper()
	file, err := library.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := resolve(library, file, casefile.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	job := runner.Job{Plan: plan, Config: config.Default(), Seed: runner.DefaultSeed}
	job.Config.SS.Media = false
	played, err := runner.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return append(nameFindings(plan), valueFindings(plan, played)...)
}

func TestTheBuiltInCasesUseKnownNamesAndValues(t *testing.T) {
	library := runner.NewLibrary(os.DirFS("../../../scenarios"))
	for _, id := range library.IDs() {
		for _, f := range namesAndValues(t, library, id) {
			t.Errorf("%s: %s: %s", id, casefile.Cite(f.At), f.Message)
		}
	}
}

func TestAMisprintIsFoundAtItsOwnLine(t *testing.T) {
	for _, c := range []struct{ right, wrong, want string }{
		{"Hold", "Hold", ""},
		{"Supported:", "Suported:", `case.misprint: unknown header field "Suported"; did you mean "Supported"?`},
		{"Supported: precondition", "Suported: precondition [extension]", ""},
		{"Supported: precondition", "Lab-Trace: 1", `warns case.unknown-name: unknown header field "Lab-Trace"; if it is a true extension, tag the row [extension]`},
		{"=uac", "=ue", `case.value: "ue" is no legal refresher; expected one of: uac, uas`},
		{"icsi.mmtel", "icsi.mmtl", "case.misprint: unknown URN"},
		{"3gpp-ims+xml", "3gpp-ims+xlm", "case.misprint: unknown media type"},
		{"</ims-3gpp>", "</ims-3gp>", "case.value: the body is not well-formed"},
		{"m=audio\n", "m=adio\n", "case.misprint: unknown type of media"},
		{"b=AS:37", "b=AS:3", "case.value: b=AS is too low for AMR-WB"},
		{"b=AS:37", "b=AS:24", ""}, // TS 26.114 table 6.8, mode 6.6 over IPv4
		{"b=AS:37", "b=AS:37000", "case.value: b=AS is more than"},
		{"ptime:20", "ptime:25", "case.value: ptime is no whole number of AMR-WB frames"},
		{"maxptime:240", "maxptime:24", "case.value: maxptime is no whole number"},
		{"has Accept", "has Acept", "case.misprint: unknown header field"},
		{"|tcp", "|tpc", "case.misprint: unknown transport"},
		{"interleaving", "interleavng", "case.misprint: unknown fmtp parameter of AMR-WB"},
		{"|inactive", "|inactve", "case.misprint: unknown SDP attribute"},
		{"ss: ACK", "ss: AKC", `case.misprint: unknown SIP method "AKC"; did you mean "ACK"?`},
		{"ss: ACK", "{pause: 1s, tolerates: [REGISTR]}", `case.misprint: unknown SIP method "REGISTR"`},
	} {
		name := filepath.Join(t.TempDir(), "mine.yaml")
		if err := os.WriteFile(name, []byte(strings.Replace(caseToMisprint, c.right, c.wrong, 1)), 0o644); err != nil {
			t.Fatal(err)
		}
		before, _, _ := strings.Cut(caseToMisprint, c.right)
		line := strings.Count(before, "\n") + 1
		var got []string
		for _, f := range namesAndValues(t, runner.NewLibrary(os.DirFS("../../../scenarios")), name) {
			text := f.Rule.ID + ": " + f.Message
			if !f.Fails() {
				text = "warns " + text
			}
			if f.At.Line != line {
				text = fmt.Sprintf("at line %d: %s", f.At.Line, text)
			}
			got = append(got, text)
		}
		if len(got) != min(len(c.want), 1) || slices.ContainsFunc(got, func(text string) bool { return !strings.HasPrefix(text, c.want) }) {
			t.Errorf("%q: got %q, want %q", c.wrong, got, c.want)
		}
	}
}

func TestAMinimumIsAboveTheTimeThatItRefuses(t *testing.T) {
	const text = "title: Too brief\nsteps:\n  - user: switch-on\n  - ue: REGISTER\n  - ss: 423\n    headers: {Min-Expires: 80000}\n"
	name := filepath.Join(t.TempDir(), "mine.yaml")
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	found := namesAndValues(t, runner.NewLibrary(os.DirFS("../../../scenarios")), name)
	if len(found) != 1 || found[0].At.Line != 6 || found[0].Expected != "above 600000" {
		t.Errorf("got %+v", found)
	}
}

// The right ones are those of TS 34.229-1 H.17.2.
func TestParameterSetsAgreeWithTheirProfile(t *testing.T) {
	for _, c := range []struct{ set, profile, want string }{
		{"J0LgDJWgUH6Af1A=", "42e00c", ""},
		{"KM46gA==", "42e00c", ""},
		{"KM6gA==", "42e00c", "is not base64"},
		{"MK46gA==", "42e00c", "is neither an SPS nor a PPS"},
		{"J0LgDJWgUH6Af1A=", "640c1f", "is for another profile than profile-level-id 640c1f"},
	} {
		if got := parameterSetProblem(c.set, c.profile); got != c.want {
			t.Errorf("%s with %s: got %q", c.set, c.profile, got)
		}
	}
}
