package viewer

import (
	"cmp"
	"fmt"
	"io/fs"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// lesson is a guided tour, read from a file in lessons/. docs/lesson.md describes the keys.
type lesson struct {
	Name    string `json:"name"    yaml:"name"`
	Title   string `json:"title"   yaml:"title"`
	Summary string `json:"summary" yaml:"summary"`
	Stops   []stop `json:"stops"   yaml:"stops"`
}

// stop is one thing to look at.
type stop struct {
	Title string `json:"title" yaml:"title"`
	Text  string `json:"text"  yaml:"text"`
	// Run is a choice in the form of a link. A file leaves it out where it is that of the stop before.
	Run     string   `json:"run"            yaml:"run"`
	Step    string   `json:"-"              yaml:"step"`
	Watch   bool     `json:"-"              yaml:"watch"` // the first wait from that step on, in place of the step
	Tab     string   `json:"tab,omitempty"  yaml:"tab"`
	Lines   []string `json:"-"              yaml:"lines"`   // how the lines to be marked begin
	Section string   `json:"-"              yaml:"section"` // look for them only from the first line that begins so
	Pane    string   `json:"pane,omitempty" yaml:"pane"`    // to be marked too: state or media
}

var allLessons = sync.OnceValues(func() (all []lesson, err error) {
	names, _ := fs.Glob(assets, "lessons/*.yaml")
	for _, name := range names {
		var l lesson
		root, err := yamlfile.Parse(name, []byte(concatenate(name)))
		if err == nil {
			err = root.Decode(&l)
		}
		if err != nil {
			return nil, err
		}
		for i := 1; i < len(l.Stops); i++ {
			l.Stops[i].Run = cmp.Or(l.Stops[i].Run, l.Stops[i-1].Run)
		}
		all = append(all, l)
	}
	return all, nil
})

// shownStop is the run of a stop, and where in it to look.
type shownStop struct {
	Run   run   `json:"run"`
	Entry int   `json:"entry"`
	Lines []int `json:"lines"` // of the message, or fields of its MSD; from 1
}

// stop takes a lesson's name and the number of a stop, from 1.
func (s *server) stop(w http.ResponseWriter, r *http.Request) error {
	lessons, err := allLessons()
	if err != nil {
		return err
	}
	name, number := r.URL.Query().Get("lesson"), r.URL.Query().Get("stop")
	i := slices.IndexFunc(lessons, func(l lesson) bool { return l.Name == name })
	n, _ := strconv.Atoi(number)
	if i < 0 || n < 1 || n > len(lessons[i].Stops) {
		return badChoice{fmt.Errorf("there is no lesson %q with a stop %q", name, number)}
	}
	at := lessons[i].Stops[n-1]
	t, err := awake(r.Context(), s, at.Run, s.playWithPackets)
	if err != nil {
		return err
	}
	shown, err := at.findIn(newRunWithMedia(t))
	if err != nil {
		return fmt.Errorf("the lesson is written for the default configuration, and with this one %w", err)
	}
	return writeJSON(w, shown)
}

func (s stop) findIn(r run) (shownStop, error) {
	i := slices.IndexFunc(r.Entries, func(e entry) bool { return e.Step == s.Step })
	for s.Watch && i >= 0 && i < len(r.Entries) && r.Entries[i].Kind != trace.Watch {
		i++
	}
	if i < 0 || i == len(r.Entries) {
		return shownStop{}, fmt.Errorf("%s does not reach step %s", r.ID, s.Step)
	}
	lines := r.Entries[i].Lines
	if s.Tab == "msd" {
		lines = nil
		for _, f := range r.Entries[i].MSD {
			lines = append(lines, f.Name)
		}
	}
	from := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, s.Section) })
	shown := shownStop{Run: r, Entry: i, Lines: []int{}}
	for _, start := range s.Lines {
		before := len(shown.Lines)
		for n, line := range lines {
			if from >= 0 && n >= from && strings.HasPrefix(strings.TrimSpace(line), start) {
				shown.Lines = append(shown.Lines, n+1)
			}
		}
		if len(shown.Lines) == before {
			return shown, fmt.Errorf("step %s of %s has no line %q", s.Step, r.ID, start)
		}
	}
	return shown, nil
}
