package outdir

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(name string, tr *trace.Trace) error {
	d, err := Open(name)
	if err != nil {
		return err
	}
	c := report.NewCase(tr)
	return errors.Join(d.Add(tr, &c), d.Finish())
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func TestSameRunSameBytesAndNothingElseTouched(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "report.json.0.tmp"), []byte("mine"), 0o600))
	must(t, write(dir, tracetest.Hold(1)))
	first := contents(t, dir)
	want := []string{
		"demo/hold/capture.pcapng", "demo/hold/ladder.mmd", "demo/hold/ladder.svg", "demo/hold/messages.json",
		"index.html", "junit.xml", "report.json", "report.json.0.tmp",
	}
	if diff := cmp.Diff(want, slices.Sorted(maps.Keys(first))); diff != "" || first["report.json.0.tmp"] != "mine" {
		t.Errorf("the user's file holds %q\n%s", first["report.json.0.tmp"], diff)
	}
	must(t, write(dir, tracetest.Hold(1)))
	if diff := cmp.Diff(first, contents(t, dir)); diff != "" {
		t.Error(diff)
	}
}

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	must(t, write(dir, tracetest.Hold(1)))
	before := contents(t, dir)
	d, err := Open(dir)
	must(t, err)
	defer d.Close()
	err = d.replace(report.DocumentFile, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return &fs.PathError{Op: "write", Path: "temporary", Err: syscall.ENOSPC}
	})
	if err == nil || !strings.HasSuffix(err.Error(), "report.json: no space left on device") {
		t.Errorf("got %v", err)
	}
	if diff := cmp.Diff(before, contents(t, dir)); diff != "" {
		t.Error(diff)
	}
}

func TestOpenRefusesAFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(name, nil, 0o600))
	if _, err := Open(name); err == nil || !strings.HasPrefix(err.Error(), "--out: cannot write "+name+": ") {
		t.Errorf("got %v", err)
	}
}

func TestLinkCannotLeadOutside(t *testing.T) {
	dir, outside := t.TempDir(), t.TempDir()
	must(t, os.Symlink(outside, filepath.Join(dir, "demo")))
	if err := write(dir, tracetest.Hold(1)); err == nil || len(contents(t, outside)) > 0 {
		t.Errorf("got %v, and %d files outside", err, len(contents(t, outside)))
	}
}

func TestWhatWeDidNotWriteIsLeftAlone(t *testing.T) {
	for _, name := range []string{"index.html", "junit.xml", "report.json", "demo", "demo/hold/messages.json", "demo/hold/capture.pcapng"} {
		dir := t.TempDir()
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o600))
		if err := write(dir, tracetest.Hold(1)); !errors.Is(err, errForeign) || !strings.Contains(err.Error(), name) || contents(t, dir)[name] != "mine" {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLinksAreNeitherFollowedNorReplaced(t *testing.T) {
	for _, name := range []string{"report.json", "demo", "demo/hold", "demo/hold/ladder.svg"} {
		dir := t.TempDir()
		must(t, write(dir, tracetest.Hold(1)))
		link := filepath.Join(dir, name)
		must(t, os.Rename(link, link+".moved"))
		must(t, os.Symlink(filepath.Base(link)+".moved", link))
		err := write(dir, tracetest.Hold(2))
		if _, notLink := os.Readlink(link); !errors.Is(err, errLink) || notLink != nil {
			t.Errorf("%s: got %v, and then %v", name, err, notLink)
		}
	}
}

func TestFolderNames(t *testing.T) {
	f := folders{}
	for _, tc := range [][2]string{
		{"34.229-1/C.11a", "34.229-1/C.11a"},
		{"34.229-1/C.11a", "34.229-1/C.11a~2"},
		{"34.229-1/c.11A", "34.229-1/c.11A~3"},
		{"../../etc/x", "__/__/etc/x"},
		{`/abs\C:\y z`, "abs/C_/y_z"},
		{"report.json", "report_json_"},
		{"NUL", "NUL_"},
		{"", "_"},
	} {
		if got := f.claim(tc[0]); got != tc[1] {
			t.Errorf("%q goes to %q, want %q", tc[0], got, tc[1])
		}
	}
}

func TestWhatACrashLeftIsReplaced(t *testing.T) {
	for _, name := range []string{"report.json", "junit.xml", "demo/hold/messages.json"} {
		dir := t.TempDir()
		must(t, write(dir, tracetest.Hold(1)))
		whole := contents(t, dir)
		for _, left := range []string{"", whole[name][:1], whole[name][:20], whole[name][:200], strings.Repeat("\x00", 5000)} {
			must(t, os.WriteFile(filepath.Join(dir, name), []byte(left), 0o600))
			if err := write(dir, tracetest.Hold(1)); err != nil || !maps.Equal(whole, contents(t, dir)) {
				t.Errorf("%s cut to %.30q: %v", name, left, err)
			}
		}
	}
}

func TestSavedReportsAreWholeWhileMoreIsToCome(t *testing.T) {
	dir := t.TempDir()
	d, err := Open(dir)
	must(t, err)
	defer d.Close()
	for n := 1; n <= 3; n++ {
		tr := tracetest.Hold(n)
		must(t, d.Add(tr, new(report.NewCase(tr))))
		must(t, d.SaveCheaply())
		var document report.Document
		var junit struct {
			Failures int `xml:"failures,attr"`
			Cases    []struct {
				Name string `xml:"name,attr"`
			} `xml:"testsuite>testcase"`
		}
		files := contents(t, dir)
		must(t, json.Unmarshal([]byte(files["report.json"]), &document))
		must(t, xml.Unmarshal([]byte(files["junit.xml"]), &junit))
		name := []string{"demo/hold", "demo/hold #2", "demo/hold #3"}[n-1]
		if len(document.Cases) != n || junit.Failures != n || junit.Cases[n-1].Name != name {
			t.Errorf("after %d cases, report.json has %d and junit.xml has %+v", n, len(document.Cases), junit)
		}
	}
}

func TestInspectedCallsAreWrittenAsTheyEndAndListedInOrder(t *testing.T) {
	dir := t.TempDir()
	d, err := Open(dir)
	must(t, err)
	for _, suffix := range []string{"", "~2"} {
		var spool report.CallSpool
		file := report.File{Name: "lab.pcap", Findings: tracetest.Hold(1).Findings}
		for _, number := range []int{2, 1} {
			call := tracetest.Hold(1)
			call.ID, call.Overview = fmt.Sprint("lab.pcap/call-", number), &trace.Overview{Number: number}
			summary := report.NewInspectedCall(call)
			must(t, errors.Join(d.AddCall(call, &summary.Case), spool.Add(summary)))
			_, err := os.Stat(filepath.Join(dir, call.ID+suffix, report.MessagesFile))
			must(t, err)
		}
		must(t, d.AddFile(file, &spool))
		spool.Close()
	}
	must(t, d.Finish())
	files := contents(t, dir)
	folders := regexp.MustCompile(`call-\d(~2)?",\s+"outputs`).FindAllString(files[report.DocumentFile], -1)
	runs := regexp.MustCompile(`"id":"lab.pcap[^"]*`).FindAllString(files[pageFile], -1)
	for i := range folders {
		folders[i], _, _ = strings.Cut(folders[i], `"`)
	}
	if diff := cmp.Diff([]string{"call-1", "call-2", "call-1~2", "call-2~2"}, folders); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(slices.Repeat([]string{`"id":"lab.pcap`, `"id":"lab.pcap/call-1`, `"id":"lab.pcap/call-2`}, 2), runs); diff != "" {
		t.Error(diff)
	}
}
