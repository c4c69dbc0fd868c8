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
	b.sees(".welcome", "System Simulator", "Registration", "Preconditions", "Codec negotiation", "Hold and RTCP", "Adding video", "SRVCC", "eCall", "Conference")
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

func TestViewerExercise(t *testing.T) {
	url, b := serveViewer(t), newTab(t)
	// A link keeps its fault. For these numbers it is far ahead of any other.
	const ignoreHold, noRTCP = hold + "&view=exercise&exercise=9843", hold + "&view=exercise&exercise=2208"
	clickLine := func(text string) {
		b.evaluate(`([...document.querySelectorAll('#detail .line')].find(line => line.innerText.includes(%s)).click(), '')`, text)
		b.click("#check")
	}

	b.open(url + ignoreHold)
	if b.has("#ladder .badge, #outcome .badge, .line .sign, .breach") {
		t.Error("the page gives the fault away")
	}
	b.press(kb.ArrowDown)
	clickLine("a=sendonly")
	b.sees("#guess", "Nothing is wrong there")
	b.press(kb.ArrowDown, kb.ArrowDown)
	clickLine("b=RR")
	b.sees("#guess", "Right message")
	clickLine("a=sendrecv")
	b.sees("#exercise", "You found it", "ignore-hold", "RFC 3264 6.1")
	b.sees("#detail .finding", "must be recvonly or inactive")

	b.open(url + noRTCP)
	b.click(".lane.side0 .phase.resumed")
	b.click("#check")
	b.sees("#guess", "Right lane")
	b.click(".lane.side0 .phase.held")
	b.click("#check")
	b.sees("#exercise", "You found it", "no-rtcp-on-hold", "media.rtcp-missing")
	b.click("#another")
	b.sees("#exercise", "Find the fault")
	b.click("#give-up")
	b.sees("#exercise", "The answer", "The rule")
}
