package viewer

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
)

func TestMarkupCannotEndTheData(t *testing.T) {
	var p Page
	var html strings.Builder
	p.Add(tracetest.Attacked(), "")
	if err := p.WriteHTML(&html); err != nil {
		t.Fatal(err)
	}
	if n := strings.Count(html.String(), "</script>"); n != 2 || strings.Contains(html.String(), "<img") {
		t.Errorf("the page has %d script ends, or an image", n)
	}
}

func TestFailuresAreKeptWhenThePageIsFull(t *testing.T) {
	var p Page
	for range maxSavedRuns + 3 {
		p.Add(&trace.Trace{Verdict: finding.Pass}, "")
	}
	p.Add(&trace.Trace{Verdict: finding.Fail}, "")
	if p.data.Omitted != 3 || p.data.Runs[maxSavedRuns].Verdict != finding.Fail {
		t.Errorf("%d runs kept and %d omitted", len(p.data.Runs), p.data.Omitted)
	}
}

func TestAnswerStandsBesideItsOffer(t *testing.T) {
	answer := newRun(tracetest.Hold(1)).Entries[tracetest.Answer]
	const directionLine, firstOffer = 18, 2
	if answer.Lines[directionLine-1] != "a=sendrecv" || answer.Previous != nil ||
		answer.Offer.Entry != firstOffer || !slices.Contains(answer.Offer.Rows, [2]int{directionLine, directionLine}) {
		t.Errorf("got %+v, with the offer %+v", answer.content, answer.Offer)
	}
}

func TestSegmentTakesTheStrongerWish(t *testing.T) {
	ue := sdp.End{Preconditions: []string{"curr:qos local none", "des:qos optional local sendrecv", "des:qos mandatory remote recv"}}
	ss := sdp.End{Preconditions: []string{"curr:qos local send", "curr:qos remote sendrecv", "des:qos mandatory remote sendrecv"}}
	if got, want := newSegment(ue, ss), (segment{Current: "none", Desired: "mandatory sendrecv"}); got != want {
		t.Errorf("UE: got %+v, want %+v", got, want)
	}
	if got, want := newSegment(ss, ue), (segment{Current: "send", Desired: "mandatory send", Met: true}); got != want {
		t.Errorf("SS: got %+v, want %+v", got, want)
	}
}

func TestSecretsOfACaseFileAreHidden(t *testing.T) {
	text := "config:\n  subscriber:\n    k: 00aa\n    password: >\n      00aa\n    imsi: 1\n  ss: {subscribers: [{imsi: 2, \"opc\": 00aa}]}\nwhy: the ack: kept"
	got := strings.Join(newValidation(&trace.Validation{Files: []trace.File{{Text: text}}}).Files[0].Lines, "\n")
	if strings.Contains(got, "00aa") || !strings.Contains(got, "imsi: 1") || !strings.HasSuffix(got, "the ack: kept") {
		t.Errorf("got\n%s", got)
	}
}

func FuzzAnyMessageCanBeShown(f *testing.F) {
	for _, e := range tracetest.Attacked().Entries {
		f.Add(e.Raw)
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		tr := tracetest.Hold(1)
		tr.Entries[tracetest.Answer].Raw = raw
		if _, err := json.Marshal(newRun(tr)); err != nil {
			t.Error(err)
		}
	})
}

func TestLongRunsFillAPageSoonerAndLeaveRoomForAFailure(t *testing.T) {
	long := &trace.Trace{Verdict: finding.Pass, Entries: slices.Repeat([]trace.Entry{{Kind: trace.Note}}, maxSavedEntries/2)}
	var page Page
	for _, tr := range []*trace.Trace{long, long, long, {ID: "failed", Verdict: finding.Fail}} {
		page.Add(tr, "")
	}
	if runs := page.data.Runs; len(runs) != 3 || runs[2].ID != "failed" || page.data.Omitted != 1 {
		t.Errorf("%d runs are saved, and %d omitted", len(runs), page.data.Omitted)
	}
}
