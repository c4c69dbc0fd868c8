package validate

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/body/confinfo"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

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
		flip("no-conference-events", hasConference, func(u *config.UE) *bool { return &u.Choices.NoConferenceEvents }, base),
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

// twoWayChoices are those that a UE either makes or does not.
func twoWayChoices(base config.UE) []choice {
	return append(singleChoices(base),
		choice{"a slow bearer", hasCall, func(j *runner.Job) { j.Config.UE.BearerDelay = 1500 * time.Millisecond }},
		choice{"msd-version: 2", invites, func(j *runner.Job) { j.Config.UE.Vehicle.MSDVersion = 2 }},
	)
}

func evsChoices() []choice {
	var all []choice
	for _, evs := range []string{"A1", "A2", "B0", "B1", "B2"} {
		all = append(all, choice{"evs: " + evs, hasCall, func(j *runner.Job) { j.Config.UE.EVS = evs }})
	}
	return all
}

func answerChoices() []choice {
	var all []choice
	for _, place := range []config.AnswerPlace{config.In183, config.In180, config.In200} {
		all = append(all, choose("answer-in: "+string(place), isCalled, func(c *config.Choices) { c.Answer = place }))
	}
	return all
}

func ringingChoices() []choice {
	var all []choice
	for _, r := range ringings {
		all = append(all, choose(r.name, isCalled, func(c *config.Choices) { c.Send180, c.Reliable180, c.EagerRinging = r.rings, r.reliably, r.eagerly }))
	}
	return all
}

// choices lists what is tried by itself, so that a finding names the one choice behind it.
func choices(base config.UE) []choice {
	all := slices.Concat(twoWayChoices(base), evsChoices())
	for _, place := range answerChoices() {
		for _, ringing := range ringingChoices() {
			both := together(place.name+", "+ringing.name, []choice{place, ringing})
			both.when = isCalled
			all = append(all, both)
		}
	}
	return all
}

func together(name string, several []choice) choice {
	return choice{name: name, change: func(j *runner.Job) {
		for _, c := range several {
			c.change(j)
		}
	}}
}

func (c choice) appliesTo(plan *casefile.Plan) bool { return c.when == nil || c.when(plan) }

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

func hasConference(plan *casefile.Plan) bool {
	return slices.ContainsFunc(plan.Steps, func(s *casefile.Step) bool { return s.Event == confinfo.Event })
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
