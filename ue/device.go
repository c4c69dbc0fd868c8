package ue

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	// maxUnread events are kept for a reader. After that, each new one pushes out the oldest.
	maxUnread = 1024
	// windUpTime is how long Close waits for the network.
	windUpTime = 3 * time.Second
)

var errClosed = errors.New("the phone is closed")

// Options are the settings of a phone on real sockets. The zero value makes direct calls on loopback.
type Options struct {
	// Listen is the SIP address, as "IP:port". Without an IP it is on loopback, and without a port on a free one.
	Listen string
	// PCSCF is "host:port" of the proxy that gets every request. Without one the phone does not register.
	PCSCF string
	// Config is the path of a configuration file, or empty for the defaults.
	Config     string
	AutoAnswer bool
	// Fault names a mistake for the phone to make, out of those that "imsloop faults" lists. Empty is none.
	Fault string
}

// Device is a phone on real sockets, with a goroutine of its own. Its methods may be called from any goroutine.
type Device struct {
	loop    *clock.Loop
	phone   *Phone
	addr    netip.AddrPort
	events  chan Event
	done    chan struct{}
	closing sync.Once
	leaving bool // on the loop: Close has begun
}

// Start opens a phone's SIP port. With a P-CSCF, the action "switch-on" then registers it.
func Start(options Options) (*Device, error) {
	setup, addr, err := options.setup()
	if err != nil {
		return nil, err
	}
	d := &Device{loop: clock.NewWall(clock.RandomSeed()), events: make(chan Event, maxUnread), done: make(chan struct{})}
	setup.onEvent = d.keep
	host := network.NewSockets(d.loop, addr)
	if d.phone, err = Attach(d.loop, host, setup); err != nil {
		host.Close()
		return nil, err
	}
	d.addr = d.phone.Addr()
	go func() {
		_ = d.loop.Run(context.Background()) // only Stop ends it
		d.phone.Close()
		host.Close()
		close(d.events)
		close(d.done)
	}()
	return d, nil
}

func (o Options) setup() (setup Setup, addr netip.Addr, err error) {
	wrong, err := fault.ByName(o.Fault)
	if err != nil {
		return setup, addr, err
	}
	setup = Setup{Config: config.Default(), autoAnswer: o.AutoAnswer, Fault: wrong.Seam()}
	if o.Config != "" {
		if setup.Config, err = config.Load(o.Config); err != nil {
			return setup, addr, err
		}
	}
	if addr, setup.Port, err = parseListen(o.Listen); err != nil {
		return setup, addr, err
	}
	if o.PCSCF != "" {
		if setup.PCSCF, err = resolvePCSCF(o.PCSCF, addr); err != nil {
			return setup, addr, err
		}
	}
	pcscf := setup.PCSCF.Addr()
	if !addr.IsValid() {
		if addr = netip.AddrFrom4([4]byte{127, 0, 0, 1}); pcscf.Is6() {
			addr = netip.IPv6Loopback()
		}
	}
	if pcscf.IsValid() && (addr.IsLoopback() && !pcscf.IsLoopback() || addr.Is4() != pcscf.Is4() && addr != netip.IPv6Unspecified()) {
		return setup, addr, fmt.Errorf("a phone on %s cannot reach the P-CSCF at %s: listen on an address that can", addr, pcscf)
	}
	return setup, addr, nil
}

// parseListen reads "IP:port", of which either part may be missing.
func parseListen(text string) (netip.Addr, uint16, error) {
	if addr, err := netip.ParseAddr(text); err == nil || text == "" {
		return addr.Unmap(), 0, nil
	}
	if port, err := strconv.ParseUint(strings.TrimPrefix(text, ":"), 10, 16); err == nil {
		return netip.Addr{}, uint16(port), nil
	}
	both, err := network.ParseAddrPort(text)
	if err != nil {
		return netip.Addr{}, 0, fmt.Errorf("cannot listen on %q: write an IP address and a port, such as 127.0.0.1:5062 or [::1]:5062", text)
	}
	return both.Addr(), both.Port(), nil
}

// resolvePCSCF is the only place where the phone looks up a name.
func resolvePCSCF(text string, own netip.Addr) (netip.AddrPort, error) {
	hostPort, family := text, "udp"
	if _, _, err := net.SplitHostPort(text); err != nil {
		hostPort = net.JoinHostPort(strings.Trim(text, "[]"), strconv.Itoa(sip.DefaultPort))
	}
	if _, err := netip.ParseAddrPort(hostPort); err != nil && own.IsValid() {
		if family = "udp6"; own.Is4() {
			family = "udp4"
		}
	}
	found, err := net.ResolveUDPAddr(family, hostPort)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("the P-CSCF %q: %w", text, err)
	}
	addr := found.AddrPort().Addr().Unmap()
	if !addr.IsValid() || addr.IsUnspecified() || found.Port == 0 {
		return netip.AddrPort{}, fmt.Errorf("the P-CSCF %q needs a host and a port, such as 127.0.0.1:5060", text)
	}
	return netip.AddrPortFrom(addr, found.AddrPort().Port()), nil
}

// Addr is the address at which the phone takes direct calls.
func (d *Device) Addr() netip.AddrPort { return d.addr }

// Do carries out an action such as "dial sip:bob@127.0.0.1:5062". It returns once the phone has taken the
// action on; the outcome comes as an event.
func (d *Device) Do(action string) error {
	a, err := user.Parse(action)
	if err != nil {
		return err
	}
	result := make(chan error, 1)
	d.loop.Post(func() {
		if d.leaving {
			result <- errClosed
			return
		}
		result <- d.phone.Do(a)
	})
	select {
	case err := <-result:
		return err
	case <-d.done:
		return errClosed
	}
}

// Events is closed when the phone is. It holds the latest 1024 events that nobody has read.
func (d *Device) Events() <-chan Event { return d.events }

// Await reads events until one has the name. If none comes, the error lists those that did.
func (d *Device) Await(ctx context.Context, name EventName) (Event, error) {
	var seen []string
	for {
		select {
		case e, open := <-d.events:
			if !open {
				return Event{}, fmt.Errorf("no event %s after %q: %w", name, seen, errClosed)
			}
			if e.Name == name {
				return e, nil
			}
			seen = append(seen, e.String())
		case <-ctx.Done():
			return Event{}, fmt.Errorf("no event %s after %q: %w", name, seen, ctx.Err())
		}
	}
}

func (d *Device) keep(e Event) {
	if e.Name == SwitchedOff && d.leaving && d.phone.off {
		d.loop.Stop()
	}
	for {
		select {
		case d.events <- e:
			return
		default:
		}
		select {
		case <-d.events:
		default:
		}
	}
}

// Close hangs up, de-registers and frees the ports. It waits at most three seconds for the network.
func (d *Device) Close() {
	d.closing.Do(func() {
		d.loop.Post(func() {
			d.leaving = true
			d.loop.After(windUpTime, d.loop.Stop)
			_ = d.phone.Do(user.Action{Verb: user.SwitchOff}) // always possible
		})
	})
	<-d.done
}
