package service

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/body/confinfo"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
)

// conference is a call whose peer is a focus (TS 24.147 5.3.1).
type conference struct {
	services *Services
	call     *call.Call
	uri      sip.Uri

	subscription *subscription.Subscription // nil if there is none
	roster       confinfo.Roster
	participants []string

	// Invitees go one at a time, each once the focus has announced the one before (GSMA IR.92 2.3.3).
	invitees  []invitee
	referring bool
	expected  int          // how many participants that announcement has at least
	patience  *clock.Timer // runs while it is awaited
}

// invitee is somebody who is to join.
type invitee struct {
	verb user.Verb
	uri  sip.Uri
	call *call.Call // in place of uri: its peer is to join
}

func (s *Services) conferenceOf(c *call.Call) *conference {
	if i := slices.IndexFunc(s.conferences, func(conf *conference) bool { return conf.call == c }); i >= 0 {
		return s.conferences[i]
	}
	return nil
}

// latestConference returns nil if the user is in none.
func (s *Services) latestConference() *conference {
	for _, conf := range slices.Backward(s.conferences) {
		if !conf.call.Ending() {
			return conf
		}
	}
	return nil
}

// followConferences joins each call that turns out to be with a focus, whoever made it, and leaves those that have ended.
func (s *Services) followConferences() {
	isNew := func(c *call.Call) bool {
		if !c.Confirmed() {
			return false
		}
		d, _ := c.Usage()
		return d.Focus && s.conferenceOf(c) == nil
	}
	if s.Calls.Any(isNew) {
		for _, c := range s.calls(isNew) {
			s.join(c)
		}
	}
	s.conferences = slices.DeleteFunc(s.conferences, func(conf *conference) bool {
		if conf.call.Ending() {
			conf.leave()
		}
		return conf.call.Ending()
	})
}

func (s *Services) join(c *call.Call) {
	d, _ := c.Usage()
	conf := &conference{services: s, call: c, uri: d.Target()}
	conf.patience = s.agent.Loop.NewTimer(conf.inviteNext)
	s.conferences = append(s.conferences, conf)
	s.Calls.Tell(c, event.Conference, conf.uri.String())
	if !s.agent.UE.Choices.NoConferenceEvents {
		conf.subscribe(false)
		conf.patience.Reset(transaction.T2)
	}
}

// subscribe does so outside the call's dialog, and inside it only after a 403 (GSMA IR.92 2.3.3).
func (conf *conference) subscribe(inDialog bool) {
	d, link := conf.call.Usage()
	o := subscription.Options{
		Link: link, Event: confinfo.Event, Accept: confinfo.MediaType, Expiry: time.Hour, Target: conf.uri, OnNotify: conf.notified,
	}
	if inDialog {
		o.Dialog = d
	}
	o.OnRefused = func(m *message.Message) (handled bool) {
		conf.unsubscribed()
		if handled = m.Status == 403 && !inDialog && !conf.call.Ending(); handled {
			conf.subscribe(true)
		}
		return handled
	}
	conf.subscription = conf.services.Subscriptions.Subscribe(o)
}

func (conf *conference) unsubscribed() {
	conf.subscription.Stop()
	conf.subscription = nil
}

func (conf *conference) notified(m *message.Message) {
	if isLast(m) && conf.call.Ending() {
		conf.unsubscribed()
	}
	part, found := m.Part(confinfo.MediaType)
	if !found || conf.call.Ending() {
		return
	}
	calls := conf.services.Calls
	if err := conf.roster.Apply(part.Body); err != nil {
		calls.Tell(conf.call, event.Error, "cannot read the state of the conference: "+err.Error())
	} else if now := conf.roster.Participants(); !slices.Equal(now, conf.participants) {
		conf.participants = now
		calls.Tell(conf.call, event.Participants, strings.TrimSpace(strconv.Itoa(len(now))+" "+strings.Join(now, " ")))
	}
	if len(conf.participants) >= conf.expected {
		conf.patience.Stop()
		conf.inviteNext()
	}
}

// leave gives the focus time to end the subscription, and then ends it from here.
func (conf *conference) leave() {
	conf.patience.Stop()
	conf.invitees = nil
	conf.services.after(func() {
		if !conf.subscription.End(conf.unsubscribed) {
			conf.unsubscribed()
		}
	})
}

// confer makes a conference unless there is one, and moves every other call into it (TS 24.605 4.5.2.1).
func (s *Services) confer(a user.Action) error {
	if conf := s.latestConference(); conf != nil {
		if len(conf.outsiders()) == 0 {
			return errors.New("there is a conference already, and no other call to bring into it")
		}
		return s.afterHolding(a.Verb, conf.call, func() error {
			if !conf.call.Active() {
				if err := s.act(user.Resume, conf.call); err != nil {
					return err
				}
			}
			s.mergeInto(conf.call, a.Verb)
			return nil
		})
	}
	factory, err := s.Callee(s.agent.UE.ConferenceFactory(s.agent.Subscriber))
	if err != nil {
		return err
	}
	if a.Verb == user.ConferenceVideo && !s.agent.UE.Video {
		return call.ErrNoVideo
	}
	return s.afterHolding(a.Verb, nil, func() error {
		s.Dial(Invitation{Target: factory, Video: a.Verb == user.ConferenceVideo, Made: func(c *call.Call, err error) {
			if s.report(a.Verb, err); err == nil {
				s.mergeInto(c, a.Verb)
			}
		}})
		return nil
	})
}

func (s *Services) mergeInto(c *call.Call, verb user.Verb) {
	s.when(func() bool { return c.Settled() || c.Ending() }, func() {
		switch conf := s.conferenceOf(c); {
		case c.Ending(): // its own event says why
		case conf == nil:
			s.report(verb, errors.New("the call was answered, but its Contact has no isfocus"))
		default:
			for _, other := range conf.outsiders() {
				s.report(verb, conf.invite(invitee{verb: verb, call: other}))
			}
		}
	})
}

// outsiders are the answered calls that are neither a conference nor due to join this one.
func (conf *conference) outsiders() []*call.Call {
	return conf.services.calls(func(c *call.Call) bool {
		return c.Confirmed() && conf.services.conferenceOf(c) == nil &&
			!slices.ContainsFunc(conf.invitees, func(i invitee) bool { return i.call == c })
	})
}

func (s *Services) addParticipant(a user.Action) error {
	conf := s.latestConference()
	if conf == nil {
		return errors.New("there is no conference")
	}
	uri, err := s.Callee(a.Argument)
	if err != nil {
		return err
	}
	return conf.invite(invitee{verb: a.Verb, uri: uri})
}

func (conf *conference) invite(i invitee) error {
	if len(conf.invitees) == maxReferences {
		return errTooManyReferences
	}
	conf.invitees = append(conf.invitees, i)
	conf.inviteNext()
	return nil
}

// inviteNext sends the REFER for the first invitee, who stays first until that has had its outcome.
func (conf *conference) inviteNext() {
	if conf.referring || conf.patience.Pending() || len(conf.invitees) == 0 {
		return
	}
	s, next := conf.services, conf.invitees[0]
	conf.referring, conf.expected = true, len(conf.participants)+1
	d, link := conf.call.Usage()
	ref, shown := reference{link: link, dialog: d}, next.uri.String()
	switch {
	case next.call != nil:
		ref.referTo, shown = s.replacing(next.call), s.peerOf(next.call)
	case next.verb == user.ConferenceInvite:
		ref.dialog, ref.referTo = startDialog(link, next.uri), conf.uri.String()
	default:
		ref.referTo = shown
	}
	ref.done = func(err error) { conf.referred(next, shown, err) }
	if next.call != nil && next.call.Ending() {
		ref.done(errCallEnded)
	} else if err := s.refer(ref); err != nil {
		ref.done(err)
	}
}

func (conf *conference) referred(i invitee, shown string, err error) {
	s := conf.services
	if s.report(i.verb, err); err == nil && i.call != nil {
		s.releaseSoon(i.call)
	}
	if conf.call.Ending() {
		return
	}
	conf.referring, conf.invitees = false, conf.invitees[1:]
	if err == nil {
		s.Calls.Tell(conf.call, event.Invited, shown)
		if conf.subscription != nil && len(conf.participants) < conf.expected {
			conf.patience.Reset(transaction.T2)
		}
	}
	conf.inviteNext()
}
