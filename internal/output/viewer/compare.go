package viewer

import (
	"slices"

	"github.com/imsloop/imsloop/internal/output/diff"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// sideBySide is two runs with their entries lined up.
type sideBySide struct {
	Old  run       `json:"old"`
	New  run       `json:"new"`
	Rows []pairing `json:"rows"`
}

type pairing struct {
	Old     int         `json:"old"` // index of an entry, or none
	New     int         `json:"new"`
	Differs bool        `json:"differs,omitempty"`
	Lines   []diff.Line `json:"lines,omitempty"`
}

func newSideBySide(old, now *trace.Trace) sideBySide {
	s := sideBySide{Old: newRun(old), New: newRun(now), Rows: []pairing{}}
	sameRule := func(a, b finding.Finding) bool { return a.Rule == b.Rule }
	for _, m := range diff.Messages(asMessages(old), asMessages(now)) {
		differs := m.Differs() || !slices.EqualFunc(old.Entries[m.Old].Findings, now.Entries[m.New].Findings, sameRule)
		s.Rows = append(s.Rows, pairing{Old: m.Old, New: m.New, Differs: differs, Lines: m.Lines})
	}
	return s
}

// asMessages passes actions and notes off as messages without text, so that they are lined up too.
func asMessages(t *trace.Trace) []report.Message {
	messages := make([]report.Message, len(t.Entries))
	for i, e := range t.Entries {
		messages[i] = report.NewMessage(e)
	}
	return messages
}
