// Package registration registers the phone with the IMS (TS 24.229 5.1.1, 5.1.6.2): the REGISTER requests,
// authentication, the security agreement and the subscription to the registration's state.
package registration

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// Options join the registrations to the rest of the phone.
type Options struct {
	Subscriptions *subscription.Table
	// HasCall reports whether a call is in progress under a registration.
	HasCall func(ua.Registration) bool
	// OnDeregistered runs when the network has ended a registration.
	OnDeregistered func(ua.Registration)
	// OnChange runs when a registration may have stopped being busy.
	OnChange func()
}

// Table has the phone's two registrations, and the card that they share.
type Table struct {
	// Normal and Emergency are nil until they are started.
	Normal, Emergency *Registration

	agent   *ua.Agent
	options Options
	usim    *aka.USIM
	retired []retiredPort // the oldest first
}

// NewTable fails if the subscriber's identities or keys are of no use.
func NewTable(agent *ua.Agent, options Options) (*Table, error) {
	t := &Table{agent: agent, options: options}
	return t, t.insertCard()
}

// insertCard gives the phone a card whose sequence number is the configured one.
func (t *Table) insertCard() (err error) {
	if len(t.agent.Subscriber.IMPUs) == 0 {
		return fmt.Errorf("the subscriber %s has no public identity", t.agent.Subscriber.IMPI)
	}
	if t.agent.UE.Auth == config.AKA {
		t.usim, err = aka.NewUSIM(*t.agent.Subscriber)
	}
	return err
}

// Register makes the normal registration, as a phone does that has just been switched on.
func (t *Table) Register() error {
	if err := t.insertCard(); err != nil {
		return err
	}
	t.Normal.stop()
	t.Normal = t.newRegistration(false)
	t.Normal.start()
	return nil
}

// RegisterEmergency makes an emergency registration, unless there is one.
func (t *Table) RegisterEmergency() {
	if !t.Emergency.Registered() && !t.agent.UE.NoUSIM {
		t.Emergency.stop()
		t.Emergency = t.newRegistration(true)
		t.Emergency.start()
	}
}

// Busy reports whether either registration waits for the network.
func (t *Table) Busy() bool { return t.Normal.Busy() || t.Emergency.Busy() }

// Forget drops both registrations, with no signalling.
func (t *Table) Forget() {
	t.Normal.stop()
	t.Emergency.stop()
	t.Normal, t.Emergency = nil, nil
}

// Close is Forget, and also stops the timers of the ports that are still to be closed.
func (t *Table) Close() {
	t.Forget()
	for _, port := range t.retired {
		port.closing.Stop()
	}
}

// At returns the registration whose protected server port this is, or else the normal one.
func (t *Table) At(port uint16) *Registration {
	if t.Emergency != nil && t.Emergency.security.serverPort == port {
		return t.Emergency
	}
	return t.Normal
}

// Protected reports whether the normal registration has an established security association.
func (t *Table) Protected() bool { return t.Normal != nil && t.Normal.security.established != nil }

// ResponseHop sends a response over UDP from our protected client port to the network's server port (TS 33.203 7.1).
func (t *Table) ResponseHop(request transaction.Incoming, usual transaction.Hop) transaction.Hop {
	r := t.At(request.Local.Port())
	if r == nil || request.Transport == network.TCP || r.security.serverPort != request.Local.Port() {
		return usual
	}
	if a := r.Association(false); a != nil {
		return a.Hop(request.Source.Addr())
	}
	return usual
}

// maxRetired bounds the sockets of a phone that registers again and again.
const maxRetired = 64

type retiredPort struct {
	number  uint16
	closing *clock.Timer
}

// retire keeps a port open for the transactions that still use it, and keeps its number from coming back at once.
func (t *Table) retire(port uint16) {
	if port == 0 {
		return
	}
	if len(t.retired) == maxRetired {
		t.closeOldestRetired()
	}
	t.retired = append(t.retired, retiredPort{port, t.agent.Loop.After(transaction.Timeout, t.closeOldestRetired)})
}

func (t *Table) closeOldestRetired() {
	oldest := t.retired[0]
	t.retired = slices.Delete(t.retired, 0, 1)
	oldest.closing.Stop()
	t.agent.ClosePort(oldest.number)
}
