package validate_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

var update = flag.Bool("update", false, "rewrite the list in docs/errata.md")

var printedResults sync.Map

func asPrinted(t *testing.T, name string) *trace.Trace {
	t.Helper()
	file, err := library.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	if known, ok := printedResults.Load(file.ID); ok {
		return known.(*trace.Trace)
	}
	result := validated(t, name, true)
	printedResults.Store(file.ID, result)
	return result
}

// defect is a finding's step and rule, and the start of the line that it points at.
type defect struct{ step, rule, line string }

const overStrict = "case.over-strict"

// Each list is complete but for survivors, so a duplicate or a cascade fails the test too.
var printedDefects = map[string][]defect{
	"H.17.1": {
		{"7", "offer-answer.version", "o=- 1111111111 1111111111"},
		{"7", "sdp.session-bandwidth", "b=AS:30"},
		{"7", "capneg.acfg", "m=video (port) (offered-profile)"},
		{"2", overStrict, "Proxy-Authorization"},
		{"10", overStrict, "Proxy-Authorization"},
		{"14", overStrict, "Require: sec-agree"},
		{"14", overStrict, "Proxy-Require: sec-agree"},
		{"14", overStrict, "Security-Verify"},
		{"14", overStrict, "Proxy-Authorization"},
	},
	"H.17.2": {
		{"1", "dialog.ended", "- {include: C.11c, printed"},
		{"1", "offer-answer.version", "o=- 1111111111 1111111111"},
		{"9", "offer-answer.version", "o=- 1111111111 1111111111"},
		{"9", "effect.video-removed", "m=video (port)"},
		{"9", "syntax.sdp-fmtp", "a=fmtp:101packetization-mode"},
		{"11", overStrict, "Require: precondition [printed"},
	},
	"C.11a": {
		{"3", overStrict, "Require: precondition [printed"},
		{"6", overStrict, "Require: precondition [printed"},
	},
	"C.24": nil,
	"C.47-automatic": {
		{"4", "ecall.request", "Recv-Info: (absent) [printed conditions]"},
		{"2", "ecall.part", "Body application/EmergencyCallData.eCall.Control+xml:"},
		{"4", "ecall.request", "Recv-Info: emergencyCallData"},
		{"1", overStrict, "Request-URI: urn:service:sos:ecall.automatic"},
		{"1", overStrict, "To URI: urn:service:sos:ecall:automatic"},
	},
	"8.29": {
		{"1", "effect.held", "a=sendrecv [printed"},
		{"1", "syntax.sdp-precondition", "a=curr:qos local sendonly"},
		{"1", "syntax.sdp-precondition", "a=curr:qos remote sendonly"},
		{"1", "syntax.sdp-precondition", "a=des:qos mandatory local sendonly"},
		{"1", "syntax.sdp-precondition", "a=des:qos optional remote sendonly"},
		{"1", "dialog.target", "Request-URI: (ss-contact)"},
		{"1", "offer-answer.origin", "o=- 1111111111 (sess-version) IN (addrtype) (ue-address)"},
		{"1", "case.media-address", "c=IN (addrtype) (ue-address)"},
		{"1", "case.unusable-row", "s=(session name)"},
		{"1", "case.unusable-row", "b=AS:(bandwidth-value)"},
		{"3", "case.undefined-step", "o=(as UPDATE)"},
		{"7", "case.undefined-step", "o=(as UPDATE)"},
	},
}

// uncheckedErrata are those where the clause leaves a check out, with the fault that survives for it.
var uncheckedErrata = map[string]string{"answer-direction": "ignore-hold", "rtcp-on-hold": "no-rtcp-on-hold"}

func TestAsPrintedFindsEachDefectAtItsLine(t *testing.T) {
	for name, wanted := range printedDefects {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			result, missing := asPrinted(t, name), slices.Clone(wanted)
			for _, f := range result.Findings {
				line := lineOf(result, f.At)
				i := slices.IndexFunc(missing, func(d defect) bool { return d.step == f.Step && d.rule == f.Rule.ID && strings.HasPrefix(line, d.line) })
				switch {
				case f.Side != finding.Case || !f.Fails() || strings.Contains(f.At.File, "defaults"):
					t.Errorf("not a failure at a line of the case: %+v", f)
				case i >= 0:
					missing = slices.Delete(missing, i, i+1)
				case f.Rule.ID != "case.survivor":
					t.Errorf("unexpected: step %s, %s at %q: %s", f.Step, f.Rule.ID, line, f.Message)
				}
			}
			if len(missing) > 0 || result.Verdict != finding.Fail {
				t.Errorf("verdict %s; not found: %v", result.Verdict, missing)
			}
		})
	}
}

func TestAsPrintedTheHoldCasePassesAWrongUE(t *testing.T) {
	result := asPrinted(t, "8.29")
	for _, fault := range []string{"ignore-hold", "no-rtcp-on-hold", "rtp-on-hold"} {
		i := slices.IndexFunc(result.Findings, func(f finding.Finding) bool { return strings.Contains(f.Message, "fault "+fault+":") })
		if outcomeOf(result, fault) != trace.Survived || i < 0 || lineOf(result, result.Findings[i].At) != "- step: 3" {
			t.Errorf("%s must survive, with a finding at step 3", fault)
		}
	}
}

// The findings must not change when the errata say something else, under other names.
func TestAnErratumsTextIsNeverRead(t *testing.T) {
	t.Parallel()
	file, _ := library.Open("H.17.2")
	text, _, _ := strings.Cut(file.Text, "\nerrata:")
	text = strings.NewReplacer("erratum: preamble", "erratum: e0", "printed: preamble", "printed: e0", "sdp-version]", "e1]",
		"video-port]", "e2]", "fmtp-space]", "e3]", "require-precondition]", "e4]").Replace(text) + "\nerrata:\n"
	for i := range 5 {
		text += fmt.Sprintf("  e%d: {printed: x, run: x, reason: x}\n", i)
	}
	summary := func(result *trace.Trace) (lines []string) {
		for _, f := range result.Findings {
			lines = append(lines, fmt.Sprint(f.At.Line, f.Rule.ID, f.Message))
		}
		return lines
	}
	if d := cmp.Diff(summary(asPrinted(t, "H.17.2")), summary(validated(t, write(t, text), true))); d != "" {
		t.Error(d)
	}
}

// shownBy finds a case whose validation shows an erratum: its own, or else one that includes it.
func shownBy(t *testing.T, e *casefile.Erratum, plans []*casefile.Plan) (id string, rules []string) {
	if fault := uncheckedErrata[e.ID]; fault != "" && outcomeOf(asPrinted(t, e.File.ID), fault) == trace.Survived {
		return e.File.ID, []string{"`" + fault + "` survives"}
	}
	ids := []string{e.File.ID}
	for _, p := range plans {
		if slices.ContainsFunc(p.Errata, func(other *casefile.Erratum) bool { return other.At == e.At }) {
			ids = append(ids, p.File.ID)
		}
	}
	slices.SortStableFunc(ids, func(a, b string) int { return strings.Count(b, e.File.ID) - strings.Count(a, e.File.ID) })
	for _, id := range ids {
		for _, f := range asPrinted(t, id).Findings {
			atItsStep := len(e.PrintedAt) == 0 && f.Rule.ID == overStrict && slices.Contains(strings.Split(e.Step, ", "), f.Step)
			if rule := "`" + f.Rule.ID + "`"; (atItsStep || slices.Contains(e.PrintedAt, f.At)) && !slices.Contains(rules, rule) {
				rules = append(rules, rule)
			}
		}
		if rules != nil {
			return id, rules
		}
	}
	t.Errorf("%s:%d: validate --as-printed does not show the erratum %s; if it is editorial, give it remark: true", e.At.File, e.At.Line, e.ID)
	return "", nil
}

func TestThePageOfErrataAgreesWithTheCaseFiles(t *testing.T) {
	var plans []*casefile.Plan
	for _, id := range library.IDs() {
		plan, err := runner.Load(library, id, false)
		if err != nil {
			t.Fatal(err)
		}
		plans = append(plans, plan)
	}
	cell := strings.NewReplacer("|", `\|`, "<", "&lt;", "*", `\*`).Replace
	var want strings.Builder
	for _, p := range plans {
		heading := fmt.Sprintf("\n## %s: %s\n\n| Step | Printed | We run | Why | Shown by |\n|---|---|---|---|---|\n", p.File.ID, p.File.Title)
		for _, e := range p.Errata {
			if e.File != p.File {
				continue
			}
			shown := "editorial: `imsloop show " + p.File.ID + "`"
			if !e.Remark || uncheckedErrata[e.ID] != "" {
				id, rules := shownBy(t, e, plans)
				shown = "`imsloop validate " + id + " --as-printed`: " + strings.Join(rules, ", ")
			}
			fmt.Fprintf(&want, "%s| %s | %s | %s | %s | %s |\n", heading, e.Step, cell(e.Printed), cell(e.Run), cell(e.Reason), shown)
			heading = ""
		}
	}
	const name, mark = "../../../docs/errata.md", "<!-- What follows is written by: make golden -->\n"
	page, err := os.ReadFile(name)
	head, list, _ := strings.Cut(string(page), mark)
	if *update && err == nil {
		list, err = want.String(), os.WriteFile(name, []byte(head+mark+want.String()), 0o644)
	}
	if d := cmp.Diff(list, want.String()); err != nil || d != "" {
		t.Errorf("docs/errata.md is out of date; run \"make golden\": %v\n%s", err, d)
	}
}
