package ss

import (
	"container/list"
	"fmt"
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

const (
	maxSessions = 20_000 // at once
	maxNotices  = 20     // so that a flood does not fill the terminal
)

// Service says how Serve meets UEs that it knows nothing about.
type Service struct {
	// Calls is how often the case is played.
	Calls int
	// AssumeRegistered leaves out the registrations of the preamble, and the checks that rest on them.
	AssumeRegistered bool
	// UE, if set, is the Contact of a UE that the SS is to call without having heard from it. Its host is an IP address.
	UE sip.URI
	// Ask, if set, has a user act on the UE at an address, which is not valid before the UE has been heard from.
	// It must not block, and calls done later, on the loop.
	Ask func(action user.Action, ue netip.AddrPort, done func(error))
	// Patience is the time that a person gets for an action, on top of the SS's timeout.
	Patience time.Duration
	// Notice, if set, is told of what belongs to no call.
	Notice func(text string)
	// Finished is called after the last verdict.
	Finished func()
}

// service starts sessions as UEs turn up.
type service struct {
	Service
	sim     *Simulator
	plan    *casefile.Plan
	options Options
	subscribers

	assumed []bool // by step
	// opening is the first message of the case, and reopens says that the UE may send its like again later.
	opening *casefile.Step
	reopens bool

	precedents

	left    int      // sessions still to start
	vacancy *Session // the latest that was started before it had a UE
	notices int
}

// visit is how a session stands to the router and to a UE that acts by itself.
type visit struct {
	listed *list.Element
	keys   []routeKey
	ports  []uint16 // of the UE
	// vacant marks a session that waits for a UE.
	vacant bool
	// onlyTCP marks a UE that has sent nothing over UDP.
	onlyTCP bool
	// stranger is the identity that the UE registers, if the configuration lacks it.
	stranger string
}

// Serve plays a case with each UE or call that comes, side by side, and hands each trace to options.Done.
// The Simulator's configuration must already hold the case's pre-test conditions.
func (sim *Simulator) Serve(plan *casefile.Plan, options Options, settings Service) error {
	v := &service{
		Service: settings, sim: sim, plan: plan, options: options, left: settings.Calls,
		subscribers: indexSubscribers(&sim.setup.Config), assumed: make([]bool, len(plan.Steps)),
		precedents: precedents{tables: map[*casefile.Form]*precedent{}, stocks: map[stockKey]*casefile.Step{}},
	}
	if v.AssumeRegistered {
		if err := v.findAssumedSteps(); err != nil {
			return err
		}
	}
	for i, step := range plan.Steps {
		switch {
		case v.assumed[i] || !step.IsRequest():
		case v.opening == nil:
			v.opening = step
		case step.Kind == casefile.Receive && !step.ReInvite && step.Has(v.opening.Forms[0].Method):
			v.reopens = true
		}
	}
	if v.opening == nil {
		return fmt.Errorf("%s has no message to exchange with a UE", plan.File.ID)
	}
	sim.service, sim.byKey, sim.byPort = v, map[routeKey]*Session{}, map[uint16]*Session{}
	v.carryOn()
	return nil
}

// carryOn starts the next session once the others are over. One that starts sooner is brought by its UE:
// to have the user switch a phone on in the middle of its call would spoil that call.
func (v *service) carryOn() {
	switch {
	case v.sim.live.Len() > 0:
	case v.left == 0:
		v.Finished()
	default:
		v.vacancy = v.start()
		if addr, named := v.UE.AddrPort(); named && v.callsFirst() {
			v.admit(transaction.Incoming{Source: addr, Transport: network.UDP})
		}
	}
}

func (v *service) callsFirst() bool { return v.opening.Kind == casefile.Send }

func (v *service) start() *Session {
	v.left--
	s := v.sim.newSession(v.plan, v.options)
	s.vacant = true
	if v.AssumeRegistered {
		s.assumeRegistered(v.assumed)
	}
	return s
}

func (v *service) hasVacancy() bool {
	return v.vacancy != nil && v.vacancy.vacant && v.vacancy.phase == playing
}

func (v *service) hasRoom() bool {
	return v.hasVacancy() || v.left > 0 && v.sim.live.Len() < maxSessions
}

// admit gives a UE a session, on its first message if there is one.
func (v *service) admit(first transaction.Incoming) *Session {
	s := v.vacancy
	if !v.hasVacancy() {
		s = v.start()
	}
	s.vacant, s.peer, s.onlyTCP = false, first, first.Transport == network.TCP
	s.overflowsBefore = v.sim.overflowsOfLate()
	s.ports = append(s.ports, first.Source.Port())
	s.trace.Title += " (UE at " + first.Source.String() + ")"
	s.identify(first.Message)
	if v.callsFirst() {
		s.normal.contact = v.contactOf(s, first)
		s.after(0, s.advance)
		return s
	}
	// Whatever the user had to do to bring the UE here is done.
	s.timer.Stop()
	s.review()
	s.overtake(s.turns[v.opening.Index])
	s.review()
	return s
}

// answerOutsider answers a request that belongs to no session, so that its sender need not repeat it.
func (v *service) answerOutsider(server *transaction.Server, in transaction.Incoming) {
	m := in.Message
	if m.Method == sip.Ack {
		return
	}
	status, why := v.outsiderStatus(m)
	if why != "" {
		v.notice(fmt.Sprintf("%s from %s gets %d: %s", m.Method, in.Source, status, why))
	}
	response := sip.NewResponse(m, status, "").SetToTag(v.sim.token())
	if status == 200 && m.Method == sip.Register && !isDeregistration(m) {
		response.Copy(m, "Contact", "Expires")
	}
	server.Respond(response)
}

func (v *service) outsiderStatus(m *sip.Message) (status int, why string) {
	switch {
	case m.Method == sip.Register && (v.AssumeRegistered || isDeregistration(m)), m.Method == sip.Options, m.Method == "PUBLISH", m.Method == "MESSAGE":
		return 200, ""
	case m.To().Tag() != "" || m.Method == sip.Cancel:
		return 481, ""
	case m.Method == sip.Subscribe:
		return 489, ""
	case v.left > 0 && !v.hasRoom():
		return 503, fmt.Sprintf("the limit of %d calls at once is reached", maxSessions)
	case !v.hasRoom():
		return 503, "every call of this run is taken"
	case v.opening.Has(sip.Register):
		return 403, "the UE has not registered here; have it register, or use --assume-registered"
	}
	return 403, "the case does not start with that"
}

func (v *service) notice(text string) {
	if v.notices++; v.Notice == nil || v.notices > maxNotices {
		return
	}
	if v.notices == maxNotices {
		text += " (no more of these will be shown)"
	}
	v.Notice(text)
}
