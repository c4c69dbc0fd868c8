package validate

import (
	"bytes"
	"reflect"
	"slices"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

const plainName = "as configured"

// variation is a correct UE, as a job.
type variation struct {
	name    string
	job     runner.Job
	respelt bool
	silent  bool // it is played without media
}

// run is a variation that has been played.
type run struct {
	variation
	*trace.Trace
	// twin is the same run without media, if that takes the same course.
	twin *run
	// replay is the job that repeats it.
	replay runner.Job
}

// variations lists the correct UEs beside the plain one. A choice that the case's pre-test conditions undo is left out.
// A single choice is played without media, since its pairs have it with media.
func (v *validation) variations(plain run, respelt bool) ([]variation, error) {
	plan, silent := plain.job.Plan, plain.twin != nil
	candidates := []variation{plain.variation}
	for _, own := range plan.Variations {
		candidates = append(candidates, variation{name: own.Name, job: v.job(plan.With(own))})
	}
	for _, c := range choices(v.options.Config.UE) {
		if job := v.job(plan); c.appliesTo(plan) {
			c.change(&job)
			candidates = append(candidates, variation{name: c.name, job: job, silent: silent})
		}
	}
	all, err := distinct(candidates)
	if err != nil {
		return nil, err
	}
	for i, s := range spellings {
		if job := v.job(plan); respelt && (hasCall(plan) || !s.ofSDP) {
			job.Rewrite = s.rewrite
			isEverySpelling := i == len(spellings)-1
			all = append(all, variation{name: s.name, job: job, respelt: true, silent: silent && !isEverySpelling || plain.isLong()})
		}
	}
	return all[1:], nil
}

// distinct keeps the first variation of each configuration.
func distinct(candidates []variation) ([]variation, error) {
	type setting struct {
		config.Config
		IPv6 bool
	}
	var all []variation
	var settings []setting
	for _, c := range candidates {
		effective, err := c.job.Plan.Configure(c.job.Config)
		if err != nil {
			return nil, err
		}
		next := setting{effective, c.job.IPv6}
		if !slices.ContainsFunc(settings, func(seen setting) bool { return reflect.DeepEqual(seen, next) }) {
			all, settings = append(all, c), append(settings, next)
		}
	}
	return all, nil
}

func (v *validation) play(what variation) (run, error) {
	job := what.job
	if what.silent {
		job = withoutMedia(job)
	}
	job, err := job.Configured()
	if err != nil {
		return run{}, err
	}
	replay := job
	job.KeepChecks, replay.KeepPackets = !what.respelt, false
	t, err := runner.Run(v.ctx, job)
	if err == nil && what.silent && t.Verdict == finding.Inconclusive && !slices.ContainsFunc(t.Findings, finding.Finding.Fails) {
		t.Verdict = finding.Pass // it lacks only the media, which is judged in other runs
	}
	return run{variation: what, Trace: t, replay: replay}, err
}

// playBeside plays a variation, and again with media if without it the findings are not those of the plain run:
// with no watches a case runs faster than it was written to, so only a run with media may speak against it.
func (v *validation) playBeside(plain run, what variation) (run, error) {
	r, err := v.play(what)
	if err == nil && r.silent && !sameFindings(r.Trace, plain.twin.Trace) {
		what.silent = false
		return v.play(what)
	}
	return r, err
}

// playVariations returns the plain run, and each other correct UE whose traffic differs from that of every one before.
func (v *validation) playVariations(plain run, respelt bool) ([]run, error) {
	variations, err := v.variations(plain, respelt)
	if err != nil {
		return nil, err
	}
	played, err := each(v, "variation", len(variations), func(i int) (run, error) { return v.playBeside(plain, variations[i]) })
	if err != nil {
		return nil, err
	}
	runs := []run{plain}
	for _, r := range played {
		if !slices.ContainsFunc(runs, r.repeats) {
			runs = append(runs, r)
		}
	}
	return runs, nil
}

func (r run) repeats(earlier run) bool {
	if r.silent && earlier.twin != nil {
		earlier = *earlier.twin
	}
	return len(r.Findings) == len(earlier.Findings) && reflect.DeepEqual(r.Flows, earlier.Flows) &&
		slices.EqualFunc(r.Entries, earlier.Entries, func(a, b trace.Entry) bool {
			return a.At == b.At && bytes.Equal(a.Raw, b.Raw) && len(a.Checks) == len(b.Checks) || r.respelt && bytes.Equal(a.Raw, b.Raw)
		})
}

// entryOf finds the message or the pause of a step; nil if the step did not happen.
func (r run) entryOf(s *casefile.Step) *trace.Entry {
	for i := range r.Entries {
		if e := &r.Entries[i]; e.Step == s.ID && e.Kind != trace.Note && e.Kind != trace.Skipped && !e.Retransmission {
			return e
		}
	}
	return nil
}
