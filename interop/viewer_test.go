//go:build interop

package interop

import (
	"bufio"
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/imsloop/imsloop/internal/output/viewer"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/record/trace/tracetest"
)

const hold = "#case=34.229-5/8.29"

// serveViewer starts "imsloop serve" and returns the URL that it prints.
func serveViewer(t *testing.T, files ...string) string {
	t.Helper()
	cmd := command(t, imsloop(t), append([]string{"serve", "--listen", ":0"}, files...)...)
	stdout, err := cmd.StdoutPipe()
	must(t, err, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	must(t, err)
	url := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(line)
	if url == "" {
		t.Fatalf("serve is not on loopback: %s", line)
	}
	return url
}

func TestViewerStepsThroughAHold(t *testing.T) {
	url, b := serveViewer(t), newTab(t)
	b.open(url + hold)
	b.sees("#outcome", "PASS", "34.229-5/8.29")
	if b.has(".row.preamble") {
		t.Error("the preamble is not folded")
	}

	b.press(kb.ArrowDown, kb.ArrowDown, kb.ArrowDown)
	b.sees("#detail header", "Step 3", "200 OK", "UE → SS")
	b.sees("#detail .line.pass", "✓ a=recvonly RFC 3264 6.1")
	b.sees("#state", "registered", "confirmed", "EVS/16000", "UE said recvonly SS said sendonly RTP allowed UE ← SS", "0 / 2000", "mandatory sendrecv")
	b.click("#detail .line.start summary")
	b.sees("#detail .line.start .about", "The request succeeded.", "shall, read")
	b.click("#tab-previous")
	b.sees("#detail .differs", "a=sendrecv ≠ a=recvonly")
	b.click("#tab-offer")
	b.sees("#detail .differs", "a=sendonly ≠ a=recvonly")

	// The link alone brings the step back.
	b.open(b.evaluate("location.href"))
	b.sees("#detail header", "Step 3")
	b.choose("speed", "4")
	b.press(" ")
	b.sees("#play", "Pause")
	b.sees("#detail header", "Step 11")
	b.sees("#play", "Play")

	b.click("#fold")
	b.press(kb.Home, kb.ArrowDown)
	b.sees("#detail header", "REGISTER")
}

func TestViewerShowsAFault(t *testing.T) {
	const ueAudio = ".lane:nth-child(4)"
	url, b := serveViewer(t), newTab(t)
	b.open(url + hold)
	b.sees(ueAudio+" .phase.held", "no RTP")
	if !b.has(ueAudio + " .tick.alone") {
		t.Error("no RTCP tick during the hold")
	}

	b.choose("choose-fault", "no-rtcp-on-hold")
	b.sees("#outcome", "FAIL")
	b.sees(ueAudio+" .phase.held", "no RTP · no RTCP")
	b.sees("#results", "ADDED CHECKS", "RTCP must go on")
	if b.has(ueAudio + " .tick.alone") {
		t.Error("the RTCP ticks did not vanish")
	}

	b.choose("choose-fault", "ignore-hold")
	b.sees("#detail .line.fail", "a=sendrecv", "RFC 3264 6.1")
	b.click("#view-compare")
	b.sees("#first-difference", "step 3, 200 OK")
	b.sees(".pair.first", "− a=recvonly", "+ a=sendrecv")

	b.open(url + "#view=compare")
	b.sees(".pair.names", "tables as printed", "corrected tables")
	b.sees("#first-difference", "step 1, re-INVITE")
}

func TestViewerValidates(t *testing.T) {
	url, b, out := serveViewer(t), newTab(t), t.TempDir()
	b.open(url + "#printed=1")
	b.click("#view-validation")
	b.sees("#source .line.fail", "a=sendrecv [printed hold-direction]", "does not happen")
	b.sees("#matrix tr:has(.sign.fail)", "ignore-hold", "no-rtcp-on-hold")
	b.click("#matrix-derived")
	b.sees("#matrix", "Step 3", "drop")
	b.click("#matrix .link")
	b.sees("#source .line.current", "killed")

	output(t, imsloop(t), "validate", "C.11a", "--out", out)
	b.open("file://" + filepath.Join(out, "index.html"))
	b.sees(".tiles", "0 defects", "mutants killed")
	b.click("#view-flow")
	b.sees("#ladder", "INVITE")
}

func TestSavedPageOfAnInspection(t *testing.T) {
	b, out := newTab(t), t.TempDir()
	output(t, imsloop(t), "inspect", "../testdata/field/invite-ecall-binary-msd.sip", "--out", out)
	b.open("file://" + filepath.Join(out, "index.html"))
	b.sees("#detail", "03 24 10 1a 03 47 32 d1 85 30 00")
	b.click("#tab-msd")
	b.sees("#detail", "TESTCAR0000000106")
}

func TestViewerOptionsLossAndMSD(t *testing.T) {
	url, b := serveViewer(t), newTab(t)
	b.open(url + hold)
	b.choose("choose-ue.hold-inactive", "true")
	b.sees("#ladder", "answer: EVS inactive")
	b.open(url + "#case=34.229-1/C.2b&loss=0.3&seed=3")
	b.sees("#ladder", "lost", "retransmitted")
	b.open(url + "#case=34.229-1/C.47")
	b.click("#tab-msd")
	b.sees("#detail", "VIN TESTCAR0000000100", "Activation manual")
	b.sees(".lanes", "no RTCP")
}

func TestViewerExportsWhatTheCommandLineWrites(t *testing.T) {
	url, b, out := serveViewer(t), newTab(t), t.TempDir()
	output(t, imsloop(t), "run", "8.29", "--out", out)
	b.open(url + hold)
	for selector, file := range map[string]string{"#export-capture": "capture.pcapng", "#export-svg": "ladder.svg", "#export-mermaid": "ladder.mmd"} {
		want, err := os.ReadFile(filepath.Join(out, "34.229-5", "8.29", file))
		must(t, err)
		if got := b.download(selector, "34.229-5_8.29"+filepath.Ext(file)); !bytes.Equal(got, want) {
			t.Errorf("the page's %s is not the one in --out", file)
		}
	}
}

func TestSavedPageShowsEveryCaseFromDisk(t *testing.T) {
	b, out := newTab(t), t.TempDir()
	output(t, imsloop(t), "run", "--all", "--out", out)
	// Nothing beside the page may be needed.
	page := filepath.Join(t.TempDir(), "moved.html")
	must(t, os.Rename(filepath.Join(out, "index.html"), page))
	b.open("file://" + page)
	for id := range strings.FieldsSeq(b.evaluate(`[...document.getElementById('choose-case').options].map(o => o.value).join(' ')`)) {
		b.choose("choose-case", id)
		b.sees("#outcome", "PASS "+id+" ")
		b.evaluate(`(document.querySelectorAll('#ladder .row:not(.preamble)').forEach(row => row.click()), '')`)
	}
	b.choose("choose-case", "34.229-1/C.11")
	b.sees("#outcome", "34.229-1/C.11 ")
	b.press(kb.ArrowDown, kb.ArrowDown)
	b.sees("#state", "early", "!UE none mandatory sendrecv")
}

func TestMarkupShowsAsText(t *testing.T) {
	const markup = "</script><img src=x onerror=alert(1)>"
	var page viewer.Page
	var html bytes.Buffer
	page.Add(tracetest.Attacked(), "")
	saved, file := filepath.Join(t.TempDir(), "index.html"), filepath.Join(t.TempDir(), "mine.yaml")
	must(t, page.WriteHTML(&html), os.WriteFile(saved, html.Bytes(), 0o600),
		os.WriteFile(file, []byte("title: '"+markup+"'\nsteps:\n  - user: switch-on\n    why: '"+markup+"'\n  - ue: REGISTER\n"), 0o600))

	b := newTab(t)
	for url, places := range map[string][]string{
		"file://" + saved:    {"h1", "#ladder", ".why", "#detail .line.start", "#detail .finding", "#results"},
		serveViewer(t, file): {"h1", ".why"},
	} {
		b.open(url)
		for _, selector := range places {
			b.sees(selector, markup)
		}
		if b.has("img") {
			t.Errorf("%s made an image of it", url)
		}
	}
}

func TestViewerDoesNotMislead(t *testing.T) {
	url, b := serveViewer(t), newTab(t)
	b.open(url + hold + "&fault=ignore-hold")
	b.sees("#state", "UE said sendrecv SS said sendonly")
	if cards := b.evaluate(`String(document.querySelector('#detail .line.fail').querySelectorAll('.finding').length)`); cards != "1" {
		t.Errorf("the wrong line has %s cards", cards)
	}
	b.sees("#detail .finding", "must be recvonly or inactive", "also breaks 2 other rules")
	b.eventually(func() string {
		first := b.evaluate(`(group => group.label + ' ' + group.textContent)(document.querySelector('#choose-fault optgroup'))`)
		if !strings.HasPrefix(first, "Apply") || !strings.Contains(first, "rtp-on-hold") || strings.Contains(first, "stale-msd") {
			return "the first group of faults is " + first
		}
		return ""
	})

	b.choose("choose-fault", "stale-msd")
	b.sees("#outcome", "PASS", "the fault stale-msd changed nothing")
	for phase, name := range []string{"active", "held", "resumed"} {
		inPane := b.evaluate(`(document.querySelectorAll('#ladder .watch')[%s].click(),
			[...document.querySelectorAll('#detail td:last-child')].map(cell => parseInt(cell.textContent) || 0).join())`, strconv.Itoa(phase))
		inLanes := b.evaluate(`[...document.querySelectorAll('.phase.' + %s)].map(p => /(\d+) RTCP/.exec(p.title)[1]).join()`, name)
		if inPane != inLanes {
			t.Errorf("%s: the pane counts %s RTCP packets, and the lanes %s", name, inPane, inLanes)
		}
	}

	b.open(url + "#case=34.229-1/C.11")
	b.sees("#ladder .skipped", "skipped: PRACK")
	b.open(url + "#case=34.229-5/8.34")
	b.sees("#ladder", "Are-INVITE", "BINVITE", "CREFER")
	b.sees(".lanes .call", "A", "B", "C")
}

func TestSavedPageQualifiesAPass(t *testing.T) {
	run := tracetest.Hold(1)
	run.Unjudged, run.Waived = []string{"media"}, trace.Waivers{{Rule: "sdp.media.direction", Fired: 2}}
	var page viewer.Page
	var html bytes.Buffer
	page.Add(run, "")
	saved, b := filepath.Join(t.TempDir(), "index.html"), newTab(t)
	must(t, page.WriteHTML(&html), os.WriteFile(saved, html.Bytes(), 0o600))
	b.open("file://" + saved)
	b.sees("#outcome", "not judged: media", "1 rule waived")
	b.sees(".side", "Waived: sdp.media.direction, which fired 2 times")
}
