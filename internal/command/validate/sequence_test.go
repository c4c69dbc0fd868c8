package validate_test

import (
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/command/validate"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// This is the cheap part of "make validate".
func TestEveryBuiltInSequenceIsWhole(t *testing.T) {
	for _, id := range library.IDs() {
		file, err := library.Open(id)
		if err != nil {
			t.Fatal(err)
		}
		found, err := validate.CheapFindings(t.Context(), library, file)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range found {
			t.Errorf("%s: %s: %s", id, casefile.Cite(f.At), f.Message)
		}
	}
}

func TestTheStarterIsClean(t *testing.T) {
	t.Parallel()
	if result := validated(t, write(t, catalogue.Starter), false); len(result.Findings)+len(result.Validation.Unreached) > 0 {
		t.Error(report.Text{}.Case(result))
	}
}

// srvcc has the UE remove its speech stream from a call.
const srvcc = `preamble: [C.2b, C.21c]
steps:
  - user: srvcc
  - step: 1
    ue: re-INVITE
    conditions: [A5]
    sdp: m=audio 0 RTP/AVP (fmt)
  - step: 2
    ss: 100
  - step: 3
    ss: 200
    based-on: offer
  - step: 4
    ue: ACK
`

// deactivation has the UE register again by itself (TS 24.229 5.1.1.7).
const deactivation = `preamble: [C.2]
steps:
  - ss: NOTIFY
    body:
      type: application/reginfo+xml
      text: |
        <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
          <registration aor="(impu)" id="a1" state="terminated">
            <contact id="1" state="terminated" event="deactivated"><uri>(registered-contact)</uri></contact>
          </registration>
        </reginfo>
  - ue: 200
`

// Each mistake draws one finding, at a line of the user's file, that says what to do.
func TestOneCauseIsOneFinding(t *testing.T) {
	without := func(text string) string { return strings.Replace(srvcc, text, "", 1) }
	for _, c := range []struct{ name, text, rule, line, says string }{
		{"no ACK", without("  - step: 4\n    ue: ACK\n"), "case.no-ack", "- step: 3", "ue: ACK"},
		{"no response", srvcc + "  - ss: BYE\n", "case.no-response", "- ss: BYE", "ue: 200"},
		{"no PRACK", "preamble: [C.2]\nsteps:\n  - include: C.21\n    steps: 1-9, 12-13\n", "case.no-prack", "- include: C.21", "reliable 180"},
		{"no answer", without("    based-on: offer\n"), "", "- step: 3", "answer"},
		{"a refusal", "preamble: [C.2b]\nsteps:\n  - ss: FLY\n  - ue: 200\n", "case.refused", "- ss: FLY", "refuses this FLY"},
		{"a refusal that an optional step hides", "preamble: [C.2b]\nsteps:\n  - ss: FLY\n  - {ue: 200, optional: true}\n", "case.refused", "- ss: FLY", "no step expects"},
		{"an INVITE within the call", strings.Replace(srvcc, "re-INVITE", "INVITE", 1), "case.re-invite", "- step: 1", "did you mean re-INVITE?"},
		{"no call", strings.Replace(srvcc, ", C.21c", "", 1), "case.re-invite", "- step: 1", "preamble"},
		{"no user", without("  - user: srvcc\n"), "case.over-strict", "- step: 1", "- user: srvcc"},
		{"no registration", "steps:\n  - user: dial\n", "case.user-action", "- user: dial", "preamble: [C.2]"},
		{"a restart that came with an include", deactivation + "  - {include: C.2}\n", "case.over-strict", "- {include: C.2}", "(user: switch-on) restarts the UE"},
		{"no PRACK from the SS", "preamble: [C.2b]\nsteps:\n  - include: C.11c\n    steps: 1-3, 6-10\n", "case.no-prack", "- include: C.11c", "if: step 3 reliable"},
		{"no pre-test condition", "preamble: [C.2b]\nsteps:\n  - user: re-register\n  - {ue: REGISTER, headers: 'Via transport: TCP'}\n  - ss: 200\n",
			"case.over-strict", "- {ue: REGISTER, headers: 'Via transport: TCP'}", "add config: {ue: {choices: {tcp: true}}}"},
		{"the phrase of another code", strings.Replace(srvcc, "ss: 100", "ss: 100\u00a0Ringing", 1), "case.status-code", "ss: 100 Ringing", "the phrase of 180"},
		{"an action at the end", "steps:\n  - user: switch-on\n", "case.incomplete", "- user: switch-on", "what the UE then does"},
		{"a parameter set cut short", "preamble: [C.2b]\nsteps:\n  - ss: OPTIONS\n    sdp: a=fmtp:9 sprop-parameter-sets=KM6gA== [if not always]\n  - ue: 200\n",
			"case.value", "sdp: a=fmtp:9 sprop-parameter-sets=KM6gA== [if not always]", "not base64"},
		{"a step skipped", without("  - step: 2\n    ss: 100\n"), "case.step-number", "- step: 3", "step 3 follows step 1"},
		{"a short watch", strings.Replace(srvcc, "steps:\n", "steps:\n  - watch: 1s\n", 1), "case.short-watch", "- watch: 1s", "too short to judge the media on sockets"},
		{"a watch with no media", "purposes: {TP1: x}\npreamble: [C.2b]\nsteps:\n  - {watch: 5s, purpose: TP1}\n", "case.unchecked-purpose", "- {watch: 5s, purpose: TP1}", "there is no call"},
		{"the peer's address", strings.Replace(srvcc, "offer\n", "offer\n    sdp: c=IN IP4 (ue-address)\n", 1), "case.media-address", "sdp: c=IN IP4 (ue-address)", "(ss-address)"},
		{"a row under a switch", "switches: {on: x}\npreamble: [C.2b]\nsteps:\n  - {ss: OPTIONS, headers: 'Subject: (inpu) [if on]'}\n  - ue: 200\n",
			"case.unusable-row", "- {ss: OPTIONS, headers: 'Subject: (inpu) [if on]'}", "with the switch on"},
		{"a survivor", strings.Replace(catalogue.Starter, "      b=AS:(bandwidth)\n", "", 1), "case.survivor", "- step: 3", "b=AS:(bandwidth)"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			result := validated(t, write(t, c.text), false)
			var others int
			found := false
			for _, f := range result.Findings {
				switch {
				case (c.rule == "" || f.Rule.ID == c.rule) && lineOf(result, f.At) == c.line && strings.Contains(f.Message+f.Expected, c.says):
					found = true
				case f.Fails() && f.Rule.ID != "case.survivor": // these cases are too short to be sharp
					others++
				}
			}
			if !found || others > 0 {
				t.Error(report.Text{}.Case(result))
			}
		})
	}
}

func TestARequestMayBeLeftUnansweredOnPurpose(t *testing.T) {
	t.Parallel()
	result := validated(t, write(t, "preamble: [C.2b]\nsteps:\n  - {ss: OPTIONS, unanswered: true}\n"), false)
	for _, f := range result.Findings {
		if f.Rule.ID != "case.survivor" {
			t.Error(report.Text{}.Case(result))
		}
	}
}

func TestAFindingThatNeedsTwoChoicesNamesBoth(t *testing.T) {
	t.Parallel()
	result := validated(t, write(t, `preamble: [C.2b]
steps:
  - user: re-register
  - ue: REGISTER
    headers: "Via host: (number).(any) [if not udp]"
  - ss: 200
`), false)
	for _, f := range result.Findings {
		if f.Rule.ID == "case.over-strict" && strings.Contains(f.Message, "with IPv6)") && strings.Count(f.Message, " with ") == 1 {
			return
		}
	}
	t.Error(report.Text{}.Case(result))
}

func TestEveryMistakeOfAFileIsReportedAtOnce(t *testing.T) {
	name := write(t, `titel: Five mistakes and a missing ACK
preamble: [C.2b, C.21c]
steps:
  - ss: re-INVITE
    based-on: last
    headers: |
      Subject: x  [optinal]
      Expires: (nmber)
    sdp: |
      a:sendonly
  - ue: 200
    optinal: true
`)
	_, err := validate.Load(library, name)
	for _, want := range []string{
		"6 mistakes", `:1: unknown key "titel"; did you mean "title"?`, `:7: unknown tag [optinal]; did you mean "optional"?`,
		":8: the row cannot be executed", `:10: "a:sendonly" is not an SDP line`, ":11: no step has the ACK", `:12: unknown key "optinal"`,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("want %s, got %v", want, err)
		}
	}
}

func TestAsPrintedTheFindingsAreGroupedByDefect(t *testing.T) {
	t.Parallel()
	c := report.NewCase(asPrinted(t, "8.29"))
	grouped, kinds := 0, ""
	for _, d := range c.PrintedDefects {
		if grouped += len(d.Breaches); !strings.HasSuffix(kinds, string(d.Kind)) {
			kinds += " " + string(d.Kind)
		}
		if d.Erratum == "precondition-tags" && len(d.Breaches) != 4 {
			t.Errorf("four lines have the wrong tag: %+v", d)
		}
	}
	if grouped != len(c.Findings) || kinds != " clause omission editorial" {
		t.Errorf("%d of %d findings are grouped, in the order%s", grouped, len(c.Findings), kinds)
	}
	request := report.ChangeRequest(c)
	for _, want := range []string{
		"| Step | What is printed | Rule broken | Source |",
		"| 1 | a=curr:qos local sendonly | the curr line does not fit the grammar of preconditions (syntax.sdp-precondition) | RFC 3312 4 |",
		"| 3 | no row | a UE with the fault no-rtcp-on-hold passes",
	} {
		if !strings.Contains(request, want) {
			t.Errorf("no %q in\n%s", want, request)
		}
	}
}
