package validate

import (
	"bytes"
	"reflect"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

const plainName = "as configured"

// variation is a correct UE, as a job.
type variation struct {
	name    string
	job     runner.Job
	respelt bool
}

// choice is a way in which a correct UE, or its network, may differ from the configured one.
type choice struct {
	name string
	// when says whether the case gives the UE this choice; nil for always.
	when   func(*casefile.Plan) bool
	change func(*runner.Job)
}

func choose(name string, when func(*casefile.Plan) bool, change func(*config.Choices)) choice {
	return choice{name, when, func(j *runner.Job) { change(&j.Config.UE.Choices) }}
}

// flip names a choice after its key in the configuration.
func flip(key string, when func(*casefile.Plan) bool, of func(*config.UE) *bool, base config.UE) choice {
	name := key + ": true"
	if *of(&base) {
		name = key + ": false"
	}
	return choice{name, when, func(j *runner.Job) { *of(&j.Config.UE) = !*of(&base) }}
}

func singleChoices(base config.UE) []choice {
	return []choice{
		flip("send-100", isInvited, func(u *config.UE) *bool { return &u.Choices.Send100 }, base),
		flip("offer-in-prack", invites, func(u *config.UE) *bool { return &u.Choices.OfferInPRACK }, base),
		flip("hold-by-update", invites, func(u *config.UE) *bool { return &u.Choices.HoldByUpdate }, base),
		flip("hold-inactive", hasCall, func(u *config.UE) *bool { return &u.Choices.HoldInactive }, base),
		flip("inactive-until-reserved", invites, func(u *config.UE) *bool { return &u.Choices.InactiveUntilReserved }, base),
		flip("video-capneg", invites, func(u *config.UE) *bool { return &u.Choices.VideoCapNeg }, base),
		flip("octet-align", invites, func(u *config.UE) *bool { return &u.Choices.OctetAlign }, base),
		flip("evs-header-full", hasCall, func(u *config.UE) *bool { return &u.Choices.EVSHeaderFull }, base),
		flip("unsubscribe", nil, func(u *config.UE) *bool { return &u.Choices.Unsubscribe }, base),
		flip("tcp", nil, func(u *config.UE) *bool { return &u.Choices.TCP }, base),
		flip("gruu", nil, func(u *config.UE) *bool { return &u.GRUU }, base),
		flip("session-timer", hasCall, func(u *config.UE) *bool { return &u.SessionTimer }, base),
		flip("location", invites, func(u *config.UE) *bool { return &u.Location }, base),
		{"octet-aligned AMR in use", hasCall, func(j *runner.Job) { j.Config.UE.Choices.OctetAlign, j.Config.SS.OctetAlign = true, true }},
		{"TCP both ways", nil, func(j *runner.Job) { j.Config.UE.Choices.TCP, j.Config.SS.TCP = true, true }},
		{"IPv6", nil, func(j *runner.Job) { j.IPv6 = true }},
	}
}

func choices(base config.UE) []choice {
	single := singleChoices(base)
	all := slices.Concat(single, []choice{
		{"a slow bearer", hasCall, func(j *runner.Job) { j.Config.UE.BearerDelay = 1500 * time.Millisecond }},
		{"msd-version: 2", invites, func(j *runner.Job) { j.Config.UE.Vehicle.MSDVersion = 2 }},
	})
	for _, evs := range []string{"A1", "A2", "B0", "B1", "B2"} {
		all = append(all, choice{"evs: " + evs, hasCall, func(j *runner.Job) { j.Config.UE.EVS = evs }})
	}
	for _, place := range []config.AnswerPlace{config.In183, config.In180, config.In200} {
		for _, r := range ringings {
			all = append(all, choose("answer-in: "+string(place)+", "+r.name, isCalled, func(c *config.Choices) {
				c.Answer, c.Send180, c.Reliable180, c.EagerRinging = place, r.rings, r.reliably, r.eagerly
			}))
		}
	}
	return append(all, choice{"every other choice at once", nil, func(j *runner.Job) {
		for _, c := range single {
			c.change(j)
		}
		j.Config.UE.Choices.Send180 = false
	}})
}

var ringings = []struct {
	name                     string
	rings, reliably, eagerly bool
}{
	{"a plain 180", true, false, false},
	{"a plain 180 ahead of the PRACK", true, false, true},
	{"a reliable 180", true, true, false},
	{"no 180", false, false, false},
}

func hasInvite(plan *casefile.Plan, fits func(*casefile.Step) bool) bool {
	return slices.ContainsFunc(plan.Steps, func(s *casefile.Step) bool { return s.Has(sip.Invite) && fits(s) })
}

func hasCall(plan *casefile.Plan) bool { return invites(plan) || isInvited(plan) }

func invites(plan *casefile.Plan) bool {
	return hasInvite(plan, func(s *casefile.Step) bool { return s.Kind == casefile.Receive })
}

func isInvited(plan *casefile.Plan) bool {
	return hasInvite(plan, func(s *casefile.Step) bool { return s.Kind == casefile.Send })
}

func isCalled(plan *casefile.Plan) bool {
	return hasInvite(plan, func(s *casefile.Step) bool { return s.Kind == casefile.Send && !s.ReInvite })
}

// variations lists the correct UEs, the plain one first. A choice that the case's pre-test conditions undo is left out.
func (v *validation) variations(plan *casefile.Plan, respelt bool) ([]variation, error) {
	candidates := []variation{{name: plainName, job: v.job(plan)}}
	for _, own := range plan.Variations {
		candidates = append(candidates, variation{name: own.Name, job: v.job(plan.With(own))})
	}
	for _, c := range choices(v.options.Config.UE) {
		if job := v.job(plan); c.when == nil || c.when(plan) {
			c.change(&job)
			candidates = append(candidates, variation{name: c.name, job: job})
		}
	}
	var all []variation
	var configs []config.Config
	for _, c := range candidates {
		effective, err := c.job.Plan.Configure(c.job.Config)
		if err != nil {
			return nil, err
		}
		if c.job.IPv6 || !slices.ContainsFunc(configs, func(seen config.Config) bool { return reflect.DeepEqual(seen, effective) }) {
			all = append(all, c)
		}
		if !c.job.IPv6 {
			configs = append(configs, effective)
		}
	}
	for _, s := range spellings {
		if job := v.job(plan); respelt && (hasCall(plan) || !s.ofSDP) {
			job.Rewrite = s.rewrite
			all = append(all, variation{name: s.name, job: job, respelt: true})
		}
	}
	return all, nil
}

// run is a variation that has been played.
type run struct {
	variation
	*trace.Trace
}

// playVariations plays the correct UEs, and keeps those whose traffic differs from that of every one before.
func (v *validation) playVariations(plan *casefile.Plan, respelt bool) ([]run, error) {
	variations, err := v.variations(plan, respelt)
	if err != nil {
		return nil, err
	}
	played, err := each(v, "variation", len(variations), func(i int) (run, error) {
		job := variations[i].job
		job.KeepChecks = !variations[i].respelt
		t, err := runner.Run(v.ctx, job)
		return run{variations[i], t}, err
	})
	if err != nil {
		return nil, err
	}
	var runs []run
	for _, r := range played {
		if !slices.ContainsFunc(runs, r.repeats) {
			runs = append(runs, r)
		}
	}
	return runs, nil
}

func (r run) repeats(earlier run) bool {
	return len(r.Findings) == len(earlier.Findings) && reflect.DeepEqual(r.Flows, earlier.Flows) &&
		slices.EqualFunc(r.Entries, earlier.Entries, func(a, b trace.Entry) bool {
			return a.At == b.At && bytes.Equal(a.Raw, b.Raw) && len(a.Checks) == len(b.Checks) || r.respelt && bytes.Equal(a.Raw, b.Raw)
		})
}
