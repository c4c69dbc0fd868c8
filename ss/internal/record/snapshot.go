package record

import (
	"slices"

	"github.com/imsloop/imsloop/internal/record/trace"
)

// Snapshot is the trace so far, which another goroutine may read while the session goes on. It has no verdict and no packets.
func (rec *Record) Snapshot() *trace.Trace {
	t := *rec.Trace
	t.Duration, t.Packets, t.Associations = rec.ue.Flow.Now(), nil, nil
	t.Entries, t.Findings, t.Flows = slices.Clone(t.Entries), slices.Clone(t.Findings), slices.Clone(t.Flows)
	t.Notes, t.Unjudged, t.Waived = slices.Clone(t.Notes), slices.Clone(t.Unjudged), slices.Clone(t.Waived)
	for _, c := range rec.ue.Dialogs.Calls {
		t.Flows = append(t.Flows, rec.ofCall(c, c.Media.OpenFlows())...)
	}
	return &t
}
