// Package ua is the user agent core (RFC 3261 8): what registrations, subscriptions and calls all need
// to send a request or to answer one.
package ua

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strconv"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/event"
)

// Setup is what an Agent is made of.
type Setup struct {
	Loop       *clock.Loop
	Host       network.Host
	IPsec      *ipsec.Host // beneath Host; nil unless ESP is applied
	UE         *config.UE
	Subscriber *config.Subscriber
	// PCSCF gets every request. Without one, requests go where their target or route points.
	PCSCF netip.AddrPort
	// Port is the unprotected SIP port. For 0, New takes a free one.
	Port    uint16
	Fault   faulthook.Hook
	Rewrite func([]byte) [][]byte
	// Methods are those that the phone has a handler for.
	Methods []sip.RequestMethod

	// OnRequest gets each distinct request. That of an ACK takes no response.
	OnRequest func(*Server)
	// OnEvent may be nil. It runs on the loop, never inside a call to the phone.
	OnEvent func(event.Event)
	// ResponseHop may replace the way of a response, as protected ports need.
	ResponseHop func(request transaction.Incoming, usual transaction.Hop) transaction.Hop
}

// Agent is the phone's SIP ports and what it says of itself. It runs on the loop.
type Agent struct {
	Setup
	Random *rand.Rand

	layer  *transaction.Layer
	allow  string
	access string       // the value of P-Access-Network-Info
	proxy  *Credentials // for the last 407
	user   string       // the user part of a registered Contact
	closed bool
}

// New opens the unprotected port.
func New(setup Setup) (*Agent, error) {
	a := &Agent{Setup: setup, allow: joinMethods(setup.Methods), access: accessInfo(setup.UE.Access, setup.Subscriber)}
	a.layer = transaction.New(a.Loop, a.Host, transaction.Options{
		OnRequest: a.receive, OnGarbage: func(g transaction.Garbage) { a.cannotRead(g.Source, g.Err) },
		Redirect: a.ResponseHop, Rewrite: a.Rewrite, DropCutShort: true, FailOnReset: true,
	})
	var err error
	if a.Port, err = a.layer.Listen(setup.Port); err != nil {
		a.Close()
		return nil, fmt.Errorf("the UE cannot listen on %s: %w", netip.AddrPortFrom(a.Host.Addr(), setup.Port), err)
	}
	a.Random = a.Loop.Rand("ue/" + a.Addr().String())
	a.user = newUUID(a.Loop.Rand("ue/contact/" + a.Addr().String()))
	return a, nil
}

// newUUID is one of version 4, which is unique and tells nothing of the subscriber (TS 24.229 5.1.1.2.1).
func newUUID(random *rand.Rand) string {
	high, low := random.Uint64()&^0xf000|0x4000, random.Uint64()>>2|1<<63
	return fmt.Sprintf("%08x-%04x-%04x-%04x-%012x", high>>32, high>>16&0xffff, high&0xffff, low>>48, low&(1<<48-1))
}

// Addr is the unprotected SIP address.
func (a *Agent) Addr() netip.AddrPort { return netip.AddrPortFrom(a.Host.Addr(), a.Port) }

// OpenPort listens on one more port, and returns its number.
func (a *Agent) OpenPort() (uint16, error) { return a.layer.Listen(0) }

// ClosePort closes a port that OpenPort gave.
func (a *Agent) ClosePort(port uint16) { a.layer.ClosePort(port) }

// ForgetCredentials drops what a proxy's challenge has left.
func (a *Agent) ForgetCredentials() { a.proxy = nil }

// Close frees the ports and transactions. No event is delivered afterwards.
func (a *Agent) Close() {
	a.closed = true
	a.layer.Close()
	a.IPsec.Detach()
}

// Token is a fresh tag, branch or the like.
func (a *Agent) Token() string { return strconv.FormatUint(a.Random.Uint64()|1<<63, 36) }

// Date is the time of day on the loop's clock.
func (a *Agent) Date() time.Time { return a.Loop.Epoch().Add(a.Loop.Now()) }

// Emit tells the user of something that concerns no call.
func (a *Agent) Emit(name event.Name, detail string) {
	a.Deliver(event.Event{Name: name, Detail: detail})
}

// Deliver tells the user of an event.
func (a *Agent) Deliver(e event.Event) {
	if a.OnEvent == nil {
		return
	}
	a.Loop.Post(func() {
		if !a.closed {
			a.OnEvent(e)
		}
	})
}

func (a *Agent) cannotRead(source netip.AddrPort, err error) {
	a.Emit(event.Error, "cannot read what came from "+source.String()+": "+err.Error())
}
