package diff_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/imsloop/imsloop/internal/output/diff"
	"github.com/imsloop/imsloop/internal/output/outdir"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
	"github.com/imsloop/imsloop/internal/sim/network"
)

func save(t *testing.T, traces ...*trace.Trace) string {
	t.Helper()
	name := t.TempDir()
	dir, err := outdir.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	for _, tr := range traces {
		c := report.NewCase(tr)
		if err := dir.Add(tr, &c); err != nil {
			t.Fatal(err)
		}
	}
	if err := dir.Finish(); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestFolders(t *testing.T) {
	edit := func(old, now string) func(*trace.Trace) {
		return func(tr *trace.Trace) {
			e := &tr.Entries[tracetest.Answer]
			e.Raw = bytes.Replace(e.Raw, []byte(old), []byte(now), 1)
		}
	}
	old := save(t, tracetest.Hold(1))
	for name, tc := range map[string]struct {
		change func(*trace.Trace)
		want   string
	}{
		"seed":           {func(*trace.Trace) {}, "no difference in 1 case\n"},
		"retransmission": {func(tr *trace.Trace) { tr.Entries = slices.Delete(tr.Entries, 3, 4) }, "no difference"},
		"verdict":        {func(tr *trace.Trace) { tr.Verdict = finding.Pass }, "verdict  pass, was fail"},
		"purpose":        {func(tr *trace.Trace) { tr.Purposes[0].Verdict = finding.Pass }, "+ TP1: pass"},
		"finding gone":   {func(tr *trace.Trace) { tr.Findings = tr.Findings[:1] }, "- step 4, ue: media.direction"},
		"finding softer": {func(tr *trace.Trace) { tr.Findings[0].Rule.Level = finding.Should }, "+ step 3, ue: offer-answer.direction (should"},
		"message gone":   {func(tr *trace.Trace) { tr.Entries = tr.Entries[:tracetest.Answer] }, "step 3, 200 OK (INVITE) from the UE: gone"},
		"case renamed":   {func(tr *trace.Trace) { tr.ID = "other" }, "other\n  case     only in"},
		"SDP value":      {edit("b=RR:2000", "b=RR:2500"), "    - b=RR:2000\n    + b=RR:2500\n"},
		"wrong tag":      {edit("tag=b", "tag=a"), "+ To: <sip:b@example.org>;tag=<tag#3>"},
		"wrong branch":   {edit("z9hG4bK", "z9hG4bKx"), "branch=z9hG4bK<INVITE#2>"},
		"wrong CSeq":     {edit("CSeq: 20838", "CSeq: 20839"), "+ CSeq: <cseq+1> INVITE"},
		"wrong length":   {edit("Content-Length: 1", "Content-Length: "), "- Content-Length: <length>"},
		"port 0":         {edit("m=audio 20838", "m=audio 0"), "+ m=audio 0 RTP/AVP 97"},
		"line end":       {edit("s=-\r\n", "s=-\n"), "+ s=- <no CRLF>"},
		"control":        {edit("s=-", "s=\x1b"), `+ s=\x1b`},
	} {
		t.Run(name, func(t *testing.T) {
			tr := tracetest.Hold(2)
			tc.change(tr)
			result, err := diff.Folders(old, save(t, tr))
			if got := result.Text(false); err != nil || !strings.Contains(got, tc.want) {
				t.Errorf("got %v and\n%s\nwant %q", err, got, tc.want)
			}
		})
	}
}

func TestOrderCountsOnlyWithinATransport(t *testing.T) {
	for transport, differs := range map[network.Transport]bool{network.UDP: true, network.TCP: false} {
		first := trace.Entry{Kind: trace.Message, From: trace.UE, Label: "180", Transport: transport}
		second := trace.Entry{Kind: trace.Message, From: trace.UE, Label: "200", Transport: network.UDP}
		result, err := diff.Folders(
			save(t, &trace.Trace{Entries: []trace.Entry{first, second}}), save(t, &trace.Trace{Entries: []trace.Entry{second, first}}))
		if err != nil || len(result.Differences) > 0 != differs {
			t.Errorf("%s: got %v and\n%s", transport, err, result.Text(false))
		}
	}
}

func TestBadFolder(t *testing.T) {
	good := save(t, tracetest.Hold(1))
	for content, want := range map[string]string{
		"":              "name a folder that --out wrote",
		"{":             "is not a report of imsloop",
		`{"format": 2}`: "has format 2",
		`{"format": 1, "cases": [{"id": "demo/hold", "folder": "../x"}]}`: "leads outside",
	} {
		dir := t.TempDir()
		if content != "" {
			if err := os.WriteFile(filepath.Join(dir, report.DocumentFile), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := diff.Folders(good, dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func TestAlignCoversBothListsInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := rapid.SliceOfN(rapid.IntRange(0, 3), 0, 12)
		kept := list.Draw(t, "kept")
		old, now := slices.Concat(list.Draw(t, "before"), kept), slices.Concat(kept, list.Draw(t, "after"))
		var gotOld, gotNew []int
		matched := 0
		for _, p := range diff.Align(old, now) {
			if p.Old != diff.Absent {
				gotOld = append(gotOld, old[p.Old])
			}
			if p.New != diff.Absent {
				gotNew = append(gotNew, now[p.New])
			}
			if p.Matched() && old[p.Old] == now[p.New] {
				matched++
			}
		}
		if !slices.Equal(gotOld, old) || !slices.Equal(gotNew, now) || matched < len(kept) {
			t.Fatalf("got %v and %v with %d matched", gotOld, gotNew, matched)
		}
	})
}

func FuzzMessageEqualsItself(f *testing.F) {
	for _, e := range tracetest.Attacked().Entries {
		f.Add(e.Raw)
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		messages := []report.Message{report.NewMessage(trace.Entry{Raw: raw})}
		if m := diff.Messages(messages, messages); len(m) != 1 || m[0].Differs() {
			t.Errorf("got %+v", m)
		}
	})
}
