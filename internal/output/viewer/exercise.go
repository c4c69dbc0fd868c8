package viewer

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// exercise is a case played with a fault that the student is to find.
type exercise struct {
	fault  Item
	trace  *trace.Trace
	places []wrongPlace // the first is the fault itself; others may follow from it
}

// wrongPlace is a finding that a student can point at: in a message, or on a lane.
type wrongPlace struct {
	entry   int
	lane    int // none for a message
	mark    laneMark
	finding report.Finding
}

// guess is where the student points. Line 0 stands for the message as a whole.
type guess struct {
	entry, line, lane int
	time              float64
}

// solution answers a guess. It gives the fault away only if that is right, or the student gives up.
type solution struct {
	Right   bool            `json:"right"`
	Near    bool            `json:"near,omitempty"` // the right message or lane
	Fault   *Item           `json:"fault,omitempty"`
	Finding *report.Finding `json:"finding,omitempty"`
	Entry   int             `json:"entry"`
	Run     *run            `json:"run,omitempty"`
}

// exercise gives the run of an exercise, with nothing judged.
func (s *server) exercise(w http.ResponseWriter, r *http.Request) error {
	e, err := s.setExercise(r)
	if err != nil {
		return err
	}
	t := *e.trace
	t.Verdict, t.Purposes, t.Findings, t.Notes, t.Unjudged, t.Waived, t.Entries = "", nil, nil, nil, nil, nil, slices.Clone(t.Entries)
	for i := range t.Entries {
		t.Entries[i].Findings, t.Entries[i].Checks = nil, nil
	}
	blind := newRunWithMedia(&t)
	blind.Audio = nil // a link to it would name the fault
	return writeJSON(w, blind)
}

// solve takes a guess as entry and line, or as lane and time. To give none is to give up.
func (s *server) solve(w http.ResponseWriter, r *http.Request) error {
	e, err := s.setExercise(r)
	if err != nil {
		return err
	}
	query := r.URL.Query()
	number := func(key string) int {
		if n, err := strconv.Atoi(query.Get(key)); err == nil {
			return n
		}
		return none
	}
	g := guess{entry: number("entry"), line: number("line"), lane: number("lane")}
	g.time, _ = strconv.ParseFloat(query.Get("time"), 64)
	hit := slices.IndexFunc(e.places, g.hits)
	if hit < 0 && (g.entry != none || g.lane != none) {
		return writeJSON(w, solution{Near: slices.ContainsFunc(e.places, g.isNear)})
	}
	p, judged := e.places[max(hit, 0)], newRunWithMedia(e.trace)
	return writeJSON(w, solution{Right: hit >= 0, Fault: &e.fault, Finding: &p.finding, Entry: p.entry, Run: &judged})
}

func (g guess) isNear(p wrongPlace) bool {
	return g.lane == p.lane && (p.lane != none || g.entry == p.entry)
}

func (g guess) hits(p wrongPlace) bool {
	switch f := p.finding; {
	case !g.isNear(p):
		return false
	case p.lane != none:
		return p.mark.From <= g.time && g.time <= p.mark.To
	case f.MessageLine == 0:
		return g.line <= 1 // the start line stands for the message too
	default:
		return g.line == f.MessageLine || g.line == 0 && f.Actual == "absent"
	}
}

// setExercise takes the first fault that can be pointed at, in an order that the exercise's number gives.
// The order goes by the names alone, so that a new fault changes few links.
func (s *server) setExercise(r *http.Request) (exercise, error) {
	number, err := strconv.ParseUint(r.URL.Query().Get("exercise"), 10, 64)
	if err != nil {
		return exercise{}, badChoice{fmt.Errorf("exercise is a whole number, not %q", r.URL.Query().Get("exercise"))}
	}
	rank := func(f Item) []byte { return new(sha256.Sum256(fmt.Appendf(nil, "%d %s", number, f.Name)))[:] }
	faults := slices.SortedFunc(slices.Values(s.catalogue.Faults), func(a, b Item) int { return slices.Compare(rank(a), rank(b)) })
	query := url.Values{"case": r.URL.Query()["case"]}.Encode()
	return awake(r.Context(), s, query, func(ctx context.Context, c Choice) (exercise, error) {
		for _, f := range faults {
			c.Fault = f.Name
			effect, err := s.player.TryFault(ctx, c)
			if err != nil || ctx.Err() != nil {
				return exercise{}, err
			}
			if effect.Preamble || len(effect.Shown) == 0 {
				continue
			}
			t, err := s.playWithPackets(ctx, c)
			if err != nil {
				return exercise{}, err
			}
			if places := wrongPlaces(t, report.NewFindings(effect.Shown)); places != nil {
				return exercise{f, t, places}, nil
			}
		}
		return exercise{}, fmt.Errorf("no fault shows in a message or on a lane of %s; choose another case", c.Case)
	})
}

// wrongPlaces lists where the UE is wrong, with a finding among shown first. It is nil if none of those fails where it can be seen.
func wrongPlaces(t *trace.Trace, shown []report.Finding) (places []wrongPlace) {
	lanes := newLanes(t)
	for i, e := range t.Entries {
		for _, f := range report.NewFindings(e.Findings) {
			onLane := false
			for l, lane := range lanes {
				for _, m := range lane.Marks {
					if m.Finding == f {
						onLane, places = true, append(places, wrongPlace{i, l, m, f})
					}
				}
			}
			if !onLane && e.From == trace.UE && f.Side == finding.UE {
				places = append(places, wrongPlace{entry: i, lane: none, finding: f})
			}
		}
	}
	first := slices.IndexFunc(places, func(p wrongPlace) bool {
		return p.finding.Fails && slices.Contains(shown, p.finding) && (p.lane == none || p.mark.Kind != inPayload)
	})
	if first < 0 {
		return nil
	}
	places[0], places[first] = places[first], places[0]
	return places
}
