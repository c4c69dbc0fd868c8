//go:build interop

package interop

import (
	"bufio"
	"encoding/base64"
	"io"
	"os"
	"regexp"
	"testing"
)

// drop lets go of a file over the page.
func (b tab) drop(name string, content []byte) {
	b.Helper()
	b.evaluate(`(dataTransfer => {
		dataTransfer.items.add(new File([Uint8Array.from(atob(%s), c => c.charCodeAt(0))], %s));
		document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
		return '';
	})(new DataTransfer())`, base64.StdEncoding.EncodeToString(content), name)
}

func TestViewerOpensTraffic(t *testing.T) {
	const samples, markup = "../testdata/field/inspect/", "<img src=x>.txt"
	url, b := serveViewer(t, samples+"failed-call.pcap"), newTab(t)
	b.open(url)
	b.sees(".call-table", "INVITE", "failed", "Cause:")
	b.click(".call-table a")
	b.sees("#ladder", "INVITE")
	b.sees(".crumbs", "Cause:")

	log, err := os.ReadFile(samples + "log-logcat.txt")
	must(t, err)
	b.drop(markup, log)
	b.sees("#outcome", markup)
	b.open(b.evaluate("location.href"))
	b.click(".call-table a")
	b.sees("#detail", "SIP/2.0")
	b.mayBeRefused.Store(true)
	b.drop("photo.png", []byte("\x89PNG\r\n\x1a\n\x00\x00\x00"))
	b.sees("[role=alert]", "photo.png")
}

func TestViewerFollowsARunningSS(t *testing.T) {
	b := newTab(t)
	ss := command(t, imsloop(t), "ss", "34.229-1/C.21c", "--listen", "127.0.0.1:0", "--serve", "127.0.0.1:0", "--mmi", "none")
	stderr, err := ss.StderrPipe()
	must(t, err, ss.Start())
	var url, address string
	for lines := bufio.NewScanner(stderr); address == "" && lines.Scan(); {
		url += regexp.MustCompile(`http://\S+`).FindString(lines.Text())
		if found := regexp.MustCompile(`listening on (\S+)`).FindStringSubmatch(lines.Text()); found != nil {
			address = found[1]
		}
	}
	go func() { _, _ = io.Copy(io.Discard, stderr) }()
	b.open(url)
	b.sees("#calls", "Waiting for the UE", "listening on "+address)

	settings := t.TempDir() + "/ue.yaml"
	must(t, os.WriteFile(settings, []byte("ue: {auth: digest, access: fixed, preconditions: false}\n"), 0o600))
	ue := command(t, imsloop(t), "ue", "--pcscf", address, "--listen", "127.0.0.1:0", "--config", settings)
	user, err := ue.StdinPipe()
	must(t, err, ue.Start())
	t.Cleanup(func() { _ = ue.Wait() })
	b.sees(".ladder", "preamble C.2b: 8 messages", "user: dial")
	b.sees(".crumbs", "RUNNING")
	_, err = io.WriteString(user, "dial\n")
	must(t, err)
	b.sees("#ladder", "INVITE", "ACK")
	b.sees(".lane.side0", "active", "RTP")
	first := b.evaluate(`document.querySelector('.phase.active').title`)
	b.eventually(func() string {
		if b.has("#outcome .badge") {
			t.Fatal("the lanes stood still until the verdict")
		}
		if b.evaluate(`document.querySelector('.phase.active').title`) == first {
			return "the lanes stay at " + first
		}
		return ""
	})
	b.sees("#outcome", "PASS")
	b.click("#all-calls")
	b.sees(".call-table", "34.229-1/C.21c", "PASS")
	must(t, ss.Process.Signal(os.Interrupt), ss.Wait())
}
