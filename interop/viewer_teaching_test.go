//go:build interop

package interop

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// outOfSight gives the text of whatever a stop marks and the window does not show whole.
const outOfSight = `[...document.querySelectorAll('.lit > :first-child, #ladder [aria-selected=true], #lesson')].filter(e => {
	const box = e.getBoundingClientRect(), pane = (e.closest('.scroll') ?? document.body).getBoundingClientRect();
	return box.height === 0 || box.top < pane.top - 1 || box.bottom > Math.min(pane.bottom, innerHeight) + 1;
}).map(e => e.textContent).join(' | ')`

func TestViewerStartPageAndEveryStop(t *testing.T) {
	url, b := serveViewer(t), newTab(t)
	b.do(chromedp.EmulateViewport(1280, 720))
	b.open(url)
	b.sees(".welcome", "System Simulator", "Registration", "Preconditions", "Codec negotiation", "Hold and RTCP", "Adding video", "SRVCC", "eCall")
	b.click("#search")
	b.press("wlan video")
	b.sees("#catalogue", "Adding video", "34.229-1/G.17.1")
	if b.has(`#catalogue a[href$="C.2"]`) {
		t.Error("the search leaves C.2 in the list")
	}
	b.click(`#catalogue a[href$="G.17.1"]`)
	b.sees("#outcome", "PASS 34.229-1/G.17.1")

	b.click("#home")
	b.click("#lessons a")
	b.sees(".lit", "Authorization", "Security-Client")
	for shown := ""; ; b.press(kb.PageDown) {
		b.eventually(func() string {
			now := b.evaluate(`document.querySelector('#lesson h2, .welcome h1, [role=alert]').textContent`)
			if now == shown {
				return "the lesson stays at " + shown
			}
			shown = now
			return ""
		})
		if b.has(".welcome") {
			return
		}
		if strings.HasPrefix(shown, "Nothing to show") {
			t.Fatal(shown)
		}
		if lost := b.evaluate(outOfSight); lost != "" {
			t.Errorf("%s: out of sight: %.200s", shown, lost)
		}
	}
}
