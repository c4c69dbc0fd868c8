// Package viewer is the call-flow page: saved as one self-contained file, or served with runs made on request.
//
// Go works out everything that the page shows. The scripts only lay it out, and only ever as text nodes.
package viewer

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// A saved page holds this much of the runs that passed, and this much of those that did not. report.json has the rest.
const (
	maxSavedRuns    = 200
	maxSavedEntries = 10_000 // the run that reaches it is still whole
)

//go:embed assets lessons
var assets embed.FS

// shell is the page on either side of its data, and the policy that lets nothing else load or run.
type shell struct{ before, after, policy string }

var pageShell = sync.OnceValue(func() shell {
	style := concatenate("assets/*.css")
	script := linkScript("main.js", func(name string) string { return concatenate("assets/" + name) })
	policy := "default-src 'none'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; " +
		"require-trusted-types-for 'script'; style-src " + hashOf(style) + "; script-src " + hashOf(script)
	page := strings.NewReplacer("{{policy}}", policy, "{{style}}", style, "{{script}}", script).Replace(concatenate("assets/page.html"))
	before, after, _ := strings.Cut(page, "{{data}}")
	return shell{before, after, policy}
})

func concatenate(pattern string) string {
	names, _ := fs.Glob(assets, pattern) // neither a constant pattern nor an embedded file can fail
	var b strings.Builder
	for _, name := range names {
		data, _ := assets.ReadFile(name)
		b.Write(data)
	}
	// A browser hashes the text after it has made every line end a line feed.
	return strings.ReplaceAll(b.String(), "\r\n", "\n")
}

func hashOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// pageData is what a page starts from: saved runs, the catalogue of a server, or the word that an SS is running.
type pageData struct {
	Runs      []run      `json:"runs,omitempty"`
	Pictures  [][]byte   `json:"pictures,omitempty"`
	Omitted   int        `json:"omitted,omitempty"`
	Catalogue *Catalogue `json:"catalogue,omitempty"`
	Lessons   []lesson   `json:"lessons,omitempty"`
	Traffic   []string   `json:"traffic,omitempty"` // the names of Catalogue.Traffic
	MaxUpload int        `json:"max_upload,omitempty"`
	Live      bool       `json:"live,omitempty"`
}

func (d pageData) writeHTML(w io.Writer) error {
	s := pageShell()
	if _, err := io.WriteString(w, s.before); err != nil {
		return err
	}
	// The encoder escapes <, > and &, so no text can end the element that holds the data.
	if err := json.NewEncoder(w).Encode(d); err != nil {
		return err
	}
	_, err := io.WriteString(w, s.after)
	return err
}

// Page collects runs for a page that works from disk. The zero Page is ready.
type Page struct {
	data           pageData
	pictures       pictureTable
	passed, others quota
	files          quota // that have a run of their own
	ordered        int   // runs, of the files that have ended
}

// quota counts the saved runs of one kind.
type quota struct{ runs, entries int }

func (q *quota) takes(t *trace.Trace) bool {
	if q.runs == maxSavedRuns || q.entries >= maxSavedEntries {
		return false
	}
	q.runs, q.entries = q.runs+1, q.entries+len(t.Entries)
	return true
}

// Add adds a run. capture is the path of its capture from the page's folder, or empty; files are the names of those beside it.
func (p *Page) Add(t *trace.Trace, capture string, files ...string) {
	count := &p.others
	if t.Verdict == finding.Pass {
		count = &p.passed
	}
	p.add(count, t, capture, files)
}

// EndFile puts the calls that were added since the last file into the order of theirs.
// What concerns the file as a whole goes before them, unless it is nil.
func (p *Page) EndFile(whole *trace.Trace) {
	if whole != nil {
		p.add(&p.files, whole, "", nil)
	}
	slices.SortFunc(p.data.Runs[p.ordered:], func(a, b run) int { return cmp.Compare(a.number, b.number) })
	p.ordered = len(p.data.Runs)
}

func (p *Page) add(count *quota, t *trace.Trace, capture string, files []string) {
	if !count.takes(t) {
		p.data.Omitted++
		return
	}
	r := newRun(t)
	if t.Overview != nil {
		r.number = t.Overview.Number
	}
	r.Capture, r.Videos = capture, p.pictures.videosOf(t)
	for _, name := range files {
		if isAudioFile(name) {
			r.Audio = append(r.Audio, name)
		}
	}
	p.data.Pictures = p.pictures.pictures
	p.data.Runs = append(p.data.Runs, r)
}

// WriteHTML writes the page.
func (p *Page) WriteHTML(w io.Writer) error { return p.data.writeHTML(w) }
