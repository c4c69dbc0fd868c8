package ue

import (
	"context"
	"errors"
	"fmt"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/ue/internal/call"
)

// maxUnreadOfCall events are kept for a call, and as many incoming calls for Incoming.
const maxUnreadOfCall = 128

var errEnded = errors.New("the call has ended")

// Call is one call of a Device. Its methods may be called from any goroutine. An action returns once the phone
// has taken it on; Await waits for the outcome.
type Call struct {
	device *Device
	number int
	events chan Event
}

// Dial calls a sip: or tel: URI or a number, or for "" the configured callee. It returns once the INVITE is sent,
// which may have to wait for a registration. Any other call must be on hold. If ctx ends first, no call is made.
func (d *Device) Dial(ctx context.Context, to string) (*Call, error) {
	return d.dial(ctx, user.Action{Verb: user.Dial, Argument: to})
}

// DialVideo is Dial with video.
func (d *Device) DialVideo(ctx context.Context, to string) (*Call, error) {
	return d.dial(ctx, user.Action{Verb: user.DialVideo, Argument: to})
}

// DialEmergency ends any other call, makes an emergency registration and calls urn:service:sos.
func (d *Device) DialEmergency(ctx context.Context) (*Call, error) {
	return d.dial(ctx, user.Action{Verb: user.DialEmergency})
}

// ECall is DialEmergency for an eCall, which a crash or a person has started.
func (d *Device) ECall(ctx context.Context, automatic bool) (*Call, error) {
	if automatic {
		return d.dial(ctx, user.Action{Verb: user.ECall, Argument: "automatic"})
	}
	return d.dial(ctx, user.Action{Verb: user.ECall, Argument: "manual"})
}

func (d *Device) dial(ctx context.Context, a user.Action) (*Call, error) {
	var made *Call
	var failure error
	decided := make(chan struct{})
	q := queued{Action: a, made: func(c *call.Call, err error) {
		if failure = err; err == nil {
			made = d.follow(c.Number())
		}
		close(decided)
	}}
	if err := d.onLoop(func() error { return d.phone.do(q) }); err != nil {
		return nil, err
	}
	select {
	case <-decided:
	case <-ctx.Done():
		_ = d.onLoop(func() error { // a closing phone drops the action itself
			select {
			case <-decided:
			default:
				d.phone.dropQueued(queued.dials)
				failure = ctx.Err()
				d.phone.advance()
			}
			return nil
		})
		<-decided
	}
	if failure != nil {
		return nil, fmt.Errorf("cannot %s: %w", a.Verb, failure)
	}
	return made, nil
}

// Incoming waits for the next call that has rung. That call may have been answered or have ended since.
func (d *Device) Incoming(ctx context.Context) (*Call, error) {
	select {
	case c := <-d.incoming:
		return c, nil
	case <-d.done:
		return nil, fmt.Errorf("no incoming call: %w", errClosed)
	case <-ctx.Done():
		return nil, fmt.Errorf("no incoming call: %w", ctx.Err())
	}
}

// follow starts to keep the events of a call.
func (d *Device) follow(number int) *Call {
	c := &Call{device: d, number: number, events: make(chan Event, maxUnreadOfCall)}
	d.calls[number] = c
	return c
}

// tellCall gives a call its copy of an event.
func (d *Device) tellCall(number int, e Event) {
	if e.Name == IncomingCall {
		keep(d.incoming, d.follow(number))
	}
	c := d.calls[number]
	if c == nil {
		return
	}
	if keep(c.events, e); e.Name == Ended {
		close(c.events)
		delete(d.calls, number)
	}
}

// Number is the call's place among those that the phone has made or been offered since it was switched on, from 1.
func (c *Call) Number() int { return c.number }

// Await reads the call's events until one has the name. If the call ends first, the error lists those that came.
// The call has its own copy of them, so this takes nothing from Device.Events.
func (c *Call) Await(ctx context.Context, name EventName) (Event, error) {
	return await(ctx, c.events, name, errEnded)
}

// Accept answers the call, or takes the video that the peer adds.
func (c *Call) Accept() error { return c.do(user.Action{Verb: user.Accept}) }

// Reject refuses the call, or the video that the peer adds.
func (c *Call) Reject() error { return c.do(user.Action{Verb: user.Reject}) }

// HangUp ends the call, whether or not it has been answered.
func (c *Call) HangUp() error { return c.do(user.Action{Verb: user.HangUp}) }

// Hold puts the call on hold.
func (c *Call) Hold() error { return c.do(user.Action{Verb: user.Hold}) }

// Resume takes the call off hold. Any other call must be on hold.
func (c *Call) Resume() error { return c.do(user.Action{Verb: user.Resume}) }

// AddVideo offers the peer video.
func (c *Call) AddVideo() error { return c.do(user.Action{Verb: user.AddVideo}) }

// RemoveVideo goes back to speech alone.
func (c *Call) RemoveVideo() error { return c.do(user.Action{Verb: user.RemoveVideo}) }

// SendDTMF presses keys out of 0-9, *, # and A-D.
func (c *Call) SendDTMF(keys string) error { return c.do(user.Action{Verb: user.DTMF, Argument: keys}) }

// Do carries out any action on this call, such as "limit-video 256".
func (c *Call) Do(action string) error {
	a, err := user.Parse(action)
	if err != nil {
		return err
	}
	return c.do(a)
}

func (c *Call) do(a user.Action) error {
	a.Call = c.number
	if !a.Verb.ActsOnCall() {
		return fmt.Errorf("%s is an action of the phone, not of a call", a.Verb)
	}
	if err := a.Check(); err != nil {
		return err
	}
	return c.device.onLoop(func() error {
		if c.device.calls[c.number] != c { // after switch-on, another call may have the number
			return fmt.Errorf("cannot %s: %w", a.Verb, errEnded)
		}
		return c.device.phone.Do(a)
	})
}
