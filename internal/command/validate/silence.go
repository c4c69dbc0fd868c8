package validate

import (
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// withoutMedia makes a job cheap that is about signalling alone: the SS watches nothing, and neither side sends RTP.
func withoutMedia(job runner.Job) runner.Job {
	job.Config.SS.Media = false
	inner := job.Hook
	job.Hook = func(awaited func() *casefile.Step) faulthook.Hook {
		if inner == nil {
			return muted{faulthook.None{}}
		}
		return muted{inner(awaited)}
	}
	return job
}

type muted struct{ faulthook.Hook }

func (m muted) Play(p faulthook.Playout) faulthook.Playout {
	p = m.Hook.Play(p)
	p.Muted = true
	return p
}

// findTwin plays a run again without media, and keeps the result if the signalling is none the worse.
// It is not so where the case turns on the media, as when the UE hangs up for want of it.
func (v *validation) findTwin(r *run) error {
	effective, err := r.job.Plan.Configure(withoutMedia(r.job).Config)
	if err != nil || effective.SS.Media { // the case insists on it
		return err
	}
	silent := r.variation
	silent.silent, silent.job.KeepPackets = true, false
	twin, err := v.play(silent)
	if err == nil && slices.Equal(stepsPlayed(twin.Trace), stepsPlayed(r.Trace)) && sameFindings(twin.Trace, r.Trace) {
		r.twin = &twin
	}
	return err
}

// isLong reports whether a run has minutes of media that its signalling does not need, as a session-timer case has.
func (r run) isLong() bool {
	const long = 3 * time.Minute
	return r.twin != nil && len(r.Flows) > 0 && r.Duration > long
}

func stepsPlayed(t *trace.Trace) []string {
	var steps []string
	for _, e := range t.Entries {
		if e.Kind == trace.Message && e.Step != "" && !e.Retransmission {
			steps = append(steps, e.Step)
		}
	}
	slices.Sort(steps)
	return steps
}

// sameFindings compares what two runs found in the signalling.
func sameFindings(a, b *trace.Trace) bool {
	ofSignalling := func(t *trace.Trace) []finding.Finding {
		return slices.DeleteFunc(slices.Clone(t.Findings), func(f finding.Finding) bool { return strings.HasPrefix(f.Rule.ID, "media.") })
	}
	return slices.EqualFunc(ofSignalling(a), ofSignalling(b), sameCheck)
}

func sameCheck(f, g finding.Finding) bool {
	return f.Rule.ID == g.Rule.ID && f.Step == g.Step && f.At == g.At
}
