package ue

import (
	"context"
	"fmt"
	"strconv"

	"github.com/imsloop/imsloop/ue/internal/event"
)

// EventName says what happened.
type EventName string

// The events.
const (
	Registered          = EventName(event.Registered) // the detail is the default public identity
	EmergencyRegistered = EventName(event.EmergencyRegistered)
	Deregistered        = EventName(event.Deregistered) // by the network
	SwitchedOff         = EventName(event.SwitchedOff)  // calls are released, and the registration is over
	IncomingCall        = EventName(event.IncomingCall)
	IncomingVideo       = EventName(event.IncomingVideo) // the peer wants to add video
	Ringing             = EventName(event.Ringing)
	EarlyMedia          = EventName(event.EarlyMedia) // the network plays a tone or an announcement before the answer
	Established         = EventName(event.Established)
	Held                = EventName(event.Held)
	Resumed             = EventName(event.Resumed)
	VideoAdded          = EventName(event.VideoAdded)
	VideoRemoved        = EventName(event.VideoRemoved)
	DTMF                = EventName(event.DTMF) // a key that the peer pressed
	MSDAcknowledged     = EventName(event.MSDAcknowledged)
	MSDNotAcknowledged  = EventName(event.MSDNotAcknowledged)
	Ended               = EventName(event.Ended)
	Error               = EventName(event.Error)
)

// Event is something that a phone would show its user.
type Event struct {
	Name EventName
	// Detail is for people. It may hold text from the peer.
	Detail string
	// Call is the number of the call that the event concerns, once the phone has had another call at the same time
	// as that one. Otherwise it is 0, so the events of a lone call compare equal to those written without it.
	Call int
}

func newEvent(e event.Event) Event {
	if !e.Ambiguous {
		e.Call = 0
	}
	return Event{Name: EventName(e.Name), Detail: e.Detail, Call: e.Call}
}

// String is the name, then "call=N" unless Call is 0, and then the detail if there is one.
func (e Event) String() string {
	text := string(e.Name)
	if e.Call != 0 {
		text += " call=" + strconv.Itoa(e.Call)
	}
	if e.Detail != "" {
		text += " " + e.Detail
	}
	return text
}

// keep adds to a channel. If that is full, the oldest value makes room.
func keep[T any](unread chan T, value T) {
	for {
		select {
		case unread <- value:
			return
		default:
		}
		select {
		case <-unread:
		default:
		}
	}
}

// await reads events until one has the name. closed is the error if they end first.
func await(ctx context.Context, events <-chan Event, name EventName, closed error) (Event, error) {
	var seen []string
	for {
		select {
		case e, open := <-events:
			if !open {
				return Event{}, fmt.Errorf("no event %s after %q: %w", name, seen, closed)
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
