// Package ue is the reference IMS phone. It knows no test case: it reacts to the network and to its user.
//
// To test an SS or a network of your own, Start a Device on real sockets. Drive it with typed calls or with
// the actions of "imsloop ue", read its events, and use EditOutgoing to make it send something wrong.
// Attach puts a phone on a simulated run, and serves this module's own packages.
package ue

import (
	"fmt"
	"net/netip"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/registration"
	"github.com/imsloop/imsloop/ue/internal/service"
	"github.com/imsloop/imsloop/ue/internal/shortmessage"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// Setup is what Attach needs.
type Setup struct {
	Config config.Config
	// PCSCF gets every request. Without one there is no registration, and calls are direct.
	PCSCF netip.AddrPort
	// Port is the unprotected SIP port; 0 takes a free one.
	Port uint16
	// Rewrite replaces each outgoing SIP message with those that it returns.
	Rewrite func([]byte) [][]byte
	// Fault makes the phone misbehave. Only this module can make one.
	Fault faulthook.Hook

	autoAnswer bool
	onEvent    func(event.Event) // runs on the loop, never inside a call to the phone
}

// Phone is a UE on an event loop. Every method must be called on that loop.
// It hands each action and each request to the part that owns the state for it.
type Phone struct {
	agent         *ua.Agent
	registrations *registration.Table
	subscriptions subscription.Table
	calls         *call.Table
	services      *service.Services
	shortMessages *shortmessage.Service

	host  network.Host
	setup Setup
	moved bool // to another address, whose host is the phone's own to close

	queue        []queued     // actions that wait for a registration, a Retry-After or another call
	retryAfter   *clock.Timer // runs while the network wants no new call
	switchingOff bool
	off          bool // it was switched off. A new phone takes direct calls without being switched on
	closed       bool
	anonymous    bool // the user has turned privacy on
	autoAnswer   bool
}

// Attach opens the phone's SIP port on a host. The phone registers when it is switched on.
func Attach(loop *clock.Loop, host network.Host, setup Setup) (*Phone, error) {
	p := &Phone{}
	if err := p.attach(loop, host, setup); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Phone) attach(loop *clock.Loop, host network.Host, setup Setup) (err error) {
	p.host, p.setup, p.autoAnswer = host, setup, setup.autoAnswer
	p.retryAfter = loop.NewTimer(p.advance)
	calls := call.Options{AutoAnswer: setup.autoAnswer, OnChange: p.advance}
	if file := setup.Config.UE.AudioFile; file != "" {
		if calls.Clip, err = media.ReadClip(file); err != nil {
			return fmt.Errorf("ue.audio-file: %w", err)
		}
	}
	if p.agent, err = p.newAgent(loop, host, setup); err != nil {
		return err
	}
	p.shortMessages = shortmessage.New(p.agent, p.wayToServiceCentre)
	p.calls = call.NewTable(p.agent, calls)
	p.services = p.newServices()
	p.registrations, err = registration.NewTable(p.agent, registration.Options{
		Subscriptions: &p.subscriptions, HasCall: p.calls.Uses, OnDeregistered: p.calls.Abandon, OnChange: p.advance,
	})
	if err != nil {
		p.agent.Close()
	}
	return err
}

func (p *Phone) newAgent(loop *clock.Loop, host network.Host, setup Setup) (_ *ua.Agent, err error) {
	var protected *ipsec.Host
	if setup.Config.ESP {
		if protected, err = ipsec.Wrap(loop, host, "ue", ipsec.Options{Faults: faulthook.IPsecFaults(setup.Fault)}); err != nil {
			return nil, err
		}
		host = protected
	}
	if setup.Fault == nil {
		setup.Fault = faulthook.None{}
	} else {
		host, setup.Rewrite = faulthook.Insert(setup.Fault, host, setup.Rewrite)
	}
	// By default an SS does not ask for this tag, but the phone sends it wherever SRVCC is possible.
	if c := &setup.Config; !c.Declares("ue.srvcc-alerting") && c.UE.SRVCC && c.UE.Access == config.EUTRAN {
		c.UE.SRVCCAlerting = true
	}
	if c := &setup.Config; !c.Declares("ue.early-media") { // nor for this header
		c.UE.EarlyMedia = true
	}
	core := ua.Setup{
		Loop: loop, Host: host, IPsec: protected, UE: &setup.Config.UE, Subscriber: &setup.Config.Subscriber, PCSCF: setup.PCSCF, Port: setup.Port,
		Fault: setup.Fault, Rewrite: setup.Rewrite, Methods: allowedMethods(&setup.Config.UE), OnRequest: p.receive, OnEvent: setup.onEvent,
		ResponseHop: func(request transaction.Incoming, usual transaction.Hop) transaction.Hop {
			return p.registrations.ResponseHop(request, usual)
		},
	}
	return ua.New(core)
}

// Addr is the unprotected SIP address.
func (p *Phone) Addr() netip.AddrPort { return p.agent.Addr() }

// Close frees the phone's ports and timers at once, with no signalling. The host stays open.
func (p *Phone) Close() {
	p.closed = true
	p.forgetAll()
	p.registrations.Close()
	p.agent.Close()
	if p.moved {
		p.host.Close()
	}
}

// forgetAll is a loss of power.
func (p *Phone) forgetAll() {
	p.dropQueued(func(queued) bool { return true })
	p.switchingOff, p.off = false, false
	p.anonymous = false
	p.services.Forget()
	p.calls.Forget()
	p.registrations.Forget()
	p.subscriptions.StopAll()
	p.shortMessages.Forget()
	p.agent.ForgetCredentials()
	p.retryAfter.Stop()
}
