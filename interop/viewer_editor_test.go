//go:build interop

package interop

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestViewerEditsACase(t *testing.T) {
	const markup = "<img src=x>"
	url, b := serveViewer(t), newTab(t)
	// retype selects some of the text, and types over it.
	retype := func(old, typed string) {
		b.evaluate(`((area, old) => (area.focus(), area.setSelectionRange(area.value.indexOf(old), area.value.indexOf(old) + old.length), ''))
			(document.getElementById('yaml'), %s)`, old)
		b.press(typed)
	}
	b.open(url)
	b.click(`#activities a[href*=draft]`)
	b.sees("#ladder", "re-INVITE", "answer: AMR-WB recvonly")
	b.sees("#draft-status", "✓ VALID", "mutants killed")

	retype("effect: held", "efect: held")
	b.sees(".behind .fail", "efect: held", `did you mean "effect"`)
	b.sees("#draft-status", "1 mistake")
	retype("efect: held", "effect: held"+kb.Enter+"why: "+markup)
	b.sees("#draft-status", "✓ VALID")
	b.click("#ladder .row.message.body")
	b.sees("#detail .why", markup)

	retype("a=(recvonly|inactive)", "a=recvonly")
	b.sees("#draft-status", "NOT VALID")
	b.sees(".behind .fail", "a=recvonly")
	b.sees("#problems", "case.over-strict")

	b.click("#home")
	b.click(`#activities a[href*=draft]`)
	b.sees(".behind", "why: "+markup)
	b.click("#save")
	b.eventually(func() string {
		if saved, _ := os.ReadFile(filepath.Join(b.downloads, "my-case.yaml")); !strings.Contains(string(saved), "    effect: held\n    why: "+markup+"\n") {
			return "the saved file is " + string(saved)
		}
		return ""
	})

	b.drop("mine.yaml", []byte("title: Mine\r\nsteps:\r\n  - include: other.yaml\r\n"))
	b.sees("#problems", "Line 3", "only built-in cases")
	b.open(url + "#case=34.229-1/C.2b&view=edit")
	b.sees(".behind", "Registration with SIP Digest")
	b.sees("#ladder", "401 Unauthorized")
}
