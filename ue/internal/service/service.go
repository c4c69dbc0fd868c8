// Package service is the supplementary services that reach beyond one call (GSMA IR.92 2.3): swapping calls,
// conference, transfer, message waiting and USSD. It drives calls as the user would, and adds requests of its own.
package service

import (
	"errors"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// Options join the services to the rest of the phone.
type Options struct {
	Calls         *call.Table
	Subscriptions *subscription.Table
	// Dial makes a call, as soon as the phone can.
	Dial func(Invitation)
	// Callee reads a number or a URI as the user writes it.
	Callee func(string) (sip.Uri, error)
	// Registered returns the link of the normal registration, if there is one.
	Registered func() (ua.Link, bool)
}

// Invitation is a call that a service wants.
type Invitation struct {
	Target sip.Uri
	Video  bool
	// Fill, if set, adds to the INVITE.
	Fill func(*message.Message)
	// OnRefused, if set, gets the final response that has ended the call before it was answered.
	OnRefused func(*message.Message)
	// Made hears once of the call, or why there is none.
	Made func(*call.Call, error)
}

// Services is their state in one phone.
type Services struct {
	Options
	agent *ua.Agent

	waiters []waiter
	check   *clock.Timer // has the waiters looked at, outside whatever changed the calls
	timers  []*clock.Timer
	holding bool // an action waits for a hold

	conferences []*conference
	referrals   []*referral
	referees    []*referee
	mailbox     mailbox
	ussd        *ussdSession
}

// waiter is the next step of a service, and what that waits for.
type waiter struct {
	ready func() bool
	then  func()
}

// New starts with no service in use.
func New(agent *ua.Agent, options Options) *Services {
	s := &Services{Options: options, agent: agent}
	s.check = agent.Loop.NewTimer(s.runWaiters)
	return s
}

var actions = map[user.Verb]func(*Services, user.Action) error{
	user.Swap:             (*Services).swap,
	user.Conference:       (*Services).confer,
	user.ConferenceVideo:  (*Services).confer,
	user.ConferenceAdd:    (*Services).addParticipant,
	user.ConferenceInvite: (*Services).addParticipant,
	user.Transfer:         (*Services).transfer,
	user.CheckMessages:    (*Services).checkMessages,
	user.USSD:             (*Services).sendUSSD,
	user.USSDEnd:          (*Services).endUSSD,
}

// Do carries out an action of a service, or hands any other to the calls.
func (s *Services) Do(a user.Action) error {
	if do, found := actions[a.Verb]; found {
		return do(s, a)
	}
	if c := s.waitingCall(); a.Verb == user.Accept && c != nil && (a.Call == 0 || a.Call == c.Number()) {
		return s.switchTo(c, user.Accept)
	}
	return s.Calls.Do(a)
}

// Advance follows a change to the calls or the registration.
func (s *Services) Advance() {
	s.followRegistration()
	s.followConferences()
	if len(s.waiters) > 0 && !s.check.Pending() {
		s.check.Reset(0)
	}
}

// Forget drops every service with no signalling.
func (s *Services) Forget() {
	s.check.Stop()
	for _, t := range s.timers {
		t.Stop()
	}
	for _, c := range s.conferences {
		c.patience.Stop()
	}
	for _, r := range slices.Clone(s.referrals) {
		r.request.Close()
		r.close()
	}
	for _, r := range s.referees {
		r.notifying.Close()
	}
	s.ussd.close()
	*s = Services{Options: s.Options, agent: s.agent, check: s.check}
}

// when runs then as soon as ready holds, though never at once.
func (s *Services) when(ready func() bool, then func()) {
	s.waiters = append(s.waiters, waiter{ready, then})
	s.check.Reset(0)
}

func (s *Services) runWaiters() {
	for {
		i := slices.IndexFunc(s.waiters, func(w waiter) bool { return w.ready() })
		if i < 0 {
			return
		}
		next := s.waiters[i]
		s.waiters = slices.Delete(s.waiters, i, i+1)
		next.then()
	}
}

// report tells the user of an action that has failed after it was taken on.
func (s *Services) report(verb user.Verb, err error) {
	if err != nil {
		s.agent.Emit(event.Error, "cannot "+string(verb)+": "+err.Error())
	}
}

// act does to a call what the user could.
func (s *Services) act(verb user.Verb, c *call.Call) error {
	if c.Ending() {
		return errCallEnded
	}
	return s.Calls.Do(user.Action{Verb: verb, Call: c.Number()})
}

var errCallEnded = errors.New("the call has ended")

// calls returns those that meet a condition, the oldest first.
func (s *Services) calls(condition func(*call.Call) bool) []*call.Call {
	return slices.DeleteFunc(s.Calls.Live(), func(c *call.Call) bool { return !condition(c) })
}
