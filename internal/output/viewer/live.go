package viewer

import (
	"slices"
	"sync"

	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

const (
	liveKey = "live"
	// maxLiveRuns and maxNotices are how many of the latest are kept.
	maxLiveRuns = 200
	maxNotices  = 20
)

// Live is the runs of an SS as they happen. The zero Live is ready, and safe for concurrent use.
// No trace may change after it has been handed over.
type Live struct {
	mutex     sync.Mutex
	runs      []*trace.Trace // one without a verdict is still being played
	forgotten int
	notices   []string
	version   int
	ended     bool
}

// Update takes runs, finished or as far as they have come. It knows a run by the time at which it started.
func (l *Live) Update(traces []*trace.Trace) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, t := range traces {
		l.version++
		if i := slices.IndexFunc(l.runs, func(r *trace.Trace) bool { return r.Verdict == "" && r.Start.Equal(t.Start) }); i >= 0 {
			l.runs[i] = t
		} else if l.runs = append(l.runs, t); len(l.runs) > maxLiveRuns {
			l.runs, l.forgotten = slices.Delete(l.runs, 0, 1), l.forgotten+1
		}
	}
}

// Notice takes what the SS has to say that belongs to no run.
func (l *Live) Notice(text string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.notices = append(l.notices[max(0, len(l.notices)+1-maxNotices):], terminal.Safe(text))
	l.version++
}

// End says that no more will come.
func (l *Live) End() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.ended = true
	l.version++
}

func (l *Live) table() callTable {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	table := callTable{Name: "imsloop ss", Calls: []callRow{}, Unlisted: l.forgotten, Notes: slices.Clone(l.notices), Running: !l.ended, Version: l.version}
	for i, t := range l.runs {
		table.Calls = append(table.Calls, newCallRow(l.forgotten+i+1, t))
	}
	return table
}

func (l *Live) call(number int) *trace.Trace {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if i := number - l.forgotten - 1; i >= 0 && i < len(l.runs) {
		return l.runs[i]
	}
	return nil
}
