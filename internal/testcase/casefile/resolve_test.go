package casefile_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/scenarios"
	"github.com/imsloop/imsloop/ss"
)

var library = runner.NewLibrary(scenarios.Files())

// load writes case.yaml, and other.yaml beside it, and resolves the first.
func load(t *testing.T, text, other string, asPrinted bool) (*casefile.Plan, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"case.yaml": text, "other.yaml": other} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return runner.Load(library, "case.yaml", asPrinted)
}

func outline(p *casefile.Plan) []string {
	var lines []string
	for _, s := range p.Steps {
		line := strings.TrimSpace(s.ID + " " + s.Label())
		if s.Trigger != nil {
			line += " <- " + s.Trigger.ID
		}
		lines = append(lines, line)
	}
	return lines
}

const procedure = `
switches: {resume: it resumes}
config: {ue: {access: wlan, video: false}}
steps:
  - {user: hold, if: not resume}
  - {user: resume, if: resume}
  - {step: 1, ue: re-INVITE or UPDATE}
  - {step: 1A, ss: 100, if: step 1 INVITE}
  - {step: 2, ss: 200}
  - {step: 3, ue: ACK, if: step 1 INVITE}
`

func TestIncludes(t *testing.T) {
	p, err := load(t, `
config: {ue: {video: true}}
purposes: {TP1: text}
preamble: [C.20 3-4]
steps:
  - other.yaml
  - {include: other.yaml, as: 8, with: [resume], except: [{step: 3, purpose: TP1, headers: {Subject: x}}]}
  - {include: other.yaml, steps: 1-2, as: again}
`, procedure, false)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		"C.20/3 REGISTER", "C.20/4 200 (REGISTER) <- C.20/3",
		"hold", "1 re-INVITE or UPDATE", "1A 100 (INVITE) <- 1", "2 200 (INVITE) <- 1", "3 ACK <- 2",
		"resume", "8 re-INVITE or UPDATE", "8A 100 (INVITE) <- 8", "9 200 (INVITE) <- 8", "10 ACK <- 9",
		"again/1 re-INVITE or UPDATE", "again/1A 100 (INVITE) <- again/1", "again/2 200 (INVITE) <- again/1",
	}
	if diff := cmp.Diff(want, outline(p)); diff != "" {
		t.Fatal(diff)
	}
	first, second := p.Steps[6], p.Steps[11]
	if second.Refer("1") != p.Steps[8] {
		t.Error("a renumbered step must still find its own file's step 1")
	}
	if len(second.Forms[0].Headers.Rows) != len(first.Forms[0].Headers.Rows)+1 || len(first.Purposes) != 0 || len(second.Purposes) != 1 {
		t.Error("an exception must change its own include alone")
	}
	if c, _ := p.Configure(config.Default()); c.UE.Access != config.WLAN || !c.UE.Video {
		t.Errorf("the case's config must be laid over that of its includes: %+v", c.UE)
	}
}

func TestRangesCloseUpWhenRenumbered(t *testing.T) {
	p, err := load(t, "steps: [{include: C.11, steps: '1-4, 11A-13', as: 2}]", "", false)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"2 INVITE", "4 100 (INVITE) <- 2", "5 183 (INVITE) <- 2", "6A accept", "7 200 (INVITE) <- 2", "8 ACK <- 7"}
	if diff := cmp.Diff(want, outline(p)); diff != "" {
		t.Error(diff)
	}
}

func TestASwitchIsPassedOn(t *testing.T) {
	p, err := load(t, "steps: [{include: other.yaml, steps: 1, with: [resume]}]", "switches: {resume: x}\nsteps: [C.9]", false)
	if err != nil || p.Steps[0].Effect != casefile.Resumed {
		t.Errorf("got %v, %v", p, err)
	}
}

func TestBorrowedTablesFollowExceptions(t *testing.T) {
	p, err := load(t, `
steps:
  - {step: 0, ss: UPDATE, sdp: s=other}
  - {include: other.yaml, except: [{step: 1, sdp-as: 0}, {step: 2, sdp: i=added, source: RFC 1}, {step: 4, sdp-as: 0}]}
`, `
steps:
  - {step: 1, ss: UPDATE, sdp: s=first}
  - {step: 2, ss: UPDATE, sdp-as: 1, sdp: u=second}
  - {step: 3, ss: UPDATE, sdp-as: 2}
  - {step: 4, ss: UPDATE, sdp-as: 3, sdp: e=fourth}
`, false)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range p.Steps[3:] {
		for _, row := range s.SDP.Rows {
			got = append(got, s.ID+" "+row.Text+" "+row.Rule.Source)
		}
	}
	want := []string{"3 s=other case", "3 u=second other", "3 i=added RFC 1", "4 s=other case", "4 e=fourth other"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAnIncludeBringsOnlyTheErrataOfItsSteps(t *testing.T) {
	p, err := load(t, "steps: [H.17.2 9-12]", "", false)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range p.Errata {
		got = append(got, e.ID)
	}
	if diff := cmp.Diff([]string{"sdp-version", "video-port", "fmtp-space", "require-precondition", "unchecked-answer"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestResponsesFindTheirRequests(t *testing.T) {
	p, err := load(t, `
steps:
  - {step: 1, ss: INVITE}
  - {step: 2, ue: 183}
  - {step: 3, ss: PRACK}
  - {step: 4, ue: 200}
  - {step: 5, ss: CANCEL}
  - {step: 6, ue: 487, to: 1}
  - {step: 7, ue: 200 or 481}
  - {step: 8.10, ss: ACK}
`, "", false)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		"1 INVITE", "2 183 (INVITE) <- 1", "3 PRACK <- 2", "4 200 (PRACK) <- 3", "5 CANCEL <- 1",
		"6 487 (INVITE) <- 1", "7 200 or 481 (CANCEL) <- 5", "8.10 ACK <- 6",
	}
	if diff := cmp.Diff(want, outline(p)); diff != "" {
		t.Error(diff)
	}
}

func TestReadings(t *testing.T) {
	const text = `
steps:
  - step: 1
    ss: INVITE
    sdp: |
      b=AS:40            [erratum low]
      b=AS:(bandwidth)   [printed low]
  - {step: 2, ue: 100, printed: low}
errata:
  low: {printed: a, run: b, reason: c}
`
	for asPrinted, want := range map[bool]string{false: "1 steps, b=AS:40, 0 defects", true: "2 steps, b=AS:(bandwidth), 1 defects"} {
		p, err := load(t, text, "", asPrinted)
		if err != nil {
			t.Fatalf("a defect of the printed clause is no mistake of the file: %v", err)
		}
		if got := fmt.Sprintf("%d steps, %s, %d defects", len(p.Steps), p.Steps[0].SDP.Rows[0].Text, len(p.Defects)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestMistakesNameFileLineAndCause(t *testing.T) {
	const invite = "steps:\n  - step: 1\n    ss: INVITE\n"
	for text, want := range map[string]string{
		"":                                                       "case.yaml:1: this is no case file",
		"title: x\n":                                             "case.yaml:1: the case has no steps",
		"format: 2\nsteps: [C.2]":                                "case.yaml:1: format 2 is not known",
		"steps: [C.2]\ntitel: x":                                 `case.yaml:2: unknown key "titel"`,
		"basis: {steps: true}":                                   `case.yaml:1: "true" is no basis`,
		"steps:\n  - C.11aa":                                     `case.yaml:2: there is no case "C.11aa"; did you mean "C.11a"?`,
		"steps:\n  - C.2 4-99":                                   "case.yaml:2: C.2 has no step 99",
		"steps:\n  - C.2 4-8, 6-9":                               "case.yaml:2: the ranges 4-8, 6-9 overlap",
		"steps:\n  - C.2\n  - C.2":                               "case.yaml:3: there is already a step 1",
		"steps:\n  - case.yaml":                                  "case.yaml:2: case.yaml includes itself",
		"steps:\n  - other.yaml":                                 "other.yaml:1: case.yaml includes itself",
		"steps:\n  - {include: C.2, with: x}":                    `case.yaml:2: C.2 has no switch "x"`,
		"steps:\n  - step: 1":                                    "case.yaml:2: a step needs exactly one of",
		"steps:\n  - ue: invite":                                 `case.yaml:2: "invite" is neither a method`,
		"steps:\n  - ue: INVITE.":                                `case.yaml:2: "INVITE." is neither a method`,
		"steps:\n  - ue: 200":                                    "case.yaml:2: no unanswered request",
		"steps:\n  - user: dail":                                 `case.yaml:2: unknown action "dail"`,
		"steps:\n  - watch: 5s\n    cmr: 12":                     `case.yaml:3: "12" is not the rate of an AMR, AMR-WB or EVS mode`,
		"steps:\n  - pause: 5s\n    cmr: 12.2":                   "case.yaml:3: cmr belongs only to a watch",
		"steps:\n  - watch: 999h":                                "case.yaml:2: a time must lie between",
		"config: {ue: {auht: x}}\nsteps: [C.2]":                  `case.yaml:1: unknown key "auht"`,
		invite + "    optional: true":                            "case.yaml:4: optional belongs only to a message from the UE",
		invite + "    default: A.2.1":                            "case.yaml:4: A.2.1 is INVITE from the UE; the default message for this step is A.2.9",
		invite + "    conditions: [A99]":                         "case.yaml:2: A.2.9 has no condition A99",
		invite + "    if: step 7":                                "case.yaml:2: the condition names step 7",
		invite + "    if: wlna":                                  `case.yaml:2: undefined condition wlna; did you mean "wlan"?`,
		invite + "    purpose: TP1":                              "case.yaml:2: there is no test purpose TP1",
		invite + "    effect: hold":                              `case.yaml:4: unknown effect "hold"`,
		invite + "    sdp: |\n      v=0\n      hello":            `case.yaml:6: "hello" is not an SDP line`,
		invite + "    sdp: |\n      v=0\n\n      c=IN (adrtype)": "case.yaml:7: the row cannot be executed: undefined placeholder (adrtype)",
		invite + "    sdp: |\n      v=0 [printed x]":             `case.yaml:5: there is no erratum "x"`,
	} {
		t.Run(want, func(t *testing.T) {
			if _, err := load(t, text, "steps: [case.yaml]", false); err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestIncludesCannotMultiplyWithoutBound(t *testing.T) {
	t.Chdir(t.TempDir())
	for depth := range 7 {
		entry := fmt.Sprintf("  - %d.yaml\n", depth+1)
		if depth == 6 {
			entry = "  - pause: 1s\n"
		}
		if err := os.WriteFile(fmt.Sprint(depth, ".yaml"), []byte("steps:\n"+strings.Repeat(entry, 50)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := runner.Load(library, "0.yaml", false); err == nil || !strings.Contains(err.Error(), "at most 2000 steps") {
		t.Errorf("got %v", err)
	}
}

// A row of a default message is not a step's own, so resolving a case does not report it.
func TestDefaultMessagesHaveNoDefects(t *testing.T) {
	facts := ss.Vocabulary().Facts
	for _, id := range library.IDs() {
		p, err := runner.Load(library, id, false)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range p.Steps {
			for _, form := range s.Forms {
				for _, row := range form.Headers.Rows {
					if row.Defect != "" {
						t.Fatalf("%v: %s", row.At, row.Defect)
					}
					for term := range row.If.Terms {
						_, named := s.Named(term.Name, form.Default, onlyFacts{t, facts})
						if !named && term.Step == "" && term.Header == "" && facts[term.Name] == "" {
							t.Fatalf("%v: undefined condition %s", row.At, term.Name)
						}
					}
				}
			}
		}
	}
}

type onlyFacts struct {
	t     *testing.T
	facts map[string]string
}

func (j onlyFacts) Holds(term table.Term) table.Truth {
	if j.facts[term.Name] == "" {
		j.t.Errorf("a default message's condition rests on %s, which is no fact", term.Name)
	}
	return table.Unknown
}

func FuzzCaseFile(f *testing.F) {
	f.Add(procedure)
	for _, name := range []string{"34.229-1/C.11a.yaml", "34.229-1/H.17.2.yaml", "34.229-5/8.29.yaml", "34.229-1/C.47.yaml"} {
		text, err := fs.ReadFile(scenarios.Files(), name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text))
	}
	path := filepath.Join(f.TempDir(), "case.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, asPrinted := range []bool{false, true} {
			plan, err := runner.Load(library, path, asPrinted)
			if err != nil {
				return
			}
			if result, err := runner.Run(t.Context(), runner.Job{Plan: plan, Config: config.Default(), KeepChecks: true}); err == nil && result.Verdict == "" {
				t.Error("a run that was set up must give a verdict")
			}
		}
	})
}
