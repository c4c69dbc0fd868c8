package runner_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

func jobOfText(t *testing.T, text string) runner.Job {
	t.Helper()
	name := filepath.Join(t.TempDir(), "case.yaml")
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return newJob(t, name)
}

// respelling changes the UE's messages that match where, and keeps their Content-Length true.
func respelling(where, old, with string) func([]byte) [][]byte {
	selects, edit := regexp.MustCompile("(?s)"+where), regexp.MustCompile(old)
	return func(raw []byte) [][]byte {
		if selects.Match(raw) {
			raw = edit.ReplaceAll(raw, []byte(with))
			_, body, _ := bytes.Cut(raw, []byte("\r\n\r\n"))
			raw = regexp.MustCompile(`Content-Length: \d+`).ReplaceAll(raw, fmt.Appendf(nil, "Content-Length: %d", len(body)))
		}
		return [][]byte{raw}
	}
}

func wantFinding(t *testing.T, result *trace.Trace, verdict finding.Verdict, step, rule string, basis finding.Basis) {
	t.Helper()
	if result.Verdict != verdict || !slices.ContainsFunc(result.Findings, func(f finding.Finding) bool {
		return f.Step == step && f.Rule.ID == rule && f.Rule.Basis == basis
	}) {
		t.Errorf("want %s with %s (%s) at step %s, got\n%s", verdict, rule, basis, step, report.Text{Preamble: true}.Case(result))
	}
}

func TestLegalSpellingsPass(t *testing.T) {
	for _, c := range []struct{ name, where, old, with string }{
		{"C.11c", "", "^SIP/2.0 200 OK", "SIP/2.0 200 Ok"},
		{"C.21c", "^(INVITE|SUBSCRIBE) ", "Route: <([^;]*);lr>", "Route: <$1;transport=udp;lr>"},
		{"C.2b", "", "ADSL;", "VDSL;"},
	} {
		job := newJob(t, c.name)
		job.Rewrite = respelling(c.where, c.old, c.with)
		wantCleanPass(t, play(t, job))
	}
}

func TestWrongMessagesAreFoundOnTheRightBasis(t *testing.T) {
	for _, c := range []struct {
		name, where, old, with string
		verdict                finding.Verdict
		step, rule             string
		basis                  finding.Basis
	}{
		// The parameter dsl-location does not make the access DSL.
		{"C.2b", "^REGISTER", "ADSL;", "DOCSIS;", finding.Fail, "4", "header.p-access-network-info", finding.Derived},
		// A.1.1 A1 wants an unprotected port in Contact, and A.2.1 A17 an IP address in Via.
		{"C.2", `nonce=""`, `port-c=\d+`, "port-c=5060", finding.Fail, "4", "header.contact.port", finding.Read},
		{"C.21c", "^INVITE", `(Via: \S+) [\d.]+`, "$1 phone.example", finding.Fail, "2", "header.via.host", finding.Read},
		// A stream that is refused is not held, and one that is beside the point must stay.
		{"8.29", "^SIP/2.0 200.*a=recvonly", `m=video \d+`, "m=video 0", finding.Fail, "3", "effect.held", finding.Derived},
		{"H.17.2", "^SIP/2.0 200.*m=video 0 ", `m=audio \d+`, "m=audio 0", finding.Fail, "11", "effect.video-removed", finding.Derived},
		// The table of 100 was not read, and C.11 only borrows its SDP from C.11a.
		{"C.11c", "", "^SIP/2.0 100 Trying", "SIP/2.0 100 Giving a try", finding.Pass, "2", "header.reason-phrase", finding.Unverified},
		{"C.11", "^SIP/2.0 183", "b=RS:", "b=XS:", finding.Fail, "4", "sdp.audio.b-rs", finding.Derived},
		{"C.11a", "^SIP/2.0 183", "b=RS:", "b=XS:", finding.Fail, "2A", "sdp.audio.b-rs", finding.Read},
	} {
		job := newJob(t, c.name)
		job.Rewrite = respelling(c.where, c.old, c.with)
		wantFinding(t, play(t, job), c.verdict, c.step, c.rule, c.basis)
	}
}

// RFC 3261 13.2.2.4 has an ACK sent for each copy of a 2xx, and such a copy is no later step's.
func TestARepeatedACKIsNotTakenForTheNext(t *testing.T) {
	job := jobOfText(t, `
preamble: [C.2b, C.21c]
steps:
  - {user: hold}
  - {step: 1, ue: re-INVITE}
  - {step: 2, ss: 200, based-on: offer}
  - {step: 3, ue: ACK}
`)
	var first []byte
	job.Rewrite = func(raw []byte) [][]byte {
		isACK := bytes.HasPrefix(raw, []byte("ACK "))
		switch {
		case isACK && first == nil:
			first = raw
			return [][]byte{raw, bytes.Replace(raw, []byte("z9hG4bK"), []byte("z9hG4bK1"), 1)}
		case isACK:
			return [][]byte{bytes.Replace(first, []byte("z9hG4bK"), []byte("z9hG4bK2"), 1), raw}
		}
		return [][]byte{raw}
	}
	wantCleanPass(t, play(t, job))
}

func TestAWatchEndsThoughOtherStepsArePlayedDuringIt(t *testing.T) {
	result := play(t, jobOfText(t, `
preamble: [C.2b, C.21c]
steps:
  - {step: 1, watch: 10s}
  - {step: 2, ss: OPTIONS, parallel: 1}
  - {step: 3, ue: 200, timeout: 1s}
  - {step: 4, pause: 1s, parallel: 1-3}
`))
	wantCleanPass(t, result)
	if result.Duration < 10*time.Second || result.Duration > 11*time.Second {
		t.Errorf("the run took %v", result.Duration)
	}
}

func TestAStepMayAskWhetherTheOfferIsAnswered(t *testing.T) {
	result := play(t, jobOfText(t, `
preamble: [C.2b, C.21c]
steps:
  - {step: 1, ss: OPTIONS, if: answered}
  - {step: 2, ue: 200}
  - {step: 3, ss: INFO, if: not answered}
`))
	for step, want := range map[string]bool{"2": true, "3": false} {
		if slices.ContainsFunc(result.Entries, func(e trace.Entry) bool { return e.Step == step && e.Kind == trace.Message }) != want {
			t.Errorf("step %s: want %v in\n%s", step, want, report.Text{}.Case(result))
		}
	}
}

func TestOddCasesGetAVerdict(t *testing.T) {
	for text, want := range map[string]finding.Verdict{
		"{preamble: [C.2b], steps: [{user: dial}, {step: 1, ue: INVITE}, {ss: 486, parallel: 1}, {ue: ACK}]}": finding.Pass,
		"{preamble: [C.2b], steps: [{ss: REGISTER, headers: {Request-URI: (pub-gruu)}}]}":                     finding.Error,
	} {
		if result := play(t, jobOfText(t, text)); result.Verdict != want {
			t.Errorf("%s: want %s, got\n%s", text, want, report.Text{}.Case(result))
		}
	}
}

// RFC 3261 8.1.1.8: the Contact of an INVITE is a SIP URI, whoever the caller is.
func TestAnyCallerGivesAUsableContact(t *testing.T) {
	for _, caller := range []string{"tel:+15550100", "sip:+15550100@example.org;user=phone", "sip:caller@example.org:5070"} {
		job := newJob(t, "C.11c")
		job.Config.SS.Caller = caller
		wantCleanPass(t, play(t, job))
	}
}

// RFC 6665 lets a notifier shorten a subscription, and never lengthen it.
func TestAnUnsubscriptionOutsideTheStepsIsGranted(t *testing.T) {
	job := jobOfText(t, "{preamble: [C.2], steps: [{user: switch-off}, {ue: REGISTER, conditions: [A2, A17], "+
		"headers: {Expires: (unchecked), Contact;expires: (unchecked)}}, {ss: 200}]}")
	job.Config.UE.Choices.Unsubscribe = true
	result := play(t, job)
	if !slices.ContainsFunc(result.Entries, func(e trace.Entry) bool {
		return e.Label == "200 OK (SUBSCRIBE)" && bytes.Contains(e.Raw, []byte("Expires: 0\r\n"))
	}) {
		t.Error(report.Text{}.Case(result))
	}
}

// RFC 3262 5 allows an offer in PRACK. A.15.1 wants an UPDATE, and to miss that is the UE's doing and not the case's.
func TestAnOfferInPRACKIsNoDefectOfTheCase(t *testing.T) {
	job := jobOfText(t, "{config: {ue: {bearer-delay: 0s, choices: {offer-in-prack: true}}}, preamble: [A.2], steps: [A.15.1]}")
	wantFinding(t, play(t, job), finding.Fail, "6", "sequence.timeout", finding.Read)
}

func TestAnUpdatedMSDNeedsAContentIDOfItsOwn(t *testing.T) {
	job, contentID := newJob(t, "34.229-1/C.47"), regexp.MustCompile(`\w+@ue\.invalid`)
	var first []byte
	job.Rewrite = func(raw []byte) [][]byte {
		if first == nil {
			first = contentID.Find(raw)
		}
		return [][]byte{contentID.ReplaceAll(raw, first)}
	}
	result := play(t, job)
	if len(result.Findings) != 1 || result.Verdict != finding.Fail || !strings.Contains(result.Findings[0].Message, "Content-ID is that of the MSD before") {
		t.Error(report.Text{}.Case(result))
	}
}
