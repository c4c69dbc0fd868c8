package service

import (
	"errors"
	"time"

	"github.com/imsloop/imsloop/internal/body/mwi"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
)

var errNotRegistered = errors.New("the phone is not registered")

// mailbox is the subscription to the user's message summary (TS 24.606), which lasts as long as the registration.
type mailbox struct {
	asked        bool // by the user, whatever the setting says
	subscription *subscription.Subscription
}

func (s *Services) followRegistration() {
	box := &s.mailbox
	if !box.asked && !s.agent.UE.MessageWaiting {
		return
	}
	switch link, registered := s.Registered(); {
	case !registered:
		box.subscription.Stop()
		box.subscription = nil
	case box.subscription == nil:
		box.subscription = s.Subscriptions.Subscribe(subscription.Options{
			Link: link, Event: mwi.Event, Accept: mwi.MediaType, Expiry: time.Hour, OnNotify: s.showSummary,
		})
	}
}

// checkMessages subscribes, or refreshes the subscription. Either brings a NOTIFY.
func (s *Services) checkMessages(user.Action) error {
	if _, registered := s.Registered(); !registered {
		return errNotRegistered
	}
	if s.mailbox.asked = true; s.mailbox.subscription != nil {
		s.mailbox.subscription.Refresh()
	}
	s.followRegistration()
	return nil
}

func (s *Services) showSummary(m *message.Message) {
	part, found := m.Part(mwi.MediaType)
	if !found {
		return
	}
	if summary, err := mwi.Parse(part.Body); err != nil {
		s.agent.Emit(event.Error, "cannot read the message summary: "+err.Error())
	} else {
		s.agent.Emit(event.Messages, summary.String())
	}
}
