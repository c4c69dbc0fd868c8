package ue

import (
	"context"
	"errors"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/control/uecontrol"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
)

const (
	// maxUnread events are kept for a reader. After that, each new one pushes out the oldest.
	maxUnread = 1024
	// windUpTime is how long Close waits for the network.
	windUpTime = 3 * time.Second
)

var errClosed = errors.New("the phone is closed")

// Device is a phone on real sockets, with a goroutine of its own. Its methods may be called from any goroutine.
type Device struct {
	loop     *clock.Loop
	phone    *Phone
	origin   origin
	addr     netip.AddrPort
	events   chan Event
	incoming chan *Call
	edit     atomic.Pointer[func(sip.Message)]
	done     chan struct{}
	closing  sync.Once

	// On the loop:
	calls   map[int]*Call // the live ones that a program may hold, by number
	leaving bool          // Close has begun
}

// Start opens a phone's SIP port. With a P-CSCF, SwitchOn then registers it.
func Start(options Options) (*Device, error) {
	setup, addr, err := options.setup()
	if err != nil {
		return nil, err
	}
	d := &Device{
		loop: clock.NewWall(clock.RandomSeed()), events: make(chan Event, maxUnread), incoming: make(chan *Call, maxUnreadOfCall),
		done: make(chan struct{}), calls: map[int]*Call{},
	}
	setup.onEvent, setup.Rewrite = d.tell, d.rewrite
	host := network.NewSockets(d.loop, addr)
	if d.phone, err = Attach(d.loop, host, setup); err != nil {
		host.Close()
		return nil, err
	}
	d.addr, d.origin = d.phone.Addr(), origin{host, setup, options.Fault}
	go func() {
		_ = d.loop.Run(context.Background()) // only Stop ends it
		d.phone.Close()
		host.Close()
		for _, c := range d.calls {
			close(c.events)
		}
		close(d.events)
		close(d.done)
	}()
	return d, nil
}

// Addr is the address at which the phone takes direct calls, until the action change-address.
func (d *Device) Addr() netip.AddrPort { return d.addr }

// SwitchOn forgets any call and registration, and registers if there is a P-CSCF. The outcome is Registered or Error.
func (d *Device) SwitchOn() error { return d.do(user.Action{Verb: user.SwitchOn}) }

// SwitchOff hangs up and de-registers. The outcome is SwitchedOff.
func (d *Device) SwitchOff() error { return d.do(user.Action{Verb: user.SwitchOff}) }

// Do carries out an action such as "dial sip:bob@127.0.0.1:5062". It returns once the phone has taken the
// action on; the outcome comes as an event. It also takes the line "reset" of the control port.
func (d *Device) Do(action string) error {
	if c, isReset, err := uecontrol.ParseReset(action, d.origin.setup.Config); err != nil {
		return err
	} else if isReset {
		return d.onLoop(func() error { return d.reset(c) })
	}
	a, err := user.Parse(action)
	if err != nil {
		return err
	}
	return d.do(a)
}

func (d *Device) do(a user.Action) error { return d.onLoop(func() error { return d.phone.Do(a) }) }

// onLoop runs a function on the phone's goroutine, and waits for it.
func (d *Device) onLoop(f func() error) error {
	result := make(chan error, 1)
	d.loop.Post(func() {
		if d.leaving {
			result <- errClosed
			return
		}
		result <- f()
	})
	select {
	case err := <-result:
		return err
	case <-d.done:
		return errClosed
	}
}

// EditOutgoing has a function see every SIP message that the phone sends from now on, as a *sip.Request or
// a *sip.Response of sipgo, and change it in place. That makes a fault of your own: the phone goes on as if it had
// sent the right message, and retransmits the edited one. nil ends the editing.
//
// The function runs on the phone's goroutine, so it must not wait for an action or an event of that phone.
func (d *Device) EditOutgoing(edit func(sip.Message)) { d.edit.Store(&edit) }

func (d *Device) rewrite(raw []byte) [][]byte {
	edit := d.edit.Load()
	if edit == nil || *edit == nil {
		return [][]byte{raw}
	}
	edited, err := message.Edit(raw, *edit)
	if err != nil { // only a named fault can have spoilt it
		d.phone.agent.Emit(event.Error, "a message was sent unedited, since sipgo cannot read it: "+err.Error())
		return [][]byte{raw}
	}
	return [][]byte{edited}
}

// Events is closed when the phone is. It holds the latest 1024 events that nobody has read.
func (d *Device) Events() <-chan Event { return d.events }

// Await reads events until one has the name. If none comes, the error lists those that did.
func (d *Device) Await(ctx context.Context, name EventName) (Event, error) {
	return await(ctx, d.events, name, errClosed)
}

func (d *Device) tell(happened event.Event) {
	e := newEvent(happened)
	if e.Name == SwitchedOff && d.leaving && d.phone.off {
		d.loop.Stop()
	}
	keep(d.events, e)
	d.tellCall(happened.Call, e)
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
