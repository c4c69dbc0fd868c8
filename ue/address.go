package ue

import (
	"errors"
	"net/netip"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// changeAddress moves the phone to the next IP address. Its security associations and bindings are of no use there,
// so it makes each of its registrations afresh (TS 24.229 5.1.1.5B, 5.1.6.2A).
func (p *Phone) changeAddress() error {
	if !p.calls.Empty() {
		return errors.New("the phone is in a call")
	}
	host, err := network.NextHost(p.host)
	if err != nil {
		return err
	}
	trial, err := host.ListenUDP(p.agent.Port, func(netip.AddrPort, []byte) {}) // not every system has the address
	if err != nil {
		host.Close()
		return err
	}
	trial.Close()
	normal, emergency, anonymous := p.registrations.Normal != nil, p.registrations.Emergency.Registered(), p.anonymous
	old, setup := p.agent, p.setup
	setup.Port = old.Port
	p.Close()
	if err := p.attach(old.Loop, host, setup); err != nil {
		host.Close()
		p.agent = old // the phone stays closed
		return err
	}
	p.closed, p.moved, p.anonymous = false, true, anonymous
	if emergency {
		p.registrations.RegisterEmergency()
	}
	if normal {
		p.queue = append(p.queue, queued{Action: user.Action{Verb: user.SwitchOn}})
	}
	return nil
}
