package call

import (
	"errors"
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/control/user"
)

// handoverCancelled is the Reason that brings speech back after SRVCC (TS 24.237 12.2.4.1).
const handoverCancelled = `SIP;cause=487;text="handover cancelled"`

// ErrNoVideo refuses video on a phone that lacks it.
var ErrNoVideo = errors.New("the phone is set to have no video")

// action is what the user can do to a call. It only records the user's will: advance acts on it.
type action struct {
	do          func(*Call, user.Action) error
	needsAnswer bool
	// prefers picks the call for an action that names none. If it picks none, or is nil, the current call is meant.
	prefers func(*Call) bool
}

var actions = map[user.Verb]action{
	user.Accept:       {do: (*Call).accept, prefers: (*Call).undecided},
	user.Reject:       {do: (*Call).reject, prefers: (*Call).undecided},
	user.HangUp:       {do: func(c *Call, _ user.Action) error { c.hangUp(hungUp); return nil }},
	user.SRVCC:        {do: (*Call).handOver},
	user.SRVCCFailed:  {do: (*Call).cancelHandover},
	user.Hold:         {do: (*Call).hold, needsAnswer: true},
	user.Resume:       {do: (*Call).resume, needsAnswer: true, prefers: func(c *Call) bool { return c.desired.Hold }},
	user.AddVideo:     {do: (*Call).addVideo, needsAnswer: true},
	user.RemoveVideo:  {do: (*Call).removeVideo, needsAnswer: true},
	user.RefreshVideo: {do: func(c *Call, a user.Action) error { return c.media.askOfVideo(a) }, needsAnswer: true},
	user.LimitVideo:   {do: func(c *Call, a user.Action) error { return c.media.askOfVideo(a) }, needsAnswer: true},
	user.DTMF:         {do: func(c *Call, a user.Action) error { return c.media.press(a.Argument) }, needsAnswer: true},
}

// Do carries out an action on the call that it names, or else on the one that a user would mean.
func (t *Table) Do(a user.Action) error {
	act, known := actions[a.Verb]
	if !known {
		return errors.New("there is no such action")
	}
	c, err := t.choose(a.Call, act.prefers)
	if err != nil {
		return err
	}
	inEarlyMedia := a.Verb == user.DTMF && c.media.live(audio) != nil
	if act.needsAnswer && !inEarlyMedia && c.state == early && (c.outgoing || !c.uas.accepted) {
		return errors.New("the call has not been answered")
	}
	err = act.do(c, a)
	c.advance()
	return err
}

// choose finds a call by its number. For 0 it takes the latest that is preferred, or else the current call:
// the latest that is neither on hold here nor waiting, or else the waiting one, or else the latest of all.
func (t *Table) choose(number int, preferred func(*Call) bool) (*Call, error) {
	calls := slices.DeleteFunc(t.Live(), (*Call).Ending)
	slices.Reverse(calls)
	if number != 0 {
		if i := slices.IndexFunc(calls, func(c *Call) bool { return c.number == number }); i >= 0 {
			return calls[i], nil
		}
		return nil, fmt.Errorf("there is no call %d", number)
	}
	if len(calls) == 0 {
		return nil, errors.New("there is no call")
	}
	if preferred == nil || !slices.ContainsFunc(calls, preferred) {
		preferred = func(c *Call) bool { return c.Active() && !c.Waiting() }
	}
	if !slices.ContainsFunc(calls, preferred) {
		preferred = (*Call).Waiting
	}
	return calls[max(slices.IndexFunc(calls, preferred), 0)], nil
}

// undecided reports whether the peer's INVITE waits for the user.
func (c *Call) undecided() bool { return c.uas != nil && c.uas.asksUser && !c.uas.accepted }

func (c *Call) accept(user.Action) error {
	if !c.undecided() {
		return errors.New("nothing is waiting to be accepted")
	}
	c.uas.accepted = true
	return nil
}

// reject turns down a call that is not answered yet, even our own, or the video that the peer wants to add.
func (c *Call) reject(user.Action) error {
	switch {
	case c.state == early:
		c.hangUp(rejected)
	case c.undecided():
		c.uas.accepted, c.uas.declineVideo = true, true
	default:
		return errors.New("nothing is waiting to be rejected")
	}
	return nil
}

func (c *Call) hold(user.Action) error {
	if c.emergency != nil {
		return errors.New("an emergency call is never held") // TS 24.610 4.5.2.1
	}
	return set(&c.desired.Hold, true, "the call is on hold already")
}

func (c *Call) resume(user.Action) error {
	if c.desired.Hold && c.table.Any((*Call).Active) {
		return errors.New("another call is active: hold it or hang up first")
	}
	return set(&c.desired.Hold, false, "the call was not put on hold here")
}

func (c *Call) addVideo(user.Action) error {
	if !c.agent.UE.Video {
		return ErrNoVideo
	}
	return set(&c.desired.Video, true, "the call has video already")
}

func (c *Call) removeVideo(user.Action) error {
	return set(&c.desired.Video, false, "the call has no video")
}

func (c *Call) handOver(user.Action) error {
	if c.agent.UE.Choices.DropOnSRVCC && c.state == confirmed && !c.desired.Video {
		c.end("speech has moved to the CS domain")
		return nil
	}
	return set(&c.desired.NoSpeech, true, "speech has left the call already")
}

func (c *Call) cancelHandover(user.Action) error {
	c.desired.NoSpeech, c.reason = false, handoverCancelled
	return nil
}

func set(desired *bool, to bool, already string) error {
	if *desired == to {
		return errors.New(already)
	}
	*desired = to
	return nil
}
