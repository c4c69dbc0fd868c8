package viewer

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// The bounds on the user's own traffic.
const (
	maxUploadBytes = 64 << 20
	maxUploads     = 4 // the oldest is forgotten
	maxListedCalls = 5000
)

// traffic is calls that the server did not play: those of a file, or of an SS that is running.
type traffic interface {
	table() callTable
	call(number int) *trace.Trace // nil if there is none
}

type callTable struct {
	Name     string           `json:"name"`
	Verdict  finding.Verdict  `json:"verdict,omitempty"`
	Calls    []callRow        `json:"calls"`
	Unlisted int              `json:"unlisted,omitempty"`
	Findings []report.Finding `json:"findings,omitempty"` // that belong to no call
	Notes    []string         `json:"notes,omitempty"`
	Streams  []report.Stream  `json:"streams,omitempty"` // RTP without SDP
	// Running says that more may come, and Version changes whenever some has.
	Running bool `json:"running,omitempty"`
	Version int  `json:"version"`
}

type callRow struct {
	Number   int              `json:"number"`
	Title    string           `json:"title"`
	Verdict  finding.Verdict  `json:"verdict"` // empty while it is being played
	Findings int              `json:"findings"`
	Overview *report.Overview `json:"overview,omitempty"`
}

func newCallRow(number int, t *trace.Trace) callRow {
	row := callRow{Number: number, Title: terminal.Safe(t.ID + " " + t.Title), Verdict: t.Verdict, Findings: len(t.Findings)}
	if t.Overview != nil {
		row.Overview = new(report.NewOverview(t.Overview))
	}
	return row
}

type inspected struct{ report.File }

func (f inspected) table() callTable {
	summary := report.NewFileSummary(f.File)
	table := callTable{Name: summary.File, Verdict: summary.Verdict, Calls: []callRow{}, Findings: summary.Findings, Notes: summary.Notes, Streams: summary.Streams}
	for _, t := range report.Foremost(f.Calls, maxListedCalls) {
		table.Calls = append(table.Calls, newCallRow(t.Overview.Number, t))
	}
	table.Unlisted = len(f.Calls) + f.Unlisted - len(table.Calls)
	return table
}

func (f inspected) call(number int) *trace.Trace {
	if i := slices.IndexFunc(f.Calls, func(t *trace.Trace) bool { return t.Overview.Number == number }); i >= 0 {
		return f.Calls[i]
	}
	return nil
}

// trafficStore holds traffic under the keys that links use.
type trafficStore struct {
	mutex   sync.Mutex
	byKey   map[string]traffic
	uploads []string // the oldest first
}

func (s *trafficStore) get(key string) (traffic, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if found, ok := s.byKey[key]; ok {
		return found, nil
	}
	return nil, badChoice{errors.New("the server does not have this file, or no longer; drop it on the page again")}
}

func (s *trafficStore) addUpload(key string, t traffic) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.uploads = append(slices.DeleteFunc(s.uploads, func(other string) bool { return other == key }), key)
	if s.byKey[key] = t; len(s.uploads) > maxUploads {
		delete(s.byKey, s.uploads[0])
		s.uploads = s.uploads[1:]
	}
}

func (s *trafficStore) call(query url.Values) (*trace.Trace, error) {
	from, err := s.get(query.Get("traffic"))
	if err != nil {
		return nil, err
	}
	number, _ := strconv.Atoi(query.Get("call"))
	if t := from.call(number); t != nil {
		return t, nil
	}
	return nil, badChoice{errors.New("there is no call " + strconv.Quote(query.Get("call")))}
}

func (s *server) calls(w http.ResponseWriter, r *http.Request) error {
	from, err := s.traffic.get(r.URL.Query().Get("traffic"))
	if err != nil {
		return err
	}
	return writeJSON(w, from.table())
}

// upload inspects the body, and answers with its key. That is a hash, so only one who has the file or its link can see it.
func (s *server) upload(w http.ResponseWriter, r *http.Request) error {
	hash := sha256.New()
	file, err := awake(r.Context(), s, "", func(ctx context.Context, _ Choice) (report.File, error) {
		return s.player.Inspect(ctx, r.URL.Query().Get("name"), io.TeeReader(r.Body, hash))
	})
	// A browser that is still sending does not read the answer.
	if _, unsent := io.Copy(hash, r.Body); err != nil || unsent != nil {
		return errors.Join(err, unsent)
	}
	key := hex.EncodeToString(hash.Sum(nil)[:12])
	s.traffic.addUpload(key, inspected{file})
	return writeJSON(w, key)
}
