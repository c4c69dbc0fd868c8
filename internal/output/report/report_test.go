package report

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
)

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("lacks\n%s\nin\n%s", want, text)
		}
	}
}

func compactJSON(t *testing.T, d Document) string {
	t.Helper()
	var indented, compact bytes.Buffer
	stream := NewJSONStream(&indented)
	err := errors.Join(each(d.Cases, stream.AddCase)...)
	if indented.WriteString(stream.Ending()); err != nil {
		t.Fatal(err)
	}
	if err := json.Compact(&compact, indented.Bytes()); err != nil {
		t.Fatal(err)
	}
	return compact.String()
}

func junitOf(t *testing.T, cases ...Case) string {
	t.Helper()
	var b strings.Builder
	stream := NewJUnitStream(&b)
	if err := errors.Join(each(cases, stream.AddCase)...); err != nil {
		t.Fatal(err)
	}
	return stream.Opening() + b.String() + stream.Ending()
}

func TestEveryReportListsWhatWasWaivedOrNotJudged(t *testing.T) {
	tr := tracetest.Hold(1)
	tr.Waived, tr.Unjudged = trace.NewWaivers([]string{"offer-answer.direction", "sdp.ptime"}), []string{"media"}
	wrong, defect := tr.Findings[0], tr.Findings[0]
	defect.Side = finding.Case
	tr.Waived.Accept(wrong)
	if !tr.Waived.Accept(wrong) || tr.Waived.Accept(defect) || tr.Waived.Accept(tr.Findings[1]) {
		t.Fatal("a waiver accepts the UE's breaches of its own rule, and nothing else")
	}
	tr.Findings, tr.Verdict = nil, finding.Pass
	listed := []string{"WAIVED offer-answer.direction fired 2 times; first: step 3, 200 OK from the UE", "WAIVED sdp.ptime never fired"}
	contains(t, Text{}.Case(tr), append(listed, "PASS demo/hold: 12.6 s, 2 waived, not judged: media, seed 1")...)
	contains(t, junitOf(t, NewCase(tr)), append(listed, "not judged: media")...)
	contains(t, compactJSON(t, Document{Cases: []Case{NewCase(tr)}}),
		`"unjudged":["media"],"waived":[{"rule":"offer-answer.direction","fired":2,"first":{"step":"3"`, `{"rule":"sdp.ptime","fired":0}]`)
	tr.Overview = &trace.Overview{Number: 1, Senders: make([]trace.Party, len(tr.Findings))}
	contains(t, Text{}.File(File{Name: "f", Calls: []*trace.Trace{tr, tr}}), "WAIVED offer-answer.direction fired 4 times\n")
}

func TestLadderShowsSkippedStepsAndCalls(t *testing.T) {
	tr := tracetest.Hold(1)
	tr.Entries[tracetest.Answer].Call = "B"
	tr.Entries = append(tr.Entries, trace.Entry{Kind: trace.Skipped, Section: trace.Body, Step: "6", Label: "no media is agreed"})
	contains(t, Text{}.Case(tr), "step  call  UE", "3     B     │", "6           ┆ skipped: no media is agreed")
}

func TestCase(t *testing.T) {
	_, got, _ := strings.Cut(Text{}.Case(tracetest.Hold(1)), "│\n\n")
	want := `FAIL demo/hold step 3, 200 OK from the UE (TP1)
  audio: the answer to a sendonly offer must be recvonly or inactive   [RFC 3264 6.1]
  line 18 | a=sendrecv
  expected: a=recvonly
  actual:   a=sendrecv
  rule offer-answer.direction (read), hold.yaml:3

Test purposes
  TP1  FAIL  The UE accepts the hold

Media
  stream        sent     phase   time/s      RTP  lost  jitter/ms  RTCP
  audio AMR-WB  UE > SS  active  0.0-2.5     125     0        0.0     1
                         held    2.5-12.5    500     2        1.5     2

Added checks (ours, beyond the clause and its test purposes)
FAIL demo/hold step 4
  audio: 500 RTP packets on hold   [RFC 3264 5.1]
  rule media.direction (added)

note: ESP is not applied

FAIL demo/hold: 12.6 s, 2 findings, seed 1
`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestOwnTroubleIsNotTheUEsFailure(t *testing.T) {
	tr := tracetest.Hold(1)
	tr.Verdict, tr.Findings = finding.Error, tr.Findings[:1]
	tr.Findings[0].Side = finding.Case
	contains(t, Text{}.Line(NewCase(tr)), "      ERROR demo/hold step 3", "a defect of the case, not of the UE")
}

func TestSummary(t *testing.T) {
	contains(t, Text{}.Summary(Tally{finding.Error: 1, finding.Pass: 2}), "3 cases: 2 pass, 1 error\n")
}

func TestJSON(t *testing.T) {
	contains(t, compactJSON(t, Document{Cases: []Case{NewCase(tracetest.Hold(1)), NewCase(&trace.Trace{ID: "bare"})}}),
		`{"format":1,"cases":[{"id":"demo/hold","title":"Call hold","verdict":"fail","seed":1,"simulated_ms":12600,`,
		`{"step":"3","side":"ue","rule":"offer-answer.direction","level":"shall","basis":"read","source":"RFC 3264 6.1",`,
		`"file":"hold.yaml","line":3}`,
		`"purposes":[],"findings":[],"media":[],"notes":[]}`)
	contains(t, compactJSON(t, Document{}), `{"format":1,"cases":[]}`)
}

func TestValidation(t *testing.T) {
	tr := &trace.Trace{ID: "v", Verdict: finding.Fail, Validation: &trace.Validation{
		Variations: []trace.Variation{{Name: "plain", Verdict: finding.Pass}, {Name: "no 100", Verdict: finding.Fail}},
		Unreached:  []trace.Branch{{Text: "step 2 absent", At: finding.Position{File: "v.yaml", Line: 7}}},
		Mutants: []trace.Mutant{
			{Name: "drop b=RR", Kind: trace.Derived, Outcome: trace.Killed},
			{Name: "ignore-hold", Kind: trace.Fault, Outcome: trace.Survived},
			{Name: "no-prack", Kind: trace.Fault, Outcome: trace.NotApplicable},
		},
	}}
	contains(t, Text{}.Case(tr), "1 of 2 variations", "FAIL no 100", "NOT REACHED step 2 absent   v.yaml:7",
		"1 of 2 mutants killed; 1 more did not apply", "SURVIVED fault ignore-hold")
	contains(t, compactJSON(t, Document{Cases: []Case{NewCase(tr)}}), `"mutants":{"total":2,"killed":1,"survivors":[{"name":"ignore-hold"`)
}

func TestInspectedFile(t *testing.T) {
	warning := finding.Finding{Rule: finding.Rule{ID: "syntax.header", Level: finding.Should}, Message: "odd"}
	f := File{Name: "lab.pcap", Messages: 4, Findings: []finding.Finding{warning}}
	if got := NewFileSummary(f).Verdict; got != finding.Pass {
		t.Errorf("a warning gives %s", got)
	}
	call := tracetest.Hold(1)
	call.Overview = &trace.Overview{Number: 1, Senders: make([]trace.Party, len(call.Findings))}
	f.Calls = []*trace.Trace{call}
	for _, key := range DefectKeys(call) {
		f.Defects = append(f.Defects, Defect{DefectKey: key})
	}
	contains(t, Text{}.File(f), "WARN lab.pcap\n  odd", "FAIL lab.pcap: 4 SIP messages, 2 findings, 1 warning\n")
}

func TestJUnitKeepsFailureApartFromError(t *testing.T) {
	text := junitOf(t, NewCase(tracetest.Attacked()), Case{Verdict: finding.Inconclusive}, Case{Verdict: finding.Error}, Case{Verdict: finding.Pass},
		NewCase(&trace.Trace{Verdict: finding.Skipped, Notes: []string{"no video"}}))
	contains(t, text, `<testsuite name="imsloop" tests="5" failures="1" errors="2" skipped="1">`, `<error type="inconclusive"`, `<skipped message="no video">`)
	var read struct {
		Cases []junitCase `xml:"testsuite>testcase"`
	}
	if err := xml.Unmarshal([]byte(text), &read); err != nil {
		t.Fatal(err)
	}
	contains(t, read.Cases[0].Failure.Text, "<img src=x", "[RFC 3264 6.1]")
}

func TestControlCharactersStayOffTheTerminal(t *testing.T) {
	tr := tracetest.Attacked()
	const hostile = tracetest.Hostile
	list := []string{hostile}
	tr.Overview = &trace.Overview{
		CallID: hostile, Method: hostile, From: hostile, To: hostile, Codecs: list, Senders: make([]trace.Party, len(tr.Findings)),
		Ending:  &trace.Ending{Message: hostile, By: hostile, Reasons: list, Warnings: list, Cause: trace.NoAck, Evidence: hostile},
		Proxies: []trace.Proxy{{Party: hostile, Changes: []trace.Change{{Messages: list, Added: list, Removed: list, Changed: list}}}},
	}
	for _, text := range []string{
		Text{}.Case(tr), Text{}.Line(NewCase(tr)), Text{}.File(File{Name: tracetest.Hostile, Calls: []*trace.Trace{tr}}),
		compactJSON(t, Document{Cases: []Case{NewCase(tr)}}),
	} {
		if strings.ContainsAny(text, "\x1b\u009b") || !utf8.ValidString(text) {
			t.Errorf("harmful output: %q", text)
		}
		contains(t, text, `\xff`)
	}
}

func TestTranscriptKeepsEveryByte(t *testing.T) {
	tr := tracetest.Attacked()
	var b bytes.Buffer
	if err := NewTranscript(tr).WriteJSON(&b); err != nil {
		t.Fatal(err)
	}
	var read Transcript
	if err := json.Unmarshal(b.Bytes(), &read); err != nil {
		t.Fatal(err)
	}
	for i, e := range tr.Entries[1 : tracetest.Answer+1] {
		if got := read.Messages[i].Raw(); !bytes.Equal(got, e.Raw) {
			t.Errorf("message %d came back as %q", i, got)
		}
	}
}
