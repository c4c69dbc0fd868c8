package ue

import (
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/service"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// The events of the supplementary services. Device.Do takes their actions, such as "conference" or "ussd *135#".
const (
	Privacy      = EventName(event.Privacy)      // the detail is on or off
	Forwarded    = EventName(event.Forwarded)    // the network is forwarding the call; the detail says where to, if it told
	CallWaiting  = EventName(event.CallWaiting)  // it follows the IncomingCall of a call that comes beside another
	Conference   = EventName(event.Conference)   // the call is with a focus; the detail is the conference's URI
	Participants = EventName(event.Participants) // their number, and then their URIs
	Invited      = EventName(event.Invited)      // somebody whom the user asked into the conference has answered
	Transferred  = EventName(event.Transferred)  // the peer now speaks with the URI in the detail
	Referred     = EventName(event.Referred)     // a REFER has the phone call the URI in the detail
	Messages     = EventName(event.Messages)     // yes or no, and then new and old messages by class
	USSD         = EventName(event.USSD)         // the detail is the network's text
	USSDEnded    = EventName(event.USSDEnded)
)

func (p *Phone) newServices() *service.Services {
	return service.New(p.agent, service.Options{
		Calls: p.calls, Subscriptions: &p.subscriptions, Dial: p.dialForService, Callee: p.parseCallee, Registered: p.registeredLink,
	})
}

func (p *Phone) registeredLink() (ua.Link, bool) {
	if r := p.registrations.Normal; r.Registered() && !p.switchingOff {
		return r.Link(), true
	}
	return ua.Link{}, false
}

func (p *Phone) dialForService(i service.Invitation) {
	q := queued{Action: user.Action{Verb: user.Dial, Argument: i.Target.String()}, fill: i.Fill, refused: i.OnRefused}
	if i.Video {
		q.Verb = user.DialVideo
	}
	told := false
	q.made = func(c *call.Call, err error) {
		told = true
		i.Made(c, err)
	}
	if err := p.startOrQueue(q); err != nil && !told {
		i.Made(nil, err)
	}
}

// setPrivacy holds for the calls that start from now on, in both directions (TS 24.607, TS 24.608).
func (p *Phone) setPrivacy(a user.Action) {
	p.anonymous = a.Argument == "on"
	p.agent.Emit(event.Privacy, a.Argument)
}

// onRefer trusts the network that the phone is registered with. Without one, anybody could have the phone make a call.
func (p *Phone) onRefer(tx *ua.Server) {
	if p.switchingOff || p.off {
		tx.Reply(480)
		return
	}
	fromNetwork := p.registrations.Normal.Registered() && tx.Back().Remote.Addr() == p.agent.PCSCF.Addr()
	p.services.Refer(tx, p.linkBack(tx), fromNetwork || p.autoAnswer)
}
