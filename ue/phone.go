// Package ue is the reference IMS phone. It knows no test case: it reacts to the network and to its user.
//
// Start runs a phone on real sockets for a Go test or a program. Attach puts one on a simulated run.
package ue

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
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
	Fault faulthook.Seam

	autoAnswer bool
	onEvent    func(Event) // runs on the loop, never inside a call to the phone
}

// Phone is a UE on an event loop. Every method must be called on that loop.
type Phone struct {
	setup  Setup
	ue     *config.UE
	loop   *clock.Loop
	host   network.Host
	layer  *transaction.Layer
	port   uint16
	random *rand.Rand
	clip   *media.Clip
	access string // the value of P-Access-Network-Info

	usim      *aka.USIM
	normal    *registration
	emergency *registration
	proxy     *credentials // for the last 407

	call  *call   // the one that the user has
	calls []*call // that one, and those whose last requests are still open

	crossing crossingPRACK

	waiting      []user.Action // until a registration or a Retry-After is over
	barred       *clock.Timer  // runs while the network wants no new call
	redialling   bool          // the call that waits for that is the phone's own second try
	switchingOff bool
	off          bool // it was switched off. A new phone takes direct calls without being switched on
	retired      []*retirement
	closed       bool
}

// Attach opens the phone's SIP port on a host. The phone registers when it is switched on.
func Attach(loop *clock.Loop, host network.Host, setup Setup) (*Phone, error) {
	if setup.Fault == nil {
		setup.Fault = faulthook.None{}
	} else {
		host, setup.Rewrite = faulthook.Insert(setup.Fault, host, setup.Rewrite)
	}
	p := &Phone{setup: setup, loop: loop, host: host}
	p.ue, p.access = &p.setup.Config.UE, accessInfo(&setup.Config)
	p.barred = loop.NewTimer(p.advance)
	if err := p.insertCard(); err != nil {
		return nil, err
	}
	var err error
	if p.ue.AudioFile != "" {
		if p.clip, err = media.ReadClip(p.ue.AudioFile); err != nil {
			return nil, fmt.Errorf("ue.audio-file: %w", err)
		}
	}
	p.layer = transaction.New(loop, host, transaction.Options{
		OnRequest: p.receive, OnGarbage: p.cannotRead, Redirect: p.redirect, Rewrite: setup.Rewrite, DropCutShort: true,
	})
	if p.port, err = p.layer.Listen(setup.Port); err != nil {
		p.layer.Close()
		return nil, fmt.Errorf("the UE cannot listen on %s: %w", netip.AddrPortFrom(host.Addr(), setup.Port), err)
	}
	p.random = loop.Rand("ue/" + p.Addr().String())
	return p, nil
}

// insertCard gives the phone a card whose sequence number is the configured one.
func (p *Phone) insertCard() (err error) {
	if len(p.setup.Config.Subscriber.IMPUs) == 0 {
		return fmt.Errorf("the subscriber %s has no public identity", p.setup.Config.Subscriber.IMPI)
	}
	if p.ue.Auth == config.AKA {
		p.usim, err = aka.NewUSIM(p.setup.Config.Subscriber)
	}
	return err
}

// Addr is the unprotected SIP address.
func (p *Phone) Addr() netip.AddrPort { return netip.AddrPortFrom(p.host.Addr(), p.port) }

// Close frees the phone's ports and timers at once, with no signalling. The host stays open.
func (p *Phone) Close() {
	p.closed = true
	p.forgetAll()
	for _, r := range p.retired {
		r.timer.Stop()
	}
	p.layer.Close()
}

// forgetAll is a loss of power.
func (p *Phone) forgetAll() {
	p.waiting, p.switchingOff = nil, false
	for _, c := range slices.Clone(p.calls) {
		c.abandon()
	}
	p.normal.stop()
	p.emergency.stop()
	p.barred.Stop()
	p.redialling = false
	p.normal, p.emergency, p.proxy, p.off = nil, nil, nil, false
}

// token is a fresh tag, branch or the like.
func (p *Phone) token() string { return strconv.FormatUint(p.random.Uint64()|1<<63, 36) }

func (p *Phone) date() time.Time { return p.loop.Epoch().Add(p.loop.Now()) }
