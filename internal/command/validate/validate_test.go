package validate_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/command/validate"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/scenarios"
)

var (
	library   = runner.NewLibrary(scenarios.Files())
	coreCases = []string{"H.17.1", "H.17.2", "C.11a", "C.24", "C.47", "8.29"}
)

func validated(t testing.TB, name string, asPrinted bool) *trace.Trace {
	t.Helper()
	file, err := validate.Load(library, name)
	if err != nil {
		t.Fatal(err)
	}
	result, err := validate.Case(t.Context(), library, file, validate.Options{Config: config.Default(), AsPrinted: asPrinted})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func write(t testing.TB, text string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "mine.yaml")
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return name
}

// lineOf is the line of a case file that a position names, with single spaces.
func lineOf(result *trace.Trace, at finding.Position) string {
	for _, f := range result.Validation.Files {
		if f.Name == at.File {
			return strings.Join(strings.Fields(strings.Split(f.Text, "\n")[at.Line-1]), " ")
		}
	}
	return "(no such file)"
}

// "make validate" does the same for every case.
func TestTheCoreCasesAreClean(t *testing.T) {
	for _, name := range coreCases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result := validated(t, name, false)
			v := result.Validation
			if result.Verdict != finding.Pass || len(result.Findings)+len(v.Unreached)+len(v.Having(trace.Survived)) > 0 {
				t.Error(report.Text{}.Case(result))
			}
			for _, e := range result.Entries {
				for _, c := range e.Checks {
					aimedAt := func(m trace.Mutant) bool {
						return m.Step == e.Step && m.Target.Rule == c.Rule.ID && m.Target.At == c.At && slices.Contains(m.Fired, c.Rule.ID)
					}
					if e.Section == trace.Body && c.At.File != "" && !slices.ContainsFunc(v.Mutants, aimedAt) {
						t.Errorf("step %s: no mutant fired %s", e.Step, c.Rule.ID)
					}
				}
			}
		})
	}
}

func TestMutantsCrossEachBoundaryAndReachEveryVariation(t *testing.T) {
	t.Parallel()
	var names []string
	for _, m := range validated(t, "H.17.1", false).Validation.Having(trace.Killed) {
		if m.Step == "2" {
			names = append(names, m.Name)
		}
	}
	for _, want := range []string{
		"withhold re-INVITE", "drop the SDP", "drop b=RR in video", "change a=ptime 20 to 21 in audio", "change port to 0 in video",
		"boundary a=fmtp AMR/8000 max-red 220 to 221 in audio", "boundary Max-Forwards: 70 to 0", "boundary Max-Forwards: 70 to 256",
		"drop a=pcfg in video", // only a UE that offers RTP/AVP has it
	} {
		if !slices.Contains(names, want) {
			t.Errorf("step 2 has no mutant %q among\n%s", want, strings.Join(names, "\n"))
		}
	}
}

// ping is a sound case with few checks. Its marks are where a test adds to it.
const ping = `preamble: [C.2b]
#top
steps:
  - user: re-register
  - step: 1
    ue: REGISTER
    conditions: [A15]
    #1
  - step: 2
    ss: 200
#end
`

func TestWhatIsWrongWithACase(t *testing.T) {
	for _, c := range []struct {
		name, mark, text string
		want             []string // rule | line
	}{
		{"nothing", "#1", "", nil},
		{"a placeholder", "#1", "headers: {Expires: (nmber)}", []string{"case.unusable-row | headers: {Expires: (nmber)}"}},
		{"an undefined step", "#1", "if: step 7", []string{"case.undefined-step | - step: 1"}},
		{"a purpose", "#top", "purposes: {TP1: Something.}", []string{"case.unchecked-purpose | purposes: {TP1: Something.}"}},
		{"an erratum", "#top", "errata: {e: {printed: a, run: b, reason: c}}", []string{"case.unused-erratum | errata: {e: {printed: a, run: b, reason: c}}"}},
		{"a remark", "#top", "errata: {e: {printed: a, run: b, reason: c, remark: true}}", nil},
		{"a step that is always there", "#end", "  - {ue: OPTIONS, if: not step 1}", []string{"case.unreachable-step | - {ue: OPTIONS, if: not step 1}"}},
		{"a contradiction", "#end", "  - {ue: OPTIONS, if: gruu and not gruu}", []string{"case.unreachable-step | - {ue: OPTIONS, if: gruu and not gruu}"}},
		{"a status that cannot be", "#end", "  - {ue: OPTIONS, if: step 2 481}", []string{"case.unreachable-step | - {ue: OPTIONS, if: step 2 481}"}},
		{"a message that never comes", "#end", "  - {ue: OPTIONS}\n  - ss: 200", []string{"case.over-strict | - {ue: OPTIONS}"}},
		{"one transport", "#1", "headers: {Via transport: UDP}", []string{"case.over-strict | headers: {Via transport: UDP}"}},
		{"one address family", "#1", "headers: {Via host: (number).(any)}", []string{"case.over-strict | headers: {Via host: (number).(any)}"}},
		{"one spelling", "#1", "headers: {Contact name: (absent)}", []string{"case.over-strict | headers: {Contact name: (absent)}"}},
		{"a check that cannot fail", "#1", `headers: "Subject: (any) [optional]"`, []string{`case.survivor | headers: "Subject: (any) [optional]"`}},
		{"a pause", "#end", "  - pause: 5s", nil},
		{"a pause that tolerates the last request", "#end", "  - {pause: 5s, tolerates: [REGISTER]}", nil},
		{"a breach by the SS", "#end", "    headers: {Expires: soon}", []string{"case.value | headers: {Expires: soon}"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			result := validated(t, write(t, strings.Replace(ping, c.mark, c.text, 1)), false)
			var got []string
			for _, f := range result.Findings {
				if got = append(got, f.Rule.ID+" | "+lineOf(result, f.At)); f.Side != finding.Case {
					t.Errorf("%s is not held against the case", f.Rule.ID)
				}
			}
			if d := cmp.Diff(c.want, got); d != "" || (result.Verdict == finding.Fail) != slices.ContainsFunc(result.Findings, finding.Finding.Fails) {
				t.Errorf("%s\n%s", d, report.Text{}.Case(result))
			}
		})
	}
}

func outcomeOf(result *trace.Trace, fault string) trace.Outcome {
	return result.Validation.Mutants[slices.IndexFunc(result.Validation.Mutants, func(m trace.Mutant) bool { return m.Name == fault })].Outcome
}

func TestThePreambleKillsNoFaultForTheCase(t *testing.T) {
	t.Parallel()
	// C.2 would notice both faults. The case's own step sends no SUBSCRIBE, and has lifted its check of Security-Verify.
	result := validated(t, write(t, `preamble: [C.2]
steps:
  - user: re-register
  - {ue: REGISTER, conditions: [A2], headers: {Security-Verify: (unchecked)}}
  - ss: 200
`), false)
	for fault, want := range map[string]trace.Outcome{
		"no-subscribe": trace.NotApplicable, "no-security-verify": trace.Survived, "no-max-forwards": trace.Killed,
	} {
		if got := outcomeOf(result, fault); got != want {
			t.Errorf("%s: %s, want %s", fault, got, want)
		}
	}
	if result.Verdict != finding.Fail || result.Findings[0].Step != "#2" {
		t.Error(report.Text{}.Case(result))
	}
}

func TestAVariationOfTheCasesOwnReachesWhatItsConfigRulesOut(t *testing.T) {
	t.Parallel()
	const pinned = `config: {ue: {choices: {tcp: false}, gruu: true}}
%s
preamble: [C.2b]
steps:
  - user: re-register
  - {step: 1, ue: REGISTER, conditions: [A15], headers: "Via transport: TCP [if not udp]"}
  - ss: 200
`
	unreached := validated(t, write(t, fmt.Sprintf(pinned, "")), false).Validation.Unreached
	if len(unreached) != 1 || unreached[0].Text != "step 1 row Via transport: TCP" || unreached[0].At.Line != 6 {
		t.Errorf("got %+v", unreached)
	}
	result := validated(t, write(t, fmt.Sprintf(pinned, "variations: {over TCP: {ue: {choices: {tcp: true}}}}")), false)
	if v := result.Validation; len(v.Unreached) > 0 || !slices.Contains(v.Variations, trace.Variation{Name: "over TCP", Verdict: finding.Pass}) {
		t.Error(report.Text{}.Case(result))
	}
}

func TestLimitsAndInterruption(t *testing.T) {
	_, err := validate.Load(library, write(t, "steps:\n"+strings.Repeat("  - pause: 1s\n", validate.MaxSteps+1)))
	if err == nil || !strings.Contains(err.Error(), "at most 400 steps") {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	file, _ := library.Open("8.29")
	_, err = validate.Case(ctx, library, file, validate.Options{Config: config.Default(), Progress: func(string) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// No row that a correct UE keeps may yield a survivor only because the mutant was badly made.
func TestEveryKindOfRowCanBeBroken(t *testing.T) {
	t.Parallel()
	result := validated(t, "testdata/rows.yaml", false)
	if len(result.Findings)+len(result.Validation.Unreached) > 0 {
		t.Error(report.Text{}.Case(result))
	}
}
