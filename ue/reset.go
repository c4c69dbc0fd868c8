package ue

import (
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// origin is what a Device was started from, and starts from again at a reset.
type origin struct {
	host  network.Host
	setup Setup
	fault string
}

// reset puts a new phone in the place of the old one, on the same port and with no signalling. It runs on the loop.
func (d *Device) reset(c config.Config) error {
	wrong, err := fault.ByName(d.origin.fault) // a fault remembers what it has done
	if err != nil {
		return err
	}
	setup := d.origin.setup
	setup.Config, setup.Port, setup.Fault = c, d.addr.Port(), wrong.Hook()
	d.phone.Close()
	for _, call := range d.calls {
		close(call.events)
	}
	clear(d.calls)
	phone, err := Attach(d.loop, d.origin.host, setup)
	if err != nil {
		d.loop.Stop() // there is no phone left to do anything
		return err
	}
	d.phone = phone
	return nil
}
