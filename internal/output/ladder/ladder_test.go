package ladder

import (
	"encoding/xml"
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
   2.000  1     │x────────── INVITE ────────────│  lost; offer: AMR-WB sendonly, video removed
   2.500  1     │<╌╌╌╌╌╌╌╌╌╌ INVITE ╌╌╌╌╌╌╌╌╌╌╌╌│  retransmitted
   2.505  3     │─────── 200 OK (INVITE) ──────>│  FAIL  answer: AMR-WB sendrecv, video removed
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
    P1-xP0: 1. INVITE<br/>lost#59; offer: AMR-WB sendonly, video removed
    P1-->>P0: 1. INVITE<br/>retransmitted
    P0->>P1: 3. 200 OK (INVITE) [FAIL]<br/>answer: AMR-WB sendrecv, video removed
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
