package ladder

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
)

func TestText(t *testing.T) {
	want := `  time/s  step  UE                              SS
   0.000        ┆ preamble C.2: 1 message       │
   2.000  1     │x───────── re-INVITE ──────────│  lost; offer: AMR-WB sendonly, video removed
   2.500  1     │<╌╌╌╌╌╌╌╌╌ re-INVITE ╌╌╌╌╌╌╌╌╌╌│  retransmitted
   2.505  3     │───── 200 OK (re-INVITE) ─────>│  FAIL  answer: AMR-WB sendrecv, video removed
   2.510  4     ┆ media on hold (10 s)          │
  12.510  5     ● user: hang-up                 │
`
	if diff := cmp.Diff(want, NewFolded(tracetest.Hold(1)).Text(false)); diff != "" {
		t.Error(diff)
	}
}

func TestFindingUnfoldsPreamble(t *testing.T) {
	tr := tracetest.Hold(1)
	tr.Findings[0].Preamble = true
	if text := NewFolded(tr).Text(false); !strings.Contains(text, " REGISTER ") {
		t.Errorf("the preamble is hidden:\n%s", text)
	}
}

func TestManyParties(t *testing.T) {
	hop := func(from, to trace.Party) trace.Entry {
		return trace.Entry{Kind: trace.Message, From: from, To: to, Label: "BYE"}
	}
	tr := &trace.Trace{Parties: []trace.Party{"A", "B"}, Entries: []trace.Entry{hop("B", "C"), hop("C", "A"), hop("C", "C")}}
	want := `  time/s  step  A                               B                               C
   0.000        │                               │───────────── BYE ────────────>│
   0.000        │<──────────────────────────── BYE ─────────────────────────────│
   0.000        │                               │                               │<─ BYE
`
	if diff := cmp.Diff(want, New(tr).Text(false)); diff != "" {
		t.Error(diff)
	}
}

func TestMermaid(t *testing.T) {
	want := `sequenceDiagram
    title demo/hold  Call hold
    participant P0 as UE
    participant P1 as SS
    Note over P0,P1: preamble C.2: 1 message
    P1-xP0: 1. re-INVITE<br/>lost#59; offer: AMR-WB sendonly, video removed
    P1-->>P0: 1. re-INVITE<br/>retransmitted
    P0->>P1: 3. 200 OK (re-INVITE) [FAIL]<br/>answer: AMR-WB sendrecv, video removed
    Note over P0,P1: 4. media on hold (10 s)
    Note over P0: 5. user: hang-up
`
	if diff := cmp.Diff(want, NewFolded(tracetest.Hold(1)).Mermaid()); diff != "" {
		t.Error(diff)
	}
}

func TestMarkupStaysText(t *testing.T) {
	l := New(tracetest.Attacked())
	if mermaid := l.Mermaid(); strings.Contains(mermaid, "<img") || !strings.Contains(mermaid, "#60;img") {
		t.Errorf("Mermaid keeps the markup:\n%s", mermaid)
	}
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(l.SVG()), &svg); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(svg.Texts, l.Title) || !strings.Contains(l.Title, "<img") {
		t.Errorf("the SVG lacks its title as text: %q", svg.Texts)
	}
}

func message(from, to trace.Party, label, text string) trace.Entry {
	return trace.Entry{Kind: trace.Message, From: from, To: to, Label: label, Raw: []byte(strings.ReplaceAll(text, "\n", "\r\n"))}
}

func TestAnINVITEInADialogIsAReINVITE(t *testing.T) {
	invite := func(start, label, from, to, cseq string) trace.Entry {
		return message("A", "B", label, start+"\nFrom: <sip:a>"+from+"\nTo: <sip:b>"+to+"\nCall-ID: c\nCSeq: "+cseq+"\n\n")
	}
	var labels, names []string
	for _, r := range New(&trace.Trace{Entries: []trace.Entry{
		invite("INVITE sip:b SIP/2.0", "INVITE", ";tag=a", "", "1 INVITE"),
		invite("INVITE sip:a SIP/2.0", "INVITE", ";tag=b", ";tag=a", "1 INVITE"),
		invite("SIP/2.0 200 OK", "200 OK (INVITE)", ";tag=a", ";tag=b", "1 INVITE"),
		invite("SIP/2.0 200 OK", "200 OK (INVITE)", ";tag=b", ";tag=a", "1 INVITE"),
		invite("ACK sip:a SIP/2.0", "ACK", ";tag=b", ";tag=a", "1 ACK"),
	}}).Rows {
		labels, names = append(labels, r.Label), append(names, r.Name)
	}
	if !slices.Equal(labels, []string{"INVITE", "re-INVITE", "200 OK (INVITE)", "200 OK (re-INVITE)", "ACK"}) || names[1] != "INVITE" {
		t.Errorf("labels %q, names %q", labels, names)
	}
}

func TestOnlyAGeoprivElementIsALocation(t *testing.T) {
	for body, want := range map[string]string{
		`<presence xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"><tuple/></presence>`: "",
		"<presence><gp:geopriv></gp:geopriv></presence>":                                 "location",
	} {
		e := message("A", "B", "PUBLISH", "PUBLISH sip:a SIP/2.0\nContent-Type: application/pidf+xml\n\n"+body)
		if got := New(&trace.Trace{Entries: []trace.Entry{e}}).Rows[0].Summary; got != want {
			t.Errorf("%s: %q", body, got)
		}
	}
}

func TestALadderFitsItsWidthAndLosesNoNameOrRemark(t *testing.T) {
	for _, columns := range []int{80, 100, 132} {
		for parties := 2; parties <= 20; parties++ {
			l := Ladder{Width: columns}
			for i := range parties {
				l.Parties = append(l.Parties, fmt.Sprintf("[2001:db8::%d]:5060", i))
				l.Rows = append(l.Rows, Row{
					Kind: trace.Message, From: i, To: max(i-1, 0), Mark: Failed,
					Label: "401 Unauthorized - Challenging the UE (REGISTER)", Summary: "offer: EVS/AMR-WB/AMR sendrecv, H264 sendrecv, QoS pending",
				})
			}
			text := l.Text(false)
			for line := range strings.Lines(text) {
				if width(line) > columns+1 {
					t.Fatalf("%d parties do not fit %d columns:\n%s", parties, columns, text)
				}
			}
			if strings.Count(text, "]:5060") != parties || strings.Count(text, "401") != parties || strings.Count(text, "FAIL") != parties {
				t.Fatalf("%d parties in %d columns:\n%s", parties, columns, text)
			}
		}
	}
}
