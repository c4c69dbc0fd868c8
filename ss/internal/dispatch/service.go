package dispatch

import (
	"fmt"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/session"
)

const (
	maxSessions = 20_000 // at once
	maxNotices  = 20     // so that a flood does not fill the terminal
)

// Service says how often a case is played, and with whom. The fields are those of ss.Service.
type Service struct {
	Calls            int
	AssumeRegistered bool
	UE               sip.URI
	Arrival          time.Duration
	Notice           func(text string)
	// Done gets each trace, and Finished is called after the last.
	Done     func(*trace.Trace)
	Finished func()
}

// service starts sessions as UEs turn up.
type service struct {
	Service
	router  *Router
	options session.Options

	assumed []bool // by step
	// opening is the first message of the case, and reopens says that the UE may send its like again later.
	opening *casefile.Step
	reopens bool
	// mayReopen has the sessions that still have such a step before them, and perhaps some that no longer do.
	mayReopen []*routed

	left    int     // sessions still to start
	vacancy *routed // the latest that was started before it had a UE
	notices int
}

// Serve plays a case with each UE or call that comes, side by side.
func (rt *Router) Serve(options session.Options, settings Service) error {
	plan := options.Plan
	v := &service{Service: settings, router: rt, options: options, left: settings.Calls, assumed: make([]bool, len(plan.Steps))}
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
	rt.service, rt.byKey, rt.byPort, rt.byGRUU = v, map[routeKey]*routed{}, map[uint16]*routed{}, map[string]*routed{}
	v.carryOn()
	return nil
}

// carryOn starts the next session once the others are over. One that starts sooner is brought by its UE:
// to have the user switch a phone on in the middle of its call would spoil that call.
func (v *service) carryOn() {
	switch {
	case v.router.live.Len() > 0:
	case v.left == 0:
		v.Finished()
	default:
		v.vacancy = v.start()
		v.limitWait(v.vacancy)
		if addr, named := v.UE.AddrPort(); named && v.ssBegins() {
			v.admit(transaction.Incoming{Source: addr, Transport: network.UDP})
		}
	}
}

func (v *service) limitWait(s *routed) {
	if v.Arrival == 0 {
		return
	}
	v.router.Node.Loop.After(v.Arrival, func() {
		if s == v.vacancy && s.Vacant() {
			v.router.Interrupt("no UE began the case within " + v.Arrival.String())
		}
	})
}

func (v *service) ssBegins() bool { return v.opening.Kind == casefile.Send }

func (v *service) start() *routed {
	v.left--
	s := v.router.start(&v.options, true, v.ended)
	if v.AssumeRegistered {
		v.assumeRegistered(s.Session)
	}
	if v.reopens && !v.ssBegins() {
		v.mayReopen = append(v.mayReopen, s)
	}
	return s
}

func (v *service) ended(t *trace.Trace) {
	v.Done(t)
	v.carryOn()
}

func (v *service) hasVacancy() bool { return v.vacancy != nil && v.vacancy.Vacant() }

func (v *service) hasRoom() bool {
	return v.hasVacancy() || v.left > 0 && v.router.live.Len() < maxSessions
}

// admit gives a UE a session, on its first message if there is one.
func (v *service) admit(first transaction.Incoming) *routed {
	s := v.vacancy
	if !v.hasVacancy() {
		s = v.start()
	}
	if !v.ssBegins() {
		s.Admit(first, v.opening)
		return s
	}
	s.Admit(first, nil)
	s.UE.Registrar.Normal.Contact = v.contactOf(s.Session, first)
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
	response := sip.NewResponse(m, status, "").SetToTag(v.router.Node.Token())
	if status == 200 && m.Method == sip.Register && !registrar.IsDeregistration(m) {
		response.Copy(m, "Contact", "Expires")
	}
	server.Respond(response)
}

func (v *service) outsiderStatus(m *sip.Message) (status int, why string) {
	switch {
	case m.Method == sip.Register && (v.AssumeRegistered || registrar.IsDeregistration(m)),
		m.Method == sip.Options, m.Method == "PUBLISH", m.Method == "MESSAGE":
		return 200, ""
	case m.ToTag() != "" || m.Method == sip.Cancel:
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
