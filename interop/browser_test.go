//go:build interop

package interop

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

// patience is how long the page may take to show something, a validation on a busy machine included.
const patience = time.Minute

// tab is a page in headless Chromium. Whatever it writes to the console fails the test.
type tab struct {
	*testing.T
	ctx       context.Context
	downloads string
	// mayBeRefused is set once the test asks for something that the server must refuse, which the browser logs.
	mayBeRefused *atomic.Bool
}

// newTab starts Chromium. chromedp turns the sandbox off only for root, whom Chromium refuses otherwise.
func newTab(t *testing.T) tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(tool(t, "chromium", "chromium")),
		chromedp.DisableGPU, chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true), chromedp.WindowSize(1440, 1000))
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), commandLimit)
	ctx, stopAllocator := chromedp.NewExecAllocator(ctx, options...)
	ctx, stopTab := chromedp.NewContext(ctx)
	b := tab{T: t, ctx: ctx, downloads: t.TempDir(), mayBeRefused: &atomic.Bool{}}

	messages, drained := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(drained)
		for m, err := range messages {
			if err != nil {
				return
			}
			// The end of a test kills its server, perhaps while the page still asks which faults apply.
			if mayFail := b.mayBeRefused.Load() || t.Context().Err() != nil; !mayFail || !strings.Contains(fmt.Sprint(m), "Failed to load resource") {
				t.Errorf("console: %s", m)
			}
		}
	}()
	t.Cleanup(func() { stopTab(); <-drained; stopAllocator(); stop() })

	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.downloads})
	must(t, err)
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.ctx, steps...))
}

// open loads a URL afresh, even if only its fragment differs from the last.
func (b tab) open(url string) {
	b.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(url), chromedp.WaitReady(chromedp.CSS("main[aria-busy=false]")))
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b tab) press(keys ...string) {
	b.Helper()
	b.do(chromedp.KeyEvent(strings.Join(keys, "")))
}

// choose picks an option of a list, as the browser reports it to the page.
func (b tab) choose(id, value string) {
	b.Helper()
	b.evaluate(`(list => { list.value = %s; list.dispatchEvent(new Event('change')); return ''; })(document.getElementById(%s))`, value, id)
}

// evaluate runs a script that gives a string. Each argument is filled in as a string literal.
func (b tab) evaluate(script string, arguments ...string) string {
	b.Helper()
	var literals []any
	for _, a := range arguments {
		literal, err := json.Marshal(a)
		must(b, err)
		literals = append(literals, literal)
	}
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](fmt.Sprintf(script, literals...)))
	must(b, err)
	return result
}

// eventually fails with the last complaint unless a check comes to have none.
func (b tab) eventually(check func() (complaint string)) {
	b.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		if complaint := check(); complaint == "" {
			return
		} else if time.Now().After(deadline) {
			b.Fatal(complaint)
		}
	}
}

// sees waits until the visible elements that a selector finds hold every text.
func (b tab) sees(selector string, texts ...string) {
	b.Helper()
	b.eventually(func() string {
		shown := b.evaluate(`[...document.querySelectorAll(%s)].filter(e => e.checkVisibility())
			.map(e => e.innerText).join(' ').replace(/\s+/g, ' ')`, selector)
		for _, text := range texts {
			if !strings.Contains(shown, text) {
				return fmt.Sprintf("%s lacks %q; it shows %q", selector, text, shown)
			}
		}
		return ""
	})
}

func (b tab) has(selector string) bool {
	b.Helper()
	return b.evaluate(`String([...document.querySelectorAll(%s)].some(e => e.checkVisibility()))`, selector) == "true"
}

// download picks an item of the export menu, and returns the file that arrives.
func (b tab) download(selector, name string) (data []byte) {
	b.Helper()
	b.click("#export-button")
	b.click(selector)
	b.eventually(func() string {
		var err error
		if data, err = os.ReadFile(filepath.Join(b.downloads, name)); len(data) == 0 {
			return fmt.Sprintf("%s did not arrive: %v", name, err)
		}
		return ""
	})
	return data
}
